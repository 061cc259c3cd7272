import copy
import itertools
import json
import pickle
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy
from flint import fmpq, fmpz_mat
from hypothesis import given
from point_checks import (
    assert_same_cumulants,
    assert_valid,
    is_rescaling,
    modular_cumulants,
    residue,
    small_points,
)
from reference import assumption_sets

import identifiability as idf
from identifiability.algebra.rational_kernel import rational_kernel
from identifiability.points.examples_and_files import PAIR_CERTIFICATE, example_files

SYMMETRIC, UNIT = [[-2, 1], [1, -2]], {2: [1, 1], 3: [1, 1]}


def test_the_two_node_pair():
    point, twin = idf.check_point(SYMMETRIC, noise=UNIT), idf.check_point("two-node-twin")
    assert point.cumulants == twin.cumulants
    assert list(map(str, point.cumulants[2].values())) == ["1/3", "1/6", "1/3"]
    assert list(map(str, point.cumulants[3].values())) == ["4/21", "1/21", "1/21", "4/21"]
    assert (point.verdict, point.exceptional, point.generic_rank) == ("not_identifiable", True, 3)
    assert pickle.loads(pickle.dumps(point)) == point


@pytest.mark.parametrize(
    ("orders", "rank"), [((2, 3), 2), ((2, 4), 2), ((2, 5), 3), ((2, 3, 4), 3)]
)
def test_its_rank_at_other_orders(orders, rank):
    point = idf.check_point(SYMMETRIC, noise=dict.fromkeys(orders, 1))
    assert point.rank_all_columns == rank
    assert (point.alternative is None) == (rank == 3)


@given(small_points(), assumption_sets)
def test_results_agree_with_a_second_solver_and_verify(point, options):
    result = idf.check_point(*point, **options)
    assert idf.verify(json.loads(json.dumps(result.certificate)))["rank"] == result.rank
    for order in result.orders:
        for index, value in modular_cumulants(result.parameter, order).items():
            assert residue(result.cumulants[order][tuple(result.nodes[i] for i in index)]) == value
    groups = [] if result.known_noise else result.graph.components()
    complete = idf.Graph(result.nodes, tuple(itertools.product(range(len(point[0])), repeat=2)))
    for other, kernel, graph in (
        (result.alternative, result.kernel, result.graph),
        (result.alternative_all_columns, result.kernel_all_columns, complete),
    ):
        assert (other is None) == (len(kernel) == len(groups))
        if other:
            assert_valid(other, graph)
            assert_same_cumulants(result.parameter, other)
            assert not is_rescaling(result.parameter, other, groups)
    assert "exact" in str(result)


def test_a_graph_that_always_fails_is_told_from_an_exceptional_point():
    point = idf.check_point([[-3, 1], [2, -5]], noise={2: [1, 2]}, known_noise=[2])
    assert point.alternative.noise == point.parameter.noise
    assert (point.exceptional, point.generic_verdict) == (False, "not_identifiable")
    assert "not exceptional" in str(point)


def test_an_alternative_stays_on_the_graph():
    fork, noise = [[-4, 0, 0], [3, -4, 0], [3, 0, -4]], {2: 1, 3: 1}
    own = idf.check_point(fork, noise)
    assert (own.verdict, own.alternative, own.exceptional) == ("up_to_scale", None, False)
    assert own.exceptional_all_columns and own.alternative_all_columns.drift[0][1] != 0
    assert idf.check_point(fork, noise, graph="1->2->3->1->3->2->1").exceptional


def test_zeros_that_cut_a_graph_apart():
    drift = [[-1, 0], [0, -2]]
    assert idf.check_point(drift, UNIT).verdict == "up_to_component_scales"
    point = idf.check_point(drift, UNIT, graph="1->2")
    assert point.exceptional and "Its zeros cut the graph apart" in " ".join(str(point).split())


def test_blunt_edges_and_names():
    noise = {2: [[2, 1], [1, 2]], 3: {"a": 1, "b": 2}}
    point = idf.check_point([[-3, 1], [2, -5]], noise, nodes=["a", "b"], graph="b->a->b, a |-| b")
    assert (point.nodes, point.blunt_edges, point.rank) == (("a", "b"), (("a", "b"),), 2)
    assert idf.check_point(point.alternative).cumulants == point.cumulants
    idf.verify(point.certificate)


