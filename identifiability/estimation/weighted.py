"""Continuously updated estimation with shrunk weights, on standardised data.

The estimate minimises n gᵀ (S + λ diag S)⁻¹ g + penalty, where g = matrix @ parameter and S is
the covariance of one observation's influence on g. Plain least squares would favour parameters
whose residuals are merely less noisy. Letting S move with the parameter removes that bias.

The penalty says that the nodes forget their past at comparable rates. It is worth a few
observations, so it vanishes as n grows, and it decides only what the data leave open.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, eigh, solve_triangular
from scipy.linalg.lapack import dtrtri

from identifiability.estimation.solution import complement, without_noise_factor
from identifiability.estimation.system import System
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array

MOST_ROWS = 7000
_PENALTY = 3.0
# Some combinations of the equations are so precise that a test would see their second-order bias.
_TEST_SHRINKAGE = 0.1
_MOST_STEPS = 8
_CONVERGED = 0.01  # The mean square of a step, in standard errors.


@dataclass(frozen=True)
class Weighing:
    """The equations at one parameter, weighed by their noise at that parameter."""

    system: System
    parameter: Array
    ridge: Array
    """λ diag S."""
    factor: Array
    """The lower triangular L with L Lᵀ = S + λ diag S."""

    @classmethod
    def at(cls, system: System, parameter: Array, *, for_test: bool = False) -> Weighing:
        rows = len(system.matrix)
        covariance = system.residual_covariance(parameter).T  # The order that LAPACK wants.
        if system.has_known_noise and not for_test:
            # Estimated weights discount large observations. Ratios hardly feel that, but the
            # variances would come out too small, so the rows that set the scale stand apart.
            covariance[np.not_equal.outer(system.sets_scale, system.sets_scale)] = 0
        # The sample's S degrades as the rows grow towards the number of observations.
        crowding = rows / system.n
        variances = np.diag(covariance)
        shrinkage = max(5 * crowding**2 + 0.02 * crowding, _TEST_SHRINKAGE * for_test)
        ridge = shrinkage * (variances + 1e-9 * variances.mean() + 1e-30)
        covariance[np.diag_indices(rows)] += ridge
        factor = cholesky(covariance, lower=True, overwrite_a=True, check_finite=False)
        return cls(system, parameter, ridge, factor)

    def whiten(self, array: Array, *, transposed: bool = False) -> Array:
        return solve_triangular(
            self.factor, array, lower=True, trans=int(transposed), check_finite=False
        )

    @cached_property
    def inverse(self) -> Array:
        """L⁻¹, with which products are faster than solves with L."""
        return dtrtri(self.factor, lower=1)[0]

    @cached_property
    def residual(self) -> Array:
        """The whitened g, scaled so that its entries have variance about one."""
        return self.whiten(self.system.matrix @ self.parameter) * np.sqrt(self.system.n)

    @cached_property
    def penalty(self) -> tuple[Array, Array]:
        """The penalty's residuals and their derivative."""
        rows = _penalised_rows(self.system)
        if not len(rows):
            return np.zeros(0), rows
        mean = rows.mean(axis=0)
        rates = rows @ self.parameter / (mean @ self.parameter)
        slopes = (rows - np.outer(rates, mean)) / (mean @ self.parameter)
        return np.sqrt(_PENALTY) * (rates - 1), np.sqrt(_PENALTY) * slopes

    @property
    def objective(self) -> float:
        return float(self.residual @ self.residual + self.penalty[0] @ self.penalty[0])

    def scores(self, whitened: Array) -> Array:
        """rᵢᵀ L⁻ᵀ w for each observation's influence rᵢ (columns) and each column w (rows)."""
        left = self.whiten(whitened, transposed=True).T
        return np.hstack(list(self.system.projected_influences(self.parameter, left)))

    @cached_property
    def jacobian(self) -> Array:
        """The derivative of `residual`: the matrix without the noise that it shares with g."""
        root = np.sqrt(self.system.n)
        (shared,) = self.system.changes(self.scores(self.residual[:, None]) / root)
        return self.whiten(self.system.matrix - shared) * root

    @cached_property
    def free(self) -> Array:
        """The changes of the parameter that keep each component's |M Σ^½| to first order."""
        system = self.system
        lengths = length_metric(system) @ self.parameter[: len(system.sources)]
        if system.has_known_noise:
            return complement(system.padded(lengths))
        groups = system.graph.components({len(index) for index in system.rows})
        return complement(np.array([lengths * np.isin(system.targets, group) for group in groups]))

    @cached_property
    def step(self) -> tuple[Array, float]:
        """A Gauss-Newton step, and the fall of the objective that it promises."""
        jacobian = np.vstack([self.jacobian, self.penalty[1]])
        gradient = self.free.T @ (np.append(self.residual, self.penalty[0]) @ jacobian)
        step = -solve_positive(self.free.T @ (jacobian.T @ jacobian) @ self.free, gradient)
        return self.free @ step, float(-gradient @ step)


