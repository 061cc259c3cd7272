"""With known noise, the nodes of 2-cycles can mostly join one at a time, with no computation."""

from collections import deque
from collections.abc import Sequence
from itertools import islice

from identifiability.certificates.schema.parts import Join
from identifiability.generic.parts.blocks import MAX_BLOCK_NODES, Blocks
from identifiability.generic.parts.pieces import Pieces

_STARTS, _SEEDS, _FAILURES = 8, 3, 8


def settle_two_cycles(blocks: Blocks, clusters: list[list[int]]) -> tuple[list[Join], list[int]]:
    """The joins, beside the blocks that this adds, and the nodes of 2-cycles that are left open."""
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
        elif len(failed) < _FAILURES and (rest := _from_a_seed(blocks, cluster, absent)):
            joins += rest
            continue
        failed.append(cluster)
    left = [node for cluster in failed if cluster[0] not in blocks.found for node in cluster]
    return [join for join in joins if join.node not in blocks.found], left


def _from_a_seed(blocks: Blocks, cluster: list[int], absent: set[int]) -> list[Join] | None:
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
    joins, postponed, progress = [], list[int](), False
    while queue or (postponed and progress):
        pieces.deadline.check()
        if not queue:
            queue, postponed, progress = deque(dict.fromkeys(postponed)), [], False
        if (node := queue.popleft()) not in absent:
            continue
        if join := _witnessed(pieces, node, absent):
            joins.append(join)
            absent.remove(node)
            queue += pieces.partners(node)
            progress = True
        else:
            postponed.append(node)
    if absent.isdisjoint(cluster):
        return joins
    absent.update(cluster)
    return None


def _witnessed(pieces: Pieces, node: int, absent: set[int]) -> Join | None:
    """Partners with the fewest witnesses choose first."""
    earlier = [partner for partner in pieces.partners(node) if partner not in absent]

    def options(partner: int) -> list[int]:
        near = pieces.neighbours[node]
        fit = (q for q in pieces.neighbours[partner] if q not in absent and q not in near)
        return list(islice(fit, len(earlier)))

    chosen: dict[int, int] = {}
    for partner, fit in sorted(((p, options(p)) for p in earlier), key=lambda pair: len(pair[1])):
        witness = next((q for q in fit if q not in chosen), None)
        if witness is None:
            return None
        chosen[witness] = partner
    return Join(node, [(partner, witness) for witness, partner in chosen.items()])
