"""Components and ancestors on node positions, without the start-up cost of networkx."""

from collections.abc import Iterable, Sequence

from identifiability.model.indices import Arc


class Partition:
    """Of range(size), into groups that merge."""

    def __init__(self, size: int) -> None:
        self._above = list(range(size))

    def leader(self, node: int) -> int:
        above = self._above
        while above[node] != node:
            above[node] = above[above[node]]
            node = above[node]
        return node

    def merge(self, node: int, other: int) -> None:
        self._above[self.leader(node)] = self.leader(other)

    def same(self, node: int, other: int) -> bool:
        return self.leader(node) == self.leader(other)


def linked_groups(size: int, links: Iterable[Sequence[int]]) -> list[list[int]]:
    """Partition range(size) so that the members of each link share a group."""
    partition = Partition(size)
    merge, leader = partition.merge, partition.leader
    for link in links:
        for other in link[1:]:
            if other != link[0]:
                merge(other, link[0])
    groups: dict[int, list[int]] = {}
    for node in range(size):
        groups.setdefault(leader(node), []).append(node)
    return list(groups.values())


def reachable(start: int, neighbours: Sequence[Sequence[int]]) -> set[int]:
    """The nodes at the end of a walk from start, start included."""
    found, stack = {start}, [start]
    while stack:
        for node in neighbours[stack.pop()]:
            if node not in found:
                found.add(node)
                stack.append(node)
    return found


def neighbour_lists(size: int, arcs: Iterable[Arc]) -> tuple[list[list[int]], list[list[int]]]:
    """The children and the parents of each node."""
    children: list[list[int]] = [[] for _ in range(size)]
    parents: list[list[int]] = [[] for _ in range(size)]
    for source, target in arcs:
        children[source].append(target)
        parents[target].append(source)
    return children, parents


def strong_components(size: int, arcs: Iterable[Arc]) -> list[list[int]]:
    """The strongly connected components, each after those that have an edge into it."""
    children, parents = neighbour_lists(size, arcs)
    seen = [False] * size
    finished: list[int] = []
    for root in reversed(range(size)):
        if seen[root]:
            continue
        seen[root] = True
        path = [(root, iter(children[root]))]
        while path:
            child = next((node for node in path[-1][1] if not seen[node]), None)
            if child is None:
                finished.append(path.pop()[0])
            else:
                seen[child] = True
                path.append((child, iter(children[child])))

    placed = [False] * size
    components = []
    for root in reversed(finished):
        if placed[root]:
            continue
        placed[root] = True
        members = [root]
        for node in members:
            for parent in parents[node]:
                if not placed[parent]:
                    placed[parent] = True
                    members.append(parent)
        components.append(sorted(members))
    return components
