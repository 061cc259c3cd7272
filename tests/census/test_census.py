import io
import json
import random
import shutil
from collections import Counter
from pathlib import Path

import pytest
from reference import DenseModel

import identifiability as idf
from identifiability.census import classify
from identifiability.census.classify import Classifier, Question, classify_alone
from identifiability.census.patterns import patterns_on, representatives
from identifiability.census.shard import passes_trek_count
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import set_bits
from identifiability.stability import Stability

SAMPLE = Path(__file__).parents[1] / "samples" / "census_format_1.jsonl"
GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
ASSUMPTIONS = [
    Assumptions((2, 3)),
    Assumptions((2, 4)),
    Assumptions((2,), (2,)),
    Assumptions((2,)),
    Assumptions((3,)),
    Assumptions((2, 3), (3,)),
]


def census(source, **options):
    return idf.run_census(source, **{"jobs": 1, **options})


def nonzero(counts):
    return {key: count for key, count in counts.items() if count}


def digraph6(*graphs):
    listed = (idf.read_graph(g, self_loops="listed") for g in graphs)
    return "".join(line_of(graph.size, graph.arcs) for graph in listed)


def line_of(size, arcs):
    bits = "".join("01"[(a, b) in arcs] for a in range(size) for b in range(size))
    groups = (bits[at : at + 6].ljust(6, "0") for at in range(0, len(bits), 6))
    return "&" + "".join(chr(63 + value) for value in (size, *(int(g, 2) for g in groups))) + "\n"


def connected_lines(size):
    patterns = patterns_on(size)
    masks = filter(patterns.is_connected, representatives(size))
    return "".join(line_of(size, patterns.arcs(mask)) for mask in masks)


@pytest.mark.parametrize("orders", [(2, 3), (2, 4)])
@pytest.mark.parametrize(("size", "good", "empty"), [(2, 3, 4), (3, 37, 49), (4, 1462, 1356)])
def test_every_model_that_is_not_empty_is_identifiable_up_to_scale(size, good, empty, orders):
    result = census(size, orders=orders)
    assert nonzero(result.verdicts) == {"up_to_scale": good, "empty_model": empty}
    assert (result.graphs, result.recoverable, result.stability_unknown) == (good + empty, good, 0)
    assert not nonzero(result.probabilistic)


@pytest.mark.parametrize(
    ("size", "graphs", "failures", "passing"),
    [(3, 2, 0, 0), (4, 80, 3, 1), pytest.param(5, 4862, 68, 37, marks=pytest.mark.slow)],
)
def test_the_table_of_dettling_and_others(size, graphs, failures, passing):
    most = size * (size + 1) // 2
    result = census(size, **GAUSSIAN, self_loops="all", non_simple=True, max_edges=most)
    assert (result.graphs, result.verdicts["not_identifiable"]) == (graphs, failures)
    assert result.failures_passing_trek_count == passing
    assert not nonzero(result.probabilistic)
    listed = [idf.read_graph(line) for line in result.examples["not_identifiable"]]
    assert (len(listed), sum(map(passes_trek_count, listed))) == (failures, passing)
    for graph in listed[:5]:
        assert DenseModel(graph, (2,), (2,)).rank(graph.arcs) < len(graph.arcs)


@pytest.mark.parametrize("assumptions", ASSUMPTIONS, ids=str)
@pytest.mark.parametrize(("size", "shards", "share"), [(3, 3, 1), (4, 16, 0.04), (5, 2, 0.02)])
def test_the_fast_path_agrees_with_check_graph_by_graph(size, shards, share, assumptions):
    rng, patterns, question = random.Random(size), patterns_on(size), Question(assumptions, 0, 0)
    compared = 0
    for parent in rng.sample(representatives(size - 1), shards):
        classifier = Classifier(size, question)
        for mask in filter(patterns.is_connected, patterns.extensions(parent)):
            if rng.random() ** 2 > share:
                continue
            family = patterns.loop_choices(mask)
            parts = list(classifier.classify(mask, family))
            assert sum(part for _, part in parts) == family
            for outcome, part in parts:
                for loops in (c for c in set_bits(part) if rng.random() ** 2 <= share):
                    alone = classify_alone(patterns.graph(mask, loops), question)
                    assert outcome._replace(exact=None) == alone._replace(exact=None)
                    compared += 1
    assert compared > 5


def test_probabilistic_answers_are_counted_apart():
    line = digraph6("2->1, 3->1, 2->4, 3->4, 2->3, 3->2, 1->1, 2->2, 3->3, 4->4")
    hurried = census(line, **GAUSSIAN, proof_time=0)
    assert nonzero(hurried.probabilistic) == nonzero(hurried.verdicts) == {"not_identifiable": 1}
    assert "Probabilistic" in str(hurried)
    assert "Every verdict is exact" in str(census(line, **GAUSSIAN))


def test_unsettled_stability_is_left_out_of_the_verdicts(monkeypatch):
    monkeypatch.setattr(
        classify, "decide_stability", lambda *_, **__: Stability(None, None, {}, "")
    )
    result = census(digraph6("1->2, 2->1, 2->3, 3->1, 3->3"))
    assert (result.graphs, result.stability_unknown, nonzero(result.verdicts)) == (1, 1, {})
    assert "1->2, 2->1, 2->3, 3->1, 3->3" in str(result)


