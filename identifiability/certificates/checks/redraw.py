"""Upper bounds that rest on random points, and the chance that such a bound is wrong.

A false bound means that one fixed integer polynomial F in M and the noise is not zero: a minor
of A with denominators cleared, times the determinants of the B_k. A trial misses that only if
its prime divides F or its point is a root of F modulo the prime.
"""

from collections.abc import Sequence
from random import SystemRandom
from typing import NamedTuple

from flint import fmpz, nmod_mat

from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.checks.modular import Groups, drift_matrix, nullity
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.limits import can_solve
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.certificates.statement import (
    count_rows,
    informative_rows,
    noise_entries,
    rows_of_order,
)
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model


class Nullity(NamedTuple):
    """The claim that so many kernel vectors are multiples of M on each group, at every point."""

    groups: Groups
    dimension: int


def chance_of_error(model: Model, claims: Sequence[Nullity], columns: int) -> float:
    """Test the claims at fresh points, and return the chance that a false one would pass."""
    if not claims:
        return 0
    if not can_redraw(model, columns):
        raise TooLargeError("Redrawing this certificate's points is beyond the work limit.")
    rows, (trials, bound) = informative_rows(model), trials_and_bound(model, columns)
    for point in filter(None, (draw_point(model) for _ in range(trials))):
        for groups, dimension in claims:
            require(
                nullity(point, model.size, rows, groups, -1) >= dimension,
                "A fresh random point has a higher rank, or fewer ratios, than the claim.",
            )
    return bound


def can_redraw(model: Model, columns: int) -> bool:
    return can_solve(model, trials_and_bound(model, columns)[0])


def design_trials(model: Model, unknowns: int) -> tuple[int, float]:
    """A tested minor may have one more row, for a product of edges."""
    columns = unknowns + len(model.graph.arcs)
    return trials_and_bound(model, columns, 1 + len(model.design.interventions))


def trials_and_bound(model: Model, columns: int, environments: int = 1) -> tuple[int, float]:
    """How many trials bring the chance of error below 2^-100, and that chance."""
    size, top = model.size, max(model.orders)
    unknowns = count_rows(model) * environments
    # By Cramer's rule a cumulant's numerator has degree at most `unknowns`, and the absolute
    # values of its coefficients add up to at most (top * size + 1) ** unknowns.
    degree = (columns + 1) * (unknowns + 1)
    height = columns * (top * columns**2).bit_length() + degree * (top * size + 1).bit_length()
    # There are over 2^53 primes of 61 bits, and at most height / 60 divide a coefficient.
    bits = 60 - (degree + 3 * height).bit_length()
    trials = -(-102 // bits)
    # Doubled, because the search for a verdict may start over once.
    return trials, 2.0 ** (1 - bits * trials)


def fresh_prime(rng: SystemRandom) -> int:
    """Uniform among the primes of 61 bits, as the bound above assumes."""
    prime = 0
    while not fmpz(prime).is_prime():
        prime = rng.randrange(2**60, 2**61)
    return prime


def draw_point(model: Model) -> FieldPoint | None:
    """A fresh point that nobody could foresee, or None where the equations are singular."""
    rng = SystemRandom()
    prime = fresh_prime(rng)
    drift = {arc: rng.randrange(1, prime) for arc in model.graph.arcs}
    noise: dict[MultiIndex, int] = {}
    cumulants: dict[MultiIndex, int] = {}
    for order in model.orders:
        noise |= {index: rng.randrange(1, prime) for index in noise_entries(model.graph, order)}
        try:
            cumulants |= solve(model.size, drift, noise, order, prime)
        except ZeroDivisionError:
            return None
    return FieldPoint(prime, drift, noise, cumulants)


def solve(
    size: int, drift: dict[Arc, int], noise: dict[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int]:
    """Unfolded along its first mode the equation is M K = K S + R, with S = -B_(order-1)ᵀ.

    Then M^j K = K S^j + D_j with D_(j+1) = M D_j + R S^j, and Cayley-Hamilton gives K.
    """
    equations = Equations(size, drift)
    tails = {tail: place for place, tail in enumerate(rows_of_order(size, order - 1))}
    matrix = drift_matrix(size, drift, prime)
    shift, right = nmod_mat(len(tails), len(tails), prime), nmod_mat(size, len(tails), prime)
    power, polynomial, offset, total = shift * 0, shift * 0, right * 0, right * 0
    for tail, place in tails.items():
        power[place, place] = 1
        for arc, index in equations.products(tail):
            shift[tails[index], place] -= drift[arc]
        for node in range(size):
            right[node, place] = -noise.get(tuple(sorted((node, *tail))), 0)
    for coefficient in matrix.charpoly().coeffs():
        polynomial, total = polynomial + power * coefficient, total + offset * coefficient
        power, offset = power * shift, matrix * offset + right * power
    solution = polynomial.transpose().solve(-total.transpose())
    return {row: int(solution[tails[row[1:]], row[0]]) for row in rows_of_order(size, order)}
