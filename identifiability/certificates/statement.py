"""The verifier's own reading of a model.

Of a `Model` it takes the statement alone: the nodes, edges, blunt edges, orders and known noise.
The rows, components and scalings are derived here again, so that a slip in the engine's
definitions cannot vouch for itself.
"""

from collections.abc import Collection
from itertools import combinations_with_replacement
from math import comb

from identifiability.model.connectivity import linked_groups
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model


def rows_of_order(size: int, order: int) -> list[MultiIndex]:
    """One equation, and one distinct cumulant, for each sorted multi-index."""
    return list(combinations_with_replacement(range(size), order))


def count_rows(model: Model) -> int:
    return sum(comb(model.size + order - 1, order) for order in model.orders)


def all_columns(size: int) -> list[Arc]:
    return [(source, target) for source in range(size) for target in range(size)]


def noise_entries(graph: Graph, order: int) -> list[MultiIndex]:
    """Where C_order may be non-zero: the diagonal, then the blunt edges."""
    diagonal = [(node,) * order for node in range(graph.size)]
    return diagonal + [index for index in graph.blunt if len(index) == order]


def is_homogeneous(row: MultiIndex, blunt: Collection[MultiIndex]) -> bool:
    """Whether the row's noise entry is zero, so that the row annihilates M itself."""
    return row[0] != row[-1] and row not in blunt


def informative_rows(model: Model) -> list[MultiIndex]:
    """The rows whose noise entry is zero or known."""
    blunt = set(model.graph.blunt)
    return [
        row
        for order in model.orders
        for row in rows_of_order(model.size, order)
        if order in model.known_noise or is_homogeneous(row, blunt)
    ]


def has_diagonal_noise(graph: Graph, orders: Collection[int]) -> bool:
    return all(len(index) not in orders for index in graph.blunt)


def has_every_self_loop(graph: Graph) -> bool:
    return sum(source == target for source, target in graph.arcs) == graph.size


def components(model: Model) -> list[list[int]]:
    """The sets of nodes that edges, or blunt edges of an observed order, join."""
    observed = [index for index in model.graph.blunt if len(index) in model.orders]
    return linked_groups(model.size, [*model.graph.arcs, *observed])


def scalings(model: Model) -> int:
    """M, cut down to one component, is in the kernel at every point unless noise is known."""
    return 0 if model.known_noise else len(components(model))
