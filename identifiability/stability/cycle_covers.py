"""Covers of a set of nodes by disjoint cycles, which are the terms of its principal minor."""

from collections.abc import Container, Iterable, Mapping, Sequence

from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline

Children = Sequence[Sequence[int]]


def augmenting_path(
    start: int, children: Children, predecessor: Mapping[int, int], allowed: Container[int]
) -> list[Arc] | None:
    """The fewest edges that give `start` a successor, by moving others to another successor.

    `predecessor` is a matching within the allowed nodes. The path ends at a node without one.
    """
    reached_by: dict[int, Arc | None] = {start: None}
    queue = [start]
    for source in queue:
        for target in children[source]:
            if target not in allowed:
                continue
            if target not in predecessor:
                path = [(source, target)]
                while (arc := reached_by[path[-1][0]]) is not None:
                    path.append(arc)
                return path
            if predecessor[target] not in reached_by:
                reached_by[predecessor[target]] = (source, target)
                queue.append(predecessor[target])
    return None


def augment_together(children: Children, predecessor: dict[int, int]) -> bool:
    """Take disjoint augmenting paths, found in one pass over the graph. False if there is none.

    Each node without a successor grows a tree, and stops at its first path.
    """
    queue = sorted(set(range(len(children))).difference(predecessor.values()))
    # For each node: its tree, the node that would displace it, and the successor it would lose.
    root, above, lost = ([-1] * len(children) for _ in range(3))
    for node in queue:
        root[node] = node
    served = set[int]()
    for source in queue:
        if (tree := root[source]) in served:
            continue
        for target in children[source]:
            other = predecessor.get(target)
            if other is None:
                served.add(tree)
                predecessor[target], node = source, source
                while node != tree:
                    predecessor[lost[node]] = above[node]
                    node = above[node]
                break
            if root[other] < 0:
                root[other], above[other], lost[other] = tree, source, target
                queue.append(other)
    return bool(served)


def crowded_nodes(start: int, children: Children, predecessor: Mapping[int, int]) -> list[int]:
    """Where `start` has no augmenting path: it and all whom it could displace, one too many."""
    crowd, seen = [start], set[int]()
    for source in crowd:
        crowd += [predecessor[target] for target in children[source] if target not in seen]
        seen.update(children[source])
    return sorted(crowd)


def cycle_cover(
    nodes: Iterable[int], children: Children, hint: Mapping[int, int], deadline: Deadline
) -> tuple[dict[int, int], int | None]:
    """Repair the matching `hint` to a cover of these nodes.

    Returns each node's predecessor, and the first node that finds no successor, if there is one.
    """
    allowed = set(nodes)
    predecessor = {b: a for b, a in hint.items() if a in allowed and b in allowed}
    for node in sorted(allowed.difference(predecessor.values())):
        deadline.check()
        path = augmenting_path(node, children, predecessor, allowed)
        if path is None:
            return predecessor, node
        predecessor.update((target, source) for source, target in path)
    return predecessor, None
