"""The search for the blocks of Theorem D: grow a set of nodes until it is identifiable."""

from collections.abc import Iterable, Iterator
from itertools import islice
from math import inf
from random import Random

from identifiability.generic.kernels import kernel_on_graph
from identifiability.generic.parts.pieces import Piece, Pieces
from identifiability.generic.random_points import sample_point
from identifiability.model.connectivity import linked_groups, strong_components
from identifiability.model.model import Model
from identifiability.stability import decide_stability

MAX_BLOCK_NODES = 16
_NEIGHBOURS, _KINDS = 200, 8  # Those looked at in one step, and the kinds of them that are tried.


class Blocks:
    """A block is a union of *units*, which no 2-cycle leaves. A block found is a unit itself."""

    def __init__(self, pieces: Pieces) -> None:
        self.pieces, graph = pieces, pieces.model.graph
        links: list[Iterable[int]] = [
            (a, b) for a, b in graph.arcs if a < b and _both(pieces, a, b)
        ]
        paired = {node for link in links for node in link}
        if pieces.loopless:  # A node without a self-loop needs its cycles.
            cycles = strong_components(graph.size, graph.arcs)
            links += [c for c in cycles if len(c) <= 8 and not pieces.loopless.isdisjoint(c)]
        groups = linked_groups(graph.size, [tuple(link) for link in links])
        self.unit = {node: nodes for nodes in groups for node in nodes}
        self.clusters = [nodes for nodes in groups if not paired.isdisjoint(nodes)]
        self.found: dict[int, Piece] = {}
        self._freedom: dict[Model, float] = {}

    def grow(self, start: list[int], within: set[int] | None = None) -> Piece | None:
        """Add the unit that leaves the least freedom, or with `within` one such node at a time."""
        nodes = start
        while len(nodes) <= MAX_BLOCK_NODES:
            self.pieces.deadline.check()
            if len(nodes) > 1 and self.freedom(nodes) == 0:
                return self._keep(nodes, closed=within is None)
            larger = list(islice(self._extensions(nodes, within), _KINDS))
            if not larger:
                break
            nodes = min(larger, key=lambda option: (self.freedom(option), len(option)))
        return None

    def freedom(self, nodes: list[int]) -> float:
        """The dimensions of the kernel beyond the scalings, at one point."""
        induced = self.pieces.induced(nodes)
        if induced not in self._freedom:
            point = sample_point(induced, Random(self.pieces.seed))
            free = kernel_on_graph(induced, point).dimension - induced.scalings if point else inf
            if free == 0 and not decide_stability(induced.graph).stable:
                free = 0.5
            self._freedom[induced] = free
        return self._freedom[induced]

    def _extensions(self, nodes: list[int], within: set[int] | None) -> Iterator[list[int]]:
        """One for each way of being joined to the nodes, those with the fewest edges first."""
        pieces, inside = self.pieces, set(nodes)
        kinds: dict[tuple[int, bool, int, tuple[tuple[int, bool], ...]], list[int]] = {}
        for other in (v for a in nodes for v in islice(pieces.neighbours[a], _NEIGHBOURS)):
            added = self.unit[other] if within is None else [other]
            allowed = within is None or other in within
            if allowed and other not in inside and len(nodes) + len(added) <= MAX_BLOCK_NODES:
                edges = [(a, True) for a in nodes if other in pieces.children[a]]
                edges += [(a, False) for a in nodes if a in pieces.children[other]]
                kind = (len(added), other in pieces.loopless, len(edges), tuple(edges))
                # Of one kind, the node with most neighbours lets the block grow on.
                if kind not in kinds or self._degree(added) > self._degree(kinds[kind]):
                    kinds[kind] = added
        return (nodes + kinds[kind] for kind in sorted(kinds))

    def _degree(self, nodes: list[int]) -> int:
        return len(self.pieces.neighbours[nodes[0]])

    def _keep(self, nodes: list[int], closed: bool) -> Piece | None:
        ranks = self.pieces.ranks(self.pieces.induced(nodes))
        if ranks is None:
            return None
        self.found.update(dict.fromkeys(nodes, Piece(nodes, ranks)))
        if closed:
            self.unit.update(dict.fromkeys(nodes, nodes))
        return self.found[nodes[0]]

    def within(self, nodes: Iterable[int]) -> list[Piece]:
        """The blocks that hold these nodes, once each."""
        return [self.found[a] for a in nodes if a in self.found and self.found[a].nodes[0] == a]


def _both(pieces: Pieces, a: int, b: int) -> bool:
    return b in pieces.children[a] and a in pieces.children[b]
