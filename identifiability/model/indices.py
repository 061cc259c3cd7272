"""Sorted multi-indices, which address the distinct entries of a symmetric tensor."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb

MultiIndex = tuple[int, ...]
Arc = tuple[int, int]
"""An edge by node positions, (source, target). It is the entry M[target][source]."""


def multi_indices(size: int, order: int) -> Iterator[MultiIndex]:
    """The sorted multi-indices over range(size), in lexicographic order."""
    return combinations_with_replacement(range(size), order)


def count_multi_indices(size: int, order: int) -> int:
    return comb(size + order - 1, order)


def count_cumulants(size: int, orders: Iterable[int]) -> int:
    """The distinct entries of the symmetric tensors of these orders, all together."""
    return sum(count_multi_indices(size, order) for order in orders)


def is_diagonal(index: MultiIndex) -> bool:
    return index[0] == index[-1]


def all_arcs(size: int) -> list[Arc]:
    """Every possible edge, in the order of vec(M): 1->1, 1->2, ..., 2->1, ...."""
    return [(source, target) for source in range(size) for target in range(size)]


def index_label(nodes: Sequence[str], index: MultiIndex) -> str:
    return "(" + ",".join(nodes[i] for i in index) + ")"


def arc_label(nodes: Sequence[str], arc: Arc) -> str:
    return f"{nodes[arc[0]]}->{nodes[arc[1]]}"


def set_bits(bits: int) -> Iterator[int]:
    """The positions of the set bits, from the lowest."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
