"""Count the solutions that linear stages leave open, with msolve, at random points modulo a prime.

The fibre through a generic point has components that are conjugate to each other. Setting a
transcendence basis of one of them to its true values therefore leaves finitely many points, some
on every component. What is locally determined is constant on each, so these points show all of
its values. Points with a zero edge or a singular equation belong to no model, and are dropped.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from random import Random

from flint import fq_default

from identifiability.algebra.extension_fields import conjugates, is_singular
from identifiability.algebra.prime_fields import from_rows, pivot_columns, random_prime
from identifiability.equations.assembly import b_entries
from identifiability.generic.designs.arguments import LocalAnswer
from identifiability.generic.designs.determined import refined
from identifiability.generic.designs.msolve import PRIME_BITS, Polynomial, solve_system
from identifiability.generic.designs.system import ONE, DesignSystem, Row, places_in
from identifiability.generic.designs.tangent import Tangent, draw_tangent
from identifiability.model.connectivity import strong_components
from identifiability.model.determined import Determined
from identifiability.model.environments import Role
from identifiability.model.scalings import Monomial
from identifiability.runtime.deadline import Deadline

MAX_UNKNOWNS = 150
Solution = Mapping[int, fq_default]
"""The open unknowns at one point over a finite field, which stands for all its conjugates."""


@dataclass(frozen=True)
class Count:
    """`solutions` is None when M has infinitely many values. `points` gave this same answer."""

    solutions: int | None
    unique: Determined
    points: int = 1


def open_unknowns(answer: LocalAnswer) -> int:
    return len(answer.system.unknown - answer.unique[0].reached)


def count_solutions(answer: LocalAnswer, rng: Random, deadline: Deadline) -> Count | None:
    """None if the point was special, or the equations kept infinitely many spurious solutions."""
    system = answer.system
    tangent = draw_tangent(system, rng, lambda rng: random_prime(rng, PRIME_BITS))
    if tangent is None or tangent.drift_dimension != answer.drift_dimension:
        return None
    if (solutions := _solutions(tangent, answer, deadline)) is None:
        return None

    def values(monomial: Monomial, point: Solution) -> fq_default | int:
        """Relative to the true value."""
        places = ((system.edges[arc], power) for arc, power in monomial.items())
        return prod((point[p] / tangent.values[p]) ** power for p, power in places if p in point)

    def is_unique(monomial: Monomial) -> bool:
        return tangent.fixes(monomial) and all(values(monomial, s) == 1 for s in solutions)

    unique = refined(system.model.graph, answer.determined, is_unique)
    if answer.free_dimensions:
        return Count(None, unique)
    # Two drift matrices differ by a scaling exactly when a random sum of the invariants agrees.
    mixture = [(rng.randrange(tangent.prime), m) for m in system.model.all_scalings.invariants()]
    sums = [sum(factor * values(m, point) for factor, m in mixture) for point in solutions]
    distinct = {conjugates(total, tangent.prime) for total in sums}
    return Count(sum(len(polynomial) - 1 for polynomial in distinct), unique)


def _solutions(tangent: Tangent, answer: LocalAnswer, deadline: Deadline) -> list[Solution] | None:
    system, prime, chain = tangent.system, tangent.prime, answer.unique[0]
    # Edges come first among the places, and setting one makes many rows linear.
    order = [*chain.gauge, *sorted(system.unknown)]
    moves = from_rows([[0, *tangent.kernel.at(place)] for place in order], prime).transpose()
    unknown = system.unknown - chain.reached - {order[pivot] for pivot in pivot_columns(moves)}
    rows = _binding_rows(system, unknown)
    used = sorted(unknown.intersection(set().union(*map(places_in, rows))))
    if not unknown.intersection(system.edges.values()):
        return [{}]
    equations = [_polynomial(row, tangent, unknown) for row in rows]
    for non_zero in _exclusions(tangent, rows, used):
        points = solve_system(equations, used, non_zero, prime, deadline)
        if points is not None:
            true = [p for p in points if all(p[x] == tangent.values[x] for x in used)]
            others = [p for p in points if p not in true and _is_a_model(tangent, p)]
            return [*true, *others] if true else None
    return None


def _binding_rows(system: DesignSystem, unknown: set[int]) -> list[Row]:
    """Leave out each row that only defines a noise entry or a cumulant that no other row has."""
    rows = [(row, places_in(row) & unknown) for row in system.rows]
    while True:
        held = Counter(place for _, places in rows for place in places)
        own = {p for p, n in held.items() if n == 1 and system.quantities[p].role is not Role.DRIFT}
        rows = [(row, places) for row, places in rows if places and own.isdisjoint(places)]
        if not own:
            return [row for row, _ in rows]


def _polynomial(row: Row, tangent: Tangent, unknown: set[int]) -> Polynomial:
    terms: Counter[tuple[int, ...]] = Counter()
    for count, *pair in row:
        known = prod(tangent.values[place] for place in pair if place not in unknown)
        terms[tuple(place for place in pair if place in unknown)] += count * known
    return terms


def _exclusions(
    tangent: Tangent, rows: Sequence[Row], used: list[int]
) -> Iterator[list[Polynomial]]:
    """More and more polynomials that no model makes zero. Each costs time, so start with none."""
    system, unknown = tangent.system, set(used)
    yield []
    edges: list[Polynomial] = [{(p,): 1} for p in used if system.quantities[p].role is Role.DRIFT]
    yield edges
    # The self-loop of a node on no cycle is an eigenvalue, and no sum of eigenvalues is zero.
    parts = strong_components(system.model.size, system.model.graph.arcs)
    acyclic = {nodes[0] for nodes in parts if len(nodes) == 1}
    sums = set()
    for row in rows:
        loops = [(n, a, b) for n, a, b in row if b in unknown and _is_loop(system, a)]
        if loops and acyclic.issuperset(system.quantities[loops[0][2]].where):
            sums.add(tuple((count, place, ONE) for count, place, _ in loops))
    eigenvalue_sums = [_polynomial(list(row), tangent, unknown) for row in sorted(sums)]
    yield edges + [each for each in eigenvalue_sums if len(each) > 1]


def _is_loop(system: DesignSystem, place: int) -> bool:
    role, where, _ = system.quantities[place]
    return role is Role.DRIFT and where[0] == where[1]


def _is_a_model(tangent: Tangent, point: Solution) -> bool:
    """Whether no edge is zero there, and every equation has a unique solution."""
    system, model = tangent.system, tangent.system.model
    zero = next(iter(point.values())) * 0
    for environment in model.environments:
        places = {arc: system.place[quantity] for arc, quantity in environment.drift.items()}
        drift = {arc: point.get(p, zero + tangent.values[p]) for arc, p in places.items()}
        if any(weight == 0 for weight in drift.values()):
            return False
        for order in model.orders:
            entries = b_entries(model.size, drift, order)
            if is_singular((row, column, n * drift[arc]) for row, column, n, arc in entries):
                return False
    return True
