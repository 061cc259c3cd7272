"""What a proof prints is read back from its LaTeX and recomputed."""

import re
from itertools import combinations
from random import Random

import printed
import pytest
import sympy

import identifiability as idf

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def free_noise(result):
    unknown = [order for order in result.orders if order not in result.known_noise]
    return {index for order in unknown for index in result.graph.noise_support(order)}


def check_parameter(text, result, mark=""):
    """The printed M and noise are allowed, and have the printed cumulants."""
    drift = printed.matrix(text, "M" + mark)
    noise, graph = printed.values(text, "Cp" if mark else "C"), result.graph
    assert {(a, b) for b, a in drift.todok()} <= set(graph.arcs) and printed.is_stable(drift)
    support = {index for order in result.orders for index in graph.noise_support(order)}
    assert noise.keys() <= support and all(noise[i] for i in support if len(set(i)) == 1)
    assert printed.solves(drift, noise, printed.values(text, "K"), result.orders)
    return drift, noise


def check_minor(text, result):
    rows, columns, minor = printed.labelled_table(text)
    cumulants, size = printed.values(text, "K"), result.graph.size
    rows, columns = list(map(printed.positions, rows)), list(map(printed.positions, columns))
    assert free_noise(result).isdisjoint(rows) and set(columns) <= set(result.graph.arcs)
    units = [printed.unit(size, *edge) for edge in columns]
    assert minor.tolist() == [[printed.mode_sum(u, cumulants, row) for u in units] for row in rows]
    assert minor.shape == (result.rank, result.rank) and minor.det() != 0
    if whole := re.search(r"Its determinant is \$(.*?)\$", text):
        assert printed.formula(whole[1]) == minor.det()
    else:
        factors, total = re.search(r"determinant is\n.*?[\[$] ?(.*) = (.*) \\neq", text).groups()
        assert printed.formula(factors) == printed.formula(total) == minor.det()


def check_characteristic_polynomials(text):
    pattern = r"^(?:\$(M'?)\$|The block on (.*?)) has the characteristic polynomial \$(.*?)\$(.*)"
    name, s = "M", sympy.Symbol("s")
    for line in text.splitlines():
        name = opening[1] if (opening := re.match(r"\$(M'?)\$", line)) else name
        if match := re.match(pattern, line):
            drift = printed.matrix(text, name)
            nodes = list(printed.positions(match[2] or "")) or list(range(drift.rows))
            polynomial = drift[nodes, nodes].charpoly(s)
            assert printed.formula(match[3]) == polynomial.as_expr()
            a = dict(enumerate(polynomial.all_coeffs()))
            hurwitz = sympy.Matrix(
                len(nodes), len(nodes), lambda i, j, a=a: a.get(2 * j - i + 1, 0)
            )
            minors = [hurwitz[:n, :n].det() for n in range(1, len(nodes) + 1)] * (len(nodes) > 2)
            assert list(map(printed.formula, re.findall(r"\$(.*?)\$", match[4]))) == minors


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("1->2, 2->1", {}),
        pytest.param("1->3, 4->2, 3->4, 2->3, 3->2", {}, marks=pytest.mark.slow),
        ("1->2->3->1, 1->1, 2->2", {}),
        pytest.param("1->2, 3", {"orders": (2, 4)}, marks=pytest.mark.slow),
        ("1->2->3->1", GAUSSIAN),
        pytest.param("1->2, 2->1, 1|-|2", {"orders": (2, 3, 4)}, marks=pytest.mark.slow),
    ],
)
def test_a_yes_shows_a_parameter_its_cumulants_and_a_minor(graph, options):
    result = idf.check(graph, **options)
    text = result.latex()
    drift, noise = check_parameter(text, result)
    assert all(value.is_Integer and abs(value) <= 9 for value in drift)
    check_minor(text, result)
    check_characteristic_polynomials(text)
    assert "prime" not in text
    at = {f"M{b + 1}{a + 1}": drift[b, a] for a, b in result.graph.arcs}
    cumulants = printed.values(text, "K")
    for index in printed.indices(drift.rows, result.orders):
        at["K" + "".join(str(node + 1) for node in index)] = cumulants.get(index, 0)
    rows = [(left, right) for left, right in printed.equalities(text) if str(left)[0] == "-"]
    assert rows and all(s.subs(at) == -noise.get(printed.positions(str(c)), 0) for c, s in rows)


