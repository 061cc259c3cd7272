"""Choose the edges: minimise the loss plus a penalty for each edge."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from identifiability.estimation.learning.loss import Approximation, Loss
from identifiability.estimation.learning.stepwise import Stepwise
from identifiability.simulation.arrays import Array


class _Start(NamedTuple):
    """Far from the fit the loss misleads, so the first steps are plain least squares."""

    stiffness: tuple[float, ...]
    """For each of those steps, the weight with which it holds the rates back."""
    strictness: float
    """A factor on the penalty at first. Strongly dependent nodes otherwise gather false edges."""


_STARTS = (_Start((1e5, 1e3), 1), _Start((1e5,), 1), _Start((1e5, 1e3), 10))
_MOST_STEPS = 15
_STIFFNESS = (100, 10)
_MOST_NODES_FOR_RESTART = 40
_CONVERGED = 0.3  # The fall of the loss that a step promises, for each node.
_FEWEST_ABSENT = 30
_NOTABLE_DISPERSION = 1.2
_OPEN_DIRECTION = 0.7
_LEAST_ODDS = 4
_DISCOUNT = 1  # On log n. It balances false edges against missed ones.


@dataclass(frozen=True)
class Selection:
    """Matrices are d×d, with [b, a] for the edge a -> b."""

    chosen: Array
    scores: Array
    penalty: float
    dispersion: float


@dataclass(frozen=True)
class Constraints:
    required: Array
    forbidden: Array
    penalty: float | None
    """None to choose it from the data."""


def select(loss: Loss, constraints: Constraints) -> Selection:
    starts = _STARTS if loss.size <= _MOST_NODES_FOR_RESTART else _STARTS[:1]
    descents = [_Descent(loss, constraints, start) for start in starts]
    penalty = descents[0].penalty
    descent = min(descents, key=lambda each: each.point.value + penalty * len(each.active))
    dispersion = _dispersion(descent.point, descent.subsets())
    if dispersion > _NOTABLE_DISPERSION:
        descent.dispersion = dispersion
        descent.run(_STIFFNESS[-1:])
    return descent.result()


class _Descent:
    """Levenberg-Marquardt steps, each of which chooses the best subset for its least squares."""

    def __init__(self, loss: Loss, constraints: Constraints, start: _Start) -> None:
        def padded(matrix: Array) -> Array:
            return np.pad(matrix.ravel(), (0, len(loss.is_loop) - matrix.size))

        self._loss, self._given_penalty = loss, constraints.penalty
        self._fixed = loss.is_loop | padded(constraints.required)
        self._barred = padded(constraints.forbidden)
        self.active: list[int] = np.flatnonzero(self._fixed).tolist()
        self.dispersion, self._strictness, parameter = 1.0, start.strictness, loss.start()
        for stiffness in start.stiffness:
            self.point = loss.at(parameter, frozen=True)
            self.active, change = self._step(stiffness, 0)
            parameter = loss.moved(parameter, change)
        self.point = loss.at(parameter)
        self.run(_STIFFNESS)
        if self._strictness > 1:
            self._strictness = 1
            self.run(_STIFFNESS[-1:])

    @property
    def penalty(self) -> float:
        """Schwarz's log n, plus twice the log odds against an edge at the density found so far."""
        if self._given_penalty is not None:
            return self._strictness * self._given_penalty
        present = len(self.active) - self._fixed.sum()
        absent = (~self._barred).sum() - len(self.active)
        odds = max((absent + 1) / (present + 1), _LEAST_ODDS)
        return (
            self._strictness
            * self.dispersion
            * float(np.log(self._loss.n) + 2 * np.log(odds) - _DISCOUNT)
        )

    def subsets(self, stiffness: float = 0, damping: float = 0) -> Stepwise:
        point = self.point
        extra = damping * point.diagonal + stiffness * self._loss.is_loop

        def column(entry: int) -> Array:
            found = point.column(entry)
            found[entry] += extra[entry]
            return found

        diagonal, limits = point.diagonal + extra, (self._fixed, self._barred)
        return Stepwise(column, diagonal, point.parameter, point.gradient, self.active, *limits)

    def _step(self, stiffness: float, damping: float) -> tuple[list[int], Array]:
        search = self.subsets(stiffness, damping)
        search.search(self.penalty, most=len(self.active) + 3 * self._loss.size)
        return search.active, search.parameter - self.point.parameter

    def run(self, stiffness: tuple[float, ...]) -> None:
        loss, damping = self._loss, 0.0
        for step in range(_MOST_STEPS):
            active, change = self._step(stiffness[min(step, len(stiffness) - 1)], damping)
            is_settled = step >= len(stiffness) - 1 and set(active) == set(self.active)
            if is_settled and -self.point.gradient @ change < _CONVERGED * loss.size:
                return
            trial = loss.at(loss.moved(self.point.parameter, change))
            if trial.value - self.point.value < self.penalty * (len(self.active) - len(active)):
                self.point, self.active = trial, active
                damping = damping / 5 if damping > 0.02 else 0
            elif damping < 1:
                damping = max(5 * damping, 0.02)
            else:
                return

    def result(self) -> Selection:
        size, penalty, fixed = self._loss.size, self.penalty, self._fixed
        chosen = np.isin(np.arange(len(fixed)), self.active)
        evidence = self.subsets().scores(penalty)
        # A move may be left that the approximation favours and the loss itself did not confirm.
        evidence = np.where(chosen, evidence.clip(min=penalty), evidence.clip(0, 0.999 * penalty))
        if self._loss.has_only_covariances:
            # Turning an edge round may take several moves, so one move overstates the cost.
            is_reverse = chosen.reshape(size, size).T.ravel() & ~chosen
            evidence[is_reverse] += _OPEN_DIRECTION * (penalty - evidence[is_reverse])
        evidence[fixed] = evidence[~fixed].max(initial=penalty)
        scores = np.sqrt(evidence) * ~self._loss.is_loop * ~self._barred
        chosen, scores = (a[: size**2].reshape(size, size) for a in (chosen, scores))
        return Selection(chosen, scores, penalty, self.dispersion)


def _dispersion(point: Approximation, search: Stepwise) -> float:
    """How much larger than χ² the evidence for an absent edge runs.

    It does so if the model fits badly, or if the equations of different pairs are correlated.
    """
    surplus = max(point.equations - len(search.active), 1)
    gains = search.gains()
    gains = gains[gains > 0]
    typical = np.median(gains) / chdtri(1, 0.5) if len(gains) >= _FEWEST_ABSENT else 1
    return float(max(1, point.misfit / surplus, typical))
