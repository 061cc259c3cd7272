"""Lemma C1 for all orders r ≥ 9 at once, and u ≠ 1.

The tuples (x, ..., x, a, b, c), with n = r - 3 copies of x, are safe. Once the class of n modulo m
is fixed, their rows are polynomials in n. They must have full rank at every n ≥ 6 of the class.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice
from random import Random
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from identifiability.reproduction.theorems.cycle_rows import (
    cleared_row,
    roots_modulo,
    splitting_primes,
    twists,
)

_DEGREE = 4
"""Of a row in n: it has four denominators."""
_ONLY_ONES_FROM = 12
"""From this length, x = 1 gives enough rows, and then the class of n does not matter."""
_PRIMES_TRIED = 12


class Case(NamedTuple):
    length: int
    twist: int
    remainder: int
    """Of n modulo the length."""


def cases(length: int) -> Iterator[Case]:
    for twist in twists(length)[1:]:
        for remainder in range(length if length < _ONLY_ONES_FROM else 1):
            yield Case(length, twist, remainder)


def _tuples(case: Case) -> list[tuple[int, int, int, int]]:
    """The (x, a, b, c) of product 1/u. On long cycles a sample, which can only lower the rank."""
    length, short = case.length, case.length < _ONLY_ONES_FROM
    found = [
        (x, a, b, c)
        for x in range(length if short else 1)
        for a, b in combinations_with_replacement(range(length), 2)
        if (c := (-case.twist - case.remainder * x - a - b) % length) >= b
    ]
    return found if short else Random(length).sample(found, min(len(found), 3 * length))


def has_full_rank_modulo(case: Case, prime: int) -> bool:
    """At every residue of n, and so at every integer n of the class."""
    roots = [nmod_poly([root], prime) for root in roots_modulo(case.length, prime)]
    n = nmod_poly([0, 1], prime)
    rows = [
        cleared_row(roots, case.twist, [(x, n), *((a, roots[0]) for a in others)])
        for x, *others in _tuples(case)
    ]
    top, *lower = (
        nmod_mat([[entry[power] for entry in row] for row in rows], prime)
        for power in range(_DEGREE, -1, -1)
    )
    for residue in range(prime):
        matrix = top
        for coefficient in lower:
            matrix = matrix * residue + coefficient
        if matrix.rank() <= case.length:
            return False
    return True


def settling_prime(case: Case) -> int | None:
    candidates = islice(splitting_primes(case.length), _PRIMES_TRIED)
    return next((prime for prime in candidates if has_full_rank_modulo(case, prime)), None)


def _integer_rows(case: Case, n: int) -> fmpz_mat:
    """The rows, with a root of unity written as the companion matrix of its minimal polynomial."""
    *lower, _ = fmpz_poly.cyclotomic(case.length).coeffs()
    width = len(lower)
    root = fmpz_mat(
        [[int(i == j + 1) for j in range(width - 1)] + [-c] for i, c in enumerate(lower)]
    )
    roots = [root**k for k in range(case.length)]
    rows = [
        cleared_row(roots, case.twist, [(x, roots[0] * n), *((a, roots[0]) for a in others)])
        for x, *others in _tuples(case)
    ]
    places = range(width)
    return fmpz_mat(
        [[block[i, j] for block in row for j in places] for row in rows for i in places]
    )


def integers_of_lower_rank(case: Case) -> list[int] | None:
    """Exactly the integers n at which the rank is not full, or None if it never is.

    They are the roots of det(A'A), a polynomial that is interpolated from its values.
    """
    points = range(2 * _DEGREE * _integer_rows(case, 0).ncols() + 1)
    matrices = (_integer_rows(case, n) for n in points)
    values = fmpq_mat([[(matrix.transpose() * matrix).det()] for matrix in matrices])
    powers = fmpq_mat([[n**k for k in points] for n in points])
    determinant = fmpz_poly(powers.solve(values).numer_denom()[0].entries())
    return sorted(int(root) for root, _ in determinant.roots()) if determinant else None
