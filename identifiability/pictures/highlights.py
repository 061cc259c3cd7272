"""What to pick out in a graph: a trek, a spanning polytree, or any edges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from identifiability.equations.proof_rows import spanning_polytree
from identifiability.formats.graphs.loading import read_graph
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.phrases import listed
from identifiability.pictures.lettering import shortened
from identifiability.symbolic.proofs.zeta_result import ZetaProof
from identifiability.symbolic.treks.listing import Trek


@dataclass(frozen=True)
class Highlight:
    """For a trek, `walks` has its walks as positions, each from its top to its end."""

    meaning: str = ""
    arcs: frozenset[Arc] = frozenset()
    blunt: frozenset[MultiIndex] = frozenset()
    walks: Sequence[Sequence[int]] = field(default=())


def highlight_of(graph: Graph, choice: object) -> Highlight:
    if choice is None:
        return Highlight()
    if isinstance(choice, Trek):
        return _trek(graph, choice)
    if isinstance(choice, ZetaProof):
        return Highlight("the spanning polytree of the proof", _arcs(graph, choice.polytree))
    if isinstance(choice, str) and choice == "polytree":
        if len(graph.components()) > 1:
            raise InputError(
                "The directed edges do not connect the graph, so it has no spanning polytree. "
                "Draw one component, or highlight edges by name."
            )
        tree = spanning_polytree(graph.size, graph.arcs)
        return Highlight("the spanning polytree of the proof", frozenset(tree))
    if isinstance(choice, str | Graph):
        part = read_graph(choice, self_loops="listed")
        edges, blunt = part.edges, part.blunt_edges
    else:
        edges, blunt = _pairs(choice), ()
    if not edges and not blunt:
        raise InputError('The highlight has no edge. Give edges as in "1->2, 2->3", or "polytree".')
    return Highlight("the chosen edges", _arcs(graph, edges), _blunt(graph, blunt))


def _pairs(choice: Any) -> tuple[tuple[str, str], ...]:
    items = list(choice) if isinstance(choice, Iterable) else [choice]
    if not all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        raise InputError(
            'A highlight is one trek, such as next(treks(...)), a ZetaProof, "polytree", graph '
            "text, or a list of (from, to) pairs. Give one of these."
        )
    return tuple((str(source), str(target)) for source, target in items)


def _arcs(graph: Graph, edges: Iterable[Sequence[str]]) -> frozenset[Arc]:
    arcs = frozenset((graph.position(source), graph.position(target)) for source, target in edges)
    _require_present(graph, arcs.difference(graph.arcs), " -> ")
    return arcs


def _blunt(graph: Graph, edges: Iterable[Sequence[str]]) -> frozenset[MultiIndex]:
    indices = frozenset(tuple(sorted(map(graph.position, edge))) for edge in edges)
    _require_present(graph, indices.difference(graph.blunt), " |-| ")
    return indices


def _require_present(graph: Graph, missing: frozenset[MultiIndex], sign: str) -> None:
    if missing:
        edge = sign.join(graph.nodes[node] for node in min(missing))
        raise InputError(f"The graph has no edge {edge}. Highlight only edges that it has.")


def _trek(graph: Graph, trek: Trek) -> Highlight:
    return Highlight(
        f"a trek between {listed([*map(shortened, trek.ends)])}",
        _arcs(graph, (step for walk in trek.walks for step in pairwise(walk))),
        _blunt(graph, [trek.top] if len(set(trek.top)) > 1 else []),
        [[graph.position(name) for name in walk] for walk in trek.walks],
    )
