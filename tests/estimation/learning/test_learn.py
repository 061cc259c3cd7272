import numpy as np
import pandas as pd
import pytest
from scipy.linalg import solve_continuous_lyapunov

import identifiability as idf

pytestmark = pytest.mark.filterwarnings("ignore::identifiability.EstimationWarning")

NAMES = list("abcd")
DRIFT = np.array([[-1.2, 0, 0.7, 0], [0.9, -1.5, 0, 0], [0, -0.8, -1, 0], [0, 0, 1, -2]])
EDGES = (("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"))


@pytest.fixture(scope="module")
def data():
    return pd.DataFrame(idf.simulate(DRIFT, 2000, seed=1), columns=NAMES)


@pytest.fixture(scope="module")
def found(data):
    return idf.learn(data)


def gaussian(drift, seed, variances=1.0, inputs=1.0):
    size = len(drift)
    covariance = solve_continuous_lyapunov(drift, -variances * np.eye(size))
    mean = np.linalg.solve(drift, -inputs * np.ones(size))
    return np.random.default_rng(seed).multivariate_normal(mean, covariance, 4000)


def test_a_cycle_is_found_checked_and_refitted(found):
    assert found.edges == EDGES
    between = (DRIFT != 0) & ~np.eye(4, dtype=bool)
    assert np.array_equal(found.scores >= np.sqrt(found.penalty), between)
    assert found.check.verdict == "up_to_scale"
    assert np.allclose(found.estimate.drift, DRIFT / np.linalg.norm(DRIFT), atol=0.15)
    assert "not valid" in str(found)
    assert not found.warnings


def test_units_origins_and_order_do_not_matter(data, found):
    moved = idf.learn((data * [1000, -1, 0.01, 3] + 50)[NAMES[::-1]])
    assert np.allclose(moved.scores[::-1, ::-1], found.scores, atol=0.05)


def test_required_and_forbidden_edges(data):
    found = idf.learn(data, required="d->b", forbidden=[("c", "d")])
    assert ("d", "b") in found.edges
    assert ("c", "d") not in found.edges
    assert (found.scores[1, 3], found.scores[3, 2]) == (found.scores.max(), 0)


def test_a_given_penalty_is_used(data):
    found = idf.learn(data, penalty=1e5)
    assert (found.edges, found.penalty) == ((), 1e5)


def test_independent_columns_get_no_edge():
    assert idf.learn(np.random.default_rng(0).exponential(size=(1000, 4))).edges == ()


@pytest.mark.slow
def test_splitting_and_stability(data):
    found = idf.learn(data[:1999], split=True, resamples=3)
    assert (found.n, found.estimate.n) == (1000, 999)
    assert found.stability[DRIFT != 0].mean() > 0.8 > 0.2 > found.stability[DRIFT == 0].mean()
    assert "not valid" not in str(found)


def test_gaussian_data_get_a_notice():
    with pytest.warns(idf.GaussianDataWarning, match="directions.*equivalent"):
        found = idf.learn(gaussian(np.array([[-1, 0], [1, -1]]), 0))
    assert found.looks_gaussian
    assert found.scores[1, 0] == pytest.approx(found.scores[0, 1], abs=0.5)


@pytest.mark.parametrize("kind", ["shift", "noise", "cut", "hard"])
@pytest.mark.parametrize("nodes", ["xy", pytest.param("yx", marks=pytest.mark.slow)])
def test_an_experiment_directs_a_gaussian_edge(kind, nodes):
    drift = np.array([[-1.0, 0], [1, -1]])
    changed = {
        "shift": gaussian(drift, 1, inputs=np.array([1, 3])),
        "noise": gaussian(drift, 1, variances=np.array([1, 4])),
        "cut": gaussian(-np.eye(2), 1),
        "hard": gaussian(np.diag([-1, -3]), 1, variances=np.array([1, 2])),
    }[kind]
    first, second = (pd.DataFrame(s, columns=list("xy")) for s in (gaussian(drift, 0), changed))
    found = idf.learn(first[list(nodes)], environments=[(second, f"{kind}:y")])
    assert found.edges == (("x", "y"),)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"required": "a->b", "forbidden": "a->b"}, "also required"),
        ({"forbidden": "a->a"}, "self-loop"),
        ({"required": "a->x"}, "'x'"),
        ({"penalty": 0}, "positive"),
        ({"resamples": -1}, "resamples"),
        ({"level": 95}, "probability"),
        ({"columns": ["a"]}, "two columns"),
        ({"split": True}, "too few rows"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(idf.InputError, match=message):
        idf.learn(data[:60], **options)


def test_the_command_takes_indicators_and_logarithms(data, tmp_path, cli):
    cut = DRIFT.copy()
    cut[1, 0] = 0
    treated = pd.DataFrame(idf.simulate(cut, 1000, seed=2), columns=NAMES)
    table = pd.concat([np.exp(data).assign(drug=0), np.exp(treated).assign(drug=1)])
    table.to_csv(tmp_path / "data.csv", index=False)
    options = ["--log", "--indicator", "drug=cut:b", "--json", "--out", str(tmp_path / "g.dot")]
    content = cli("learn", tmp_path / "data.csv", *options).json
    assert (content["edges"], content["n"]) == ([*map(list, EDGES)], 3000)
    assert idf.read_graph(tmp_path / "g.dot") == idf.read_graph("a->b->c->a, c->d")


@pytest.mark.slow
def test_a_chain_of_nearly_collinear_nodes():
    found = idf.learn(idf.simulate(2 * np.eye(5, k=-1) - np.eye(5), 2000, seed=0))
    assert found.edges == tuple(zip("1234", "2345", strict=True))


@pytest.mark.slow
def test_strong_dependence_and_a_two_cycle():
    drift = np.array([[-1.0, -2, 0], [2, -1, 0], [0, 5, -5]])
    found = idf.learn(idf.simulate(drift, 5000, seed=0))
    assert found.edges == (("1", "2"), ("2", "1"), ("2", "3"))
