"""Roots of polynomials in one variable, in ball arithmetic."""

from typing import cast

from flint import acb, fmpq_poly, fmpz_poly


def complex_roots(polynomial: fmpz_poly | fmpq_poly) -> list[acb]:
    """Each distinct root once. A real root has an imaginary part of exactly zero."""
    # The stubs leave out the multiplicities.
    return [root for root, _ in cast(list[tuple[acb, int]], polynomial.complex_roots())]
