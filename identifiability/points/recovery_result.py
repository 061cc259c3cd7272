"""The result of `recover`, and its report."""

from dataclasses import dataclass
from typing import Any

from identifiability.certificates.fields import graph_fields
from identifiability.fibres.parameter import Parameter, side_by_side
from identifiability.model.graph import Graph
from identifiability.model.phrases import listed
from identifiability.points.point_result import DETERMINED, Matrix, kernel_blocks, matrices_as_text
from identifiability.points.question import describe_floats, describe_orders
from identifiability.report.document import Block, Bullets, Document, Paragraph
from identifiability.report.reading import describe_reading
from identifiability.report.result import Result

Edge = tuple[str, str]


@dataclass(frozen=True, repr=False)
class Recovery(Result):
    """The parameters of a graph that have given cumulants.

    `verdict` is one of those of `check_point`, or "no_fit" or "undecided" with a `reason`. The
    drift matrices that fit are `parameter.drift` plus the combinations of `kernel` that leave the
    parameter valid. All of them agree on `identified_edges` and on the ratios within each of
    `ratio_classes`.

    >>> import identifiability as idf
    >>> idf.recover({2: [[1, 2], [2, 1]]}).reason
    'the covariance is not positive definite'
    """

    verdict: str
    graph: Graph
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    rank: int
    kernel: tuple[Matrix, ...]
    parameter: Parameter | None = None
    alternative: Parameter | None = None
    identified_edges: tuple[Edge, ...] = ()
    ratio_classes: tuple[tuple[Edge, ...], ...] = ()
    reason: str | None = None
    floats: tuple[tuple[str, str], ...] = ()

    def __repr__(self) -> str:
        return f"Recovery(verdict={self.verdict!r}, rank={self.rank}, parameter={self.parameter!r})"

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            **graph_fields(self.graph),
            "orders": list(self.orders),
            "known_noise": list(self.known_noise),
            "rank": self.rank,
            "parameter": self.parameter.to_dict() if self.parameter else None,
            "alternative": self.alternative.to_dict() if self.alternative else None,
            "kernel": matrices_as_text(self.kernel),
            "identified_edges": list(map(list, self.identified_edges)),
            "ratio_classes": [list(map(list, edges)) for edges in self.ratio_classes],
            "floats": dict(self.floats),
        }

    def _document(self) -> Document:
        setting: list[Block] = [
            Paragraph(
                f"{describe_reading(self.graph)} {describe_orders(self.orders, self.known_noise)} "
                f"The equations for M have rank {self.rank} on {len(self.graph.arcs)} columns."
            ),
            *describe_floats(self.floats),
        ]
        if self.parameter is None and self.verdict == "no_fit":
            return [
                Paragraph(f"No parameter of the graph fits (exact): {self.reason}."),
                *setting,
                Paragraph(
                    "Rounded or estimated cumulants hardly ever fit. For data, use `estimate`."
                ),
            ]
        if self.parameter is None:
            headline = Paragraph(f"Undecided: {self.reason}.")
            return [headline, *setting, *kernel_blocks(self.graph, self.kernel)]
        if self.alternative is None:
            scale = "" if self.known_noise else " It is scaled so that M's diagonal averages -1."
            headline = Paragraph(
                f"Recovered{DETERMINED[self.verdict]} (exact): no other parameter of the graph has "
                f"these cumulants.{scale}"
            )
            return [headline, *setting, *side_by_side({"recovered": self.parameter})]
        return [
            Paragraph(
                "Many parameters fit (exact). Two are shown. The others add a combination of the "
                "kernel vectors to M, as far as M stays stable and the noise valid."
            ),
            *setting,
            *side_by_side({"one fit": self.parameter, "another": self.alternative}),
            *kernel_blocks(self.graph, self.kernel),
            *self._agreement(),
        ]

    def _agreement(self) -> list[Block]:
        def edges(group: tuple[Edge, ...]) -> str:
            return listed([f"{source} -> {target}" for source, target in group])

        items = [f"the value of {edges(self.identified_edges)}"] if self.identified_edges else []
        items += [
            f"the ratios between {edges(group)}"
            for group in self.ratio_classes
            if len(group) > 1 and group[0] not in self.identified_edges
        ]
        if not items:
            return [Paragraph("They agree on no edge's value and on no ratio of two edges.")]
        return [Paragraph("All of them agree on:"), Bullets(items)]
