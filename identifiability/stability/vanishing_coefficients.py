"""Proofs of emptiness by a coefficient of the characteristic polynomial that is always zero.

Write det(sI - M) = s^n + a_1 s^(n-1) + ... + a_n. If M is stable, every a_k is positive.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from random import Random

from flint import nmod_mat

from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.cycle_covers import Children, cycle_cover

_PRIME = 2**61 - 1
_MAX_SCREENED_NODES = 200
_MAX_SUBSET_WORK = 1_000_000


def vanishing_coefficient(
    children: Children, arcs: Sequence[Arc], rng: Random, deadline: Deadline
) -> int | None:
    """A number k such that no k nodes are covered by disjoint cycles, so that a_k is zero."""
    size = len(children)
    whole = cycle_cover(range(size), children, {a: a for a, b in arcs if a == b}, deadline)
    if whole is None:
        return size
    for count in sorted(_suspects(size, arcs, rng), key=lambda k: comb(size, k)):
        if comb(size, count) * count > _MAX_SUBSET_WORK:
            continue
        for nodes in combinations(range(size), count):
            if cycle_cover(nodes, children, {v: whole[v] for v in nodes}, deadline) is not None:
                break
        else:
            return count
    return None


def _suspects(size: int, arcs: Sequence[Arc], rng: Random) -> list[int]:
    """The coefficients that vanish at a random point."""
    if size > _MAX_SCREENED_NODES:
        return [2, size - 1]
    matrix = nmod_mat(size, size, _PRIME)
    for source, target in arcs:
        matrix[target, source] = rng.randrange(_PRIME)
    return [size - power for power, value in enumerate(matrix.charpoly().coeffs()) if value == 0]
