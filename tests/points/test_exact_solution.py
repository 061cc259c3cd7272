import itertools
from fractions import Fraction

import pytest
from reference import mode_sum

import identifiability as idf

DRIFT = [["-1/2", 1, 0], [0, 3, "0.25"], [2, 0, -7]]


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_solution_satisfies_the_equation_over_the_rationals_and_modulo_a_prime(order):
    solution = idf.solve_lyapunov(DRIFT, [1, 2, 3], order=order, nodes=["0", "1", "2"])
    tensor = {
        index: solution[tuple(map(str, sorted(index)))]
        for index in itertools.product(range(3), repeat=order)
    }
    drift = [[Fraction(value) for value in row] for row in DRIFT]
    for index in tensor:
        assert mode_sum(drift, tensor, index) == -(index[0] + 1) * (len(set(index)) == 1)
    residues = idf.solve_lyapunov(DRIFT, [1, 2, 3], order=order, modulus=10007)
    for exact, residue in zip(solution.values(), residues.values(), strict=True):
        assert (residue * exact.denominator - exact.numerator) % 10007 == 0


@pytest.mark.parametrize(
    ("drift", "options", "message"),
    [
        ([[1, 0], [0, -1]], {}, "no unique solution"),
        ([[-1, 0], [0, -1]], {"modulus": 100}, "not a prime"),
        ([["1/7", 0], [0, -1]], {"modulus": 7}, "another prime"),
        ([[-1, 0]], {}, "length"),
    ],
)
def test_refusals(drift, options, message):
    with pytest.raises(idf.InputError, match=message):
        idf.solve_lyapunov(drift, 1, order=2, **options)
