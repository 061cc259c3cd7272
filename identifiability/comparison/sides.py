"""One graph of a comparison: its equations, its stability, and parameters drawn from it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from math import lcm
from random import Random
from typing import Any, TypeVar

from identifiability.algebra.prime_fields import random_prime
from identifiability.algebra.rationals import exact
from identifiability.certificates.matching import UNIT
from identifiability.certificates.schema.limits import MAX_BLOCK_NODES
from identifiability.certificates.schema.stability import affordable_matrix
from identifiability.comparison.linear_system import LinearSystem, SourcePoint
from identifiability.equations.block_solver import solve_rational
from identifiability.equations.modular_solver import solve_modular
from identifiability.fibres.parameter import Parameter, by_environment, drift_rows
from identifiability.fibres.validity import raised_to_moments
from identifiability.model.environments import Environment, Quantity, Role, edge
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import MultiIndex, is_diagonal
from identifiability.model.model import Model
from identifiability.runtime.deadline import Deadline
from identifiability.stability import is_stable
from identifiability.stability.joint import JointStability, decide_joint_stability

T = TypeVar("T")
Values = Mapping[Quantity, int | Fraction]

# Small graphs try small weights first, which read best. Larger ones would seldom be stable so.
_SMALL = 12
_SMALL_MULTIPLES = (0, 0, 0, 1, 1, 2, 4)
_LARGE_MULTIPLES = tuple(2**2**k for k in range(2, 9))
_SINGULAR_DRAWS = 4


class Side:
    def __init__(self, model: Model, seed: int = 0, deadline: Deadline | None = None) -> None:
        self.model, self.system = model, LinearSystem(model)
        self._seed, self._deadline = seed, deadline

    @cached_property
    def stability(self) -> JointStability:
        return decide_joint_stability(self.model, seed=self._seed, deadline=self._deadline)

    @property
    def stable(self) -> bool | None:
        """Whether one parameter is stable in every environment. None if that is unsettled."""
        return not self.model.graph.missing_self_loops() or self.stability.stable

    @cached_property
    def anchor(self) -> dict[Quantity, int] | None:
        """Integer weights that are stable in every environment at once, if any are known."""
        edges = [q for q in self.model.parameters if q.role is Role.DRIFT]
        if not self.model.graph.missing_self_loops():
            return {q: -int(is_diagonal(q.where)) for q in edges}
        drift = self.stability.drift
        if self.stable and not drift and self.model.size <= MAX_BLOCK_NODES:
            drift = decide_joint_stability(
                self.model, seed=self._seed, deadline=self._deadline, explicit=True
            ).drift
        if not drift:
            return None
        scale = lcm(*(value.denominator for value in drift.values()))
        weights = {edge(arc): int(scale * value) for arc, value in drift.items()}
        found = {q: -1 if q.environment else weights.get(q, 0) for q in edges}
        return found if self.is_stable(found) else None

    def is_stable(self, values: Values) -> bool:
        """In every environment, and with numbers that the verifier can afford."""
        for each in self.model.environments:
            try:
                affordable_matrix(
                    self.model.size, {a: Fraction(values[q]) for a, q in each.drift.items()}
                )
            except TooLargeError:
                return False
            if not is_stable(self._drift(each, values)):
                return False
        return True

    def stable_parameter(self, rng: Random, spread: int) -> dict[Quantity, int] | None:
        """Integers up to about `spread`, plus a multiple of the anchor where that is needed."""
        if self.anchor is None:
            return None
        size, looped = self.model.size, not self.model.graph.missing_self_loops()
        small = _SMALL_MULTIPLES if size <= _SMALL else ()
        for multiple in (*small, *(() if looped else _LARGE_MULTIPLES)):
            drawn = self._weights(rng, spread)
            weights = {q: multiple * self.anchor[q] + v or v for q, v in drawn.items()}
            if self.is_stable(weights):
                return weights | self._noise(rng, spread)
        return self._dominant(rng, spread) | self._noise(rng, spread) if looped else None

    def _weights(self, rng: Random, spread: int) -> dict[Quantity, int]:
        return {
            q: rng.randint(1, spread) * (-1 if is_diagonal(q.where) else rng.choice((-1, 1)))
            for q in self.model.parameters
            if q.role is Role.DRIFT
        }

    def _dominant(self, rng: Random, spread: int) -> dict[Quantity, int]:
        """Each self-loop outweighs the rest of its row, so M is stable whichever edges are cut."""
        weights = self._weights(rng, spread)
        for source, target in self.model.graph.arcs:
            if source != target:
                weights[edge((target, target))] -= abs(weights[edge((source, target))])
        return weights

    def _noise(self, rng: Random, spread: int) -> dict[Quantity, int]:
        """Diagonals that a Lévy process can have, and variances that outweigh the covariances."""
        noise = {q: rng.randint(1, spread) for q in self.model.parameters if q.role is Role.NOISE}
        own: dict[tuple[int, int], dict[int, Fraction]] = {}
        for q, value in noise.items():
            if len(q.where) > 1 and is_diagonal(q.where):
                own.setdefault((q.where[0], q.environment), {})[len(q.where)] = Fraction(value)
            elif len(q.where) > 1:
                noise[q] *= rng.choice((-1, 1))
        shared = [node for index in self.model.graph.blunt if len(index) == 2 for node in index]
        for (node, number), values in own.items():
            for order, raised in raised_to_moments(values).items():
                margin = spread * shared.count(node) if order == 2 else 0
                noise[Quantity(Role.NOISE, (node,) * order, number)] = int(raised) + margin
        return noise

    def stable_point(self, rng: Random, spread: int) -> SourcePoint | None:
        values = self.stable_parameter(rng, spread)
        return None if values is None else self._solved(values, random_prime(rng), True)

    def random_point(self, rng: Random) -> SourcePoint | None:
        """Uniform modulo a random prime. None if the operators seem always to be singular."""
        for _ in range(_SINGULAR_DRAWS):
            prime = random_prime(rng)
            values = {q: rng.randrange(1, prime) for q in self.model.parameters}
            if point := self._solved(values, prime, False):
                return point
        return None

    def _solved(self, values: dict[Quantity, int], prime: int, stable: bool) -> SourcePoint | None:
        solved = values | {UNIT: 1}
        for each in self.model.environments:
            drift = [[value % prime for value in row] for row in self._drift(each, values)]
            for order in self.system.orders_of(each):
                noise = {i: values[q] % prime for i, q in each.noise.items() if len(i) == order}
                try:
                    solved |= _named(solve_modular(drift, noise, order, prime), each)
                except ZeroDivisionError:
                    return None
        return SourcePoint(prime, solved, stable)

    def exact_cumulants(self, values: Values) -> dict[Quantity, Fraction]:
        cumulants: dict[Quantity, Fraction] = {}
        for each in self.model.environments:
            noise = {index: values[q] for index, q in each.noise.items()}
            for order in self.system.orders_of(each):
                cumulants |= _named(solve_rational(self._drift(each, values), noise, order), each)
        return cumulants

    def by_environment(self, values: Values) -> tuple[Parameter, ...]:
        return by_environment(self.model, values.__getitem__)

    def written(self, values: Values) -> dict[str, str]:
        """A parameter as a certificate holds it."""
        return {q.symbol: exact(values[q]) for q in self.model.parameters}

    def _drift(self, environment: Environment, values: Values) -> list[list[Any]]:
        return drift_rows(self.model.size, {arc: values[q] for arc, q in environment.drift.items()})


def _named(cumulants: Mapping[MultiIndex, T], environment: Environment) -> dict[Quantity, T]:
    return {Quantity(Role.CUMULANT, i, environment.number): v for i, v in cumulants.items()}
