"""The parts of the search, each against its definition."""

from itertools import combinations

import numpy as np
import pytest

import identifiability as idf
from identifiability.estimation.learning.loss import Loss
from identifiability.estimation.learning.stepwise import Stepwise
from identifiability.model.design import Intervention, Kind

DRIFT = np.array([[-1.0, 0, 0.6], [0.8, -2, 0], [0, -0.9, -1.5]])


@pytest.fixture(scope="module")
def experiment():
    """The loss of one sample of each kind, and the true parameter."""
    cut, hard = DRIFT.copy(), DRIFT.copy()
    cut[1, 0], hard[2] = 0, [0, 0, -3]
    samples = [
        idf.simulate(DRIFT, 1000, seed=0),
        idf.simulate(cut, 1000, seed=1),
        idf.simulate(hard, 1000, rate=[0.5, 0.5, 2], seed=2),
        idf.simulate(DRIFT, 1000, rate=[2, 0.5, 0.5], seed=3),
        idf.simulate(DRIFT, 1000, seed=4) - np.linalg.inv(DRIFT)[:, 1],
    ]
    done = zip((Kind.CUT, Kind.HARD, Kind.NOISE, Kind.SHIFT), (1, 2, 0, 1), strict=True)
    loss = Loss(samples, [Intervention(kind, (node,)) for kind, node in done], is_gaussian=False)
    return loss, np.append(DRIFT * np.outer(1 / loss.units, loss.units), -3)


def test_the_equations_hold_at_the_true_drift_alone(experiment):
    loss, truth = experiment
    point = loss.at(truth)
    assert abs(point.misfit - point.equations) < 4 * np.sqrt(2 * point.equations)
    assert loss.at(3 * truth).misfit == pytest.approx(point.misfit, rel=1e-3)
    assert loss.at(np.append(truth[:9].reshape(3, 3).T, -3)).misfit > 5 * point.equations


def test_the_gradient_is_that_of_the_loss(experiment):
    loss, truth = experiment
    near = truth + 0.1 * np.random.default_rng(0).normal(size=10)
    point, steps = loss.at(near), 0.01 * np.eye(10)
    rises = [
        loss.at(loss.moved(near, s)).value - loss.at(loss.moved(near, -s)).value for s in steps
    ]
    assert np.allclose(np.array(rises) / 0.04, point.gradient, rtol=0.02, atol=5)
    square = np.array([point.column(entry) for entry in range(10)])
    assert np.allclose(square, square.T)
    assert np.allclose(np.diag(square), point.diagonal)
    assert np.linalg.eigvalsh(square).min() > 0


@pytest.mark.parametrize("seed", range(10))
def test_no_single_move_improves_on_the_search(seed):
    rng, penalty = np.random.default_rng(seed), 3.0
    design = rng.normal(size=(14, 9)) + rng.normal(size=(14, 1))
    target = design[:, :4] @ rng.normal(size=4) + rng.normal(size=14)

    def value(subset):
        return np.linalg.lstsq(design[:, sorted(subset)], target)[1][0] + penalty * len(subset)

    square, places = design.T @ design, np.arange(9)
    search = Stepwise(
        lambda entry: square[entry].copy(),
        np.diag(square),
        np.zeros(9),
        -target @ design,
        [0, 5, 6],
        places == 0,
        places == 1,
    )
    search.search(penalty, most=9)
    found, free = set(search.active), range(2, 9)
    assert found & {0, 1} == {0}
    fitted = np.linalg.lstsq(design[:, search.active], target)[0]
    assert np.allclose(search.parameter[search.active], fitted)
    moves = [{e} for e in free] + [{*p} for p in combinations(free, 2) if len(found & {*p}) == 1]
    for entry in free:
        rise = min(value(found ^ move) for move in moves if entry in move) - value(found)
        assert rise > 0
        expected = penalty + rise if entry in found else penalty - rise
        assert search.scores(penalty)[entry] == pytest.approx(expected, abs=1e-4)
