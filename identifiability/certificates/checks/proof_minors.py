"""The minors of the paper's proofs, from the Lyapunov equation itself and with no trek rule."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import isqrt, lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from identifiability.certificates.schema.limits import MAX_POLYNOMIAL_OPERATIONS, limit_proof
from identifiability.model.indices import Arc, MultiIndex


class ZetaMinor(NamedTuple):
    """Rows and columns of A at M = tree - I/(r zeta) with identity noise."""

    size: int
    tree: Sequence[Arc]
    rows: Sequence[MultiIndex]
    columns: Sequence[Arc]
    r: int


def _cumulants(
    size: int, tree: Sequence[Arc], order: int, r: int, steps: int
) -> dict[MultiIndex, fmpq_poly]:
    """The non-zero cumulants up to zeta^steps, for M = tree - I/(r zeta) and identity noise.

    The equation reads K = (r zeta / order) (C + sum of the mode products of K with the tree).
    """
    factor = fmpq_poly([0, r], order)
    found: dict[MultiIndex, fmpq_poly] = {}
    newest = {(node,) * order: factor for node in range(size)}
    for _ in range(steps):
        following: dict[MultiIndex, fmpq_poly] = {}
        for index, term in newest.items():
            found[index] = found.get(index, 0) + term
            for parent, child in tree:
                if parent in index:
                    row = _replaced(index, parent, child)
                    following[row] = following.get(row, 0) + row.count(child) * factor * term
        newest = following
    return found


def _replaced(index: MultiIndex, old: int, new: int) -> MultiIndex:
    place = index.index(old)
    return tuple(sorted((*index[:place], new, *index[place + 1 :])))


def _minor(
    cumulants: Mapping[MultiIndex, fmpq_poly], rows: Sequence[MultiIndex], columns: Sequence[Arc]
) -> list[dict[int, fmpq_poly]]:
    """The non-zero entries: in the column a -> b, each b of the row gives way to a in turn."""
    place = {arc: position for position, arc in enumerate(columns)}
    completions: dict[MultiIndex, list[tuple[int, fmpq_poly]]] = {}
    for index, value in cumulants.items():
        for source in set(index):
            at = index.index(source)
            completions.setdefault(index[:at] + index[at + 1 :], []).append((source, value))
    minor: list[dict[int, fmpq_poly]] = [{} for _ in rows]
    for entries, row in zip(minor, rows, strict=True):
        for at, target in enumerate(row):
            for source, value in completions.get(row[:at] + row[at + 1 :], ()):
                if (source, target) in place:
                    column = place[source, target]
                    entries[column] = entries.get(column, 0) + value
    return minor


def _determinant(rows: Sequence[Mapping[int, fmpq]]) -> fmpq:
    """Gaussian elimination on sparse rows of fmpq."""
    pivots: dict[int, dict[int, fmpq]] = {}
    for given in rows:
        row = {column: value for column, value in given.items() if value != 0}
        while row and (first := min(row)) in pivots:
            ratio = row[first] / pivots[first][first]
            for column, value in pivots[first].items():
                row[column] = row.get(column, 0) - ratio * value
            row = {column: value for column, value in row.items() if value != 0}
        if not row:
            return fmpq(0)
        pivots[min(row)] = row
    determinant = prod((row[column] for column, row in pivots.items()), start=fmpq(1))
    image = list(pivots)
    for position in range(len(image)):
        while (other := image[position]) != position:
            image[position], image[other], determinant = image[other], other, -determinant
    return determinant


def diagonal_determinant(size: int, columns: Sequence[Arc], r: int) -> fmpq:
    """The minor with the row (t...t s) for the column t -> s, at M = -I/r and identity noise."""
    rows = [tuple(sorted((source,) * (r - 1) + (target,))) for source, target in columns]
    minor = _minor(_cumulants(size, [], r, r, 1), rows, columns)
    return _determinant([{c: entry[1] for c, entry in row.items()} for row in minor])


def lowest_term(of: ZetaMinor) -> tuple[int, fmpq]:
    """A degree below which the determinant has no term, and the coefficient of that degree.

    Each column is divided by the power of zeta that all its entries share, and zeta is set to 0.
    No column needs more than zeta^2, so the cumulants are cut off there.
    """
    size, tree, rows, columns, r = of
    cumulants = _cumulants(size, tree, 2, r, 2) | _cumulants(size, tree, r, r, 2)
    minor, shared = _minor(cumulants, rows, columns), [2] * len(columns)
    for entries in minor:
        for column, entry in entries.items():
            shared[column] = min(shared[column], 1 if entry[1] != 0 else 2)
    return sum(shared), _determinant([{c: e[shared[c]] for c, e in row.items()} for row in minor])


def is_determinant(terms: Mapping[int, Fraction], of: ZetaMinor) -> bool:
    """Whether a polynomial is the whole determinant. The test is exact.

    After scaling, both have integer coefficients within Hadamard's bound. They are equal if they
    agree at more points than their degree, modulo primes whose product is over twice that bound.
    """
    size, tree, rows, columns, r = of
    cumulants = _cumulants(size, tree, 2, r, 2 * size) | _cumulants(size, tree, r, r, r * size)
    given = _minor(cumulants, rows, columns)
    scales = [lcm(*(int(entry.denom()) for entry in row.values())) for row in given]
    minor = [
        {c: (e * n).numer() for c, e in row.items()} for row, n in zip(given, scales, strict=True)
    ]
    degree = sum(max(entry.degree() for entry in row.values()) for row in minor)
    lengths = (sum(sum(map(abs, entry.coeffs())) ** 2 for entry in row.values()) for row in minor)
    bound, scale = isqrt(int(prod(lengths))), prod(scales)
    scaled = {power: value * scale for power, value in terms.items()}
    if any(n > degree or c.denominator != 1 or abs(c) > bound for n, c in scaled.items()):
        return False
    claimed = fmpz_poly([int(scaled.get(power, 0)) for power in range(degree + 1)])

    count = (2 * bound).bit_length() // 59 + 1
    limit_proof((degree + 1) * count * len(minor) ** 3, MAX_POLYNOMIAL_OPERATIONS, "operations")
    primes = list(islice((n for n in range(2**59, 2**60) if fmpz(n).is_prime()), count))
    matrix = fmpz_mat(len(minor), len(minor))
    for point in range(degree + 1):
        for position, row in enumerate(minor):
            for column, entry in row.items():
                matrix[position, column] = entry(point)
        value = claimed(point)
        if any(int(nmod_mat(matrix, prime).det()) != value % prime for prime in primes):
            return False
    return True
