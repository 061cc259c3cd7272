"""The report of `equivalent`: the class, what its members share, and what was searched."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from identifiability.model.inclusion import keeps_variances
from identifiability.model.keywords import option
from identifiability.model.phrases import counted, listed
from identifiability.report.comparison import BY_THEOREM, certainty, observations
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.comparison.results import EquivalenceClass

_MOST_GRAPHS, _MOST_EDGES = 30, 40


def explain_class(result: EquivalenceClass) -> Document:
    count, sure = len(result.graphs), certainty(result.error_bound)
    if not result.complete:
        heading = Heading(
            f"Class: at least {counted(count, 'graph')}; the list may be partial ({sure})",
            "neutral",
        )
    elif count == 1:
        # A graph that its cumulants do not reveal may be equivalent to one that is no candidate.
        among = " among DAGs" if result.acyclic else " among those with as many edges"
        revealed = result.method in ("theorem", "rank")
        heading = Heading(f"Class: the graph is alone{among * (not revealed)} ({sure})", "good")
    else:
        heading = Heading(f"Class: {count:,} equivalent graphs ({sure})", "neutral")
    blocks: list[Block] = [heading, *(_members(result) if count > 1 else [])]
    reading = describe_reading(result.graphs[0])
    return [
        *blocks,
        Heading("What was searched"),
        Bullets(list(_search(result))),
        Heading("Assumptions"),
        Bullets([reading, *observations(result._model)]),
    ]


def _edges(edges: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{a}->{b}" for a, b in edges if a != b]


def _members(result: EquivalenceClass) -> Iterator[Block]:
    shared, varying = _edges(result.shared_edges), set(result.varying_edges)
    who = "All members" if result.complete else "All listed graphs"
    common = (
        f"the self-loops and {listed(shared, _MOST_EDGES)}" if shared else "only the self-loops"
    )
    yield Paragraph(f"{who} share {common}. The first below is the given graph.")
    rows = [
        (str(number), listed(_edges(e for e in graph.edges if e in varying), _MOST_EDGES) or "none")
        for number, graph in enumerate(result.graphs[:_MOST_GRAPHS], 1)
    ]
    yield Table(("graph", "further edges"), rows)
    if more := len(result.graphs) - len(rows):
        yield Paragraph(f"The JSON also lists the other {more:,}.")


def _search(result: EquivalenceClass) -> Iterator[str]:
    model = result._model
    kept = "nodes, self-loops and blunt edges" if model.graph.blunt else "nodes and self-loops"
    yield (
        f"The candidates have the same {kept}, and "
        f"{'no cycle' if result.acyclic else 'as many edges'}."
    )
    tested = counted(result.candidates, "candidate")
    others = (
        " Each other one lacks an edge that every solution needs, or joins two nodes that have "
        "no trek."
    )
    yield {
        "theorem": BY_THEOREM,
        "rank": "On all entries of M the equations leave only the scalings, so generic cumulants "
        "reveal every edge.",
        "flips": "Flips of super-covered edges lead from one member to the next. They reach the "
        "whole class, by a theorem of Améndola, Boege, Hollering and Misra.",
        "search": f"Ranks at random points tested {tested}.{others * (not result.stopped)}",
        "neighbours": "A complete search is out of reach. Ranks at random points tested "
        f"{tested}, each of which turns or moves one edge of a member.",
    }[result.method]
    if result.stopped:
        yield (
            f"The list stops at {counted(len(result.graphs), 'graph')}, and there are more. Raise "
            f"{option('max_graphs')}."
        )
    if result.unsettled:
        yield (
            f"Left out: {counted(result.unsettled, 'graph')} that would be members if a stable "
            "matrix were found."
        )
    if not result.stable:
        yield "The answer assumes that the graph has a stable matrix, which is not settled."
    if len(result.graphs) > 1 and not keeps_variances(model):
        yield (
            "Members solve each other's equations, but the solution may be unstable or need a "
            "negative variance on part of a model. Compare two of them to look for such points."
        )
