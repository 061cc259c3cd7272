"""The one assembler of A_k and B_k.

`a_entries` and `b_entries` say which product stands in which cell. Every matrix of the engine,
whatever its kind of number, is filled from them.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from flint import nmod_mat

from identifiability.equations.pattern import Tensor, row_entries, row_terms, with_node
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc, MultiIndex, count_multi_indices, multi_indices

Drift = Sequence[Sequence[Any]]
"""M by rows: drift[target][source] belongs to the edge source -> target."""


def parents_in(drift: Drift) -> list[list[int]]:
    return [[source for source, value in enumerate(row) if value != 0] for row in drift]


def arcs_in(drift: Drift) -> list[Arc]:
    return [(a, b) for b, sources in enumerate(parents_in(drift)) for a in sources]


def a_entries(
    size: int, rows: Iterable[MultiIndex], columns: Sequence[Arc]
) -> Iterator[tuple[int, int, int, MultiIndex]]:
    """A, the coefficients of the entries of M: A[row, column] = count * K[cumulant].

    Yields (row, column, count, cumulant), with rows and columns by position, each cell at most
    once. Rows of different orders may be mixed.
    """
    entering: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for column, (source, target) in enumerate(columns):
        entering[target].append((column, source))
    for row, index in enumerate(rows):
        for target, count, rest in row_terms(index):
            for column, source in entering[target]:
                yield row, column, count, with_node(rest, source)


def b_entries(size: int, arcs: Iterable[Arc], order: int) -> Iterator[tuple[int, int, int, Arc]]:
    """B_order, the coefficients of the cumulants: B[row, column] sums count * M[arc].

    Yields (row, column, count, arc), with positions among the sorted multi-indices.
    """
    parents = neighbour_lists(size, arcs)[1]
    place = {index: position for position, index in enumerate(multi_indices(size, order))}
    for index, row in place.items():
        for arc, count, cumulant in row_entries(index, parents):
            yield row, place[cumulant], count, arc


def a_matrix(
    size: int,
    cumulants: Mapping[MultiIndex, Any],
    rows: Sequence[MultiIndex],
    columns: Sequence[Arc],
) -> list[list[Any]]:
    matrix: list[list[Any]] = [[0] * len(columns) for _ in rows]
    for row, column, count, cumulant in a_entries(size, rows, columns):
        matrix[row][column] = count * cumulants[cumulant]
    return matrix


def a_matrix_modulo(
    size: int,
    cumulants: Mapping[MultiIndex, int],
    rows: Sequence[MultiIndex],
    columns: Sequence[Arc],
    prime: int,
) -> nmod_mat:
    """A is sparse, so setting entries beats converting full rows."""
    matrix = nmod_mat(len(rows), len(columns), prime)
    for row, column, count, cumulant in a_entries(size, rows, columns):
        matrix[row, column] = count * cumulants[cumulant] % prime
    return matrix


def b_matrix(drift: Drift, order: int) -> list[list[Any]]:
    width = count_multi_indices(len(drift), order)
    matrix: list[list[Any]] = [[0] * width for _ in range(width)]
    for row, column, count, (source, target) in b_entries(len(drift), arcs_in(drift), order):
        matrix[row][column] += count * drift[target][source]
    return matrix


def implied_noise(
    drift: Drift, cumulants: Mapping[MultiIndex, Any], rows: Sequence[MultiIndex]
) -> Tensor:
    """The noise entries with which M and the cumulants satisfy these rows."""
    parents = parents_in(drift)
    return {
        index: -sum(
            count * drift[target][source] * cumulants[cumulant]
            for (source, target), count, cumulant in row_entries(index, parents)
        )
        for index in rows
    }
