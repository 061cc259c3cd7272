import random
from fractions import Fraction

import pytest
import sympy
from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import PRIME, graphs, kronecker_solve, mode_sum

import identifiability as idf
from identifiability.algebra.expression import Expression
from identifiability.model.indices import all_arcs, multi_indices
from identifiability.model.symbols import drift_name, noise_name, parameter_names
from identifiability.symbolic.formulas.parametrisation import Parametrisation
from identifiability.symbolic.formulas.rational_functions import RationalFunction

FIRST_FIGURE = "1->3, 4->2, 3->4, 2->3, 3->2"
UNLIMITED = {"time_limit": None, "memory_limit": None}


def residue(number):
    return int(number.numerator) * pow(int(number.denominator), -1, PRIME) % PRIME


def assert_solves_the_equation(graph, order, fixed_share, indices):
    rng = random.Random(1)
    point = {name: rng.randrange(1, 10**6) for name in parameter_names(graph, [order])}
    fixed = {name: value for name, value in point.items() if rng.random() < fixed_share}
    nodes = range(graph.size)
    drift = [[point.get(drift_name((a, b)), 0) for a in nodes] for b in nodes]
    noise = {index: point[noise_name(index)] for index in graph.noise_support(order)}
    expected = kronecker_solve(drift, noise, order)
    model = Parametrisation(graph, [order], fixed)
    at = {name: fmpq(point[name]) for name in model.variables}
    for index, entry in model.entries(indices).items():
        top, bottom = (
            p.subs(at).leading_coefficient() for p in (entry.numerator, entry.denominator())
        )
        assert residue(top / bottom) == expected[index]
        for factor, _ in entry.factors.values():
            assert entry.numerator.gcd(factor).is_constant()


@given(graphs(most=3), st.sampled_from([2, 3]), st.sampled_from([0, 0.5, 1]))
def test_formulas_are_reduced_and_solve_the_equation(graph, order, fixed_share):
    indices = list(multi_indices(graph.size, order))
    assert_solves_the_equation(graph.with_self_loops("all"), order, fixed_share, indices)


@pytest.mark.parametrize(
    ("text", "order", "index"),
    [
        (FIRST_FIGURE, 3, (1, 2, 3)),
        ("1->2, 2->1, 2->3, 3->4, 4->3, 1 |-| 4", 2, (2, 3)),
        ("1->2, 2->1, 1 |-| 1 |-| 2 |-| 2 |-| 2", 5, (0, 0, 1, 1, 1)),
        ("1->2, 2->1, 2->3, 3->1, 3->3", 3, (0, 0, 2)),
    ],
)
def test_one_entry_alone(text, order, index):
    assert_solves_the_equation(idf.read_graph(text), order, 0, [index])


def test_sympy_formulas_satisfy_the_equation_identically():
    formulas = idf.cumulants("a->b, b->a, a |-| b", order=2)
    drift = sympy.Matrix(2, 2, sympy.symbols("m_1_1 m_1_2 m_2_1 m_2_2"))
    noise = sympy.Matrix(2, 2, sympy.symbols("c2_1 c2_1_2 c2_1_2 c2_2"))
    sigma = sympy.Matrix([[formulas[a, b] for b in "ab"] for a in "ab"])
    assert (drift * sigma + sigma * drift.T + noise).applyfunc(sympy.cancel).is_zero_matrix
    assert set(formulas.denominator_factors(["a", "b"])) == {drift.trace(), drift.det()}
    assert dict(formulas.items()) == {nodes: formulas[nodes] for nodes in formulas}


def test_an_entry_does_not_pay_for_the_rest():
    tangle = ", ".join(f"{a + 3}->{b + 3}" for a, b in all_arcs(12) if a != b)
    formulas = idf.cumulants(f"1->2, 2->3, {tangle}", order=3)
    assert formulas["1", "2", "1"] == idf.cumulants("1->2", order=3)["1", "1", "2"]


