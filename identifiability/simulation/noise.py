"""Lévy noise with independent coordinates: compound Poisson plus Brownian motion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from identifiability.model.errors import InputError
from identifiability.simulation.arrays import Array, per_node
from identifiability.simulation.jumps import JumpLaw, jump_law

Jumps = JumpLaw | str | Sequence[JumpLaw | str]
PAPER_JUMPS, PAPER_RATE = "beta:0.8,1", 0.5


@dataclass(frozen=True)
class Noise:
    laws: tuple[JumpLaw, ...]
    rates: Array
    brownian: Array
    """The variance of the Brownian part after one unit of time."""

    @classmethod
    def of(cls, size: int, jumps: Jumps, rate: ArrayLike, brownian: ArrayLike) -> Noise:
        listed = jumps if isinstance(jumps, list | tuple) else [jumps]
        if len(listed) not in (1, size):
            raise InputError(f"There are {len(listed)} jump laws. Give one, or {size} of them.")
        noise = cls(
            tuple(map(jump_law, listed)) * (size // len(listed)),
            per_node(rate, size, "The rate"),
            per_node(brownian, size, "The Brownian variance"),
        )
        if min(noise.rates.min(), noise.brownian.min()) < 0:
            raise InputError("A rate or a Brownian variance is negative. Give zero or more.")
        if not noise.cumulant(2).any():
            raise InputError("There is no noise. Give a positive rate or Brownian variance.")
        return noise

    def jump_cumulant(self, order: int) -> Array:
        cumulant = self.rates * np.array([law.moment(order) for law in self.laws])
        if not np.isfinite(cumulant).all():
            raise InputError("The jumps are too large for floating point. Use a larger unit.")
        return cumulant

    def cumulant(self, order: int) -> Array:
        """The diagonal of C_order."""
        return self.jump_cumulant(order) + (self.brownian if order == 2 else 0)
