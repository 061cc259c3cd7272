"""What `compare` and `equivalent_graphs` refuse, before anything is computed."""

from dataclasses import replace
from math import inf

from identifiability.certificates.schema.limits import can_compare
from identifiability.comparison.sides import Side
from identifiability.equations.modular_solver import PRODUCT_SECONDS, STEP_SECONDS, solving_seconds
from identifiability.generic.cost import estimate_cost
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import MAX_SECONDS


def aligned(graph: Graph, first: Graph) -> Graph:
    """The graph with its nodes in the order of the first's."""
    if set(graph.nodes) != set(first.nodes):
        parts = [
            f"only the {which} has "
            f"{listed([repr(name) for name in one.nodes if name not in names])}"
            for which, one, names in (
                ("first", first, set(graph.nodes)),
                ("second", graph, set(first.nodes)),
            )
            if not names.issuperset(one.nodes)
        ]
        raise InputError(
            f"The two graphs must have the same nodes, but {', and '.join(parts)}. Rename them, "
            'or add a node without edges by its name alone, as in "a->b, c".'
        )
    place = [first.position(name) for name in graph.nodes]
    arcs = tuple((place[a], place[b]) for a, b in graph.arcs)
    blunt = tuple(tuple(place[node] for node in index) for index in graph.blunt)
    return replace(graph, nodes=first.nodes, arcs=arcs, blunt=blunt)


def non_empty(model: Model, name: str, seed: int, deadline: Deadline) -> Side:
    side = Side(model, seed, deadline)
    if side.stable is False:
        number, basis = side.stability.environment, side.stability.basis
        assert basis is not None
        reason = f"Under intervention {number}: " * bool(number) + basis[1].explanation
        raise InputError(
            f"The model of the {name} is empty, so it has no cumulants to compare. {reason} "
            "Add self-loops."
        )
    return side


def point_seconds(source: Model, target: Model) -> float:
    """An estimate for solving at one point of the source, and the target's system there."""
    if (
        not can_compare(source, target)
        or estimate_cost(Model.of(source.graph, max(2, *source.orders))).obstacle
    ):
        return inf
    solving = sum(solving_seconds(source.size, source.graph.arcs, k) for k in source.orders)
    columns, states = len(target.parameters), len(source.environments)
    elimination = columns**2 * (STEP_SECONDS + 3 * columns * PRODUCT_SECONDS)
    return states * (solving + 10 * source.cumulant_count * STEP_SECONDS) + elimination


def refuse_if_too_large(source: Model, seconds: float, deadline: Deadline) -> None:
    if seconds == inf or (seconds > MAX_SECONDS and deadline.seconds is None):
        count = source.cumulant_count * len(source.environments)
        raise TooLargeError(
            f"This comparison is too large: it needs {count:,} cumulants on "
            f"{len(source.graph.arcs):,} edges, and no theorem takes the place of the ranks. Use "
            "lower orders, or compare one component at a time."
        )
