"""Two exact parameters of a design that agree in all that is known and observed.

Given a second drift matrix, the equations are linear in the noise and the unobserved cumulants.
So it is enough to guess one: a step along the kernel, two self-loops exchanged, or the sign of a
hidden node turned.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from math import prod
from random import Random

from identifiability.algebra.rational_kernel import rational_kernel, shortened
from identifiability.algebra.rationals import exact
from identifiability.algebra.sparse_kernel import sparse_kernel
from identifiability.certificates.fields import product_fields
from identifiability.equations.block_solver import solve_rational
from identifiability.fibres.fibre import round_steps
from identifiability.fibres.parameter import Parameter, by_environment
from identifiability.fibres.twins import draw_drift, twins_in_reach
from identifiability.fibres.validity import moment_fault, noise_fault
from identifiability.generic.designs.arguments import LocalAnswer
from identifiability.generic.designs.system import ONE, DesignSystem, exact_jacobian
from identifiability.generic.designs.tangent import Tangent, solved
from identifiability.model.environments import Quantity, Role
from identifiability.model.indices import Arc, is_diagonal
from identifiability.model.limits import MAX_DIGITS
from identifiability.stability import is_stable

MAX_QUANTITIES = 400
_DRAWS, _STEPS = 30, 48
Values = list[Fraction]
Move = dict[int, tuple[int, int]]
"""For some places of M, a sign and the place whose value to take."""


@dataclass(frozen=True)
class DesignTwins:
    """One parameter for each environment, the untouched system first."""

    firsts: tuple[Parameter, ...]
    seconds: tuple[Parameter, ...]
    invariant: dict[Arc, int]
    evidence: dict[str, object]

    @property
    def first(self) -> Parameter:
        return self.firsts[0]

    @property
    def second(self) -> Parameter:
        return self.seconds[0]

    def to_dict(self) -> dict[str, object]:
        pairs = zip(self.firsts, self.seconds, strict=True)
        own, *others = ({"first": a.to_dict(), "second": b.to_dict()} for a, b in pairs)
        return {**own, "environments": others}


def design_twins_in_reach(system: DesignSystem) -> bool:
    return twins_in_reach(system.model) and len(system.quantities) <= MAX_QUANTITIES


def find_design_twins(
    answer: LocalAnswer, stable_drift: Mapping[Arc, Fraction], seed: int
) -> DesignTwins | None:
    system, tangent, rng = answer.system, answer.tangent(), Random(seed)
    moves = [move for move in _exchanges(system) if _fits_generically(tangent, move)]
    failures = 0
    for attempt in range(_DRAWS if moves or answer.free_dimensions else 0):
        first = draw_values(system, stable_drift, rng, 2 + attempt // 3)
        if first is None:
            continue
        guesses = [[{p: sign * first[q] for p, (sign, q) in move.items()}] for move in moves]
        fitted = missed = False
        for steps in [*guesses, *_lines(tangent, first)]:
            for second in map(partial(_refit, system, first), steps):
                if second is None:
                    missed = True
                    break
                fitted = True
                if twins := _is_valid(system, second) and _paired(system, first, second):
                    return twins
        # A fibre that is curved has no line to follow, whatever the draw.
        if (failures := failures + (missed and not fitted)) == 3:
            break
    return None


def draw_values(
    system: DesignSystem, stable_drift: Mapping[Arc, Fraction], rng: Random, spread: int
) -> Values | None:
    model, drift = system.model, draw_drift(system.model.graph, stable_drift, rng, spread)
    links = max((sum(v in i for i in model.graph.blunt) for v in range(model.size)), default=0)

    def value(quantity: Quantity) -> Fraction:
        role, where, environment = quantity
        if role is Role.DRIFT:
            return Fraction(-rng.randint(1, spread)) if environment else drift[where[1]][where[0]]
        if not is_diagonal(where):
            return Fraction(rng.choice((-1, 1)))
        if len(where) % 2:
            return Fraction(rng.randint(1, spread))
        # Even orders grow quickly enough to be the moments of some jumps.
        return Fraction(
            (links + rng.randint(1, spread)) * (spread + 1) ** (len(where) ** 2 // 4 - 1)
        )

    parameters = {quantity: value(quantity) for quantity in model.parameters}
    if not _is_valid(system, list(parameters.values())):
        return None
    return [*solved(system, parameters, solve_rational), Fraction(1)]


def _exchanges(system: DesignSystem) -> Iterator[Move]:
    """Turn the sign of a hidden node, or exchange two self-loops."""
    graph, edges = system.model.graph, system.edges
    unknown = {arc: place for arc, place in edges.items() if place in system.unknown}
    loops = [place for (a, b), place in unknown.items() if a == b]
    for n, one in enumerate(loops if not system.is_linear else ()):
        yield from ({one: (1, other), other: (1, one)} for other in loops[:n])
    for node in set(graph.hidden) - set(system.model.all_scalings.free_units):
        yield {p: (-1, p) for (a, b), p in unknown.items() if (a == node) != (b == node)}


def _refit_rows(
    system: DesignSystem, values: list[Fraction] | list[int]
) -> list[dict[int, Fraction]]:
    """The rows at a new M, as linear forms in the changes of the other unknowns and in ONE."""
    rows = []
    for row in system.rows:
        entries = {ONE: Fraction(sum(count * values[a] * values[b] for count, a, b in row))}
        for count, a, b in row:
            place, factor = (a, 1) if b == ONE else (b, values[a])
            if place in system.unknown:
                entries[place] = entries.get(place, Fraction(0)) + count * factor
        rows.append(entries)
    return rows


def _fits_generically(tangent: Tangent, move: Move) -> bool:
    """Tried at a random point, since small integers may fit by accident."""
    values, prime = list(tangent.values), tangent.prime
    for place, (sign, source) in move.items():
        values[place] = sign * tangent.values[source]
    forms = _refit_rows(tangent.system, values)
    rows = [{place: int(value) % prime for place, value in row.items()} for row in forms]
    return any(sparse_kernel(rows, sorted(set().union(*rows)), prime).at(ONE))


def _refit(system: DesignSystem, first: Values, drift: Mapping[int, Fraction]) -> Values | None:
    """The values that go with another M, changing as little of the noise as there is need to."""
    values = [drift.get(place, value) for place, value in enumerate(first)]
    rows = _refit_rows(system, values)
    columns = sorted(set().union(*rows), reverse=True)  # Cumulants, then noise, then ONE.
    basis = rational_kernel([[row.get(c, 0) for c in columns] for row in rows], len(columns)).basis
    if not basis or not basis[-1][-1]:
        return None
    for place, change in zip(columns[:-1], basis[-1], strict=False):
        values[place] += Fraction(change, basis[-1][-1])
    return values


def _lines(tangent: Tangent, first: Values) -> Iterator[Iterator[dict[int, Fraction]]]:
    """Shorter and shorter steps along each kernel vector that is not a scaling."""
    system = tangent.system
    if not tangent.free_dimensions:
        return
    by_class = sorted(tangent.classes(system.edges.values()), key=len, reverse=True)
    gauge = system.gauge(place for members in by_class for place in members)
    columns = sorted(system.unknown.difference(gauge), reverse=True)
    at = {place: column for column, place in enumerate(columns)}
    basis = rational_kernel(exact_jacobian(system.rows, first, columns), len(columns)).basis
    if len(basis) + len(gauge) != tangent.kernel.dimension:
        return
    drift = [p for p in columns if system.quantities[p].role is Role.DRIFT]
    for vector in shortened(basis) if system.is_linear else basis:
        if any(vector[at[place]] for place in system.edges.values() if place in at):
            yield _steps_along({place: vector[at[place]] for place in drift}, first)


def _steps_along(change: dict[int, int], first: Values) -> Iterator[dict[int, Fraction]]:
    largest = max(abs(first[place]) for place in change) / max(map(abs, change.values()))
    for step in islice(round_steps(2 * largest), _STEPS):
        moved = {place: first[place] + step * entry for place, entry in change.items()}
        if all(moved.values()):
            yield moved


def _is_valid(system: DesignSystem, values: Values) -> bool:
    model = system.model
    for each, parameter in zip(
        model.environments, by_environment(model, lambda q: values[system.place[q]]), strict=True
    ):
        noise = {i: values[system.place[q]] for i, q in each.noise.items() if len(i) > 1}
        if not is_stable(parameter.drift) or noise_fault(model.graph.nodes, noise):
            return False
        if moment_fault(parameter):
            return False
    return True


def _paired(system: DesignSystem, first: Values, second: Values) -> DesignTwins | None:
    """None if a scaling relates them, or the numbers are too long for a certificate."""
    model, edges = system.model, system.edges

    def differs(monomial: Mapping[Arc, int]) -> bool:
        return prod((second[edges[a]] / first[edges[a]]) ** n for a, n in monomial.items()) != 1

    invariant = next(filter(differs, model.all_scalings.invariants()), None)
    names = system.symbols(range(len(system.quantities)))
    written = [dict(zip(names, map(exact, values), strict=False)) for values in (first, second)]
    if invariant is None or max(len(text) for w in written for text in w.values()) > MAX_DIGITS:
        return None
    return DesignTwins(
        by_environment(model, lambda quantity: first[system.place[quantity]]),
        by_environment(model, lambda quantity: second[system.place[quantity]]),
        invariant,
        {
            "first": written[0],
            "second": written[1],
            "invariant": product_fields(model.graph, invariant),
        },
    )
