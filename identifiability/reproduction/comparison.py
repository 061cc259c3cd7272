"""One statement of the paper beside what the package computes."""

from dataclasses import dataclass

import numpy as np
import sympy
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Comparison:
    """`status` is "agrees", "misprint" (the known correction is what was computed) or "differs"."""

    statement: str
    published: str
    computed: str
    status: str
    note: str = ""


def _equal(left: object, right: object) -> bool:
    if isinstance(left, list | tuple) and isinstance(right, list | tuple):
        return len(left) == len(right) and all(map(_equal, left, right))
    if isinstance(left, sympy.Basic) or isinstance(right, sympy.Basic):
        return bool(sympy.cancel(sympy.S(left) - sympy.S(right)) == 0)
    return bool(left == right)


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.4g}" if isinstance(value, float) else str(value).replace("**", "^")


def exactly(statement: str, published: object, computed: object) -> Comparison:
    status = "agrees" if _equal(published, computed) else "differs"
    return Comparison(statement, _shown(published), _shown(computed), status)


def closely(
    statement: str, published: ArrayLike, computed: ArrayLike, tolerance: float = 1e-9
) -> Comparison:
    """Floating-point values, within a relative tolerance."""
    status = "agrees" if np.allclose(computed, published, tolerance, atol=1e-12) else "differs"
    return Comparison(statement, _shown(published), _shown(computed), status)


def misprint(
    statement: str, printed: object, corrected: object, computed: object, note: str
) -> Comparison:
    """A known misprint passes only if the computation gives its correction."""
    confirmed = _equal(corrected, computed) and not _equal(printed, computed)
    status = "misprint" if confirmed else "differs"
    return Comparison(statement, _shown(printed), _shown(computed), status, note)


def in_every_case(statement: str, outcomes: list[bool]) -> Comparison:
    return exactly(statement, f"{len(outcomes)} cases hold", f"{sum(outcomes)} cases hold")
