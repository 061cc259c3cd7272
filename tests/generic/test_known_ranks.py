"""Ranks computed elsewhere from the defining equations, and verdicts that follow from them."""

import pytest

import identifiability as idf

FIRST = "1->3, 4->2, 3->4, 2->3, 3->2"
GAUSSIAN = "2->1, 3->1, 2->4, 3->4, 2->3, 3->2"
ONE_LOOP_MISSING = "1->2, 2->1, 2->3, 2->2, 3->3"
TWO_LOOPS_MISSING = "1->2, 2->1, 2->3, 3->1, 3->3"


@pytest.mark.parametrize(
    ("graph", "orders", "known", "ranks", "verdict"),
    [
        ("1->2, 2->1", (2, 3), (), (3, 3), "up_to_scale"),
        ("1->2, 2->1", (2,), (2,), (3, 3), "not_identifiable"),
        ("1->2, 2->1, 1 |-| 2", (2, 3), (), (2, 2), "not_identifiable"),
        (FIRST, (2, 3), (), (8, 15), "up_to_scale"),
        (FIRST, (2, 4), (), (8, 15), "up_to_scale"),
        (FIRST, (2, 3, 4), (), (8, 15), "up_to_scale"),
        (GAUSSIAN, (2,), (2,), (9, 10), "not_identifiable"),
        (GAUSSIAN, (2, 3), (), (9, 15), "up_to_scale"),
        (GAUSSIAN, (3,), (), (9, 15), "up_to_scale"),
        (GAUSSIAN, (3,), (3,), (10, 16), "identifiable"),
        *(("1->2, 3->4, 5", (2, r), (), (4, 22), "up_to_component_scales") for r in (3, 4, 5)),
        *((ONE_LOOP_MISSING, (2, r), (), (4, 8), "up_to_scale") for r in (3, 4)),
        *((TWO_LOOPS_MISSING, (2, r), (), (4, 8), "up_to_scale") for r in (3, 4)),
        ("1", (2, 3), (), (0, 0), "up_to_scale"),
    ],
)
def test_rank_and_verdict(graph, orders, known, ranks, verdict):
    result = idf.check(graph, orders=orders, known_noise=known, method="computation")
    assert (result.rank, result.rank_all_columns) == ranks
    assert (result.verdict, result.proof, result.error_bound) == (verdict, "exact", 0)
    assert result.stable is True
    assert (result.twins is not None) == (verdict == "not_identifiable")
    assert idf.verify(result.certificate)["verdict"] == verdict


@pytest.mark.parametrize("graph", ["1->2, 2->2", "1->3, 3->1, 1->4, 4->2, 2->3, 2->2"])
def test_empty_models(graph):
    result = idf.check(graph)
    assert (result.verdict, result.stable, result.rank) == ("empty_model", False, None)
    assert idf.verify(result.certificate)["proof"] == "exact"


def test_the_gaussian_counterexample_keeps_its_two_sink_loops():
    result = idf.check(GAUSSIAN, orders=(2,), known_noise=(2,))
    assert result.identified_edges == (("1", "1"), ("4", "4"))
    assert result.certificate["evidence"]["rank"]["by"] == "kernel"


def test_blunt_edges_join_components_only_at_the_orders_used():
    assert idf.check("1, 2, 1|-|2").components == 1
    assert idf.check("1, 2, 1|-|2").verdict == "not_identifiable"
    assert idf.check("1, 2, 1|-|2", orders=(3,)).verdict == "up_to_component_scales"
