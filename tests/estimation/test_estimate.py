"""What `estimate` accepts, refuses and warns of."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import identifiability as idf
from identifiability import InputError, estimate, simulate

CHAIN = np.array([[-1.0, 0, 0], [1.5, -2, 0], [0, -1, -1]])
DATA = simulate(CHAIN, 6000, seed=21)
VARIANCE = 0.36


def quietly(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = estimate(*arguments, **options)
    assert [warning.message for warning in caught] == list(fit.warnings)
    return fit


def kinds(fit):
    return {type(warning) for warning in fit.warnings}


def is_near(fit, truth):
    return (np.abs(fit.drift - truth) <= 4 * fit.standard_errors + 1e-12).all()


def test_columns_are_matched_by_name_and_a_right_model_raises_no_warning():
    frame = pd.DataFrame({"c": DATA[:, 2], "label": "x", "a": DATA[:, 0], "b": DATA[:, 1]})
    fit = quietly(frame, "a -> b -> c")
    assert (fit.nodes, fit.warnings, fit.check.verdict) == (("a", "b", "c"), (), "up_to_scale")
    assert is_near(fit, CHAIN / np.linalg.norm(CHAIN))
    assert np.linalg.norm(fit.drift) == pytest.approx(1)
    lower, upper = fit.intervals
    assert upper - lower == pytest.approx(2 * 1.959964 * fit.standard_errors)
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["drift"] == fit.drift.tolist()
    assert "independent" in str(fit)


@pytest.mark.parametrize("method", ["efficient", "weighted", "paper", "trace"])
def test_known_noise_gives_the_absolute_scale(method):
    units = np.array([1, 2, 0.5])
    known = {2: dict(zip("321", VARIANCE * units[::-1] ** 2, strict=True))}
    fit = quietly(DATA * units, "1->2->3", method=method, known_noise=known)
    assert fit.scale == "absolute"
    assert is_near(fit, CHAIN * units[:, None] / units)
    assert fit.standard_errors[1, 1] < 0.3
    assert fit.noise[3] == pytest.approx(0.336 * units**3, rel=0.3)


@pytest.mark.parametrize("method", ["efficient", "weighted", "paper"])
def test_gaussian_data_suffice_with_known_noise_on_a_simple_graph(method):
    data = simulate(CHAIN, 4000, rate=0, brownian=2, seed=1)
    fit = quietly(data, "1->2->3", method=method, orders=[2], known_noise={2: 2})
    assert is_near(fit, CHAIN)
    assert not fit.warnings


@pytest.mark.parametrize("method", ["efficient", "paper"])
def test_each_component_has_its_own_scale(method):
    other = simulate([[-50.0]], len(DATA), rate=20, seed=3)
    data = np.column_stack([DATA[:, 0], other, DATA[:, 1]])
    fit, alone = (
        quietly(data, "1->3, 2", method=method),
        quietly(DATA[:, :2], "1->2", method=method),
    )
    assert fit.drift[np.ix_([0, 2], [0, 2])] == pytest.approx(alone.drift * np.sqrt(2 / 3))
    assert fit.drift[1] == pytest.approx([0, -np.sqrt(1 / 3), 0])
    assert (fit.scale, idf.PoorFitWarning in kinds(fit)) == ("per_component", False)
    absolute = quietly(data, "1->3, 2", method=method, known_noise={2: [0.36, 14.4, 0.36]})
    assert is_near(absolute, [[-1, 0, 0], [0, -50, 0], [1.5, 0, -2]])


def test_a_blunt_edge_absorbs_correlated_noise():
    # The same Brownian motion drives nodes 1 and 3.
    covariance = idf.true_cumulants(
        CHAIN, order=2, noise=[[0.3, 0, 0.3], [0, 0.1, 0], [0.3, 0, 0.3]]
    )
    data = DATA + np.random.default_rng(4).multivariate_normal(np.zeros(3), covariance, len(DATA))
    assert idf.PoorFitWarning in kinds(quietly(data, "1->2->3"))
    fit = quietly(data, "1->2->3, 1 |-| 3")
    assert idf.PoorFitWarning not in kinds(fit)
    assert is_near(fit, CHAIN / np.linalg.norm(CHAIN))
    assert fit.blunt_noise["1", "3"] == pytest.approx(0.3 / np.linalg.norm(CHAIN), rel=0.3)


def test_a_graph_without_every_self_loop():
    drift = np.array([[0, 1.0, 0], [-1, -1, 0], [0, -1, -1]])
    fit = quietly(simulate(drift, 5000, seed=2), "1->2, 2->1, 2->3, 2->2, 3->3")
    assert is_near(fit, drift / np.linalg.norm(drift))
    assert fit.standard_errors.max() < 0.1


@pytest.mark.parametrize("method", ["efficient", "weighted", "paper"])
@pytest.mark.parametrize("graph", ["1->2, 1->3", "1->2, 3"])
def test_a_wrong_graph_is_rejected(graph, method):
    fit = quietly(DATA, graph, method=method)
    assert idf.PoorFitWarning in kinds(fit)
    assert "Do not rely" in str(fit)


@pytest.mark.parametrize("method", ["efficient", "paper"])
def test_gaussian_data_are_flagged(method):
    fit = quietly(simulate(CHAIN, 3000, rate=0, brownian=1, seed=2), method=method)
    assert {idf.GaussianDataWarning, idf.WeakIdentificationWarning} <= kinds(fit)


def test_symmetric_jumps_need_order_four_or_the_characteristic_function():
    data = simulate(CHAIN, 6000, jumps="signed-gamma", seed=5)
    assert idf.GaussianDataWarning in kinds(quietly(data, method="weighted"))
    for options in ({}, {"method": "weighted", "orders": (2, 4)}):
        fit = quietly(data, **options)
        assert idf.GaussianDataWarning not in kinds(fit)
        assert is_near(fit, CHAIN / np.linalg.norm(CHAIN))
        assert options or np.linalg.norm(fit.standard_errors) < 0.2


def test_independent_columns_leave_a_full_matrix_open():
    fit = quietly(simulate(-np.diag([1, 2, 5.0]), 4000, seed=6))
    assert idf.WeakIdentificationWarning in kinds(fit)
    assert "singular value" in str(fit.warnings)
    fit = quietly(np.column_stack([DATA[:, :2], DATA[::-1, 2]]))
    assert "no dependence between '3' and" in str(fit.warnings)


def test_a_drift_that_mostly_rotates_leaves_its_sign_open():
    fit = quietly(simulate(idf.paper_drift(3, 15, 0.2), 1000, seed=1))
    assert "every sign may be reversed" in str(fit.warnings)


def test_an_unstable_estimate_is_flagged():
    fits = [quietly(part, method="paper") for part in DATA[:400].reshape(8, -1, 3)]
    unstable = [np.linalg.eigvals(fit.drift).real.max() >= 0 for fit in fits]
    assert any(unstable)
    assert unstable == [idf.UnstableEstimateWarning in kinds(fit) for fit in fits]
    negative = [fit.noise[2].min() <= 0 for fit in fits]
    assert negative == [idf.NegativeVarianceWarning in kinds(fit) for fit in fits]


def changed(column, values):
    data = DATA[:200].copy()
    data[:, column] = values
    return data


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (changed(1, 0.1), {}, "constant in column '2'"),
        (changed(2, 3 * DATA[:200, 0] + 1), {}, "'1' and '3' are collinear"),
        (changed(0, np.append(DATA[:199, 0], np.nan)), {}, "Row 200, column '1'"),
        (changed(0, DATA[:200, 0] * 1e200), {}, "Change their unit"),
        (DATA[:9], {}, "too few rows"),
        (DATA[:, :1], {}, "all scale"),
        (DATA, {"graph": "1->4"}, "no column '4'"),
        (DATA, {"graph": "1->2", "columns": ["1", "3"]}, "differ in '2' and '3'"),
        (DATA, {"graph": "1->2, 2->1, 1 |-| 2"}, "not identifiable"),
        (DATA, {"graph": "1->2, 1->1"}, "No stable matrix"),
        (DATA, {"orders": [2]}, "not identifiable"),
        (DATA, {"method": "papre"}, "Did you mean 'paper'"),
        (DATA, {"method": "two-step", "graph": "1->2"}, "full matrix"),
        (DATA, {"rows": "minimal", "orders": (2, 3, 4)}, "minimal rows"),
        (DATA, {"known_noise": (2,)}, "needs its values"),
        (DATA, {"known_noise": {2: -1}}, "positive"),
        (DATA, {"known_noise": {2: np.ones((3, 3))}}, "zero off the diagonal"),
        (DATA, {"known_noise": {2: 1}, "graph": "1->2->3, 1 |-| 3"}, "whole tensor"),
        (DATA, {"level": 95}, "probability"),
    ],
)
def test_refusals_name_their_cause(data, options, message):
    with pytest.raises(InputError, match=message):
        estimate(data, **options)


def test_rows_are_dropped_only_on_request():
    data = DATA[:500].copy()
    data[4, 1] = np.nan
    fit = quietly(data, method="paper", drop_missing=True)
    assert (fit.n, fit.dropped_rows) == (499, (5,))
    assert fit.drift == pytest.approx(quietly(np.delete(data, 4, 0), method="paper").drift)


@pytest.mark.parametrize("method", ["efficient", "weighted", "paper", "two-step"])
@pytest.mark.parametrize("kind", ["binary", "outlier", "few", "factorial"])
def test_awkward_data_give_finite_output(kind, method):
    rng = np.random.default_rng(1)
    data = {
        "binary": rng.integers(2, size=(300, 3)),
        "outlier": np.vstack([DATA[:300], [1e6, 0, -1e3]]),
        "few": DATA[:10],
        "factorial": np.tile(np.indices((2, 2, 2)).reshape(3, -1).T, (8, 1)),
    }[kind]
    fit = quietly(data, method=method)
    assert fit.warnings
    assert json.dumps(fit.to_dict(), allow_nan=False)


def test_nodes_name_an_array_before_the_graph_picks():
    fit = quietly(DATA, "raf->mek", nodes=["raf", "mek", "erk"])
    assert fit.nodes == ("raf", "mek")
    assert fit.drift == pytest.approx(quietly(DATA[:, :2], "1->2").drift)


@pytest.mark.parametrize(
    ("data", "nodes", "message"),
    [
        (DATA, ["a", "b"], "2 names for 3 columns"),
        (DATA, ["a", "b", "a"], "same name"),
        (DATA, "abc", "not a list"),
        (pd.DataFrame(DATA, columns=["a", "b", "c"]), ["b", "a", "c"], "already called 'a'"),
    ],
)
def test_nodes_that_do_not_suit_the_data_are_refused(data, nodes, message):
    with pytest.raises(InputError, match=message):
        estimate(data, nodes=nodes)


def test_one_wild_value_is_named():
    assert idf.OutlierWarning not in kinds(quietly(DATA, "1->2->3"))
    data = DATA.copy()
    data[5, 2] = 99
    fit = quietly(data, "1->2->3")
    assert idf.OutlierWarning in kinds(fit)
    assert "value 99 in column '3'" in " ".join(map(str, fit.warnings))
    data[5] = 1e8
    with pytest.raises(InputError, match=r"collinear.*single value 1e\+08"):
        estimate(data)


def test_the_report_mentions_the_prior_only_where_it_acts():
    assert "prior" in str(quietly(DATA))
    assert "prior" not in str(quietly(DATA, method="paper"))
    assert "prior" not in str(quietly(DATA, known_noise={2: VARIANCE}))


@pytest.mark.parametrize(
    "options",
    [{"level": "2"}, {"known_noise": np.ones(3)}, {"nodes": 3}, {"nodes": {"a", "b", "c"}}],
)
def test_options_of_the_wrong_kind_are_refused(options):
    with pytest.raises(InputError):
        estimate(DATA, **options)
