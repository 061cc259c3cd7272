"""The monomials whose means a set of equations needs."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np

from identifiability.model.indices import MultiIndex, count_multi_indices
from identifiability.simulation.arrays import Array
from identifiability.simulation.packed import index_table, monomials, positions


class Monomials:
    """A set of monomials that holds every variable, and every divisor of its members.

    `tables[k]` lists those of degree k as sorted multi-indices, in lexicographic order.
    """

    def __init__(self, size: int, tables: list[Array]) -> None:
        self.size, self.tables = size, tables
        self.starts = np.cumsum([0, *map(len, tables)])
        self.is_complete = len(tables[-1]) == count_multi_indices(size, len(tables) - 1)

    @staticmethod
    @lru_cache(maxsize=16)
    def up_to(size: int, top: int) -> Monomials:
        return Monomials(size, [index_table(size, degree) for degree in range(top + 1)])

    @classmethod
    def dividing(cls, size: int, indices: Collection[MultiIndex]) -> Monomials:
        """The divisors of these, or all monomials where that is not many more."""
        top = max(2, *map(len, indices))
        if 2 * len(indices) > count_multi_indices(size + 1, top):
            return cls.up_to(size, top)
        found: list[set[MultiIndex]] = [set() for _ in range(top + 1)]
        for index in [*indices, *((node,) * 2 for node in range(size))]:
            found[len(index)].add(index)
        for degree in range(top, 0, -1):
            found[degree - 1].update(*(combinations(i, degree - 1) for i in found[degree]))
        return cls(size, [np.array(sorted(each), dtype=np.intp) for each in found])

    @cached_property
    def _keys(self) -> list[Array]:
        return [positions(self.size, table) for table in self.tables]

    def find(self, indices: Array) -> Array:
        """Where sorted multi-indices of one degree stand in their table."""
        keys = positions(self.size, indices)
        return keys if self.is_complete else np.searchsorted(self._keys[indices.shape[-1]], keys)

    def splits(self, degree: int, part: int) -> Iterator[tuple[bool, Array, Array]]:
        """Each way to take `part` places out of every multi-index of a degree.

        Yields whether the first place was taken, and the positions of what was taken and left.
        """
        table = self.tables[degree]
        for taken in combinations(range(degree), part):
            left = [place for place in range(degree) if place not in taken]
            yield 0 in taken, self.find(table[:, list(taken)]), self.find(table[:, left])

    @cached_property
    def _tails(self) -> list[Array]:
        return [self.find(table[:, 1:]) for table in self.tables[1:]]

    def evaluate(self, columns: Array) -> Array:
        """Each monomial in a row, degree by degree, of variables that are given in rows."""
        if self.is_complete:
            return monomials(columns, len(self.tables) - 1)
        stacked = np.empty((self.starts[-1], columns.shape[1]))
        stacked[0] = 1
        for lower, tails in enumerate(self._tails):
            before, start, stop = self.starts[lower : lower + 3]
            heads = columns[self.tables[lower + 1][:, 0]]
            np.multiply(stacked[before + tails], heads, out=stacked[start:stop])
        return stacked
