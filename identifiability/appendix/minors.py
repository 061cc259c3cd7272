"""One minor that is not zero, chosen and ordered so that it is easy to evaluate."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mat

from identifiability.algebra.minors import Minor, ModularMinor
from identifiability.algebra.prime_fields import from_rows, pivot_columns, primes
from identifiability.algebra.rational_kernel import primitive
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.symbolic.proofs.determinants import diagonal_blocks, lightest_matching

Numbers = Sequence[Sequence[int | Fraction]]


def rank_of(matrix: Numbers) -> int:
    """A lower bound, which only an unlucky prime keeps from being the rank."""
    return from_rows(list(map(primitive, matrix)), next(primes())).rank() if matrix else 0


def _independent(matrix: Sequence[Sequence[int]], prime: int) -> tuple[list[int], list[int]]:
    """The sparsest independent rows, and the last independent columns."""
    if not matrix:
        return [], []
    order = sorted(
        range(len(matrix)), key=lambda r: (sum(map(bool, matrix[r])), sum(map(abs, matrix[r])))
    )
    reduced = from_rows([matrix[row][::-1] for row in order], prime)
    rows = [order[place] for place in pivot_columns(reduced.transpose())]
    return sorted(rows), sorted(len(matrix[0]) - 1 - place for place in pivot_columns(reduced))


def largest_minor(matrix: Numbers, prime: int | None = None) -> Minor:
    """A minor of the matrix's rank modulo the prime, with each row scaled to coprime integers."""
    rows, columns = _independent(list(map(primitive, matrix)), prime or next(primes()))
    if not rows:
        return Minor([], [], [], [])
    present = [{j: Fraction(1) for j, c in enumerate(columns) if matrix[r][c]} for r in rows]
    # Of the orders with no zero on the diagonal, that nearest to the given one.
    matching = lightest_matching([{j: int(i != j) for j in row} for i, row in enumerate(present)])
    assert matching is not None
    groups = diagonal_blocks(present, matching.column_of)
    column_for = [columns[place] for place in matching.column_of]

    def part(places: Sequence[int]) -> list[list[Fraction]]:
        return [[Fraction(matrix[rows[i]][column_for[j]]) for j in places] for i in places]

    determinants = (fmpq_mat([list(map(to_fmpq, row)) for row in part(g)]).det() for g in groups)
    blocks = list(zip(map(len, groups), map(to_fraction, determinants), strict=True))
    order = [place for group in groups for place in group]
    return Minor([rows[i] for i in order], [column_for[j] for j in order], part(order), blocks)


def largest_minor_modulo(matrix: Sequence[Sequence[int]], prime: int) -> ModularMinor:
    rows, columns = _independent(matrix, prime)
    square = [[matrix[row][column] for column in columns] for row in rows]
    return ModularMinor(rows, columns, prime, int(from_rows(square, prime).det()) if rows else 1)
