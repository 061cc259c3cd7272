"""What is found for one strongly connected component, and how a certificate writes it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from identifiability.certificates.schema.stability import Path, Step, Term
from identifiability.model.graph import Graph
from identifiability.stability.hurwitz import Weights


class Grown(NamedTuple):
    steps: list[Step]


class ZeroCoefficient(NamedTuple):
    """a_k is always zero. For the determinant, `crowded` are nodes with too few children."""

    k: int
    crowded: Sequence[int] = ()


class ZeroSum(NamedTuple):
    terms: list[Term]


Obstruction = ZeroCoefficient | ZeroSum


def written_steps(steps: Sequence[Step], nodes: Sequence[int]) -> list[dict[str, object]]:
    """From places in the component to positions in the graph."""

    def written(paths: Sequence[Path]) -> list[list[int]]:
        return [[nodes[place] for place in path] for path in paths]

    return [{"cycle": written(s.cycle), "helpers": list(map(written, s.helpers))} for s in steps]


def written_entries(graph: Graph, drift: Weights) -> list[list[int | str]]:
    """Self-loops of weight -1, which are most of a large witness, are left out."""
    loops = {arc: 0 for arc in graph.arcs if arc[0] == arc[1]}
    entries = sorted((loops | drift).items())
    return [[a, b, str(value)] for (a, b), value in entries if value != (-1 if a == b else 0)]


def written_obstruction(obstruction: Obstruction, nodes: list[int]) -> dict[str, Any]:
    if isinstance(obstruction, ZeroSum):
        return {"component": nodes, "identity": list(map(_written_term, obstruction.terms))}
    crowded = {"crowded": [nodes[place] for place in obstruction.crowded]}
    return {"component": nodes, "coefficient": obstruction.k} | (
        crowded if obstruction.crowded else {}
    )


def _written_term(term: Term) -> dict[str, object]:
    return {
        "weight": str(term.weight),
        "minors": [[list(rows), list(columns)] for rows, columns in term.minors],
        "squares": [list(arc) for arc in term.squares],
    }
