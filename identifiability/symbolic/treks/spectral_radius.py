"""An exact test of whether a matrix's eigenvalues lie inside a circle."""

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq_mat, fmpq_poly

from identifiability.algebra.rationals import to_fmpq
from identifiability.model.connectivity import strong_components
from identifiability.model.indices import Arc
from identifiability.symbolic.zeta_values import Weight


def radius_is_below(size: int, weights: Mapping[Arc, Weight], bound: Fraction) -> bool | None:
    """Whether the spectral radius is below the bound, or None if symbols on cycles leave it open.

    The eigenvalues are those of the strongly connected components, so other edges do not matter.
    """
    answer: bool | None = True
    for members in strong_components(size, weights):
        block = [weights.get((a, b), Fraction(0)) for b in members for a in members]
        numbers = [to_fmpq(weight / bound) for weight in block if isinstance(weight, Fraction)]
        if len(numbers) < len(block):
            answer = None
            continue
        if not _roots_in_unit_disc(fmpq_mat(len(members), len(members), numbers).charpoly()):
            return False
    return answer


def _roots_in_unit_disc(monic: fmpq_poly) -> bool:
    """The Schur-Cohn test, for the open disc."""
    while monic.degree() > 0:
        constant = monic[0]
        if abs(constant) >= 1:
            return False
        reflected = fmpq_poly(monic.coeffs()[::-1])
        monic = (monic - constant * reflected).right_shift(1) / (1 - constant**2)
    return True
