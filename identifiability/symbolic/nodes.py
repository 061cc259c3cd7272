"""The nodes that index a cumulant, by name and by position."""

from collections.abc import Iterable, Sequence

from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex
from identifiability.model.limits import MAX_ORDER

Label = tuple[str, ...]


def names_at(graph: Graph, positions: Sequence[int]) -> Label:
    return tuple(graph.nodes[position] for position in positions)


def node_positions(graph: Graph, nodes: Iterable[str | int]) -> MultiIndex:
    """The positions of these nodes, in the order given."""
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise InputError(f'{nodes!r} is not a list of nodes. Give their names, as in ("1", "2").')
    return tuple(graph.position(str(node)) for node in nodes)


def trek_ends(graph: Graph, nodes: Iterable[str | int]) -> MultiIndex:
    ends = node_positions(graph, nodes)
    if not 2 <= len(ends) <= MAX_ORDER:
        raise InputError(
            f"A trek has 2 to {MAX_ORDER} ends, not {len(ends)}. Name a node for each index of "
            "the cumulant, with repeats, as in 1 1 2."
        )
    return ends
