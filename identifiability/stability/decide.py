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
from identifiability.report import stability as phrases
from identifiability.runtime.deadline import Deadline
from identifiability.stability.chains import chained_matrix
from identifiability.stability.emptiness_identities import sign_identity, vanishing_minor
from identifiability.stability.evidence import (
    Grown,
    Obstruction,
    ZeroCoefficient,
    ZeroSum,
    written_entries,
    written_obstruction,
    written_steps,
)
from identifiability.stability.growth import growth_steps
from identifiability.stability.hurwitz import Weights, has_stable_spectrum, is_stable_on
from identifiability.stability.vanishing_coefficients import (
    vanishing_coefficient,
    vanishing_determinant,
)

MAX_SEARCHED_NODES = 100
_MAX_EXPLICIT_NODES = 12  # Up to here a matrix is quick to find, and examples are built on it.
_MAX_DRAWN_NODES = 4
_MAX_PLACED_NODES = 10
_DRAWS = 400


@dataclass(frozen=True)
class Stability:
    """Whether some matrix on the pattern is stable: True, False, or None when unsettled.

    `drift` is such a matrix, unless paths alone show that there is one; edges that it does not
    list have weight zero. `evidence` is what `certificates.schema.stability` reads.
    """

    stable: bool | None
    drift: Weights | None
    evidence: dict[str, Any]
    explanation: str


_Finding = Weights | Grown | Obstruction | None


@dataclass(frozen=True)
class _Component:
    """A strongly connected component. Its edges are by position in `nodes`."""

    nodes: list[int]
    arcs: list[Arc]


def decide_stability(
    graph: Graph, *, seed: int = 0, deadline: Deadline | None = None, explicit: bool = False
) -> Stability:
    """Show that the graph's pattern has a stable matrix, or that it has none.

    `explicit` looks for the matrix itself in large components too, before any proof by paths.

    >>> decide_stability(Graph.numbered(2, [(0, 0), (0, 1), (1, 0)])).stable
    True
    >>> decide_stability(Graph.numbered(2, [(0, 0), (0, 1)])).stable
    False
    """
    deadline = deadline or Deadline()
    drift = dict.fromkeys(((a, b) for a, b in graph.arcs if a == b), Fraction(-1))
    if len(drift) == graph.size:
        return Stability(True, drift, {"entries": []}, phrases.EVERY_LOOP)

    components = _lacking_a_loop(graph)
    for component in components:
        if all(a != b for a, b in component.arcs):
            return _empty(graph, component.nodes, ZeroCoefficient(1))
    steps: list[dict[str, object]] = []
    unsettled = None
    known: dict[tuple[Arc, ...], _Finding] = {}  # Large graphs repeat their small components.
    for component in components:
        nodes, arcs = component.nodes, tuple(component.arcs)
        if arcs not in known:
            known[arcs] = _settle(len(nodes), arcs, seed, deadline, explicit)
        match known[arcs]:
            case ZeroCoefficient() | ZeroSum() as obstruction:
                return _empty(graph, nodes, obstruction)
            case Grown(found):
                steps += written_steps(found, nodes)
            case dict(weights):
                for node in nodes:
                    drift.pop((node, node), None)
                drift.update(((nodes[a], nodes[b]), value) for (a, b), value in weights.items())
            case None:
                unsettled = unsettled or nodes
    if unsettled:
        return Stability(None, None, {}, phrases.unsettled(graph, unsettled, MAX_SEARCHED_NODES))
    evidence = {"entries": written_entries(graph, drift), **({"steps": steps} if steps else {})}
    reason = phrases.witnessed(graph, bool(steps), any(step["helpers"] for step in steps))
    return Stability(True, None if steps else dict(sorted(drift.items())), evidence, reason)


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
    size: int, arcs: Sequence[Arc], seed: int, deadline: Deadline, explicit: bool
) -> _Finding:
    def first_stable(candidates: Iterator[Weights]) -> Weights | None:
        return next((weights for weights in candidates if is_stable_on(range(size), weights)), None)

    def by_paths() -> Grown | None:
        steps = growth_steps(size, arcs, Random(seed), deadline)
        return Grown(steps) if steps else None

    children, rng = neighbour_lists(size, arcs)[0], Random(seed)
    paths_first = size > _MAX_EXPLICIT_NODES and not explicit
    return (
        vanishing_determinant(children, deadline)
        or (by_paths() if paths_first else None)
        or chained_matrix(children, rng, deadline)
        or vanishing_coefficient(children, arcs, rng, deadline)
        or vanishing_minor(size, arcs, rng)
        or first_stable(_likely_candidates(size, arcs, rng, deadline))
        or sign_identity(size, arcs, deadline)
        or first_stable(_further_candidates(size, arcs, rng, deadline))
        or (None if paths_first else by_paths())
    )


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


def _empty(graph: Graph, nodes: list[int], obstruction: Obstruction) -> Stability:
    if isinstance(obstruction, ZeroSum):
        reason = phrases.by_identity(graph, nodes, len(obstruction.terms))
    else:
        crowded = [nodes[place] for place in obstruction.crowded]
        reason = phrases.vanishing(graph, nodes, obstruction.k, crowded)
    return Stability(False, None, written_obstruction(obstruction, nodes), reason)
