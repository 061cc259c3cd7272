"""Evidence that a pattern has a stable matrix, or that it has none. Nodes are positions."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb, lcm
from typing import NamedTuple

from identifiability.certificates.refusal import require
from identifiability.certificates.schema import limits
from identifiability.certificates.schema.limits import limit
from identifiability.certificates.schema.values import (
    integer,
    mapping,
    positions,
    rational,
    record,
    sequence,
)
from identifiability.model.connectivity import strong_components
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc

Path = tuple[int, ...]
"""A source, then the targets that it and each node that it displaces take in turn."""


class Step(NamedTuple):
    """Paths that join k new nodes in a cycle, and for k - 1 helpers a path there and one back."""

    cycle: list[Path]
    helpers: list[tuple[Path, Path]]


class StableMatrix(NamedTuple):
    """The non-zero entries of a matrix, and the diagonal blocks of its triangular form.

    `steps` add the nodes that it leaves with the eigenvalue 0.
    """

    entries: Mapping[Arc, Fraction]
    blocks: list[list[int]]
    steps: Sequence[Step] = ()


class CrowdedNodes(NamedTuple):
    """Nodes of a strong component that have fewer children in it than they are."""

    component: tuple[int, ...]
    nodes: tuple[int, ...]


class VanishingCoefficient(NamedTuple):
    """The coefficient a_k of a strong component's characteristic polynomial is always zero."""

    component: tuple[int, ...]
    k: int


class HurwitzMinor(NamedTuple):
    rows: tuple[int, ...]
    columns: tuple[int, ...]


class Term(NamedTuple):
    """weight x minors of the Hurwitz matrix x squares of entries, by places in the component."""

    weight: int
    minors: list[HurwitzMinor]
    squares: list[Arc]


class VanishingSum(NamedTuple):
    component: tuple[int, ...]
    terms: list[Term]


StabilityEvidence = StableMatrix | CrowdedNodes | VanishingCoefficient | VanishingSum | None


def read_stability(graph: Graph, stable: object, evidence: object) -> StabilityEvidence:
    require(stable is None or type(stable) is bool, "stable must be true, false or null.")
    if stable is None:
        record(evidence, "The evidence for unknown stability", ())
        return None
    if stable:
        grown = "steps" in mapping(evidence, "The evidence for a stable matrix")
        keys = ("entries", "steps") if grown else ("entries",)
        fields = record(evidence, "The evidence for a stable matrix", keys)
        steps = [
            _read_step(step, graph.size) for step in sequence(fields.get("steps", []), "steps")
        ]
        return _read_matrix(graph, fields["entries"])._replace(steps=steps)
    present = mapping(evidence, "The evidence for an empty model")
    kind = "identity" if "identity" in present else "coefficient"
    hall = ("crowded",) if kind == "coefficient" and "crowded" in present else ()
    fields = record(evidence, "The evidence for an empty model", ("component", kind, *hall))
    component = positions(fields["component"], "The component", graph.size)
    size, inside = len(component), set(component)
    if hall:
        integer(fields[kind], "Beside crowded nodes, the coefficient", size, size)
        return CrowdedNodes(
            component, positions(fields["crowded"], "The crowded nodes", graph.size)
        )
    if kind == "coefficient":
        k = integer(fields[kind], "The coefficient", 1, size)
        # comb(size, k) grows up to the middle, and 20 steps towards it already pass the limit.
        subsets = comb(size, min(k, size - k, 20)) if k > 2 else 0
        limit(subsets * k, limits.MAX_SUBSET_WORK, "The number of sets of nodes to examine")
        return VanishingCoefficient(component, k)
    edges = sum(a in inside and b in inside for a, b in graph.arcs)
    limit(size, limits.MAX_IDENTITY_NODES, "The size of the component")
    limit(edges, limits.MAX_IDENTITY_EDGES, "The number of edges in the component")
    terms = sequence(fields[kind], "The identity")
    return VanishingSum(component, [_read_term(term, size) for term in terms])


def _read_matrix(graph: Graph, entries: object) -> StableMatrix:
    """Entries that are not listed are -1 on a self-loop and 0 elsewhere."""
    edges = set(graph.arcs)
    listed: dict[Arc, Fraction] = {}
    for entry in sequence(entries, "The entries of the stable matrix"):
        *ends, value = sequence(entry, "An entry of the stable matrix", 3)
        source, target = positions(ends, "An entry of the stable matrix", graph.size)
        require((source, target) in edges, "The stable matrix has an entry off the pattern.")
        require((source, target) not in listed, "The stable matrix lists an entry twice.")
        listed[source, target] = rational(value, "An entry of the stable matrix")
    loops = dict.fromkeys(((a, b) for a, b in edges if a == b), Fraction(-1))
    return affordable_matrix(graph.size, loops | listed)


def affordable_matrix(size: int, drift: Mapping[Arc, Fraction]) -> StableMatrix:
    entries = {arc: value for arc, value in drift.items() if value}
    blocks = strong_components(size, entries)
    limit(sum(len(nodes) ** 4 for nodes in blocks), limits.MAX_TOTAL_WORK, "The stable matrix")
    for nodes in (nodes for nodes in blocks if len(nodes) > 1):
        limit(len(nodes), limits.MAX_BLOCK_NODES, "The size of a block of the stable matrix")
        scale = 1
        for value in {entries[a, b] for a in nodes for b in nodes if (a, b) in entries}:
            scale = lcm(scale, value.denominator)
            work = len(nodes) ** 2 * max(scale.bit_length(), value.numerator.bit_length())
            limit(work, limits.MAX_BLOCK_WORK, "The length of the stable matrix's entries")
    return StableMatrix(entries, blocks)


def _read_step(value: object, size: int) -> Step:
    def path(nodes: object) -> Path:
        found = positions(nodes, "A path", size)
        require(len(found) >= 2, "A path needs a start and an end.")
        return found

    step = record(value, "A step", ("cycle", "helpers"))
    cycle = [path(nodes) for nodes in sequence(step["cycle"], "The cycle of a step")]
    helpers = sequence(step["helpers"], "The helpers of a step", len(cycle) - 1)
    pairs = (sequence(pair, "The paths of a helper", 2) for pair in helpers)
    return Step(cycle, [(path(there), path(back)) for there, back in pairs])


def _read_term(value: object, size: int) -> Term:
    term = record(value, "A term of the identity", ("weight", "minors", "squares"))
    weight = rational(term["weight"], "A term's weight")
    require(weight.denominator == 1, "A weight must be a positive integer.")
    limit(weight.numerator.bit_length(), 256, "The length of a term's weight")
    minors = [_read_minor(minor, size) for minor in sequence(term["minors"], "The minors")]
    pairs = [positions(e, "An edge", size, 2) for e in sequence(term["squares"], "The squares")]
    limit(len(minors) + len(pairs), 30, "The number of factors in a term")
    return Term(weight.numerator, minors, [(a, b) for a, b in pairs])


def _read_minor(value: object, size: int) -> HurwitzMinor:
    rows, columns = (positions(part, "A minor", size) for part in sequence(value, "A minor", 2))
    increasing = all(i < j for part in (rows, columns) for i, j in pairwise(part))
    require(increasing and len(rows) == len(columns), "A minor must be square, indices rising.")
    limit(len(rows), limits.MAX_MINOR, "The size of a minor")
    return HurwitzMinor(rows, columns)
