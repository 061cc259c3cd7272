"""Which edges can point down: all but a minimal set that breaks the cycles."""

from collections.abc import Sequence

import networkx as nx

from identifiability.model.indices import Arc


def hierarchy(size: int, arrows: Sequence[Arc]) -> nx.DiGraph:
    """An acyclic part of the edges, to which none of the others can be added.

    Each strong component is opened at its likeliest first cause, by dropping the edges into that
    node. The dropped edges that close no cycle after all are then put back.
    """
    kept = nx.empty_graph(size, nx.DiGraph)
    kept.add_edges_from(arrows)
    dropped: list[Arc] = []
    while cyclic := [nodes for nodes in nx.strongly_connected_components(kept) if len(nodes) > 1]:
        for nodes in cyclic:
            first = _first_cause(kept, nodes)
            closing = [(parent, first) for parent in kept.pred[first] if parent in nodes]
            kept.remove_edges_from(closing)
            dropped += closing
    for source, target in sorted(dropped):
        if not nx.has_path(kept, target, source):
            kept.add_edge(source, target)
    return kept


def _first_cause(graph: nx.DiGraph, nodes: set[int]) -> int:
    """The node that sends most and receives least; then one that is entered from outside."""
    inside = graph.subgraph(nodes)

    def rank(node: int) -> tuple[int, int, int]:
        received = inside.in_degree(node)
        return received - inside.out_degree(node), received - graph.in_degree(node), node

    return min(nodes, key=rank)
