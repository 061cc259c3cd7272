"""The report of a census."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from identifiability.model.graph import Graph
from identifiability.model.indices import arc_label
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.model.verdict import Verdict
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table

if TYPE_CHECKING:
    from identifiability.census.result import CensusResult

_SHOWN_EXAMPLES = 5
_LABELS: dict[str, str] = {
    Verdict.IDENTIFIABLE: "identifiable",
    Verdict.UP_TO_SCALE: "identifiable up to scale",
    Verdict.UP_TO_COMPONENT_SCALES: "identifiable up to component scales",
    Verdict.NOT_IDENTIFIABLE: "not identifiable",
    Verdict.EMPTY_MODEL: "empty model",
    Verdict.UNDECIDED: "undecided",
    "stability_unknown": "stability unknown",
}


def census_document(census: CensusResult, read: Callable[[str], Graph]) -> Document:
    """`read` turns a line of the examples into its graph."""
    counts = census.verdicts | {"stability_unknown": census.stability_unknown}
    present = [key for key in _LABELS if counts[key]]
    blocks: list[Block] = [Paragraph(_scope(census)), Paragraph(_assumptions(census))]
    if not census.graphs:
        return blocks
    rows = [(str(loops), row) for loops, row in census.by_self_loops.items()]
    table = Table(
        ["self-loops", "graphs", *(_LABELS[key] for key in present)],
        [
            [name, f"{sum(row.values()):,}", *(f"{row.get(key, 0):,}" for key in present)]
            for name, row in [*rows, ("in all", counts)]
        ],
    )
    blocks += [table, Bullets(_remarks(census))]
    for key, lines in census.examples.items():
        if lines:
            shown = [_graph_text(read(line)) for line in lines[:_SHOWN_EXAMPLES]]
            part = f" ({len(shown)} of {counts[key]:,})" if counts[key] > len(shown) else ""
            blocks += [Heading(f"{_LABELS[key].capitalize()}{part}:"), Bullets(shown)]
    return blocks


def _scope(census: CensusResult) -> str:
    if census.size is None:
        what = counted(census.graphs, "graph") + " from a digraph6 stream"
    else:
        graphs = counted(census.graphs, "weakly connected graph")
        what = f"{graphs} on {counted(census.size, 'node')}, up to isomorphism"
    conditions = [
        {
            "any": "any set of self-loops",
            "all": "all self-loops",
            "listed": "self-loops as listed",
            "auto": "self-loops as listed (all of them where none is listed)",
        }[census.self_loops]
    ]
    if census.non_simple:
        conditions.append("a 2-cycle")
    if census.max_edges is not None:
        conditions.append(f"at most {counted(census.max_edges, 'edge')} counting self-loops")
    return f"Census of {what}, with {listed(conditions)}."


def _assumptions(census: CensusResult) -> str:
    known = f"known for {orders_phrase(census.known_noise)}" if census.known_noise else "unknown"
    return f"Cumulants of {orders_phrase(census.orders)}. The noise is diagonal, and {known}."


def _remarks(census: CensusResult) -> list[str]:
    inexact = [f"{n:,} {_LABELS[key]}" for key, n in census.probabilistic.items() if n]
    remarks = [
        f"Probabilistic, each with an error below 2^-100: {listed(inexact)}. "
        "Every other verdict is exact."
        if inexact
        else "Every verdict is exact."
    ]
    if census.verdicts["empty_model"]:
        remarks.append("A model is empty when no drift matrix on its graph is stable.")
    if census.stability_unknown:
        remarks.append(
            "Where stability is unknown, neither a stable matrix nor a proof that there is "
            "none was found. Those graphs have no verdict."
        )
    if census.recoverable:
        remarks.append(
            f"For {counted(census.recoverable, 'graph')}, the cumulants determine the edges too, "
            "so the graph need not be known."
        )
    if census.failures_passing_trek_count is not None and census.verdicts["not_identifiable"]:
        remarks.append(
            f"Not identifiable despite passing the trek count (no more edges than non-zero "
            f"covariances): {counted(census.failures_passing_trek_count, 'graph')}."
        )
    return remarks


def _graph_text(graph: Graph) -> str:
    ends = {node for arc in graph.arcs for node in arc}
    alone = [name for node, name in enumerate(graph.nodes) if node not in ends]
    return ", ".join([*(arc_label(graph.nodes, arc) for arc in graph.arcs), *alone])
