"""The search for edges that outnumber the equations in which they occur, by a matching."""

from collections.abc import Iterable
from itertools import islice
from math import comb
from typing import NamedTuple

from identifiability.generic.parts.pieces import Pieces
from identifiability.model.indices import Arc
from identifiability.stability.cycle_covers import augmenting_path, crowded_nodes

_MOST_CORRELATED = 24  # An edge whose source has treks to more nodes has equations to spare.
_MOST_SETS = 20


class Excess(NamedTuple):
    edges: list[Arc]
    equations: int


def edges_in_excess(pieces: Pieces, nodes: list[int]) -> list[Excess]:
    """Disjoint such sets within one component."""
    known = bool(pieces.model.known_noise)
    targets = {a: sorted(pieces.children[a] | ({a} - pieces.loopless)) for a in nodes}
    total, most = sum(map(len, targets.values())), comb(len(nodes) + known, 2)
    if total - (not known) > most:
        return [Excess([(a, b) for a in nodes for b in targets[a]], most)]
    parents = {a: pieces.neighbours[a] - pieces.children[a] | {*pieces.partners(a)} for a in nodes}
    children = {a: pieces.children[a] for a in nodes}
    number: dict[Arc, int] = {}
    columns: list[Arc] = []
    rows: list[list[int]] = []
    for a in nodes:
        pieces.deadline.check()
        correlated = _closure(_closure([a], parents), children)
        for b in targets[a] if correlated else ():
            pairs = ((min(b, j), max(b, j)) for j in correlated if known or j != b)
            columns.append((a, b))
            rows.append([number.setdefault(pair, len(number)) for pair in pairs])

    matched: dict[int, int] = {}
    found, blamed = [], set[int]()
    for column in range(len(columns)):
        if path := augmenting_path(column, rows, matched, range(len(number))):
            matched.update((row, edge) for edge, row in path)
        elif blamed.isdisjoint(crowd := crowded_nodes(column, rows, matched)):
            blamed.update(crowd)
            if known or len(crowd) < total:  # Else the kernel vector may be the scaling.
                found.append(Excess([columns[c] for c in crowd], len(crowd) - 1))
    return found[:_MOST_SETS]


def _closure(start: Iterable[int], neighbours: dict[int, set[int]]) -> list[int]:
    """Or nothing, if it is too large."""
    found = list(start)
    for node in found:
        near = islice(neighbours[node], _MOST_CORRELATED + 1)
        found += [other for other in near if other not in found]
        if len(found) > _MOST_CORRELATED:
            return []
    return found
