"""The nodes of 2-cycles can mostly join one at a time, with no computation."""

from collections import deque
from collections.abc import Sequence
from itertools import islice

from identifiability.certificates.schema.parts import Join
from identifiability.generic.parts.blocks import MAX_BLOCK_NODES, Blocks
from identifiability.generic.parts.pieces import Pieces
from identifiability.model.indices import Arc

_STARTS, _SEEDS, _FAILURES = 8, 3, 8


def settle_two_cycles(blocks: Blocks, clusters: list[list[int]]) -> tuple[list[Join], list[int]]:
    """With known noise: the joins, beside the blocks that this adds, and the nodes left open."""
    pieces, waiting = blocks.pieces, clusters
    absent = {node for cluster in clusters for node in cluster}
    joins: list[Join] = []
    # Twice, since a witness may lie in a cluster that comes later.
    for _ in range(0 if pieces.loopless else 2):
        for cluster in waiting:
            starts = sorted(cluster, key=lambda node: -len(pieces.neighbours[node]))[:_STARTS]
            attempts = (_join_all(pieces, cluster, [start], absent) for start in starts)
            joins += next(filter(None, attempts), [])
        waiting = [cluster for cluster in waiting if cluster[0] in absent]
    failed: list[list[int]] = []
    for cluster in waiting:
        if cluster[0] in blocks.found:
            continue
        if len(failed) < _FAILURES and len(cluster) <= MAX_BLOCK_NODES:
            if block := blocks.grow(blocks.unit[cluster[0]]):
                absent.difference_update(block.nodes)
                continue
        elif len(failed) < _FAILURES and (rest := from_a_seed(blocks, cluster, absent)):
            joins += rest
            continue
        failed.append(cluster)
    left = [node for cluster in failed if cluster[0] not in blocks.found for node in cluster]
    return [join for join in joins if join.node not in blocks.found], left


def from_a_seed(blocks: Blocks, cluster: list[int], absent: set[int]) -> list[Join] | None:
    """A cluster too large for a block may start from a block inside it."""
    for start in cluster[:: -(-len(cluster) // _SEEDS)] if not blocks.pieces.loopless else ():
        if seed := blocks.grow([start], set(cluster)):
            if joins := _join_all(blocks.pieces, cluster, seed.nodes, absent):
                return joins
            for node in seed.nodes:
                del blocks.found[node]
    return None


def _join_all(
    pieces: Pieces, cluster: list[int], start: Sequence[int], absent: set[int]
) -> list[Join] | None:
    """`absent` loses the cluster on success, and is unchanged otherwise."""
    absent.difference_update(start)
    queue = deque(partner for node in start for partner in pieces.partners(node))
    witnesses = _Witnesses(pieces, absent, None if pieces.model.known_noise else set(cluster))
    joins, postponed, progress = [], list[int](), False
    while queue or (postponed and progress):
        pieces.deadline.check()
        if not queue:
            queue, postponed, progress = deque(dict.fromkeys(postponed)), [], False
        if (node := queue.popleft()) not in absent:
            continue
        if join := witnesses.join(node):
            joins.append(join)
            queue += pieces.partners(node)
            progress = True
        else:
            postponed.append(node)
    if absent.isdisjoint(cluster):
        return joins
    absent.update(cluster)
    return None


class _Witnesses:
    """With unknown noise they must share the node's time scale, and so come from its `cluster`."""

    def __init__(self, pieces: Pieces, absent: set[int], cluster: set[int] | None) -> None:
        self._pieces, self._absent, self._cluster = pieces, absent, cluster
        self._present: dict[int, list[int]] = {}  # Neighbours, kept so that a hub is read once.

    def join(self, node: int) -> Join | None:
        """Partners with the fewest witnesses choose first."""
        earlier = [other for other in self._pieces.partners(node) if other not in self._absent]
        options = [(p, self._beside(p, node, len(earlier) + 1)) for p in earlier]
        chosen: dict[int, int] = {}
        for partner, fit in sorted(options, key=lambda option: len(option[1])):
            if (witness := next((q for q in fit if q not in chosen), None)) is None:
                return None
            chosen[witness] = partner
        pairs = [(partner, witness) for witness, partner in chosen.items()]
        if self._cluster is not None and not (pairs := self._tied(node, pairs)):
            return None
        self._absent.remove(node)
        for other in self._pieces.neighbours[node]:
            if other in self._present:
                self._present[other].append(node)
        return Join(node, pairs)

    def _tied(self, node: int, pairs: list[Arc]) -> list[Arc]:
        taken, children = {witness for _, witness in pairs}, self._pieces.children
        for p, q in pairs:
            for anchor in (p, q):
                for r in self._beside(anchor, node, len(pairs) + 1):
                    if r not in taken and (anchor == p or p in children[q] or r in children[q]):
                        return [(p, q), *(pair for pair in pairs if pair[0] != p), (anchor, r)]
        return []

    def _beside(self, anchor: int, node: int, most: int) -> list[int]:
        """Neighbours of the anchor that are there already, and are not next to the node."""
        neighbours = self._pieces.neighbours
        if anchor not in self._present:
            near = neighbours[anchor] - self._absent
            self._present[anchor] = sorted(near if self._cluster is None else near & self._cluster)
        return list(islice((q for q in self._present[anchor] if q not in neighbours[node]), most))
