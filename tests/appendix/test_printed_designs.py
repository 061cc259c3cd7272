"""The proofs for designs and comparisons, read back from their LaTeX and recomputed."""

import re

import printed
import pytest
import sympy

import identifiability as idf

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def digits(index):
    return "".join(str(node + 1) for node in index)


def listed_values(text):
    """The symbols that are given a number, with the entries of M."""
    drift = printed.matrix(text, "M")
    found = {str(left): right for left, right in printed.equalities(text) if right.is_number}
    return found | {f"M{digits(cell)}": value for cell, value in drift.todok().items()}


class Equations:
    """The Lyapunov equations in symbols, from the definitions of the interventions."""

    def __init__(self, graph, orders, interventions=()):
        self.left_sides, self.drifts = {}, []
        for number, (kind, name) in enumerate([(None, None), *interventions]):
            self._add(graph, orders, number, kind, name and graph.position(name))

    def _add(self, graph, orders, number, kind, target):
        mark, drift = f"e{number}" * bool(number), sympy.zeros(graph.size)
        for a, b in graph.arcs:
            if not (kind in ("cut", "hard") and b == target != a):
                drift[b, a] = sympy.Symbol(
                    f"M{b + 1}{a + 1}" + mark * (kind == "hard" and b == target)
                )
        rows = printed.indices(graph.size, orders)
        cumulants = {row: sympy.Symbol(f"K{digits(row)}{mark}") for row in rows}
        for row in rows:
            new = target in row and (kind in ("noise", "hard") or (kind, len(row)) == ("shift", 1))
            noisy = row in graph.noise_support(len(row))
            noise = sympy.Symbol(f"C{digits(row)}{mark * new}") if noisy else 0
            self.left_sides[f"E{digits(row)}{mark}"] = (
                printed.mode_sum(drift, cumulants, row) + noise
            )
        self.drifts.append(drift)

    def point(self, values):
        """A cumulant that an environment does not list is the untouched one, or else zero."""
        symbols = set().union(*(side.free_symbols for side in self.left_sides.values()))
        return {s: values.get(str(s), values.get(str(s).partition("e")[0], 0)) for s in symbols}

    def hold_at(self, values):
        point = self.point(values)
        stable = all(printed.is_stable(drift.subs(point)) for drift in self.drifts)
        return stable and not any(side.subs(point) for side in self.left_sides.values())


def is_unobserved(symbol, options):
    nodes = set(re.match(r"[A-Z](\d+)", symbol)[1])
    blurred = options.get("measurement_error") and len(nodes) == 1 and len(symbol) > 2
    return symbol[0] == "K" and bool(blurred or nodes & set(options.get("hidden", ())))


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        pytest.param("1->2->3", {"hidden": ["2"]}, marks=pytest.mark.slow),
        pytest.param("1->2->3", {"measurement_error": True}, marks=pytest.mark.slow),
        ("1->2, 2->1", {"orders": (1, 2), "interventions": [("noise", "1")]}),
        ("1->2, 2->1", {"orders": (1, 2), "interventions": [("hard", "1"), ("shift", "2")]}),
        ("1->2", {"orders": (2,), "known_edges": [("1", "1"), ("1", "2")]}),
    ],
)
def test_a_yes_shows_equations_that_determine_every_edge(graph, options):
    result = idf.check(graph, proof_time=0, **options)
    text = result.latex().partition("Two parameters that look")[0]
    equations = Equations(result.graph, result.orders, options.get("interventions", ()))
    values = listed_values(text)
    assert equations.hold_at(values)
    point = equations.point(values)
    gauge = re.search("A scaling gives (.*) any non-zero", text)
    known = {str(printed.formula(s)) for s in re.findall(r"\$(.*?)\$", gauge[1] if gauge else "")}
    known |= {f"M{b}{a}" for a, b in options.get("known_edges", ())}
    for stage in re.split(r"\\emph\{(?:Stage \d|One minor)", text)[1:]:
        rows, columns, minor = printed.labelled_table(stage)
        sums = {str(left): right for left, right in printed.equalities(stage)}
        names = [str(printed.formula(row)) for row in rows]
        assert all((sums[n] - equations.left_sides[n]).subs(point) == 0 for n in names)
        unknowns, sides = (
            list(map(printed.formula, columns)),
            sympy.Matrix([sums[n] for n in names]),
        )
        jacobian = sympy.Matrix([equations.left_sides[n] for n in names]).jacobian(unknowns)
        assert jacobian.subs(point) == minor and minor.det() != 0
        assert re.search(rf"(= |is \$){minor.det()}( \\neq|\$)", stage)
        assert ("are linear in" in stage) <= jacobian.free_symbols.isdisjoint(unknowns)
        known |= set(map(str, unknowns))
        involved = set(map(str, sides.free_symbols))
        assert {s for s in involved if s[0] != "K" or is_unobserved(s, options)} <= known
    assert {f"M{b + 1}{a + 1}" for a, b in result.graph.arcs} <= known


