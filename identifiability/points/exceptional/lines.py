"""Solve for the exceptional points on a line of drift matrices with unit noise.

Along a line the cumulants are rational functions of t, and the rank falls at the common roots of
the maximal minors of A_off. Large primes propose those roots. Whether a root is stable and
connected, and its ranks, are then decided exactly, in the number field that it generates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import count, islice
from random import Random

from flint import ctx, fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from identifiability.algebra.interpolation import Residues, interpolate
from identifiability.algebra.prime_fields import primes
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.algebra.roots import complex_roots
from identifiability.equations.assembly import a_matrix, b_matrix
from identifiability.model.connectivity import linked_groups
from identifiability.model.indices import Arc, MultiIndex, all_arcs, is_diagonal, multi_indices
from identifiability.points.exceptional.symmetric_families import Line
from identifiability.points.stability_boundary import dyadic
from identifiability.stability import is_stable

Polynomial = fmpq_poly
"""In t."""
Entries = list[list[Polynomial | int]]
_MOST_PRIMES = 12
_SAMPLES = [Fraction(sign * n, d) for d in (1, 2, 8) for n in (1, 2, 3, 16) for sign in (1, -1)]


@dataclass(frozen=True)
class Root:
    """A stable, connected, exceptional point: the root of a minimal polynomial near `value`."""

    polynomial: tuple[int, ...]
    value: Fraction
    edges: int
    rank: int
    rank_all_columns: int
    whole_line: bool


def at(line: Line, t: int | Fraction) -> list[list[int | Fraction]]:
    return [[t if entry is None else entry for entry in row] for row in line]


def exceptional_roots(line: Line, orders: Sequence[int], random: Random) -> list[Root] | None:
    """The exceptional points of a line, or one if all are; None if the line is not settled."""
    size, cumulants, determinants = len(line), {}, {}
    for order in orders:
        if (solved := _cumulants_along(line, order)) is None:
            return []
        determinants[order], numerators = solved
        cumulants.update(numerators)
    if not _is_connected(size, cumulants):
        return []
    rows = [index for index in cumulants if not is_diagonal(index)]
    # M itself is in the kernel, so the rank is full only if it is full without the first column.
    matrix = a_matrix(size, cumulants, rows, all_arcs(size)[1:])
    common = _common_roots(matrix, list(determinants.values()), random)
    if common is None:
        return None
    if whole_line := common.is_zero():
        factors = [fmpq_poly([-to_fmpq(t), 1]) for t in _SAMPLES]
    else:
        factors = [factor for factor, _ in common.factor()[1]]

    found = []
    for factor in factors:
        values = _stable_roots(line, factor, determinants[2])
        residues = {index: value % factor for index, value in cumulants.items()}
        if not values or not _is_connected(size, residues):
            continue
        t = int(factor != fmpq_poly([0, 1]))
        arcs = [(a, b) for a, b in all_arcs(size) if at(line, t)[b][a]]
        own, every = (_rank_at(size, residues, rows, c, factor) for c in (arcs, all_arcs(size)))
        if every < size**2 - 1:
            coefficients = tuple(map(int, (factor / factor.leading_coefficient()).numer().coeffs()))
            found += [Root(coefficients, v, len(arcs), own, every, whole_line) for v in values]
            if whole_line:
                return found
    return None if whole_line else found


def _is_connected(size: int, cumulants: dict[MultiIndex, Polynomial]) -> bool:
    """Then the graph is connected, and no disconnected graph has these cumulants either."""
    return len(linked_groups(size, (i for i, value in cumulants.items() if value != 0))) == 1


def _cumulants_along(
    line: Line, order: int
) -> tuple[Polynomial, dict[MultiIndex, Polynomial]] | None:
    """det B_order and the cumulants up to a common factor; None if B_order is always singular."""
    indices = list(multi_indices(len(line), order))
    start, end = (fmpz_mat(b_matrix(at(line, t), order)) for t in (0, 1))
    noise = fmpz_mat([[-is_diagonal(index)] for index in indices])
    points: list[list[int]] = []
    values = []
    for t in range(2 * len(indices) + 1):
        operator = start + (end - start) * t
        if len(points) <= len(indices) and (value := operator.det()):
            points.append([t**power for power in range(len(indices) + 1)])
            values.append([value, *(entry * value for entry in operator.solve(noise).entries())])
    if not points:
        return None
    determinant, *numerators = map(
        fmpq_poly, fmpq_mat(points).solve(fmpq_mat(values)).transpose().tolist()
    )
    divisor = reduce(fmpq_poly.gcd, numerators)
    return determinant, {i: value // divisor for i, value in zip(indices, numerators, strict=True)}


def _common_divisor(matrix: Entries, prime: int, random: Random) -> nmod_poly:
    """Modulo the prime, the gcd of two random combinations of the maximal minors."""
    entries = [[fmpq_poly(entry).numer() for entry in row] for row in matrix]
    degrees = sorted(max(0, *(entry.degree() for entry in row)) for row in entries)
    width = len(matrix[0])
    layers = [
        nmod_mat(fmpz_mat([[entry[power] for entry in row] for row in entries]), prime)
        for power in range(degrees[-1], -1, -1)
    ]
    mixers = [
        nmod_mat([[random.randrange(prime) for _ in matrix] for _ in range(width)], prime)
        for _ in range(2)
    ]
    values = []
    for t in range(sum(degrees[-width:]) + 1):
        value = reduce(lambda total, layer: total * t + layer, layers)
        values.append([(mixer * value).det() for mixer in mixers])
    first, second = (interpolate(column, prime) for column in zip(*values, strict=True))
    return first.gcd(second)


def _common_roots(
    matrix: Entries, determinants: list[Polynomial], random: Random
) -> Polynomial | None:
    """The common roots of the minors at which M may be stable, once two primes agree on them."""
    residues, lifted = Residues(0), None
    for prime in islice(primes(), _MOST_PRIMES):
        common = _common_divisor(matrix, prime, random)
        if common.is_zero():
            return fmpq_poly([])
        common //= common.gcd(common.derivative())
        for determinant in determinants:
            common //= common.gcd(nmod_poly(determinant.numer(), prime))
        if common.degree() == 0:
            return fmpq_poly([1])
        if len(residues.values) != len(common):
            residues = Residues(len(common))
        residues.add(common.coeffs(), prime)
        earlier, lifted = lifted, fmpq_poly(residues.fractions())
        if earlier is not None and lifted == earlier:
            return lifted
    return None


def _stable_roots(line: Line, factor: Polynomial, determinant: Polynomial) -> list[Fraction]:
    """Stability changes only where det B_2 vanishes, so a near enough fraction decides it."""
    if determinant % factor == 0:
        return []
    if factor.degree() == 1:
        near = [to_fraction(-factor[0] / factor[1])]
    else:
        near = next(_isolated_roots(factor, determinant.numer()))
    return [value for value in near if is_stable(at(line, value))]


def _isolated_roots(factor: Polynomial, determinant: fmpz_poly) -> Iterator[list[Fraction]]:
    for bits in count(64, 64):
        with ctx.workprec(bits):
            balls = [root.real for root in complex_roots(factor) if root.imag == 0]
            apart = not any(determinant(ball).contains(0) for ball in balls)
            centres = [dyadic(ball.mid()) for ball in balls]
        if apart:
            yield centres


def _rank_at(
    size: int,
    cumulants: dict[MultiIndex, Polynomial],
    rows: list[MultiIndex],
    columns: list[Arc],
    factor: Polynomial,
) -> int:
    """The rank over Q[t]/(factor), from the same map written over Q on the basis 1, t, t², ...."""
    degree, expanded = factor.degree(), []
    for row in a_matrix(size, cumulants, rows, columns):
        images = [fmpq_poly(e).left_shift(power) % factor for e in row for power in range(degree)]
        expanded += [[image[power] for image in images] for power in range(degree)]
    return int(fmpq_mat(expanded).rank()) // degree
