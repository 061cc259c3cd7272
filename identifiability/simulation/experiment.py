"""Samples under a model's assumptions: interventions, hidden nodes and measurement errors."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from identifiability.formats.messages import located
from identifiability.model.design import Intervention, Kind
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.simulation.arrays import Array, per_node, require_room, stable_drift
from identifiability.simulation.noise import Noise
from identifiability.simulation.population import solve_tensor
from identifiability.simulation.sample_files import indicator_name
from identifiability.simulation.steady_state import Sampler, gaussian_rows

DEFAULT_ERROR, DEFAULT_STRENGTH = 0.3, 2.0


@dataclass(frozen=True)
class _Environment:
    sampler: Sampler
    shared: Array
    """The covariance of the Brownian motion that blunt edges add, per unit of time."""
    shift: Array
    """What is added to C_1."""

    def draw(self, n: int, rng: np.random.Generator) -> Array:
        sample, drift = self.sampler.draw(n, rng), self.sampler.drift
        if self.shared.any():
            sample += gaussian_rows(solve_tensor(drift, self.shared), n, rng)
        if self.shift.any():
            sample += solve_tensor(drift, self.shift)
        return sample


class Experiment:
    def __init__(
        self,
        model: Model,
        drift: Array,
        noise: Noise,
        tolerance: float,
        strength: float,
        error_size: object,
    ) -> None:
        self.model, self.drift, self.noise = model, stable_drift(drift), noise
        self._tolerance, self._strength = tolerance, per_node(strength, 1, "The strength")[0]
        sizes = per_node(error_size, model.size, "The size of the errors")
        if self._strength <= 0 or sizes.min() < 0:
            raise InputError(f"Give a positive {option('strength')} and {option('error_size')}.")
        _require_equal(noise, model.design.equal_noise)
        shared = _shared_noise(model, noise)
        self._untouched = _Environment(
            Sampler.of(self.drift, noise, tolerance), shared, np.zeros(model.size)
        )
        variances = np.diag(noise.cumulant(2)) + shared
        self._spreads = np.sqrt(np.abs(np.diag(solve_tensor(self.drift, variances))))
        self._rates = np.diag(variances) / np.maximum(2 * self._spreads**2, 1e-300)
        self._errors = sizes * self._spreads
        self._environments = [self._untouched]
        for label, action in zip(self.labels, model.design.interventions, strict=True):
            with located(f"Under {label}"):
                self._environments.append(self._intervened(action))

    @property
    def sampler(self) -> Sampler:
        return self._untouched.sampler

    @property
    def truncation_error(self) -> float:
        return max(each.sampler.truncation_error for each in self._environments)

    @property
    def observed(self) -> list[int]:
        return sorted(set(range(self.model.size)) - set(self.model.graph.hidden))

    @property
    def names(self) -> list[str]:
        return [self.model.graph.nodes[node] for node in self.observed]

    @property
    def labels(self) -> list[str]:
        names, actions = self.model.graph.nodes, self.model.design.interventions
        return [indicator_name(each.kind, [names[v] for v in each.nodes]) for each in actions]

    def _intervened(self, action: Intervention) -> _Environment:
        hit = np.isin(np.arange(self.model.size), action.nodes)
        # A node without a self-loop forgets its past all the same, through its cycles.
        rates = np.where(np.diag(self.drift) < 0, -np.diag(self.drift), self._rates)
        if action.kind is Kind.SHIFT:
            return replace(self._untouched, shift=hit * self._strength * self._spreads * rates)
        drift = self.drift.copy()
        if action.kind.removes_edges:
            drift[hit] = np.diag(np.diag(drift))[hit]
        if action.kind is Kind.HARD:
            drift[hit, hit] = -(1 + self._strength / 2) * rates[hit]
        louder = 1 + self._strength * hit * action.kind.renews_noise(2)
        noise = replace(
            self.noise, rates=self.noise.rates * louder, brownian=self.noise.brownian * louder
        )
        shared = self._untouched.shared * np.sqrt(np.outer(louder, louder))
        sampler = Sampler.of(stable_drift(drift), noise, self._tolerance)
        return _Environment(sampler, shared, self._untouched.shift)

    def draw(self, n: int, rng: np.random.Generator) -> list[Array]:
        """n rows of the observed nodes for each environment, the untouched one first."""
        samples: list[Array] = []
        blurred = list(self.model.design.measurement_error)
        for environment in self._environments:
            sample = environment.draw(n, rng)
            require_room(sample.size * len(self._environments), "The samples", "Draw fewer rows.")
            if blurred:
                sample[:, blurred] += rng.standard_normal((n, len(blurred))) * self._errors[blurred]
            samples.append(sample[:, self.observed] if self.model.graph.hidden else sample)
        return samples


def _require_equal(noise: Noise, orders: tuple[int, ...]) -> None:
    for order in orders:
        if not np.allclose(noise.cumulant(order), noise.cumulant(order)[0], atol=0):
            raise InputError(
                f"The noise of order {order} is declared equal, but differs between the nodes. "
                f"Give one law and rate for all, or leave out {option('equal_noise')}."
            )


def _shared_noise(model: Model, noise: Noise) -> Array:
    """Every node gets the same variance, so that equal noise stays equal."""
    joined = np.zeros((model.size,) * 2)
    for index in model.graph.blunt:
        if len(index) > 2:
            raise InputError(
                "Only blunt edges of two nodes can be simulated, as shared Brownian motion: shared "
                "jumps would reach every order. Leave out the longer ones, or add a hidden cause."
            )
        joined[index] = joined[index[::-1]] = 1
    return noise.cumulant(2).mean() / 2 * (joined + joined.sum(axis=1).max() * np.eye(model.size))
