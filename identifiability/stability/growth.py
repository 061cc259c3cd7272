"""Stability from paths alone, at any size: the search for the steps that the verifier replays.

A node without a self-loop joins when a path leads from it back to it: these are nested cycle
covers. A few nodes can only join together, as a cycle of k. They need k - 1 helpers: nodes with a
self-loop that no path has used yet. docs/mathematics/stable-patterns.md has the proof.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise
from random import Random

from identifiability.certificates.schema.stability import Path, Step
from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.alternating_paths import OUTSIDE, PartialCover

_LONGEST_CYCLE = 8
_DEAD_END_NODES = 100  # A node that leads to more than this is not in the middle of a cycle.
_CANDIDATES, _TEAMS = 40, 30  # Helpers, and sets of them, that are tried for one cycle.
_SPARED_SHARE = 12  # Paths go round one self-loop in this many, so that helpers are left.
_ATTEMPTS = 6


def growth_steps(
    size: int, arcs: Sequence[Arc], rng: Random, deadline: Deadline
) -> list[Step] | None:
    """Steps that add every node without a self-loop, or None if a bounded search finds none."""
    looped = {a for a, b in arcs if a == b}
    waiting = [node for node in range(size) if node not in looped]
    # In visits of a node. One attempt on a random graph takes about size^1.5.
    budget = 400_000 + 10 * len(arcs) + int(1.5 * size**1.5)
    for _ in range(_ATTEMPTS):
        spared = set(rng.sample(sorted(looped), len(looped) // _SPARED_SHARE))
        search = _Search(PartialCover(size, arcs), set(looped), spared, budget, deadline)
        stuck = search.add_all(waiting)
        if not stuck:
            return search.steps
        budget -= search.cover.work
        if budget <= 0 or not search.steps:
            break
        # Nodes that joined earlier may have barred their way, so these go first next time.
        waiting = list(dict.fromkeys([*stuck, *waiting]))
    return None


class _Search:
    def __init__(
        self, cover: PartialCover, fresh: set[int], spared: set[int], budget: int, until: Deadline
    ) -> None:
        self.cover, self._fresh, self._spared = cover, fresh, spared
        self._budget, self._deadline = budget, until
        self.steps: list[Step] = []

    def add_all(self, waiting: list[int]) -> list[int]:
        """Take the shortest cycles first, and return the nodes that are left."""
        length = 1
        while waiting and length <= _LONGEST_CYCLE and self._may_go_on():
            if length == 1:
                self._add_singly(waiting)
            for node in waiting if length > 1 else ():
                if self._is_outside(node) and self._may_go_on():
                    any(map(self._add_cycle, self._chains([node], set(), length)))
            left = list(filter(self._is_outside, waiting))
            length, waiting = 1 if len(left) < len(waiting) else length + 1, left
        return waiting

    def _may_go_on(self) -> bool:
        self._deadline.check()
        return self.cover.work < self._budget

    def _is_outside(self, node: int) -> bool:
        return self.cover.predecessor[node] == OUTSIDE

    def _path(self, start: int, end: int) -> Path | None:
        return self.cover.path(start, end, self._spared) or self.cover.path(start, end)

    def _record(self, step: Step) -> None:
        self.steps.append(step)
        for path in [*step.cycle, *(path for pair in step.helpers for path in pair)]:
            self._fresh.difference_update(path)
            self._spared.difference_update(path)

    def _add_singly(self, waiting: list[int]) -> None:
        cover, queue, failed = self.cover, deque(waiting), set[int]()
        while queue and self._may_go_on():
            node = queue.popleft()
            if path := self._path(node, node):
                cover.take(path)
                self._record(Step([path], []))
                helped = failed.intersection(cover.children[node] + cover.parents[node])
                failed -= helped
                queue += sorted(helped)
            else:
                failed.add(node)

    def _chains(
        self, chain: list[int], met: set[int], length: int
    ) -> Iterator[tuple[list[int], set[int]]]:
        """Nodes of which each leads to no other but the next, and all that they lead to."""
        if len(chain) == length:
            yield chain, met
            return
        reached = list(islice(self.cover.reached(chain[-1]), _DEAD_END_NODES + 1))
        if len(reached) <= _DEAD_END_NODES and set(chain).isdisjoint(reached):
            for node in reached:
                if self._is_outside(node) and node not in met and self._may_go_on():
                    yield from self._chains([*chain, node], met.union(reached), length)

    def _add_cycle(self, found: tuple[list[int], set[int]]) -> bool:
        (chain, met), cover = found, self.cover
        if cover.path(chain[-1], chain[0]) is None:
            return False
        unused = (node for node in cover.reached(chain[-1]) if node in self._fresh)
        nearest = islice((node for node in unused if node not in met), _CANDIDATES)
        able = (node for node in nearest if self._can_help(chain, node))
        for helpers in islice(_teams(able, len(chain) - 1), _TEAMS):
            cover.remove_loops(helpers)
            step = self._step(chain, helpers)
            cover.add_loops(helpers)
            if step:
                self._record(step)
                return True
        return False

    def _can_help(self, chain: list[int], node: int) -> bool:
        self.cover.remove_loops([node])
        able = self.cover.path(node, chain[0]) and self.cover.path(chain[-1], chain[0])
        self.cover.add_loops([node])
        return bool(able)

    def _step(self, chain: list[int], helpers: Sequence[int]) -> Step | None:
        """With the cover changed only on success."""
        first, *others = helpers
        links = self._paths([(chain[-1], first), (first, chain[0])])
        cycle = links and self._paths([*pairwise(chain), (chain[-1], chain[0])])
        if not links or not cycle:
            return None
        # They share no node, or one node of the chain would lead to two.
        changes = [self.cover.take(path) for path in cycle]
        further = self._paths([ends for w in others for ends in ((first, w), (w, first))])
        if further is None:
            for path, given_up in zip(cycle, changes, strict=True):
                self.cover.undo(path, given_up)
            return None
        links += further
        return Step(cycle, list(zip(links[::2], links[1::2], strict=True)))

    def _paths(self, ends: list[tuple[int, int]]) -> list[Path] | None:
        paths = []
        for start, end in ends:
            if (path := self._path(start, end)) is None:
                return None
            paths.append(path)
        return paths


def _teams(candidates: Iterator[int], size: int) -> Iterator[tuple[int, ...]]:
    """Sets of helpers, each with its newest member first, drawing no more than it must."""
    earlier: list[int] = []
    for newest in candidates:
        yield from islice(((newest, *rest) for rest in combinations(earlier, size - 1)), 3)
        earlier.insert(0, newest)
