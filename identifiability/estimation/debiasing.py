"""The bias of the weighted fit, and its standard errors.

The weights W = (S + ridge)⁻¹ come from the observations that they weigh, which biases the fit in
two ways. Let rᵢ and Aᵢ be the influences of observation i on the residual and on the matrix, and
hᵢ = rᵢᵀ W rᵢ / n its leverage. Weights that did not know it would count it 1 / (1 − hᵢ) times.

- The *leak*. The ridge lets through part of the noise that the matrix shares with the residual:
  the mean of Aᵢᵀ W ridge W rᵢ / (1 − hᵢ). It is taken out of the estimating equation.
- The *lean*. A large observation lowers its own weight, so skewed equations lean away from their
  tail. Taking that out would cost more in variance than it saves, so the intervals allow for it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dtrmm

from identifiability.estimation.misfit import rival_test
from identifiability.estimation.solution import Uncertainty
from identifiability.estimation.weighted import Weighing, solve_positive
from identifiability.model.indices import MultiIndex
from identifiability.simulation.arrays import Array, mean_square

_MOST_STEPS = 4
_CONVERGED = 0.03  # The mean square of a step, in standard errors.
_LONGEST_STEP = 1.0
_LEAK_LEFT = 0.7  # How far the correction itself may be off, as a share of it.
_LEAST_SIGNAL = 0.1
_LEAST_WEIGHT = 0.01
_TRUSTED_RATIO = 1.25
_RIVAL_LEVEL = 1e-4


@dataclass(frozen=True)
class _Bias:
    """Terms of the gradient at one weighing, in its free directions."""

    leak: Array
    lean: Array
    spread: Array
    """The covariance of the gradient."""

    @classmethod
    def at(cls, weighing: Weighing) -> _Bias:
        system, inverse, apart = weighing.system, weighing.inverse, weighing.system.sets_scale
        jacobian = weighing.jacobian @ weighing.free
        leak, lean = np.zeros(len(weighing.parameter)), np.zeros(jacobian.shape[1])
        spread = np.zeros((len(lean),) * 2)
        damped = inverse * np.sqrt(weighing.ridge)
        passing = dtrmm(1.0, inverse, (damped @ damped.T).T, lower=1, trans_a=1, overwrite_b=1)
        for chunk, own_change in system.influences(weighing.parameter):
            whitened = dtrmm(1.0, inverse, chunk.T, side=1, lower=1, trans_a=1, overwrite_b=1)
            scores = whitened @ jacobian
            spread += scores.T @ scores
            moved = passing @ whitened.T
            # The rows that stand apart have weights of their own, which hardly discount.
            scores -= whitened[:, apart] @ jacobian[apart]
            whitened[:, apart] = 0
            leverages = np.einsum("ij,ij->i", whitened, whitened) / system.n
            counts = 1 / np.maximum(1 - leverages, _LEAST_WEIGHT)
            leak += own_change(moved * counts)
            lean += (np.sqrt(counts) - 1) @ scores
        return cls(leak @ weighing.free / system.n, lean / np.sqrt(system.n), spread / system.n)


class Debiased:
    """Newton steps on the estimating equation without its leak, from a weighted fit."""

    def __init__(self, weighing: Weighing) -> None:
        system = weighing.system
        for left in reversed(range(min(weighing.affordable_steps, _MOST_STEPS))):
            self._weighing, self._bias = weighing, _Bias.at(weighing)
            step, size = weighing.step(self._bias.leak)
            self.parameter = weighing.parameter + step / max(1, np.sqrt(size / _LONGEST_STEP))
            if size < _CONVERGED or not left:
                break
            weighing = Weighing.at(system, self.parameter)

    def uncertainty(self) -> Uncertainty:
        """A sandwich in which the curvature counts only the signal in the Jacobian.

        The priors enter as further noisy equations, so they narrow no interval for free.
        """
        weighing, bias = self._weighing, self._bias
        jacobian, penalty = weighing.jacobian @ weighing.free, weighing.penalty[1] @ weighing.free
        shares, directions = _noise_shares(jacobian, _jacobian_noise(weighing))
        pull = penalty @ directions
        curvature = np.diag(np.maximum(1 - shares, _LEAST_SIGNAL)) + pull.T @ pull
        bread = directions @ solve_positive(curvature, (weighing.free @ directions).T)
        errors = weighing.whiten(weighing.error_slopes).T @ jacobian
        terms = np.vstack([penalty, errors, bias.lean, _LEAK_LEFT * bias.leak]) @ bread
        covariance = bread.T @ bias.spread @ bread + terms.T @ terms
        return Uncertainty(covariance, self._weakness(shares[-1]))

    def _weakness(self, noise_share: float) -> str | None:
        if noise_share > _TRUSTED_RATIO**-2:
            return (
                f"the second smallest singular value is only {noise_share**-0.5:.2f} times "
                "what sampling noise alone would make it"
            )
        if self._weighing.system.layout.is_near:
            return None  # A rival may sit on a few nodes, and leave most rows without any noise.
        if (test := rival_test(self._weighing)) and test.p_value > _RIVAL_LEVEL:
            return (
                "the second smallest singular value does not differ clearly from zero "
                f"(p = {test.p_value:.2g})"
            )
        return None

    def error_cumulants(self) -> dict[MultiIndex, float]:
        """Those that the data determine given M, in standard units."""
        weighing = self._weighing
        slopes = weighing.whiten(weighing.error_slopes)
        learnt = np.einsum("ij,ij->j", slopes, slopes)  # The share of the prior variance removed.
        found = zip(weighing.system.errors.labels, weighing.errors, learnt, strict=True)
        return {index: float(value) for index, value, share in found if index and share > 0.99}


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
    _, values, right = np.linalg.svd(np.linalg.qr(jacobian / lengths, mode="r"))
    values = np.pad(values, (0, len(right) - len(values)))
    unit = (right / lengths).T / np.maximum(values, 1e-12)
    shares, rotation = np.linalg.eigh(unit.T @ noise @ unit)
    return shares, unit @ rotation
