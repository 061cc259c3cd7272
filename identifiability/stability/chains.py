"""Stable matrices built one node at a time, in exact arithmetic.

If a set of nodes carries a stable matrix and disjoint cycles cover it together with one more
node, then weak enough edges of the right sign to that node keep the matrix stable.
"""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.cycle_covers import Children, augmenting_path
from identifiability.stability.hurwitz import Weights, integer_multiple, is_stable_on

MAX_CHAINED_NODES = 24
_SHRINKING = [Fraction(1, 2**k) for k in (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)]
_Step = tuple[int, list[Arc], list[int]]
"""A new node, the edges that join it to the cover, and the block that it then lies in."""


def chained_matrix(children: Children, rng: Random, deadline: Deadline) -> Weights | None:
    """A block-diagonal stable matrix, or None if the nodes cannot be added one by one."""
    steps = _plan(children, deadline)
    if steps is None:
        return None
    rows = [{node: Fraction(-1)} if node in own else {} for node, own in enumerate(children)]
    for node, path, block in steps:
        deadline.check()
        weights = {(a, b): value for b in block for a, value in rows[b].items()}
        extended = next(_extensions(node, path, block, weights, rng), None)
        if extended is None:
            return None
        for (source, target), value in extended.items():
            rows[target][source] = value
    return {(a, b): value for b, row in enumerate(rows) for a, value in row.items()}


def _plan(children: Children, deadline: Deadline) -> list[_Step] | None:
    predecessor = {node: node for node, own in enumerate(children) if node in own}
    blocks = {node: [node] for node in predecessor}
    waiting = [node for node in range(len(children)) if node not in predecessor]
    steps: list[_Step] = []
    while waiting:
        postponed = []
        for node in waiting:
            deadline.check()
            blocks[node] = [node]
            path = augmenting_path(node, children, predecessor, blocks)
            if path is None:
                del blocks[node]
                postponed.append(node)
                continue
            block = sorted({member for arc in path for end in arc for member in blocks[end]})
            if len(block) > MAX_CHAINED_NODES:
                return None
            predecessor.update((target, source) for source, target in path)
            blocks.update(dict.fromkeys(block, block))
            steps.append((node, path, block))
        if len(postponed) == len(waiting):
            return None
        waiting = postponed
    return steps


def _extensions(
    node: int, path: list[Arc], block: list[int], weights: Weights, rng: Random
) -> Iterator[Weights]:
    """Stable matrices on the block that agree with `weights` and also use the path."""
    earlier = [member for member in block if member != node]
    inward, *between, outward = path
    fresh = [arc for arc in between if arc not in weights]
    # Equal weights read best, but they can cancel in the determinant.
    for spread in (1, 4, 16, 256):
        sizes = {arc: rng.randint(1, spread) for arc in fresh}
        trials = (weights | {arc: sizes[arc] * small for arc in fresh} for small in _SHRINKING)
        base = next((trial for trial in trials if is_stable_on(earlier, trial)), None)
        if base is None:
            continue
        base |= {outward: Fraction(1), inward: Fraction(1)}
        determinant = (-integer_multiple(block, base)).det()
        if determinant != 0:
            sign = 1 if determinant > 0 else -1
            trials = (base | {inward: sign * small} for small in _SHRINKING)
            yield from (trial for trial in trials if is_stable_on(block, trial))
