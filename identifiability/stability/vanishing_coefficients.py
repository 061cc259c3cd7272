"""Proofs of emptiness by a coefficient of the characteristic polynomial that is always zero.

Write det(sI - M) = s^n + a_1 s^(n-1) + ... + a_n. If M is stable, every a_k is positive.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from random import Random

from flint import nmod_mat

from identifiability.certificates.schema.limits import MAX_SUBSET_WORK
from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.cycle_covers import (
    Children,
    augment_together,
    crowded_nodes,
    cycle_cover,
)
from identifiability.stability.evidence import ZeroCoefficient

_PRIME = 2**61 - 1
_MAX_SCREENED_NODES = 200
_MAX_SINGLY_MATCHED_NODES = 200  # Beyond this, one search for each node costs more than rounds.


def vanishing_determinant(children: Children, deadline: Deadline) -> ZeroCoefficient | None:
    """By a matching, at any size."""
    predecessor, stuck = _cover_all(children, deadline)
    if stuck is None:
        return None
    return ZeroCoefficient(len(children), crowded_nodes(stuck, children, predecessor))


def vanishing_coefficient(
    children: Children, arcs: Sequence[Arc], rng: Random, deadline: Deadline
) -> ZeroCoefficient | None:
    """A number k such that no k nodes are covered by disjoint cycles, though all nodes are."""
    size, edges = len(children), set(arcs)
    if size > 1 and sum((b, a) in edges for a, b in arcs) < 2:  # No two self-loops, no 2-cycle.
        return ZeroCoefficient(2)
    whole = _cover_all(children, deadline)[0]
    for k in sorted(_suspects(size, arcs, rng), key=lambda k: comb(size, k)):
        if comb(size, k) * k <= MAX_SUBSET_WORK and all(
            cycle_cover(nodes, children, {v: whole[v] for v in nodes}, deadline)[1] is not None
            for nodes in combinations(range(size), k)
        ):
            return ZeroCoefficient(k)
    return None


def _cover_all(children: Children, deadline: Deadline) -> tuple[dict[int, int], int | None]:
    matched = {node: node for node, own in enumerate(children) if node in own}
    while len(children) > _MAX_SINGLY_MATCHED_NODES and augment_together(children, matched):
        deadline.check()
    return cycle_cover(range(len(children)), children, matched, deadline)


def _suspects(size: int, arcs: Sequence[Arc], rng: Random) -> list[int]:
    """The coefficients that vanish at a random point."""
    if size > _MAX_SCREENED_NODES:
        return [size - 1]
    matrix = nmod_mat(size, size, _PRIME)
    for source, target in arcs:
        matrix[target, source] = rng.randrange(_PRIME)
    return [size - power for power, value in enumerate(matrix.charpoly().coeffs()) if value == 0]
