"""Parameters by node name, and values in zeta."""

from fractions import Fraction

import pytest
import sympy

import identifiability as idf

ZETA = sympy.Symbol("zeta")
HERE = {"time_limit": None, "memory_limit": None}
NAMED = "raf->mek, mek->erk_1, raf |-| mek"


def given(graph, values, **options):
    return dict(idf.cumulants(graph, values=values, **options).values)


@pytest.mark.parametrize(
    ("key", "symbols"),
    [
        *((key, ["m_2_1"]) for key in ("raf->mek", "raf → mek", "M[mek, raf]", "m_mek_raf")),
        (("raf", "mek"), ["m_2_1"]),
        (sympy.Symbol("m[mek,raf]"), ["m_2_1"]),
        ("m_erk_1_mek", ["m_3_2"]),
        *((key, ["c2_2"]) for key in ("c2[mek]", "C_2[mek,mek]", "c2_mek", "c*[mek]")),
        ("c2[mek,raf]", ["c2_1_2"]),
        *((key, ["m_2_1", "m_2_2"]) for key in ("*->mek", "m[mek,*]", "m_mek_*", "m_2_*")),
    ],
)
def test_every_spelling_of_a_parameter(key, symbols):
    assert given(NAMED, {key: "1e-1"}) == dict.fromkeys(symbols, Fraction(1, 10))


def test_a_key_with_two_readings_keeps_its_position_and_warns():
    with pytest.warns(idf.InputWarning, match="edge 0->1 by position.*the edge 1->2"):
        assert given("0->1->2", {"m_2_1": 5}) == {"m_2_1": 5}
    with pytest.warns(idf.InputWarning, match=r"c2\[0\] by position"):
        assert given("0->1->2", {"c2_1": 5}) == {"c2_1": 5}
    assert given("0->1->2", {"m[2,1]": 5, "m_1_0": 7, "c2_*": 1})["m_3_2"] == 5
    assert given("0->1->2", {"m_2_1": 5}, symbols="names") == {"m_3_2": 5}


@pytest.mark.parametrize(
    ("graph", "values", "message"),
    [
        ("0->1->2", {"m_1_0": 1, "m_2_1": 1}, "m_1_0 is by node name, but m_2_1"),
        ("0->2, 1->2", {"m_2_1": 1}, "No parameter"),
        ("a_b->c, b->c_a", {"m_c_a_b": 1}, "can be the edge a_b->c and the edge b->c_a"),
        ("a->b", {"a->b": 1, "m_2_1": 2}, "one parameter"),
        ("a->b", {"b->a": 1}, "No parameter 'b->a'"),
        ("raf->mek", {"raf->mekk": 1}, "Did you mean 'mek'"),
        *(
            ("a->b", {"a->a": text}, "rational function of zeta")
            for text in ("1/3 zeta", "x*zeta", "zeta/0", "zeta^(1/2)", "zeta^9^9", "f(zeta)")
        ),
    ],
)
def test_doubtful_values_are_refused(graph, values, message):
    with pytest.raises(idf.InputError, match=message):
        given(graph, values)


@pytest.mark.parametrize("loop", ["-1/(3*zeta)", "−1/(3 ζ)", "-zeta^-1/3", -1 / (3 * ZETA)])
def test_the_papers_self_loop_gives_the_papers_cumulants(loop):
    values = {"m_*": loop, "1->2": 1, "c*": 1}
    assert idf.cumulants("1->2", order=3, values=values)[2, 2, 2].expand() == ZETA + 6 * ZETA**4
    assert str(given("1->2", values)["m_1_1"]) == "-1/(3*zeta)"


@pytest.mark.parametrize(
    "formula",
    [
        lambda **o: idf.cumulants("1->2, 2->1", **o).matrix,
        lambda **o: idf.a_matrix("1->2, 2->1", substitute=True, **o).matrix,
        lambda **o: sympy.Matrix([idf.trek_rule("1->2->1", [1, 2], max_length=2, **o).expression]),
    ],
)
def test_values_in_zeta_agree_with_substitution_afterwards(formula):
    values = {"m_1_1": -1 / (3 * ZETA), "m_1_2": ZETA / (ZETA + 2), "c2_1": 1 / ZETA**2}
    difference = formula(values=values, **HERE) - formula(**HERE).subs(values)
    at = {"zeta": 5, "m_2_1": 7, "m_2_2": -11, "c2_2": 13, "s": 17}
    assert difference.subs(at).is_zero_matrix


def test_the_shift_rule_and_b_take_values_in_zeta():
    values = {"1->1": "-1/zeta"}
    total = idf.trek_rule("1->1", [1, 1], rule="shift", max_length=1, values=values | {"c*": 1})
    assert (total.expression - (1 - 1 / (2 * ZETA))).cancel() == 0 and total.converges is None
    assert idf.b_matrix("1->2", values=values)["(1,1)", "(1,1)"] == -2 / ZETA


def test_sigma_as_a_matrix_solves_the_lyapunov_equation():
    a, b, c, c1, c2 = map(sympy.Symbol, ["m[x,x]", "m[y,x]", "m[y,y]", "c2[x]", "c2[y]"])
    drift, sigma = sympy.Matrix([[a, 0], [b, c]]), idf.cumulants("x->y", symbols="names").matrix
    residual = drift * sigma + sigma * drift.T + sympy.diag(c1, c2)
    assert residual.applyfunc(sympy.cancel).is_zero_matrix
    with pytest.raises(idf.InputError, match="not a matrix"):
        _ = idf.cumulants("x->y", order=3).matrix


def test_every_command_shows_symbols_by_name(cli):
    names = ("--symbols", "names")
    settings = ("--set", "m[0,0]=-1/(3*zeta), c2[0]=1")
    found = cli("cumulants", "0->1", "--entry", "0,1", *settings, *names, "--json").json
    assert found["values"] == {"m[0,0]": "-1/(3*zeta)", "c2[0]": "1"}
    assert found["entries"][0]["formula"] == "-9*m[1,0]*zeta^2/(2*(3*m[1,1]*zeta - 1))"
    assert "2*K[a,a,b]" in cli("equations", "a->b", *names).out
    assert (
        r"m_{\text{b},\text{a}}" in cli("equations", "a->b", "--show", "b", *names, "--latex").out
    )
    assert "c2[a]*m[b,a]" in cli("treks", "a->b", "a", "b", *names).out
    assert "m[b,a]" in cli("treks", "a->b", "a", "b", "--rule", "series", *names).out
    assert "m[a,a]^2" in cli("zeta", "a->b", "--proof", "known-noise", *names).out


def test_commas_in_names_keep_symbols_apart():
    graph = idf.Graph.from_names([("a,b", "c"), ("b", "c,a")])
    matrix = idf.b_matrix(graph, symbols="names").matrix
    assert len(matrix.free_symbols) == 6
    assert given(graph, {'m[c,"a,b"]': 1}) == {"m_2_1": 1}
