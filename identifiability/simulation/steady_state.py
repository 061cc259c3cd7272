"""Draws from the steady state X = ∫ exp(sM) dZ_s.

The Brownian part is Gaussian and is drawn exactly. The jumps are summed up to a horizon T, in
blocks of time. Within a block, exp(sM) comes from a table of short Taylor series, so the sum
over all jumps of all observations is a few sparse products and M is never diagonalised.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.linalg import expm, matrix_balance
from scipy.sparse import csr_array

from identifiability.model.arguments import whole_number
from identifiability.model.errors import InputError, TooLargeError
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array, generator, per_node, require_room
from identifiability.simulation.noise import Noise
from identifiability.simulation.population import solve_tensor
from identifiability.simulation.threads import one_thread

DEFAULT_TOLERANCE = 1e-8
_REACH = 0.05  # The largest |τ| ‖M‖ at which a Taylor series is evaluated.
_TABLE_ENTRIES = 40_000  # For each Taylor term; the table should stay in cache.
_JUMPS_AT_ONCE = 50_000
_MOST_BLOCKS = 200_000
_MOST_JUMPS = 1e11


@dataclass(frozen=True)
class Sampler:
    drift: Array
    noise: Noise
    span: float
    """The length of time of one block."""
    blocks: int
    table: Array
    """table[q, cell · d + j] is the q-th Taylor coefficient of exp(sM) e_j in that cell."""
    truncation_error: float

    @property
    def horizon(self) -> float:
        return self.span * self.blocks

    @classmethod
    @one_thread()
    def of(cls, drift: Array, noise: Noise, tolerance: float = DEFAULT_TOLERANCE) -> Sampler:
        if not 1e-14 <= per_node(tolerance, 1, "The tolerance")[0] < 1:
            raise InputError(f"The tolerance is {tolerance:g}. Choose it from 1e-14 to below 1.")
        size = len(drift)
        horizon, error = _horizon(drift, noise, tolerance)
        step = 2 * _REACH / np.linalg.norm(matrix_balance(drift, permute=False)[0], 2)
        longest = step * max(1, _TABLE_ENTRIES // size**2)
        blocks = ceil(horizon * max(1 / longest, noise.rates.sum() / _JUMPS_AT_ONCE))
        if blocks > _MOST_BLOCKS:
            raise TooLargeError(
                f"The process remembers jumps for a time of {horizon:.3g}, which is too long for "
                "its fastest rates. Move the drift further from instability, or lower the rate."
            )
        span = horizon / blocks
        cells = ceil(span / step)
        return cls(drift, noise, span, blocks, _taylor_table(drift, span, cells, tolerance), error)

    @one_thread()
    def draw(self, n: int, seed: int | np.random.Generator) -> Array:
        n, size = whole_number(n, "The number of rows n", 1), len(self.drift)
        require_room(n * size, "The sample", "Draw it in parts, each with its own seed.")
        rng = generator(seed)
        per_block = self.span * self.noise.rates.sum()
        if n * per_block * self.blocks > _MOST_JUMPS:
            raise TooLargeError(
                f"The sample needs about {n * per_block * self.blocks:.1e} jumps, and the limit "
                f"is {_MOST_JUMPS:.0e}. Lower the rate or the number of rows."
            )
        sample = np.tile(solve_tensor(self.drift, self.noise.jump_cumulant(1)), (n, 1))
        decay = expm(self.span * self.drift).T
        rows = max(1, int(_JUMPS_AT_ONCE / max(per_block, 2)))
        for start in range(0, n if per_block else 0, rows):
            state = sample[start : start + rows]
            for _ in range(self.blocks):
                report_progress("Simulating rows", start, n)
                state = state @ decay
                self._add_jumps(state, rng)
            sample[start : start + rows] = state
        if self.noise.brownian.any():
            sample += gaussian_rows(solve_tensor(self.drift, np.diag(self.noise.brownian)), n, rng)
        return sample

    def _add_jumps(self, state: Array, rng: np.random.Generator) -> None:
        """Add to each row what the jumps of one block contribute at the block's end."""
        rows, size = state.shape
        cells = self.table.shape[1] // size
        for law in dict.fromkeys(self.noise.laws):
            nodes = np.flatnonzero([other == law for other in self.noise.laws])
            rates = self.noise.rates[nodes]
            ends = np.cumsum(rng.poisson(self.span * rates.sum(), rows))
            count = int(ends[-1])
            if not count:
                continue
            equal = rates.min() == rates.max()
            source = rng.choice(nodes, count, p=None if equal else rates / rates.sum())
            place = rng.integers(cells, size=count) * size + source
            offset = rng.random(count) - 0.5
            weights = csr_array(
                (law.sample(rng, count), place, np.append(0, ends)), shape=(rows, cells * size)
            )
            for coefficients in self.table:
                state += weights @ coefficients
                weights.data *= offset


def _horizon(drift: Array, noise: Noise, tolerance: float) -> tuple[float, float]:
    """A time T past which the jumps matter little. They sum to exp(TM) times a copy of X."""
    covariance = solve_tensor(drift, np.diag(noise.jump_cumulant(2)))
    variances = np.diag(solve_tensor(drift, np.diag(noise.cumulant(2))))
    moving = variances > 1e-28 * variances.max()
    horizon = -1 / np.linalg.eigvals(drift).real.max()
    while True:
        report_progress("Finding the horizon")
        decay = expm(horizon * drift)
        left = np.abs(np.diag(decay @ covariance @ decay.T))
        error = float(np.sqrt((left[moving] / variances[moving]).max()))
        if not error > tolerance:
            return float(horizon), error
        horizon *= 1.08


def _taylor_table(drift: Array, span: float, cells: int, tolerance: float) -> Array:
    step = span / cells
    centres, advance = [expm(step / 2 * drift).T], expm(step * drift).T
    for _ in range(cells - 1):
        centres.append(centres[-1] @ advance)
    terms, remainder = [np.concatenate(centres)], _REACH
    while remainder > tolerance / 100:
        terms.append(terms[-1] @ drift.T * (step / len(terms)))
        remainder *= _REACH / len(terms)
    return np.stack(terms)


def gaussian_rows(covariance: Array, n: int, rng: np.random.Generator) -> Array:
    # The covariance may be singular, and its diagonal may span many orders of magnitude.
    units = np.sqrt(np.abs(np.diag(covariance)))
    divisors = np.where(units > 0, units, 1)
    values, vectors = np.linalg.eigh(covariance / np.outer(divisors, divisors))
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    return rng.standard_normal((n, len(units))) @ (root * units)
