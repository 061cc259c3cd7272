"""The finite parts of the theorems in docs/mathematics, and the code that recomputes them."""

from itertools import product
from random import Random

import numpy as np
import pytest
from flint import nmod, nmod_mat

import identifiability as idf
from identifiability.equations.assembly import a_matrix_modulo, b_matrix
from identifiability.model.indices import all_arcs, is_diagonal, multi_indices
from identifiability.reproduction.theorems import high_orders, long_cycles, low_orders
from identifiability.reproduction.theorems.cycle_rows import cleared_row, roots_modulo, twists
from identifiability.reproduction.theorems.high_orders import Case
from identifiability.reproduction.theorems.shift import shift_ranks


@pytest.mark.parametrize("length", range(2, 9))
def test_the_shift_is_regular_and_alone_in_its_kernel(length):
    assert shift_ranks(length) == ((length, length), 1)


def test_the_shift_needs_both_orders_when_short_and_is_not_regular_at_order_four():
    assert shift_ranks(2, orders=(3,)).kernel > 1
    assert shift_ranks(4, orders=(4,)).solutions[0] > 4


def test_a_cleared_row_is_the_action_of_a_matrix_on_the_tensor_with_fourier_noise():
    """In node coordinates, with no use of system (3)."""
    m, order, twist, prime = 5, 4, 2, 1021
    roots = roots_modulo(m, prime)
    v = [nmod(value, prime) for value in (3, 1, 4, 15, 9)]
    eigen = np.array([[root**j for j in range(m)] for root in roots])
    inverse = np.array([[root**-j / m for root in roots] for j in range(m)])

    def act(matrix, tensor, slot):
        return np.moveaxis(np.tensordot(matrix, tensor, (1, slot)), 0, slot)

    def change(matrix, tensor):
        for slot in range(order):
            tensor = act(matrix, tensor, slot)
        return tensor

    tensor = np.full((m,) * order, nmod(0, prime))
    for entries in product(range(m), repeat=order):
        if sum(entries) % m == 0:
            tensor[entries] = 1 / sum(roots[a] for a in entries)
    tensor = change(inverse, tensor)
    shifted = sum(act(np.roll(np.eye(m, dtype=int), 1, 0), tensor, s) for s in range(order))
    assert {i for i, value in np.ndenumerate(shifted) if value} == {(j,) * order for j in range(m)}

    matrix = inverse @ np.array([v[a] * eigen[(a + twist) % m] for a in range(m)])
    moved = change(eigen, sum(act(matrix, tensor, slot) for slot in range(order)))
    for entries in product(range(m), repeat=order):
        if (sum(entries) + twist) % m == 0:
            *row, last = cleared_row(roots, twist, [(a, roots[0]) for a in entries])
            assert np.dot(row, v) + last * moved[entries] == 0


def test_one_twist_stands_for_each_order_of_a_root():
    assert [12 // np.gcd(twist, 12) for twist in twists(12)] == [1, 12, 6, 4, 3, 2]


def test_orders_four_to_eight_on_short_cycles():
    pairs = product(range(3, 10), range(4, 9))
    assert [pair for pair in pairs if low_orders.reduced_kernel(*pair) != 1] == [(4, 4)]
    assert low_orders.whole_reduced_kernel(4, 4) == 1


def test_primes_settle_all_high_orders_on_short_cycles_but_for_two_cases():
    cases = [case for length in (3, 4, 5, 6, 12) for case in high_orders.cases(length)]
    left = [case for case in cases if high_orders.settling_prime(case) is None]
    assert left == [Case(3, 1, 0), Case(6, 2, 0)]
    assert [high_orders.integers_of_lower_rank(case) for case in left] == [[0], [0]]


def test_a_case_that_a_prime_settles_has_no_integer_of_lower_rank():
    assert high_orders.settling_prime(Case(4, 1, 2))
    assert high_orders.integers_of_lower_rank(Case(4, 1, 2)) == []


def test_the_exponents_of_the_argument_for_long_cycles():
    assert long_cycles.expansion() == ((9, 10), True)


def generic_kernel(graph, orders, rng, prime=2**61 - 1):
    """By dense elimination at a random point, stable or not. None if an operator is singular."""
    nodes = range(graph.size)
    drift = [[rng.randrange(prime) * ((a, b) in graph.arcs) for a in nodes] for b in nodes]
    cumulants = {}
    for order in orders:
        indices, operator = list(multi_indices(graph.size, order)), b_matrix(drift, order)
        if not nmod_mat(operator, prime).det():
            return None
        noise = nmod_mat([[rng.randrange(prime) * is_diagonal(i)] for i in indices], prime)
        solution = nmod_mat(operator, prime).solve(noise).entries()
        cumulants.update(zip(indices, map(int, solution), strict=True))
    rows = [index for index in cumulants if not is_diagonal(index)]
    a_off = a_matrix_modulo(graph.size, cumulants, rows, all_arcs(graph.size), prime)
    return graph.size**2 - a_off.rank()


@pytest.mark.parametrize("order", [3, 4, 5])
def test_invertible_operators_are_all_that_full_rank_needs(order):
    rng, covered = Random(order), 0
    for _ in range(60):
        size = rng.randrange(3, 6)
        cover = list(enumerate(rng.sample(range(size), size)))
        graph = idf.Graph.numbered(size, cover + rng.sample(all_arcs(size), rng.randrange(4)))
        kernel = generic_kernel(graph, (2, order), rng)
        assert kernel in (None, len(graph.components()))
        covered += kernel is not None and bool(graph.missing_self_loops())
    assert covered >= 10


def test_one_order_can_be_singular_where_another_has_full_rank():
    graph = idf.read_graph("0->1->2->3->0, 0->2", self_loops="listed")
    assert [generic_kernel(graph, (2, order), Random(0)) for order in (3, 4)] == [1, None]


@pytest.mark.slow
def test_computation_agrees_where_the_arguments_by_hand_begin():
    assert shift_ranks(13, orders=(3,)).kernel == 1
    assert {low_orders.reduced_kernel(m, r) for m in range(51, 61) for r in (4, 9)} == {1}


@pytest.mark.slow
def test_every_finite_part_is_as_stated():
    result = idf.reproduce(theorems=True)
    statuses = [item["status"] for item in result.to_dict()["statements"]]
    assert statuses == ["agrees"] * 14
    assert "not peer-reviewed" in str(result)
