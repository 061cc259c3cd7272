"""Enumerate and count the treks to given ends without meeting a dead end."""

from collections.abc import Iterator, Sequence
from itertools import count
from numbers import Integral

from flint import fmpz_poly

from identifiability.model.connectivity import reachable, strong_components
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.symbolic.treks.ancestry import Ancestry

DEFAULT_LENGTH = 6
MAX_LENGTH = 1_000
Walk = tuple[int, ...]


def checked_length(length: object) -> int | None:
    if length is None:
        return None
    if (
        isinstance(length, bool)
        or not isinstance(length, Integral)
        or not 0 <= int(length) <= MAX_LENGTH
    ):
        raise InputError(
            f"{length!r} is not a length. Use a whole number from 0 to {MAX_LENGTH:,}."
        )
    return int(length)


def has_endless_treks(ancestry: Ancestry, arcs: Sequence[Arc], ends: MultiIndex) -> bool:
    """Whether some walk from a top to its end can pass through a cycle."""
    components = strong_components(len(ancestry.parents), arcs)
    cyclic = {node for members in components if len(members) > 1 for node in members}
    cyclic.update(source for source, target in arcs if source == target)
    before_cycle = {}
    for end in set(ends):
        # An extra node with these parents finds all their ancestors in one search.
        parents = [*ancestry.parents, list(cyclic & ancestry.ancestors(end))]
        before_cycle[end] = reachable(len(parents) - 1, parents)
    return any(
        node in before_cycle[end]
        for top in ancestry.tops(ends)
        for node, end in zip(top, ends, strict=True)
    )


class TrekSearch:
    def __init__(self, graph: Graph, ends: MultiIndex, walk_loops: bool) -> None:
        self._arcs = [(a, b) for a, b in graph.arcs if walk_loops or a != b]
        self._ancestry = Ancestry(graph.size, self._arcs, graph.noise_support(len(ends)))
        self._ends = ends
        # _levels[end][n][node] is the number of walks of length n from the node to the end.
        self._levels: dict[int, list[dict[int, int]]] = {end: [{end: 1}] for end in ends}

    @property
    def tops(self) -> Iterator[MultiIndex]:
        return self._ancestry.tops(self._ends)

    def exists(self) -> bool:
        return self._ancestry.has_trek(self._ends)

    def is_endless(self) -> bool:
        return has_endless_treks(self._ancestry, self._arcs, self._ends)

    def count(self, max_length: int | None) -> int:
        """How many treks there are up to a length. Endless treks need one."""
        longest = self._longest() if max_length is None else max_length
        total = 0
        for top in self.tops:
            by_length = fmpz_poly(1)
            for node, end in zip(top, self._ends, strict=True):
                walks = [self._level(end, n).get(node, 0) for n in range(longest + 1)]
                by_length = by_length.mul_low(fmpz_poly(walks), longest + 1)
            total += int(by_length(1))
        return total

    def treks(self, max_length: int | None) -> Iterator[tuple[Walk, ...]]:
        if not self.is_endless():
            max_length = min(self._longest(), self._longest() if max_length is None else max_length)
        for total in count() if max_length is None else range(max_length + 1):
            for top in self.tops:
                lengths = [
                    [n for n in range(total + 1) if node in self._level(end, n)]
                    for node, end in zip(top, self._ends, strict=True)
                ]
                for split in _splits(total, lengths):
                    yield from self._combined(top, split)

    def _longest(self) -> int:
        """The greatest length of a trek, given that no walk of one meets a cycle."""

        def longest_walk(node: int, end: int) -> int:
            limit = len(self._ancestry.ancestors(end))
            return max(n for n in range(limit) if node in self._level(end, n))

        return max((sum(map(longest_walk, top, self._ends)) for top in self.tops), default=0)

    def _level(self, end: int, length: int) -> dict[int, int]:
        levels = self._levels[end]
        while len(levels) <= length:
            following: dict[int, int] = {}
            for node, walks in levels[-1].items():
                for parent in self._ancestry.parents[node]:
                    following[parent] = following.get(parent, 0) + walks
            levels.append(following)
        return levels[length]

    def _combined(self, top: MultiIndex, lengths: Sequence[int]) -> Iterator[tuple[Walk, ...]]:
        """The product of the sets of walks; itertools.product would hold them all in memory."""
        if not top:
            yield ()
            return
        for walk in self._walks(top[0], self._ends[-len(top)], lengths[0]):
            for rest in self._combined(top[1:], lengths[1:]):
                yield (walk, *rest)

    def _walks(self, start: int, end: int, length: int) -> Iterator[Walk]:
        pending: list[Walk] = [(start,)]
        while pending:
            walk = pending.pop()
            if len(walk) > length:
                yield walk
            else:
                onward = self._level(end, length - len(walk))
                children = reversed(self._ancestry.children[walk[-1]])
                pending += [(*walk, child) for child in children if child in onward]


def _splits(total: int, choices: Sequence[Sequence[int]]) -> Iterator[tuple[int, ...]]:
    """The ways to reach a total with one number from each list."""
    sums = [1]  # Bit n of sums[j] says whether the last j lists can add up to n.
    for numbers in reversed(choices):
        reached = 0
        for number in numbers:
            reached |= sums[-1] << number
        sums.append(reached)

    def extend(place: int, left: int) -> Iterator[tuple[int, ...]]:
        if place == len(choices):
            yield ()
            return
        for number in choices[place]:
            if number <= left and sums[len(choices) - place - 1] >> (left - number) & 1:
                yield from ((number, *rest) for rest in extend(place + 1, left - number))

    return extend(0, total)
