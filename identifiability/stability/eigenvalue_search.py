"""A floating-point search that moves eigenvalues. The caller tests what it suggests exactly."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import cycle, islice

import numpy as np
from threadpoolctl import ThreadpoolController

from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.hurwitz import Weights

_STEPS = 80
_LONGEST_STEP = 0.7
_DECIMALS = 6
# How far left of the axis the eigenvalues are sent, and how unequal the first weights are.
_STARTS = ((0.001, 0.1), (0.001, 0.1), (0.0003, 0.1), (0.001, 0.3))


def suggestions(
    size: int, arcs: Sequence[Arc], seed: int, starts: int, deadline: Deadline
) -> Iterator[Weights]:
    """Rational matrices that look stable, rounded to as few decimals as possible."""
    rng = np.random.default_rng(seed)
    sources, targets = np.array(arcs).T
    loops = sources == targets
    threads = ThreadpoolController()
    for margin, spread in islice(cycle(_STARTS), starts):
        signs = np.where(loops, -1.0, 1.1 * rng.choice([-1.0, 1.0], size=len(arcs)))
        values = signs * np.exp(spread * rng.normal(size=len(arcs)))
        rounded = []
        # Threads would change the order of sums, and with it the matrix found for a seed.
        with threads.limit(limits=1), np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            if _descend(size, sources, targets, values, margin, deadline):
                rounded = list(_roundings(size, sources, targets, values))
        for numerators, scale in rounded:
            yield {arc: Fraction(n, scale) for arc, n in zip(arcs, numerators, strict=True) if n}


def _descend(
    size: int,
    sources: np.ndarray,
    targets: np.ndarray,
    values: np.ndarray,
    margin: float,
    deadline: Deadline,
) -> bool:
    """Move the rightmost eigenvalues left by Gauss-Newton steps, changing `values` in place."""
    matrix = np.zeros((size, size))
    for _ in range(_STEPS):
        deadline.check()
        matrix[targets, sources] = values
        spectrum, right = np.linalg.eig(matrix)
        if spectrum.real.max() < -margin / 10:
            return True
        # slopes[k, e] is the derivative of the real part of eigenvalue k in the weight of edge e.
        slopes = (np.linalg.inv(right)[:, targets] * right[sources].T).real
        positive = (spectrum.imag == 0) & (spectrum.real > 0)
        if positive.sum() % 2:
            # The determinant has the wrong sign. Small steps would only shrink it to zero.
            reverses = (np.linalg.inv(matrix)[sources, targets] * values > 0.5) & (
                sources != targets
            )
            if reverses.any():
                nearest = np.argmin(np.where(positive, spectrum.real, np.inf))
                values[np.argmax(np.where(reverses, slopes[nearest] * values, -np.inf))] *= -1
                continue
        offending = (spectrum.real > -margin) & (spectrum.imag >= 0)
        units = np.abs(values) + 0.1
        jacobian = slopes[offending] * units
        gram = jacobian @ jacobian.T
        gram += np.diag(1e-3 * np.diag(gram) + 1e-12)
        step = jacobian.T @ np.linalg.solve(gram, -2 * margin - spectrum.real[offending])
        values += units * step * min(1.0, _LONGEST_STEP / np.linalg.norm(step))
    return False


def _roundings(
    size: int, sources: np.ndarray, targets: np.ndarray, values: np.ndarray
) -> Iterator[tuple[list[int], int]]:
    matrix = np.zeros((size, size))
    for scale in (10**decimals for decimals in range(_DECIMALS + 1)):
        numerators = np.rint(np.clip(values, -1e4, 1e4) * scale)
        matrix[targets, sources] = numerators / scale
        if np.linalg.eigvals(matrix).real.max() < 0:
            yield [int(numerator) for numerator in numerators], scale
