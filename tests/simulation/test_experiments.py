"""Samples on a graph and under assumptions, against the Lyapunov equation solved by scipy."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.linalg import solve_continuous_lyapunov

from identifiability import InputError, random_drift, read_graph, simulate

DRIFT = np.array([[-1.0, 0.5], [1, -2]])
FRAME = pd.DataFrame(DRIFT, ["raf", "mek"], ["raf", "mek"])
GAUSSIAN = {"rate": 0, "brownian": 1}


def covariance(drift, noise):
    return solve_continuous_lyapunov(np.asarray(drift), -np.asarray(noise, dtype=float))


def is_close(sample, expected):
    return np.cov(sample, rowvar=False) == pytest.approx(expected, abs=0.025 * expected.max())


def test_each_kind_of_intervention_changes_what_it_should():
    done = [(kind, "2") for kind in ("shift", "noise", "cut", "hard")]
    untouched, shift, noise, cut, hard = simulate(DRIFT, 50_000, interventions=done, **GAUSSIAN)
    before = covariance(DRIFT, np.eye(2))
    assert is_close(untouched, before)
    assert is_close(shift, before)
    assert -DRIFT @ shift.mean(axis=0) == pytest.approx([0, 4 * before[1, 1] ** 0.5], abs=0.03)
    assert is_close(noise, covariance(DRIFT, np.diag([1, 3])))
    assert is_close(cut, covariance([[-1, 0.5], [0, -2]], np.eye(2)))
    assert is_close(hard, covariance([[-1, 0.5], [0, -4]], np.diag([1, 3])))


def test_errors_add_to_a_variance_alone_and_a_hidden_node_is_left_out():
    blurred = simulate(DRIFT, 50_000, measurement_error="1", error_size=0.5, **GAUSSIAN)
    assert is_close(blurred, covariance(DRIFT, np.eye(2)) * [[1.25, 1], [1, 1]])
    assert np.array_equal(simulate(DRIFT, 5, hidden=["1"]), simulate(DRIFT, 5)[:, 1:])


def test_a_blunt_edge_correlates_its_own_noise_only():
    data = simulate("a->b->c, a |-| c", 50_000, **GAUSSIAN)
    half = np.array(data.attrs["drift"]) @ data.cov().to_numpy()
    assert -(half + half.T) == pytest.approx(
        np.array([[3, 0, 1], [0, 3, 0], [1, 0, 3]]) / 2, abs=0.05
    )


def test_a_frame_keeps_its_names_and_its_rows_are_matched_by_them():
    for frame in (FRAME, FRAME[::-1], FRAME.reset_index(drop=True)):
        data = simulate(frame, 5)
        assert list(data.columns) == ["raf", "mek"]
        assert np.array_equal(data, simulate(DRIFT, 5))


@pytest.mark.parametrize(
    "graph",
    ["a->b->c->a, a->c", nx.DiGraph([(1, 2)]), "1->2, 2->1, 1->1", "missing-two-loops"],
)
def test_a_graph_gets_a_stable_matrix_with_exactly_its_edges(graph):
    drift = random_drift(graph, seed=3)
    assert {(a, b) for b in drift.index for a in drift if drift.loc[b, a]} == {
        *read_graph(graph).edges
    }
    assert np.linalg.eigvals(drift).real.max() < 0
    assert simulate(graph, 2, seed=3, tolerance=0.1).attrs["drift"] == drift.to_numpy().tolist()


def test_the_command_gives_the_matrix_that_it_drew(cli, tmp_path):
    options = [
        "--hidden",
        "h",
        "--known-edges",
        "x->y=2",
        "--intervene",
        "cut:y",
        "-n",
        2,
        "--json",
    ]
    found = cli("simulate", "h->x->y", *options, "--drift-out", tmp_path / "m.csv").json
    assert (found["nodes"], found["columns"]) == (["h", "x", "y"], ["x", "y", "cut:y"])
    assert (found["drift"][2][1], [row[2] for row in found["data"]]) == (2, [0, 0, 1, 1])
    assert cli("simulate", tmp_path / "m.csv", *options).json["drift"] == found["drift"]


def test_a_damaged_matrix_is_not_taken_for_a_list_of_edges(cli, tmp_path):
    (tmp_path / "m.csv").write_text("-1,0\n1,-1\n0,1\n")
    for argument in (tmp_path / "m.csv", json.dumps([[-1, 0], [1, -1], [0, 1]])):
        assert cli("simulate", argument).status == 2


@pytest.mark.parametrize(
    ("drift", "options", "message"),
    [
        ("1->2, 1->1", {}, "No stable matrix"),
        ("1->2, 2->1, 1->1", {"interventions": ["cut:2"]}, "every environment"),
        ([[-1, 1], [-1, 0]], {"interventions": ["cut:2"]}, "Under cut:2: .* not stable"),
        ("a->b", {"known_edges": "a->a=1"}, "every environment"),
        (FRAME, {"known_edges": "raf->mek=3"}, "has 1 at raf->mek"),
        (FRAME, {"hidden": "erk"}, "no node 'erk'"),
        (FRAME, {"hidden": "raf,mek"}, "Every node is hidden"),
        (FRAME, {"equal_noise": [2], "rate": [1, 2]}, "declared equal"),
        (FRAME, {"error_size": -1}, "positive"),
        ("a |-| b |-| c", {}, "two nodes"),
    ],
)
def test_refusals_name_their_cause(drift, options, message):
    with pytest.raises(InputError, match=message):
        simulate(drift, 5, **options)
