"""The exact test of one matrix: Routh's scheme on its characteristic polynomial."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm

from flint import fmpz, fmpz_mat

from identifiability.model.connectivity import strong_components
from identifiability.model.indices import Arc

Weights = dict[Arc, Fraction]
"""A sparse matrix. The weight of (source, target) is M[target][source]."""


def is_stable(drift_rows: Sequence[Sequence[int | Fraction]]) -> bool:
    """Whether every eigenvalue has a negative real part.

    >>> is_stable([[0, 1], [-1, -1]]), is_stable([[0, 1], [-1, 0]])
    (True, False)
    """
    weights = {
        (source, target): Fraction(value)
        for target, row in enumerate(drift_rows)
        for source, value in enumerate(row)
        if value
    }
    components = strong_components(len(drift_rows), weights)
    return all(is_stable_on(nodes, weights) for nodes in components)


def is_stable_on(nodes: Sequence[int], weights: Mapping[Arc, Fraction]) -> bool:
    """Whether the principal submatrix on these nodes is stable."""
    return has_stable_spectrum(integer_multiple(nodes, weights))


def integer_multiple(nodes: Sequence[int], weights: Mapping[Arc, Fraction]) -> fmpz_mat:
    """A positive multiple of a principal submatrix, as an integer matrix."""
    at = {node: place for place, node in enumerate(nodes)}
    inside = [(at[b], at[a], value) for (a, b), value in weights.items() if a in at and b in at]
    scale = lcm(*(value.denominator for _, _, value in inside))
    matrix = fmpz_mat(len(nodes), len(nodes))
    for row, column, value in inside:
        matrix[row, column] = value.numerator * (scale // value.denominator)
    return matrix


def has_stable_spectrum(matrix: fmpz_mat) -> bool:
    coefficients = matrix.charpoly().coeffs()[::-1]
    return min(coefficients) > 0 and all(minor > 0 for minor in hurwitz_minors(coefficients))


def hurwitz_minors(coefficients: Sequence[fmpz]) -> Iterator[fmpz]:
    """The Hurwitz minors of a monic polynomial, given from its leading coefficient down.

    The rows of Routh's scheme are kept free of fractions. The sequence ends early at a zero.
    """
    upper, lower = list(coefficients[0::2]), list(coefficients[1::2])
    divisors = [fmpz(1), fmpz(1)]
    while lower:
        yield lower[0]
        if lower[0] == 0:
            return
        following = [
            (lower[0] * above - upper[0] * below) // divisors[0]
            for above, below in zip(upper[1:], [*lower[1:], fmpz(0)], strict=False)
        ]
        divisors = [divisors[1], lower[0]]
        upper, lower = lower, following
