"""The graph as a TikZ figure that fits the page."""

import warnings
from dataclasses import replace

from identifiability.model.errors import IdentifiabilityWarning, TooLargeError
from identifiability.model.graph import Graph
from identifiability.pictures.api import draw
from identifiability.report.proofs.notation import Notation

_MOST_NODES, _MOST_EDGES = 40, 160
_WIDTH, _HEIGHT = 400.0, 220.0


def figure(graph: Graph, notation: Notation, share: float = 1.0) -> str:
    """Nothing for a graph that is too large to be read. `share` is its part of the page's width."""
    if graph.size > _MOST_NODES or len(graph.arcs) + len(graph.blunt) > _MOST_EDGES:
        return ""
    if notation.labels != graph.nodes:
        both = zip(notation.labels, graph.nodes, strict=True)
        graph = replace(graph, nodes=tuple(f"{label}: {name}" for label, name in both))
    try:
        picture = draw(graph, legend=False, self_loops="listed")
    except TooLargeError:
        return ""
    with warnings.catch_warnings():
        # The document's preamble sees to the characters that pdfLaTeX lacks.
        warnings.simplefilter("ignore", IdentifiabilityWarning)
        tikz = picture.tikz()
    width, height = picture.size
    scale = min(share * _WIDTH / width, _HEIGHT / height)
    return tikz if scale >= 1 else f"\\scalebox{{{scale:.3f}}}{{%\n{tikz}}}"
