"""Points modulo a prime: that one solves the equations, and its kernel."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from flint import fmpz_mod_poly_ctx, nmod_mat, nmod_poly

from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.certificates.statement import rows_of_order
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model

Groups = Sequence[Sequence[Arc]]


def require_solution(model: Model, point: FieldPoint) -> None:
    """The point is on the pattern, and its cumulants are the only solution of every equation."""
    prime, drift, noise, _ = point
    edges = set(model.graph.arcs)
    require(drift.keys() <= edges, "The point's drift has an entry off the graph's edges.")
    require(drift.keys() >= edges, "The point's drift must be non-zero on every edge.")
    matrix = drift_matrix(model.size, drift, prime)
    for order in model.orders:
        # Entry [b, rest] of M K is the term of the equation (b, rest) for the place that b is in.
        terms = zip(*(matrix * fibres(point, model.size, order)).tolist(), strict=True)
        term = dict(zip(rows_of_order(model.size, order - 1), terms, strict=True))
        for row in rows_of_order(model.size, order):
            others = reversed(list(combinations(row, order - 1)))
            if sum([term[rest][b] for b, rest in zip(row, others, strict=True)], noise.get(row, 0)):
                refuse(f"Equation {[model.graph.nodes[i] for i in row]} fails at the point.")
        require(
            no_eigenvalues_cancel(matrix, order),
            f"The equation of order {order} has no unique solution at the point.",
        )


def fibres(point: FieldPoint, size: int, order: int) -> nmod_mat:
    """K unfolded: a row for the first node, and a column for each sorted index of the others."""
    rests = rows_of_order(size, order - 1)
    entries = [point.cumulants[tuple(sorted((a, *rest)))] for a in range(size) for rest in rests]
    return nmod_mat(size, len(rests), entries, point.prime)


def drift_matrix(size: int, drift: dict[Arc, int], prime: int) -> nmod_mat:
    return nmod_mat([[drift.get((a, b), 0) for a in range(size)] for b in range(size)], prime)


def no_eigenvalues_cancel(matrix: nmod_mat, order: int) -> bool:
    """Whether no `order` eigenvalues add up to zero, which is when B_order is invertible.

    With E(t) = tr exp(tM), the numbers n! [t^n] E(t)^(order - 1) are the power sums of all sums
    of order - 1 eigenvalues. Their least recurrence has those sums as its roots, because each
    multiplicity is below the prime. None of them may be an eigenvalue of -M.
    """
    prime, size = matrix.modulus(), matrix.nrows()
    length = 2 * comb(size + order - 2, order - 1)
    reverse = matrix.charpoly().reverse()
    traces = size - reverse.derivative().left_shift(1) * reverse.inverse_series_trunc(length)
    factorials = [1]
    for n in range(1, length):
        factorials.append(factorials[-1] * n % prime)
    series = nmod_poly([traces[n] / f for n, f in enumerate(factorials)], prime)
    sums = series.pow_trunc(order - 1, length)
    ring = fmpz_mod_poly_ctx(prime)
    recurrence = ring.minpoly([int(sums[n] * f) for n, f in enumerate(factorials)])
    opposite = ring([int(c) for c in (-matrix).charpoly().coeffs()])
    return bool(recurrence.gcd(opposite).degree() == 0)


def kernel(
    point: FieldPoint, size: int, rows: Sequence[MultiIndex], groups: Groups, least: int
) -> nmod_mat:
    """The kernel of these rows of A, among vectors that are multiples of M on each group.

    Entry [g, n] is the multiple on group g in basis vector n. Rows stop being read once the
    dimension is `least` or below, so pass only a dimension that the kernel is known to have.
    """
    ordered = sorted(rows, key=lambda row: len(set(row)))  # Rows on few nodes tell the most.
    basis, dimension, step = None, len(groups), max(len(groups), 256)
    for start in range(0, max(len(ordered), 1), step):
        image = _on_groups(point, size, ordered[start : start + step], groups)
        padded, left = (image if basis is None else image * basis).nullspace()
        kept = [padded[i, j] for i in range(dimension) for j in range(left)]
        survivors = nmod_mat(dimension, left, kept, point.prime)
        basis, dimension = survivors if basis is None else basis * survivors, left
        if dimension <= least:
            break
    assert basis is not None
    return basis


def nullity(
    point: FieldPoint, size: int, rows: Sequence[MultiIndex], groups: Groups, least: int
) -> int:
    if len(rows) <= len(groups) or not groups:
        return len(groups) - int(_on_groups(point, size, rows, groups).rank())
    return int(kernel(point, size, rows, groups, least).ncols())


def _on_groups(
    point: FieldPoint, size: int, rows: Sequence[MultiIndex], groups: Groups
) -> nmod_mat:
    """A with each group's columns added up, weighted by M; an entry off the graph weighs 1."""
    group_of = {arc: place for place, group in enumerate(groups) for arc in group}
    equations, matrix = Equations(size, group_of), nmod_mat(len(rows), len(groups), point.prime)
    for place, row in enumerate(rows):
        for arc, value in equations.coefficients(row, point.cumulants).items():
            matrix[place, group_of[arc]] += value * point.drift.get(arc, 1) % point.prime
    return matrix
