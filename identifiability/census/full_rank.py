"""Prove full rank for many graphs of one size, with the index pattern worked out only once."""

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from flint import nmod_mat

from identifiability.equations.assembly import a_entries, b_entries
from identifiability.model.assumptions import Assumptions
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex, all_arcs, is_diagonal, multi_indices
from identifiability.model.model import Model

Products = dict[Arc, list[tuple[int, int, int]]]
_PRIME = 2**31 - 1


class FullRankTest:
    """A full rank at one point modulo a prime proves it generically. A lower one proves nothing.

    The graphs are connected and have no blunt edges, so the kernel holds one scaling of time if
    no noise is known, and is otherwise zero when the rank is full.
    """

    def __init__(self, size: int, assumptions: Assumptions) -> None:
        self._scalings = 0 if assumptions.known_noise else 1
        rows = Model(Graph.numbered(size, ()), assumptions).fixed_rows()
        self.most_columns = len(rows) + self._scalings
        self._row_count = len(rows)
        arcs = all_arcs(size)
        # Both tables list, for each edge, its products as (row, cumulant, multiplicity).
        self._operators: list[tuple[int, Products, list[int]]] = []
        places: dict[MultiIndex, int] = {}
        for order in assumptions.orders:
            indices = list(multi_indices(size, order))
            places |= {index: len(places) + row for row, index in enumerate(indices)}
            products: Products = {arc: [] for arc in arcs}
            for row, column, count, arc in b_entries(size, arcs, order):
                products[arc].append((row, column, count))
            diagonal = [row for row, index in enumerate(indices) if is_diagonal(index)]
            self._operators.append((len(indices), products, diagonal))
        self._columns: Products = {arc: [] for arc in arcs}
        for row, column, count, cumulant in a_entries(size, rows, arcs):
            self._columns[arcs[column]].append((row, places[cumulant], count))

    def proves(self, arcs: Sequence[Arc], columns: Sequence[Arc], rng: Random) -> bool:
        """Whether the columns, which include the edges, have full rank at a point on the edges."""
        try:
            cumulants = self._cumulants(arcs, rng)
        except ZeroDivisionError:
            return False
        matrix = nmod_mat(self._row_count, len(columns), _PRIME)
        for column, arc in enumerate(columns):
            for row, cumulant, count in self._columns[arc]:
                matrix[row, column] = count * cumulants[cumulant]
        return matrix.rank() == len(columns) - self._scalings

    def _cumulants(self, arcs: Sequence[Arc], rng: Random) -> list[int]:
        weights = [1 + rng.getrandbits(30) for _ in arcs]
        cumulants: list[int] = []
        for count, products, diagonal in self._operators:
            operator, noise = nmod_mat(count, count, _PRIME), nmod_mat(count, 1, _PRIME)
            entries: dict[tuple[int, int], int] = {}
            for arc, weight in zip(arcs, weights, strict=True):
                for row, column, times in products[arc]:
                    entries[row, column] = entries.get((row, column), 0) + times * weight
            for cell, value in entries.items():
                operator[cell] = value
            for row in diagonal:
                noise[row, 0] = 1 + rng.getrandbits(30)
            cumulants += map(int, operator.solve(noise).entries())
        return cumulants


@lru_cache(maxsize=8)
def full_rank_test(size: int, assumptions: Assumptions) -> FullRankTest:
    return FullRankTest(size, assumptions)
