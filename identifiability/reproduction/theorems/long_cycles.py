"""The exponents in the proof of Lemma C1 for m ≥ 51, by expanding its polynomials."""

from math import prod
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx


class Expansion(NamedTuple):
    widths: tuple[int, int]
    """Of F_a and of G."""
    top_is_as_stated: bool
    """Whether the part of F_a where b's exponent exceeds c's by 9 is u g(a) b^6 / c^3."""


def expansion() -> Expansion:
    """Powers of abc do not change a width, so they serve to clear the inverses."""
    ring = fmpz_mpoly_ctx.get(("a", "b", "c", "n", "u", "gamma", "v"))
    a, b, c, n, u, gamma, v = ring.gens()
    one, abc, total = ring.constant(1), a * b * c, n + a + b + c
    inverse = [(one, abc), (a, b * c), (b, a * c), (c, a * b)]
    conjugate = n * abc + b * c + a * c + a * b
    f = prod(((total - y) * (conjugate - y_bar) - abc for y, y_bar in inverse), start=one)
    d_1, d_a, d_b, d_c = (total + (u - 1) * y for y, _ in inverse)
    f_a, g = f * d_b * d_c * d_1, f * d_a * d_b * d_c * (gamma * d_1 - n * v)
    top = ring.from_dict({e: value for e, value in f_a.to_dict().items() if e[1] - e[2] == 9})
    stated = u * (n + a) * (n * a + 1) * a**3 * b**10 * c
    return Expansion((_width(f_a), _width(g)), top == stated)


def _width(polynomial: fmpz_mpoly) -> int:
    return max(int(max(powers[:3]) - min(powers[:3])) for powers in polynomial.monoms())
