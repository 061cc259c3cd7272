"""Emptiness by an identity: terms that are positive at every stable matrix add up to zero.

The terms are products of minors of the Hurwitz matrix (a_(2j-i+1)), and each minor is proved
positive where it is used. By Routh's continued fraction, every stable polynomial of degree n is a
positive multiple of P_n + P_(n-1), where

    P_k = c_k s P_(k-1) + P_(k-2),    P_0 = 1,    P_(-1) = 0,    c_k > 0.

So it is enough that the minor is a non-zero polynomial in the c_k with positive coefficients.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from identifiability.certificates.refusal import require
from identifiability.certificates.schema.limits import MAX_IDENTITY_WORK, Meter
from identifiability.certificates.schema.stability import HurwitzMinor, Term
from identifiability.model.indices import Arc

Product = Callable[[fmpz_mpoly, fmpz_mpoly], fmpz_mpoly]


def require_vanishing_sum(size: int, arcs: list[Arc], terms: Sequence[Term]) -> None:
    """Stability is an open condition, so if a stable M existed, one without zeros would too."""
    require(arcs and terms, "The identity needs a term and an edge.")
    meter = Meter(MAX_IDENTITY_WORK, "The size of the identity's polynomials")

    def times(left: fmpz_mpoly, right: fmpz_mpoly) -> fmpz_mpoly:
        meter.charge(20 + len(left) * len(right))
        return left * right

    ring = fmpz_mpoly_ctx.get(("m", len(arcs)))
    drift = dict(zip(arcs, ring.gens(), strict=True))
    a, total = _characteristic_coefficients(size, drift, times), ring.constant(0)
    for weight, minors, squares in terms:
        require(weight > 0, "A weight must be a positive integer.")
        term = ring.constant(weight)
        for minor in minors:
            require(
                is_positive_when_stable(size, minor),
                "A minor has a zero on its diagonal, so stability does not make it positive.",
            )
            term = times(term, hurwitz_minor(a, minor, times))
        for arc in squares:
            require(arc in drift, "A squared edge is not in the component.")
            term = times(term, drift[arc] ** 2)
        total += term
    require(total == 0, "The identity that should rule out stability does not hold.")


@cache
def is_positive_when_stable(degree: int, minor: HurwitzMinor) -> bool:
    coefficients = hurwitz_minor(routh_coefficients(degree), minor).coeffs()
    return bool(coefficients) and min(coefficients) > 0


@cache
def routh_coefficients(degree: int) -> list[fmpz_mpoly]:
    """The coefficients of P_n + P_(n-1), from the highest power down."""
    ring = fmpz_mpoly_ctx.get(("c", degree))
    zero = ring.constant(0)
    before, current = [zero] * (degree + 1), [zero] * degree + [ring.constant(1)]
    for c in ring.gens():
        times_s = [*current[1:], zero]
        before, current = current, [c * p + q for p, q in zip(times_s, before, strict=True)]
    return [p + q for p, q in zip(current, before, strict=True)]


def hurwitz_minor(a: Sequence[fmpz_mpoly], minor: HurwitzMinor, times: Product = mul) -> fmpz_mpoly:
    """By expansion along the first row."""
    rows, columns = minor
    total = a[0] * 0 + int(not rows)
    for place, column in enumerate(columns):
        if 0 <= (k := 2 * column - rows[0] + 1) < len(a):
            rest = HurwitzMinor(rows[1:], columns[:place] + columns[place + 1 :])
            total += (-1) ** place * times(a[k], hurwitz_minor(a, rest, times))
    return total


def _characteristic_coefficients(
    size: int, drift: dict[Arc, fmpz_mpoly], times: Product
) -> list[fmpz_mpoly]:
    """a_0, ..., a_n from the traces of the powers of M, by Newton's identities."""
    zero = next(iter(drift.values())) * 0
    a, traces = [zero + 1], []
    walks = {(node, node): zero + 1 for node in range(size)}
    for k in range(1, size + 1):
        shorter, walks = walks, {}
        for (start, end), value in shorter.items():
            for (source, target), weight in drift.items():
                if source == end:
                    walks[start, target] = walks.get((start, target), zero) + times(value, weight)
        traces.append(sum((value for (i, j), value in walks.items() if i == j), zero))
        a.append(-sum((times(a[i], traces[-1 - i]) for i in range(k)), zero) / k)
    return a
