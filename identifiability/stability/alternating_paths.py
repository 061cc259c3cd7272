"""A cover by disjoint cycles that changes along alternating paths.

A path is a source without a successor, then the targets that it and each node that it displaces
take in turn. It ends at a node without a predecessor.
"""

from collections.abc import Collection, Iterable, Iterator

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
        # For each source: the source that displaces it, and the target that it then takes.
        before = {start: OUTSIDE}
        after = {a: end for a in parents[end] if successor[a] != OUTSIDE and a not in avoided}
        ahead, behind, meeting = [start], list(after), None
        while ahead and behind and meeting is None:
            found = []
            if len(ahead) <= len(behind):
                for source in ahead:
                    for target in children[source]:
                        other = predecessor[target]
                        if other not in before and other >= 0 and other not in avoided:
                            before[other] = source
                            found.append(other)
                            if other in after:
                                meeting = other
                    if meeting is not None:
                        break
                ahead = found
            else:
                for source in behind:
                    target = successor[source]
                    for other in parents[target]:
                        if other not in after and successor[other] >= 0 and other not in avoided:
                            after[other] = target
                            found.append(other)
                            if other in before:
                                meeting = other
                    if meeting is not None:
                        break
                behind = found
        self.work += len(before) + len(after)
        if meeting is None:
            return None
        nodes, source = [], meeting
        while source != start:
            nodes.append(successor[source])
            source = before[source]
        nodes = [start, *reversed(nodes), after[meeting]]
        while nodes[-1] != end:
            nodes.append(after[predecessor[nodes[-1]]])
        return tuple(nodes)
