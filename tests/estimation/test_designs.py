"""Measurement error, known edges, environments and hidden nodes, against the truth simulated."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import solve_continuous_lyapunov

import identifiability as idf
from identifiability import InputError, estimate, simulate

pytestmark = pytest.mark.filterwarnings("ignore::identifiability.IdentifiabilityWarning")

CYCLE = pd.DataFrame(
    [[-1, 0, 0, -0.8], [1.2, -1.5, 0, 0], [0, 1, -1, 0], [0, 0, 1, -2]], [*"xyzw"], [*"xyzw"]
)
FULL = pd.DataFrame([[-2, 1, 0.5], [-1, -1, 0.6], [1, -0.7, -1.5]], [*"xyz"], [*"xyz"])
INSTRUMENT = "z->x->y, h->x, h->y"
ROUGH = {"tolerance": 1e-3}


def scores(fit, truth):
    """The errors in standard errors. Each set of edges is compared on the estimate's own scale."""
    table = fit.to_frame().set_index(["source", "target"])
    true = pd.Series([truth.loc[b, a] for a, b in table.index], table.index)
    for edges in map(list, fit.ratio_classes):
        true[edges] *= np.linalg.norm(table.estimate[edges]) / np.linalg.norm(true[edges])
    return np.abs(table.estimate - true) / np.maximum(table.standard_error, 1e-9)


@pytest.mark.slow
def test_measurement_error_is_allowed_for():
    data = simulate(CYCLE, 8000, measurement_error=True, error_size=0.5, **ROUGH)
    assert scores(estimate(data, "x->y->z->w->x"), CYCLE).max() > 6
    fit = estimate(data, "x->y->z->w->x", measurement_error=True)
    assert scores(fit, CYCLE).max() < 3
    assert (fit.fit_test.rejects, fit.standard_errors.max() < 0.1) == (False, True)
    assert fit.noise[2] == pytest.approx(0.36 / np.linalg.norm(CYCLE), rel=0.4)


def test_the_noise_of_a_blurred_sink_is_not_determined():
    drift = idf.random_drift("x->y->z")
    data = simulate(drift, 3000, measurement_error="z", **ROUGH)
    fit = estimate(data, "x->y->z", measurement_error="z")
    assert np.isnan(fit.noise[2]).tolist() == [False, False, True]
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["noise"]["2"][2] is None
    assert "not determined" in str(fit)


@pytest.mark.parametrize("method", ["efficient", "paper", "trace"])
@pytest.mark.parametrize("known", [{("x", "x"): -1}, "x->y=6/5, w->w = -2"])
def test_known_edges_set_the_scale(known, method):
    data = simulate(CYCLE, 3000, **ROUGH)
    fit = estimate(data, "x->y->z->w->x", known_edges=known, method=method)
    assert (fit.scale, fit.ratio_classes) == ("absolute", ())
    assert scores(fit, CYCLE).max() < 3.5
    assert (fit.to_frame().standard_error == 0).sum() == len(fit.to_dict()["known_edges"])


def test_a_known_edge_sets_only_its_own_components_scale():
    drift = idf.random_drift("a->b, c->d")
    known = [("a", "b", drift.loc["b", "a"])]
    fit = estimate(simulate(drift, 2000, **ROUGH), "a->b, c->d", known_edges=known)
    assert fit.ratio_classes == ((("c", "c"), ("c", "d"), ("d", "d")),)
    assert (scores(fit, drift).max() < 3, fit.fit_test.rejects) == (True, False)


def exact_sample(drift, inputs, variances, n):
    """Rows whose mean and covariance are exactly those of the steady state."""
    rows = np.random.default_rng(n).standard_normal((n, 3))
    rows = np.linalg.qr(rows - rows.mean(axis=0))[0] * np.sqrt(n)
    covariance = solve_continuous_lyapunov(drift, -np.diag(variances))
    return rows @ np.linalg.cholesky(covariance).T - np.linalg.solve(drift, inputs)


@pytest.mark.parametrize("method", ["weighted", "paper"])
@pytest.mark.parametrize(
    ("kind", "nodes"), [("shift", [0, 1, 2]), ("noise", [0]), ("cut", [0]), ("hard", [0, 1])]
)
def test_experiments_identify_a_full_matrix_from_means_and_covariances(kind, nodes, method):
    untouched = FULL.to_numpy(), np.array([1.0, -2, 3]), np.array([1, 2, 0.5])
    environments = []
    for node in nodes:
        drift, inputs, variances = (part.copy() for part in untouched)
        inputs[node] += 5 * (kind != "cut")
        variances[node] *= 9 if kind in ("noise", "hard") else 1
        if kind in ("cut", "hard"):
            drift[node] *= np.eye(3)[node] * (3 if kind == "hard" else 1)
        environments.append((exact_sample(drift, inputs, variances, 3000), kind, node + 1))
    data = exact_sample(*untouched, 5000)
    fit = estimate(data, environments=environments, orders=(1, 2), method=method)
    errors = np.abs(fit.drift - untouched[0] / np.linalg.norm(FULL))
    # The prior pulls the weighted fit.
    assert (errors < (1e-8 if method == "paper" else 2 * fit.standard_errors)).all()
    assert fit.sample_sizes[:2] == (5000, 3000)


def test_the_wrong_kind_of_experiment_is_rejected():
    untouched, cut = simulate(CYCLE, 1500, interventions=["cut:y"], **ROUGH)
    right, wrong = (
        estimate(untouched, "x->y->z->w->x", environments=[(cut, kind, "y")])
        for kind in ("cut", "noise")
    )
    assert (right.fit_test.rejects, wrong.fit_test.rejects) == (False, True)
    assert scores(right, CYCLE).max() < 3


