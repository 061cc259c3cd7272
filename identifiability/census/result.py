"""The totals of a census, and their report."""

from collections import Counter
from dataclasses import dataclass, fields
from typing import Any

from identifiability.census.classify import STABILITY_UNKNOWN
from identifiability.census.shard import GAUSSIAN, LISTED, Selection
from identifiability.census.stream import parse_line
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import arc_label
from identifiability.model.phrases import counted, listed
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.result import Result

MAX_EXAMPLES = 100
_SHOWN_EXAMPLES = 5
_LABELS = {
    "identifiable": "identifiable",
    "up_to_scale": "identifiable up to scale",
    "up_to_component_scales": "identifiable up to component scales",
    "not_identifiable": "not identifiable",
    "empty_model": "empty model",
    "undecided": "undecided",
    STABILITY_UNKNOWN: "stability unknown",
}
_VERDICTS = tuple(key for key in _LABELS if key != STABILITY_UNKNOWN)


@dataclass(frozen=True)
class CensusResult(Result):
    """How many graphs have each verdict of `check`.

    `graphs` is the sum of `verdicts` and `stability_unknown`. `probabilistic` counts, within
    `verdicts`, the answers that are not exact. `recoverable` counts the graphs whose rank on all
    d² columns is full. `by_self_loops` splits the counts by the number of self-loops. `examples`
    holds, in digraph6, up to 100 graphs that are not identifiable, undecided, or of unknown
    stability. `failures_passing_trek_count` is None except for order 2 with known noise, and
    `size` is None for a stream.

    >>> from identifiability import run_census
    >>> run_census(2).by_self_loops[1]
    {'up_to_scale': 1, 'empty_model': 2}
    """

    size: int | None
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    self_loops: str
    non_simple: bool
    max_edges: int | None
    graphs: int
    verdicts: dict[str, int]
    stability_unknown: int
    probabilistic: dict[str, int]
    recoverable: int
    by_self_loops: dict[int, dict[str, int]]
    failures_passing_trek_count: int | None
    examples: dict[str, tuple[str, ...]]

    def to_dict(self) -> dict[str, Any]:
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}

    def _document(self) -> Document:
        counts = self.verdicts | {STABILITY_UNKNOWN: self.stability_unknown}
        present = [key for key in _LABELS if counts[key]]
        blocks: list[Block] = [Paragraph(self._scope()), Paragraph(self._assumptions())]
        if not self.graphs:
            return blocks
        rows = [(str(loops), row) for loops, row in self.by_self_loops.items()]
        table = Table(
            ["self-loops", "graphs", *(_LABELS[key] for key in present)],
            [
                [name, f"{sum(row.values()):,}", *(f"{row.get(key, 0):,}" for key in present)]
                for name, row in [*rows, ("in all", counts)]
            ],
        )
        blocks += [table, Bullets(self._remarks())]
        for key, lines in self.examples.items():
            if lines:
                shown = [_graph_text(line) for line in lines[:_SHOWN_EXAMPLES]]
                part = f" ({len(shown)} of {counts[key]:,})" if counts[key] > len(shown) else ""
                blocks += [Heading(f"{_LABELS[key].capitalize()}{part}:"), Bullets(shown)]
        return blocks

    def _scope(self) -> str:
        if self.size is None:
            what = counted(self.graphs, "graph") + " from a digraph6 stream"
        else:
            graphs = counted(self.graphs, "weakly connected graph")
            what = f"{graphs} on {counted(self.size, 'node')}, up to isomorphism"
        conditions = [
            {
                "any": "any set of self-loops",
                "all": "all self-loops",
                "listed": "self-loops as listed",
                "auto": "self-loops as listed (all of them where none is listed)",
            }[self.self_loops]
        ]
        if self.non_simple:
            conditions.append("a 2-cycle")
        if self.max_edges is not None:
            conditions.append(f"at most {counted(self.max_edges, 'edge')} counting self-loops")
        return f"Census of {what}, with {listed(conditions)}."

    def _assumptions(self) -> str:
        def named(orders: tuple[int, ...]) -> str:
            return f"order{'s' * (len(orders) > 1)} {listed([str(order) for order in orders])}"

        known = f"known for {named(self.known_noise)}" if self.known_noise else "unknown"
        return f"Cumulants of {named(self.orders)}. The noise is diagonal, and {known}."

    def _remarks(self) -> list[str]:
        inexact = [f"{n:,} {_LABELS[key]}" for key, n in self.probabilistic.items() if n]
        remarks = [
            f"Probabilistic, each with an error below 2^-100: {listed(inexact)}. "
            "Every other verdict is exact."
            if inexact
            else "Every verdict is exact."
        ]
        if self.verdicts["empty_model"]:
            remarks.append("A model is empty when no drift matrix on its graph is stable.")
        if self.stability_unknown:
            remarks.append(
                "Where stability is unknown, neither a stable matrix nor a proof that there is "
                "none was found. Those graphs have no verdict."
            )
        if self.recoverable:
            remarks.append(
                f"For {counted(self.recoverable, 'graph')}, the cumulants determine the edges too, "
                "so the graph need not be known."
            )
        if self.failures_passing_trek_count is not None and self.verdicts["not_identifiable"]:
            remarks.append(
                f"Not identifiable despite passing the trek count (no more edges than non-zero "
                f"covariances): {counted(self.failures_passing_trek_count, 'graph')}."
            )
        return remarks


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    return list(value) if isinstance(value, tuple) else value


