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

_PENALTY = 3.0
# Some combinations of the equations are so precise that a test would see their second-order bias.
_TEST_SHRINKAGE = 0.1
_MOST_STEPS = 8
_ERROR_SPREAD = 3.0  # The prior standard deviation of the errors' cumulants, in standard units.
_CLOSE = 0.25  # The mean square of a step, in standard errors.


def _shrinkage(system: System, *, for_test: bool) -> Array:
    """λ for each row. The sample's S degrades as the rows grow towards the observations.

    The bias that estimated weights cause also grows with the rows for each unknown.
    """
    least = 5 * system.crowding**2 + 0.02 * system.crowding
    if for_test:
        return np.maximum(least, _TEST_SHRINKAGE)
    excess = system.crowding * len(system.matrix) / system.matrix.shape[1]
    return least + excess**2 / (2 + excess**2)


@dataclass(frozen=True)
class Weighing:
    """The equations at one parameter, weighed by their noise at that parameter."""

    system: System
    parameter: Array
    ridge: Array
    """λ diag S."""
    error_slopes: Array
    """N, what the unknowns of the measurement errors add to √n g, for each prior deviation."""
    factor: Array
    """The lower triangular L with L Lᵀ = S + λ diag S + N Nᵀ."""

    @classmethod
    def at(cls, system: System, parameter: Array, *, for_test: bool = False) -> Weighing:
        covariance = system.residual_covariance(parameter)
        if not covariance.flags.f_contiguous:
            covariance = covariance.T  # The order that LAPACK wants.
        if system.sets_scale.any() and not for_test:
            # Estimated weights discount large observations. Ratios hardly feel that, but the
            # variances would come out too small, so the rows that set the scale stand apart.
            covariance[np.not_equal.outer(system.sets_scale, system.sets_scale)] = 0
        variances = np.diag(covariance)
        ridge = _shrinkage(system, for_test=for_test) * (
            variances + 1e-9 * variances.mean() + 1e-30
        )
        covariance[np.diag_indices(len(ridge))] += ridge
        slopes = np.zeros((len(ridge), 0))
        if system.layout.blurred and system.errors.labels:
            slopes = _ERROR_SPREAD * np.sqrt(system.n) * system.errors.slopes(parameter)
            covariance += slopes @ slopes.T
        factor = cholesky(covariance, lower=True, overwrite_a=True, check_finite=False)
        return cls(system, parameter, ridge, slopes, factor)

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
    def errors(self) -> Array:
        """The unknowns of the measurement errors that fit best."""
        return _ERROR_SPREAD * self.whiten(self.residual, transposed=True) @ self.error_slopes

    @cached_property
    def matrix(self) -> Array:
        """The system's matrix, without what the measurement errors add to it."""
        system = self.system
        return (
            system.matrix - system.errors.matrix(self.errors) if len(self.errors) else system.matrix
        )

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

    @cached_property
    def objective(self) -> float:
        """With what the ridge takes off it on average, so that no parameter is favoured."""
        taken = np.einsum("ij,ij->j", self.inverse, self.inverse) @ self.ridge
        return float(self.residual @ self.residual + self.penalty[0] @ self.penalty[0] + taken)

    @property
    def affordable_steps(self) -> int:
        """With few observations for each equation, later steps mostly fit the weights' noise."""
        return max(1, int(0.7 * self.system.n / len(self.ridge)))

    def scores(self, whitened: Array) -> Array:
        """rᵢᵀ L⁻ᵀ w for each observation's influence rᵢ (columns) and each column w (rows)."""
        left = self.whiten(whitened, transposed=True).T
        return np.hstack(list(self.system.projected_influences(self.parameter, left)))

    @cached_property
    def jacobian(self) -> Array:
        """The derivative of `residual`: the matrix without the noise that it shares with g."""
        root = np.sqrt(self.system.n)
        (shared,) = self.system.changes(self.scores(self.residual[:, None]) / root)
        return self.whiten(self.matrix - shared) * root

    @cached_property
    def free(self) -> Array:
        """The changes of the parameter that keep each component's |M Σ^½| to first order."""
        return complement(self.system.scale_groups * (self.system.length_metric @ self.parameter))

    def step(self, bias: Array | float = 0.0) -> tuple[Array, float]:
        """A Gauss-Newton step without this bias of the gradient, and its mean square."""
        jacobian = np.vstack([self.jacobian, self.penalty[1]])
        gradient = self.free.T @ (np.append(self.residual, self.penalty[0]) @ jacobian) - bias
        step = -solve_positive(self.free.T @ (jacobian.T @ jacobian) @ self.free, gradient)
        return self.free @ step, float(-gradient @ step) / len(step)


def solve_positive(matrix: Array, right: Array) -> Array:
    """Solve with a positive semidefinite matrix, which degenerate data can make singular."""
    return np.linalg.solve(matrix + np.diag(1e-12 * np.diag(matrix) + 1e-300), right)


def _penalised_rows(system: System) -> Array:
    """On standardised data, C_2[j, j] is the rate at which node j's variance is renewed."""
    return system.variance_rows[:0] if system.knows_variances else system.variance_rows


def weighted_fit(system: System) -> Weighing:
    report_progress("Weighing the equations")
    starts = (Weighing.at(system, start(system)) for start in (_damped_start, _free_start))
    best = min(starts, key=lambda weighing: weighing.objective)
    length = 1.0
    for number in range(min(best.affordable_steps, _MOST_STEPS)):
        report_progress("Weighing the equations", number + 1)
        step, size = best.step()
        if size * length**2 < _CLOSE:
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
    size, places = len(system.units), (system.targets, system.sources)
    loops = system.sources == system.targets
    if system.is_untouched.sum() == size * size:
        entries = -np.linalg.inv(system.covariance)[places]
    elif system.loops.sum() < len(system.variance_rows):
        entries = np.where(loops, -1, 0.5 * system.covariance[places])
    else:
        entries = -1.0 * loops
    pilot = system.parameter_near(entries * system.units[places[0]] / system.units[places[1]])
    matrix = _penalised_matrix(system, pilot)
    square, free = matrix.T @ matrix, complement(system.variance_rows.sum(axis=0))
    return pilot - free @ solve_positive(free.T @ square @ free, free.T @ (square @ pilot))


def _free_start(system: System) -> Array:
    """A start that fixes E |M X|². It suits a drift that mostly rotates."""
    pilot = _leaning_direction(system, system.matrix[system.is_cumulant], 0.1)
    return _leaning_direction(system, _penalised_matrix(system, pilot), 0.3)


def _leaning_direction(system: System, matrix: Array, lean: float) -> Array:
    """The least singular vector, mixed with its close rivals towards positive noise variances.

    This is Fuller's modification. With no lean it is the singular vector itself, and with a lean
    of one it is least squares with the total noise variance fixed.
    """
    rows, completed = without_noise_factor(system, matrix)
    count = rows.shape[1]
    values, vectors = eigh(rows.T @ rows, system.length_metric[:count, :count], check_finite=False)
    gaps = values - values[0] + lean * abs(values[0]) + 1e-14 * values[-1] + 1e-100
    drift = vectors @ (system.variance_rows.sum(axis=0)[:count] @ vectors / gaps)
    return completed(drift / np.linalg.norm(drift))
