"""Random points of a model, modulo a random prime."""

from dataclasses import dataclass
from random import Random
from typing import Any

from identifiability.algebra.prime_fields import random_prime
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.equations.modular_solver import solve_modular
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model


@dataclass(frozen=True)
class ModularPoint:
    """M, the noise and the cumulants that they determine. Every edge has a non-zero value."""

    prime: int
    drift: list[list[int]]
    noise: dict[MultiIndex, int]
    cumulants: dict[MultiIndex, int]

    def for_verifier(self) -> FieldPoint:
        entries = ((a, b, v) for b, row in enumerate(self.drift) for a, v in enumerate(row))
        drift = {(a, b): v for a, b, v in entries if v}
        return FieldPoint(self.prime, drift, self.noise, self.cumulants)

    def evidence(self) -> dict[str, Any]:
        return {
            "prime": str(self.prime),
            "drift": [[str(value) for value in row] for row in self.drift],
            "noise": _by_order(self.noise),
            "cumulants": _by_order(self.cumulants),
        }


def _by_order(tensors: dict[MultiIndex, int]) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for index, value in tensors.items():
        lists.setdefault(str(len(index)), []).append(str(value))
    return lists


def sample_point(model: Model, rng: Random) -> ModularPoint | None:
    """A uniform point, or None if some equation has no unique solution there."""
    prime = random_prime(rng)
    drift = [[0] * model.size for _ in model.graph.nodes]
    for source, target in model.graph.arcs:
        drift[target][source] = rng.randrange(1, prime)
    noise: dict[MultiIndex, int] = {}
    cumulants: dict[MultiIndex, int] = {}
    for order in model.orders:
        drawn = {index: rng.randrange(1, prime) for index in model.graph.noise_support(order)}
        try:
            cumulants |= solve_modular(drift, drawn, order, prime)
        except ZeroDivisionError:
            return None
        noise |= drawn
    return ModularPoint(prime, drift, noise, cumulants)