def symbols_at_a_fresh_point(result):
    graph, rng = result.graph, Random(1)
    drift = sympy.zeros(graph.size)
    for a, b in graph.arcs:
        drift[b, a] = rng.randrange(1, 99)
    noise = {i: rng.randrange(1, 99) for k in result.orders for i in graph.noise_support(k)}
    return drift, printed.solve(drift, noise, result.orders)


def named(drift, cumulants):
    at = {f"M{b + 1}{a + 1}": drift[b, a] for a in range(drift.rows) for b in range(drift.rows)}
    return at | {"K" + "".join(str(n + 1) for n in i): value for i, value in cumulants.items()}


def check_no(result):
    text, size = result.latex(), result.graph.size
    (first, noise), (second, other) = (check_parameter(text, result, m) for m in ("", "'"))
    assert (printed.as_fractions(first), printed.as_fractions(second)) == tuple(
        twin.drift for twin in result.twins
    )
    assert all(noise[i] == other[i] for i in noise if len(i) in result.known_noise)
    check_characteristic_polynomials(text)
    entries = printed.values(text, "V")
    vector = sympy.Matrix(size, size, lambda b, a: entries.get((b, a), 0))
    shown = dict.fromkeys(printed.indices(size, result.orders), 0) | printed.values(text, "K")
    assert vector.subs(named(first, shown)) == printed.matrix(text, "V") != sympy.zeros(size)
    drift, cumulants = symbols_at_a_fresh_point(result)
    change = vector.subs(named(drift, cumulants))
    rows = set(cumulants) - free_noise(result)
    assert not any(printed.mode_sum(change, cumulants, row) for row in rows)
    assert sympy.Matrix([list(change), list(drift)]).rank() == 2
    return text


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("1->2, 2->1", GAUSSIAN),
        ("gaussian-counterexample", GAUSSIAN),
        pytest.param("1->2, 2->1, 1|-|2", {}, marks=pytest.mark.slow),
        ("1->2", {"orders": (2,)}),
        ("1->2->3", {"orders": (2,)}),
        pytest.param("1->2, 3->4, 1|-|3, 2|-|4", {"orders": (2,)}, marks=pytest.mark.slow),
    ],
)
def test_a_no_shows_a_kernel_vector_and_the_twins(graph, options):
    check_no(idf.check(graph, **options))


@pytest.mark.slow
def test_every_no_on_three_nodes_at_order_2():
    pairs = [(a, b) for a in range(3) for b in range(3) if a != b]
    texts = []
    for arcs in (chosen for count in range(1, 7) for chosen in combinations(pairs, count)):
        for known in (), (2,):
            result = idf.check(idf.Graph.numbered(3, arcs), orders=(2,), known_noise=known)
            if result.verdict == "not_identifiable":
                texts.append(check_no(result))
    assert len(texts) > 60


