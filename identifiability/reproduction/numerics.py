"""The paper's jump laws, its simulation model and its limit theorem."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from identifiability.estimation.study import run_study
from identifiability.model.errors import InputError
from identifiability.reproduction.comparison import Comparison, closely, misprint
from identifiability.simulation.jumps import BetaJumps, TwoPointJumps
from identifiability.simulation.population import paper_drift, true_cumulants

_RATE, _MEAN, _SIZE = 0.5, 0.8, 1.0
_REPLICATIONS = 200


def two_point_construction() -> Iterator[Comparison]:
    for second, top, order in ((1.0, 2.0, 3), (2.0, -0.5, 3), (1.0, -3.0, 5), (2.0, 9.0, 4)):
        law = TwoPointJumps.with_moments(second, top, order=order)
        yield closely(f"moments 2 and {order}", (second, top), (law.moment(2), law.moment(order)))
    try:
        exists = TwoPointJumps.with_moments(1.0, -2.0, order=4).moment(4) < 0
    except InputError:
        exists = False
    note = "For even r the condition is on c_r, not |c_r|: an even moment is not negative."
    yield misprint("a law with c_2 = 1 and c_4 = -2", True, False, exists, note)


def study_model() -> Iterator[Comparison]:
    jumps = BetaJumps(_MEAN, _SIZE)
    for size, gamma, rho in ((3, 5.0, 0.2), (6, 10.0, 0.8), (12, 15.0, 0.8)):
        eta = rho / (1 + rho * (size - 1))
        c = _RATE * _MEAN * (_MEAN * _SIZE + 1) / (2 * size * (_SIZE + 1))
        sigma = true_cumulants(paper_drift(size, gamma, rho), order=2, jumps=jumps, rate=_RATE)
        variances = np.diag(sigma)
        correlations = (sigma / np.sqrt(np.outer(variances, variances)))[np.triu_indices(size, 1)]
        setting = f"d = {size}, gamma = {gamma:g}"
        variance = c * (1 + (1 - size) * eta) / (1 - size * eta)
        yield closely(f"least, greatest variance, {setting}", (variance,) * 2, _range(variances))
        yield closely(f"least, greatest correlation, {setting}", (rho,) * 2, _range(correlations))

    drift = paper_drift(3, 0.0, 0.2)
    sigma = true_cumulants(drift, order=2, jumps=jumps, rate=_RATE)
    multiples = [
        name
        for name, matrix in (("Sigma", sigma), ("the inverse of Sigma", np.linalg.inv(sigma)))
        if np.allclose(drift / drift[0, 0], matrix / matrix[0, 0])
    ]
    yield misprint(
        "at gamma = 0, M is a multiple of",
        ["Sigma"],
        ["the inverse of Sigma"],
        multiples,
        "The appendix's formula for Sigma has the inverse.",
    )
    yield misprint(
        "mean jump at mu = 0.8, nu = 1",
        _SIZE,
        _MEAN,
        round(jumps.moment(1), 12),
        "The appendix swaps the names: mu is the mean and nu the size, as in the main text.",
    )


def _range(values: np.ndarray) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def asymptotics() -> Iterator[Comparison]:
    """The limit theorem's value stands in the published column, and a simulation beside it."""
    study = run_study(
        d=[3],
        n=[8000],
        gamma=[10.0],
        rho=[0.2],
        replications=_REPLICATIONS,
        methods=["paper"],
        jobs=1,
    )
    for row in study.rows:
        assert row.asymptotic_error is not None
        # A root mean square of N errors varies by at most about 1 / sqrt(2N); allow four times it.
        yield closely(
            f"sqrt(n) RMSE, d = 3, gamma = {row.gamma:g}, n = {row.n}, within 20%",
            row.asymptotic_error,
            sqrt(row.n) * row.rmse,
            tolerance=4 / sqrt(2 * _REPLICATIONS),
        )
