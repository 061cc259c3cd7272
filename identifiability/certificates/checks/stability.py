"""That a pattern has a stable matrix, or that it has none.

M is block triangular over its strongly connected components, so it is stable when each of their
blocks is. For one block write det(sI - M) = s^n + a_1 s^(n-1) + ... + a_n. If it is stable, every
a_k is positive.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm

from flint import fmpz_mat, fmpz_poly

from identifiability.certificates.checks.growth import require_growth
from identifiability.certificates.checks.hurwitz_minors import require_vanishing_sum
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.stability import (
    CrowdedNodes,
    StabilityEvidence,
    StableMatrix,
    VanishingCoefficient,
    VanishingSum,
)
from identifiability.model.connectivity import neighbour_lists, strong_components
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc


def shown_stable(graph: Graph, evidence: StabilityEvidence) -> bool | None:
    """Whether the pattern has a stable matrix. None claims nothing."""
    match evidence:
        case None:
            return None
        case StableMatrix(entries, blocks, steps) if steps:
            # The blocks of one node are grown anew, beside the larger ones.
            require_stable(StableMatrix(entries, [nodes for nodes in blocks if len(nodes) > 1]))
            require_growth(graph, {nodes[0] for nodes in blocks if len(nodes) == 1}, steps)
            return True
        case StableMatrix():
            require_stable(evidence)
            return True
        case CrowdedNodes(component, nodes):
            # Their columns of the block are dependent, so 0 is an eigenvalue.
            arcs, crowd = _edges_within(graph, component), set(nodes)
            children = {b for a, b in arcs if component[a] in crowd}
            require(
                len(children) < len(crowd) and crowd.issubset(component),
                "The crowded nodes have as many children in their component as they are.",
            )
        case VanishingCoefficient(component, k):
            _require_vanishing(len(component), _edges_within(graph, component), k)
        case VanishingSum(component, terms):
            require_vanishing_sum(len(component), _edges_within(graph, component), terms)
    return False


def require_stable(matrix: StableMatrix) -> None:
    require(
        blocks_are_stable(matrix),
        "The matrix given as stable has an eigenvalue with real part 0 or more.",
    )


def blocks_are_stable(matrix: StableMatrix) -> bool:
    return all(
        is_stable([[matrix.entries.get((a, b), 0) for a in nodes] for b in nodes])
        for nodes in matrix.blocks
    )


def is_stable(rows: Sequence[Sequence[Fraction | int]]) -> bool:
    """Map the left half plane to the unit disc and apply the test of Schur and Cohn."""
    size = len(rows)
    if size == 1:
        return rows[0][0] < 0
    scale = lcm(*(value.denominator for row in rows for value in row))
    characteristic = fmpz_mat([[int(value * scale) for value in row] for row in rows]).charpoly()
    below, above = fmpz_poly([-1, 1]), fmpz_poly([1, 1])
    image = fmpz_poly(0)
    for power, coefficient in enumerate(characteristic.coeffs()):
        image += coefficient * below**power * above ** (size - power)
    for degree in range(size, 0, -1):
        last, first = image[0], image[degree]
        if abs(last) >= abs(first):
            return False
        image = (first * image - last * fmpz_poly(image.coeffs()[::-1])).right_shift(1)
        image //= image.content()
    return True


def _edges_within(graph: Graph, component: Sequence[int]) -> list[Arc]:
    """The edges of a strongly connected component, by places within it."""
    require(
        list(component) in strong_components(graph.size, graph.arcs),
        "The nodes are not a strongly connected component in increasing order.",
    )
    at = {node: place for place, node in enumerate(component)}
    return [(at[a], at[b]) for a, b in graph.arcs if a in at and b in at]


def _require_vanishing(size: int, arcs: list[Arc], k: int) -> None:
    """Each term of a_k belongs to k nodes that the edges can permute. There must be none."""
    children, edges = neighbour_lists(size, arcs)[0], set(arcs)
    loops = sum(a == b for a, b in arcs)
    if k <= 2:
        has_term = loops >= k or (k == 2 and any(a != b and (b, a) in edges for a, b in arcs))
    else:
        has_term = any(_can_permute(set(nodes), children) for nodes in combinations(range(size), k))
    require(not has_term, f"Coefficient {k} of the characteristic polynomial does not vanish.")


def _can_permute(nodes: set[int], children: list[list[int]]) -> bool:
    """Whether each node can choose a child of its own among the nodes: a perfect matching."""
    chooser = {node: node for node in nodes if node in children[node]}
    choice = dict(chooser)
    for start in nodes - set(choice):
        asked_by: dict[int, int] = {}
        askers, free = [start], None
        while askers and free is None:
            asker = askers.pop()
            for child in children[asker]:
                if child in nodes and child not in asked_by:
                    asked_by[child] = asker
                    if child in chooser:
                        askers.append(chooser[child])
                    else:
                        free = child
        if free is None:
            return False
        while free is not None:
            asker = chooser[free] = asked_by[free]
            choice[asker], free = free, choice.get(asker)
    return True
