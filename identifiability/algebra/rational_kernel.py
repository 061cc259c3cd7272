"""Exact kernels of rational matrices, without the swell of fraction-free elimination."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mat

from identifiability.algebra.prime_fields import pivot_columns, primes
from identifiability.algebra.rationals import to_fmpq

Vector = list[int]
# Lattice reduction is worth its time up to about this many bits in a whole basis.
_REDUCTION_BITS = 60_000


class RationalKernel(NamedTuple):
    basis: list[Vector]
    prime: int
    """Modulo this prime the matrix, with each row scaled to coprime integers, keeps its rank."""


def primitive(values: Sequence[int | Fraction]) -> Vector:
    """The positive multiple whose entries are coprime integers."""
    return _primitive([to_fmpq(value) if value else 0 for value in values])


def _primitive(values: list[Any]) -> Vector:
    numerators = fmpq_mat(1, len(values), values).numer_denom()[0].entries()
    divisor = fmpz(0)
    for value in numerators:
        divisor = divisor.gcd(value)
    return [int(value // (divisor or 1)) for value in numerators]


def rational_kernel(rows: Sequence[Sequence[int | Fraction]], width: int) -> RationalKernel:
    """A basis of primitive integer vectors, one for each column that depends on earlier ones.

    A prime proposes a largest invertible minor. The vectors are solved from it and then tried on
    every row, so an unlucky prime costs a second round and never a wrong answer.
    """
    scaled = [primitive(row) for row in rows if any(row)]
    matrix = fmpz_mat(len(scaled), width, [value for row in scaled for value in row])
    candidates = primes()
    while True:
        prime = next(candidates)
        reduced = nmod_mat(matrix, prime)
        chosen = [scaled[row] for row in pivot_columns(reduced.transpose())]
        basis = _solve_free_columns(chosen, pivot_columns(reduced), width)
        if not basis or not any((matrix * fmpz_mat(basis).transpose()).entries()):
            return RationalKernel(basis, prime)


def _solve_free_columns(rows: list[Vector], pivots: list[int], width: int) -> list[Vector]:
    free = sorted(set(range(width)) - set(pivots))
    vectors: list[list[Any]] = [[int(place == column) for place in range(width)] for column in free]
    if pivots and free:
        square = fmpq_mat([[row[column] for column in pivots] for row in rows])
        right = fmpq_mat([[-row[column] for column in free] for row in rows])
        solution = square.solve(right, algorithm="dixon")  # type: ignore[call-arg]
        for position, vector in enumerate(vectors):
            for row, column in enumerate(pivots):
                vector[column] = solution[row, position]
    return [_primitive(vector) for vector in vectors]


def height(vector: Vector) -> int:
    return max(map(abs, vector)).bit_length()


def shortened(basis: list[Vector]) -> list[Vector]:
    """Another basis of the same space, with smaller entries if that is cheap, shortest first."""
    if len(basis) > 1 and sum(map(height, basis)) * len(basis) <= _REDUCTION_BITS:
        # Dividing by the lattice of the columns leaves every integer vector of the space.
        lattice = fmpz_mat(basis)
        divisor = fmpz_mat(lattice.transpose().hnf().tolist()[: len(basis)]).transpose()
        saturated = fmpq_mat(divisor).solve(fmpq_mat(lattice)).numer_denom()[0]
        basis = [list(map(int, row)) for row in saturated.lll().tolist()]
    return sorted(basis, key=lambda vector: (height(vector), sum(map(abs, vector))))