@pytest.mark.parametrize(
    "graph",
    [
        pytest.param("1->1, 1->2, 1->3, 2->5, 3->3, 3->4, 4->2, 5->1", marks=pytest.mark.slow),
        "1->3, 3->1, 1->4, 4->2, 2->3, 2->2",
        "1->2->3->1, 1->1",
        "1->2->3->1, 3->4, 4->4",
    ],
)
def test_an_empty_model_shows_its_identity(graph):
    result = idf.check(graph)
    text, size = result.latex(), result.graph.size
    block = re.search("its block .N. on the nodes (.*) is", text)
    nodes = list(printed.positions(block[1])) if block else list(range(size))
    symbols = {(b, a): sympy.Symbol(f"M{b + 1}{a + 1}") for a, b in result.graph.arcs}
    drift = sympy.Matrix(size, size, lambda b, a: symbols.get((b, a), 0))[nodes, nodes]
    a = {f"a{k}": c.expand() for k, c in enumerate(drift.charpoly().all_coeffs()) if k}
    assert {str(left): right for left, right in printed.equalities(text)} == a
    if zero := re.search(r"So \$a_\{(\d)\} = 0", text):
        assert a[f"a{zero[1]}"] == 0
        return
    minors = {
        f"H{n}": printed.matrix(text, f"H_{{{n}}}").det() for n in re.findall(r"H_.(\d)", text)
    }
    identity = printed.formula(re.search(r"identity\n\\\[ (.*) = 0", text)[1])
    assert min(identity.as_coefficients_dict().values()) > 0
    assert identity.subs(minors).subs(a).expand() == 0


@pytest.mark.slow
def test_a_larger_graph_names_its_minor_modulo_a_prime():
    result = idf.check("1->2->3->4->5->6->7->1, 1->1, 2->2, 3->3, 4->4, 5->5, 6->6, 1|-|2")
    text = " ".join(result.latex().splitlines())
    drift, noise = printed.matrix(result.latex(), "M"), printed.values(result.latex(), "C")
    cumulants = printed.solve(drift, noise, (2, 3))
    rows, dropped = re.search(
        r"Take the rows (.*) of \$A\$, and all columns but (.*?),", text
    ).groups()
    units = [
        printed.unit(7, *arc) for arc in result.graph.arcs if arc != printed.positions(dropped)
    ]
    rows = map(printed.positions, re.findall(r"\(.*?\)", rows))
    minor = sympy.Matrix([[printed.mode_sum(u, cumulants, row) for u in units] for row in rows])
    value, prime = minor.to_DM().det(), int(re.search(r"prime (\d+)", text)[1])
    stated = int(re.search(r"determinant is (\d+)", text)[1])
    assert stated and (int(value.numerator) - stated * int(value.denominator)) % prime == 0
    check_characteristic_polynomials(result.latex())


@pytest.mark.parametrize("drift", [[[-2, 1], [1, -2]], [["-3/2", 1], [2, -4]]])
@pytest.mark.parametrize("known", [(), (2,)])
def test_a_point_shows_a_minor_or_its_alternative(drift, known):
    point = idf.check_point(drift, noise={2: [1, 1], 3: [1, 1]}, known_noise=known)
    text = point.latex()
    given, _ = check_parameter(text, point)
    assert printed.as_fractions(given) == point.parameter.drift
    check_characteristic_polynomials(text)
    if point.alternative is None:
        check_minor(text, point)
    else:
        other, _ = check_parameter(text, point, "'")
        assert sympy.Matrix([list(given), list(other)]).rank() == 2 and "exceptional" in text


def test_the_zeta_proof_is_prose_with_its_minor():
    text = idf.zeta_determinant("1->2, 3->2", full=True).latex().replace(r"\zeta", "z")
    assert not re.search("^%", text, re.MULTILINE)
    rows, columns, minor = printed.labelled_table(text.partition("lowest degrees")[0])
    z = sympy.Symbol("z")
    drift = sympy.Matrix([[0, 0, 0], [1, 0, 1], [0, 0, 0]]) - sympy.eye(3) / 21
    cumulants = printed.solve(drift, {(n,) * k: 1 for n in range(3) for k in (2, 3)}, (2, 3))
    units = [printed.unit(3, *printed.positions(edge)) for edge in columns]
    expected = [[printed.mode_sum(u, cumulants, printed.positions(r)) for u in units] for r in rows]
    assert minor.subs(z, 7).tolist() == expected
    whole = printed.formula(re.search(r"\\det A = (.*?)\.", text, re.DOTALL)[1])
    lowest = printed.formula(re.search(r"add up to\n\\\[ (.*),", text)[1])
    assert whole.subs(z, 7) == sympy.Matrix(expected).det() and whole.as_leading_term(z) == lowest
