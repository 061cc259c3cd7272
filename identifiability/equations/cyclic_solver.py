"""Solve the Lyapunov equation modulo a prime by the cyclic-vector recursion.

Split the k modes into a leading ones and the rest. The equation becomes A K + s(K) = -C, where
A = B_a(M) mixes the slices of K and s is the Lyapunov operator inside each slice. In the basis
v, Av, A²v, ... the matrix A is the companion of its characteristic polynomial χ, so that

    X[j-1] = R[j] + χ[j] X[last] - s(X[j]),    X[-1] = 0.

Unrolled, this is χ(-s) X[last] = -Σ (-s)^j R[j]. We invert χ(-s) modulo the characteristic
polynomial of s and apply the inverse by Horner's rule. At order 3 that costs d^5 operations
against d^9 for elimination; at order 4, d^6 against d^12.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from random import Random

from flint import nmod_mat

from identifiability.algebra.prime_fields import from_rows, krylov_basis
from identifiability.equations.assembly import Drift, b_matrix
from identifiability.equations.eigenvalue_sums import reflected, sum_polynomial
from identifiability.model.indices import MultiIndex, multi_indices
from identifiability.runtime.progress import report_progress


class _Slices:
    """Symmetric tensors of one order, held as matrices so that s is two products."""

    def __init__(self, drift: Drift, order: int, prime: int) -> None:
        self.split = order // 2
        self._rows = _places(len(drift), self.split)
        self._columns = _places(len(drift), order - self.split)
        self._left = from_rows(b_matrix(drift, self.split), prime)
        self._square = order % 2 == 0
        if not self._square:
            self._right = from_rows(b_matrix(drift, order - self.split), prime).transpose()

    def zero(self) -> nmod_mat:
        return nmod_mat(len(self._rows), len(self._columns), self._left.modulus())

    def cell(self, index: MultiIndex) -> tuple[int, int]:
        return self._rows[index[: self.split]], self._columns[index[self.split :]]

    def all_cells(self, index: MultiIndex) -> list[tuple[int, int]]:
        return [(self._rows[a], self._columns[b]) for a, b in _splits(index, self.split)]

    def apply(self, tensor: nmod_mat) -> nmod_mat:
        product = self._left * tensor
        return product + (product.transpose() if self._square else tensor * self._right)


def solve_by_cyclic_vector(
    drift: Drift, noise: Mapping[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int] | None:
    """The cumulants, or None if B_a(M) shows no cyclic vector or the solution is not unique."""
    size, lead = len(drift), order // 2
    matrix = from_rows(drift, prime)
    leading = sum_polynomial(matrix, lead)
    common, inverse, _ = reflected(leading).xgcd(sum_polynomial(matrix, order - lead))
    if common.degree() > 0:
        return None
    basis = krylov_basis(from_rows(b_matrix(drift, lead), prime), Random(0))
    slices, heads = _Slices(drift, order - lead, prime), _places(size, lead)
    try:
        right_sides = _right_sides(noise, lead, heads, basis, slices)
    except ZeroDivisionError:
        return None

    unrolled = slices.zero()
    for right in reversed(right_sides):
        unrolled = right - slices.apply(unrolled)
    last = slices.zero()
    coefficients = inverse.coeffs()
    for step, coefficient in enumerate(reversed(coefficients)):
        report_progress(f"solving the equation of order {order}", step, len(coefficients))
        last = slices.apply(last) - unrolled * coefficient

    tails = _places(size, order - lead)
    cells = [slices.cell(tail) for tail in tails]
    stacked, current = nmod_mat(len(heads), len(tails), prime), last
    for j in reversed(range(len(heads))):
        for column, cell in enumerate(cells):
            stacked[j, column] = current[cell]
        current = right_sides[j] + last * leading[j] - slices.apply(current)
    solution = basis * stacked
    return {
        index: int(solution[heads[index[:lead]], tails[index[lead:]]])
        for index in multi_indices(size, order)
    }


def _right_sides(
    noise: Mapping[MultiIndex, int],
    lead: int,
    heads: dict[MultiIndex, int],
    basis: nmod_mat,
    slices: _Slices,
) -> list[nmod_mat]:
    """The slices of -C in the Krylov basis. C is sparse, so only its own cells are solved for."""
    columns: dict[tuple[int, int], int] = {}
    entries = [
        (heads[head], columns.setdefault(cell, len(columns)), value)
        for index, value in noise.items()
        for head, tail in _splits(index, lead)
        for cell in slices.all_cells(tail)
    ]
    # One spare column keeps the system from being empty, which would hide a singular basis.
    sparse = nmod_mat(len(heads), len(columns) + 1, basis.modulus())
    for row, column, value in entries:
        sparse[row, column] = -value
    transformed = basis.solve(sparse)
    right_sides = [slices.zero() for _ in heads]
    for j, right in enumerate(right_sides):
        for cell, column in columns.items():
            right[cell] = transformed[j, column]
    return right_sides


def _places(size: int, order: int) -> dict[MultiIndex, int]:
    return {index: place for place, index in enumerate(multi_indices(size, order))}


def _splits(index: MultiIndex, length: int) -> Iterator[tuple[MultiIndex, MultiIndex]]:
    """Each way to part a multi-index into `length` nodes and the rest."""
    for head in dict.fromkeys(combinations(index, length)):
        tail = list(index)
        for node in head:
            tail.remove(node)
        yield head, tuple(tail)
