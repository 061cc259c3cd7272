"""What every estimator returns, and the linear algebra that they share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from identifiability.estimation.system import System
from identifiability.simulation.arrays import Array


@dataclass(frozen=True)
class Uncertainty:
    covariance: Array
    """Of the parameter. What it says about the parameter's own direction is arbitrary."""
    weakness: str | None = None
    """Why the smallest singular values are too close to trust, if they are."""


def without_noise_factor(system: System, matrix: Array) -> tuple[Array, Callable[[Array], Array]]:
    """Eliminate the factor of the known noise by least squares, if there is one.

    Returns the matrix on the rest of the parameter, and the map from that to a whole parameter.
    """
    if not system.has_noise_factor:
        return matrix, lambda drift: drift
    noise = matrix[:, -1]
    explained = noise @ matrix[:, :-1] / (noise @ noise)
    rest = matrix[:, :-1] - np.outer(noise, explained)
    return rest, lambda drift: np.append(drift, -explained @ drift)


def complement(vectors: Array) -> Array:
    """An orthonormal basis, in columns, of what is orthogonal to these independent rows."""
    rows = np.atleast_2d(vectors)
    return np.linalg.qr(rows.T, mode="complete")[0][:, len(rows) :]


def normalised(system: System, parameter: Array) -> tuple[Array, Array]:
    """The entries of M as they are reported, and their derivative by the parameter.

    Whatever is known fixes the scale. Otherwise the norm is one and the trace is negative.
    """
    drift, stretch = system.expansion @ parameter, system.expansion.toarray()
    if system.is_absolute:
        known = [system.layout.known.get(quantity, np.nan) for quantity in system.layout.entries]
        stretch[:, -1] -= drift / parameter[-1]
        stretch[~np.isnan(known)] = 0
        return np.where(np.isnan(known), drift / parameter[-1], known), stretch / parameter[-1]
    scale = np.copysign(np.linalg.norm(drift[system.is_untouched]), -drift[system.loops].sum())
    drift = drift / scale
    return drift, (stretch - np.outer(drift, drift * system.is_untouched @ stretch)) / scale
