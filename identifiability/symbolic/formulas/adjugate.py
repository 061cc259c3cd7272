"""Invert a diagonal block of B_k(M) without elimination.

A block's eigenvalues are sums of eigenvalues of M, so its characteristic polynomial follows from
the traces of powers of M. Cayley-Hamilton then gives the adjugate by Horner's rule. Every product
in that rule has a linear factor, and nothing of a higher degree than the answer is ever formed.
"""

from collections.abc import Sequence
from math import factorial

from identifiability.runtime.progress import report_progress
from identifiability.symbolic.formulas.rational_functions import Polynomial

SparseMatrix = Sequence[Sequence[tuple[int, Polynomial]]]
"""For each row, its (column, entry) pairs."""
Series = list[Polynomial]


def block_characteristic(
    parts: Sequence[tuple[SparseMatrix, int]], size: int, one: Polynomial
) -> list[Polynomial]:
    """The coefficients of det(x I - B), highest power first.

    Each part is M on one strongly connected component, and how many of the block's indices lie
    in that component.
    """
    # The series is the sum of exp(t mu) over the block's eigenvalues mu.
    series = [one] + [one * 0] * size
    for drift, repeats in parts:
        series = _product(series, _symmetric_power(_trace_series(drift, size, one), repeats))
    power_sums = [term * factorial(power) for power, term in enumerate(series)]
    coefficients = [one]
    for count in range(1, size + 1):
        report_progress("characteristic polynomial", count, size)
        newton = dot(power_sums[1 : count + 1], coefficients[::-1])
        coefficients.append(-newton / count)
    return coefficients


def scaled_solution(
    matrix: SparseMatrix, characteristic: Sequence[Polynomial], right: Sequence[Polynomial]
) -> list[Polynomial]:
    """The vector y for which x = y / characteristic[-1] solves matrix x + right = 0."""
    vector = list(right)
    for step, coefficient in enumerate(characteristic[1:-1], 1):
        report_progress("solving a block", step, len(right))
        vector = [
            sum((entry * vector[column] for column, entry in row), coefficient * own)
            for row, own in zip(matrix, right, strict=True)
        ]
    return vector


def dot(first: Sequence[Polynomial], second: Sequence[Polynomial]) -> Polynomial:
    return sum((a * b for a, b in zip(first, second, strict=True)), first[0] * 0)


def transposed(matrix: SparseMatrix) -> SparseMatrix:
    columns: list[list[tuple[int, Polynomial]]] = [[] for _ in matrix]
    for position, row in enumerate(matrix):
        for column, entry in row:
            columns[column].append((position, entry))
    return columns


def _trace_series(matrix: SparseMatrix, degree: int, one: Polynomial) -> Series:
    """The trace of exp(t matrix), up to t^degree."""
    zero = one * 0
    traces = [one * len(matrix)] + [zero] * degree
    for start in range(len(matrix)):
        vector = [one if row == start else zero for row in range(len(matrix))]
        for power in range(1, degree + 1):
            vector = [sum((entry * vector[at] for at, entry in row), zero) for row in matrix]
            traces[power] = traces[power] + vector[start]
    return [trace / factorial(power) for power, trace in enumerate(traces)]


def _symmetric_power(traces: Series, repeats: int) -> Series:
    """The complete symmetric polynomial of the numbers exp(t lambda), by Newton's identity."""
    complete = [[traces[0] ** 0] + [traces[0] * 0] * (len(traces) - 1)]
    for count in range(1, repeats + 1):
        terms = [
            _product([term * i**power for power, term in enumerate(traces)], complete[count - i])
            for i in range(1, count + 1)
        ]
        complete.append([sum(column[1:], column[0]) / count for column in zip(*terms, strict=True)])
    return complete[-1]


def _product(first: Series, second: Series) -> Series:
    return [dot(first[: n + 1], second[n::-1]) for n in range(len(first))]
