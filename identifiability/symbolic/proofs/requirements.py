"""The hypotheses of the paper's three proofs, and what to say when one fails."""

from identifiability.certificates.proof import MAX_PROOF_NODES
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.phrases import listed

_POINTER = "`identifiability check` decides graphs outside the hypotheses."


def higher_order(order: int) -> int:
    if checked_order(order) < 3:
        raise InputError(f"The proof needs an order of at least 3, and this is {order}. {_POINTER}")
    return int(order)


def require_hypotheses(
    graph: Graph, orders: tuple[int, ...], *, two_nodes: bool = False, connected: bool = False
) -> None:
    """Every self-loop and diagonal noise, and what else is asked. All that fail are named."""
    failures = []
    if two_nodes and graph.size < 2:
        failures.append("It needs at least two nodes, and the graph has one.")
    if missing := [graph.nodes[node] for node in graph.missing_self_loops()]:
        failures.append(
            f"It needs every self-loop, and there is none at {listed(missing)} "
            "(--self-loops all adds them)."
        )
    if blunt := [" |-| ".join(edge) for edge in graph.blunt_edges if len(edge) in orders]:
        failures.append(f"It needs diagonal noise, and the graph has {listed(blunt)}.")
    if connected and (count := len(graph.components())) > 1:
        failures.append(
            f"It needs a connected graph, and this one has {count:,} components "
            "(--proof components treats them)."
        )
    if failures:
        raise InputError(f"The proof does not apply. {' '.join(failures)} {_POINTER}")
    if graph.size > MAX_PROOF_NODES:
        raise TooLargeError(
            f"The proof is carried out for {MAX_PROOF_NODES} nodes at most, and the graph has "
            f"{graph.size:,}. `identifiability check` applies the theorem to larger graphs."
        )
