"""Whether one parameter is stable in every environment of a model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from identifiability.model.environments import Environment
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.runtime.deadline import Deadline
from identifiability.stability.decide import Stability, decide_stability
from identifiability.stability.hurwitz import Weights, is_stable

_MOST_SEARCHED_NODES = 30
_RESTARTS, _STEPS = 8, 500


@dataclass(frozen=True)
class JointStability:
    """`drift` is a matrix for the untouched system that is stable in every environment.

    `basis` is the one pattern on which the answer rests, if there is one. For an empty model
    that is the pattern of `environment`.
    """

    stable: bool | None
    drift: Weights | None
    evidence: dict[str, object]
    basis: tuple[Graph, Stability] | None = None
    environment: int = 0


def decide_joint_stability(
    model: Model, *, seed: int = 0, deadline: Deadline | None = None, explicit: bool = False
) -> JointStability:
    deadline, graph = deadline or Deadline(), model.graph
    patterns = {each.graph: each.number for each in reversed(model.environments)}
    core = replace(graph, arcs=tuple(set(graph.arcs).intersection(*(g.arcs for g in patterns))))
    shared = decide_stability(core, seed=seed, deadline=deadline, explicit=explicit)
    if shared.stable:  # With every edge that is ever cut at zero, all environments are alike.
        return JointStability(True, shared.drift, {"shared": shared.evidence}, (core, shared))
    for pattern, number in sorted(patterns.items(), key=lambda item: item[1]):
        own = shared if pattern == core else decide_stability(pattern, seed=seed, deadline=deadline)
        if own.stable is False:
            evidence = {"environment": number, "proof": own.evidence}
            return JointStability(False, None, evidence, (pattern, own), number)
    if len(patterns) == 1:
        return JointStability(None, None, {}, (core, shared))
    # A cut and a hard intervention can share a pattern, but only the cut keeps the self-loop.
    environments = list({_kind_of_matrix(each): each for each in model.environments}.values())
    for drift in _suggestions(graph, environments, Random(seed), deadline):
        if all(is_stable(_own_rows(each, drift)) for each in environments):
            entries = [[a, b, str(weight)] for (a, b), weight in drift.items()]
            return JointStability(True, drift, {"matrix": {"entries": entries}})
    return JointStability(None, None, {})


def _kind_of_matrix(environment: Environment) -> frozenset[tuple[Arc, bool]]:
    return frozenset((arc, q.environment > 0) for arc, q in environment.drift.items())


def _own_rows(environment: Environment, drift: Weights) -> list[list[Fraction]]:
    """The new self-loop of a hard intervention is a block by itself, so -1 will do."""
    rows = [[Fraction(0)] * environment.graph.size for _ in environment.graph.nodes]
    for (a, b), quantity in environment.drift.items():
        rows[b][a] = Fraction(-1) if quantity.environment else drift[a, b]
    return rows


def _suggestions(
    graph: Graph, environments: list[Environment], rng: Random, deadline: Deadline
) -> Iterator[Weights]:
    """A random walk in floating point that pushes the rightmost eigenvalue of all to the left."""
    if graph.size > _MOST_SEARCHED_NODES:
        return
    import numpy as np

    targets, sources = np.array([arc[::-1] for arc in graph.arcs]).T
    ones: dict[Arc, Fraction] = dict.fromkeys(graph.arcs, Fraction(1))
    signs = np.array([_own_rows(each, ones) for each in environments], dtype=float)
    draws = np.random.default_rng(rng.getrandbits(64))

    def rightmost(weights: np.ndarray) -> float:
        matrix = np.zeros((graph.size, graph.size))
        matrix[targets, sources] = weights / np.abs(weights).max()
        return float(np.linalg.eigvals(np.where(signs < 0, -1, signs * matrix)).real.max())

    for _ in range(_RESTARTS):
        weights = draws.normal(size=len(graph.arcs)) - (targets == sources)
        best = rightmost(weights)
        for step in range(_STEPS):
            deadline.check()
            moved = weights + draws.normal(size=len(weights)) * 0.5 ** (step % 5)
            if (value := rightmost(moved)) < best:
                weights, best = moved / np.abs(moved).max(), value
            if best < -0.05:
                break
        for scale in (4, 16, 256, 2**16) if best < 0 else ():
            whole = np.rint(weights / np.abs(weights).max() * scale)
            yield {arc: Fraction(int(w)) for arc, w in zip(graph.arcs, whole, strict=True)}
