"""`advise`: what would make a model, or one of its edges, identifiable."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Unpack

from identifiability.formats.graphs.loading import ReadingOptions, read_graph
from identifiability.formats.graphs.writing import format_graph
from identifiability.formats.models import Edges, Interventions, Names, read_arcs, read_model
from identifiability.generic.advice.search import Cure, Search, is_cured
from identifiability.generic.check import PROOF_SECONDS, decide
from identifiability.generic.check_result import CheckResult
from identifiability.generic.designs.findings import DesignFindings
from identifiability.model.errors import InputError, OutOfTimeError
from identifiability.model.indices import Arc
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.model.scalings import open_signs
from identifiability.model.verdict import Uncounted, Verdict
from identifiability.report.advice import describe_changes, explain
from identifiability.report.document import Document
from identifiability.report.result import Result
from identifiability.runtime.deadline import Deadline

if TYPE_CHECKING:
    from identifiability.formats.graphs.loading import GraphLike

SEARCH_SECONDS = 10.0
# Gröbner bases are mostly instant up to this many nodes, and else not worth a remedy's wait.
_MOST_COUNTED_NODES, _COUNTING_SECONDS = 5, 3.0


@dataclass(frozen=True)
class Advice(Result):
    """Changes that would make a model, or one of its edges, identifiable.

    Attributes
    ----------
    verdict : str
        The verdict of `check` on the model as it is.
    edge : tuple of str, or None
        The edge of interest, if there is one.
    needed : bool
        False if the model, or the edge, is identifiable as it is.
    remedies : list of dict
        Cheapest first: fewer changes, then unique before local, then by kind. Each has "change",
        in words; "graph" and "options", which `check` takes; the "verdict" that it then gives;
        and "minimal", true if no part of the change can be left out. A few of each kind are listed.
    cut_short : bool
        Whether the search passed over some changes, for size or for time.
    """

    verdict: str
    edge: tuple[str, str] | None
    needed: bool
    remedies: list[dict[str, Any]] = field(hash=False)
    cut_short: bool
    _start: CheckResult = field(repr=False, compare=False)
    _search: Search = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON data, with the attributes as keys."""
        return {
            "verdict": self.verdict,
            "edge": list(self.edge) if self.edge else None,
            "needed": self.needed,
            "remedies": deepcopy(self.remedies),
            "cut_short": self.cut_short,
        }

    def _document(self) -> Document:
        return explain(self)


def advise(
    graph: GraphLike,
    *,
    edge: str | Sequence[str] | None = None,
    orders: Iterable[int] | None = None,
    known_noise: Iterable[int] = (),
    hidden: Names = (),
    measurement_error: Names | bool = (),
    interventions: Interventions = (),
    known_edges: Edges = (),
    equal_noise: Iterable[int] = (),
    method: str = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    proof_time: float = PROOF_SECONDS,
    **reading: Unpack[ReadingOptions],
) -> Advice:
    """List the smallest changes that make a model, or one of its edges, identifiable.

    The changes are: another order, known noise, measuring a hidden node or measuring without
    error, an intervention on a measured node, a known edge, dropping an edge, and self-loops for
    an empty model. `check` confirms each remedy before it is listed.

    Parameters
    ----------
    graph : str, Path, Graph or networkx graph
        Anything that `read_graph` reads.
    edge : str or (from, to), optional
        Only this edge is of interest, as in "a->b". While the time scale is free, it counts as
        identified if its ratio to the self-loop of b is, which is the long-run effect of a on b.
    orders, known_noise, hidden, measurement_error, interventions, known_edges, equal_noise
        The model as it is. See `check`.
    method, seed, proof_time
        As for `check`, on the model as it is.
    time_limit : float, optional
        Seconds after which the remedies found so far are returned. It also replaces the search's
        own budget, which is about ten seconds.
    **reading
        The keywords of `read_graph`: `self_loops`, `format`, `matrix`, `undirected`,
        `bidirected`, `header` and `encoding`.

    Returns
    -------
    Advice

    Raises
    ------
    InputError
        As for `check`, or if the graph lacks the edge.
    OutOfTimeError
        If the time limit falls before the model itself is decided.

    Examples
    --------
    >>> remedy = advise("1->2, 2->1, 1|-|2").remedies[0]
    >>> remedy["options"]["orders"], remedy["verdict"]
    ([2, 3, 4], 'up_to_scale')
    >>> advise("1->2->3->1, 1->1").remedies[0]["change"]
    'add the self-loop 2->2'
    """
    deadline = Deadline(time_limit)
    model = read_model(
        read_graph(graph, **reading),
        orders,
        known_noise,
        hidden=hidden,
        measurement_error=measurement_error,
        interventions=interventions,
        known_edges=known_edges,
        equal_noise=equal_noise,
    )
    arc = None if edge is None else _edge_of_interest(model, edge)
    start = decide(model, method=method, seed=seed, deadline=deadline, proof_time=0, twins=False)
    only_local = is_cured(start, arc, uniquely=False) and not is_cured(start, arc, uniquely=True)
    if proof_time and only_local and (arc or not open_signs(model)):
        start = decide(model, seed=seed, deadline=deadline, proof_time=proof_time, twins=False)
    if start.verdict == Verdict.UNDECIDED and deadline.remaining() <= 0:
        raise OutOfTimeError(start.to_dict()["reason"])
    search = Search(start, arc, seed, deadline, deadline.seconds or SEARCH_SECONDS)
    if needed := not is_cured(start, arc, uniquely=True):
        search.run()
    if proof_time and model.size <= _MOST_COUNTED_NODES:
        counting = deadline.at_most(min(proof_time, _COUNTING_SECONDS))
        search.cures = [_counted(cure, seed, counting) for cure in search.cures]
        search.rank()
    names = (model.graph.nodes[arc[0]], model.graph.nodes[arc[1]]) if arc else None
    remedies = [_remedy(model, cure) for cure in search.cures]
    return Advice(start.verdict, names, needed, remedies, search.cut_short, start, search)


def _edge_of_interest(model: Model, edge: str | Sequence[str]) -> Arc:
    arcs = read_arcs(model.graph, [edge], "edge")
    if len(arcs) != 1:
        raise InputError(f"{edge!r} is not one edge. Give one, as in {option('edge', 'a->b')}.")
    return arcs[0]


def _lacked_time(cure: Cure) -> bool:
    findings = cure.result._findings
    return isinstance(findings, DesignFindings) and findings.count is Uncounted.NO_TIME


def _counted(cure: Cure, seed: int, deadline: Deadline) -> Cure:
    if not _lacked_time(cure) or (seconds := deadline.remaining()) <= 0:
        return cure
    return replace(cure, result=decide(cure.model, seed=seed, proof_time=seconds, twins=False))


def _remedy(model: Model, cure: Cure) -> dict[str, Any]:
    new = cure.model
    options: dict[str, object] = {"orders": list(new.orders), "known_noise": list(new.known_noise)}
    options |= {key: value for key, value in new.design_fields().items() if value}
    if cure.result.verdict == Verdict.LOCALLY_IDENTIFIABLE and _lacked_time(cure):
        options["proof_time"] = 0  # With more, `check` may go on to show that M is unique.
    return {
        "change": describe_changes(model, cure.changes),
        "graph": format_graph(replace(new.graph, hidden=()), format="text").strip(),
        "options": options,
        "verdict": cure.result.verdict,
        "minimal": cure.minimal,
    }
