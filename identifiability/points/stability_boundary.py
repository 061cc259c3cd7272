"""Where stability ends: on a line of matrices, and in words for one matrix."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, fmpq_mat, fmpq_poly

from identifiability.algebra.rationals import to_fmpq
from identifiability.algebra.roots import complex_roots
from identifiability.equations.assembly import Drift, b_matrix


def stretches(start: Drift, direction: Drift) -> list[tuple[Fraction, Fraction]]:
    """An interval of t inside each stretch on which start + t direction may be stable.

    An eigenvalue reaches the imaginary axis only where det B_2 is zero, so between two roots of
    that polynomial the matrices are all stable or all unstable.
    """
    base, slope = (
        fmpq_mat([list(map(to_fmpq, row)) for row in b_matrix(m, 2)]) for m in (start, direction)
    )
    points = range(base.nrows() + 1)
    powers = fmpq_mat([[t**power for power in points] for t in points])
    values = fmpq_mat([[(base + slope * t).det()] for t in points])
    determinant = fmpq_poly(powers.solve(values).entries())
    if determinant.is_zero():
        return []
    determinant //= determinant.gcd(determinant.derivative())  # Simple roots get disjoint balls.
    balls = [root.real for root in complex_roots(determinant) if root.imag == 0]
    ends = sorted(dyadic(b.mid()) + side * dyadic(b.rad()) for b in balls for side in (-1, 1))
    ends = [min(ends, default=0) - Fraction(1), *ends, max(ends, default=0) + Fraction(1)]
    return list(zip(ends[::2], ends[1::2], strict=True))


def dyadic(value: arb) -> Fraction:
    """The value of an arb that has no radius."""
    mantissa, exponent = value.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def instability(drift: Sequence[Sequence[Fraction]]) -> str:
    """Name the eigenvalue that lies furthest to the right."""
    polynomial = fmpq_mat([list(map(to_fmpq, row)) for row in drift]).charpoly()
    if polynomial(0) == 0:
        return "it has the eigenvalue 0"
    if polynomial.numer().height_bits() > 5_000:
        return "it has an eigenvalue whose real part is not negative"
    root = max(complex_roots(polynomial), key=lambda root: root.real.mid())
    real = 0.0 if root.real.contains(0) else float(root.real)
    if root.imag == 0:
        return f"it has an eigenvalue of about {real:.4g}"
    return f"it has eigenvalues of about {real:.4g} ± {abs(float(root.imag)):.4g}i"
