"""Upper bounds on a rank that need no algebra, cheapest first.

The kernel at a point suggests each proof; the verifier's own rule then decides whether it holds.
"""

from collections.abc import Iterator
from functools import cached_property

from identifiability.algebra.prime_fields import pivot_columns
from identifiability.certificates.checks.covers import TrekZeros
from identifiability.generic.kernels import Kernel, coefficient_matrix
from identifiability.generic.random_points import ModularPoint
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Argument, By

_MOST_ENTRIES_FOR_INDISPENSABLE_ROWS = 2_000_000


def bound_by_counting(model: Model, columns: int, rank: int) -> Argument | None:
    if rank == columns - model.scalings:
        return Argument(By.SCALINGS)
    if rank == model.fixed_row_count:
        return Argument(By.ROWS)
    return None


class PatternProofs:
    """Proofs from the zeros that missing treks force in A."""

    def __init__(self, model: Model, point: ModularPoint, kernel: Kernel) -> None:
        self._model = model
        self._point, self._kernel = point, kernel

    @cached_property
    def _pattern(self) -> TrekZeros:
        return TrekZeros(self._model, self._kernel.columns)

    def cover(self) -> Argument | None:
        nodes = self._model.graph.nodes
        for rows in self._candidate_covers():
            if self._pattern.rank_bound(set(rows)) == self._kernel.rank:
                return Argument(By.COVER, {"rows": [[nodes[i] for i in row] for row in rows]})
        return None

    def subsystems(self) -> Argument | None:
        point, fixed = self._point.for_verifier(), self._kernel.vanishing()
        classes = self._kernel.ratio_classes(self._point)
        if all(self._pattern.determines(point, edges, edges != fixed) for edges in classes):
            return Argument(By.SUBSYSTEMS)
        return None

    def _candidate_covers(self) -> Iterator[list[MultiIndex]]:
        reach, columns = self._pattern.reach, self._kernel.columns
        # A tight cover leaves blocks that each move as one, so it has every row that links two.
        classes = self._kernel.ratio_classes(self._point)
        class_of = {arc: number for number, arcs in enumerate(classes) for arc in arcs}
        yield [
            row
            for row, reached in reach.items()
            if len({class_of.get(columns[column]) for column in reached} - {None}) > 1
        ]
        # And it has no row that the others can replace.
        rows = [row for row in reach if reach[row]]
        if len(rows) * len(columns) <= _MOST_ENTRIES_FOR_INDISPENSABLE_ROWS:
            reduced = coefficient_matrix(self._point, rows, columns).transpose().rref()[0]
            pivots = pivot_columns(reduced)
            others = sorted(set(range(len(rows))) - set(pivots))
            yield [rows[p] for i, p in enumerate(pivots) if not any(reduced[i, j] for j in others)]
