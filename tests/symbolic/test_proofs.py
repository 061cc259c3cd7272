import copy
import itertools
import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
import sympy
from flint import fmpq_poly, nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import PRIME, DenseModel, kronecker_solve, mode_sum

import identifiability as idf
from identifiability.symbolic.proofs.determinants import (
    full_determinant,
    leibniz_terms,
    lightest_matching,
    sparse_determinant,
)
from identifiability.symbolic.proofs.zeta import prove

ZETA = sympy.Symbol("zeta")
UNLIMITED = {"time_limit": None, "memory_limit": None}
SAMPLES = Path(__file__).parents[1] / "samples"


def oriented_trees(size):
    for tree in nx.nonisomorphic_trees(size):
        for flips in itertools.product([1, -1], repeat=size - 1):
            yield idf.Graph.numbered(size, [e[::f] for e, f in zip(tree.edges, flips, strict=True)])


def test_the_two_node_example():
    proof = idf.zeta_determinant("1->2", order=3, full=True)
    assert proof.polynomial == 3 * ZETA**4 / 4 - 3 * ZETA**5 - 3 * ZETA**7
    assert proof.minor.det().expand() == proof.polynomial
    assert proof.rows == (("1", "2"), ("1", "1", "2"), ("1", "2", "2"))
    assert idf.zeta_determinant("1->2").polynomial is None


