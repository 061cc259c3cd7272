"""Evidence for a graph at order 2 alone that is decided from small parts. Nodes are positions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from identifiability.certificates.refusal import require
from identifiability.certificates.schema import limits
from identifiability.certificates.schema.ranks import RankEvidence, read_ranks
from identifiability.certificates.schema.values import Json, positions, record, sequence
from identifiability.certificates.statement import has_every_self_loop
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model

_NO_WIDE_RANK = {"rank_all_columns": None}


class StatedPiece(NamedTuple):
    """The model that some nodes induce, named 1, 2, ... in their order, with its computation."""

    nodes: tuple[int, ...]
    model: Model
    ranks: RankEvidence


class Join(NamedTuple):
    """A node, and for each earlier node on a 2-cycle with it a witness, as (partner, witness).

    With unknown noise one more pair follows: the first partner or its witness, and a neighbour.
    """

    node: int
    witnesses: Sequence[Arc]


class Tie(NamedTuple):
    """A path outer - middle - inner whose first edge ties two time scales."""

    outer: int
    middle: int
    inner: int


class StatedParts(NamedTuple):
    """`failing` components and edges in `excess` refute. The rest settles every other node."""

    failing: list[StatedPiece]
    excess: list[set[Arc]]
    blocks: list[StatedPiece]
    joins: list[Join]
    ties: list[Tie]
    by_theorem: bool


def cut_graph(graph: Graph, parts: StatedParts) -> Graph:
    """Without the edges that enter or leave a block. The evidence of stability is about this."""
    block = {node: number for number, piece in enumerate(parts.blocks) for node in piece.nodes}
    if not block or has_every_self_loop(graph):  # Then -I is stable on both.
        return graph
    return replace(graph, arcs=tuple((a, b) for a, b in graph.arcs if block.get(a) == block.get(b)))


def read_parts(model: Model, evidence: Json) -> StatedParts:
    by_theorem, size = "theorem" in evidence, model.size
    keys = ("failing", "blocks", "joins", "ties") if by_theorem else ("failing", "excess")
    fields = record(evidence["parts"], "The evidence by parts", keys)
    failing, blocks, joins, ties, excess = (
        sequence(fields.get(key, []), key)
        for key in ("failing", "blocks", "joins", "ties", "excess")
    )
    pieces = _read_pieces(model, failing + blocks)
    return StatedParts(
        pieces[: len(failing)],
        [set(_read_pairs(edges, "The edges in excess", size)) for edges in excess],
        pieces[len(failing) :],
        [_read_join(join, size) for join in joins],
        [Tie(*positions(tie, "A tie", size, 3)) for tie in ties],
        by_theorem,
    )


def _read_pieces(model: Model, values: list[object]) -> list[StatedPiece]:
    listed = [record(value, "A part", ("nodes", "point", "rank", "classes")) for value in values]
    groups = [positions(piece["nodes"], "The nodes of a part", model.size) for piece in listed]
    home = {node: (n, place) for n, nodes in enumerate(groups) for place, node in enumerate(nodes)}
    require(all(groups) and len(home) == sum(map(len, groups)), "Parts are disjoint and not empty.")
    inside: list[tuple[list[MultiIndex], list[MultiIndex]]] = [([], []) for _ in groups]
    for kind, edges in enumerate((model.graph.arcs, model.graph.blunt)):
        for edge in (edge for edge in edges if edge[0] in home):
            number = home[edge[0]][0]
            if all(node in home and home[node][0] == number for node in edge):
                inside[number][kind].append(tuple(home[node][1] for node in edge))
    work = sum(
        len(nodes) ** 2 * len(own[0]) ** 2 for nodes, own in zip(groups, inside, strict=True)
    )
    limits.limit(work, 4 * limits.MAX_ROW_WORK, "The work of all the parts together")
    pieces = []
    for nodes, (arcs, blunt), piece in zip(groups, inside, listed, strict=True):
        induced = model.on(Graph.numbered(len(nodes), [(a, b) for a, b in arcs], blunt))
        pieces.append(StatedPiece(nodes, induced, read_ranks(induced, {**piece, **_NO_WIDE_RANK})))
    return pieces


def _read_join(value: object, size: int) -> Join:
    node, witnesses = sequence(value, "A join", 2)
    return Join(positions([node], "A join", size)[0], _read_pairs(witnesses, "Witnesses", size))


def _read_pairs(value: object, what: str, size: int) -> list[Arc]:
    return [(a, b) for a, b in (positions(pair, what, size, 2) for pair in sequence(value, what))]
