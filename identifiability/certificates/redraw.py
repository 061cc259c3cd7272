"""Upper bounds that rest on random points, and the chance that such a bound is wrong.

A false bound means that one fixed integer polynomial F in M and the noise is not zero: a minor
of A with denominators cleared, times the determinants of the B_k. A trial misses that only if
its prime divides F or its point is a root of F modulo the prime.
"""

from math import comb
from random import SystemRandom
from typing import Any

from flint import fmpz, nmod_mat

from identifiability.certificates.equations import Equations
from identifiability.certificates.modular import Point
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model


def trials_and_bound(model: Model, columns: int) -> tuple[int, float]:
    """How many trials bring the chance of error below 2^-100, and that chance."""
    size, top = model.size, max(model.orders)
    unknowns = sum(comb(size + order - 1, order) for order in model.orders)
    # By Cramer's rule a cumulant's numerator has degree at most `unknowns`, and the absolute
    # values of its coefficients add up to at most (top * size + 1) ** unknowns.
    degree = (columns + 1) * (unknowns + 1)
    height = columns * (top * columns**2).bit_length() + degree * (top * size + 1).bit_length()
    # There are over 2^53 primes of 61 bits, and at most height / 60 divide a coefficient.
    bits = 60 - (degree + 3 * height).bit_length()
    trials = -(-102 // bits)
    # Doubled, because the search for a verdict may start over once.
    return trials, 2.0 ** (1 - bits * trials)


def draw_point(model: Model) -> Point | None:
    """A fresh point that nobody could foresee, or None where the equations are singular."""
    rng, prime = SystemRandom(), 0
    while not fmpz(prime).is_prime():
        prime = rng.randrange(2**60, 2**61)
    drift = {arc: rng.randrange(1, prime) for arc in model.graph.arcs}
    cumulants: dict[MultiIndex, int] = {}
    for order in model.orders:
        noise = {index: rng.randrange(1, prime) for index in model.graph.noise_support(order)}
        try:
            cumulants |= _solve(model.size, drift, noise, order, prime)
        except ZeroDivisionError:
            return None
    return Point(prime, drift, cumulants)


def _solve(
    size: int, drift: dict[Arc, int], noise: dict[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int]:
    """Unfolded along its first mode the equation is M K = K S + R, with S = -B_(order-1)ᵀ.

    Then M^j K = K S^j + D_j with D_(j+1) = M D_j + R S^j, and Cayley-Hamilton gives K.
    """
    equations = Equations(size, drift)
    tails = {tail: place for place, tail in enumerate(equations.rows(order - 1))}
    matrix = nmod_mat([[drift.get((a, b), 0) for a in range(size)] for b in range(size)], prime)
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
    solution: Any = polynomial.transpose().solve(-total.transpose())
    return {row: int(solution[tails[row[1:]], row[0]]) for row in equations.rows(order)}
