"""The estimating equations of all environments together: matrix @ parameter ≈ 0.

A parameter lists the unknown entries of M, in the units of the untouched system. When an edge or
some noise is known it has one more entry, the factor of what is known, so that the equations stay
homogeneous. Noise that environments share is eliminated, by subtracting one row from the others.
The samples are pooled, so an observation's influence is divided by its sample's share.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array

from identifiability.estimation.layout import Equations, Layout
from identifiability.estimation.sample_equations import CHUNK_ENTRIES, SampleEquations
from identifiability.model.environments import Quantity, Role
from identifiability.model.indices import MultiIndex
from identifiability.simulation.arrays import Array


@dataclass(frozen=True)
class _Member:
    """One sample in the system, which gets `place @ sample.matrix @ weights` from it."""

    sample: SampleEquations
    share: float
    weights: csr_array
    place: csr_array
    is_alone: bool
    """Then `place` is the identity, and products with it are skipped."""

    def placed(self, rows: Array) -> Array:
        return rows if self.is_alone else self.place @ rows

    def pooled(self, influences: Array) -> Array:
        return influences if self.is_alone else self.place @ (influences / self.share)

    def own_change(self, features: list[Any], weights: Array) -> Array:
        local = weights if self.is_alone else self.place.T @ (weights / self.share)
        return self.sample.own_change(features, local) @ self.weights


class System:
    def __init__(self, layout: Layout, samples: Sequence[Array], *, standardise: bool) -> None:
        """`samples` has one array for each environment, with a column for each of the nodes."""
        used = [pair for pair in zip(layout.environments, samples, strict=True) if pair[0].rows]
        self.layout, self.n = layout, sum(len(values) for _, values in used)
        self.sources, self.targets = np.array(list(layout.entries.values())).T
        self.units = samples[0].std(axis=0) if standardise else np.ones(len(layout.nodes))
        self.is_untouched = np.array([not quantity.environment for quantity in layout.entries])
        self.loops = (self.sources == self.targets) & self.is_untouched
        self.is_absolute = bool(layout.known)
        self.has_noise_factor = self.is_absolute and layout.known.keys().isdisjoint(layout.entries)
        """Whether the last entry of a parameter stands for noise alone."""
        self.expansion = self._expansion()
        """Takes a parameter to the entries of M, in the units of the data."""
        build = partial(SampleEquations, blurred=layout.blurred, standardise=standardise)
        built = [(each, build(values, each, share=len(values) / self.n)) for each, values in used]
        self._members = [
            _Member(sample, sample.n / self.n, self._weights(each, sample), place, len(used) == 1)
            for (each, sample), place in zip(built, _places(built, layout), strict=True)
        ]
        self.matrix = _total(m.placed(m.sample.matrix @ m.weights) for m in self._members)
        self.is_cumulant = self._by_row(lambda s: np.arange(len(s.matrix)) < len(s.rows)) > 0
        self.crowding = self._by_row(lambda s: np.full(len(s.matrix), len(s.matrix) / s.n))
        """For each row, the equations for each observation in its sample."""
        self.sets_scale = np.zeros(len(self.matrix), dtype=bool)
        """The rows of known noise."""
        for (each, sample), member in zip(built, self._members, strict=True):
            noise = np.zeros(len(sample.matrix))
            for row, index in enumerate(each.rows if self.is_absolute else ()):
                if (quantity := each.noise.get(index)) and quantity in layout.known:
                    noise[row] = layout.known[quantity] / sample.units[list(index)].prod()
            self.matrix[:, -1] += member.placed(noise)
            self.sets_scale |= member.placed(noise) != 0
        centred = (samples[0] - samples[0].mean(axis=0)) / self.units
        self.covariance = centred.T @ centred / len(centred)
        """Of the untouched system."""

    def _expansion(self) -> csr_array:
        values = np.array([self.layout.known.get(q, np.nan) for q in self.layout.entries])
        is_free = np.isnan(values)
        count = int(is_free.sum())
        factors = np.where(is_free, self.units[self.targets] / self.units[self.sources], values)
        places = np.arange(len(values)), np.where(is_free, is_free.cumsum() - 1, count)
        return coo_array((factors, places), shape=(len(values), count + self.is_absolute)).tocsr()

    def _weights(self, equations: Equations, sample: SampleEquations) -> csr_array:
        number = {quantity: position for position, quantity in enumerate(self.layout.entries)}
        chosen = self.expansion[[number[quantity] for quantity in equations.weights]]
        chosen.data *= sample.units[sample.sources] / sample.units[sample.targets]
        return chosen

    def _by_row(self, local: Callable[[SampleEquations], Array]) -> Array:
        return np.max([(m.place != 0) @ (1.0 * local(m.sample)) for m in self._members], axis=0)

    def parameter_near(self, entries: Array) -> Array:
        """The parameter that comes closest to these entries of M, in the units of the data."""
        return entries @ self.expansion / np.maximum(self.expansion.power(2).sum(axis=0), 1e-300)

    @cached_property
    def _standard(self) -> Array:
        """Takes a parameter to the entries of M, in this system's units."""
        return (
            self.expansion.toarray()
            * (self.units[self.sources] / self.units[self.targets])[:, None]
        )

    @cached_property
    def length_metric(self) -> Array:
        """The quadratic form |M Σ^½|² = E |M X|² on parameters. A new self-loop adds its square."""
        row = np.where(self.is_untouched, self.targets, -1 - np.arange(len(self.targets)))
        form = np.equal.outer(row, row) * self.covariance[np.ix_(self.sources, self.sources)]
        standard = csr_array(self._standard)
        return standard.T @ form @ standard

    @cached_property
    def variance_rows(self) -> Array:
        """The linear map from a parameter to the diagonal of C_2 = −(MΣ + ΣMᵀ), when untouched."""
        nodes = np.unique(self.targets)
        own = (self.targets == nodes[:, None]) & self.is_untouched
        return -2 * own * self.covariance[self.targets, self.sources] @ self._standard

    @cached_property
    def scale_groups(self) -> Array:
        """For each free scale, which entries of a parameter it multiplies."""
        known = {arc[1] for q, arc in self.layout.entries.items() if q in self.layout.known}
        for each in self.layout.environments:
            known |= {index[0] for index, q in each.noise.items() if q in self.layout.known}
        free = [group for group in self.layout.groups if known.isdisjoint(group)]
        masks = [np.isin(self.targets, group) @ (self._standard != 0) for group in free]
        rest = [~np.any([np.zeros(self.matrix.shape[1]), *masks], axis=0)] * self.is_absolute
        return np.array([*masks, *rest])

    @property
    def knows_variances(self) -> bool:
        return any(q.role is Role.NOISE and len(q.where) == 2 for q in self.layout.known)

    def influences(self, parameter: Array) -> Iterator[tuple[Array, Callable[[Array], Array]]]:
        """For each chunk, the influences of its observations (columns) on matrix @ parameter.

        With them comes the map from weights w to Σᵢ w[:, i] @ (the influence of i on the matrix).
        """
        for member in self._members:
            for chunk, features in member.sample.influences(member.weights @ parameter):
                yield member.pooled(chunk), partial(member.own_change, features)

    def residual_covariance(self, parameter: Array) -> Array:
        """The mean square of the influences."""
        return _total(
            m.placed(m.pooled(m.sample.residual_covariance(m.weights @ parameter)).T)
            for m in self._members
        )

    def projected_influences(self, parameter: Array, left: Array) -> Iterator[Array]:
        """left @ influences, without forming the influences."""
        for m in self._members:
            local = left if m.is_alone else left @ m.place / m.share
            yield from m.sample.projected_influences(m.weights @ parameter, local)

    def changes(self, weights: Array) -> Iterator[Array]:
        """For each row w of weights, how the matrix moves if observation i weighs 1 + w[i]."""
        members = self._members
        parts = np.hsplit(weights, np.cumsum([m.sample.n for m in members])[:-1])
        each = (m.sample.changes(part) for m, part in zip(members, parts, strict=True))
        for moved in zip(*each, strict=True):
            yield _total(m.placed(rows @ m.weights) for m, rows in zip(members, moved, strict=True))

    def random_signs(self) -> Array:
        """Weights that imitate sampling noise. They follow a row when the rows are reordered."""
        draws = int(np.clip(min(1200 // len(self.matrix), CHUNK_ENTRIES // self.n), 3, 32))
        rng, parts = np.random.default_rng(0), []
        for member in self._members:
            parts.append(np.empty((draws, member.sample.n)))
            parts[-1][:, member.sample.ranking()] = rng.choice([-1.0, 1.0], parts[-1].shape)
        return np.hstack(parts)

    @cached_property
    def errors(self) -> Errors:
        terms = []
        labels: list[MultiIndex] = []
        for member in self._members:
            start = 0
            for block in member.sample.blocks:
                each = block.errors
                rows = member.place[:, start + each.row] * each.factor
                terms.append((rows, member.weights[each.column], len(labels) + each.unknown))
                is_untouched = member.sample.rows is self.layout.environments[0].rows
                labels += [label if is_untouched else () for label in each.labels]
                start += len(block.matrix)
        return Errors(terms, labels)


@dataclass(frozen=True)
class Errors:
    """What measurement errors add to the matrix. It is linear in unknown numbers η."""

    terms: list[tuple[csr_array, csr_array, Array]]
    """Each adds left @ diag(η[unknown]) @ right."""
    labels: list[MultiIndex]
    """For each unknown, the cumulant of the untouched system's errors that it is, or ()."""

    def matrix(self, values: Array) -> Array:
        return _total(((left * values[at]) @ right).toarray() for left, right, at in self.terms)

    def slopes(self, parameter: Array) -> Array:
        """The N with matrix(η) @ parameter = N @ η."""
        unit = np.eye(len(self.labels))
        return _total((left * (right @ parameter)) @ unit[at] for left, right, at in self.terms)


def _total(arrays: Iterable[Array]) -> Array:
    return reduce(np.add, arrays)


def _places(built: list[tuple[Equations, SampleEquations]], layout: Layout) -> list[csr_array]:
    """For each sample, what its rows add to those of the system."""
    first: dict[Quantity, tuple[int, int, float]] = {}
    cells: list[list[tuple[int, int, float]]] = [[] for _ in built]
    count = 0
    for number, (equations, sample) in enumerate(built):
        for row in range(len(sample.matrix)):
            index = equations.rows[row] if row < len(equations.rows) else ()
            quantity = equations.noise.get(index)
            if quantity is not None and quantity not in layout.known:
                unit = sample.units[list(index)].prod()
                other, other_row, other_unit = first.setdefault(quantity, (number, row, unit))
                if other == number:
                    continue
                cells[other].append((count, other_row, -other_unit / unit))
            cells[number].append((count, row, 1.0))
            count += 1
    tables = (np.array(each).reshape(-1, 3).T for each in cells)
    return [
        csr_array((value, (row.astype(int), column.astype(int))), shape=(count, len(sample.matrix)))
        for (row, column, value), (_, sample) in zip(tables, built, strict=True)
    ]