def test_values_by_name_beat_patterns_and_zero_removes_an_edge():
    values = {"m_1_1": "-0.5", "m_*": -1, "m_1_2": 0, "c2_*": Fraction(1, 3)}
    assert idf.cumulants("1->2, 2->1", values=values)["1", "1"] == sympy.Rational(1, 3)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1->2", {"values": {"m_1_2": 1}}, "No parameter 'm_1_2'"),
        ("1->2", {"values": {"m_2_1": 1j}}, "not an exact number"),
        ("1->2", {"values": {"m_2_1": "1/0"}}, "not an exact number"),
        ("1->2", {"values": {"m_1_1": 1, "m_2_2": -1}}, "singular with these values"),
        ("1->2, 1->1", {}, "singular for this graph"),
        ("1->2, 2->1", {"self_loops": "listed"}, "singular for this graph"),
        ("1->2", {"entries": [("1", "2", "2")]}, "has 2 nodes"),
        ("1->2", {"entries": ["12"]}, "not a list of nodes"),
        ("1->2", {"memory_limit": 0}, "memory limit"),
    ],
)
def test_bad_requests(text, options, message):
    with pytest.raises(idf.InputError, match=message):
        str(idf.cumulants(text, **options))


@settings(max_examples=25)
@given(
    st.dictionaries(
        st.tuples(*[st.integers(0, 2)] * 3), st.fractions(-3, 3, max_denominator=3), max_size=8
    )
)
def test_text_and_sympy_agree_with_the_polynomial(terms):
    names = ("m_1_1", "m_10_2", "c3_1")
    ring, symbols = fmpq_mpoly_ctx.get(names, "lex"), sympy.symbols(names)
    polynomial = ring.from_dict({k: fmpq(c.numerator, c.denominator) for k, c in terms.items()})
    expected = sympy.Poly.from_dict(terms or {(0, 0, 0): 0}, symbols).as_expr()
    assert Expression.power_series("", [(0, polynomial)]).sympy() == expected
    in_factors = RationalFunction(polynomial, {}).expression()
    assert in_factors.sympy().expand() == expected
    assert sympy.parse_expr(in_factors.text().replace("^", "**")).expand() == expected


def test_long_numerators_keep_their_content():
    x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    entry = RationalFunction(-((2 * x + 4 * y + 6) ** 14) / 7, {}).expression()
    assert entry.constant == f"-{2**14}/7"
    assert entry.sympy().subs({"x": 1, "y": 1}) == sympy.Rational(-(12**14), 7)


def test_a_off_of_the_two_node_example():
    s11, s12, s22 = sympy.symbols("Sigma_1_1 Sigma_1_2 Sigma_2_2")
    k111, k112, k122, k222 = sympy.symbols("K_1_1_1 K_1_1_2 K_1_2_2 K_2_2_2")
    found = idf.a_off("1->2, 2->1")
    assert found.matrix.tolist() == [
        [s12, s11, s22, s12],
        [2 * k112, k111, 2 * k122, k112],
        [k122, 2 * k112, k222, 2 * k122],
    ]
    assert found[("1", "2", "2"), ("2", "1")] == found["(1,2,2)", "2->1"] == k222
    with pytest.raises(idf.InputError, match="No single row"):
        found["(1,1)", "1->1"]


def test_substituted_a_off_annihilates_the_drift():
    found = idf.a_off("1->2, 3->2, 1 |-| 3", substitute=True, graph_columns=True, **UNLIMITED)
    drift = sympy.Matrix([sympy.Symbol(f"m_{b}_{a}") for a, b in found.columns])
    assert ("1", "3") not in found.rows
    assert (found.matrix * drift).applyfunc(sympy.together).applyfunc(sympy.cancel).is_zero_matrix


def test_a_and_b_are_the_mode_products():
    text = "1->2, 2->3, 3->1"
    a, b = idf.a_matrix(text, order=3, graph_columns=True), idf.b_matrix(text, order=3)
    weights = {edge: sympy.Symbol(f"m_{edge[1]}_{edge[0]}") for edge in a.columns}
    drift = [[weights.get((s, t), 0) for s in "123"] for t in "123"]
    tensor = {
        (i, j, k): sympy.Symbol("K_" + "_".join(str(n + 1) for n in sorted((i, j, k))))
        for i in range(3)
        for j in range(3)
        for k in range(3)
    }
    indices = list(multi_indices(3, 3))
    expected = sympy.Matrix([mode_sum(drift, tensor, index) for index in indices])
    assert (a.matrix * sympy.Matrix(list(weights.values()))).expand() == expected
    assert (b.matrix * sympy.Matrix([tensor[index] for index in indices])).expand() == expected