def test_files_and_indicator_columns_give_one_answer(cli, tmp_path):
    done, graph = ["--intervene", "cut:y", "--intervene", "hard:x,y"], "x->y->z"
    cli("simulate", graph, *done, "-n", 400, "--out", whole := tmp_path / "all.csv")
    table = pd.read_csv(whole)
    files = [tmp_path / name for name in ("0.csv", "a=1.csv", "2.csv")]
    for number, path in enumerate(files):
        np.exp(table[400 * number : 400 * number + 400][[*"zyx"]]).to_csv(path, index=False)
    table.set_axis([*"xyz", "p", "q"], axis=1).to_csv(tmp_path / "drugs.csv", index=False)
    first, *others = (
        cli("estimate", *arguments, "--graph", graph, "--json").json
        for arguments in (
            [whole, *done],
            [tmp_path / "drugs.csv", "--indicator", "p=cut:y", "--indicator", "q=hard:x,y"],
            [
                files[0],
                "--log",
                f"--environment={files[1]}=cut:y",
                f"--environment={files[2]}=hard:x,y",
            ],
        )
    )
    assert (first["orders"], first["interventions"][1]) == ([1, 2, 3], ["hard", ["x", "y"]])
    for other in others:
        assert other["drift"] == pytest.approx(np.array(first["drift"]), abs=1e-6)
    for arguments in ([], ["--graph", graph]):
        assert "Add --intervene cut:y" in cli("estimate", whole, *arguments).err


def test_an_instrument_gives_the_edge_despite_a_hidden_confounder():
    drift = idf.random_drift(
        INSTRUMENT, known_edges="z->x=1.5, x->y=1, h->x=2, h->y=2, x->x=-1, y->y=-1, h->h=-1"
    )
    data = simulate(drift, 8000, hidden="h", **ROUGH)
    assert scores(estimate(data, "z->x->y"), drift).max() > 6
    fit = estimate(data, INSTRUMENT, hidden="h")
    assert fit.edges == (("z", "z"), ("z", "x"), ("x", "x"), ("x", "y"), ("y", "y"))
    assert fit.unestimated_edges == (("h", "x"), ("h", "y"), ("h", "h"))
    assert (scores(fit, drift).max() < 3, fit.fit_test.rejects, fit.stable) == (True, False, None)
    assert np.isnan(fit.noise[2]).tolist() == [False, True, True]
    assert "Not estimated: h->x, h->y and h->h" in str(fit)
    network = fit.to_networkx()
    assert (network["x"]["y"]["weight"], network["h"]["x"]) == (fit.drift[2, 1], {})


def test_a_shift_gives_the_edge_only_while_the_hidden_mean_stays():
    graph, done = "x->y, h->x, h->y", {"hidden": "h", "interventions": ["shift:x", "shift:h,x"]}
    samples = simulate(graph, 2000, **done, **ROUGH)
    fit = estimate(samples, graph, **done)
    assert (fit.edges, fit.equations) == ((("x", "y"), ("y", "y")), 1)
    assert scores(fit, idf.random_drift(graph)).max() < 3
    assert 0 < fit.standard_errors[1, 0] < 0.05
    with pytest.raises(InputError, match="nothing to estimate"):
        estimate(samples[::2], graph, hidden="h", interventions=["shift:h,x"])


def test_a_column_of_a_node_marked_hidden_is_not_used():
    data = simulate("x->y->h", 1000, **ROUGH)
    fit = estimate(data, "x->y->h, h [hidden]")
    assert fit.nodes == ("x", "y")
    assert fit.drift == pytest.approx(estimate(data, "x->y").drift, abs=1e-6)


DATA = simulate(FULL, 200, **ROUGH)
MARKED = DATA.assign(p=np.arange(200) < 100, q=np.arange(200) % 2, r=2).astype(float)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DATA, {"graph": "x->y", "measurement_error": True}, "not identifiable"),
        (DATA, {"measurement_error": "x", "method": "paper"}, "cannot allow"),
        (DATA, {"measurement_error": "v"}, "no node 'v'"),
        (DATA, {"graph": "h->x->y, h->y", "hidden": "h"}, "nothing to estimate"),
        (DATA, {"hidden": "x"}, "needs a graph"),
        (DATA, {"known_edges": [("x", "x")]}, "needs its value"),
        (DATA, {"known_edges": "x->x, x->y=1"}, "not one edge"),
        (DATA, {"known_edges": "x->y=0"}, "is zero"),
        (DATA, {"known_edges": {"x->y": "big"}}, "finite number"),
        (DATA, {"known_edges": "x->y=1, x->y=2"}, "twice"),
        (DATA, {"log": True}, "no logarithm"),
        (DATA, {"environments": [DATA]}, "does not say what was done"),
        (DATA, {"environments": [(DATA, "chop:x")]}, "not a kind"),
        (DATA, {"environments": [(DATA[["x", "y"]], "cut:x")]}, "cut:x: .*no column 'z'"),
        (DATA, {"environments": [(DATA.assign(x=1), "hard:x")]}, "hard:x: .*constant"),
        (DATA, {"environments": {Path("absent.csv"): "cut:x"}}, "absent.csv"),
        ([DATA, DATA, DATA], {"interventions": ["cut:x"]}, "3 tables for 1"),
        (MARKED, {"indicators": {"r": "cut:x"}}, "not an indicator"),
        (MARKED, {"indicators": {"p": "cut:x", "q": "noise:y"}}, "different kinds"),
        (MARKED[:100], {"indicators": {"p": "cut:x"}}, "no sample of the untouched"),
    ],
)
def test_refusals_name_their_cause(data, options, message):
    with pytest.raises(InputError, match=message):
        estimate(data, **options)
