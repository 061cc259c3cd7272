"""That a pattern has a stable matrix, from paths alone. docs/mathematics/stable-patterns.md has
the proof, which is this project's own and is not peer-reviewed.

A set S of nodes with a stable matrix grows, and disjoint cycles cover it throughout. New nodes run
far slower than S, so they feel it through the Schur complement N. The entry of N from x to y is
generically not zero exactly when a *path* leads from x to y: x takes a child in S as its successor,
the node that it displaces takes another, and so on until one takes y.
"""

from collections.abc import Collection, Sequence
from itertools import pairwise

from identifiability.certificates.refusal import require
from identifiability.certificates.schema.limits import MAX_SEARCH_STEPS, Meter
from identifiability.certificates.schema.stability import Path, Step
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc


def require_growth(graph: Graph, nodes: set[int], steps: Sequence[Step]) -> None:
    """S starts as those of the nodes that have a self-loop and are no helper, and ends as all."""
    looped = {a for a, b in graph.arcs if a == b and a in nodes}
    helpers = [there[-1] for step in steps for there, _ in step.helpers]
    require(
        looped.issuperset(helpers) and len(set(helpers)) == len(helpers),
        "Each helper needs a self-loop, and helps once.",
    )
    added = [path[0] for step in steps for path in step.cycle]
    require(sorted(added) == sorted(nodes - looped), "Each node without a self-loop is added once.")
    cover = _Cover(graph, looped.difference(helpers))
    for step in steps:
        _take_step(cover, step)


def _take_step(cover: "_Cover", step: Step) -> None:
    """Add the cycle u_1, ..., u_k and its helpers w_1, ..., w_(k-1)."""
    u, w = [path[0] for path in step.cycle], [there[-1] for there, _ in step.helpers]
    for node, following in pairwise(u):
        require(
            cover.ends(node, {*u, *w}) == {following},
            "A node of a cycle must lead to the next, and to no other new node.",
        )
    for there, back in step.helpers[:1]:
        cover.follow(there, u[-1], w[0])
        cover.follow(back, w[0], u[0])
    for path, following in zip(step.cycle, [*u[1:], u[0]], strict=True):
        cover.predecessor.update((b, a) for a, b in cover.follow(path, path[0], following))
    for there, back in step.helpers[1:]:
        cover.follow(there, w[0], there[-1])
        cover.follow(back, there[-1], w[0])
    cover.predecessor.update(zip(w, w, strict=True))


class _Cover:
    """Disjoint cycles through S, as the predecessor of each of its nodes."""

    def __init__(self, graph: Graph, looped: set[int]) -> None:
        self.predecessor = {node: node for node in looped}
        self._edges, self._children = set(graph.arcs), neighbour_lists(graph.size, graph.arcs)[0]
        self._meter = Meter(MAX_SEARCH_STEPS, "The search round the cycles of the steps")

    def follow(self, path: Path, start: int, end: int) -> list[Arc]:
        """The edges that the path takes."""
        inner = path[1:-1]
        require((path[0], path[-1]) == (start, end), "A path does not join the nodes that it must.")
        require(len(set(inner)) == len(inner), "A path meets a node twice.")
        require(all(b in self.predecessor for b in inner), "A path meets a node not yet added.")
        arcs = list(zip([start, *(self.predecessor[b] for b in inner)], path[1:], strict=True))
        require(self._edges.issuperset(arcs), "A path takes an edge that the graph lacks.")
        return arcs

    def ends(self, start: int, new: Collection[int]) -> set[int]:
        """The new nodes that some path from `start` leads to."""
        sources, reached = [start], set()
        for source in sources:
            self._meter.charge(len(self._children[source]))
            targets = [b for b in self._children[source] if b not in reached]
            reached.update(targets)
            sources += [self.predecessor[b] for b in targets if b in self.predecessor]
        return reached.intersection(new)