def solve_positive(matrix: Array, right: Array) -> Array:
    """Solve with a positive semidefinite matrix, which degenerate data can make singular."""
    return np.linalg.solve(matrix + np.diag(1e-12 * np.diag(matrix) + 1e-300), right)


def length_metric(system: System) -> Array:
    """The quadratic form |M Σ^½|² = E |M X|² on the entries of M."""
    same_row = np.equal.outer(system.targets, system.targets)
    return same_row * system.covariance[np.ix_(system.sources, system.sources)]


def _penalised_rows(system: System) -> Array:
    """On standardised data, C_2[j, j] is the rate at which node j's variance is renewed."""
    is_known = (0, 0) in system.rows
    return system.variance_rows[:0] if is_known else system.variance_rows


def weighted_fit(system: System) -> Weighing:
    report_progress("Weighing the equations")
    starts = (Weighing.at(system, start(system)) for start in (_damped_start, _free_start))
    best = min(starts, key=lambda weighing: weighing.objective)
    # With few observations for each equation, later steps mostly fit the noise in the weights.
    steps = int(np.clip(0.7 * system.n / len(system.matrix), 1, _MOST_STEPS))
    length = 1.0
    for number in range(steps):
        report_progress("Weighing the equations", number + 1)
        step, promise = best.step
        if promise * length**2 < _CONVERGED * len(step):
            break
        trial = Weighing.at(system, best.parameter + length * step)
        best, length = (trial, 1.0) if trial.objective < best.objective else (best, length / 3)
    return best


def _penalised_matrix(system: System, pilot: Array) -> Array:
    """The least squares problem whose weights are frozen at a pilot parameter."""
    rows = _penalised_rows(system)
    whitened = Weighing.at(system, pilot).whiten(system.matrix) * np.sqrt(system.n)
    if not len(rows):
        return whitened
    weight = np.sqrt(_PENALTY / np.mean((rows @ pilot) ** 2))
    return np.vstack([whitened, weight * (rows - rows.mean(axis=0))])


def _damped_start(system: System) -> Array:
    """A start that fixes the total noise variance. It suits a drift that mostly damps."""
    size = system.graph.size
    if len(system.sources) == size * size:
        pilot = -np.linalg.inv(system.covariance)[system.targets, system.sources]
    else:
        pilot = -1.0 * (system.sources == system.targets)
        if system.graph.missing_self_loops():
            pilot += 0.5 * system.covariance[system.targets, system.sources] * (pilot + 1)
    pilot = system.padded(pilot)
    matrix = _penalised_matrix(system, pilot)
    square, free = matrix.T @ matrix, complement(system.variance_rows.sum(axis=0))
    return pilot - free @ solve_positive(free.T @ square @ free, free.T @ (square @ pilot))


def _free_start(system: System) -> Array:
    """A start that fixes E |M X|². It suits a drift that mostly rotates."""
    pilot = _leaning_direction(system, system.matrix[: len(system.rows)], 0.1)
    return _leaning_direction(system, _penalised_matrix(system, pilot), 0.3)


def _leaning_direction(system: System, matrix: Array, lean: float) -> Array:
    """The least singular vector, mixed with its close rivals towards positive noise variances.

    This is Fuller's modification. With no lean it is the singular vector itself, and with a lean
    of one it is least squares with the total noise variance fixed.
    """
    rows, completed = without_noise_factor(system, matrix)
    values, vectors = eigh(rows.T @ rows, length_metric(system), check_finite=False)
    gaps = values - values[0] + lean * abs(values[0]) + 1e-14 * values[-1] + 1e-100
    drift = vectors @ (system.variance_rows.sum(axis=0)[: len(vectors)] @ vectors / gaps)
    return completed(drift / np.linalg.norm(drift))
