"""Checks on the numbers and arrays that users hand to the numerical layer."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from identifiability.model.arguments import whole_number
from identifiability.model.errors import InputError, TooLargeError

Array = NDArray[Any]
MAX_ENTRIES = 200_000_000
"""The most numbers that one array may hold: 1.6 GB."""


def real_array(value: Any, what: str) -> Array:
    try:
        if np.iscomplexobj(value):
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must hold real numbers, in rows of equal length.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} holds a missing or infinite value. Give finite numbers.")
    return array


def per_node(value: Any, size: int, what: str) -> Array:
    """One number for each node, from one number or from that many."""
    array = real_array(value, what)
    if array.shape not in ((), (1,), (size,)):
        raise InputError(f"{what} has shape {array.shape}. Give one number, or {size} of them.")
    return np.broadcast_to(array, size).copy()


def generator(seed: int | np.random.Generator) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.default_rng(whole_number(seed, "The seed", 0))


def largest_real_part(drift: Array) -> float:
    return float(np.linalg.eigvals(drift).real.max())


def stable_drift(drift: Any) -> Array:
    matrix = real_array(drift, "The drift matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"The drift matrix has shape {matrix.shape}. Give a square matrix.")
    largest = largest_real_part(matrix)
    if largest >= -1e-13 * np.abs(np.diag(matrix)).max():
        raise InputError(
            f"The drift matrix is not stable: an eigenvalue has real part {largest:.3g}, so there "
            "is no steady state. Make the diagonal more negative."
        )
    return matrix


def mean_square(chunks: Iterable[Array], count: int) -> Array:
    """The sum of the outer products of all columns, divided by count."""
    total = None
    for chunk in chunks:
        square = chunk @ chunk.T
        total = square if total is None else np.add(total, square, out=total)
    assert total is not None
    return total / count


def require_room(entries: int, what: str, remedy: str) -> None:
    if entries > MAX_ENTRIES:
        raise TooLargeError(
            f"{what} would hold {entries:,} numbers, and the limit is {MAX_ENTRIES:,}. {remedy}"
        )
