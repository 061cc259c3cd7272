"""The minor of A_off that the main theorem's proof takes on a spanning polytree."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import factorial, prod

from flint import fmpq_poly

from identifiability.algebra.rationals import to_fmpq
from identifiability.equations.pattern import row_entries, row_terms, with_node
from identifiability.equations.proof_rows import row_blocks
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc, MultiIndex, all_arcs


class PolytreeMinor:
    """The minor at M[i,i] = -1/(r zeta), unit edge weights and identity noise.

    Nodes are numbered in topological order. Rows are sorted, those of order 2 first, and columns
    follow vec(M) without the self-loop of `dropped`.
    """

    def __init__(self, size: int, tree: Sequence[Arc], order: int, dropped: int) -> None:
        self.size, self.tree, self.order, self.dropped = size, sorted(tree), order, dropped
        pairs = list(combinations(range(size), 2))
        self.row_blocks = row_blocks(range(size), self.tree, order)
        self.column_blocks: dict[str, Sequence[Arc]] = {
            "C1": self.tree,
            "C2": [(node, node) for node in self._far_ends()],
            "C3": [(i, j) for i, j in self.row_blocks["R3"]],
            "C4": [(j, i) for i, j in pairs],
        }
        self.rows = [*pairs, *sorted([*self.row_blocks["R2"], *self.row_blocks["R4"]])]
        self.columns = [arc for arc in all_arcs(size) if arc != (dropped, dropped)]
        self._polynomials: dict[MultiIndex, fmpq_poly] = {}

    def _far_ends(self) -> list[int]:
        """For each edge, its end that is further from the dropped node."""
        children, parents = neighbour_lists(self.size, self.tree)
        reached, depth = [self.dropped], {self.dropped: 0}
        for node in reached:
            for other in children[node] + parents[node]:
                if other not in depth:
                    depth[other] = depth[node] + 1
                    reached.append(other)
        return [max(arc, key=depth.__getitem__) for arc in self.tree]

    @property
    def q(self) -> int:
        """How many edges point towards the dropped node."""
        loops = self.column_blocks["C2"]
        return sum(arc[0] == loop[0] for arc, loop in zip(self.tree, loops, strict=True))

    @cached_property
    def _distances(self) -> list[dict[int, int]]:
        """For each node, the length of the only path from each of its ancestors."""
        distances = [{node: 0} for node in range(self.size)]
        for parent, child in self.tree:
            distances[child] |= {top: n + 1 for top, n in distances[parent].items()}
        return distances

    def _trek_term(self, top: int, index: MultiIndex) -> tuple[int, Fraction]:
        """The degree and the coefficient that the unit-weight trek rule gives one trek."""
        lengths = [self._distances[node][top] for node in index]
        total = sum(lengths)
        ways = factorial(total) // prod(map(factorial, lengths))
        return total + 1, ways * Fraction(self.order, len(index)) ** (total + 1)

    @cached_property
    def _ancestor_masks(self) -> list[int]:
        return [sum(1 << top for top in distances) for distances in self._distances]

    def _nearest_top(self, index: MultiIndex) -> int:
        """The top of the shortest trek, or -1. In a polytree it descends from all other tops."""
        common, masks = -1, self._ancestor_masks
        for node in index:
            common &= masks[node]
        return common.bit_length() - 1

    def _cells(self, row: MultiIndex) -> list[tuple[int, int, MultiIndex]]:
        """The row's (column, count, cumulant), whether or not the cumulant is zero."""
        skipped = self.dropped * (self.size + 1)
        return [
            (place - (place > skipped), count, cumulant)
            for (source, target), count, cumulant in row_entries(
                row, [range(self.size)] * self.size
            )
            if (place := source * self.size + target) != skipped
        ]

    def lowest_degrees(self, row: MultiIndex) -> dict[int, int]:
        """The lowest degree of each non-zero entry of a row, by column."""
        distances, degrees = self._distances, {}
        for column, _, cumulant in self._cells(row):
            if (top := self._nearest_top(cumulant)) >= 0:
                degrees[column] = 1 + sum([distances[node][top] for node in cumulant])
        return degrees

    def lowest_coefficients(self, row: MultiIndex, columns: Sequence[int]) -> dict[int, Fraction]:
        """The coefficient of the lowest term of some non-zero entries of a row."""
        terms = {target: (count, rest) for target, count, rest in row_terms(row)}
        found = {}
        for column in columns:
            source, target = self.columns[column]
            count, rest = terms[target]
            cumulant = with_node(rest, source)
            found[column] = count * self._trek_term(self._nearest_top(cumulant), cumulant)[1]
        return found

    def polynomials(self, row: MultiIndex) -> dict[int, fmpq_poly]:
        """The non-zero entries of a row as fmpq_poly, by column."""
        return {
            column: count * self._polynomial(cumulant)
            for column, count, cumulant in self._cells(row)
            if self._nearest_top(cumulant) >= 0
        }

    def _polynomial(self, index: MultiIndex) -> fmpq_poly:
        if index not in self._polynomials:
            total = fmpq_poly()
            for top in set.intersection(*(set(self._distances[node]) for node in index)):
                degree, coefficient = self._trek_term(top, index)
                total[degree] += to_fmpq(coefficient)
            self._polynomials[index] = total
        return self._polynomials[index]
