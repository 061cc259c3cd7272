import copy
import json
import pickle
from fractions import Fraction

import pytest
from hypothesis import assume, given
from point_checks import assert_same_cumulants, assert_valid, is_rescaling
from rechecking import verify_twins
from reference import DenseModel, assumption_sets, graphs

import identifiability as idf
from identifiability.fibres.twins import find_twins, twins_in_reach
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import all_arcs
from identifiability.model.model import Model
from identifiability.stability import decide_stability

GAUSSIAN = Assumptions((2,), (2,))
CYCLE = idf.Graph.numbered(2, all_arcs(2))
# The pair on two nodes, with cumulants worked out by hand.
PAIR = {
    "first": {"drift": [["-2", "1"], ["1", "-2"]], "noise": {"2": ["1", "1"], "3": ["1", "1"]}},
    "second": {
        "drift": [["-2", "2"], ["1", "-4"]],
        "noise": {"2": ["2/3", "7/3"], "3": ["6/7", "15/7"]},
    },
    "cumulants": {"2": ["1/3", "1/6", "1/3"], "3": ["4/21", "1/21", "1/21", "4/21"]},
}


def twins_of(graph, assumptions, rank=None):
    if rank is None:
        rank = DenseModel(graph, assumptions.orders, assumptions.known_noise).rank(graph.arcs)
    return find_twins(Model(graph, assumptions), decide_stability(graph).drift, rank=rank)


@given(graphs(), assumption_sets)
def test_every_failing_graph_gets_a_valid_generic_pair(graph, options):
    assume(decide_stability(graph).stable)
    assumptions = Assumptions(**options)
    rank = DenseModel(graph, **options).rank(graph.arcs)
    groups = [] if assumptions.known_noise else graph.components(assumptions.orders)
    twins = twins_of(graph, assumptions, rank)
    assert (twins is None) == (len(graph.arcs) - rank == len(groups))
    if twins:
        verify_twins(Model(graph, assumptions), json.loads(json.dumps(twins.evidence)))
        assert_same_cumulants(twins.first, twins.second)
        for parameter in (twins.first, twins.second):
            assert_valid(parameter, graph)
            assert all(parameter.drift[b][a] for a, b in graph.arcs)
        assert not is_rescaling(twins.first, twins.second, groups)
        assert all(twins.first.noise[k] == twins.second.noise[k] for k in assumptions.known_noise)


def test_the_gaussian_counterexample_has_a_short_pair_that_pickles():
    graph = idf.read_graph("2->1, 3->1, 2->4, 3->4, 2->3, 3->2")
    twins = twins_of(graph, GAUSSIAN, 9)
    assert max(len(str(value)) for row in twins.second.drift for value in row) <= 8
    assert pickle.loads(pickle.dumps(twins)) == twins == twins_of(graph, GAUSSIAN, 9)


def test_noise_of_three_orders_is_that_of_a_levy_process():
    graph = idf.Graph.numbered(2, all_arcs(2), [(0, 0, 1), (0, 1, 1), (0, 0, 0, 1), (0, 0, 1, 1)])
    evidence = twins_of(graph, Assumptions((2, 3, 4))).evidence
    for noise in (evidence["first"]["noise"], evidence["second"]["noise"]):
        for node in range(2):
            c2, c3, c4 = (Fraction(noise[order][node]) for order in "234")
            assert c2 > 0 and c2 * c4 > c3**2


def test_the_largest_graph_in_reach_gets_a_pair_that_verifies():
    graph = idf.Graph.numbered(12, [(a, b) for a, b in all_arcs(12) if (a - b) % 12 < 7])
    assert twins_in_reach(Model(graph, GAUSSIAN))
    verify_twins(Model(graph, GAUSSIAN), twins_of(graph, GAUSSIAN, 78).evidence)
    assert not twins_in_reach(Model(idf.Graph.numbered(11, ())))


def changed(evidence, *path, to):
    evidence = part = copy.deepcopy(evidence)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = to
    return evidence


def diagonal(first, second, noise, order="2"):
    return {"drift": [[first, "0"], ["0", second]], "noise": {order: noise}}


def pair(first, second, cumulants, order="2"):
    return {"first": first, "second": second, "cumulants": {order: cumulants}}


UNIT = diagonal("-1", "-1", ["2", "2"])
DOUBLED = {"drift": [["-4", "2"], ["2", "-4"]], "noise": {"2": ["2", "2"], "3": ["2", "2"]}}
UNEVEN = pair(UNIT, diagonal("-1", "-2", ["2", "4"]), ["1", "0", "1"])


def test_sound_pairs_verify():
    verify_twins(Model(CYCLE), PAIR)
    verify_twins(Model.of(CYCLE, 2), UNEVEN)


@pytest.mark.parametrize(
    ("graph", "assumptions", "evidence", "reason"),
    [
        (CYCLE, Assumptions(), changed(PAIR, "second", to=PAIR["first"]), "equal"),
        (CYCLE, Assumptions(), changed(PAIR, "second", to=DOUBLED), "scalings"),
        (CYCLE, Assumptions(), changed(PAIR, "cumulants", "3", 1, to="1/22"), "not those of"),
        (CYCLE, Assumptions(), changed(PAIR, "second", "noise", "3", 0, to="0"), "is zero"),
        (CYCLE, Assumptions(), changed(PAIR, "first", "drift", 0, 0, to=-2), "string"),
        (CYCLE, Assumptions(), changed(PAIR, "note", to=1), "unknown key"),
        (CYCLE, Assumptions((2, 3), (2,)), PAIR, "known"),
        (idf.read_graph("1->2"), Assumptions(), PAIR, "lacks"),
        (idf.read_graph("1, 2"), Assumptions((2,)), UNEVEN, "scalings"),
        (
            CYCLE,
            Assumptions((2,)),
            pair(UNIT, diagonal("-1", "1", ["2", "-2"]), ["1", "0", "1"]),
            "positive definite",
        ),
        (
            CYCLE,
            Assumptions((2,)),
            pair(
                diagonal("-1", "1", ["2", "2"]), diagonal("-1", "2", ["2", "4"]), ["1", "0", "-1"]
            ),
            "not stable",
        ),
        (
            CYCLE,
            Assumptions((3,)),
            pair(
                diagonal("-1", "-1", ["3", "3"], "3"),
                diagonal("-1", "1", ["3", "-3"], "3"),
                ["1", "0", "0", "1"],
                "3",
            ),
            "real part",
        ),
        (
            CYCLE,
            Assumptions((4,)),
            pair(
                diagonal("-1", "-1", ["4", "-4"], "4"),
                diagonal("-1", "-2", ["4", "-8"], "4"),
                ["1", "0", "0", "0", "-1"],
                "4",
            ),
            "even order",
        ),
    ],
)
def test_unsound_pairs_are_refused(graph, assumptions, evidence, reason):
    with pytest.raises(idf.CertificateError, match=reason):
        verify_twins(Model(graph, assumptions), evidence)
