"""Recheck that a stable matrix exists on a pattern, or that none does.

Nodes are positions in the graph. For a strongly connected component with matrix M, write
det(sI - M) = s^n + a_1 s^(n-1) + ... + a_n. If M is stable, every a_k is positive. So is
every minor of the Hurwitz matrix (a_(2j-i+1)) that has no zero on its diagonal (Asner, Kemperman).
"""

from fractions import Fraction
from itertools import combinations, pairwise
from math import comb, lcm
from typing import Any

from flint import fmpz_mat, fmpz_mpoly_ctx, fmpz_poly

from identifiability.certificates.fields import integer, rational, record, require, sequence
from identifiability.model.connectivity import neighbour_lists, strong_components
from identifiability.model.errors import TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc

MAX_BLOCK_NODES = 100
MAX_TOTAL_WORK = 10 * MAX_BLOCK_NODES**4  # As much as ten of the largest blocks.
MAX_BLOCK_WORK = 400_000  # Nodes squared, times the bits of an entry.
MAX_SUBSET_WORK = 1_000_000  # Subsets, times their size.
MAX_IDENTITY_NODES, MAX_IDENTITY_EDGES, MAX_MINOR = 10, 18, 4
MAX_IDENTITY_WORK = 20_000_000  # Products of two terms.


def verify_stability(graph: Graph, stable: Any, evidence: Any) -> None:
    """Raise CertificateError unless the evidence proves `stable`. None claims nothing."""
    require(stable is None or type(stable) is bool, "stable must be true, false or null.")
    if stable is None:
        record(evidence, "The evidence for unknown stability", ())
    elif stable:
        record(evidence, "The evidence for a stable matrix", ("entries",))
        _verify_witness(graph, evidence["entries"])
    else:
        by_identity = isinstance(evidence, dict) and "identity" in evidence
        kind = "identity" if by_identity else "coefficient"
        record(evidence, "The evidence for an empty model", ("component", kind))
        size, arcs = _component(graph, evidence["component"])
        if by_identity:
            _verify_identity(size, arcs, evidence[kind])
        else:
            _verify_coefficient(size, arcs, integer(evidence[kind], "The coefficient", 1, size))


def _limit(work: int, most: int, what: str) -> None:
    if work > most:
        raise TooLargeError(f"{what} is beyond the verifier's limit. Certify the graph afresh.")


def _verify_witness(graph: Graph, entries: Any) -> None:
    """Entries that are not listed are -1 on a self-loop and 0 elsewhere."""
    edges = set(graph.arcs)
    listed: dict[Arc, Fraction] = {}
    for entry in sequence(entries, "The entries of the stable matrix"):
        *ends, value = sequence(entry, "An entry of the stable matrix", 3)
        source, target = (integer(end, "A node's position", 0, graph.size - 1) for end in ends)
        require((source, target) in edges, "The stable matrix has an entry off the pattern.")
        require((source, target) not in listed, "The stable matrix lists an entry twice.")
        listed[source, target] = rational(value, "An entry of the stable matrix")
    drift = {(a, b): Fraction(-1) for a, b in edges if a == b} | listed
    support = [arc for arc, value in drift.items() if value]
    blocks = strong_components(graph.size, support)
    _limit(sum(len(nodes) ** 4 for nodes in blocks), MAX_TOTAL_WORK, "The stable matrix")
    for nodes in blocks:
        if len(nodes) == 1:
            stable = drift.get((nodes[0], nodes[0]), 0) < 0
        else:
            _limit(len(nodes), MAX_BLOCK_NODES, "The size of a block of the stable matrix")
            stable = _is_stable([[drift.get((a, b), 0) for a in nodes] for b in nodes])
        require(stable, "The matrix given as stable has an eigenvalue with real part 0 or more.")


def _is_stable(rows: list[list[Any]]) -> bool:
    """Map the left half plane to the unit disc and apply the test of Schur and Cohn."""
    size, scale = len(rows), 1
    for value in {value for row in rows for value in row}:
        scale = lcm(scale, value.denominator)
        bits = max(scale.bit_length(), value.numerator.bit_length())
        _limit(size**2 * bits, MAX_BLOCK_WORK, "The length of the stable matrix's entries")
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


def _component(graph: Graph, nodes: Any) -> tuple[int, list[Arc]]:
    """The size of a strongly connected component and its edges, by position within it."""
    members = [
        integer(node, "A node's position", 0, graph.size - 1)
        for node in sequence(nodes, "The component")
    ]
    is_component = members in strong_components(graph.size, graph.arcs)
    require(is_component, "The nodes are not a strongly connected component in increasing order.")
    at = {node: place for place, node in enumerate(members)}
    return len(at), [(at[a], at[b]) for a, b in graph.arcs if a in at and b in at]


