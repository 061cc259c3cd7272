"""The estimating equations of one sample, stacked: matrix @ parameter ≈ 0.

A parameter lists the entries of M in the order of the graph's arcs. When some noise is known it
has one more entry, the factor of that noise, so that the equations stay homogeneous.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from identifiability.estimation.characteristic_rows import (
    CharacteristicRows,
    frequencies_for,
    independent_pairs,
)
from identifiability.estimation.cumulant_rows import CumulantRows
from identifiability.estimation.moments import central_moments, cumulants_of
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array, mean_square
from identifiability.simulation.packed import unpack

_CHUNK_ENTRIES = 1 << 22
_KEPT_ENTRIES = 1 << 25  # Features are kept between passes up to this size, 270 MB.


class Rows(Protocol):
    """Equations that are linear in M, with coefficients that are functions of the sample."""

    matrix: Array
    width: int
    """How many numbers the features of one observation take."""

    def features(self, columns: Array) -> Any:
        """What the other methods need of a chunk of observations, one in each column."""

    def influence(self, drift: Array, left: Array | None = None) -> Callable[[Any], Array]:
        """From features to each observation's influence on left @ matrix @ drift."""

    def sums(self, features: Any, weights: Array) -> Array:
        """One weighted sum of the features for each row of weights."""

    def change(self, sums: Array) -> Array:
        """The weighted sum of the observations' influences on the matrix."""


class System:
    def __init__(
        self,
        values: Array,
        graph: Graph,
        rows: Sequence[MultiIndex],
        known: Mapping[MultiIndex, float],
        *,
        standardise: bool,
        characteristic: bool = False,
    ) -> None:
        self.graph, self.rows, self.n = graph, rows, len(values)
        self.sources, self.targets = np.array(graph.arcs).T
        centred = values - values.mean(axis=0)
        self.units = centred.std(axis=0) if standardise else np.ones(graph.size)
        self._columns = np.divide(centred.T, self.units[:, None], order="C")
        top = max(map(len, rows))
        self.cumulants = cumulants_of(central_moments(self._columns.T, np.zeros(graph.size), top))
        self.covariance = unpack(graph.size, 2, self.cumulants[2])
        self._cumulant_rows = CumulantRows(self.cumulants, rows, graph.arcs)
        self._blocks: list[Rows] = [self._cumulant_rows]
        width = len(rows) + self._blocks[0].width
        step = int(np.clip(_CHUNK_ENTRIES // width, 64, 1024))
        self._slices = [slice(start, start + step) for start in range(0, self.n, step)]
        if characteristic and (pairs := len(independent_pairs(graph))):
            chunks = (self._columns[:, part] for part in self._slices)
            block = CharacteristicRows(chunks, graph, frequencies_for(pairs, self.n), self.n)
            self._blocks += [block] if len(block.matrix) else []
        self._cuts = np.cumsum([len(block.matrix) for block in self._blocks])[:-1]
        self._kept: list[list[Any]] = []

        self.matrix = np.vstack([block.matrix for block in self._blocks])
        self.has_known_noise = bool(known)
        self.sets_scale = np.zeros(len(self.matrix), dtype=bool)
        if known:
            noise = np.zeros(len(self.matrix))
            noise[: len(rows)] = [known.get(i, 0) / self.units[list(i)].prod() for i in rows]
            self.matrix, self.sets_scale = np.column_stack([self.matrix, noise]), noise != 0

    def padded(self, array: Array) -> Array:
        """Extend the last axis from the arcs to the whole parameter, with zeros."""
        if not self.has_known_noise:
            return array
        return np.concatenate([array, np.zeros((*array.shape[:-1], 1))], axis=-1)

    @cached_property
    def variance_rows(self) -> Array:
        """The linear map from a parameter to the diagonal of C_2 = −(MΣ + ΣMᵀ)."""
        rows = np.zeros((self.graph.size, len(self.sources)))
        rows[self.targets, np.arange(len(self.sources))] = self.covariance[
            self.targets, self.sources
        ]
        return self.padded(-2 * rows)

    def _chunks(self) -> Iterator[tuple[slice, list[Any]]]:
        width = sum(block.width for block in self._blocks)
        for number, part in enumerate(self._slices):
            report_progress("Passing over the rows", part.start, self.n)
            if number < len(self._kept):
                yield part, self._kept[number]
                continue
            features = [block.features(self._columns[:, part]) for block in self._blocks]
            if part.stop * width <= _KEPT_ENTRIES:
                self._kept.append(features)
            yield part, features

    def influences(self, parameter: Array) -> Iterator[Array]:
        """For each chunk, the influence of its observations (columns) on matrix @ parameter."""
        maps = [block.influence(parameter[: len(self.sources)]) for block in self._blocks]
        for _, features in self._chunks():
            yield np.vstack([apply(each) for apply, each in zip(maps, features, strict=True)])

    @cached_property
    def _monomial_square(self) -> Array:
        return mean_square((features[0] for _, features in self._chunks()), self.n)

    def residual_covariance(self, parameter: Array) -> Array:
        """The mean square of the influences."""
        if self._cumulant_rows.width > 2 * len(self.rows) + 20:
            return mean_square(self.influences(parameter), self.n)
        # On the cumulant rows it is B Ω Bᵀ, and one pass over the data serves every parameter.
        drift = parameter[: len(self.sources)]
        operator = self._cumulant_rows.operator(drift)
        first = operator @ (operator @ self._monomial_square).T
        if len(self._blocks) == 1:
            return first
        apply, count = self._blocks[1].influence(drift), len(self._blocks[1].matrix)
        mixed, second = np.zeros((operator.shape[1], count)), np.zeros((count, count))
        for _, (monomials, waves) in self._chunks():
            influences = apply(waves)
            mixed += monomials @ influences.T
            second += influences @ influences.T
        mixed = operator @ mixed / self.n
        return np.block([[first, mixed], [mixed.T, second / self.n]])

    def projected_influences(self, parameter: Array, left: Array) -> Iterator[Array]:
        """left @ influences, without forming the influences."""
        maps = [
            block.influence(parameter[: len(self.sources)], part)
            for block, part in zip(self._blocks, np.hsplit(left, self._cuts), strict=True)
        ]
        for _, features in self._chunks():
            yield np.sum([apply(each) for apply, each in zip(maps, features, strict=True)], axis=0)

    def changes(self, weights: Array) -> Iterator[Array]:
        """For each row w of weights, how the matrix moves if observation i weighs 1 + w[i]."""
        totals: list[Any] = [0] * len(self._blocks)
        for part, features in self._chunks():
            for number, block in enumerate(self._blocks):
                totals[number] += block.sums(features[number], weights[:, part])
        for sums in zip(*totals, strict=True):
            parts = [block.change(s / self.n) for block, s in zip(self._blocks, sums, strict=True)]
            yield self.padded(np.vstack(parts))

    def random_signs(self) -> Array:
        """Weights that imitate sampling noise. They follow a row when the rows are reordered."""
        draws = int(np.clip(min(1200 // len(self.matrix), _CHUNK_ENTRIES // self.n), 3, 32))
        signs = np.empty((draws, self.n))
        distances = np.einsum("ji,ji,j->i", *[self._columns] * 2, 1 / np.diag(self.covariance))
        ranking = np.argsort(distances.astype(np.float32), kind="stable")
        signs[:, ranking] = np.random.default_rng(0).choice([-1.0, 1.0], signs.shape)
        return signs

    def drift(self, parameter: Array) -> Array:
        """The entries of M in the units of the data, on the scale of the parameter."""
        return parameter[: len(self.sources)] * self.units[self.targets] / self.units[self.sources]
