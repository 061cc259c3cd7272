"""Standard errors of the weighted fit, with allowance for many equations and estimated weights."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg.blas import dtrmm

from identifiability.estimation.misfit import rival_test
from identifiability.estimation.solution import Uncertainty
from identifiability.estimation.weighted import Weighing, solve_positive
from identifiability.simulation.arrays import Array, mean_square

_LEAST_SIGNAL = 0.1
_TRUSTED_RATIO = 1.25
_RIVAL_LEVEL = 1e-4


def weighted_uncertainty(weighing: Weighing) -> Uncertainty:
    """A sandwich in which the curvature counts only the signal in the Jacobian.

    The penalty enters as further noisy equations, so it narrows no interval for free.
    """
    basis, triangle = np.linalg.qr(weighing.jacobian @ weighing.free)
    shares, directions = _noise_shares(triangle, _jacobian_noise(weighing))
    penalty = weighing.penalty[1] @ weighing.free @ directions
    curvature = np.diag(np.maximum(1 - shares, _LEAST_SIGNAL)) + penalty.T @ penalty
    rotation = triangle @ directions
    spread = mean_square(_scores(weighing, basis), weighing.system.n)
    meat = rotation.T @ spread @ rotation + penalty.T @ penalty
    bread = solve_positive(curvature, (weighing.free @ directions).T)
    return Uncertainty(bread.T @ meat @ bread, _weakness(weighing, shares[-1]))


def _weakness(weighing: Weighing, noise_share: float) -> str | None:
    if noise_share > _TRUSTED_RATIO**-2:
        return (
            f"the second smallest singular value is only {noise_share**-0.5:.2f} times what "
            "sampling noise alone would make it"
        )
    if (test := rival_test(weighing)) and test.p_value > _RIVAL_LEVEL:
        return (
            "the second smallest singular value does not differ clearly from zero "
            f"(p = {test.p_value:.2g})"
        )
    return None


def _scores(weighing: Weighing, basis: Array) -> Iterator[Array]:
    """The whitened influences in a basis. An observation lowers its own weight; undo that."""
    apart = weighing.system.sets_scale
    for chunk in weighing.system.influences(weighing.parameter):
        whitened = dtrmm(1.0, weighing.inverse, chunk.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        scale_part = whitened[:, apart] @ basis[apart]
        whitened[:, apart] = 0
        leverages = np.einsum("ij,ij->i", whitened, whitened) / weighing.system.n
        yield scale_part.T + (whitened @ basis).T / np.sqrt(np.maximum(1 - leverages, 0.01))


def _jacobian_noise(weighing: Weighing) -> Array:
    """What sampling noise adds to JᵀJ on average, by reweighting with random signs."""
    system = weighing.system
    signs = system.random_signs()
    moved = np.column_stack([change @ weighing.parameter for change in system.changes(signs)])
    weights = signs - weighing.scores(weighing.inverse @ moved)
    changes = (dtrmm(1.0, weighing.inverse, change, lower=1) for change in system.changes(weights))
    noise = mean_square((change.T for change in changes), len(signs)) * system.n
    return weighing.free.T @ noise @ weighing.free


def _noise_shares(jacobian: Array, noise: Array) -> tuple[Array, Array]:
    """Diagonalise JᵀJ and the part of it that is due to sampling noise.

    Returns the shares of noise, rising, and directions T with (JT)ᵀ(JT) = I.
    """
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths == 0] = 1
    _, values, right = np.linalg.svd(jacobian / lengths)
    values = np.pad(values, (0, len(right) - len(values)))
    unit = (right / lengths).T / np.maximum(values, 1e-12)
    shares, rotation = np.linalg.eigh(unit.T @ noise @ unit)
    return shares, unit @ rotation
