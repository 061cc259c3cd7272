import itertools
from random import Random

import numpy as np
import pytest
import sympy
from reference import mode_sum

import identifiability as idf
from identifiability.points.exceptional.lines import exceptional_roots
from identifiability.points.exceptional.symmetric_families import symmetric_families


def predicted(conditions, drift, noise):
    nodes = range(len(drift))
    values = {f"m_{b + 1}_{a + 1}": drift[b][a] for a in nodes for b in nodes}
    values |= {f"c{k}_{i + 1}": diagonal[i] for k, diagonal in noise.items() for i in nodes}
    values = {sympy.Symbol(name): sympy.Integer(value) for name, value in values.items()}
    any_of, all_of = ([p.xreplace(values) == 0 for p in part] for part in conditions)
    return any(any_of) or (bool(all_of) and all(all_of))


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("1->2, 2->1", {}),
        ("1->2, 2->1", {"orders": (2, 4)}),
        ("1->2, 2->1", {"orders": (3,)}),
        ("1->2", {"all_columns": True}),
        ("1->2, 3", {}),
        ("1->2, 2->1, 2->3", {"orders": (2,), "known_noise": (2,)}),
    ],
)
def test_the_conditions_hold_exactly_where_the_rank_falls(graph, options):
    found, random = idf.exceptional_conditions(graph, **options), Random(0)
    conditions, size, outcomes = (found.any_of, found.all_of), found.graph.size, set()
    for draw in range(40):
        drift = [[0] * size for _ in range(size)]
        for a, b in found.graph.arcs:
            drift[b][a] = random.choice([-3, -4] if a == b else [-1, 0, 1])
        noise = {k: [random.choice([1, 1, 1, 2]) for _ in drift] for k in found.orders}
        point = idf.check_point(drift, noise, graph=graph, known_noise=found.known_noise)
        rank = point.rank_all_columns if found.all_columns else point.rank
        assert predicted(conditions, drift, noise) == (rank < found.rank), draw
        outcomes.add(rank < found.rank)
    assert False in outcomes and (True in outcomes or found.orders == (3,))


def test_a_dag_with_known_gaussian_noise_has_no_exceptional_point():
    # Dettling et al. prove that simple graphs are globally identifiable.
    found = idf.exceptional_conditions("1->2->3, 1->3", orders=(2,), known_noise=(2,))
    assert (found.rank, found.any_of, found.all_of) == (6, (), ())


def test_fixed_values_leave_a_polynomial_in_the_rest(cli):
    settings = "c*=1,m_1_1=-2,m_2_2=-2,m_1_2=1"
    answer = cli("exceptional", "1->2, 2->1", "--set", settings, "--json").json
    assert "m_2_1 - 1" in [answer["factors"][name] for name in answer["any_of"]]


@pytest.mark.parametrize("order", range(3, 11))
def test_the_symmetric_two_node_family_at_every_order(order):
    roots = exceptional_roots([[-order - 2, None], [None, -order - 2]], (2, order), Random(0))
    if order <= 4:
        assert [root.whole_line for root in roots] == [True]
    else:
        assert sorted(root.value for root in roots) == [-order, order][order % 2 :]


def test_the_kernel_of_the_symmetric_family_at_order_3():
    for a, b in [(2, 1), (5, -3), (7, 2)]:
        point = idf.check_point([[-a, b], [b, -a]], {2: 1, 3: 1})
        vectors = [
            *(np.ravel(matrix) for matrix in point.kernel),
            [3 * a - 4 * b, b, -b, 4 * b - 3 * a],
        ]
        assert sympy.Matrix(vectors).rank() == 2


def test_a_further_order_need_not_help():
    (point,) = idf.search_exceptional_points(2, orders=(2, 3, 4), bound=1).points
    assert point.parameter.drift == ((-3, 1), (1, -3))
    assert numerical_rank(np.array(point.parameter.drift, dtype=float), (2, 3, 4)) == 2


def numerical_rank(drift, orders):
    size, rows = len(drift), []
    nodes, identity = range(size), np.eye(size)
    for order in orders:
        operator = sum(
            np.kron(np.kron(np.eye(size**i), drift), np.eye(size ** (order - 1 - i)))
            for i in range(order)
        )
        noise = [len(set(index)) == 1 for index in itertools.product(nodes, repeat=order)]
        tensor = np.linalg.solve(-operator, noise).reshape((size,) * order)
        rows += [
            [mode_sum(np.outer(u, v), tensor, index) for u in identity for v in identity]
            for index in itertools.combinations_with_replacement(nodes, order)
            if len(set(index)) > 1
        ]
    return np.linalg.matrix_rank(np.array(rows), rtol=1e-12)


def test_points_found_on_three_nodes_hold_up_in_floating_point():
    found = idf.search_exceptional_points(3, bound=1, lines=12)
    assert len(found.points) > 3 and all(family.unsettled == 0 for family in found.families)
    for point in found.points:
        drift = np.array([[point.t if v == "t" else int(v) for v in row] for row in point.drift])
        assert np.linalg.eigvals(drift).real.max() < 0
        assert numerical_rank(drift, found.orders) == point.rank_all_columns < 8


def test_the_four_node_example_lies_on_a_line_of_the_search():
    line = [[None, 3, 1, -3], [3, None, -3, 1], [1, -3, None, 3], [-3, 1, 3, None]]
    (root,) = exceptional_roots(line, (2, 3), Random(0))
    assert (str(root.value), root.rank_all_columns) == ("-29/3", 14)


def test_a_family_lists_each_of_its_lines_once():
    for family in symmetric_families(3):
        lines = {str(line) for line in family.lines(1, 10**6, Random(0))}
        assert len(lines) == family.count_lines(1)


def test_an_empty_search_says_what_it_covered(cli):
    outcome = cli("exceptional", "--search", 4, "--lines", 1)
    assert "Found no exceptional point" in outcome.out and "abcd/badc/cdab/dcba" in outcome.out
    cut = cli("exceptional", "--search", 3, "--time-limit", "1e-9", "--json")
    assert cut.status == 3 and cut.json["out_of_time"]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ([], "either"),
        (["--search", 5], "from 2 to 4"),
        (["--search", 3, "--orders", "2"], "higher"),
        (["--search", 3, "--known-noise", "2"], "no effect"),
        (["1->2, 1->1"], "stable"),
        (["1->2->3->4->5->6->7"], "up to 6 nodes"),
        (["1->2", "--set", "m_2_1=0"], "zero"),
    ],
)
def test_bad_requests(cli, arguments, reason):
    outcome = cli("exceptional", *arguments)
    assert outcome.status == 2 and reason in outcome.err


def test_values_inside_the_exceptional_set_are_not_called_ordinary():
    values = {"c*": 1, "m_1_1": -2, "m_2_2": -2, "m_1_2": 1, "m_2_1": 1}
    conditions = idf.exceptional_conditions("1->2, 2->1", values=values)
    report = " ".join(str(conditions).split())
    assert conditions.rank == 2
    assert "no point is exceptional" not in report
    assert "all of them are exceptional" in report
