"""Solutions of the target's equations that are polynomials on the source's model.

One regular solution proves an inclusion. A basis that spans only singular ones refutes it.
"""

from random import Random

from flint import fmpz_mpoly

from identifiability.algebra.prime_fields import from_rows
from identifiability.certificates.checks.inclusion import obligations
from identifiability.certificates.checks.solutions import ModelRing, cannot_vanish
from identifiability.certificates.matching import UNIT, Matching
from identifiability.certificates.schema.comparison import ModelPoint
from identifiability.comparison.inclusion import Finding, random_point
from identifiability.comparison.linear_system import LinearSystem, SourcePoint
from identifiability.comparison.sides import Side
from identifiability.generic.circuits import completing, kernel_circuits, solve_circuit
from identifiability.generic.derivation import Budget, GaveUp, derive, written
from identifiability.model.connectivity import strong_components
from identifiability.model.environments import Quantity
from identifiability.model.errors import TooLargeError
from identifiability.model.inclusion import Reason

Vector = dict[Quantity, fmpz_mpoly]
# The search trusts the point to be generic. For "no" the point is shown, so a small one goes first.
_SPREADS = {True: (10**9,), False: (9, 10**3)}


def by_identity(
    source: Side, target: Side, holds: bool, products: int, seed: int
) -> Finding | None:
    """None if no proof is found within a budget of this many products of terms."""
    rng = Random(seed)
    for spread in _SPREADS[holds]:
        point = source.stable_point(rng, spread) or random_point(source, rng)
        if found := _at_point(source, target, holds, point, products, rng):
            return found
    return None


def _at_point(
    source: Side, target: Side, holds: bool, point: SourcePoint, products: int, rng: Random
) -> Finding | None:
    system, other, resonance = target.system, Matching(target.model), None
    try:
        ring = ModelRing(Matching(source.model), point.values, point.prime)
        directions, matrix = _directions(source.system, system, ring)
        values = [[ring.value(entry) if entry else 0 for entry in row] for row in matrix]
        circuits = kernel_circuits(values, point.prime)
        ways = [
            [ring.value(way[q]) if q in way else 0 for q in system.unknowns] for way in directions
        ]
        images = (from_rows(circuits, point.prime) * from_rows(ways, point.prime)).tolist()
        spanning = [[int(value) for value in image] for image in images]
        basis = completing([], spanning, point.prime)
        if holds:
            basis = _enough_for_regular(system, basis, point.prime, rng)
            if not basis:
                return None
        elif not cannot_vanish(other, _zeros(system, basis), ModelPoint(*point)):
            resonance = _resonance(system, basis, point.prime)
            if resonance is None:
                return None
        budget, vectors = Budget(products), list[Vector]()
        for solution in basis:
            columns = [n for n, value in enumerate(circuits[spanning.index(solution)]) if value]
            weights = solve_circuit(ring, matrix, values, columns, budget)
            vector = dict.fromkeys(system.unknowns, ring.zero)
            for column, weight in weights.items():
                vector |= {q: vector[q] + weight * v for q, v in directions[column].items()}
            # What vanishes at the point is left out, and the goals then show that it may be.
            vectors.append({q: entry for q, entry in vector.items() if ring.value(entry)})
        goals = [goal for v in vectors for goal in obligations(ring, other, v, resonance)]
        if any(ring.value(goal) for goal in goals):
            return None
        lemmas = derive(ring, goals, products)
    except (GaveUp, TooLargeError):
        return None
    details = {
        "holds": holds,
        "vectors": [{q.symbol: written(entry) for q, entry in v.items()} for v in vectors],
        "lemmas": [lemma.evidence() for lemma in lemmas],
        "resonance": resonance and resonance.symbol,
    }
    return Finding(holds, Reason.IDENTITY, point, details)


def _directions(
    own: LinearSystem, system: LinearSystem, ring: ModelRing
) -> tuple[list[Vector], list[list[fmpz_mpoly]]]:
    """Vectors that span the unknowns, and the system's matrix with a column for each.

    A solution often differs from the source's own parameter in a few entries only, so the part of
    that parameter which the target allows is one more direction. By the source's equations, its
    column is the negative of the other part's.
    """
    columns = [q for q in system.unknowns if q != UNIT]
    lacking = [q for q in own.unknowns if q not in system.unknowns]
    matrix = system.matrix(ring.symbols, ring.zero, system.rows, columns)
    for row, rest in zip(
        matrix, own.matrix(ring.symbols, ring.zero, own.rows, lacking), strict=True
    ):
        row.append(
            -sum((a * ring.symbols[q] for a, q in zip(rest, lacking, strict=True)), ring.zero)
        )
    shared = {q: ring.symbols[q] for q in own.unknowns if q not in lacking}
    return [*({q: ring.zero + 1} for q in columns), shared], matrix


def _zeros(system: LinearSystem, basis: list[list[int]]) -> set[Quantity]:
    return {q for column, q in enumerate(system.unknowns) if not any(v[column] for v in basis)}


def _resonance(system: LinearSystem, basis: list[list[int]], prime: int) -> Quantity | None:
    """A row whose nodes fill strong components, and whose self-loops cancel in every solution.

    As many eigenvalues then add up to zero, so the operator of that order is singular.
    """
    zeros, place = _zeros(system, basis), {q: n for n, q in enumerate(system.unknowns)}
    for row in system.rows:
        drift = system.model.environments[row.environment].drift
        loops = [place[drift[node, node]] for node in row.where if (node, node) in drift]
        if not any(sum(vector[loop] for loop in loops) % prime for vector in basis):
            arcs = [arc for arc, q in drift.items() if q not in zeros]
            blocks = strong_components(system.model.size, arcs)
            if all(len({row.where.count(node) for node in block}) == 1 for block in blocks):
                return row
    return None


def _enough_for_regular(
    system: LinearSystem, circuits: list[list[int]], prime: int, rng: Random
) -> list[list[int]]:
    """Drop what a regular solution can do without, the longest first."""

    def suffice(vectors: list[list[int]]) -> bool:
        basis = [dict(zip(system.unknowns, vector, strict=True)) for vector in vectors]
        return system.spans_regular(basis, prime, rng)

    kept = circuits if suffice(circuits) else []
    for circuit in reversed(kept):
        if suffice(others := [other for other in kept if other is not circuit]):
            kept = others
    return kept