@pytest.mark.slow
def test_a_second_solution_has_the_same_observed_cumulants():
    text = idf.check("1->2->3", hidden=["2"], proof_time=0).latex().partition("look alike")[2]
    shown = printed.values(text, "K")
    assert {1} not in map(set, shown) and len(shown) == 7
    for drift, noise in ("M", "C"), ("M'", "Cp"):
        solved = printed.solve(printed.matrix(text, drift), printed.values(text, noise), (2, 3))
        assert {index: value for index, value in solved.items() if 1 not in index} == shown


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        pytest.param("1->2->3, 1->3", {"hidden": ["1"]}, marks=pytest.mark.slow),
        ("1->2", {"measurement_error": True}),
        ("1->2, 2->1", {"orders": (1, 2), "interventions": [("shift", "1")]}),
    ],
)
def test_a_no_shows_a_tangent_that_moves_the_drift(graph, options):
    result = idf.check(graph, **options)
    text = result.latex().partition("Two parameters that look")[0].replace("\\delta ", "d")
    equations = Equations(result.graph, result.orders, options.get("interventions", ()))
    values = listed_values(text)
    assert equations.hold_at(values)
    point = equations.point(values)
    unknowns = [s for s in point if str(s)[0] != "K" or is_unobserved(str(s), options)]
    jacobian = sympy.Matrix(list(equations.left_sides.values())).jacobian(unknowns).subs(point)
    vector = sympy.Matrix([values.get(f"d{symbol}", 0) for symbol in unknowns])
    assert (jacobian * vector).is_zero_matrix and any(name[:2] == "dM" for name in values)
    assert len(jacobian.nullspace()) == int(re.search(r"dimension exactly (\d+)", text)[1])


def directions(result):
    _, forward, back = result.latex().split(r"\begin{proposition}")
    return (forward, result.first, result.second), (back, result.second, result.first)


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("1->2", "2->1", {}),
        ("1->2->3", "1->2, 3->2", GAUSSIAN),
        pytest.param("1->2->3->1", "1->3->2->1", {}, marks=pytest.mark.slow),
    ],
)
def test_a_separating_polynomial_vanishes_on_the_other_model(first, second, options):
    result = idf.compare(first, second, **options)
    orders = options.get("orders", (2, 3))
    for text, own, other in directions(result):
        values = listed_values(text.partition("One parameter")[2])
        assert Equations(own, orders).hold_at(values)
        flat = " ".join(text.split("\n"))
        polynomial = printed.formula(re.search(r" Let .*?[\[$] ?p = (.*?)\.", flat)[1])
        stated = printed.formula(re.search(r"Here \$p = (.*?)\$", flat)[1])
        assert (
            polynomial.subs({s: values.get(str(s), 0) for s in polynomial.free_symbols})
            == stated
            != 0
        )
        drift = sympy.zeros(other.size)
        for number, (a, b) in enumerate(other.arcs):
            drift[b, a] = 3 + number**2
        noise = {(node,) * k: 2 + k + node**3 for node in range(other.size) for k in orders}
        there = {f"K{digits(i)}": v for i, v in printed.solve(drift, noise, orders).items()}
        assert polynomial.subs(there | {f"C{digits(i)}": v for i, v in noise.items()}) == 0


def test_the_identity_for_the_polynomial_expands_as_stated():
    result = idf.compare("1->2", "2->1")
    flat = " ".join(directions(result)[0][0].split("\n"))
    polynomial = printed.formula(re.search(r" Let .*?[\[$] ?p = (.*?)\.", flat)[1])
    left, right = re.search(r"expanding gives .*?[\[$] ?(.*?) = (.*?)\.", flat).groups()
    names = Equations(result.second, (2, 3)).left_sides | {"p": polynomial}
    assert (printed.formula(left) - printed.formula(right)).subs(names).expand() == 0


@pytest.mark.slow
def test_where_no_polynomial_is_short_a_minor_is_shown():
    graphs = "1->2->4->1->4->3->1", "1->2->1, 2->3->2->4->3->1, 4->1"
    text, own, other = directions(idf.compare(*graphs, orders=(2, 4), known_noise=(2,)))[0]
    values = listed_values(text.partition("One parameter")[2])
    assert Equations(own, (2, 4)).hold_at(values)
    equations = Equations(other, (2, 4))
    rows, columns, minor = printed.labelled_table(text)
    known = {s: s * sympy.Symbol("t") for s in sympy.symbols("C11 C22 C33 C44")}
    sides = sympy.Matrix([equations.left_sides[str(printed.formula(row))] for row in rows])
    unknowns, point = list(map(printed.formula, columns)), equations.point(values)
    assert sides.subs(known, simultaneous=True).jacobian(unknowns).subs(point) == minor
    assert minor.to_DM().det() != 0


@pytest.mark.parametrize("options", [GAUSSIAN, {"orders": (2,)}])
def test_an_inclusion_shows_a_pair(options):
    for text, own, other in directions(idf.compare("1->2", "2->1", **options)):
        example = text.partition("An example")[2].partition(r"\end{proof}")[0]
        cumulants = printed.values(example, "K")
        for graph, name, noise in (own, "M", "C"), (other, "M'", "Cp"):
            drift = printed.matrix(example, name)
            assert {(a, b) for b, a in drift.todok()} <= set(graph.arcs) and printed.is_stable(
                drift
            )
            assert printed.solves(drift, printed.values(example, noise), cumulants, [2])


def test_compare_writes_a_document_with_both_figures(cli, tmp_path):
    assert cli("compare", "x->y", "y->x", "--proof", tmp_path / "p.tex").status == 0
    document = (tmp_path / "p.tex").read_text()
    assert document.count(r"\begin{tikzpicture}") == document.count("does not lie in") == 2
