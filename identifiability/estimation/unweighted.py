"""The paper's estimator, and the variants in its authors' Julia package.

All work on the data as given, with every row weighing the same. Each returns a parameter, and a
function that gives its sensitivity L: to first order, the error is −L @ (matrix @ truth).
"""

from collections.abc import Callable

import numpy as np

from identifiability.estimation.solution import (
    Uncertainty,
    complement,
    without_noise_factor,
)
from identifiability.estimation.system import System
from identifiability.simulation.arrays import Array, mean_square

Solved = tuple[Array, Callable[[], Array]]
_TRUSTED_RATIO = 1.5


def _restricted_inverse(matrix: Array, fixed: Array) -> Array:
    """The pseudo-inverse among the changes that leave fixed @ parameter as it is."""
    free = complement(fixed)
    return free @ np.linalg.pinv(matrix @ free)


def _least_singular_vector(matrix: Array) -> Array:
    return np.linalg.svd(np.linalg.qr(matrix, mode="r"))[2][-1]


def least_singular_value(system: System) -> Solved:
    """Its sensitivity is A⁺ without the smallest singular value, which only noise keeps from 0."""
    matrix, completed = without_noise_factor(system, system.matrix)
    parameter = completed(_least_singular_vector(matrix))
    drift_only = np.append(parameter[:-1], 0) if system.has_noise_factor else parameter
    return parameter, lambda: _restricted_inverse(system.matrix, drift_only)


def fixed_trace(system: System) -> Solved:
    """Least squares among the matrices of trace −1."""
    trace = system.loops @ system.expansion
    inverse = _restricted_inverse(system.matrix, trace)
    start = -trace / (trace @ trace)
    return start - inverse @ (system.matrix @ start), lambda: inverse


def _two_step_parts(system: System) -> tuple[Array, Array, Array]:
    """M = (S − C_2/2) Σ⁻¹ solves the order-2 rows, whatever the skew S and the diagonal C_2.

    Returns the map from (diag C_2 / 2, upper triangle of S) to M, the higher rows on those
    unknowns, and the sensitivity of M to the order-2 rows at fixed S and C_2.
    """
    size = len(system.units)
    upper, lower = np.triu_indices(size, 1)
    skew = np.zeros((len(upper), size, size))
    skew[np.arange(len(upper)), upper, lower] = 1
    factors = np.concatenate([-np.eye(size)[:, None] * np.eye(size), skew - skew.swapaxes(1, 2)])
    inverse = np.linalg.inv(system.covariance)
    expand = (factors @ inverse)[:, system.targets, system.sources].T
    first_step = np.zeros((size * size, len(system.matrix)))
    symmetric = (skew + skew.swapaxes(1, 2)) / 2
    first_step[:, : len(upper)] = (symmetric @ inverse)[:, system.targets, system.sources].T
    return expand, system.matrix[len(upper) :] @ expand, first_step


def _both_steps(system: System, first_step: Array, second_step: Array) -> Array:
    second_step = np.pad(second_step, [(0, 0), (len(system.matrix) - second_step.shape[1], 0)])
    return first_step + second_step - (second_step @ system.matrix) @ first_step


def two_step(system: System) -> Solved:
    """The least singular vector of the higher rows, in the unknowns S and C_2 / 2."""
    expand, rows, first_step = _two_step_parts(system)
    unknowns = _least_singular_vector(rows)
    return expand @ unknowns, lambda: _both_steps(
        system, first_step, expand @ _restricted_inverse(rows, unknowns)
    )


def two_step_shrunk(system: System) -> Solved:
    """Least squares on the higher rows and one row C_2[j, j] / 2 = 1 for each node."""
    expand, rows, first_step = _two_step_parts(system)
    size = len(system.units)
    inverse = expand @ np.linalg.pinv(np.vstack([np.eye(size, rows.shape[1]), rows]))

    def sensitivity() -> Array:
        return _both_steps(system, first_step, inverse[:, size:])

    return inverse[:, :size].sum(axis=1), sensitivity


ESTIMATORS: dict[str, Callable[[System], Solved]] = {
    "paper": least_singular_value,
    "trace": fixed_trace,
    "two-step": two_step,
    "two-step-shrunk": two_step_shrunk,
}


def unweighted_uncertainty(system: System, parameter: Array, sensitivity: Array) -> Uncertainty:
    """The compact corollary (A⁺B) Ω (A⁺B)ᵀ / n, with the sensitivity in the place of A⁺.

    Ω is the mean square of the observations' influences on the cumulants. Applying A⁺B to each
    influence first gives the same matrix without forming Ω.
    """
    covariance = mean_square(system.projected_influences(parameter, sensitivity), system.n**2)
    matrix = without_noise_factor(system, system.matrix)[0]
    values = np.linalg.svd(matrix, compute_uv=False)
    if len(values) < max(matrix.shape[1], 2):
        return Uncertainty(covariance)
    ratio = values[-2] / max(values[-1], 1e-100)
    if ratio >= _TRUSTED_RATIO:
        return Uncertainty(covariance)
    return Uncertainty(
        covariance, f"the second smallest singular value is only {ratio:.2f} times the smallest"
    )
