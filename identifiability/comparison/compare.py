"""`compare`: both directions between two graphs, with their evidence."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from identifiability.comparison.questions import (
    aligned,
    non_empty,
)
from identifiability.comparison.results import GraphComparison
from identifiability.comparison.stages import both_directions
from identifiability.formats.graphs.loading import read_graph
from identifiability.formats.models import read_model
from identifiability.generic.derivation import (
    PROOF_SECONDS,
)
from identifiability.model.arguments import checked_proof_time, whole_number
from identifiability.model.graph import require_observed
from identifiability.runtime.deadline import Deadline

if TYPE_CHECKING:
    from identifiability.formats.graphs.loading import GraphLike, ReadingOptions
    from identifiability.formats.models import Interventions


def compare(
    first: GraphLike,
    second: GraphLike,
    *,
    orders: Iterable[int] | None = None,
    known_noise: Iterable[int] = (),
    interventions: Interventions = (),
    seed: int = 0,
    time_limit: float | None = None,
    proof_time: float = PROOF_SECONDS,
    **reading: Unpack[ReadingOptions],
) -> GraphComparison:
    """Decide whether the cumulants tell two graphs on the same nodes apart.

    The model of one graph lies *in* that of another when its generic cumulants solve the other's
    equations, with invertible operators and the same known noise. At order 2 with known noise,
    that is inclusion of generic distributions [1]_. With unknown noise the solution may need a
    negative variance, and the result says when one is found.

    Parameters
    ----------
    first, second : graph
        Anything that `read_graph` takes. Nodes are matched by name, and none may be hidden.
    orders : iterable of int, optional
        The orders of the observed cumulants, where 1 is the mean. The default is (2, 3), and
        (1, 2, 3) with interventions.
    known_noise : iterable of int
        The orders whose noise cumulant is known.
    interventions : iterable of (kind, nodes)
        One more environment each, as in `check`.
    seed : int
        Seed of the random choices.
    time_limit : float, optional
        Give up after this many seconds.
    proof_time : float
        Seconds to look for an identity, in each direction that would otherwise be probabilistic.
    **reading
        The keywords of `read_graph`, for both graphs.

    Returns
    -------
    GraphComparison

    Raises
    ------
    InputError
        If the nodes differ, a node is hidden, or a graph has no stable matrix.
    TooLargeError
        If the ranks are out of reach and no theorem takes their place.
    OutOfTimeError
        If the time limit passes before the relation is known.

    Examples
    --------
    >>> compare("x->y", "y->x", orders=(2,), known_noise=(2,)).relation
    'equivalent'
    >>> compare("x->y", "y->x").relation
    'distinguishable'

    References
    ----------
    .. [1] C. Améndola, T. Boege, B. Hollering and P. Misra, "Structural Identifiability of
       Graphical Continuous Lyapunov Models", arXiv:2510.04985.
    """
    seed, deadline = whole_number(seed, "The seed", 0), Deadline(time_limit)
    proof_time = checked_proof_time(proof_time)
    graph, other = read_graph(first, **reading), read_graph(second, **reading)
    require_observed(graph, "compare")
    require_observed(other, "compare")
    model = read_model(graph, orders, known_noise, interventions=interventions)
    sides = (
        non_empty(model, "first graph", seed, deadline),
        non_empty(model.on(aligned(other, graph)), "second graph", seed, deadline),
    )
    return GraphComparison._of(both_directions(*sides, seed, deadline, proof_time))
