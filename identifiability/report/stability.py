"""Why a pattern has a stable matrix, has none, or is unsettled. One sentence for each."""

from collections.abc import Sequence

from identifiability.model.graph import Graph
from identifiability.model.phrases import listed

EVERY_LOOP = "Every node has a self-loop, so minus the identity is a stable drift matrix."


def witnessed(graph: Graph, grown: bool, helped: bool) -> str:
    reason = "one with rational entries passed an exact test"
    if grown:
        reason = (
            "those nodes can be added a few at a time, each slower than those before, while "
            "disjoint cycles cover all that are there"
        )
    if helped:
        reason += " (by a lemma of this package, which is not peer-reviewed)"
    missing = _names(graph, graph.missing_self_loops())
    return f"Although there is no self-loop at {missing}, a stable drift matrix exists: {reason}."


def vanishing(graph: Graph, component: Sequence[int], k: int, crowded: Sequence[int] = ()) -> str:
    """For a component whose coefficient a_k is always zero."""
    if len(component) == 1:
        name = _names(graph, component)
        return _empty(
            f"node {name} has no self-loop and lies on no cycle, so 0 is always an eigenvalue"
        )
    if k == 1:
        reason = "no node has a self-loop, so its eigenvalues always sum to 0"
    elif crowded:
        reason = (
            f"no disjoint cycles cover all nodes, as {_names(graph, crowded)} have too few "
            "children in it to take one each, so 0 is always an eigenvalue"
        )
    else:
        reason = (
            f"no disjoint cycles cover exactly {k} nodes, so a coefficient of its characteristic "
            "polynomial is always 0, where stability needs it positive"
        )
    return _empty(f"in {_component(graph, component)} {reason}")


def by_identity(graph: Graph, component: Sequence[int], terms: int) -> str:
    reason = (
        "a Hurwitz determinant of the characteristic polynomial is always 0, where stability "
        "needs it positive"
        if terms == 1
        else "several Hurwitz determinants of the characteristic polynomial, which stability "
        "needs positive, satisfy an identity that keeps them from being positive together"
    )
    return _empty(f"in {_component(graph, component)} {reason}")


def unsettled(graph: Graph, component: Sequence[int], most_searched: int) -> str:
    effort = (
        "a search found no stable matrix"
        if len(component) <= most_searched
        else f"which has more than the {most_searched} nodes that are searched, no stable "
        "matrix could be built node by node"
    )
    return (
        f"It is unknown whether a stable drift matrix exists: for {_component(graph, component)}, "
        f"{effort}, and no proof that there is none applies."
    )


def _empty(reason: str) -> str:
    return f"No drift matrix on this graph is stable: {reason}."


def _component(graph: Graph, nodes: Sequence[int]) -> str:
    return f"the strongly connected component of {_names(graph, nodes)}"


def _names(graph: Graph, nodes: Sequence[int]) -> str:
    return listed([graph.nodes[node] for node in nodes], most=8)
