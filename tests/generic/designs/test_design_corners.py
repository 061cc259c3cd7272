"""Odd designs, ambiguous assumptions, and certificates forged at small primes."""

import copy
import random

import networkx as nx
import pytest

import identifiability as idf
from identifiability.formats.models import read_model
from identifiability.generic.designs import decide, determined
from identifiability.generic.designs.msolve import find_msolve
from identifiability.generic.designs.system import DesignSystem
from identifiability.generic.designs.tangent import tangent_at

needs_msolve = pytest.mark.skipif(not find_msolve(), reason="the extra 'groebner' is missing")


def report(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize("seed", [4, 14, 19])
def test_a_cut_is_made_stable_although_a_hard_intervention_has_its_pattern(seed):
    result = idf.check(
        "x->x, y->y, w->w, x->z->x, y->z->y, x->w->x",
        self_loops="listed",
        orders=2,
        interventions=["hard:x", "cut:x", "cut:y"],
        seed=seed,
    )
    assert idf.verify(result)["stable"] is True


def at_a_small_prime(graph, prime, **options):
    """A true certificate whose point is modulo this prime."""
    certificate = copy.deepcopy(idf.check(graph, **options).certificate)
    system, rng = DesignSystem(read_model(idf.read_graph(graph), **options)), random.Random(0)
    for _ in range(200):
        try:
            drawn = {quantity: rng.randrange(1, prime) for quantity in system.model.parameters}
            pairs = zip(system.quantities, tangent_at(system, drawn, prime).values, strict=False)
            values = {quantity.symbol: str(value) for quantity, value in pairs}
            certificate["evidence"]["point"] = {"prime": str(prime), "values": values}
            idf.verify(certificate)
        except (ZeroDivisionError, idf.CertificateError):
            continue
        return certificate
    raise AssertionError("No point was generic.")


def test_a_power_that_is_fixed_only_modulo_the_prime_is_refused():
    certificate = at_a_small_prime("x->y", 11, orders=(1, 2), interventions=["cut:y"])
    power = {"numerator": [["x", "x"]] * 11, "denominator": []}
    certificate["claim"] |= {"identified_products": [power], "locally_identified_products": [power]}
    with pytest.raises(idf.CertificateError, match="A scaling changes"):
        idf.verify(certificate)


def test_the_time_scale_of_one_component_is_not_a_scale_of_the_whole_matrix():
    result = idf.check("x->y, a->b", known_edges="x->x")
    assert result.verdict == idf.verify(result)["verdict"] == "up_to_component_scales"
    assert "up to one time scale for a and b." in report(result)
    assert idf.check("x->y, a->b", equal_noise=2).verdict == "up_to_scale"


def test_the_report_says_when_a_known_edge_ties_a_unit_to_the_time_scale():
    options = {"hidden": "h", "proof_time": 0}
    tied = "the unit of h, which known edges tie together"
    assert tied in report(idf.check("x->h->y", known_edges="x->h", **options))
    assert tied not in report(idf.check("x->h->y", **options))


def test_the_report_says_that_errors_may_differ_between_experiments():
    varying = "error, which may differ between experiments"
    assert varying in report(idf.check("x->y", measurement_error="y", interventions="cut:y"))
    assert varying not in report(idf.check("x->y", measurement_error="x"))


@needs_msolve
def test_a_sampled_verdict_keeps_its_bound_when_details_need_a_groebner_basis(monkeypatch):
    monkeypatch.setattr(decide, "_proof_stage", lambda findings, *_: findings)
    result = idf.check("x->y, h->x, h->y", hidden="h", interventions="noise:x")
    parts = result.to_dict()
    assert "verdict" in parts["probabilistic_parts"]
    assert "verdict" not in result.certificate["claim"]["unchecked_parts"]
    headline = str(result).splitlines()[0]
    assert "chance of error at most" in headline
    assert "some details by a Gröbner basis" in headline


def test_few_of_the_paths_through_a_dense_hidden_part_are_tried():
    graph = idf.read_graph(nx.complete_graph(9, nx.DiGraph))
    graph, tried = read_model(graph, hidden=range(7)).graph, []
    assert list(determined._products(graph, [], tried.append)) == []
    assert 2_000 < len(tried) < 20_000


def test_an_edge_that_is_known_to_be_zero_is_not_taken_as_generic():
    assert idf.check("x->y", known_edges={("x", "y"): 0.5}).verdict == "identifiable"
    with pytest.raises(idf.InputError, match="the weight zero"):
        idf.check("x->y", known_edges={("x", "y"): 0})


def test_the_views_of_networkx_name_nodes_and_edges():
    graph = nx.DiGraph([(1, 0)])
    found = idf.check(graph, measurement_error=graph.nodes, known_edges=graph.edges).to_dict()
    assert (sorted(found["measurement_error"]), found["known_edges"]) == (["0", "1"], [["1", "0"]])


def test_a_bidirected_known_edge_is_not_sent_to_an_option_that_cannot_help():
    with pytest.raises(idf.InputError, match="not a list of directed edges"):
        idf.check("x->y->x", known_edges="x<->y", bidirected="cycle")


def test_a_name_with_a_comma_is_not_confused_with_two_names():
    graph = idf.read_graph(nx.DiGraph([("a,b", "a"), ("a", "b"), ("b", "c")]))
    with pytest.raises(idf.InputError, match="may mean the node of that name or a and b"):
        read_model(graph, hidden="a,b")
    for given, hidden in (('"a,b"', ["a,b"]), (["a,b"], ["a,b"]), ("a,b,", ["a", "b"])):
        assert list(read_model(graph, hidden=given).graph.hidden_nodes) == hidden
