"""A floating-point search for small patterns: aim at random stable characteristic polynomials.

Some patterns are stable only when their time scales differ widely. Moving eigenvalues does not
find such matrices, but Newton's method on the coefficients does. Many starts run side by side.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.hurwitz import Weights

_STEPS = 30
_SCALES = 10.0 ** np.arange(7)


def placements(
    size: int, arcs: Sequence[Arc], seed: int, batches: Sequence[int], deadline: Deadline
) -> Iterator[Weights]:
    """Rational matrices that look stable, from batches with these numbers of starts."""
    rng = np.random.default_rng(seed)
    sources, targets = np.array(arcs).T
    for count in batches:
        deadline.check()
        with np.errstate(all="ignore"):
            values = _place(size, sources, targets, count, rng)
        if values is not None:
            for scale in _SCALES:
                numerators = map(int, np.rint(values * scale))
                pairs = zip(arcs, numerators, strict=True)
                yield {
                    arc: Fraction(numerator, int(scale)) for arc, numerator in pairs if numerator
                }


def _place(
    size: int, sources: np.ndarray, targets: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray | None:
    aims = _stable_coefficients(size, count, rng)
    values = 1.3 * rng.normal(size=(count, len(sources)))
    values[:, sources == targets] = -np.abs(values[:, sources == targets])
    identity = np.eye(size)
    for _ in range(_STEPS):
        coefficients, slopes = _expand(size, sources, targets, values)
        stable = _look_stable(coefficients)
        if stable.any():
            return values[stable.argmax()]
        units = np.abs(values) + 0.3
        jacobian = slopes * units[:, None, :] / aims[:, :, None]
        gram = jacobian @ jacobian.mT
        gram += identity * (1e-6 * gram + 1e-9)
        misfit = (1 - coefficients / aims)[:, :, None]
        step = (jacobian.mT @ np.linalg.solve(gram, misfit))[:, :, 0]
        step /= np.maximum(1, np.linalg.norm(step, axis=1, keepdims=True))
        values = np.clip(values + units * step, -1e3, 1e3)
    return None


def _stable_coefficients(size: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """Routh's scheme run backwards from positive numbers, scaled to a last coefficient of 1."""
    ratios = np.exp(rng.normal(size=(size, count, 1)) + rng.uniform(-6, 1, size=(count, 1)))
    earlier, latest = np.zeros((2, count, size + 1))
    earlier[:, 0] = latest[:, :2] = 1
    for ratio in ratios[1:]:
        following = latest.copy()
        following[:, 2:] += ratio * earlier[:, :-2]
        earlier, latest = latest, following
    return latest[:, 1:] / latest[:, -1:] ** (np.arange(1, size + 1) / size)


def _expand(
    size: int, sources: np.ndarray, targets: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """a_1, ..., a_n and their derivatives in the weights, by Faddeev and LeVerrier's recursion."""
    count = len(values)
    matrix = np.zeros((count, size, size))
    matrix[:, targets, sources] = values
    adjugates = np.zeros((size + 1, count, size, size))
    diagonals = adjugates.reshape(size + 1, count, -1)[:, :, :: size + 1]
    diagonals[0] = 1
    coefficients = np.empty((size, count))
    for k in range(size):
        np.matmul(matrix, adjugates[k], out=adjugates[k + 1])
        coefficients[k] = diagonals[k + 1].sum(axis=1) / -(k + 1)
        diagonals[k + 1] += coefficients[k, :, None]
    return coefficients.T, -adjugates[:size, :, sources, targets].transpose(1, 0, 2)


def _look_stable(coefficients: np.ndarray) -> np.ndarray:
    """Routh's scheme in place, which leaves its first column where the coefficients were."""
    column = np.vstack([np.ones(len(coefficients)), coefficients.T])
    for k in range(len(column) - 3):
        column[k + 2 : -1 : 2] -= column[k] / column[k + 1] * column[k + 3 :: 2]
    return column.min(axis=0) > 1e-7
