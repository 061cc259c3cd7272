"""Settle stability for each strongly connected component, cheapest argument first.

The eigenvalues of M are those of its strongly connected components, so the model is not empty
exactly when each component carries a stable matrix.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from flint import fmpz_mat

from identifiability.model.connectivity import neighbour_lists, strong_components
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.phrases import listed
from identifiability.runtime.deadline import Deadline
from identifiability.stability.chains import chained_matrix
from identifiability.stability.emptiness_identities import sign_identity, vanishing_minor
from identifiability.stability.hurwitz import Weights, has_stable_spectrum, is_stable_on
from identifiability.stability.vanishing_coefficients import vanishing_coefficient

MAX_SEARCHED_NODES = 100
_MAX_DRAWN_NODES = 4
_MAX_PLACED_NODES = 10
_DRAWS = 400


@dataclass(frozen=True)
class Stability:
    """Whether some matrix on the pattern is stable: True, False, or None when unsettled.

    `drift` is such a matrix when there is one; edges that it does not list have weight zero.
    `evidence` is what `certificates.stability.verify_stability` rechecks.
    """

    stable: bool | None
    drift: Weights | None
    evidence: dict[str, Any]
    explanation: str


@dataclass(frozen=True)
class _Component:
    """A strongly connected component. Its edges are by position in `nodes`."""

    nodes: list[int]
    arcs: list[Arc]


def decide_stability(graph: Graph, *, seed: int = 0, deadline: Deadline | None = None) -> Stability:
    """Find a stable matrix on the graph's pattern, or prove that there is none.

    >>> decide_stability(Graph.numbered(2, [(0, 0), (0, 1), (1, 0)])).stable
    True
    >>> decide_stability(Graph.numbered(2, [(0, 0), (0, 1)])).stable
    False
    """
    deadline = deadline or Deadline()
    drift = {(a, b): Fraction(-1) for a, b in graph.arcs if a == b}
    if len(drift) == graph.size:
        explanation = "Every node has a self-loop, so minus the identity is a stable drift matrix."
        return Stability(True, drift, {"entries": []}, explanation)

    components = _lacking_a_loop(graph)
    for component in components:
        if all(a != b for a, b in component.arcs):
            return _empty(graph, component, {"coefficient": 1})
    unsettled = None
    for component in components:
        weights, obstruction = _settle(component, seed, deadline)
        if obstruction is not None:
            return _empty(graph, component, obstruction)
        if weights is None:
            unsettled = unsettled or component
            continue
        nodes = component.nodes
        for node in nodes:
            drift.pop((node, node), None)
        drift.update(((nodes[a], nodes[b]), value) for (a, b), value in weights.items())
    return _unknown(graph, unsettled) if unsettled else _witnessed(graph, drift)


def _lacking_a_loop(graph: Graph) -> list[_Component]:
    """The components in which a node has no self-loop, smallest first."""
    missing = set(graph.missing_self_loops())
    children = neighbour_lists(graph.size, graph.arcs)[0]
    found = []
    for nodes in sorted(strong_components(graph.size, graph.arcs), key=len):
        if not missing.isdisjoint(nodes):
            at = {node: place for place, node in enumerate(nodes)}
            arcs = [(at[a], at[b]) for a in nodes for b in children[a] if b in at]
            found.append(_Component(nodes, arcs))
    return found


def _settle(
    component: _Component, seed: int, deadline: Deadline
) -> tuple[Weights | None, dict[str, Any] | None]:
    """A stable matrix, an obstruction, or neither."""
    size, arcs, rng = len(component.nodes), component.arcs, Random(seed)
    children = neighbour_lists(size, arcs)[0]
    if weights := chained_matrix(children, rng, deadline):
        return weights, None
    if count := vanishing_coefficient(children, arcs, rng, deadline):
        return None, {"coefficient": count}
    if identity := vanishing_minor(size, arcs, rng):
        return None, {"identity": identity}

    def first_stable(candidates: Iterator[Weights]) -> Weights | None:
        return next((weights for weights in candidates if is_stable_on(range(size), weights)), None)

    if weights := first_stable(_likely_candidates(size, arcs, rng, deadline)):
        return weights, None
    if identity := sign_identity(size, arcs, deadline):
        return None, {"identity": identity}
    return first_stable(_further_candidates(size, arcs, rng, deadline)), None


def _likely_candidates(
    size: int, arcs: Sequence[Arc], rng: Random, deadline: Deadline
) -> Iterator[Weights]:
    if size <= _MAX_DRAWN_NODES:
        # Small integers read best, and they spare small graphs the wait for numpy.
        matrix = fmpz_mat(size, size)
        for draw in range(_DRAWS):
            largest = 2 + draw // 40
            values = rng.choices([v for v in range(-largest, largest + 1) if v], k=len(arcs))
            for (source, target), value in zip(arcs, values, strict=True):
                matrix[target, source] = -abs(value) if source == target else value
            if has_stable_spectrum(matrix):
                yield {(a, b): Fraction(int(matrix[b, a])) for a, b in arcs}
    if size <= _MAX_PLACED_NODES:
        from identifiability.stability.pole_placement import placements

        yield from placements(size, arcs, rng.getrandbits(64), (32, 64), deadline)


def _further_candidates(
    size: int, arcs: Sequence[Arc], rng: Random, deadline: Deadline
) -> Iterator[Weights]:
    if size > MAX_SEARCHED_NODES:
        return
    from identifiability.stability.eigenvalue_search import suggestions
    from identifiability.stability.pole_placement import placements

    yield from suggestions(size, arcs, rng.getrandbits(64), 20 if size <= 60 else 8, deadline)
    if size <= _MAX_PLACED_NODES:
        yield from placements(size, arcs, rng.getrandbits(64), (256,) * 8, deadline)


def _witnessed(graph: Graph, drift: Weights) -> Stability:
    # The evidence leaves out the self-loops of weight -1, which are most of a large witness.
    entries = [
        [a, b, str(drift.get((a, b), 0))]
        for a, b in graph.arcs
        if drift.get((a, b), 0) != (-1 if a == b else 0)
    ]
    missing = _names(graph, graph.missing_self_loops())
    explanation = (
        f"Although there is no self-loop at {missing}, a stable drift matrix exists: "
        "one with rational entries passed an exact test."
    )
    return Stability(True, dict(sorted(drift.items())), {"entries": entries}, explanation)


def _empty(graph: Graph, component: _Component, obstruction: dict[str, Any]) -> Stability:
    size, names = len(component.nodes), _names(graph, component.nodes)
    count = obstruction.get("coefficient")
    group = f"in the strongly connected component of {names}"
    if size == 1:
        reason = f"node {names} has no self-loop and lies on no cycle, so 0 is always an eigenvalue"
    elif count == 1:
        reason = f"{group} no node has a self-loop, so its eigenvalues always sum to 0"
    elif count == size:
        reason = f"{group} no disjoint cycles cover all nodes, so 0 is always an eigenvalue"
    elif count is None:
        reason = f"{group} " + (
            "a Hurwitz determinant of the characteristic polynomial is always 0, where stability "
            "needs it positive"
            if len(obstruction["identity"]) == 1
            else "several Hurwitz determinants of the characteristic polynomial, which stability "
            "needs positive, satisfy an identity that keeps them from being positive together"
        )
    else:
        reason = (
            f"{group} no disjoint cycles cover exactly {count} nodes, so a coefficient of its "
            "characteristic polynomial is always 0, where stability needs it positive"
        )
    evidence = {"component": component.nodes, **obstruction}
    return Stability(False, None, evidence, f"No drift matrix on this graph is stable: {reason}.")


def _unknown(graph: Graph, component: _Component) -> Stability:
    effort = (
        "a search found no stable matrix"
        if len(component.nodes) <= MAX_SEARCHED_NODES
        else f"which has more than the {MAX_SEARCHED_NODES} nodes that are searched, no stable "
        "matrix could be built node by node"
    )
    explanation = (
        "It is unknown whether a stable drift matrix exists: for the strongly connected component "
        f"of {_names(graph, component.nodes)}, {effort}, and no proof that there is none applies."
    )
    return Stability(None, None, {}, explanation)


def _names(graph: Graph, nodes: Sequence[int]) -> str:
    return listed([graph.nodes[node] for node in nodes], most=8)
