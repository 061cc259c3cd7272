"""`equivalent_graphs`: the graphs that the cumulants cannot tell from a given one."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Unpack

from identifiability.comparison.class_search import ClassSearch, Edges, Listing, proper_edges
from identifiability.comparison.flips import Dag, allows_flips, is_acyclic
from identifiability.comparison.inclusion import theorem_applies
from identifiability.comparison.questions import non_empty, point_seconds, refuse_if_too_large
from identifiability.comparison.results import EquivalenceClass
from identifiability.comparison.sides import Side
from identifiability.formats.graphs.loading import read_graph
from identifiability.formats.models import read_model
from identifiability.model.arguments import whole_number
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph, require_observed
from identifiability.model.keywords import option
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.runtime.progress import report_progress

if TYPE_CHECKING:
    from identifiability.formats.graphs.loading import GraphLike, ReadingOptions
    from identifiability.formats.models import Interventions

MAX_GRAPHS = 10_000
_MOST_EDGES_IN_ALL = 1_000_000


def equivalent_graphs(
    graph: GraphLike,
    *,
    acyclic: bool = False,
    orders: Iterable[int] | None = None,
    known_noise: Iterable[int] = (),
    interventions: Interventions = (),
    max_graphs: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> EquivalenceClass:
    """List the graphs that `compare` finds equivalent to this one.

    The candidates have the graph's nodes, self-loops and blunt edges, and as many directed edges.
    With `acyclic` they are the DAGs instead, with any number of edges. At order 2 with known
    noise those are found by flips of super-covered edges [1]_, which is quick at any size.

    Parameters
    ----------
    graph : graph
        Anything that `read_graph` takes. No node may be hidden.
    acyclic : bool
        Search among DAGs. The graph must be one, apart from its self-loops.
    orders, known_noise, interventions
        As in `compare`.
    max_graphs : int, optional
        Stop after this many members. The default is 10,000, or fewer if they would have over a
        million edges in all.
    seed : int
        Seed of the random choices.
    time_limit : float, optional
        Give up after this many seconds.
    **reading
        The keywords of `read_graph`.

    Returns
    -------
    EquivalenceClass
        Its `complete` is false if the list may lack members.

    Raises
    ------
    InputError
        If a node is hidden, the graph has no stable matrix, or `acyclic` meets a cycle.
    TooLargeError
        If the ranks are out of reach, and neither flips nor a theorem take their place.
    OutOfTimeError
        If the time limit passes.

    Examples
    --------
    >>> gaussian = equivalent_graphs("x->y->z, x->z", acyclic=True, orders=(2,), known_noise=(2,))
    >>> len(gaussian.graphs), gaussian.complete
    (6, True)
    >>> len(equivalent_graphs("x->y->z, x->z").graphs)
    1

    References
    ----------
    .. [1] C. Améndola, T. Boege, B. Hollering and P. Misra, "Structural Identifiability of
       Graphical Continuous Lyapunov Models", arXiv:2510.04985.
    """
    seed, deadline = whole_number(seed, "The seed", 0), Deadline(time_limit)
    given = read_graph(graph, **reading)
    require_observed(given, "the search for equivalent graphs")
    if max_graphs is None:
        max_graphs = max(2, min(MAX_GRAPHS, _MOST_EDGES_IN_ALL // (len(given.arcs) + 1)))
    most = whole_number(max_graphs, option("max_graphs"), 1)
    if acyclic and not is_acyclic(given):
        raise InputError(
            "The graph has a cycle, so it has no class among DAGs. Remove an edge of each cycle, "
            f"or leave out {option('acyclic')}."
        )
    model = read_model(given, orders, known_noise, interventions=interventions)
    side = non_empty(model, "graph", seed, deadline)
    with deadline.enforced():
        return EquivalenceClass._of(
            side, bool(acyclic), _listing(side, acyclic, most, seed, deadline)
        )


def _listing(side: Side, acyclic: bool, most: int, seed: int, deadline: Deadline) -> Listing:
    model = side.model
    if theorem_applies(model):
        return Listing([proper_edges(model.graph.arcs)], "theorem")
    if acyclic and model.known_noise and allows_flips(model):
        return _by_flips(model.graph, most)
    seconds = point_seconds(model, model)
    refuse_if_too_large(model, seconds, deadline)
    # The search is a loop of short steps, apart from one solution on all columns.
    longest_step = seconds + 1e-8 * min(model.size, 40) ** 6
    return run_job(
        partial(_by_ranks, side, acyclic, most, seed), seconds=longest_step, deadline=deadline
    )


def _by_ranks(side: Side, acyclic: bool, most: int, seed: int) -> Listing:
    return ClassSearch(side, acyclic, most, seed).run()


def _by_flips(graph: Graph, most: int) -> Listing:
    members: list[Edges] = []
    for dag in Dag.of(graph.size, graph.arcs).flip_class():
        if len(members) == most:
            return Listing(members, "flips", stopped=True)
        report_progress("flipping edges", len(members))
        members.append(proper_edges(dag.arcs()))
    return Listing(members, "flips")
