"""The estimating equations of one sample, stacked: matrix @ drift + noise ≈ 0.

Here `drift` lists the entries of M on the sample's own arcs, in its own units.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from identifiability.estimation.characteristic_rows import CharacteristicRows, frequencies_for
from identifiability.estimation.cumulant_rows import CumulantRows, Pattern
from identifiability.estimation.layout import Equations
from identifiability.estimation.moments import cumulants_of, moments_on
from identifiability.estimation.rows import Rows
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array, mean_square

CHUNK_ENTRIES = 1 << 22
_KEPT_ENTRIES = 1 << 25  # Features are kept between passes up to this size, 270 MB.


class SampleEquations:
    def __init__(
        self,
        values: Array,
        equations: Equations,
        blurred: Collection[int],
        *,
        standardise: bool,
        share: float = 1.0,
    ) -> None:
        """`share` is this sample's part of all the observations, and so of the memory."""
        self.n, size = values.shape
        self.rows, self._room = equations.rows, share * _KEPT_ENTRIES
        self.sources, self.targets = np.array(equations.arcs).T
        mean = values.mean(axis=0)
        centred = values - mean
        self.units = centred.std(axis=0) if standardise else np.ones(size)
        self._columns = np.divide(centred.T, self.units[:, None], order="C")
        self.covariance = self._columns @ self._columns.T / self.n
        pattern = Pattern.of(size, equations.rows, equations.arcs)
        cumulants = cumulants_of(moments_on(pattern.basis, self._columns.T), pattern.basis)
        self._cumulant_rows = CumulantRows(pattern, cumulants, mean / self.units, blurred)
        self.blocks: list[Rows] = [self._cumulant_rows]
        step = int(np.clip(CHUNK_ENTRIES // (len(self.rows) + self.blocks[0].width), 64, 1024))
        self._slices = [slice(start, start + step) for start in range(0, self.n, step)]
        if equations.pairs:
            chunks = (self._columns[:, part] for part in self._slices)
            frequencies = frequencies_for(len(equations.pairs), self.n)
            block = CharacteristicRows(chunks, size, equations, frequencies, self.n, blurred)
            self.blocks += [block] if len(block.matrix) else []
        self._cuts = np.cumsum([len(block.matrix) for block in self.blocks])[:-1]
        self._kept: list[list[Any]] = []
        self.matrix = np.vstack([block.matrix for block in self.blocks])

    def _chunks(self) -> Iterator[tuple[slice, list[Any]]]:
        width = sum(block.width for block in self.blocks)
        for number, part in enumerate(self._slices):
            report_progress("Passing over the rows", part.start, self.n)
            if number < len(self._kept):
                yield part, self._kept[number]
                continue
            features = [block.features(self._columns[:, part]) for block in self.blocks]
            if part.stop * width <= self._room:
                self._kept.append(features)
            yield part, features

    def influences(self, drift: Array) -> Iterator[tuple[Array, list[Any]]]:
        """For each chunk, its observations' influences (columns), and its features."""
        maps = [block.influence(drift) for block in self.blocks]
        for _, features in self._chunks():
            parts = [apply(each) for apply, each in zip(maps, features, strict=True)]
            yield np.vstack(parts), features

    @cached_property
    def _monomial_square(self) -> Array:
        return mean_square((features[0] for _, features in self._chunks()), self.n)

    def residual_covariance(self, drift: Array) -> Array:
        """The mean square of the influences."""
        if self._cumulant_rows.width > 2 * len(self.rows) + 20:
            return mean_square((chunk for chunk, _ in self.influences(drift)), self.n)
        # On the cumulant rows it is B Ω Bᵀ, and one pass over the data serves every parameter.
        operator = self._cumulant_rows.operator(drift)
        first = operator @ (operator @ self._monomial_square).T
        if len(self.blocks) == 1:
            return first
        apply, count = self.blocks[1].influence(drift), len(self.blocks[1].matrix)
        mixed, second = np.zeros((operator.shape[1], count)), np.zeros((count, count))
        for _, (monomials, waves) in self._chunks():
            influences = apply(waves)
            mixed += monomials @ influences.T
            second += influences @ influences.T
        mixed = operator @ mixed / self.n
        return np.block([[first, mixed], [mixed.T, second / self.n]])

    def projected_influences(self, drift: Array, left: Array) -> Iterator[Array]:
        """left @ influences, without forming the influences."""
        maps = [
            block.influence(drift, part)
            for block, part in zip(self.blocks, np.hsplit(left, self._cuts), strict=True)
        ]
        for _, features in self._chunks():
            yield np.sum([apply(each) for apply, each in zip(maps, features, strict=True)], axis=0)

    def changes(self, weights: Array) -> Iterator[Array]:
        """For each row w of weights, how the matrix moves if observation i weighs 1 + w[i]."""
        totals: list[Any] = [0] * len(self.blocks)
        for part, features in self._chunks():
            for number, block in enumerate(self.blocks):
                totals[number] += block.sums(features[number], weights[:, part])
        for sums in zip(*totals, strict=True):
            parts = [block.change(s / self.n) for block, s in zip(self.blocks, sums, strict=True)]
            yield np.vstack(parts)

    def own_change(self, features: list[Any], weights: Array) -> Array:
        """The sum over a chunk of weights[:, i] @ (the influence of i on the matrix)."""
        parts = zip(self.blocks, features, np.vsplit(weights, self._cuts), strict=True)
        return np.sum([block.own_change(f, w) for block, f, w in parts], axis=0)

    def ranking(self) -> Array:
        """An order of the observations that depends neither on their order nor on the units."""
        distances = np.einsum("ji,ji,j->i", *[self._columns] * 2, 1 / np.diag(self.covariance))
        return np.argsort(distances.astype(np.float32), kind="stable")