def _verify_coefficient(size: int, arcs: list[Arc], count: int) -> None:
    """Each term of a_k belongs to k nodes that the edges can permute. There must be none."""
    # comb(size, k) grows up to the middle, and 20 steps towards it already pass the limit.
    subsets = comb(size, min(count, size - count, 20))
    _limit(subsets * count, MAX_SUBSET_WORK, "The number of sets of nodes to examine")
    children = neighbour_lists(size, arcs)[0]
    for nodes in combinations(range(size), count):
        require(
            not _can_permute(set(nodes), children),
            f"Coefficient {count} of the characteristic polynomial does not vanish.",
        )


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


def _verify_identity(size: int, arcs: list[Arc], terms: Any) -> None:
    """Products of Hurwitz minors and squared weights, each positive at a stable M, sum to zero.

    Stability is an open condition, so a stable M without zero weights would exist as well.
    """
    _limit(size, MAX_IDENTITY_NODES, "The size of the component")
    _limit(len(arcs), MAX_IDENTITY_EDGES, "The number of edges in the component")
    require(arcs and sequence(terms, "The identity"), "The identity needs a term and an edge.")
    pattern = _SymbolicMatrix(size, arcs)
    total = pattern.zero
    for term in terms:
        record(term, "A term of the identity", ("weight", "minors", "squares"))
        weight = rational(term["weight"], "A term's weight")
        require(weight > 0 and weight.denominator == 1, "A weight must be a positive integer.")
        _limit(weight.numerator.bit_length(), 256, "The length of a term's weight")
        factors = [pattern.minor(*_minor(m, size)) for m in sequence(term["minors"], "The minors")]
        for edge in sequence(term["squares"], "The squared edges"):
            arc: Any = tuple(integer(i, "A node", 0, size - 1) for i in sequence(edge, "An edge"))
            require(arc in pattern.weight, "A squared edge is not in the component.")
            factors.append(pattern.weight[arc] ** 2)
        _limit(len(factors), 30, "The number of factors in a term")
        value = pattern.zero + weight.numerator
        for factor in factors:
            value = pattern.multiply(value, factor)
        total += value
    require(total == 0, "The identity that should rule out stability does not hold.")


def _minor(minor: Any, size: int) -> tuple[list[int], list[int]]:
    rows, columns = (
        [
            integer(i, "An index of a minor", 0, size - 1)
            for i in sequence(part, "A minor's indices")
        ]
        for part in sequence(minor, "A minor", 2)
    )
    increasing = all(i < j for part in (rows, columns) for i, j in pairwise(part))
    require(increasing and len(rows) == len(columns), "A minor must be square, indices rising.")
    _limit(len(rows), MAX_MINOR, "The size of a minor")
    positive = all(0 <= 2 * j - i + 1 <= size for i, j in zip(rows, columns, strict=True))
    require(positive, "A minor has a zero on its diagonal, so stability does not make it positive.")
    return rows, columns


class _SymbolicMatrix:
    """M with an indeterminate on each edge. Its a_k follow from traces, by Newton's identities."""

    def __init__(self, size: int, arcs: list[Arc]) -> None:
        self.weight = dict(zip(arcs, fmpz_mpoly_ctx.get(("m", len(arcs))).gens(), strict=True))
        self.zero = self.weight[arcs[0]] * 0
        self._work = 0
        self._a = {0: self.zero + 1}
        traces, walks = [], {(node, node): self.zero + 1 for node in range(size)}
        for k in range(1, size + 1):
            shorter, walks = walks, {}
            for (start, end), value in shorter.items():
                for a, b in (arc for arc in arcs if arc[0] == end):
                    longer = self.multiply(value, self.weight[a, b])
                    walks[start, b] = walks.get((start, b), self.zero) + longer
            traces.append(sum((v for (a, b), v in walks.items() if a == b), self.zero))
            self._a[k] = (
                -sum((self.multiply(self._a[i], traces[-1 - i]) for i in range(k)), self.zero) / k
            )

    def multiply(self, left: Any, right: Any) -> Any:
        self._work += 20 + len(left) * len(right)
        _limit(self._work, MAX_IDENTITY_WORK, "The size of the identity's polynomials")
        return left * right

    def minor(self, rows: list[int], columns: list[int]) -> Any:
        total = self.zero if rows else self.zero + 1
        for place, column in enumerate(columns):
            entry = self._a.get(2 * column - rows[0] + 1, self.zero)
            rest = self.minor(rows[1:], columns[:place] + columns[place + 1 :])
            total += (-1) ** place * self.multiply(entry, rest)
        return total
