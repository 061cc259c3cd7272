"""Run an estimator on each group of nodes that shares a time scale, and join the results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from identifiability.estimation.debiasing import Debiased
from identifiability.estimation.layout import Group, Layout
from identifiability.estimation.misfit import FitTest, surplus_test
from identifiability.estimation.problem import Problem
from identifiability.estimation.solution import Uncertainty, normalised
from identifiability.estimation.system import System
from identifiability.estimation.unweighted import ESTIMATORS, unweighted_uncertainty
from identifiability.estimation.weighted import weighted_fit
from identifiability.model.indices import MultiIndex
from identifiability.simulation.arrays import Array

_LARGEST_TRUSTED_ERROR = 0.3


class _GroupFit:
    """The fit of one group. Whatever goes beyond the estimate is computed on demand."""

    def __init__(self, system: System, method: str) -> None:
        self.system, self.debiased = system, None
        if method in ESTIMATORS:
            self.parameter, self._sensitivity = ESTIMATORS[method](system)
        else:
            self.debiased = Debiased(weighted_fit(system))
            self.parameter = self.debiased.parameter
        self.entries, self._derivative = normalised(system, self.parameter)

    def uncertainty(self) -> Uncertainty:
        if self.debiased:
            raw = self.debiased.uncertainty()
        else:
            raw = unweighted_uncertainty(self.system, self.parameter, self._sensitivity())
        covariance = self._derivative @ raw.covariance @ self._derivative.T
        weakness = raw.weakness or self._open_sign(covariance) or self._spread(covariance)
        return Uncertainty(covariance, weakness)

    def _spread(self, covariance: Array) -> str | None:
        counted = self.system.is_untouched
        error = np.sqrt(np.diag(covariance)[counted].sum()) / np.linalg.norm(self.entries[counted])
        is_large = error > _LARGEST_TRUSTED_ERROR
        return f"the standard errors add up to {error:.0%} of its norm" if is_large else None

    def _open_sign(self, covariance: Array) -> str | None:
        """A drift that mostly rotates is hard to tell from its negative. No interval shows that."""
        loops = self.system.loops
        if self.entries[loops].sum() ** 2 >= 2.5**2 * covariance[np.ix_(loops, loops)].sum():
            return None
        return "its trace is within 2.5 standard errors of zero, so every sign may be reversed"


@dataclass(frozen=True)
class _Part:
    nodes: list[int]
    """Positions in the graph."""
    places: list[int]
    """Positions among all the entries."""
    norm: float
    is_absolute: bool
    fit: _GroupFit | None
    """None when nothing but a scale is unknown."""


class Fit:
    """The entries of M. With no scale known, a group of k of the d nodes has norm √(k/d).

    `samples` has an array for each environment, with a column for each observed node.
    """

    def __init__(self, problem: Problem, samples: Sequence[Array]) -> None:
        problem = problem.for_samples(samples)
        self._problem, self._samples, self.layout = problem, samples, problem.layout
        number = {quantity: place for place, quantity in enumerate(self.layout.entries)}
        self.entries = np.empty(len(number))
        self._parts = []
        total = sum(map(len, self.layout.groups))
        for group in self.layout.groups:
            part = self.layout.on([group])
            places = [number[quantity] for quantity in part.entries]
            norm = 1.0 if part.known else float(np.sqrt(len(group) / total))
            unknown = len(part.entries.keys() - part.known.keys())
            fit = (
                _GroupFit(self._system(part), problem.method)
                if unknown > (not part.known)
                else None
            )
            fixed = [part.known.get(quantity, -norm) for quantity in part.entries]
            self.entries[places] = norm * fit.entries if fit else fixed
            self._parts.append(
                _Part([self.layout.nodes[v] for v in group], places, norm, bool(part.known), fit)
            )

    def _system(self, layout: Layout) -> System:
        columns = [self._problem.observed.index(node) for node in layout.nodes]
        samples = [values[:, columns] for values in self._samples]
        return System(layout, samples, standardise=self._problem.is_weighted)

    def as_matrix(self, entries: Array) -> Array:
        """On the graph's nodes, for the untouched system."""
        matrix = np.zeros((self._problem.graph.size,) * 2)
        for quantity, value in zip(self.layout.entries, entries, strict=True):
            if not quantity.environment:
                matrix[quantity.where[::-1]] = value
        return matrix

    @cached_property
    def drift(self) -> Array:
        return self.as_matrix(self.entries)

    @property
    def equations(self) -> int:
        return sum(len(part.fit.system.matrix) for part in self._parts if part.fit)

    def groups(self) -> Iterator[Group]:
        labels = list(self.layout.entries)
        for part in self._parts:
            arcs = (labels[place].where for place in part.places if not labels[place].environment)
            yield Group(tuple((a, b) for a, b in arcs), part.is_absolute)

    def error_cumulants(self) -> dict[MultiIndex, float]:
        """Those of the untouched system's measurement errors that the equations determine."""
        found = {}
        for fit in (part.fit for part in self._parts):
            if fit and fit.debiased:
                nodes, units = fit.system.layout.nodes, fit.system.units
                for index, value in fit.debiased.error_cumulants().items():
                    found[(nodes[index[0]],) * len(index)] = value * units[index[0]] ** len(index)
        return found

    def uncertainty(self) -> tuple[Array, list[tuple[list[int], str]]]:
        """The covariance of the entries, and the groups that are weakly identified."""
        covariance, weak = np.zeros((len(self.entries),) * 2), []
        for part in self._parts:
            if part.fit is None:
                continue
            found = part.fit.uncertainty()
            covariance[np.ix_(part.places, part.places)] = part.norm**2 * found.covariance
            if found.weakness:
                weak.append((part.nodes, found.weakness))
        return covariance, weak

    def fit_test(self) -> FitTest | None:
        """The test needs a weighted fit, and includes the equations between groups."""
        if not self._problem.is_weighted:
            weighted = self._problem.weighted()
            return Fit(weighted, self._samples).fit_test() if weighted.can_be_weighted else None
        if len(self._parts) == 1 and (fit := self._parts[0].fit):
            return surplus_test(fit.system, fit.parameter)
        if not self.layout.count:
            return None
        system = self._system(self.layout)
        parameter = system.parameter_near(self.entries)
        if system.is_absolute:
            parameter[-1] = 1
        return surplus_test(system, parameter)
