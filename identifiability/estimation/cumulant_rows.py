"""Rows of the Lyapunov equations at a sample's cumulants, in floating point."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import coo_array, csr_array

from identifiability.equations.assembly import a_entries
from identifiability.estimation.moments import Packed, influence_map
from identifiability.estimation.monomials import Monomials
from identifiability.estimation.rows import ErrorTerms
from identifiability.model.indices import Arc, MultiIndex
from identifiability.simulation.arrays import Array, require_room

_DENSE_FROM = 1 / 30  # The share of non-zero entries from which a dense product is faster.


@dataclass(frozen=True)
class Pattern:
    """The products in some rows of A: A[row, column] = count * cumulants[entry].

    The cumulants are those of `basis` that have one of the `orders`, stacked.
    """

    shape: tuple[int, int]
    basis: Monomials
    orders: list[int]
    row: Array
    column: Array
    count: Array
    entry: Array

    @staticmethod
    @lru_cache(maxsize=16)
    def of(size: int, rows: tuple[MultiIndex, ...], arcs: tuple[Arc, ...]) -> Pattern:
        require_room(len(rows) * len(arcs), "The matrix A", "Use fewer orders or minimal rows.")
        seen: dict[MultiIndex, int] = {}
        products = [
            (*cell, seen.setdefault(cumulant, len(seen)))
            for *cell, cumulant in a_entries(size, rows, arcs)
        ]
        row, column, count, number = np.array(products, dtype=np.intp).reshape(-1, 4).T
        basis, orders = Monomials.dividing(size, [*seen, (0, 0)]), sorted({*map(len, rows)})
        places, start = np.empty(len(seen), dtype=np.intp), 0
        for order in orders:
            indices = [index for index in seen if len(index) == order]
            table = np.array(indices, dtype=np.intp).reshape(-1, order)
            places[[seen[index] for index in indices]] = start + basis.find(table)
            start += len(basis.tables[order])
        return Pattern((len(rows), len(arcs)), basis, orders, row, column, count, places[number])

    def errors(self, blurred: Collection[int]) -> ErrorTerms:
        """An error at v adds to the cumulants (v, ..., v) of order 2 and up."""
        tables = [self.basis.tables[order] for order in self.orders]
        first, last = (np.concatenate([table[:, end] for table in tables]) for end in (0, -1))
        order = np.repeat(self.orders, [*map(len, tables)])
        is_blurred = (first == last) & (order > 1) & np.isin(first, list(blurred))
        touched = is_blurred[self.entry]
        entries, unknown = np.unique(self.entry[touched], return_inverse=True)
        labels = [(int(first[entry]),) * int(order[entry]) for entry in entries]
        row, column, count = self.row[touched], self.column[touched], self.count[touched]
        return ErrorTerms(row, column, count, unknown, labels)


class CumulantRows:
    """The matrix A on a pattern, and how observations move it.

    `cumulants` are those of the centred data, and `mean` takes the place of order 1.
    """

    def __init__(
        self, pattern: Pattern, cumulants: Packed, mean: Array, blurred: Collection[int] = ()
    ) -> None:
        self._pattern, self._cumulants = pattern, cumulants
        self._values = np.concatenate([cumulants[k] if k > 1 else mean for k in pattern.orders])
        self.matrix = self._a_matrix(self._values)
        self.width = int(pattern.basis.starts[-1])
        self.errors = pattern.errors(blurred)

    def _a_matrix(self, cumulants: Array) -> Array:
        pattern, matrix = self._pattern, np.zeros(self._pattern.shape)
        matrix[pattern.row, pattern.column] = pattern.count * cumulants[pattern.entry]
        return matrix

    def b_matrix(self, drift: Array) -> csr_array:
        """These rows of the block diagonal matrix B(M), as a sparse matrix."""
        pattern = self._pattern
        products = pattern.count * drift[pattern.column], (pattern.row, pattern.entry)
        return coo_array(products, shape=(pattern.shape[0], len(self._values))).tocsr()

    @cached_property
    def _influence(self) -> csr_array:
        return influence_map(self._cumulants, self._pattern.orders, self._pattern.basis)

    def features(self, columns: Array) -> Array:
        return self._pattern.basis.evaluate(columns)

    def operator(self, drift: Array) -> Array | csr_array:
        """The matrix that takes an observation's features to its influence on A vec(M)."""
        operator = self.b_matrix(drift) @ self._influence
        is_dense = operator.nnz > _DENSE_FROM * np.prod(operator.shape)
        return operator.toarray() if is_dense else operator

    def influence(self, drift: Array, left: Array | None = None) -> Callable[[Array], Array]:
        if left is None:
            operator = self.operator(drift)
        else:
            operator = (left @ self.b_matrix(drift)) @ self._influence
        return lambda features: operator @ features

    def sums(self, features: Array, weights: Array) -> Array:
        return weights @ features.T

    def change(self, sums: Array) -> Array:
        return self._a_matrix(self._influence @ sums)

    def own_change(self, features: Array, weights: Array) -> Array:
        pattern = self._pattern
        if len(pattern.row) < _DENSE_FROM / 3 * len(features) * len(weights):
            moved = np.einsum(
                "ij,ij->i", (self._influence @ features)[pattern.entry], weights[pattern.row]
            )
        else:
            moved = (self._influence @ (features @ weights.T))[pattern.entry, pattern.row]
        return np.bincount(pattern.column, pattern.count * moved, pattern.shape[1])
