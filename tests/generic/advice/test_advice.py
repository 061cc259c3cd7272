"""Every remedy works when it is followed, and none that is called minimal has a spare part."""

import re
import shlex

import pytest
from design_reference import DenseDesign

import identifiability as idf

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
CURED = ("identifiable", "up_to_scale", "up_to_component_scales", "locally_identifiable")


def followed(remedy):
    return idf.check(remedy["graph"], **remedy["options"])


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("1->2, 2->1, 1|-|2", {}),
        ("1->2->3->1, 1->1", {}),
        ("gaussian-counterexample", GAUSSIAN),
        ("h [hidden], h->x->y, h->y", {"proof_time": 0}),
        ("x->y", {"measurement_error": True, "proof_time": 0}),
        ("a->b, b->a, a->a", {"interventions": ["cut:b"]}),
        ("a->b, b->a, c->d, d->c, a->c, 'p, q'->a, d->d", {"orders": (2,)}),
    ],
)
def test_each_remedy_gives_the_verdict_that_it_promises(graph, options):
    advice = idf.advise(graph.replace("'", '"'), **options)
    assert advice.needed and advice.remedies
    for remedy in advice.remedies:
        assert remedy["verdict"] in CURED
        assert followed(remedy).verdict == remedy["verdict"]


def test_the_cheapest_remedies_of_two_known_cases():
    first = idf.advise("1->2, 2->1, 1|-|2").remedies[0]
    assert (first["options"]["orders"], first["minimal"]) == ([2, 3, 4], True)
    advice = idf.advise("1->2->3->1, 1->1")
    assert [r["change"] for r in advice.remedies] == [f"add the self-loop {v}->{v}" for v in "23"]
    assert not advice.cut_short


def test_a_negative_report_ends_with_flags_that_work(cli):
    text = " ".join(cli("check", "1->2, 2->1, 1|-|2").out.split())
    assert "--orders 2,3,4" in text.partition("What would fix it")[2]
    assert "2->2" in cli("check", "1->2->3->1, 1->1").out.partition("What would fix it")[2]
    question = ["a->b, b->a, c->d, d->c", "--orders", "2"]
    advice = " ".join(cli("advise", *question).out.split())
    typed = re.findall(r"\((--orders 1,2 --intervene [^)]*)\)", advice)
    assert any(flags.count("--intervene") == 2 for flags in typed)
    for flags in typed:
        assert cli("check", *question, *shlex.split(flags), "--json").json["verdict"] in CURED


def test_several_experiments_are_all_needed_by_an_independent_jacobian():
    graph = idf.read_graph("a->b, b->a, c->d, d->c")
    remedies = idf.advise(graph, orders=(2,)).remedies
    (remedy,) = (r for r in remedies if len(r["options"].get("interventions", ())) > 1)
    done = remedy["options"]["interventions"]
    assert remedy["minimal"]
    assert DenseDesign(graph, (1, 2), interventions=done).answer()[0] == 2
    for spare in done:
        rest = [each for each in done if each is not spare]
        assert DenseDesign(graph, (1, 2), interventions=rest).answer()[0] > 2


def test_an_edge_of_interest_is_identified_by_each_remedy():
    advice = idf.advise("x->y, h->x, h->y", hidden="h", edge="x->y", proof_time=0)
    assert advice.edge == ("x", "y")
    assert any("interventions" in remedy["options"] for remedy in advice.remedies)
    assert any(remedy["verdict"] == "not_identifiable" for remedy in advice.remedies)
    for remedy in advice.remedies:
        classes = idf.check(
            remedy["graph"], **remedy["options"] | {"proof_time": 0}
        ).local_ratio_classes
        assert any({("x", "y"), ("y", "y")} <= set(members) for members in classes)


def test_nothing_is_advised_where_nothing_is_needed():
    assert idf.advise("1->2").to_dict() == {
        "verdict": "up_to_scale",
        "edge": None,
        "needed": False,
        "remedies": [],
        "cut_short": False,
    }
    assert not idf.advise("z->x->y, h->x, h->y", hidden="h", edge=("x", "y")).needed


def test_a_large_empty_model_gets_the_self_loops_that_it_must_have():
    arcs = [(i, i + 1) for i in range(1999)] + [(i, i) for i in range(2000) if i not in (5, 77)]
    (remedy,) = idf.advise(idf.Graph.numbered(2000, arcs)).remedies
    assert remedy["change"] == "add the self-loops 6->6 and 78->78"


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    from identifiability.generic.advice import advise

    monkeypatch.setattr(advise, "SEARCH_SECONDS", 0.005)
    advice = idf.advise("gaussian-counterexample", **GAUSSIAN)
    assert advice.cut_short
    assert "cut short" in " ".join(str(advice).split())


@pytest.mark.parametrize(("edge", "message"), [("y->x", "no edge y->x"), ("x->y->z", "one edge")])
def test_a_bad_edge_of_interest_is_refused(cli, edge, message):
    outcome = cli("advise", "x->y->z", "--edge", edge)
    assert outcome.status == 2
    assert message in outcome.err
