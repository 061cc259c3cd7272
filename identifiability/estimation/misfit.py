"""Tests of whether a parameter solves the equations that are left over once it is fitted."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.special import chdtrc

from identifiability.estimation.solution import complement, without_noise_factor
from identifiability.estimation.system import System
from identifiability.estimation.weighted import Weighing
from identifiability.simulation.arrays import Array

LEVEL = 0.01
"""Of the tests behind the warnings."""


@dataclass(frozen=True)
class FitTest:
    """A test that the equations which are not needed to find M hold as well.

    Attributes
    ----------
    statistic : float
        Under the model it is about χ² with `degrees_of_freedom`.
    degrees_of_freedom : float
        Fewer than the surplus equations, and fractional, because equations that nearly repeat
        others count less.
    p_value : float
        The chance of a larger statistic under the model.
    surplus_equations : int
        The equations beyond the number of unknowns.
    """

    statistic: float
    degrees_of_freedom: float
    p_value: float
    surplus_equations: int

    @property
    def rejects(self) -> bool:
        """Whether the model is rejected at the 1% level."""
        return self.p_value < LEVEL


def surplus_test(system: System, parameter: Array) -> FitTest | None:
    weighing = Weighing.at(system, parameter, for_test=True)
    return _residual_test(weighing, weighing.jacobian @ weighing.free)


def rival_test(fit: Weighing) -> FitTest | None:
    """Test whether the second least singular vector solves the equations too."""
    system = fit.system
    matrix, completed = without_noise_factor(system, fit.whiten(fit.matrix))
    metric = system.length_metric[: matrix.shape[1], : matrix.shape[1]]
    free = complement(metric @ fit.parameter[: len(metric)])
    if not free.size:
        return None
    square = free.T @ (matrix.T @ matrix) @ free
    directions = free @ eigh(square, free.T @ metric @ free, check_finite=False)[1]
    rival = Weighing.at(system, completed(directions[:, 0]), for_test=True)
    others = rival.matrix[:, : len(metric)] @ directions[:, 1:]
    return _residual_test(rival, rival.whiten(others))


def _residual_test(weighing: Weighing, jacobian: Array) -> FitTest | None:
    """Match the mean and variance of the residual sum of squares to a multiple of χ²."""
    surplus = jacobian.shape[0] - jacobian.shape[1]
    if surplus <= 0:
        return None
    fitted = np.linalg.qr(jacobian)[0]
    left = weighing.residual - fitted @ (weighing.residual @ fitted)
    # As if the residuals had not been centred, which is how the model says they are distributed.
    squares = left @ left / (1 + left @ left / weighing.system.n)
    # The shrinkage leaves the whitened residual with covariance I − K Kᵀ.
    k = np.hstack(
        [weighing.inverse * np.sqrt(weighing.ridge), weighing.whiten(weighing.error_slopes)]
    )
    k -= fitted @ (fitted.T @ k)
    shortfall = k @ k.T
    mean = surplus - np.trace(shortfall)
    variance = 2 * (2 * mean - surplus + np.vdot(shortfall, shortfall))
    if min(mean, variance) < 1e-6:
        return None
    scale = variance / (2 * mean)
    statistic, freedom = float(squares / scale), float(mean / scale)
    return FitTest(statistic, freedom, float(chdtrc(freedom, statistic)), surplus)
