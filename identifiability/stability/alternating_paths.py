"""A cover by disjoint cycles that changes along alternating paths.

A path is a source without a successor, then the targets that it and each node that it displaces
take in turn. It ends at a node without a predecessor.
"""

from collections.abc import Collection, Iterable, Iterator
from sys import maxsize

from identifiability.certificates.schema.stability import Path
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc

OUTSIDE = -1


class PartialCover:
    """It starts as the self-loops. `work` counts the nodes that its searches have visited."""

    def __init__(self, size: int, arcs: Collection[Arc]) -> None:
        self.children, self.parents = neighbour_lists(size, arcs)
        self.predecessor, self.successor = [OUTSIDE] * size, [OUTSIDE] * size
        self.add_loops(a for a, b in arcs if a == b)
        self.work = 0
        # Lists that all searches share are faster than a dictionary for each. A node's mark says
        # which end of which search reached it last. The last mark is that of OUTSIDE.
        self._search, self._marks, self._links = 0, [0] * size + [maxsize], [OUTSIDE] * size

    def add_loops(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self.predecessor[node] = self.successor[node] = node

    def remove_loops(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self.predecessor[node] = self.successor[node] = OUTSIDE

    def edges(self, path: Path) -> list[Arc]:
        sources = [path[0], *(self.predecessor[target] for target in path[1:-1])]
        return list(zip(sources, path[1:], strict=True))

    def take(self, path: Path) -> list[Arc]:
        """Change the cover along the path, and return the edges that it gave up."""
        given_up = [(self.predecessor[target], target) for target in path[1:-1]]
        self._match(self.edges(path))
        return given_up

    def undo(self, path: Path, given_up: list[Arc]) -> None:
        self._match(given_up)
        self.successor[path[0]] = self.predecessor[path[-1]] = OUTSIDE

    def _match(self, arcs: list[Arc]) -> None:
        for source, target in arcs:
            self.successor[source], self.predecessor[target] = target, source

    def reached(self, start: int) -> Iterator[int]:
        """The targets that paths from `start` meet, nearest first."""
        sources, seen = [start], set()
        for source in sources:
            self.work += 1
            for target in self.children[source]:
                if target not in seen:
                    seen.add(target)
                    yield target
                    if self.predecessor[target] != OUTSIDE:
                        sources.append(self.predecessor[target])

    def path(self, start: int, end: int, avoided: Collection[int] = ()) -> Path | None:
        """A shortest path that displaces no avoided node.

        It is sought from both ends, which in a random graph visits about the square root of its
        nodes, and stops as soon as one end proves to be a dead one.
        """
        children, parents = self.children, self.parents
        predecessor, successor = self.predecessor, self.successor
        if start in parents[end]:
            return (start, end)
        self._search += 2
        from_start, from_end, marks, links = (
            self._search,
            self._search + 1,
            self._marks,
            self._links,
        )
        # A source ahead links to the source that displaces it, and one behind to its new target.
        ahead = [start]
        behind = [a for a in parents[end] if successor[a] != OUTSIDE and a not in avoided]
        marks[start] = from_start
        for source in behind:
            marks[source], links[source] = from_end, end
        self.work += 1 + len(behind)
        while ahead and behind:
            found: list[int] = []
            if len(ahead) <= len(behind):
                for source in ahead:
                    for target in children[source]:
                        other = predecessor[target]
                        if marks[other] < from_start:
                            if other not in avoided:
                                marks[other], links[other] = from_start, source
                                found.append(other)
                        elif marks[other] == from_end:
                            self.work += len(found)
                            return self._joined(start, source, target, end)
                ahead = found
            else:
                for source in behind:
                    target = successor[source]
                    for other in parents[target]:
                        if marks[other] < from_start:
                            if successor[other] != OUTSIDE and other not in avoided:
                                marks[other], links[other] = from_end, target
                                found.append(other)
                        elif marks[other] == from_start:
                            self.work += len(found)
                            return self._joined(start, other, target, end)
                behind = found
            self.work += len(found)
        return None

    def _joined(self, start: int, source: int, target: int, end: int) -> Path:
        """The path through the edge at which the two ends of the last search met."""
        nodes = [target]
        while source != start:
            nodes.append(self.successor[source])
            source = self._links[source]
        nodes = [start, *reversed(nodes)]
        while nodes[-1] != end:
            nodes.append(self._links[self.predecessor[nodes[-1]]])
        return tuple(nodes)
