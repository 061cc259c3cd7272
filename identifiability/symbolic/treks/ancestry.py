"""Which multi-indices a trek reaches. Every other cumulant is zero."""

from collections.abc import Iterable, Iterator, Sequence

from identifiability.model.connectivity import neighbour_lists, reachable
from identifiability.model.indices import Arc, MultiIndex, is_diagonal


class Ancestry:
    """Directed edges, and the entries of the noise that can be the top of a trek."""

    def __init__(self, size: int, arcs: Iterable[Arc], tops: Iterable[MultiIndex]) -> None:
        self.children, self.parents = neighbour_lists(size, arcs)
        listed = list(tops)
        self._plain_tops: dict[int, set[int]] = {}
        for top in filter(is_diagonal, listed):
            self._plain_tops.setdefault(len(top), set()).add(top[0])
        self._blunt_tops = [top for top in listed if not is_diagonal(top)]
        self._ancestors: dict[int, set[int]] = {}
        self._masks: dict[int, int] = {}
        self._plain_masks = {order: self._mask(nodes) for order, nodes in self._plain_tops.items()}

    def ancestors(self, node: int) -> set[int]:
        """The nodes with a walk to this one, itself included."""
        if node not in self._ancestors:
            self._ancestors[node] = reachable(node, self.parents)
        return self._ancestors[node]

    def has_trek(self, ends: MultiIndex) -> bool:
        common = self._plain_masks.get(len(ends), 0)
        for end in ends:
            if end not in self._masks:
                self._masks[end] = self._mask(self.ancestors(end))
            common &= self._masks[end]
        return bool(common or (self._blunt_tops and next(self.tops(ends), None)))

    def _mask(self, nodes: Iterable[int]) -> int:
        """A set of nodes as the bits of an integer, which intersect at little cost."""
        bits = bytearray(len(self.parents) // 8 + 1)
        for node in nodes:
            bits[node // 8] |= 1 << node % 8
        return int.from_bytes(bits, "little")

    def tops(self, ends: MultiIndex) -> Iterator[MultiIndex]:
        """The tops of the treks to these ends, each arranged so that top[j] leads to ends[j]."""
        above = [self.ancestors(end) for end in ends]
        for node in sorted(set.intersection(*above, self._plain_tops.get(len(ends), set()))):
            yield (node,) * len(ends)
        for top in self._blunt_tops:
            if len(top) == len(ends):
                yield from _arrangements(top, above, set())


def _arrangements(
    nodes: MultiIndex, allowed: Sequence[set[int]], dead_ends: set[MultiIndex]
) -> Iterator[MultiIndex]:
    """The distinct orderings of a multiset that put an allowed node in every place."""
    if not nodes:
        yield ()
    elif nodes not in dead_ends:
        found = False
        for node in sorted(allowed[0].intersection(nodes)):
            place = nodes.index(node)
            for rest in _arrangements(nodes[:place] + nodes[place + 1 :], allowed[1:], dead_ends):
                found = True
                yield (node, *rest)
        if not found:
            dead_ends.add(nodes)
