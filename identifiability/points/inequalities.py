"""Strict linear inequalities over the rationals: a solution, or weights that rule one out."""

from collections.abc import Sequence
from fractions import Fraction

from identifiability.algebra.rational_kernel import primitive
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.model.errors import InconsistencyError


def dot(first: Sequence[int | Fraction], second: Sequence[int | Fraction]) -> Fraction:
    return Fraction(sum(x * y for x, y in zip(first, second, strict=True)))


def make_positive(forms: Sequence[Sequence[int | Fraction]]) -> list[Fraction] | None:
    """A vector at which every linear form is positive, or None if there is provably none.

    By Gordan's theorem there is none exactly when an average of the forms is zero. The first phase
    of the simplex method, with Bland's rule, finds that average or, as its dual, the vector.
    Either answer is checked before it is returned.
    """
    scaled = [primitive(form) for form in forms]
    count, size = len(scaled), len(scaled[0]) + 1
    equations = [*map(list, zip(*scaled, strict=True)), [1] * count]
    rows = [
        [to_fmpq(v) for v in (*equation, *(int(i == j) for j in range(size)), int(i == size - 1))]
        for i, equation in enumerate(equations)
    ]
    cost = [
        to_fmpq(int(count <= j < count + size)) - sum(row[j] for row in rows)
        for j in range(len(rows[0]))
    ]
    basis = list(range(count, count + size))
    while (enter := next((j for j in range(count + size) if cost[j] < 0), None)) is not None:
        rising = (i for i in range(size) if rows[i][enter] > 0)
        leave = min(rising, key=lambda i: (rows[i][-1] / rows[i][enter], basis[i]))
        pivot = rows[leave] = [value / rows[leave][enter] for value in rows[leave]]
        for row in (*rows, cost):
            if row is not pivot and (factor := row[enter]):
                row[:] = [x - factor * y for x, y in zip(row, pivot, strict=True)]
        basis[leave] = enter

    vector = [to_fraction(value - 1) for value in cost[count : count + size - 1]]
    if all(dot(form, vector) > 0 for form in scaled):
        return vector
    values = {column: to_fraction(row[-1]) for column, row in zip(basis, rows, strict=True)}
    weights = [values.get(column, Fraction(0)) for column in range(count)]
    if min(weights) >= 0 and [dot(e, weights) for e in equations] == [0] * (size - 1) + [1]:
        return None
    raise InconsistencyError("The simplex method gave neither a solution nor a refutation.")
