import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from identifiability import InputError, estimate, paper_drift, read_table, run_study, simulate
from identifiability.estimation.problem import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::identifiability.IdentifiabilityWarning")

DRIFT = [[-1, 0], [2, -2]]
SMALL = {"d": [2], "n": [300, 600], "gamma": [5], "rho": [0.2], "jobs": 1}
SAMPLE = Path(__file__).parents[1] / "samples" / "study-1.jsonl"


@pytest.mark.parametrize("name", ["sample.csv", "sample.tsv", "sample.npy"])
def test_simulate_writes_what_the_function_returns(cli, tmp_path, name):
    outcome = cli("simulate", "--paper", "3,5,0.2", "-n", 40, "--seed", 7, "--out", tmp_path / name)
    table = read_table(tmp_path / name)
    assert (outcome.status, table.names) == (0, ("1", "2", "3"))
    assert np.array_equal(table.values, simulate(paper_drift(3, 5, 0.2), 40, seed=7))


@pytest.mark.parametrize(
    "content",
    [
        ",raf,mek\nraf,-1,0\nmek,1.5,-2\n",
        ";raf;mek\nmek;1,5;-2\nraf;-1;0\n",
        '{"nodes": ["raf", "mek"], "drift": [[-1, 0], ["3/2", -2]]}',
    ],
)
def test_simulate_reads_a_named_drift(cli, tmp_path, content):
    (tmp_path / "drift").write_text(content)
    found = cli("simulate", tmp_path / "drift", "-n", 2, "--json").json
    assert (found["nodes"], found["drift"]) == (["raf", "mek"], [[-1, 0], [1.5, -2]])
    assert found["truncation_error"] <= 1e-8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate"], "either"),
        (["simulate", "[[1]]"], "not stable"),
        (["simulate", "--paper", "3,5,1"], "correlation"),
        (["simulate", "[[-1]]", "--jumps", "normal"], "not a jump law"),
        (["simulate", "[[-1]]", "--out", "sample.xlsx"], ".csv"),
        (["estimate", "sample.csv", "--known-noise", "2"], "2=1.5"),
        (["study", "--methods", "best"], "no method"),
        (["study", "--n", "100"], "too few rows"),
    ],
)
def test_bad_input_exits_with_two(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("method", METHODS)
def test_estimate_reads_what_simulate_prints(cli, tmp_path, method):
    (tmp_path / "x.csv").write_text(cli("simulate", json.dumps(DRIFT), "-n", 500).out)
    found = cli("estimate", tmp_path / "x.csv", "--method", method, "--json").json
    expected = estimate(simulate(DRIFT, 500), method=method)
    assert found["drift"] == pytest.approx(expected.drift)
    assert found["intervals"] == pytest.approx(expected.intervals)


def test_estimate_takes_a_graph_and_known_noise(cli, tmp_path):
    cli("simulate", json.dumps(DRIFT), "-n", 4000, "--out", tmp_path / "x.csv")
    found = cli(
        "estimate", tmp_path / "x.csv", "--graph", "1->2", "--known-noise", "2=0.36", "--json"
    )
    assert found.json["verdict"] == "identifiable"
    assert found.json["drift"] == pytest.approx(np.array(DRIFT), abs=0.3)


def test_a_study_resumes_and_extends_to_the_same_result(tmp_path):
    whole = run_study(**SMALL, replications=3)
    out = tmp_path / "study.jsonl"
    fewer = run_study(**SMALL, replications=2, out=out)
    out.write_bytes(out.read_bytes()[:-30])
    assert run_study(**SMALL, replications=3, out=out) == whole
    assert run_study(**SMALL, replications=2, out=out) == fewer != whole
    part = run_study(**SMALL | {"n": [600]}, replications=3, methods=["paper"])
    assert part.rows[0] in whole.rows
    with pytest.raises(InputError, match="other settings"):
        run_study(**SMALL, seed=1, out=out)


def test_the_papers_error_approaches_its_asymptotic_value():
    (row,) = run_study(**SMALL | {"d": [3], "n": [8000]}, methods=["paper"], replications=30).rows
    assert row.rmse * np.sqrt(row.n) == pytest.approx(row.asymptotic_error, rel=0.25)
    assert row.bias < row.rmse / 2


def test_a_stored_study_of_format_one_still_opens(tmp_path):
    out = shutil.copy(SAMPLE, tmp_path)
    study = run_study(**SMALL, methods=["paper", "efficient"], replications=2, out=out)
    assert Path(out).read_bytes() == SAMPLE.read_bytes()
    results = [json.loads(line)["result"] for line in SAMPLE.read_text().splitlines()[2:]]
    truth = paper_drift(2, 5, 0.2) / np.linalg.norm(paper_drift(2, 5, 0.2))
    errors = [np.sum((result["drift"]["300"]["paper"] - truth) ** 2) for result in results]
    assert study.rows[0].rmse == pytest.approx(np.sqrt(np.mean(errors)))


def test_extending_a_study_by_other_estimators_than_it_began_with_is_pointed_out(tmp_path):
    out = shutil.copy(SAMPLE, tmp_path)
    with pytest.warns(UserWarning, match="release 1.0, whose estimates by efficient differ"):
        run_study(**SMALL, methods=["paper", "efficient"], replications=3, out=out)


def test_study_draws_four_figures(cli, tmp_path):
    grid = ["--d", 2, "--n", "300,600", "--gamma", 5, "--rho", 0.2, "--replications", 2]
    found = cli(
        "study", *grid, "--jobs", 1, "--figures", tmp_path, "--figure-format", "svg", "--json"
    )
    names = [Path(path).name for path in found.json["figures"]]
    assert names == ["error.svg", "asymptotic.svg", "fourth-order.svg", "methods.svg"]
    assert all("d = 2" in (tmp_path / name).read_text(encoding="utf-8") for name in names)
    assert set(found.json["ratios"]) == {"paper-4", "weighted", "efficient"}


def test_nodes_name_the_columns_in_both_commands(cli, tmp_path):
    start = ["simulate", json.dumps(DRIFT), "-n", 500, "--nodes", "raf, mek"]
    assert cli(*start).out.startswith('"raf","mek"\n')
    assert "holds no names" in cli(*start, "--out", tmp_path / "x.npy").out
    graph = ["--graph", "mek, raf->mek", "--json"]
    found = cli("estimate", tmp_path / "x.npy", "--nodes", "raf,mek", *graph).json
    assert found["nodes"] == ["mek", "raf"]
    expected = estimate(simulate(DRIFT, 500), "1->2").drift
    assert found["drift"] == pytest.approx(expected[::-1, ::-1], abs=1e-6)
    outcome = cli("simulate", '{"nodes": ["a"], "drift": [[-1]]}', "--nodes", "b")
    assert (outcome.status, "already called 'a'" in outcome.err) == (2, True)


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@a", "-1+1"])
def test_a_name_is_never_written_as_a_formula(cli, tmp_path, name):
    start = ["simulate", json.dumps(DRIFT), "-n", 2, f"--nodes=-1.5,{name}"]
    for output in ([], ["--out", tmp_path / "x.tsv"], ["--json", "--out", tmp_path / "x.csv"]):
        outcome = cli(*start, *output)
        assert outcome.status == 2
        assert f"{name!r} as a formula" in outcome.out + outcome.err
    assert not list(tmp_path.iterdir())
    assert cli(*start, "--json").json["nodes"] == ["-1.5", name]
    assert cli(*start, "--out", tmp_path / "x.npy").status == 0


def test_a_time_limit_ends_each_command_with_three_and_leaves_no_file(cli, tmp_path):
    np.save(data := tmp_path / "x.npy", simulate(DRIFT, 500))
    for arguments in (
        ["simulate", json.dumps(DRIFT), "--out", tmp_path / "y.csv"],
        ["estimate", data],
        ["study", "--quick", "--jobs", 1],
    ):
        outcome = cli(*arguments, "--time-limit", 1e-6)
        assert (outcome.status, "time limit" in outcome.err) == (3, True)
    assert list(tmp_path.iterdir()) == [data]
