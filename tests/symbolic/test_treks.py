import itertools
from fractions import Fraction
from math import factorial, prod

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import graphs, kronecker_solve, mode_sum

import identifiability as idf
from identifiability.symbolic.treks.spectral_radius import radius_is_below
from identifiability.symbolic.treks.walks import TrekSearch

UNLIMITED = {"time_limit": None, "memory_limit": None}
S, ZETA = sympy.symbols("s zeta")


def treks_by_brute_force(graph, ends, longest):
    def walks(end):
        for length in range(longest + 1):
            for start in itertools.product(range(graph.size), repeat=length):
                if all(arc in graph.arcs for arc in itertools.pairwise((*start, end))):
                    yield (*start, end)

    tops = graph.noise_support(len(ends))
    return {
        trek
        for trek in itertools.product(*map(walks, ends))
        if sum(map(len, trek)) - len(ends) <= longest and tuple(sorted(w[0] for w in trek)) in tops
    }


@given(graphs(most=3), st.lists(st.integers(0, 5), min_size=2, max_size=3))
def test_listing_and_count_match_brute_force(graph, picks):
    ends = tuple(pick % graph.size for pick in picks)
    search = TrekSearch(graph, ends, walk_loops=True)
    listed = list(search.treks(3))
    assert set(listed) == treks_by_brute_force(graph, ends, 3)
    assert len(listed) == len(set(listed)) == search.count(3)
    assert listed == sorted(listed, key=lambda trek: sum(map(len, trek)))
    assert search.is_endless() == (search.count(30) > search.count(20))


@given(graphs(most=4), st.sampled_from([2, 3]))
def test_zero_pattern_is_that_of_the_solution(graph, order):
    graph, rng = graph.with_self_loops("all"), np.random.default_rng(0)
    nodes = range(graph.size)
    drift = [[int(rng.integers(1, 10**9)) * ((a, b) in graph.arcs) for a in nodes] for b in nodes]
    noise = {index: int(rng.integers(1, 10**9)) for index in graph.noise_support(order)}
    solution = kronecker_solve(drift, noise, order)
    zeros = {tuple(graph.nodes[i] for i in sorted(k)) for k, v in solution.items() if v == 0}
    assert set(idf.zero_pattern(graph, order=order).zeros) == zeros
    assert not any(idf.has_trek(graph, names[::-1]) for names in zeros)


def test_listing_is_lazy_and_refuses_to_be_endless():
    cycle = "1->2, 2->1, 2->3, 3->1, 1->3"
    assert next(idf.treks(cycle, ["1", "2"], max_length=1000)).length == 1
    with pytest.raises(idf.InputError, match="endless"):
        idf.treks(cycle, ["1", "2"])
    assert [t.top for t in idf.treks("1->2, 2->3, 3->4, 4->3", ["1", "2"])] == [("1", "1")]


def tensor_by_rule(text, order, /, **options):
    size = idf.read_graph(text).size
    found = {
        index: idf.trek_rule(text, [i + 1 for i in index], **options, **UNLIMITED).expression
        for index in itertools.combinations_with_replacement(range(size), order)
    }
    return {i: found[tuple(sorted(i))] for i in itertools.product(range(size), repeat=order)}


def symbolic_drift(text):
    graph = idf.read_graph(text)
    nodes = range(graph.size)
    return [
        [sympy.Symbol(f"m_{b + 1}_{a + 1}") * int((a, b) in graph.arcs) for a in nodes]
        for b in nodes
    ]


def noise_entry(index, blunt):
    if len(set(index)) == 1:
        return sympy.Symbol(f"c{len(index)}_{index[0] + 1}")
    return sympy.Symbol(blunt) if blunt[3:] == "_".join(str(i + 1) for i in sorted(index)) else 0


MIXED = "1->2, 2->1, 1 |-| 2, 1 |-| 2 |-| 2"


@pytest.mark.parametrize(("order", "blunt"), [(2, "c2_1_2"), (3, "c3_1_2_2"), (4, "")])
def test_series_solves_the_differential_lyapunov_equation(order, blunt):
    tensor = tensor_by_rule(MIXED, order, rule="series", max_length=3)
    for index in itertools.combinations_with_replacement(range(2), order):
        flow = mode_sum(symbolic_drift(MIXED), tensor, index) + noise_entry(index, blunt)
        residual = sympy.expand(tensor[index].diff(S) - flow)
        assert tensor[index].subs(S, 0) == 0
        assert [residual.coeff(S, n) == 0 for n in range(5)] == [True] * 4 + [False]


