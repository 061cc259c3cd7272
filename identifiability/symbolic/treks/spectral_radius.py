"""An exact test of whether a matrix's eigenvalues lie inside a circle."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpq_poly

from identifiability.algebra.rationals import to_fmpq
from identifiability.model.connectivity import strong_components
from identifiability.model.indices import Arc

Weight = Fraction | str
"""A number, or the name of a symbol."""


def radius_is_below(size: int, weights: Mapping[Arc, Weight], bound: Fraction) -> bool | None:
    """Whether the spectral radius is below the bound, or None if symbols on cycles leave it open.

    The eigenvalues are those of the strongly connected components, so other edges do not matter.
    """
    answer: bool | None = True
    for members in strong_components(size, weights):
        block: list[list[Any]] = [[weights.get((a, b), 0) for a in members] for b in members]
        if any(isinstance(weight, str) for row in block for weight in row):
            answer = None
            continue
        scaled = fmpq_mat([[to_fmpq(weight / bound) for weight in row] for row in block])
        if not _roots_in_unit_disc(scaled.charpoly()):
            return False
    return answer


def _roots_in_unit_disc(monic: Any) -> bool:
    """The Schur-Cohn test, for the open disc."""
    while monic.degree() > 0:
        constant = monic[0]
        if abs(constant) >= 1:
            return False
        reflected = fmpq_poly(monic.coeffs()[::-1])
        monic = (monic - constant * reflected).right_shift(1) / (1 - constant**2)
    return True
