"""What every writer of a certificate or a result puts down in the same way."""

from identifiability.model.graph import Graph

FORMAT = 1


def graph_fields(graph: Graph) -> dict[str, object]:
    """The keys that `schema.claims.read_graph` reads."""
    return {
        "nodes": list(graph.nodes),
        "edges": [list(edge) for edge in graph.edges],
        "blunt_edges": [list(edge) for edge in graph.blunt_edges],
    }
