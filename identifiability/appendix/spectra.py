"""Why one matrix is stable, and why no matrix on a pattern is, in numbers to check by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from flint import fmpq_mat, fmpq_mpoly_ctx, fmpz

from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.certificates.schema.stability import HurwitzMinor, Term
from identifiability.equations.assembly import arcs_in
from identifiability.fibres.parameter import drift_rows
from identifiability.model.connectivity import strong_components
from identifiability.model.environments import Quantity, edge
from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.stability import Stability
from identifiability.stability.hurwitz import hurwitz_minors
from identifiability.symbolic.formulas.adjugate import block_characteristic

_MOST_NODES_SHOWN = 8
_MOST_EXTRA_EDGES = 8
_MOST_NODES_IN_AN_IDENTITY = 10


@dataclass(frozen=True)
class Spectrum:
    """det(sI - block) from the top, and its Hurwitz determinants. Both are empty if it is large."""

    nodes: list[int]
    coefficients: list[Fraction]
    hurwitz: list[Fraction]


def spectra(drift: Sequence[Sequence[Fraction]]) -> list[Spectrum]:
    """One for each diagonal block of a stable matrix."""
    found = []
    for nodes in strong_components(len(drift), arcs_in(drift)):
        coefficients, minors = [], []
        if len(nodes) <= _MOST_NODES_SHOWN:
            block = fmpq_mat([[to_fmpq(drift[b][a]) for a in nodes] for b in nodes])
            coefficients = list(map(to_fraction, block.charpoly().coeffs()[::-1]))
            scale = lcm(*(value.denominator for value in coefficients))
            whole = hurwitz_minors([fmpz(int(value * scale)) for value in coefficients])
            minors = [Fraction(int(minor), scale**size) for size, minor in enumerate(whole, 1)]
        found.append(Spectrum(nodes, coefficients, minors))
    return found


def spectra_at(model: Model, values: Mapping[Quantity, int | Fraction]) -> list[Spectrum]:
    """For the untouched system's matrix."""
    weights = {arc: Fraction(values[edge(arc)]) for arc in model.graph.arcs}
    return spectra(drift_rows(model.size, weights))


@dataclass(frozen=True)
class Emptiness:
    """On a strongly connected component, either a_k is zero or the terms add up to zero.

    `coefficients` holds a_0, a_1, ... in the symbols M_b_a, or nothing if the component is large.
    `crowded` are nodes with too few children to take one each, if that is why a_k is zero.
    """

    nodes: list[int]
    coefficients: list[str]
    k: int | None
    terms: list[Term]
    crowded: list[int]


def emptiness(graph: Graph, stability: Stability) -> Emptiness:
    evidence = stability.evidence
    nodes = list(evidence["component"])
    terms = [
        Term(
            int(term["weight"]),
            [HurwitzMinor(tuple(rows), tuple(columns)) for rows, columns in term["minors"]],
            [(nodes[a], nodes[b]) for a, b in term["squares"]],
        )
        for term in evidence.get("identity", ())
    ]
    k, crowded = evidence.get("coefficient"), evidence.get("crowded", [])
    return Emptiness(nodes, _coefficients(graph, nodes), k, terms, crowded)


def _coefficients(graph: Graph, nodes: list[int]) -> list[str]:
    place = {node: number for number, node in enumerate(nodes)}
    arcs = sorted((b, a) for a, b in graph.arcs if a in place and b in place)
    if len(nodes) > _MOST_NODES_IN_AN_IDENTITY or len(arcs) > len(nodes) + _MOST_EXTRA_EDGES:
        return []
    ring = fmpq_mpoly_ctx.get([f"M_{b + 1}_{a + 1}" for b, a in arcs], "lex")
    symbols = dict(zip(arcs, ring.gens(), strict=True))
    block = [[(place[a], m) for (b, a), m in symbols.items() if b == row] for row in nodes]
    return list(map(str, block_characteristic([(block, 1)], len(nodes), ring.constant(1))))
