"""Several graphs on the same nodes as one picture: what all share, and what varies."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.phrases import counted, listed
from identifiability.pictures.graphs import Styling
from identifiability.pictures.palette import BLUE, INK, VERMILLION
from identifiability.pictures.strokes import Style

SHARED, EITHER_WAY = Style(INK, 1.3), Style(BLUE, 1.3, headless=True)
VARYING = Style(VERMILLION, 0.9, dashed=True)


def class_styling(graphs: Sequence[Graph], complete: bool = True) -> Styling:
    first, total = graphs[0], len(graphs)
    members = [_on_nodes_of(first, graph) for graph in graphs]
    arcs = Counter(arc for graph in members for arc in graph.arcs)
    blunt = Counter(index for graph in members for index in graph.blunt)
    two_way = {(a, b) for graph in members for a, b in set(graph.arcs) & _reversed(graph.arcs)}
    either = {
        (a, b)
        for a, b in set(first.arcs) - two_way
        if arcs[b, a] and arcs[a, b] + arcs[b, a] == total
    }
    union = replace(first, arcs=tuple(arcs.keys() - _reversed(either)), blunt=tuple(blunt))

    def style(count: int) -> Style:
        return SHARED if count == total else VARYING.tagged(f"{count}/{total}")

    styling = Styling.plain(union)
    styling.arcs = {arc: EITHER_WAY if arc in either else style(arcs[arc]) for arc in union.arcs}
    styling.blunt |= {index: style(count) for index, count in blunt.items() if count < total}
    styles = [*styling.arcs.values(), *styling.blunt.values()]
    if SHARED in styles:
        styling.explain(SHARED, "in every graph")
    if either:
        styling.explain(EITHER_WAY, "in every graph, in one direction or the other")
    if any(style.dashed for style in styles):
        styling.explain(VARYING, "in some graphs; the fraction says how many")
    styling.description = f"The edges on {counted(first.size, 'node')}"
    single = "One graph alone" if complete else "One graph found"
    styling.title = f"What {total:,} graphs share" if total > 1 else single
    styling.subtitle = "" if complete else "The search was not complete: there may be more graphs."
    return styling


def _reversed(arcs: Sequence[Arc] | set[Arc]) -> set[Arc]:
    return {(b, a) for a, b in arcs}


def _on_nodes_of(first: Graph, graph: Graph) -> Graph:
    if differing := sorted(set(first.nodes) ^ set(graph.nodes)):
        raise InputError(
            f"Not all of the graphs have {listed(differing, 6)}. Give graphs on the same nodes."
        )
    if set(graph.hidden_nodes) != set(first.hidden_nodes):
        raise InputError("The graphs differ in their hidden nodes. Draw them one at a time.")
    at = [first.position(name) for name in graph.nodes]
    blunt = tuple(tuple(at[node] for node in index) for index in graph.blunt)
    return replace(first, arcs=tuple((at[a], at[b]) for a, b in graph.arcs), blunt=blunt)
