"""Run an estimator on each component of a problem, and put the results together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from identifiability.estimation.misfit import FitTest, surplus_test
from identifiability.estimation.problem import Problem
from identifiability.estimation.solution import Uncertainty, normalised
from identifiability.estimation.unweighted import ESTIMATORS, unweighted_uncertainty
from identifiability.estimation.weighted import weighted_fit
from identifiability.estimation.weighted_errors import weighted_uncertainty
from identifiability.simulation.arrays import Array

_LARGEST_TRUSTED_ERROR = 0.3


class _ComponentFit:
    """The fit of a connected problem. Whatever goes beyond the estimate is computed on demand."""

    def __init__(self, problem: Problem, values: Array, *, weighted: bool) -> None:
        self._weighted = weighted
        self.system = problem.system(values, weighted=weighted)
        if weighted:
            self._weighing = weighted_fit(self.system)
            self.parameter = self._weighing.parameter
        else:
            self.parameter, self._sensitivity = ESTIMATORS[problem.method](self.system)
        self.entries, self._derivative = normalised(self.system, self.parameter)

    def uncertainty(self) -> Uncertainty:
        if self._weighted:
            raw = weighted_uncertainty(self._weighing)
        else:
            raw = unweighted_uncertainty(self.system, self.parameter, self._sensitivity())
        covariance = self._derivative @ raw.covariance @ self._derivative.T
        weakness = raw.weakness or self._open_sign(covariance) or self._spread(covariance)
        return Uncertainty(covariance, weakness)

    def _spread(self, covariance: Array) -> str | None:
        error = np.sqrt(np.trace(covariance)) / np.linalg.norm(self.entries)
        is_large = error > _LARGEST_TRUSTED_ERROR
        return f"the standard errors add up to {error:.0%} of its norm" if is_large else None

    def _open_sign(self, covariance: Array) -> str | None:
        """A drift that mostly rotates is hard to tell from its negative. No interval shows that."""
        loops = self.system.sources == self.system.targets
        if self.entries[loops].sum() ** 2 >= 4 * covariance[np.ix_(loops, loops)].sum():
            return None
        return "its trace is within two standard errors of zero, so every sign may be reversed"


@dataclass(frozen=True)
class _Part:
    nodes: list[int]
    arcs: Array
    """Positions in the whole graph's arcs."""
    norm: float
    fit: _ComponentFit | None
    """None for a lone node with unknown noise, which has no equation."""


class Fit:
    """A drift matrix. Without known noise, a component of k of the d nodes has norm √(k/d)."""

    def __init__(self, problem: Problem, values: Array, *, weighted: bool | None = None) -> None:
        self._problem, self._values = problem, values
        self._weighted = problem.is_weighted if weighted is None else weighted
        size = problem.graph.size
        self._sources, self._targets = np.array(problem.graph.arcs).T
        self._parts = []
        self.entries = np.empty(len(self._sources))
        for nodes, part in problem.parts():
            arcs = np.flatnonzero(np.isin(self._targets, nodes))
            norm = 1.0 if problem.known else float(np.sqrt(len(nodes) / size))
            has_rows = len(nodes) > 1 or part.known
            fit = (
                _ComponentFit(part, values[:, nodes], weighted=self._weighted) if has_rows else None
            )
            self.entries[arcs] = norm * (fit.entries if fit else -1)
            self._parts.append(_Part(nodes, arcs, norm, fit))

    def as_matrix(self, entries: Array) -> Array:
        matrix = np.zeros((self._problem.graph.size,) * 2)
        matrix[self._targets, self._sources] = entries
        return matrix

    @property
    def drift(self) -> Array:
        return self.as_matrix(self.entries)

    @property
    def equations(self) -> int:
        return sum(len(part.fit.system.matrix) for part in self._parts if part.fit)

    def uncertainty(self) -> tuple[Array, list[tuple[list[int], str]]]:
        """The covariance of the entries, and the components that are weakly identified."""
        covariance, weak = np.zeros((len(self.entries),) * 2), []
        for part in self._parts:
            if part.fit is None:
                continue
            found = part.fit.uncertainty()
            covariance[np.ix_(part.arcs, part.arcs)] = part.norm**2 * found.covariance
            if found.weakness:
                weak.append((part.nodes, found.weakness))
        return covariance, weak

    def fit_test(self) -> FitTest | None:
        """The test needs a weighted fit, and includes the equations between components."""
        if not self._problem.can_be_weighted() or not self._problem.rows:
            return None
        if not self._weighted:
            return Fit(self._problem, self._values, weighted=True).fit_test()
        if len(self._parts) == 1 and (fit := self._parts[0].fit):
            return surplus_test(fit.system, fit.parameter)
        system = self._problem.system(self._values, weighted=True)
        parameter = self.entries / system.drift(np.ones(len(self.entries)))
        if system.has_known_noise:
            parameter = np.append(parameter, 1)
        return surplus_test(system, parameter)
