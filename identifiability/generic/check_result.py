"""The result of `check`."""

from __future__ import annotations

import json
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from identifiability.certificates.fields import FORMAT, graph_fields, product_fields
from identifiability.fibres.parameter import Parameter
from identifiability.generic.findings import Findings
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.notebook import with_picture
from identifiability.model.verdict import Certainty, Verdict
from identifiability.report.check_summary import explain
from identifiability.report.document import Document
from identifiability.report.render import as_text
from identifiability.report.result import Result

if TYPE_CHECKING:
    from identifiability.generic.designs.findings import DesignFindings

Edge = tuple[str, str]
Product = dict[str, list[list[str]]]


@dataclass(frozen=True)
class CheckResult(Result):
    """Whether a generic drift matrix of a graph is identifiable, and the evidence.

    An edge is a pair (from, to) of node names. *Determined* means that one value fits the
    observations, and *locally determined* that finitely many do. The two agree whenever every
    cumulant is observed.

    Attributes
    ----------
    verdict : str
        "identifiable", "up_to_scale" or "up_to_component_scales" if M is determined apart from
        no time scale, one for all of M, or those of components, and from hidden nodes' units;
        "locally_identifiable" if it is only shown to be locally determined; or
        "not_identifiable", "empty_model" or "undecided".
    proof : str or None
        "exact" if `verify` rechecks every part without chance, else "probabilistic".
        None when undecided.
    error_bound : float or None
        The chance of error. None when undecided, or when a Gröbner basis at random points
        enters, for which no useful bound is known.
    method : str
        "computation" or "theorem".
    nodes, edges, blunt_edges : tuple
        The graph as it was read, by names.
    components : int
        The number of its connected components.
    orders, known_noise, equal_noise : tuple of int
        The observed orders, and those whose noise is known, or equal at all nodes.
    hidden, measurement_error : tuple of str
        The nodes that are not measured, and those measured with error.
    interventions : tuple of (str, tuple of str)
        The kind and the nodes of each.
    known_edges : tuple of edges
        The edges whose weight is known.
    stable : bool or None
        Whether some parameter is stable, in every environment. While it is None, the verdict
        holds provided that one is.
    rank : int or None
        The number of edges, less the dimension of the drift matrices that fit.
    rank_all_columns : int or None
        The same when all entries of M are unknown. None if it was not computed.
    free_dimensions : int or None
        The dimension of the drift matrices that fit, beyond the scalings.
    solutions : int or None
        How many complex drift matrices fit, up to the scalings. None if they are infinitely
        many, or were not counted.
    noise_identified : bool or None
        Whether the noise of the untouched system, from order 2 up, is determined as far as M is.
        False if M is not identifiable.
    identified_edges, locally_identified_edges : tuple of edges
        The edges whose value is determined, or locally so.
    ratio_classes, local_ratio_classes : tuple of tuples of edges
        Partitions of the edges. Within a class the ratios are determined, or locally so.
    identified_products, locally_identified_products : tuple of dict
        Products and ratios of edges through hidden nodes that are determined, or locally so.
        Each lists the edges of its "numerator" and of its "denominator".
    graph : Graph
        The graph, with its hidden nodes marked.
    twins : tuple of two Parameter, or None
        Two parameters of the untouched system that the observations cannot tell apart.
    """

    verdict: str
    proof: str | None
    error_bound: float | None
    method: str
    nodes: tuple[str, ...]
    edges: tuple[Edge, ...]
    blunt_edges: tuple[tuple[str, ...], ...]
    components: int
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    stable: bool | None
    rank: int | None
    rank_all_columns: int | None
    identified_edges: tuple[Edge, ...]
    ratio_classes: tuple[tuple[Edge, ...], ...]
    graph: Graph = field(repr=False)
    twins: tuple[Parameter, Parameter] | None = field(repr=False, compare=False)
    free_dimensions: int | None
    solutions: int | None
    noise_identified: bool | None
    locally_identified_edges: tuple[Edge, ...] = field(repr=False)
    local_ratio_classes: tuple[tuple[Edge, ...], ...] = field(repr=False)
    identified_products: tuple[Product, ...] = field(repr=False, hash=False)
    locally_identified_products: tuple[Product, ...] = field(repr=False, hash=False)
    hidden: tuple[str, ...]
    measurement_error: tuple[str, ...]
    interventions: tuple[tuple[str, tuple[str, ...]], ...]
    known_edges: tuple[Edge, ...]
    equal_noise: tuple[int, ...]
    _findings: Findings | DesignFindings = field(repr=False, compare=False)

    @classmethod
    def _of(cls, findings: Findings | DesignFindings) -> CheckResult:
        model, graph, twins = findings.model, findings.graph, findings.twins
        design, unique, local = model.design, findings.unique, findings.local

        def names(nodes: Sequence[int]) -> tuple[str, ...]:
            return tuple(graph.nodes[node] for node in nodes)

        def named(arcs: Sequence[Arc]) -> tuple[Edge, ...]:
            return tuple((graph.nodes[source], graph.nodes[target]) for source, target in arcs)

        edges, classes = named(unique.edges), tuple(map(named, unique.classes))
        certainty = Certainty.EXACT if findings.error_bound == 0 else Certainty.PROBABILISTIC
        return cls(
            verdict=findings.verdict.value,
            proof=None if findings.undecided else certainty.value,
            error_bound=None if findings.undecided else findings.error_bound,
            method=findings.method,
            nodes=graph.nodes,
            edges=graph.edges,
            blunt_edges=graph.blunt_edges,
            components=len(model.components),
            orders=model.orders,
            known_noise=model.known_noise,
            stable=findings.stable,
            rank=findings.rank,
            rank_all_columns=findings.rank_all_columns,
            identified_edges=edges,
            ratio_classes=classes,
            graph=graph,
            twins=(twins.first, twins.second) if twins else None,
            free_dimensions=findings.free_dimensions,
            solutions=findings.solutions,
            noise_identified=findings.noise_identified,
            locally_identified_edges=edges if local is unique else named(local.edges),
            local_ratio_classes=classes if local is unique else tuple(map(named, local.classes)),
            identified_products=tuple(product_fields(graph, each) for each in unique.products),
            locally_identified_products=tuple(product_fields(graph, p) for p in local.products),
            hidden=graph.hidden_nodes,
            measurement_error=names(design.measurement_error),
            interventions=tuple((i.kind.value, names(i.nodes)) for i in design.interventions),
            known_edges=named(design.known_edges),
            equal_noise=design.equal_noise,
            _findings=findings,
        )

    @property
    def identifiable(self) -> bool:
        """Whether M is determined apart from the scalings. False for a local verdict."""
        return Verdict(self.verdict).positive

    @property
    def certificate(self) -> dict[str, Any] | None:
        """A new plain dictionary for `verify`, or None when the verdict is undecided."""
        if self._findings.undecided:
            return None
        evidence = json.loads(json.dumps(self._findings.evidence()))
        claim = self._claim() | ({} if self._findings.model.is_plain else self._design_claim())
        return {"format": FORMAT, "claim": claim, "evidence": evidence}

    def to_dict(self) -> dict[str, Any]:
        findings, origin = self._findings, self.graph.origin
        return {
            **self._claim(),
            **self._design_claim(),
            "theorems": [theorem.to_dict() for theorem in findings.theorems],
            "twins": findings.twins.to_dict() if findings.twins else None,
            "reason": findings.undecided,
            "format": origin.format,
            "self_loops": origin.self_loops,
        }

    def report(self, *, full: bool = False) -> str:
        """The report as text. With `full`, it has all the evidence and the theorems too."""
        return as_text(self._document(full))

    def latex(self) -> str:
        """The verdict as a proposition with its proof, for a document with amsmath and amsthm."""
        return self._latex(standalone=False)

    def proof_document(self) -> str:
        """The same with a figure, as a LaTeX document that compiles by itself."""
        return self._latex(standalone=True)

    def _latex(self, standalone: bool) -> str:
        if self._findings.is_design is True:
            from identifiability.appendix.design import design_latex

            return design_latex(self._findings, standalone=standalone)
        from identifiability.appendix.verdict import verdict_latex

        return verdict_latex(self._findings, standalone=standalone)

    def _repr_html_(self) -> str:
        return with_picture(self, super()._repr_html_())

    def _claim(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "proof": self.proof,
            "error_bound": self.error_bound,
            "method": self.method,
            **graph_fields(self.graph),
            "components": self.components,
            "orders": list(self.orders),
            "known_noise": list(self.known_noise),
            "stable": self.stable,
            "rank": self.rank,
            "rank_all_columns": self.rank_all_columns,
            "identified_edges": [list(edge) for edge in self.identified_edges],
            "ratio_classes": [[list(edge) for edge in edges] for edges in self.ratio_classes],
        }

    def _design_claim(self) -> dict[str, Any]:
        """The keys that a plain model's claim goes without, as they follow from the others."""
        findings = self._findings
        return {
            **findings.model.design_fields(),
            "free_dimensions": self.free_dimensions,
            "solutions": self.solutions,
            "noise_identified": self.noise_identified,
            "identified_products": deepcopy(list(self.identified_products)),
            "locally_identified_edges": [list(edge) for edge in self.locally_identified_edges],
            "local_ratio_classes": [list(map(list, edges)) for edges in self.local_ratio_classes],
            "locally_identified_products": deepcopy(list(self.locally_identified_products)),
            "probabilistic_parts": findings.probabilistic_parts,
            "unchecked_parts": findings.unchecked,
        }

    def _document(self, full: bool = False) -> Document:
        return [*explain(self._findings, full), *self._remedies]

    @cached_property
    def _remedies(self) -> Document:
        """Searched for only when the report is shown."""
        if self.verdict not in (Verdict.NOT_IDENTIFIABLE, Verdict.EMPTY_MODEL):
            return []
        from identifiability.generic.advice.search import quick_cures
        from identifiability.report.advice import quick_remedies

        return quick_remedies(self._findings.model, quick_cures(self))