@pytest.mark.parametrize("order", [3, 4, 5])
@pytest.mark.parametrize("size", [2, 3, 4])
def test_every_small_tree_and_dropped_column(size, order):
    half = sympy.Rational(order, 2)
    for graph in oriented_trees(size):
        for node in graph.nodes:
            proof = idf.zeta_determinant(graph, order=order, drop=node)
            assert proof.lowest_degree == (size - 1) * (size + 2)
            expected = half ** (size * (size - 1) // 2) * (half - 1) ** (size - 1)
            assert abs(proof.lowest_coefficient) == expected
            assert len(proof.permutations) == 2 ** (size - 1)
            assert (node, node) not in proof.columns
            assert idf.verify(proof.certificate)["rank_all_columns"] == size**2 - 1


@pytest.mark.parametrize(
    ("text", "order", "drop"),
    [("1->3, 4->2, 3->4, 2->3, 3->2", 3, None), ("c->a, b->a", 4, "a"), ("1->3, 2->3, 2->4", 3, 4)],
)
def test_the_whole_determinant_against_a_dense_solution(text, order, drop):
    proof = idf.zeta_determinant(text, order=order, drop=drop, full=True, **UNLIMITED)
    names, zeta = proof.graph.nodes, 12345
    drift = [[int((a, b) in proof.polytree) for a in names] for b in names]
    for node in range(len(names)):
        drift[node][node] = -pow(order * zeta, -1, PRIME)
    tensor = {}
    for k in (2, order):
        tensor |= kronecker_solve(drift, {(node,) * k: 1 for node in range(len(names))}, k)
    units = [[[int((a, b) == edge) for a in names] for b in names] for edge in proof.columns]
    rows = [
        [mode_sum(u, tensor, tuple(map(names.index, row))) for u in units] for row in proof.rows
    ]
    value = proof.polynomial.subs(ZETA, zeta)
    assert nmod_mat(rows, PRIME).det() * value.q == value.p % PRIME
    assert idf.verify(json.loads(json.dumps(proof.certificate)))["polynomial"]
    for (i, j), entry in proof.minor.todok().items():
        assert proof.entry_degrees[i][j] == min(sympy.Poly(entry, ZETA).monoms())[0]


def test_q_counts_edges_towards_the_dropped_node():
    # Node 4 does not descend from the first source, yet its edge is matched with the child.
    proof = idf.zeta_determinant("1->3, 2->3, 2->4")
    assert proof.q == 1
    assert proof.blocks["C2"] == (("3", "3"), ("2", "2"), ("4", "4"))
    assert idf.zeta_determinant("1->2, 2->3", drop="3").q == 2


def test_a_chosen_polytree_and_a_large_one():
    chosen = idf.zeta_determinant("1->2, 2->3, 3->1", polytree=[("3", "1"), ("2", "3")])
    assert chosen.node_order == ("2", "3", "1")
    large = idf.zeta_determinant(idf.Graph.numbered(25, [(n, n // 2) for n in range(1, 25)]))
    assert large.permutations is None
    assert idf.verify(large.certificate)["lowest_degree"] == 24 * 27


@settings(max_examples=60)
@given(st.lists(st.lists(st.integers(-1, 1), max_size=3), min_size=16, max_size=16))
def test_determinants_of_arbitrary_matrices_against_leibniz(cells):
    matrix = [[fmpq_poly(cells[4 * i + j], i + 1) for j in range(4)] for i in range(4)]
    expected = fmpq_poly()
    for image in itertools.permutations(range(4)):
        term = fmpq_poly((-1) ** sum(a > b for a, b in itertools.combinations(image, 2)))
        for i, j in enumerate(image):
            term *= matrix[i][j]
        expected += term
    coefficients = [Fraction(str(c)) for c in expected.coeffs()]
    rows = [{j: entry for j, entry in enumerate(row) if entry != 0} for row in matrix]
    assert full_determinant(rows) == coefficients
    low = [{j: [c != 0 for c in e.coeffs()].index(True) for j, e in row.items()} for row in rows]
    if (matching := lightest_matching(low)) is None:
        assert expected == 0
        return
    tight = [{j: Fraction(str(rows[i][j][low[i][j]])) for j in matching.tight[i]} for i in range(4)]
    lowest = sparse_determinant(tight, matching.column_of)
    assert not any(coefficients[: matching.weight])
    assert lowest == Fraction(str(expected[matching.weight]))
    assert lowest == sum(term for _, term in leibniz_terms(tight, matching.column_of))


def test_cancellation_is_noticed():
    # For r = 2 the two kinds of rows coincide, and the factor r/2 - 1 vanishes.
    with pytest.raises(idf.InconsistencyError, match="cancel"):
        prove(idf.read_graph("1->2"), 2)


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("text", ["1->3, 3->1, 2->4", "1, 2, 3", "1->2, 3->2", "2->1, 3"])
def test_the_other_proofs_against_dense_ranks_and_check(text, order):
    graph = idf.read_graph(text)
    for proof, orders, known in [
        (idf.components_proof(graph, order=order), (2, order), ()),
        (idf.known_noise_proof(graph, order=order), (order,), (order,)),
    ]:
        claim = idf.verify(proof.certificate)
        assert (claim["rank"], claim["rank_all_columns"]) == DenseModel(
            graph, orders, known
        ).ranks()
        checked = idf.check(graph, orders=orders, known_noise=known).to_dict()
        shared = claim.keys() & checked.keys() - {"method"}
        assert len(shared) >= 14
        assert {key: claim[key] for key in shared} == {key: checked[key] for key in shared}


def test_the_known_noise_determinant_is_the_minor_at_a_diagonal_drift():
    text = "1->2, 2->1, 2->3"
    proof = idf.known_noise_proof(text)
    values = {"m_2_1": 0, "m_1_2": 0, "m_3_2": 0}
    matrix = idf.a_matrix(text, order=3, values=values, **UNLIMITED)
    minor = sympy.Matrix([[matrix[row, edge] for edge in proof.columns] for row in proof.rows])
    assert minor.det() == proof.determinant


@pytest.mark.parametrize(
    ("attempt", "text", "options", "message"),
    [
        (idf.zeta_determinant, "1->2, 3", {}, "connected graph.*check"),
        (idf.zeta_determinant, "1->2, 2->1, 1->1", {}, "no self-loop at 2.*check"),
        (idf.zeta_determinant, "1->2, 1 |-| 2", {}, "diagonal noise.*check"),
        (idf.zeta_determinant, "1->1", {}, "two nodes.*check"),
        (idf.zeta_determinant, "1->2", {"order": 2}, "at least 3.*check"),
        (idf.zeta_determinant, "1->2", {"drop": "3"}, "no node '3'"),
        (idf.zeta_determinant, "1->2", {"polytree": [("2", "1")]}, "not in the graph"),
        (idf.zeta_determinant, "1->2, 2->3", {"polytree": [("1", "2")] * 2}, "not a spanning"),
        (idf.components_proof, "1->2, 3->3", {}, "all self-loops.*check"),
        (idf.known_noise_proof, "1 |-| 1 |-| 2", {}, "diagonal noise.*check"),
    ],
)
def test_a_failed_hypothesis_is_named(attempt, text, options, message):
    with pytest.raises(idf.InputError, match=message):
        attempt(text, **options)


def places(value, path=()):
    if path:
        yield path, value
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(part, (*path, key))


def alterations(value):
    yield from (wrong for wrong in ({}, [[]], "?", 1.5, 10**30) if wrong != value)
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield from (value + 1, value - 1)
    elif isinstance(value, str):
        yield from (value + "1", "-" + value)
    elif isinstance(value, list) and value:
        yield from (value[:-1], value + value[-1:])
    elif isinstance(value, dict):
        yield {**value, "extra": 1}


@pytest.mark.parametrize("name", ["zeta", "components", "known_noise"])
def test_stored_certificates_verify_and_no_alteration_does(name):
    certificate = json.loads((SAMPLES / f"proof_{name}.json").read_text())
    assert idf.verify(certificate) == certificate["claim"]
    for path, value in places(certificate):
        for wrong in alterations(value):
            altered = holder = copy.deepcopy(certificate)
            for key in path[:-1]:
                holder = holder[key]
            holder[path[-1]] = wrong
            with pytest.raises(idf.CertificateError):
                idf.verify(altered)


def test_a_proof_does_not_carry_over_to_a_graph_outside_the_hypotheses():
    for certificate in (
        idf.zeta_determinant("1->2").certificate,
        idf.components_proof("1, 2").certificate,
    ):
        certificate["claim"]["blunt_edges"] = [["1", "2"]]
        with pytest.raises(idf.CertificateError, match="diagonal noise"):
            idf.verify(certificate)
