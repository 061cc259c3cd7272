"""The tangent space of the fibre at one point, and what it says if the point is generic."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from math import prod
from random import SystemRandom
from typing import NamedTuple

from identifiability.certificates.checks.design_rows import DesignRows, dimension, jacobian, kernel
from identifiability.certificates.checks.modular import drift_matrix, no_eigenvalues_cancel
from identifiability.certificates.checks.redraw import fresh_prime, solve
from identifiability.certificates.refusal import require
from identifiability.model.environments import Role
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.scalings import Monomial


class Local(NamedTuple):
    """`drift` is the dimension in which M moves; `noise` whether only scalings move the noise."""

    nullity: int
    drift: int
    noise: bool
    edges: list[Arc]
    classes: list[list[Arc]]

    def monomials(self) -> list[Monomial]:
        ratios = [{arc: 1, first: -1} for first, *others in self.classes for arc in others]
        return [*({arc: 1} for arc in self.edges), *ratios]


class Fibre:
    def __init__(self, rows: DesignRows, prime: int, values: Mapping[str, int]) -> None:
        self.rows, self.prime, self.values = rows, prime, values
        self.kernel = kernel(jacobian(rows.rows, values, rows.unknown, prime), rows.unknown, prime)
        self.nullity = dimension(self.kernel, prime)

    def _relative(self, arc: Arc) -> tuple[int, ...]:
        """dM / M on one edge."""
        name = self.rows.edges[arc]
        inverse = pow(self.values[name], -1, self.prime)
        return tuple(v * inverse % self.prime for v in self.kernel.get(name, [0] * self.nullity))

    def fixes(self, monomial: Monomial) -> bool:
        changes = [[power * v for v in self._relative(arc)] for arc, power in monomial.items()]
        return not any(sum(column) % self.prime for column in zip(*changes, strict=True))

    @cached_property
    def local(self) -> Local:
        classes: dict[tuple[int, ...], list[Arc]] = {}
        for arc in self.rows.edges:
            classes.setdefault(self._relative(arc), []).append(arc)
        own = drift_and_noise(self.rows)
        return Local(
            self.nullity,
            dimension(self.kernel, self.prime, self.rows.edges.values()),
            dimension(self.kernel, self.prime, own) == scaling_rank(self.rows, own),
            classes.get((0,) * self.nullity, []),
            list(classes.values()),
        )


def drift_and_noise(rows: DesignRows) -> list[str]:
    """The untouched system's parameters, apart from its noise of order 1."""
    return [
        name
        for name, (role, where, environment) in rows.quantities.items()
        if role is not Role.CUMULANT and environment == 0 and len(where) > 1
    ]


def scaling_rank(rows: DesignRows, names: Iterable[str]) -> int:
    return rows.model.all_scalings.rank(rows.quantities[name] for name in names)


def require_symmetry(rows: DesignRows) -> None:
    """The model's scalings keep what is given, and multiply each equation by one factor."""
    weights = {name: rows.model.all_scalings.weight(q) for name, q in rows.quantities.items()}
    given = rows.quantities.keys() - rows.unknown
    require(not any(any(weights[name]) for name in given), "A scaling changes what is given.")
    for row in rows.rows:
        pairs = {tuple(weights[name] for name in product) for product in row}
        totals = {tuple(map(sum, zip(*pair, strict=True))) for pair in pairs}
        require(len(totals) <= 1, "A scaling does not keep the equations.")


def require_solution(rows: DesignRows, prime: int, values: Mapping[str, int]) -> None:
    """The cumulants are the only solution of the equations at these parameters."""
    require(values.keys() == rows.quantities.keys(), "The point must list every quantity once.")
    require(all(values[name] for name in rows.parameters), "A parameter of the point is zero.")
    for row in rows.rows:
        total = sum(prod(values[name] for name in product) for product in row)
        require(total % prime == 0, "An equation fails at the point.")
    for environment in rows.model.environments:
        drift = {arc: values[quantity.symbol] for arc, quantity in environment.drift.items()}
        matrix = drift_matrix(rows.model.size, drift, prime)
        for order in rows.model.orders:
            unique = matrix.det() != 0 if order == 1 else no_eigenvalues_cancel(matrix, order)
            require(unique, f"The equation of order {order} has no unique solution at the point.")


def fresh_fibre(rows: DesignRows) -> Fibre | None:
    """At a point that nobody could foresee, or None where the equations are singular."""
    rng, size = SystemRandom(), rows.model.size
    prime = fresh_prime(rng)
    values = {name: rng.randrange(1, prime) for name in rows.parameters}
    for environment, names in zip(rows.model.environments, rows.cumulants, strict=True):
        drift = {arc: values[quantity.symbol] for arc, quantity in environment.drift.items()}
        noise = {index: values[quantity.symbol] for index, quantity in environment.noise.items()}
        cumulants: dict[MultiIndex, int] = {}
        try:
            for order in {len(index) for index, name in names.items() if name not in values}:
                cumulants |= solve(size, drift, noise, order, prime)
        except ZeroDivisionError:
            return None
        values |= {names[index]: value for index, value in cumulants.items() if index in names}
    return Fibre(rows, prime, values)
