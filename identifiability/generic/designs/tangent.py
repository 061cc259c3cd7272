"""A random point of a design modulo a prime, and the tangent space of the fibre there.

The tangent space is the kernel of A(K) dM + B(M) dK + dC = 0, in the unknown quantities alone.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from random import Random
from typing import TypeVar

from flint import nmod_poly

from identifiability.algebra.prime_fields import from_rows, random_prime
from identifiability.algebra.sparse_kernel import SparseKernel, sparse_kernel
from identifiability.equations.modular_solver import solve_modular
from identifiability.fibres.parameter import drift_rows
from identifiability.generic.designs.system import DesignSystem, derivatives
from identifiability.model.environments import Quantity
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.scalings import Monomial

N = TypeVar("N", bound=int | Fraction)
_SINGULAR_DRAWS = 4


def solved(
    system: DesignSystem,
    parameters: Mapping[Quantity, N],
    solve: Callable[[list[list[N]], dict[MultiIndex, N], int], Mapping[MultiIndex, N]],
) -> list[N]:
    """The value of every quantity, from those of the parameters."""
    model = system.model
    solutions: dict[tuple[int, int], Mapping[MultiIndex, N]] = {}
    values = [parameters[quantity] for quantity in model.parameters]
    for _, index, number in system.quantities[len(values) :]:
        if (number, order := len(index)) not in solutions:
            own = model.environments[number]
            drift = drift_rows(model.size, {arc: parameters[q] for arc, q in own.drift.items()})
            noise = {i: parameters[q] for i, q in own.noise.items() if len(i) == order}
            solutions[number, order] = solve(drift, noise, order)
        values.append(solutions[number, order][index])
    return values


@dataclass(frozen=True)
class Tangent:
    """`values` are by place, and no parameter is zero."""

    system: DesignSystem
    prime: int
    values: list[int]

    @cached_property
    def jacobian(self) -> list[dict[int, int]]:
        return derivatives(self.system.rows, self.values, self.system.unknown, self.prime)

    @cached_property
    def scalings(self) -> int:
        """The dimension that the kernel always has."""
        model = self.system.model
        return model.all_scalings.rank(model.parameters)

    @cached_property
    def kernel(self) -> SparseKernel:
        return sparse_kernel(self.jacobian, sorted(self.system.unknown), self.prime, self.scalings)

    def dimension_on(self, places: Iterable[int]) -> int:
        """In how many dimensions these quantities can move."""
        rows = [self.kernel.at(place) for place in places]
        return from_rows(rows, self.prime).rank() if rows and self.kernel.dimension else 0

    def relative(self, place: int, kernel: SparseKernel | None = None) -> tuple[int, ...]:
        """dx / x under each kernel vector. Two quantities agree in it if their ratio is fixed."""
        inverse = pow(self.values[place], -1, self.prime)
        return tuple(entry * inverse % self.prime for entry in (kernel or self.kernel).at(place))

    def classes(self, places: Iterable[int], kernel: SparseKernel | None = None) -> list[list[int]]:
        found: dict[object, list[int]] = {}
        for place in places:
            key = self.relative(place, kernel) if self.values[place] else place
            found.setdefault(key, []).append(place)
        return list(found.values())

    @cached_property
    def _edge_changes(self) -> dict[Arc, nmod_poly]:
        places = self.system.edges.items()
        return {arc: nmod_poly(list(self.relative(place)), self.prime) for arc, place in places}

    def fixes(self, monomial: Monomial) -> bool:
        changes = (self._edge_changes[arc] * power for arc, power in monomial.items())
        return sum(changes, nmod_poly([], self.prime)).is_zero()

    @cached_property
    def drift_dimension(self) -> int:
        return self.dimension_on(self.system.edges.values())

    @property
    def free_dimensions(self) -> int:
        return self.drift_dimension - self.system.model.all_scalings.drift_dimension

    @cached_property
    def fixes_noise(self) -> bool:
        """Whether M and the untouched noise, from order 2 up, can move by scalings alone."""
        system, own = self.system, self.system.drift_and_noise()
        by_scalings = system.model.all_scalings.rank(system.quantities[place] for place in own)
        return self.dimension_on(own) == by_scalings


def draw_tangent(
    system: DesignSystem, rng: Random, draw_prime: Callable[[Random], int] = random_prime
) -> Tangent | None:
    """At a uniform point, or None if the equations have no unique solution at several."""
    for _ in range(_SINGULAR_DRAWS):
        prime = draw_prime(rng)
        parameters = {quantity: rng.randrange(1, prime) for quantity in system.model.parameters}
        try:
            return tangent_at(system, parameters, prime)
        except ZeroDivisionError:
            continue
    return None


def tangent_at(system: DesignSystem, parameters: Mapping[Quantity, int], prime: int) -> Tangent:
    values = solved(system, parameters, partial(solve_modular, prime=prime))
    return Tangent(system, prime, [*values, 1])
