import json
import os
import subprocess
import sys
from importlib import import_module

import pytest
from reference import sparse_cyclic_graph

import identifiability as idf
from identifiability.generic import ranks
from identifiability.model import hypotheses as theorems

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def path(size):
    return idf.Graph.numbered(size, [(i, i + 1) for i in range(size - 1)])


def test_a_large_graph_is_answered_by_the_theorem():
    result = idf.check(path(10_000))
    assert (result.method, result.rank, result.rank_all_columns) == ("theorem", 19_998, 10**8 - 1)
    assert idf.verify(result.certificate)["verdict"] == "up_to_scale"


def test_a_medium_graph_with_missing_loops_is_computed():
    result = idf.check(sparse_cyclic_graph(16))
    assert (result.method, result.rank_all_columns) == ("computation", 255)
    assert idf.verify(result.certificate)["rank"] == len(result.edges) - 1


def test_the_second_rank_is_left_out_past_its_limit():
    result = idf.check(path(65), **GAUSSIAN)
    assert (result.verdict, result.rank_all_columns) == ("identifiable", None)
    assert idf.verify(result.certificate)["rank"] == 129


def test_a_job_too_large_is_refused_with_a_remedy():
    with pytest.raises(idf.TooLargeError, match="use the method auto or theorem"):
        idf.check(path(10_000), method="computation")
    with pytest.raises(idf.TooLargeError, match="order 2 is not used"):
        idf.check(path(10_000), orders=(3,))


def test_the_time_limit_gives_undecided():
    result = idf.check(path(150), method="computation", time_limit=0.05)
    assert (result.verdict, result.proof, result.certificate) == ("undecided", None, None)
    assert "time limit" in str(result)


def test_a_failed_hypothesis_is_named():
    with pytest.raises(idf.InputError, match="no self-loop at 1"):
        idf.check("missing-one-loop", orders=(3,), method="theorem")
    main = idf.check("1->2, 3").to_dict()["theorems"][0]
    failed = [h["statement"] for h in main["hypotheses"] if not h["holds"]]
    assert (main["applies"], failed) == (False, ["a connected graph"])


def test_a_theorem_that_the_computation_contradicts_is_an_error(monkeypatch):
    false = theorems.Theorem("main", "A false theorem", "", ())
    monkeypatch.setattr(
        import_module("identifiability.generic.check"), "examine_theorems", lambda *_: (false,)
    )
    with pytest.raises(idf.InconsistencyError, match="contradict"):
        idf.check("1->2, 2->1", **GAUSSIAN)


def test_an_unlucky_first_point_is_replaced(monkeypatch):
    honest, calls = ranks.sample_point, []

    def unlucky_once(model, rng):
        point = honest(model, rng)
        if not calls:
            point.cumulants.update(dict.fromkeys(point.cumulants, 1))
        calls.append(point)
        return point

    monkeypatch.setattr(ranks, "sample_point", unlucky_once)
    result = idf.check("first-figure")
    assert (result.rank, result.proof, len(calls)) == (8, "exact", 3)


def test_without_proof_time_the_answer_is_probabilistic_and_says_so():
    result = idf.check("gaussian-counterexample", **GAUSSIAN, proof_time=0)
    assert (result.proof, result.rank) == ("probabilistic", 9)
    assert 0 < result.error_bound < 2**-100
    assert "probabilistic" in str(result).splitlines()[0]
    assert "verdict" in result.to_dict()["probabilistic_parts"]
    assert idf.verify(result.certificate)["error_bound"] == result.error_bound


def test_every_process_writes_the_same_certificate():
    program = (
        "import identifiability as idf, json; print(json.dumps(idf.check("
        "'b->a, c->a, b->d, c->d, b->c, c->b', orders=[2], known_noise=[2], seed=5).certificate))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": salt}
        )
        for salt in "12"
    )
    assert first == second
    assert json.loads(first)["claim"]["rank"] == 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"orders": ()}, "at least one"),
        ({"orders": (0, 2)}, "from 1 up"),
        ({"orders": "2,3"}, "Give numbers"),
        ({"orders": (2, 99)}, "12 at most"),
        ({"known_noise": {2: [1, 1]}}, "use check_point"),
        ({"known_noise": (4,)}, "Add 4"),
        ({"method": "guess"}, "auto, computation or theorem"),
        ({"time_limit": -1}, "positive"),
        ({"seed": 0.5}, "whole number"),
        ({"proof_time": -1}, "Give seconds"),
        ({"self_loops": "some"}, "auto.*all.*listed"),
    ],
)
def test_bad_options_name_the_remedy(options, message):
    with pytest.raises(idf.InputError, match=message):
        idf.check("1->2", **options)


def test_blunt_edges_that_no_process_can_have_are_pointed_out():
    assert "never jump together" in str(idf.check("1->2, 1|-|1|-|1|-|2", orders=(2, 4)))
    possible = idf.check("1->2, 1|-|1|-|1|-|2, 1|-|1|-|2|-|2", orders=(2, 4))
    assert "never jump together" not in str(possible)


def test_the_verdict_survives_a_second_rank_that_runs_out_of_time(monkeypatch):
    def no_time_for_all_columns(job, seconds, deadline):
        if job.args[1]:
            raise idf.OutOfTimeError
        return job()

    monkeypatch.setattr(
        import_module("identifiability.generic.check"), "run_job", no_time_for_all_columns
    )
    monkeypatch.setattr(
        import_module("identifiability.generic.check"), "runs_here", lambda *_: False
    )
    result = idf.check(path(20), time_limit=600)
    assert (result.verdict, result.rank_all_columns) == ("up_to_scale", None)
    assert idf.verify(result.certificate)["rank"] == 38