def test_series_is_the_sum_over_the_listed_treks():
    listed = idf.treks(MIXED, ["1", "2", "2"], max_length=3, walk_loops=True)
    total = sum(
        t.monomial * S ** (t.length + 1) / (prod(map(factorial, t.lengths)) * (t.length + 1))
        for t in listed
    )
    assert idf.trek_rule(MIXED, ["1", "2", "2"], max_length=3).expression == total


@pytest.mark.parametrize("order", [2, 3, 4])
def test_shift_rule_converges_to_the_solution(order):
    # Lambda's spectral radius is about 2.3: above 1, and below the shift.
    values = {"m_1_1": -3, "m_1_2": 1, "m_2_1": "1/2", "m_2_2": -4, "c*": 1}
    result = idf.trek_rule(MIXED, ["1"] * order, rule="shift", shift=5, values=values)
    assert result.converges and not result.complete
    tensor = tensor_by_rule(MIXED, order, rule="shift", shift=5, values=values, max_length=60)
    support = idf.read_graph(MIXED).noise_support(order)
    for index in tensor:
        flow = mode_sum([[-3, 1], [sympy.Rational(1, 2), -4]], tensor, index)
        assert abs(flow + int(tuple(sorted(index)) in support)) < 1e-15


def test_shift_rule_in_symbols_misses_only_longer_treks():
    tensor = tensor_by_rule(MIXED, 2, rule="shift", shift="3/2", max_length=2)
    weights = sympy.symbols("l_1_1 m_1_2 m_2_1 l_2_2")
    drift = (sympy.Matrix(2, 2, weights) - sympy.eye(2) * 3 / 2).tolist()
    for index in tensor:
        residual = sympy.Poly(
            mode_sum(drift, tensor, index) + noise_entry(index, "c2_1_2"), weights
        )
        assert set(map(sum, residual.monoms())) == {3}
    assert idf.trek_rule(MIXED, ["1", "2"], rule="shift").converges is None


def test_a_radius_below_one_is_not_enough_for_a_smaller_shift():
    # M = -1 is stable and Lambda = -3/4, yet the series has the ratio -3.
    with pytest.raises(idf.InputError, match="spectral radius"):
        idf.trek_rule("1->1", ["1", "1"], rule="shift", shift="1/4", values={"m_1_1": -1})
    assert radius_is_below(2, {(0, 1): Fraction(1), (1, 0): Fraction(-1)}, Fraction(1)) is False


@settings(max_examples=100)
@given(st.lists(st.integers(-3, 3), min_size=9, max_size=9), st.integers(1, 6))
def test_spectral_radius_against_floating_point(entries, bound):
    matrix = np.reshape(entries, (3, 3))
    weights = {(a, b): Fraction(int(matrix[b, a])) for b, a in zip(*matrix.nonzero(), strict=True)}
    expected = max(abs(np.linalg.eigvals(matrix))) < bound + 1 / 7
    assert radius_is_below(3, weights, bound + Fraction(1, 7)) == expected


@pytest.mark.parametrize("rule", ["zeta", "unit"])
@pytest.mark.parametrize(("order", "r"), [(2, 3), (2, 5), (3, 3), (4, 4)])
def test_rules_in_zeta_solve_the_equation(rule, order, r):
    text = "3->1, 1->2, 3->2"
    drift = [[int(w != 0) if rule == "unit" else w for w in row] for row in symbolic_drift(text)]
    for node in range(3):
        drift[node][node] = -1 / (r * ZETA)
    tensor = tensor_by_rule(text, order, rule=rule, order=r)
    for index in itertools.combinations_with_replacement(range(3), order):
        assert sympy.expand(mode_sum(drift, tensor, index)) == -int(len(set(index)) == 1)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1->2, 2->1", {"rule": "zeta"}, "need a DAG"),
        ("1->2, 1->1", {"rule": "unit"}, "every self-loop"),
        ("1->2", {"rule": "zeta", "values": {"m_1_1": 1}}, "No parameter"),
        ("1->2", {"rule": "seris"}, "Did you mean 'series'"),
        ("1->2", {"rule": "shift", "shift": 0}, "not positive"),
        ("1->2", {"shift": 2}, "belongs to the rule"),
        ("1->2", {"max_length": -1}, "not a length"),
    ],
)
def test_bad_requests(text, options, message):
    with pytest.raises(idf.InputError, match=message):
        idf.trek_rule(text, ["1", "2"], **options)
