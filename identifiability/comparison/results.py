"""The results of `compare` and `equivalent_graphs`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from identifiability.comparison.class_search import Listing, with_edges
from identifiability.comparison.evidence import Direction, certificate_of
from identifiability.comparison.sides import Side
from identifiability.fibres.parameter import Parameter
from identifiability.formats.graphs.writing import format_graph
from identifiability.model.graph import Graph
from identifiability.model.inclusion import DIRECTIONS, Relation
from identifiability.model.model import Model
from identifiability.model.notebook import with_picture
from identifiability.model.verdict import Certainty
from identifiability.report.comparison import explain_comparison
from identifiability.report.document import Document
from identifiability.report.equivalence import explain_class
from identifiability.report.result import Result

Edge = tuple[str, str]
Parameters = tuple[Parameter, ...]
"""One for each environment, the untouched system first."""


def _certainty(error_bound: float) -> str:
    return (Certainty.PROBABILISTIC if error_bound else Certainty.EXACT).value


def _assumptions(model: Model) -> dict[str, Any]:
    return {
        "nodes": list(model.graph.nodes),
        "orders": list(model.orders),
        "known_noise": list(model.known_noise),
        "interventions": model.design_fields()["interventions"],
    }


def _written(parameters: Parameters | None) -> list[dict[str, Any]] | None:
    return None if parameters is None else [each.to_dict() for each in parameters]


@dataclass(frozen=True)
class Inclusion:
    """One direction of a comparison: whether this graph's model lies in the other's.

    An example is a tuple of `Parameter`, one for each environment, the untouched system first.

    Attributes
    ----------
    holds : bool
        Whether generic cumulants of this graph solve the other's equations.
    reason : str
        The argument: "subgraph", "flips", "count", "known_noise", "theorem", "minor",
        "polynomial", "identity" or "sampling".
    proof : str
        "exact", or "probabilistic" for sampling.
    error_bound : float
        The chance that the answer is wrong; 0 if it is exact.
    parameter : tuple of Parameter or None
        A stable parameter of this graph. If the inclusion fails, the other graph cannot give its
        cumulants.
    match : tuple of Parameter or None
        A stable parameter of the other graph, with valid noise and the cumulants of `parameter`.
    polynomial : str or None
        Vanishes on the other model and not on this one. In it k_1_2 is the cumulant of the first
        two nodes, c_1_1 a known noise entry, and the ending _e1 marks the first intervention.
    always_valid : bool or None
        For an inclusion, whether the match can be taken stable with a positive definite C_2: True
        if at almost every parameter, False if not at `unmatched`, and None if that is unknown.
    unmatched : tuple of Parameter or None
        A stable parameter of this graph at which every match needs a variance of 0 or less.
    negative_nodes : tuple of str
        The nodes among which that variance is.
    """

    holds: bool
    reason: str
    proof: str
    error_bound: float
    parameter: Parameters | None
    match: Parameters | None
    polynomial: str | None
    always_valid: bool | None
    unmatched: Parameters | None
    negative_nodes: tuple[str, ...]

    @classmethod
    def _of(cls, direction: Direction) -> Inclusion:
        source, found = direction.source, direction.finding
        pair, negative = direction.matches.pair, direction.matches.negative
        shown = pair.parameter if pair else direction.witness
        nodes = sorted({node for q in negative.found for node in q.where}) if negative else []
        return cls(
            holds=found.holds,
            reason=found.reason.value,
            proof=_certainty(direction.error_bound),
            error_bound=direction.error_bound,
            parameter=source.by_environment(shown) if shown else None,
            match=direction.target.by_environment(pair.found) if pair else None,
            polynomial=direction.invariant.text if direction.invariant else None,
            always_valid=False if negative else (found.holds and direction.always_valid) or None,
            unmatched=source.by_environment(negative.parameter) if negative else None,
            negative_nodes=tuple(source.model.graph.nodes[node] for node in nodes),
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON data. Exact numbers are strings such as "2/3"."""
        examples = {
            key: _written(getattr(self, key)) for key in ("parameter", "match", "unmatched")
        }
        return {**vars(self), **examples, "negative_nodes": list(self.negative_nodes)}


