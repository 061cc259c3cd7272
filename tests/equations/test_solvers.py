import random
from fractions import Fraction

import pytest
from flint import nmod_mat
from hypothesis import given
from hypothesis import strategies as st
from reference import PRIME, graphs, kronecker_solve, sparse_cyclic_graph

from identifiability.certificates.checks.modular import no_eigenvalues_cancel
from identifiability.certificates.checks.redraw import solve as verifier_solve
from identifiability.equations.assembly import b_matrix, implied_noise
from identifiability.equations.block_solver import solve_modular_by_blocks, solve_rational
from identifiability.equations.cyclic_solver import solve_by_cyclic_vector
from identifiability.equations.eigenvalue_sums import has_unique_solution, sum_polynomial
from identifiability.equations.modular_solver import solve_modular


def random_point(graph, order):
    rng, nodes = random.Random(7), range(graph.size)
    drift = [[rng.randrange(1, PRIME) * ((a, b) in graph.arcs) for a in nodes] for b in nodes]
    return drift, {index: rng.randrange(PRIME) for index in graph.noise_support(order)}


def verifier_solver(drift, noise, order, prime):
    sparse = {(a, b): v for b, row in enumerate(drift) for a, v in enumerate(row) if v}
    return verifier_solve(len(drift), sparse, noise, order, prime)


@pytest.mark.parametrize(
    "solver", [solve_modular, solve_by_cyclic_vector, solve_modular_by_blocks, verifier_solver]
)
@given(graphs(most=3), st.integers(2, 5))
def test_solvers_agree_with_the_kronecker_sum(solver, graph, order):
    drift, noise = random_point(graph.with_self_loops("all"), order)
    expected = kronecker_solve(drift, noise, order)
    solution = solver(drift, noise, order, PRIME)
    assert solution == {index: v for index, v in expected.items() if list(index) == sorted(index)}


@pytest.mark.parametrize(("size", "order"), [(16, 2), (16, 3), (9, 4)])
def test_the_fast_path_satisfies_the_equation(size, order):
    drift, noise = random_point(sparse_cyclic_graph(size), order)
    solution = solve_by_cyclic_vector(drift, noise, order, PRIME)
    implied = implied_noise(drift, solution, list(solution))
    assert {index: value % PRIME for index, value in implied.items() if value % PRIME} == noise


def test_a_matrix_without_a_cyclic_vector_is_left_to_the_blocks():
    drift = [[-1 * (i == j) for j in range(3)] for i in range(3)]
    assert solve_by_cyclic_vector(drift, {(0, 0, 0): 3}, 3, PRIME) is None
    assert solve_modular(drift, {(0, 0, 0): 3}, 3, PRIME)[0, 0, 0] == 1


small_matrices = st.integers(1, 3).flatmap(
    lambda d: st.lists(st.lists(st.integers(-2, 2), min_size=d, max_size=d), min_size=d, max_size=d)
)


@given(small_matrices, st.integers(2, 5))
def test_the_spectrum_of_b_matches_its_characteristic_polynomial(drift, order):
    matrix, operator = nmod_mat(drift, PRIME), nmod_mat(b_matrix(drift, order), PRIME)
    assert sum_polynomial(matrix, order) == operator.charpoly()
    assert has_unique_solution(matrix, order) == (operator.det() != 0)
    assert no_eigenvalues_cancel(matrix, order) == (operator.det() != 0)


@pytest.mark.parametrize("prime", [3, 101, PRIME])
def test_a_singular_operator_is_noticed_even_where_no_noise_reaches(prime):
    with pytest.raises(ZeroDivisionError):
        solve_modular([[1, 0], [0, -1]], {(0, 0): 1, (1, 1): 1}, 2, prime)


def test_rational_solution_of_the_exceptional_pair():
    noise = {(0, 0, 0): Fraction(6, 7), (1, 1, 1): Fraction(15, 7)}
    solution = solve_rational([[-2, 2], [1, -4]], noise, 3)
    assert list(solution.values()) == [Fraction(n, 21) for n in (4, 1, 1, 4)]
