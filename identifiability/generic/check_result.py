"""The result of `check`."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from identifiability.certificates.fields import FORMAT, graph_fields
from identifiability.fibres.parameter import Parameter
from identifiability.generic.findings import Findings
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.notebook import with_picture
from identifiability.model.rank_arguments import Part
from identifiability.model.verdict import Certainty
from identifiability.report.check import explain
from identifiability.report.document import Document
from identifiability.report.result import Result

Edge = tuple[str, str]


@dataclass(frozen=True)
class CheckResult(Result):
    """Whether a generic drift matrix of a graph is identifiable, and the evidence.

    `verdict` is "identifiable", "up_to_scale", "up_to_component_scales", "not_identifiable",
    "empty_model" or "undecided". `proof` is "exact", or "probabilistic" with `error_bound` as
    the chance of error; both are None when undecided. While `stable` is None the verdict holds
    provided that the graph has a stable matrix. `twins` is None or two parameters that the
    cumulants cannot tell apart.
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
    _findings: Findings = field(repr=False, compare=False)

    @classmethod
    def _of(cls, findings: Findings) -> CheckResult:
        graph, twins = findings.graph, findings.twins

        def named(arcs: list[Arc]) -> tuple[Edge, ...]:
            return tuple((graph.nodes[source], graph.nodes[target]) for source, target in arcs)

        bound = findings.ranks.error_bound if findings.ranks else 0
        certainty = Certainty.PROBABILISTIC if bound else Certainty.EXACT
        return cls(
            verdict=findings.verdict.value,
            proof=None if findings.undecided else certainty.value,
            error_bound=None if findings.undecided else bound,
            method="theorem" if findings.theorem else "computation",
            nodes=graph.nodes,
            edges=graph.edges,
            blunt_edges=graph.blunt_edges,
            components=len(findings.model.components),
            orders=findings.model.orders,
            known_noise=findings.model.known_noise,
            stable=findings.stable,
            rank=findings.rank,
            rank_all_columns=findings.rank_all_columns,
            identified_edges=named(findings.identified),
            ratio_classes=tuple(map(named, findings.classes)),
            graph=graph,
            twins=(twins.first, twins.second) if twins else None,
            _findings=findings,
        )

    @property
    def certificate(self) -> dict[str, Any] | None:
        """A new plain dictionary for `verify`, or None when the verdict is undecided."""
        if self._findings.undecided:
            return None
        evidence = json.loads(json.dumps(self._findings.evidence()))
        return {"format": FORMAT, "claim": self._claim(), "evidence": evidence}

    def to_dict(self) -> dict[str, Any]:
        findings, origin = self._findings, self.graph.origin
        return self._claim() | {
            "probabilistic_parts": _parts(findings.ranks.sampled if findings.ranks else []),
            "theorems": [theorem.to_dict() for theorem in findings.theorems],
            "twins": findings.twins.to_dict() if findings.twins else None,
            "reason": findings.undecided,
            "format": origin.format,
            "self_loops": origin.self_loops,
        }

    def latex(self) -> str:
        """The verdict as a proposition with its proof, for a document with amsmath and amsthm."""
        from identifiability.appendix.verdict import verdict_latex

        return verdict_latex(self._findings, standalone=False)

    def proof_document(self) -> str:
        """The same with a figure, as a LaTeX document that compiles by itself."""
        from identifiability.appendix.verdict import verdict_latex

        return verdict_latex(self._findings, standalone=True)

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

    def _document(self) -> Document:
        return explain(self._findings)


def _parts(sampled: list[Part]) -> list[str]:
    """The claim's keys that rest on random points. The classes are read off the kernel's size."""
    keys = {
        Part.RANK: ["verdict", "rank", "identified_edges", "ratio_classes"],
        Part.CLASSES: ["identified_edges", "ratio_classes"],
        Part.ALL_COLUMNS: ["rank_all_columns"],
    }
    return list(dict.fromkeys(key for part in sampled for key in keys[part]))