@dataclass(frozen=True)
class GraphComparison(Result):
    """How the models of two graphs lie to each other, and the evidence.

    Attributes
    ----------
    relation : str
        "equivalent", "first_in_second", "second_in_first" or "distinguishable". The two in the
        middle mean that the opposite inclusion fails.
    proof : str
        "exact", or "probabilistic" if a direction is.
    error_bound : float
        The chance that the relation is wrong; 0 if it is exact.
    stable : bool or None
        True if both graphs are shown to have a stable matrix. Else None, and the relation holds
        provided that they have.
    first, second : Graph
        The graphs as they were read, both with the nodes in the order of the first.
    first_in_second, second_in_first : Inclusion
        The two directions.
    """

    relation: str
    proof: str
    error_bound: float
    stable: bool | None
    first: Graph = field(repr=False)
    second: Graph = field(repr=False)
    first_in_second: Inclusion = field(repr=False)
    second_in_first: Inclusion = field(repr=False)
    _directions: tuple[Direction, ...] = field(repr=False, compare=False)

    @classmethod
    def _of(cls, directions: Sequence[Direction]) -> GraphComparison:
        forward, back = map(Inclusion._of, directions)
        error_bound = forward.error_bound + back.error_bound
        return cls(
            Relation.of(forward.holds, back.holds).value,
            _certainty(error_bound),
            error_bound,
            all(direction.source.stable for direction in directions) or None,
            directions[0].source.model.graph,
            directions[1].source.model.graph,
            forward,
            back,
            tuple(directions),
        )

    @property
    def certificate(self) -> dict[str, Any]:
        """The claim and the evidence for both directions, which `verify` rechecks."""
        summary = {
            key: getattr(self, key) for key in ("relation", "proof", "error_bound", "stable")
        }
        return certificate_of(self._directions, summary | _assumptions(self._model))

    @property
    def _model(self) -> Model:
        return self._directions[0].source.model

    def to_dict(self) -> dict[str, Any]:
        return {
            "relation": self.relation,
            "proof": self.proof,
            "error_bound": self.error_bound,
            "stable": self.stable,
            "first": format_graph(self.first),
            "second": format_graph(self.second),
            **_assumptions(self._model),
            **{key: getattr(self, key).to_dict() for key in DIRECTIONS},
        }

    def latex(self) -> str:
        """Each direction as a proposition with its proof, for LaTeX with amsmath and amsthm."""
        from identifiability.appendix.comparison import comparison_latex

        return comparison_latex(self, standalone=False)

    def proof_document(self) -> str:
        """The same with the two figures, as a LaTeX document that compiles by itself."""
        from identifiability.appendix.comparison import comparison_latex

        return comparison_latex(self, standalone=True)

    def _document(self) -> Document:
        return explain_comparison(self)


@dataclass(frozen=True)
class EquivalenceClass(Result):
    """The graphs that are equivalent to one graph, and how they were found.

    Attributes
    ----------
    graphs : tuple of Graph
        The members, the given graph first.
    complete : bool
        Whether every equivalent candidate is listed.
    shared_edges : tuple of (str, str)
        The edges that every listed graph has, self-loops included.
    varying_edges : tuple of (str, str)
        The edges that some have and others lack.
    acyclic : bool
        Whether the candidates are the DAGs, or the graphs with as many edges.
    method : str
        "theorem" or "rank" if the graph is alone because its cumulants reveal it; "flips";
        "search" if the candidates were tested in turn; "neighbours" if only some were.
    candidates : int
        How many graphs were tested by ranks.
    stopped : bool
        Whether the list was cut off at `max_graphs`.
    unsettled : int
        How many more graphs are equivalent if they have a stable matrix, which is unknown.
    proof : str
        "exact", or "probabilistic" if graphs were tested at random points.
    error_bound : float
        The chance that any of those tests is wrong.
    stable : bool or None
        True if the graph is shown to have a stable matrix. Else None, and the list assumes it.
    """

    graphs: tuple[Graph, ...] = field(repr=False)
    complete: bool
    shared_edges: tuple[Edge, ...]
    varying_edges: tuple[Edge, ...]
    acyclic: bool
    method: str
    candidates: int
    stopped: bool
    unsettled: int
    proof: str
    error_bound: float
    stable: bool | None
    _model: Model = field(repr=False)

    @classmethod
    def _of(cls, side: Side, acyclic: bool, listing: Listing) -> EquivalenceClass:
        model, names = side.model, side.model.graph.nodes
        varying = frozenset.union(*listing.members) - frozenset.intersection(*listing.members)
        others = (with_edges(model, edges).graph for edges in listing.members[1:])
        return cls(
            graphs=(model.graph, *others),
            complete=not (listing.stopped or listing.unsettled or listing.method == "neighbours"),
            shared_edges=tuple(
                (names[a], names[b]) for a, b in model.graph.arcs if (a, b) not in varying
            ),
            varying_edges=tuple((names[a], names[b]) for a, b in sorted(varying)),
            acyclic=acyclic,
            method=listing.method,
            candidates=listing.candidates,
            stopped=listing.stopped,
            unsettled=listing.unsettled,
            proof=_certainty(listing.error_bound),
            error_bound=listing.error_bound,
            stable=side.stable,
            _model=model,
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            **{key: value for key, value in vars(self).items() if key != "_model"},
            "graphs": [format_graph(graph) for graph in self.graphs],
            "shared_edges": [list(edge) for edge in self.shared_edges],
            "varying_edges": [list(edge) for edge in self.varying_edges],
            **_assumptions(self._model),
        }

    def _document(self) -> Document:
        return explain_class(self)

    def _repr_html_(self) -> str:
        return with_picture(self, super()._repr_html_())