def test_filters_split_the_census_by_edges():
    patterns = patterns_on(3)
    edges = Counter(
        len(patterns.arcs(mask, loops))
        for mask in filter(patterns.is_connected, representatives(3))
        for loops in set_bits(patterns.loop_choices(mask))
    )
    for most in (0, 2, 5, 9):
        assert census(3, max_edges=most).graphs == sum(n for e, n in edges.items() if e <= most)
    # Of the 13 connected graphs on three nodes, 5 have no 2-cycle.
    assert census(3, self_loops="all", non_simple=True).graphs == 8


@pytest.mark.slow
def test_a_stream_of_all_graphs_gives_the_census_on_any_number_of_workers():
    whole = census(4, **GAUSSIAN)
    assert census(4, **GAUSSIAN, jobs=2) == whole
    streamed = census(connected_lines(4), **GAUSSIAN, self_loops="any", jobs=2)
    assert streamed.to_dict() == whole.to_dict() | {"size": None}


def test_a_stream_takes_the_self_loop_rules_and_any_graph():
    cycle = ", ".join(f"{i}->{i % 8 + 1}" for i in range(1, 9))
    lines = digraph6("1->2", "1->2, 1->1", "1->2, 3->4", cycle)
    found = {
        rule: nonzero(census(lines, self_loops=rule).verdicts) for rule in (None, "all", "listed")
    }
    assert found == {
        None: {"up_to_scale": 2, "up_to_component_scales": 1, "empty_model": 1},
        "all": {"up_to_scale": 3, "up_to_component_scales": 1},
        "listed": {"empty_model": 4},
    }


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_stream_may_be_a_file_as_any_system_saves_it(tmp_path, encoding):
    lines = connected_lines(3)
    content = f">>digraph6<<{lines}\n".replace("\n", "\r\n").encode(encoding)
    (tmp_path / "graphs.d6").write_bytes(content)
    opened = io.BytesIO(content)
    assert census(tmp_path / "graphs.d6") == census(opened) == census(lines)
    assert not opened.closed


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (0, {}, "from 1 up"),
        (True, {}, "from 1 up"),
        (2.5, {}, "whole number"),
        (7, {}, "6 nodes at most"),
        (None, {}, "number of nodes"),
        (3, {"self_loops": "listed"}, "any or all"),
        (3, {"max_edges": -1}, "from 0 up"),
        (3, {"proof_time": float("nan")}, "proof time"),
        (3, {"known_noise": (4,)}, "not used"),
        ("\n", {}, "no graph"),
        ("&AO\n\nCF\n", {}, "^Line 3: 'CF' is not digraph6"),
        ("&Ao\n", {"self_loops": "any"}, "lists self-loops"),
        (line_of(7, []), {"self_loops": "any"}, "6 nodes at most"),
        (Path("no such file"), {}, "neither a number of nodes nor a file"),
    ],
)
def test_bad_input_is_refused_before_a_file_is_made(tmp_path, source, options, message):
    with pytest.raises(idf.InputError, match=message):
        census(source, out=tmp_path / "out.jsonl", **options)
    assert not list(tmp_path.iterdir())


def test_a_torn_file_resumes_and_other_settings_are_refused(tmp_path):
    out = tmp_path / "four.jsonl"
    whole = census(4, out=out)
    content = out.read_bytes()
    out.write_bytes(content[: len(content) // 2])
    assert census(4, out=out) == whole
    assert out.read_bytes() == content
    for other in ({"orders": (2, 4)}, {"max_edges": 9}, {"self_loops": "all"}, {"seed": 1}):
        with pytest.raises(idf.InputError, match=f"other settings: {next(iter(other))} is"):
            census(4, out=out, **other)
    census("&AO\n", out=tmp_path / "stream.jsonl")
    with pytest.raises(idf.InputError, match="stream_sha256"):
        census("&AW\n", out=tmp_path / "stream.jsonl")


def test_the_frozen_sample_still_opens_and_its_shards_keep_their_meaning(tmp_path):
    out = Path(shutil.copy(SAMPLE, tmp_path))
    assert len(out.read_text().splitlines()) == 1 + 2  # One of the three shards is missing.
    assert census(3, **GAUSSIAN, out=out) == census(3, **GAUSSIAN)


@pytest.mark.slow
def test_a_cluster_gives_the_same_census(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        assert census(4, jobs=None, scheduler=cluster.scheduler_address) == census(4)


def test_the_command(cli, monkeypatch):
    answer = cli("census", 3, "--json").json
    assert answer == json.loads(json.dumps(census(3).to_dict()))
    assert (answer["graphs"], answer["stability_unknown"]) == (86, 0)
    assert "86 weakly connected graphs on 3 nodes" in cli("census", 3).out
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(connected_lines(3).encode())))
    assert cli("census", "-", "--self-loops", "any", "--json").json == answer | {"size": None}
    assert cli("census", "four").status == cli("census", 7).status == 2


def test_a_census_that_runs_out_of_time_says_so_and_resumes(tmp_path):
    out = tmp_path / "census.jsonl"
    with pytest.raises(idf.OutOfTimeError, match="0 of 3 "):
        idf.run_census(3, out=out, time_limit=1e-9)
    assert idf.run_census(3, out=out, time_limit=600).graphs == 86
