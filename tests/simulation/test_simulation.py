import tracemalloc
from math import factorial, prod

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm, solve_continuous_lyapunov
from sympy.utilities.iterables import multiset_partitions

from identifiability import InputError, paper_drift, sample_cumulants, simulate, true_cumulants
from identifiability.simulation.jumps import (
    BetaJumps,
    GammaJumps,
    SignedGammaJumps,
    TwoPointJumps,
    jump_law,
)
from identifiability.simulation.noise import Noise
from identifiability.simulation.steady_state import Sampler

JORDAN = np.array([[-1.0, 0, 0], [1, -1, 0], [0, 1, -1]])
LAWS = [BetaJumps(0.3, 2), GammaJumps(2, 0.5), SignedGammaJumps(3, 0.4, 0.8), TwoPointJumps(2, -1)]


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_jump_moments_match_the_draws(law):
    draws = law.sample(np.random.default_rng(0), 100_000)
    for order in (1, 2, 3, 4):
        assert abs((draws**order).mean() - law.moment(order)) < 4 * stats.sem(draws**order)
    assert jump_law(str(law)) == law


@pytest.mark.parametrize(
    ("c2", "cr", "order"), [(1, 2, 3), (2, -9, 3), (4, 1, 3), (4, -1, 5), (2, 4, 4), (0.5, 3, 6)]
)
def test_two_point_construction_has_the_asked_moments(c2, cr, order):
    law = jump_law(f"moments:{c2},{cr},{order}")
    assert (law.moment(2), law.moment(order)) == pytest.approx((c2, cr))


@pytest.mark.parametrize(
    "text", ["moments:2,3,4", "moments:1,-5,4", "beta:1.5", "gamma:-1", "cauchy", "gamma:1,2,3"]
)
def test_impossible_laws_are_refused(text):
    with pytest.raises(InputError):
        jump_law(text)


@pytest.mark.parametrize(("d", "gamma", "rho"), [(3, 5, 0.2), (6, 15, 0.8), (4, 0, -0.2)])
def test_paper_drift_has_the_published_covariance(d, gamma, rho):
    c = 0.5 * 0.8 * 1.8 / (2 * d * 2)
    eta = rho / (1 + rho * (d - 1))
    covariance = true_cumulants(paper_drift(d, gamma, rho), order=2)
    assert covariance == pytest.approx(c * np.linalg.inv(np.eye(d) - eta))
    assert covariance[0, 1] / covariance[0, 0] == pytest.approx(rho)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
@pytest.mark.parametrize(
    "drift", [JORDAN, paper_drift(3, 10, 0.8) * [1, 100, 0.1] / [[1], [100], [0.1]]]
)
def test_true_cumulants_solve_the_kronecker_system(drift, order):
    operator = sum(
        np.kron(np.kron(np.eye(3**mode), drift), np.eye(3 ** (order - mode - 1)))
        for mode in range(order)
    )
    noise = np.zeros((3,) * order)
    noise[(np.arange(3),) * order] = [1, 2, -3]
    found = true_cumulants(drift, order=order, noise=[1, 2, -3])
    assert found.ravel() == pytest.approx(np.linalg.solve(operator, -noise.ravel()), 1e-9, 1e-12)


@pytest.mark.parametrize("drift", [JORDAN, paper_drift(3, 15, 0.8)])
def test_samples_have_the_true_cumulants(drift):
    noise = {"jumps": LAWS[1:], "rate": [0.5, 2, 1], "brownian": [0, 0.5, 0.1]}
    batches = simulate(drift, 40_000, seed=3, **noise).reshape(20, -1, 3)
    for order in (1, 2, 3):
        found = np.array([sample_cumulants(batch, order=order) for batch in batches])
        error = found.mean(axis=0) - true_cumulants(drift, order=order, **noise)
        assert (np.abs(error) < 4.5 * stats.sem(found)).all()


def test_exponential_jumps_give_the_gamma_distribution():
    sample = simulate([[-2]], 20_000, jumps="gamma:1,0.5", rate=3, seed=1)[:, 0]
    assert stats.kstest(sample, stats.gamma(3 / 2, scale=0.5).cdf).pvalue > 0.01


def test_one_law_at_unequal_rates_and_pure_brownian_noise():
    means = simulate(-np.eye(3), 5000, jumps="two-point:1,1,1", rate=[0, 1, 4]).mean(axis=0)
    assert means == pytest.approx([0, 1, 4], abs=0.07)
    covariance = np.cov(simulate(JORDAN, 30_000, rate=0, brownian=[1, 0, 2]).T)
    expected = solve_continuous_lyapunov(JORDAN, -np.diag([1.0, 0, 2]))
    assert covariance == pytest.approx(expected, abs=0.03)


def test_table_and_truncation_meet_the_stated_tolerance():
    sampler = Sampler.of(JORDAN, Noise.of(3, "beta", 0.5, 0), 1e-9)
    cells = sampler.table.shape[1] // 3
    for cell, offset in ((0, -0.5), (7, 0.5), (cells - 1, 0.3)):
        series = sum(t[3 * cell : 3 * cell + 3] * offset**q for q, t in enumerate(sampler.table))
        exact = expm((cell + 0.5 + offset) * sampler.span / cells * JORDAN)
        assert pytest.approx(exact, abs=1e-11) == series.T
    covariance, decay = true_cumulants(JORDAN, order=2), expm(sampler.horizon * JORDAN)
    left = np.sqrt(np.diag(decay @ covariance @ decay.T) / np.diag(covariance))
    assert left.max() == pytest.approx(sampler.truncation_error, rel=1e-6)
    assert sampler.truncation_error <= 1e-9


def test_the_seed_decides_the_sample():
    assert np.array_equal(simulate(JORDAN, 50, seed=4), simulate(JORDAN, 50, seed=4))
    assert not np.array_equal(simulate(JORDAN, 50, seed=4), simulate(JORDAN, 50, seed=5))


@pytest.mark.parametrize(
    ("drift", "options", "message"),
    [
        ([[0, 1], [-1, 0]], {}, "not stable"),
        ([[-1, 0]], {}, "square"),
        ([[np.nan]], {}, "missing"),
        ([[-1]], {"rate": -1}, "negative"),
        ([[-1]], {"rate": 0}, "no noise"),
        (JORDAN, {"rate": [1, 2]}, "3 of them"),
        ([[-1]], {"tolerance": 0}, "tolerance"),
        ([[-1e6, 0], [0, -1e-6]], {}, "too long"),
    ],
)
def test_bad_models_are_named(drift, options, message):
    with pytest.raises(InputError, match=message):
        simulate(drift, 10, **options)


@pytest.mark.parametrize(("size", "order"), [(1, 6), (2, 5), (3, 2), (3, 4), (16, 3), (14, 4)])
def test_sample_cumulants_follow_the_partition_formula(size, order):
    rng = np.random.default_rng(order)
    data = rng.gamma(2, size=(2500, size)) @ rng.normal(size=(size, size))
    found = sample_cumulants(data, order=order)
    for index in rng.integers(size, size=(25, order)):
        expected = sum(
            (-1) ** (len(blocks) - 1)
            * factorial(len(blocks) - 1)
            * prod(data[:, index[block]].prod(axis=1).mean() for block in blocks)
            for blocks in multiset_partitions(order)
        )
        assert found[tuple(index)] == pytest.approx(expected, rel=1e-7, abs=1e-7)


def test_sample_cumulants_hold_no_copy_of_the_data():
    data = np.random.default_rng(0).random((400_000, 5))
    tracemalloc.start()
    sample_cumulants(data, order=3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 2
