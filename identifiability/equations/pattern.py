"""The index pattern of the order-k Lyapunov equation, written once for every kind of number.

Row `index` of the equation reads

    C[index] + sum over (target, count, rest) in row_terms(index), and over every source, of
        count * M[target][source] * K[with_node(rest, source)]  =  0.

Collecting by entries of M gives A_k(K); collecting by entries of K gives B_k(M).
"""

from collections.abc import Iterator, Sequence
from typing import Any

from identifiability.model.indices import Arc, MultiIndex

Tensor = dict[MultiIndex, Any]
"""A symmetric tensor by sorted multi-index. One dictionary may hold several orders."""


def row_terms(index: MultiIndex) -> Iterator[tuple[int, int, MultiIndex]]:
    """Each distinct node of a row, how often it occurs, and the row with it removed once."""
    for place, target in enumerate(index):
        if place == 0 or target != index[place - 1]:
            yield target, index.count(target), index[:place] + index[place + 1 :]


def with_node(rest: MultiIndex, node: int) -> MultiIndex:
    return tuple(sorted((*rest, node)))


def row_entries(
    index: MultiIndex, parents: Sequence[Sequence[int]]
) -> Iterator[tuple[Arc, int, MultiIndex]]:
    """The products count * M[arc] * K[cumulant] of a row, as (arc, count, cumulant)."""
    for target, count, rest in row_terms(index):
        for source in parents[target]:
            yield (source, target), count, with_node(rest, source)
