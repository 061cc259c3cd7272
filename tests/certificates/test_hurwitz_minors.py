"""A minor of the Hurwitz matrix is positive at stable polynomials unless its diagonal has a 0."""

import random
from itertools import combinations

import pytest
from flint import fmpz_mat, fmpz_poly

from identifiability.certificates.checks.hurwitz_minors import (
    hurwitz_minor,
    is_positive_when_stable,
    routh_coefficients,
)
from identifiability.certificates.schema.limits import MAX_IDENTITY_NODES, MAX_MINOR
from identifiability.certificates.schema.stability import HurwitzMinor


def minors(degree):
    for size in range(1, MAX_MINOR + 1):
        subsets = list(combinations(range(degree), size))
        yield from (HurwitzMinor(rows, columns) for rows in subsets for columns in subsets)


def count_positive(degree):
    count = 0
    for minor in minors(degree):
        if all(0 <= 2 * j - i + 1 <= degree for i, j in zip(*minor, strict=True)):
            assert is_positive_when_stable(degree, minor)
            count += 1
        else:
            assert hurwitz_minor(routh_coefficients(degree), minor) == 0
            assert not is_positive_when_stable(degree, minor)
    return count


@pytest.mark.parametrize("degree", range(1, 7))
def test_minors_of_low_degree(degree):
    assert count_positive(degree) >= degree


@pytest.mark.slow
def test_every_minor_within_the_limits():
    assert sum(map(count_positive, range(1, MAX_IDENTITY_NODES + 1))) == 48_854


@pytest.mark.parametrize("degree", range(1, 6))
def test_the_signs_are_those_at_a_polynomial_with_known_roots(degree):
    rng, polynomial = random.Random(degree), fmpz_poly([3, 1] if degree % 2 else [1])
    for _ in range(degree // 2):
        polynomial *= fmpz_poly([rng.randint(1, 50), rng.randint(1, 5), 1])
    for minor in minors(degree):
        entries = [[2 * j - i + 1 for j in minor.columns] for i in minor.rows]
        value = fmpz_mat(
            [[polynomial[degree - k] if 0 <= k <= degree else 0 for k in row] for row in entries]
        ).det()
        assert value > 0 if is_positive_when_stable(degree, minor) else value == 0
