"""A parameter of small integers for a design, with the minor or the kernel vector that it shows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from random import Random

from identifiability.algebra.minors import Minor
from identifiability.algebra.rational_kernel import rational_kernel, shortened
from identifiability.appendix.minors import largest_minor, rank_of
from identifiability.generic.designs.arguments import LocalAnswer
from identifiability.generic.designs.findings import DesignFindings
from identifiability.generic.designs.stages import Chain, linear_chains, local_chains
from identifiability.generic.designs.system import (
    ONE,
    DesignSystem,
    exact_jacobian,
    is_linear_in,
    places_in,
)
from identifiability.generic.designs.twins import draw_values
from identifiability.model.environments import Quantity, Role, edge

_MOST_QUANTITIES = 160
_DRAWS_TIMES_QUANTITIES = 2000
Point = list[Fraction]


@dataclass(frozen=True)
class Stage:
    """Equations, each named by its cumulant, that determine as many unknowns.

    The minor holds their derivatives. Its rows and columns are places in these two lists.
    """

    rows: list[Quantity]
    unknowns: list[Quantity]
    sums: list[str]
    minor: Minor


@dataclass(frozen=True)
class Solved:
    """With the gauge fixed, the stages determine every edge in turn."""

    values: dict[Quantity, Fraction]
    gauge: list[Quantity]
    stages: list[Stage]
    linear: bool


@dataclass(frozen=True)
class Moving:
    """A vector in the kernel of the derivatives, at a point where that kernel is least."""

    values: dict[Quantity, Fraction]
    vector: dict[Quantity, int]


def solved_example(findings: DesignFindings, answer: LocalAnswer) -> Solved | None:
    system, linear = answer.system, findings.has_one_solution_exactly
    if len(system.quantities) > _MOST_QUANTITIES:
        return None
    chain = (linear_chains if linear else local_chains)(answer.tangent())[0]
    if len(chain.edges(system)) < len(system.edges):
        return None
    for point in _points(findings, system):
        if (stages := _stages(system, chain, point, linear)) is not None:
            gauge = [system.quantities[place] for place in chain.gauge]
            return Solved(_named(system, point), gauge, stages, linear)
    return None


def moving_example(findings: DesignFindings, answer: LocalAnswer) -> Moving | None:
    system, scalings = answer.system, answer.system.model.all_scalings
    if len(system.quantities) > _MOST_QUANTITIES:
        return None
    columns, dimension = sorted(system.unknown), answer.tangent().kernel.dimension
    for point in _points(findings, system):
        basis = rational_kernel(exact_jacobian(system.rows, point, columns), len(columns)).basis
        if len(basis) != dimension:
            continue
        by_scalings = [
            [scalings.weight(edge(arc))[n] * point[p] for arc, p in system.edges.items()]
            for n in range(scalings.dimension)
        ]
        for vector in sorted([*basis, *shortened(basis)], key=lambda v: len(str(v))):
            change = dict(zip(columns, vector, strict=True))
            on_edges = [change.get(place, 0) for place in system.edges.values()]
            if rank_of([*by_scalings, on_edges]) > scalings.drift_dimension:
                moved = {system.quantities[place]: v for place, v in change.items() if v}
                return Moving(_named(system, point), moved)
    return None


def _named(system: DesignSystem, point: Point) -> dict[Quantity, Fraction]:
    return dict(zip(system.quantities, point, strict=False))


def _points(findings: DesignFindings, system: DesignSystem) -> Iterator[Point]:
    """Valid points with whole cumulants, the shortest first."""
    drift, rng = findings.stability.drift if findings.stability else None, Random(0)
    if drift is None:
        return
    count = min(40, _DRAWS_TIMES_QUANTITIES // len(system.quantities))
    draws = (draw_values(system, drift, rng, 1 + 6 * n // count) for n in range(count))
    scaled = (with_whole_cumulants(_named(system, point)) for point in draws if point)
    whole = ([*values.values(), Fraction(1)] for values in scaled)
    yield from sorted(whole, key=lambda point: sum(len(str(value)) for value in point))


def with_whole_cumulants(values: Mapping[Quantity, Fraction]) -> dict[Quantity, Fraction]:
    """The noise and the cumulants of one order can be multiplied together."""
    factors: dict[int, int] = {}
    for quantity, value in values.items():
        if quantity.role is not Role.DRIFT:
            order = len(quantity.where)
            factors[order] = lcm(factors.get(order, 1), value.denominator)
    return {q: v if q.role is Role.DRIFT else v * factors[len(q.where)] for q, v in values.items()}


def _stages(system: DesignSystem, chain: Chain, point: Point, linear: bool) -> list[Stage] | None:
    """None if a stage loses rank at the point. What no edge depends on is left out."""
    unknown, row_for = system.unknown.difference(chain.gauge), dict[int, int]()
    for stage in chain.stages:
        usable = [
            number
            for number, row in enumerate(system.rows)
            if places_in(row) & unknown <= set(stage) and (not linear or is_linear_in(row, unknown))
        ]
        minor = largest_minor(exact_jacobian([system.rows[n] for n in usable], point, stage))
        if len(minor.rows) < len(stage):
            return None
        row_for |= {stage[c]: usable[r] for r, c in zip(minor.rows, minor.columns, strict=True)}
        unknown = unknown.difference(stage)
    # These rows involve no other open unknown, so they are a diagonal block of each minor.
    needed = [place for place in system.edges.values() if place in row_for]
    for place in needed:
        needed += (places_in(system.rows[row_for[place]]) & row_for.keys()).difference(needed)
    kept = (sorted(set(stage).intersection(needed)) for stage in chain.stages)
    return [
        _stage(system, point, stage, sorted(row_for[p] for p in stage)) for stage in kept if stage
    ]


def _stage(system: DesignSystem, point: Point, columns: list[int], numbers: list[int]) -> Stage:
    rows, first_cumulant = [system.rows[n] for n in numbers], len(system.model.parameters)

    def term(count: int, *places: int) -> str:
        factors = system.symbols(place for place in places if place != ONE)
        return "*".join([str(count)] * (count > 1) + factors)

    return Stage(
        [system.quantities[first_cumulant + number] for number in numbers],
        [system.quantities[place] for place in columns],
        [" + ".join(term(*each) for each in row) for row in rows],
        largest_minor(exact_jacobian(rows, point, columns)),
    )
