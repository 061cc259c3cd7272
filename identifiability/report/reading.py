"""What was read, in words."""

from identifiability.model.graph import Graph
from identifiability.model.phrases import counted, listed


def describe_reading(graph: Graph) -> str:
    """The format, the counts and the self-loop rule, so that a misreading shows."""
    loops = graph.size - len(graph.missing_self_loops())
    counts = [
        counted(graph.size, "node") + (f" ({len(graph.hidden):,} hidden)" if graph.hidden else ""),
        counted(len(graph.arcs) - loops, "edge") + " between nodes",
        counted(loops, "self-loop"),
    ]
    if graph.blunt:
        counts.append(counted(len(graph.blunt), "blunt edge"))
    origin = graph.origin
    if origin.self_loops == "listed":
        effect = "taken as listed"
    elif origin.self_loop_rule == "auto":
        effect = "none was listed, so all were added"
    else:
        effect = f"all are present, {origin.added_self_loops:,} of them added"
    rule = origin.self_loop_rule or "listed"
    return f"Read as {origin.format}: {listed(counts)}. Self-loop rule '{rule}': {effect}."
