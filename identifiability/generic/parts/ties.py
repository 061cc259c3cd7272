"""With unknown noise each block has a time scale of its own, until a path ties two together."""

from collections import Counter
from collections.abc import Sequence

from identifiability.certificates.schema.parts import Join, Tie
from identifiability.generic.parts.blocks import MAX_BLOCK_NODES, Blocks
from identifiability.generic.parts.joins import from_a_seed
from identifiability.generic.parts.pieces import Pieces

_FAILURES = 20


def settle_time_scales(
    blocks: Blocks, nodes: list[int], clusters: list[list[int]]
) -> tuple[list[Join], list[Tie], list[int]]:
    """For one component: joins and ties, beside the blocks that this adds, and the open nodes."""
    joins: list[Join] = []
    for cluster in clusters:
        if len(cluster) > MAX_BLOCK_NODES:
            if not (found := from_a_seed(blocks, cluster, set(cluster))):
                return [], [], cluster
            joins += found
        elif cluster[0] not in blocks.found and not blocks.grow(blocks.unit[cluster[0]]):
            return [], [], cluster
    scales, failures = _TimeScales(blocks.pieces, nodes), 0
    scales.unite(*clusters, *(block.nodes for block in blocks.within(nodes)))
    for node in sorted(nodes, key=lambda node: -len(blocks.pieces.children[node])):
        if len(scales.group[node]) == 1 < len(nodes) and failures < _FAILURES:
            if seed := blocks.grow([node]):
                scales.unite(seed.nodes)
            else:
                failures += 1
    largest = Counter(scales.group[node][0] for node in nodes).most_common(1)[0][0]
    return joins, scales.ties, [node for node in nodes if scales.group[node][0] != largest]


class _TimeScales:
    def __init__(self, pieces: Pieces, nodes: list[int]) -> None:
        self._pieces = pieces
        self.group = {node: [node] for node in nodes}
        self.ties: list[Tie] = []
        # The neighbours of each node that may still be in another group: children, and parents.
        self._children = {a: list(pieces.children[a]) for a in nodes}
        self._parents = {a: list(pieces.neighbours[a] - pieces.children[a]) for a in nodes}

    def unite(self, *blocks: Sequence[int]) -> None:
        """Put each block in one group, then make every tie that follows."""
        inside = [edge for nodes in blocks for a in nodes for edge in self._merge(a, nodes[0])]
        while inside:
            self._pieces.deadline.check()
            a, b = inside.pop()
            for middle, inner in ((a, b), (b, a)):
                inside += self._tie(self._children[middle], middle, inner)
                if inner in self._pieces.children[middle]:
                    inside += self._tie(self._parents[middle], middle, inner)

    def _tie(self, others: list[int], middle: int, inner: int) -> list[tuple[int, int]]:
        inside, group = [], self.group
        for outer in others:
            if group[outer] is not group[middle] and outer not in self._pieces.neighbours[inner]:
                self.ties.append(Tie(outer, middle, inner))
                inside += self._merge(outer, middle)
        others[:] = [outer for outer in others if group[outer] is not group[middle]]
        return inside

    def _merge(self, a: int, b: int) -> list[tuple[int, int]]:
        """Returns the edges that now lie inside the group."""
        group = self.group
        if group[a] is group[b]:
            return []
        small, large = sorted((group[a], group[b]), key=len)
        inside = [(u, v) for u in small for v in self._pieces.neighbours[u] if group[v] is large]
        large += small
        group.update(dict.fromkeys(small, large))
        return inside
