"""Points modulo a prime: reading one, checking that it solves the equations, and its kernel."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb
from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx, nmod_mat, nmod_poly

from identifiability.certificates.equations import Equations
from identifiability.certificates.fields import record, require, sequence
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model


@dataclass(frozen=True)
class Point:
    prime: int
    drift: dict[Arc, int]
    cumulants: dict[MultiIndex, int]


def read_point(model: Model, evidence: Any) -> Point:
    """A point on the pattern whose cumulants are the only solution of every equation."""
    record(evidence, "The point", ("prime", "drift", "noise", "cumulants"))
    (prime,) = _residues([evidence["prime"]], "The modulus", 1, 2**63)
    # python-flint may abort on a composite modulus, so this comes before any arithmetic.
    require(fmpz(prime).is_prime(), f"The modulus {prime} is not prime.")
    least = 2 * model.size ** max(model.orders)
    require(prime > least, f"The modulus must exceed {least} for the test of uniqueness.")

    rows = sequence(evidence["drift"], "The point's drift", model.size)
    matrix = [_residues(row, "A row of the point's drift", model.size, prime) for row in rows]
    drift = {(a, b): value for b, row in enumerate(matrix) for a, value in enumerate(row) if value}
    require(
        set(drift) <= set(model.graph.arcs), "The point's drift has an entry off the graph's edges."
    )
    require(
        len(drift) == len(model.graph.arcs), "The point's drift must be non-zero on every edge."
    )

    names = [str(order) for order in model.orders]
    noises = record(evidence["noise"], "The point's noise", names)
    tensors = record(evidence["cumulants"], "The point's cumulants", names)
    equations = Equations(model.size, model.graph.arcs)
    cumulants: dict[MultiIndex, int] = {}
    for order in model.orders:
        support, count = model.graph.noise_support(order), comb(model.size + order - 1, order)
        drawn = _residues(noises[str(order)], f"The noise of order {order}", len(support), prime)
        solved = _residues(tensors[str(order)], f"The cumulants of order {order}", count, prime)
        noise, indices = dict(zip(support, drawn, strict=True)), equations.rows(order)
        cumulants.update(zip(indices, solved, strict=True))
        for row in indices:
            if (equations.left_side(row, drift, cumulants) + noise.get(row, 0)) % prime:
                require(
                    False, f"Equation {[model.graph.nodes[i] for i in row]} fails at the point."
                )
        require(
            no_eigenvalues_cancel(nmod_mat(matrix, prime), order),
            f"The equation of order {order} has no unique solution at the point.",
        )
    return Point(prime, drift, cumulants)


def _residues(value: Any, what: str, length: int, bound: int) -> list[int]:
    texts = sequence(value, what, length)
    valid = all(isinstance(t, str) and t.isascii() and t.isdigit() and len(t) < 20 for t in texts)
    require(valid, f"{what} must be written as strings of at most 19 digits.")
    numbers = [int(text) for text in texts]
    require(max(numbers) < bound, f"{what} must stay below {bound}.")
    return numbers


def no_eigenvalues_cancel(matrix: Any, order: int) -> bool:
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
    point: Point, size: int, rows: Sequence[MultiIndex], groups: Sequence[Sequence[Arc]], least: int
) -> Any:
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
    return basis


def nullity(
    point: Point, size: int, rows: Sequence[MultiIndex], groups: Sequence[Sequence[Arc]], least: int
) -> int:
    if len(rows) <= len(groups) or not groups:
        return len(groups) - int(_on_groups(point, size, rows, groups).rank())
    return int(kernel(point, size, rows, groups, least).ncols())


def _on_groups(
    point: Point, size: int, rows: Sequence[MultiIndex], groups: Sequence[Sequence[Arc]]
) -> Any:
    """A with each group's columns added up, weighted by M; an entry off the graph weighs 1."""
    group_of = {arc: place for place, group in enumerate(groups) for arc in group}
    equations, matrix = Equations(size, group_of), nmod_mat(len(rows), len(groups), point.prime)
    for place, row in enumerate(rows):
        for arc, value in equations.coefficients(row, point.cumulants).items():
            matrix[place, group_of[arc]] += value * point.drift.get(arc, 1) % point.prime
    return matrix
