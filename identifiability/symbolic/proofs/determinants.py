"""The determinant of a sparse matrix of polynomials in one variable: its lowest term, or all."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, lcm, prod

from flint import fmpq_mat, fmpq_poly, fmpz_mat, nmod, nmod_mat

from identifiability.algebra.interpolation import Residues, interpolate
from identifiability.algebra.prime_fields import primes_with_product_above
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.model.connectivity import strong_components
from identifiability.runtime.progress import report_progress

Weights = Sequence[Mapping[int, int]]
"""A number for each non-zero entry of a square matrix, by row and then by column."""
Coefficients = Sequence[Mapping[int, Fraction]]


@dataclass(frozen=True)
class RowMatching:
    """A permutation of least weight, and the entries that such permutations can use.

    The tight entries are those whose weight is the sum of their row's and column's potentials.
    A permutation has the least weight exactly when all its entries are tight.
    """

    weight: int
    column_of: list[int]
    tight: list[list[int]]


def lightest_matching(weights: Weights) -> RowMatching | None:
    """A minimum-weight perfect matching of rows to columns, or None if there is none."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    size = len(weights)
    by_column: list[list[int]] = [[] for _ in weights]
    columns, shifted, starts = [], [], [0]
    # scipy takes a weight of zero for a missing entry.
    shift = 1 - min(min(row.values(), default=0) for row in weights)
    for position, row in enumerate(weights):
        for column, weight in row.items():
            by_column[column].append(position)
            columns.append(column)
            shifted.append(weight + shift)
        starts.append(len(columns))
    sparse = csr_matrix((shifted, columns, starts), shape=(size, size), dtype=float)
    try:
        column_of = min_weight_full_bipartite_matching(sparse)[1].tolist()
    except ValueError:
        return None

    # Bellman-Ford finds the potentials; it ends because no lighter matching exists.
    row_potential, column_potential = [0] * size, [0] * size
    pending = deque(range(size))
    while pending:
        position = pending.popleft()
        column = column_of[position]
        column_potential[column] = weights[position][column] - row_potential[position]
        for other in by_column[column]:
            allowed = weights[other][column] - column_potential[column]
            if allowed < row_potential[other]:
                row_potential[other] = allowed
                pending.append(other)
    tight = [
        [column for column, weight in row.items() if weight == own + column_potential[column]]
        for row, own in zip(weights, row_potential, strict=True)
    ]
    return RowMatching(sum(row_potential) + sum(column_potential), column_of, tight)


def permutation_sign(image: Sequence[int]) -> int:
    sign, seen = 1, [False] * len(image)
    for start in range(len(image)):
        position, seen[start] = image[start], True
        while not seen[position]:
            sign, seen[position], position = -sign, True, image[position]
    return sign


def diagonal_blocks(entries: Coefficients, column_of: Sequence[int]) -> list[list[int]]:
    """The rows of the diagonal blocks of the finest block triangular form."""
    row_of = {column: row for row, column in enumerate(column_of)}
    links = [(row, row_of[column]) for row, used in enumerate(entries) for column in used]
    return strong_components(len(entries), links)


def sparse_determinant(entries: Coefficients, column_of: Sequence[int]) -> Fraction:
    """The determinant, given one permutation whose entries are all present."""
    determinant = to_fmpq(permutation_sign(column_of))
    for rows in diagonal_blocks(entries, column_of):
        block = [[to_fmpq(entries[i].get(column_of[j], 0)) for j in rows] for i in rows]
        determinant *= fmpq_mat(block).det()
    return to_fraction(determinant)


def leibniz_terms(
    entries: Coefficients, column_of: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], Fraction]]:
    """Every permutation whose entries are all present, with its signed product."""
    choices = []
    for rows in diagonal_blocks(entries, column_of):
        inside = {column_of[row] for row in rows}
        choices += [(row, sorted(inside.intersection(entries[row]))) for row in rows]
    partial: list[dict[int, int]] = [{}]
    for row, columns in choices:
        partial = [{**taken, c: row} for taken in partial for c in columns if c not in taken]
    for image in sorted(tuple(sorted(taken, key=taken.__getitem__)) for taken in partial):
        term = prod((entries[row][column] for row, column in enumerate(image)), start=Fraction(1))
        yield image, permutation_sign(image) * term


def full_determinant(entries: Sequence[Mapping[int, fmpq_poly]]) -> list[Fraction]:
    """The coefficients, constant first, of the determinant of a sparse matrix.

    It is interpolated modulo primes. A heaviest matching bounds the degree, and Hadamard's
    inequality on the unit circle bounds the coefficients, so the result is exact.
    """
    heaviest = lightest_matching([{c: -e.degree() for c, e in row.items()} for row in entries])
    if heaviest is None:
        return []
    scales = [lcm(*(int(entry.denom()) for entry in row.values())) for row in entries]
    rows = [
        {column: (entry * scale).numer() for column, entry in row.items()}
        for row, scale in zip(entries, scales, strict=True)
    ]
    squares = prod(sum(sum(map(abs, e.coeffs())) ** 2 for e in row.values()) for row in rows)
    # Below 2^60, flint's dot products of this length fit in two words.
    primes = primes_with_product_above(2 * isqrt(int(squares)) + 2, bits=60)
    count = 1 - heaviest.weight
    values: list[list[nmod]] = [[] for _ in primes]
    matrix = fmpz_mat(len(rows), len(rows))
    for point in range(count):
        report_progress("evaluating the determinant", point, count)
        for position, row in enumerate(rows):
            for column, entry in row.items():
                matrix[position, column] = entry(point)
        for found, prime in zip(values, primes, strict=True):
            found.append(nmod_mat(matrix, prime).det())

    residues = Residues(count)
    for found, prime in zip(values, primes, strict=True):
        interpolated = interpolate(found, prime)
        residues.add((interpolated[power] for power in range(count)), prime)
    polynomial = fmpq_poly(residues.integers(), prod(scales))
    return [to_fraction(coefficient) for coefficient in polynomial.coeffs()]
