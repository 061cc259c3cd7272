"""The kernel of a large sparse matrix modulo a prime.

A row with one open column gives that column in terms of those already closed. When no such row is
left, some columns are declared *free*. So every column becomes a combination of a few free ones,
and only the rows that were not used that way have to be eliminated densely.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random

from flint import nmod_mat, nmod_poly

from identifiability.algebra.prime_fields import null_basis

SparseRow = Mapping[int, int]


@dataclass(frozen=True)
class SparseKernel:
    """A basis of the kernel. A polynomial serves as a vector, since flint adds those quickly."""

    dimension: int
    by_column: Mapping[int, nmod_poly]

    def at(self, column: int) -> list[int]:
        """Each basis vector's entry in one column. A column that the matrix lacks gives zeros."""
        entries = self.by_column[column].coeffs() if column in self.by_column else []
        return [int(value) for value in entries] + [0] * (self.dimension - len(entries))

    def vanishing(self) -> set[int]:
        return {column for column, vector in self.by_column.items() if vector.is_zero()}


def sparse_kernel(
    rows: Sequence[SparseRow], columns: Collection[int], prime: int, least: int = 0
) -> SparseKernel:
    """Rows stop being read at the dimension `least`, which the kernel must be known to have."""
    pivots, free, spare = _plan(rows, columns)
    Random(0).shuffle(spare)  # Neighbouring rows tend to say the same.
    unread = iter(spare)
    vectors = {column: nmod_poly([0] * place + [1], prime) for place, column in enumerate(free)}
    dimension = len(free)
    while True:
        for column, row in pivots:
            vectors[column] = nmod_poly([], prime)
            vectors[column] = _image(row, vectors, prime) * -pow(row[column], -1, prime)
        wanted = 2 * dimension + 8 if dimension > least else 0
        images = list(islice(_non_zero_images(unread, vectors, prime), wanted))
        if not images:
            return SparseKernel(dimension, vectors)
        combinations = null_basis(_stacked(images, dimension, prime))
        reduced = _stacked([vectors[column] for column in free], dimension, prime) * combinations
        vectors = {c: nmod_poly(row, prime) for c, row in zip(free, reduced.tolist(), strict=True)}
        dimension = combinations.ncols()


def _image(row: SparseRow, vectors: Mapping[int, nmod_poly], prime: int) -> nmod_poly:
    total = nmod_poly([], prime)
    for column, value in row.items():
        if value and (vector := vectors[column]):
            total += vector * value
    return total


def _non_zero_images(
    rows: Iterator[SparseRow], vectors: Mapping[int, nmod_poly], prime: int
) -> Iterator[nmod_poly]:
    return (image for row in rows if (image := _image(row, vectors, prime)))


def _stacked(vectors: Sequence[nmod_poly], width: int, prime: int) -> nmod_mat:
    entries: list[object] = []
    for vector in vectors:
        entries += vector.coeffs()
        entries += [0] * (width - vector.length())
    return nmod_mat(len(vectors), width, entries, prime)  # type: ignore[arg-type]


def _plan(
    rows: Sequence[SparseRow], columns: Collection[int]
) -> tuple[list[tuple[int, SparseRow]], list[int], list[SparseRow]]:
    """The columns that rows give, in order; the free columns; and the rows left over."""
    holders: dict[int, list[int]] = {column: [] for column in columns}
    open_count = [0] * len(rows)
    for number, row in enumerate(rows):
        for column, value in row.items():
            if value:
                holders[column].append(number)
                open_count[number] += 1
    # A row is filed again whenever its count falls, and stale entries are passed over.
    by_count: list[list[int]] = [[] for _ in range(max(open_count, default=0) + 1)]
    for number, count in enumerate(open_count):
        by_count[count].append(number)
    pivots, free, used = [], [], set()
    count = 1
    while count < len(by_count):
        if not by_count[count]:
            count += 1
        elif open_count[number := by_count[count].pop()] == count:
            still_open = [c for c, value in rows[number].items() if value and c in holders]
            # Freeing the column that most rows hold brings the most rows nearer.
            column = max(still_open, key=lambda c: len(holders[c]))
            if count == 1:
                pivots.append((column, rows[number]))
                used.add(number)
            else:
                free.append(column)
            for holder in holders.pop(column):
                open_count[holder] -= 1
                by_count[open_count[holder]].append(holder)
            count = max(1, count - 1)
    spare = [row for number, row in enumerate(rows) if number not in used and row]
    return pivots, free + list(holders), spare