@pytest.mark.parametrize(
    "tenth",
    ["0.1", " 1/10", "1e-1", Decimal("0.1"), Fraction(1, 10), sympy.Rational(1, 10), fmpq(1, 10)],
)
def test_exact_numbers_are_read_exactly(tenth):
    point = idf.check_point([[-1, 0], [tenth, np.int64(-1)]], UNIT)
    assert (point.parameter.drift[1][0], point.floats) == (Fraction(1, 10), ())


@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_float_is_its_shortest_decimal_and_the_report_says_so(kind):
    point = idf.check_point(np.array([[-1, 0], [0.1, -1]], dtype=kind), UNIT)
    assert point.parameter.drift[1][0] == Fraction(1, 10)
    assert "0.1 as 1/10" in " ".join(str(point).split())


def test_labels_of_frames_are_followed():
    drift = pd.DataFrame([[1, -3], [-2, 0]], index=["b", "a"], columns=["a", "b"])
    parameter = idf.check_point(drift, {2: pd.Series({"b": 5, "a": 7})}).parameter
    assert (parameter.drift, parameter.noise) == (((-2, 0), (1, -3)), {2: (7, 5)})


def test_a_frame_with_one_axis_reordered_keeps_its_entries():
    drift = pd.DataFrame([[-2, 3, -2], [-3, 1, 2], [-1, 0, -3]])
    expected = idf.check_point(drift.loc[[1, 2, 0], [1, 2, 0]], {2: 1}).parameter
    assert expected.drift[0] == (1, 2, -3)
    for frame in (drift.loc[[1, 2, 0]], drift[[1, 2, 0]]):
        assert idf.check_point(frame, {2: 1}).parameter == expected


def test_an_alternative_is_found_when_the_noise_is_barely_that_of_a_process():
    point = idf.check_point([[-6, 5], [5, -6]], {2: 1, 10: "13.01"}, time_limit=20)
    assert idf.verify(point.certificate)["verdict"] == "not_identifiable"


@pytest.mark.parametrize(
    ("drift", "noise", "options", "reason"),
    [
        ([[-1, 2], [2, -1]], UNIT, {}, "not stable.*about 1"),
        ([[0, 1], [-1, 0]], UNIT, {}, "not stable.*0 ± 1i"),
        ([[-1, 1], [1, -1]], UNIT, {}, "eigenvalue 0"),
        (SYMMETRIC, {2: [1, -1]}, {}, r"C_2\(2,2\) is -1"),
        (SYMMETRIC, {2: [[1, 1], [1, 1]]}, {}, "not positive definite"),
        (SYMMETRIC, {2: [[2, 1], [0, 2]]}, {}, "symmetric"),
        (SYMMETRIC, {2: [1, 1], 3: [0, 1]}, {}, r"C_3\(1,1,1\) is zero"),
        (SYMMETRIC, {2: [1, 1, 1]}, {}, "length 3"),
        (SYMMETRIC, {2: {"1": 1}}, {}, "missing"),
        (SYMMETRIC, None, {}, "by order"),
        (SYMMETRIC, UNIT, {"orders": (2, 4)}, "order 4 is not given"),
        (SYMMETRIC, UNIT, {"graph": "1->2"}, "lacks the edge 2->1"),
        (SYMMETRIC, UNIT, {"graph": "1->2->3"}, "for 2 nodes"),
        (SYMMETRIC, UNIT, {"graph": "raf->mek", "nodes": ["raf", "mekk"]}, "mean 'mek'"),
        (SYMMETRIC, {2: [[2, 1], [1, 2]]}, {"graph": "1->2->1"}, "blunt"),
        ([[-2, 1], [1]], UNIT, {}, "Row 2"),
        ([], UNIT, {}, "M has no rows"),
        *(
            ([[bad]], {2: 1}, {}, "not an exact")
            for bad in (float("nan"), "1/0", "2**3", True, None)
        ),
        ([["-1e999999999"]], {2: 1}, {}, "digits"),
        ((-np.eye(25)).tolist(), {2: 1}, {}, "24 nodes"),
    ],
)
def test_bad_input_is_refused_with_the_reason(drift, noise, options, reason):
    with pytest.raises(idf.InputError, match=reason):
        idf.check_point(drift, noise, **options)


@pytest.mark.parametrize("noise", [{2: 1, 4: -1}, {2: 1, 3: 2, 4: 1}])
def test_noise_that_no_process_has_is_flagged(noise):
    with pytest.warns(idf.InputWarning, match="No Lévy process"):
        idf.check_point([[-1]], noise)