def _graph_text(line: str) -> str:
    graph = parse_line(line)
    ends = {node for arc in graph.arcs for node in arc}
    alone = [name for node, name in enumerate(graph.nodes) if node not in ends]
    return ", ".join([*(arc_label(graph.nodes, arc) for arc in graph.arcs), *alone])


class Totals:
    """Sums the records of shards. The result does not depend on their order."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[int, str]] = Counter()
        self._probabilistic: Counter[str] = Counter()
        self._recoverable = self._passing = 0
        self._examples: dict[str, list[str]] = {key: [] for key in LISTED}

    def add(self, number: int, record: dict[str, Any]) -> None:
        for row in record["counts"]:
            self._counts[row["self_loops"], row["verdict"]] += row["graphs"]
            self._probabilistic[row["verdict"]] += row["graphs"] * (not row["exact"])
            self._recoverable += row["graphs"] * row["recoverable"]
        self._passing += record["failures_passing_trek_count"]
        for key, kept in self._examples.items():
            kept[:] = sorted({*kept, *record[key]}, key=_fewest_edges_first)[:MAX_EXAMPLES]

    def result(
        self, size: int | None, assumptions: Assumptions, selection: Selection
    ) -> CensusResult:
        totals: Counter[str] = Counter()
        by_self_loops: dict[int, dict[str, int]] = {}
        for loops in sorted({loops for loops, _ in self._counts}):
            by_self_loops[loops] = {k: n for k in _LABELS if (n := self._counts[loops, k])}
            totals.update(by_self_loops[loops])
        return CensusResult(
            size=size,
            orders=assumptions.orders,
            known_noise=assumptions.known_noise,
            self_loops=selection.self_loops,
            non_simple=selection.non_simple,
            max_edges=selection.max_edges,
            graphs=totals.total(),
            verdicts={key: totals[key] for key in _VERDICTS},
            stability_unknown=totals[STABILITY_UNKNOWN],
            probabilistic={key: self._probabilistic[key] for key in _VERDICTS},
            recoverable=self._recoverable,
            by_self_loops=by_self_loops,
            failures_passing_trek_count=self._passing if assumptions == GAUSSIAN else None,
            examples={key: tuple(lines) for key, lines in self._examples.items()},
        )


def _fewest_edges_first(line: str) -> tuple[int, int, str]:
    return len(line), sum((ord(character) - ord("?")).bit_count() for character in line[2:]), line
