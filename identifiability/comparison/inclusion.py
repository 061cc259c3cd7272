"""Whether the generic cumulants of one graph, the source, solve the equations of the target.

One point cannot say by itself: at a special point there may be solutions that others lack, or
lack those that others have. So each exact answer rests on something that holds at every point.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from identifiability.certificates.checks.inclusion import disputed_nodes, extended, sampling_plan
from identifiability.certificates.checks.solutions import cannot_vanish, support
from identifiability.certificates.matching import Matching
from identifiability.certificates.schema.comparison import ModelPoint
from identifiability.comparison.flips import flips_into
from identifiability.comparison.linear_system import LinearSystem, Reach, SourcePoint, Vector
from identifiability.comparison.sides import Side
from identifiability.model.environments import Quantity
from identifiability.model.errors import InputError
from identifiability.model.hypotheses import theorem_for
from identifiability.model.inclusion import Reason
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress

# A point with small entries reads best, and is the likeliest to be special.
_SPREADS = (3, 5, 20, 1000, 10**6)
_FEW_NODES = 12


@dataclass(frozen=True)
class Finding:
    """`details` complete the argument in the certificate."""

    holds: bool
    reason: Reason
    point: SourcePoint | None = None
    details: Mapping[str, object] = field(default_factory=dict)


class Count(NamedTuple):
    """The solutions on some nodes at a point, the unknowns that they use, and how many rows
    hold those."""

    nodes: set[int]
    basis: list[Vector]
    used: set[Quantity]
    rows: int


def by_edges(source: Model, target: Model) -> Finding | None:
    """The answers that need no equation."""
    graph, other = source.graph, target.graph
    extra = {len(index) for index in set(graph.blunt) - set(other.blunt)}
    if not extra.isdisjoint(source.known_noise):
        return Finding(False, Reason.KNOWN_NOISE)
    if extra.isdisjoint(source.orders) and set(graph.arcs) <= set(other.arcs):
        return Finding(True, Reason.SUBGRAPH)
    if flips := flips_into(source, other):
        edges = [[graph.nodes[a], graph.nodes[b]] for a, b in flips]
        return Finding(True, Reason.FLIPS, details={"edges": edges})
    return None


def theorem_applies(model: Model) -> bool:
    """Whether Theorems B and C leave only the scalings, if the model is not empty."""
    higher = [order for order in model.orders if order > 1] or [2]
    unmet = theorem_for(Model.of(model.graph, higher), "components").unmet
    return all(hypothesis.key in ("loops", "size") for hypothesis in unmet)


def by_ranks(source: Side, target: Side, seed: int) -> Finding:
    """Exactly if the zeros of the system explain its solutions, and else by sampling."""
    rng, at_random = Random(seed), None
    for spread in _SPREADS[2 * (source.model.size > _FEW_NODES) :]:
        point = source.stable_point(rng, spread)
        if point and (found := _at_point(source, target, point, rng)):
            return found
        if at_random is None:
            generic = random_point(source, rng)
            at_random = _at_point(source, target, generic, rng)
            if at_random is None:
                trials = sampling_plan(source.model, target.model)[0]
                points = [generic, *(random_point(source, rng) for _ in range(trials - 1))]
                holds = holds_at_best(target.system, points, rng)
                shown = source.stable_point(rng, 100) or generic
                return Finding(holds, Reason.SAMPLING, shown, {"holds": holds})
    assert at_random is not None
    return at_random


def random_point(side: Side, rng: Random) -> SourcePoint:
    report_progress("solving for the cumulants at a random point")
    if point := side.random_point(rng):
        return point
    raise InputError(
        "A graph's equations had no unique solution at any random point, so its model is almost "
        "surely empty, and there is nothing to compare. Add self-loops."
    )


def holds_at_best(system: LinearSystem, points: Iterable[SourcePoint], rng: Random) -> bool:

    def outcome(point: SourcePoint) -> tuple[int, bool]:
        basis = system.solutions(point)
        return len(basis), system.spans_regular(basis, point.prime, rng)

    return best_answer(map(outcome, points))


def best_answer(outcomes: Iterable[tuple[int, bool]]) -> bool:
    """Each outcome is the dimension of the solutions at a point, and whether one is regular.

    The points of least dimension decide, which is wrong only if all points are special.
    """
    ranked = []
    for dimension, regular in outcomes:
        if not dimension:
            return False
        ranked.append((-dimension, regular))
    return max(ranked)[1]


def _at_point(source: Side, target: Side, point: SourcePoint, rng: Random) -> Finding | None:
    system = target.system
    basis, zeros = system.solutions(point), set(system.unknowns)
    if basis:
        reach, moving = system.reach(support(Matching(source.model))), set().union(*basis)
        if system.spans_regular(basis, point.prime, rng):
            counted = _counting_suffices(source.model, system, reach, point, rng)
            return Finding(True, Reason.COUNT, point) if counted else None
        apart = {row: held for row, held in reach.items() if held.isdisjoint(moving)}
        zeros = set().union(*system.vanishing_block(point, apart).values())
        if not cannot_vanish(Matching(target.model), zeros, ModelPoint(*point)):
            return None
    named = [q.symbol for q in system.unknowns if q in zeros]
    return Finding(False, Reason.MINOR, point, {"unknowns": named})


def counted_solutions(
    source: Model, system: LinearSystem, reach: Reach, point: SourcePoint
) -> Count:
    """On the components where the source is no subgraph."""
    nodes = disputed_nodes(source, system.model)
    inside = {row: held for row, held in reach.items() if nodes.issuperset(row.where)}
    basis = system.solutions(point, inside)
    used = set().union(*basis)
    return Count(nodes, basis, used, sum(not held.isdisjoint(used) for held in inside.values()))


def _counting_suffices(
    source: Model, system: LinearSystem, reach: Reach, point: SourcePoint, rng: Random
) -> bool:
    """Whether the solutions are as few as their rows allow."""
    nodes, basis, used, rows = counted_solutions(source, system, reach, point)
    if len(used) - rows != len(basis):
        return False
    whole = extended(Matching(system.model), list(basis), nodes, ModelPoint(*point))
    return system.spans_regular(whole, point.prime, rng)