def test_numbers_too_long_for_a_certificate_still_give_a_report():
    long = "-1." + "3" * 2500
    point = idf.check_point([[long, 0], [1, -1]], UNIT)
    assert point.certificate is None and "~" in str(point)
    json.dumps(point.to_dict())


def test_an_unlucky_prime_does_not_change_a_kernel():
    assert rational_kernel([[1, 1, 0], [1, 2**61, 0]], 3).basis == [[0, 0, 1]]


@pytest.mark.parametrize("name", example_files())
def test_every_example_is_a_certified_exceptional_point(name, cli, tmp_path):
    answer = cli("check-point", name, "--json", "--certificate", tmp_path / "c.json").json
    assert answer["exceptional"] and answer["rank_all_columns"] == len(answer["nodes"]) ** 2 - 2
    assert idf.verify(json.loads((tmp_path / "c.json").read_text()))["components"] == 1


def test_stored_certificates_verify():
    shipped = json.loads(PAIR_CERTIFICATE.read_text())
    assert shipped["evidence"]["graph_columns"]["alternative"]["drift"] == [
        ["-2", "2"],
        ["1", "-4"],
    ]
    assert idf.verify(shipped)["exceptional"] is True
    sample = Path(__file__).parents[1] / "samples" / "point.json"
    assert idf.verify(json.loads(sample.read_text()))["verdict"] == "up_to_scale"


def paths(content, above=()):
    items = content.items() if isinstance(content, dict) else enumerate(content)
    for key, value in items:
        yield (*above, key)
        if isinstance(value, dict | list) and key != "generic":
            yield from paths(value, (*above, key))


def test_no_change_to_a_certificate_goes_unnoticed():
    certificate = idf.check_point("two-node").certificate
    for path, new in itertools.product(paths(certificate), ("5/7", 4, None, [], False)):
        damaged = part = copy.deepcopy(certificate)
        for key in path[:-1]:
            part = part[key]
        if part[path[-1]] != new:
            part[path[-1]] = new
            with pytest.raises(idf.CertificateError):
                idf.verify(damaged)


def test_a_kernel_cannot_be_padded_or_cut():
    certificate = idf.check_point("two-node").certificate
    kernel = certificate["evidence"]["graph_columns"]["kernel"]
    kernel[1] = kernel[0]
    with pytest.raises(idf.CertificateError, match="not independent"):
        idf.verify(certificate)
    kernel.pop()
    with pytest.raises(idf.CertificateError, match="do not add up"):
        idf.verify(certificate)


@pytest.mark.parametrize("known", [(), (2,)])
@pytest.mark.parametrize("correlation", [0, "1/3"])
def test_the_kernel_from_the_covariance_is_that_of_elimination(known, correlation, monkeypatch):
    drift = [[-4 * (a == b) + ((3 * a + b * b) % 5 == 1) for a in range(8)] for b in range(8)]
    noise = [[int(a == b) or correlation * (a + b == 3) or 0 for a in range(8)] for b in range(8)]
    by_formula = idf.check_point(drift, {2: noise}, known_noise=known)
    idf.verify(by_formula.certificate)
    monkeypatch.setattr("identifiability.fibres.fibre._FEWEST_FOR_FORMULA", 65)
    by_elimination = idf.check_point(drift, {2: noise}, known_noise=known)
    both = by_formula.kernel_all_columns + by_elimination.kernel_all_columns
    spanned = fmpz_mat([[value for row in matrix for value in row] for matrix in both]).rank()
    assert 2 * spanned == len(both)
    assert by_formula.rank_all_columns == by_elimination.rank_all_columns


@pytest.mark.parametrize(
    "ask",
    [
        partial(idf.check_point, [[-1, 0], [1, -1]], {2: 1, 3: 1}),
        partial(idf.recover, {2: [[1, "1/2"], ["1/2", "3/2"]]}),
        idf.exceptional_conditions,
    ],
)
def test_graphs_take_the_reading_options_and_no_hidden_node(ask):
    assert ("1", "2") in ask(graph=[[1, 0], [1, 1]], matrix="drift").graph.edges
    with pytest.raises(idf.InputError, match="hidden"):
        ask(graph=idf.Graph.from_names([("1", "2")], hidden=["1"]))


def test_a_mistyped_keyword_is_refused_without_a_graph_too():
    with pytest.raises(TypeError, match="known_nois"):
        idf.check_point([[-1]], {2: 1}, known_nois=(2,))
