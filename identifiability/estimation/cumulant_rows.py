"""Rows of the Lyapunov equations at a sample's cumulants, in floating point."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import coo_array, csr_array

from identifiability.equations.assembly import a_entries
from identifiability.estimation.moments import Packed, influence_map
from identifiability.model.indices import Arc, MultiIndex, multi_indices
from identifiability.simulation.arrays import Array, require_room
from identifiability.simulation.packed import degree_starts, monomials

_DENSE_FROM = 1 / 30  # The share of non-zero entries from which a dense product is faster.


@lru_cache(maxsize=16)
def _pattern(size: int, rows: tuple[MultiIndex, ...], arcs: tuple[Arc, ...]) -> Array:
    """For each product in the equations: its row, column, count and cumulant."""
    orders = sorted({len(index) for index in rows})
    indices = (index for order in orders for index in multi_indices(size, order))
    place = {index: position for position, index in enumerate(indices)}
    products = [(*cell, place[cumulant]) for *cell, cumulant in a_entries(size, rows, arcs)]
    return np.array(products, dtype=np.intp).reshape(-1, 4).T


class CumulantRows:
    """The matrix A on the given rows and columns, and how observations move it."""

    def __init__(self, cumulants: Packed, rows: Sequence[MultiIndex], arcs: Sequence[Arc]) -> None:
        require_room(len(rows) * len(arcs), "The matrix A", "Use fewer orders or minimal rows.")
        self.size, self._cumulants = len(cumulants[1]), cumulants
        self.orders = sorted({len(index) for index in rows})
        self._shape = len(rows), len(arcs)
        self._row, self._column, self._count, self._entry = _pattern(
            self.size, tuple(rows), tuple(arcs)
        )
        self._values = np.concatenate([cumulants[order] for order in self.orders])
        self.matrix = self._a_matrix(self._values)
        self.width = degree_starts(self.size, self.orders[-1])[-1]

    def _a_matrix(self, cumulants: Array) -> Array:
        matrix = np.zeros(self._shape)
        matrix[self._row, self._column] = self._count * cumulants[self._entry]
        return matrix

    def b_matrix(self, drift: Array) -> csr_array:
        """These rows of the block diagonal matrix B(M), as a sparse matrix."""
        products = self._count * drift[self._column], (self._row, self._entry)
        return coo_array(products, shape=(self._shape[0], len(self._values))).tocsr()

    @cached_property
    def _influence(self) -> csr_array:
        return influence_map(self._cumulants, self.orders)

    def features(self, columns: Array) -> Array:
        return monomials(columns, self.orders[-1])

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
