"""The asymptotic covariance of the paper's estimator at a known model."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from identifiability.estimation.cumulant_rows import CumulantRows, Pattern
from identifiability.estimation.moments import Packed, influence_map, moments_of
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import all_arcs
from identifiability.model.model import Model
from identifiability.simulation.arrays import Array, require_room, stable_drift
from identifiability.simulation.noise import PAPER_JUMPS, PAPER_RATE, Jumps, Noise
from identifiability.simulation.packed import index_table, pack, positions
from identifiability.simulation.population import true_cumulants


def asymptotic_covariance(
    drift: ArrayLike,
    *,
    orders: Iterable[int] = (2, 3),
    jumps: Jumps = PAPER_JUMPS,
    rate: ArrayLike = PAPER_RATE,
    brownian: ArrayLike = 0.0,
) -> Array:
    """The limit of n Cov(vec M̂) for the least singular value estimator: (A⁺B) Ω (A⁺B)ᵀ.

    M̂ estimates M / ‖M‖. Nothing is simulated: Ω comes from the true cumulants up to twice the
    highest order.

    Parameters
    ----------
    drift : array_like, d×d
        The stable matrix M.
    orders : iterable of int, default (2, 3)
        The cumulant orders that the estimator uses.
    jumps, rate, brownian
        The noise, as for `simulate`.

    Returns
    -------
    ndarray, d²×d²
        Rows and columns follow vec(M): 1->1, 1->2, ..., 2->1, ....

    Raises
    ------
    InputError
        If M is not stable, or these cumulants do not determine it up to scale.

    Examples
    --------
    >>> asymptotic_covariance([[-2, 1], [-1, -2]]).shape
    (4, 4)

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".
    """
    matrix = stable_drift(drift)
    size = len(matrix)
    model = Model.of(Graph.numbered(size, all_arcs(size)), orders)
    if size < 2:
        raise InputError("One variable's drift is all scale. Give a larger matrix.")
    top, noise = model.orders[-1], Noise.of(size, jumps, rate, brownian)
    require_room(4 * size ** (2 * top), f"The cumulant of order {2 * top}", "Use lower orders.")
    cumulants = [np.zeros(1), np.zeros(size)] + [
        pack(true_cumulants(matrix, order=order, noise=noise.cumulant(order)))
        for order in range(2, 2 * top + 1)
    ]
    pattern = Pattern.of(size, tuple(model.fixed_rows()), model.graph.arcs)
    rows = CumulantRows(pattern, cumulants[: top + 1], cumulants[1])
    left, values, right = np.linalg.svd(rows.matrix, full_matrices=False)
    rank = size * size - 1
    if len(values) < rank or values[rank - 1] <= 1e-12 * values[0]:
        raise InputError(
            "These cumulants do not determine this drift up to scale, so its estimator has no "
            "limit. Add an order, or use a connected drift and noise that is not Gaussian."
        )
    inverse = right[:rank].T / values[:rank] @ left[:, :rank].T
    compact = inverse @ rows.b_matrix(matrix.T.ravel() / np.linalg.norm(matrix))
    return compact @ cumulant_covariance(cumulants, model.orders) @ compact.T


def cumulant_covariance(cumulants: Packed, orders: tuple[int, ...]) -> Array:
    """Ω, from the cumulants of a centred distribution up to twice the highest order."""
    size, top, moments = len(cumulants[1]), orders[-1], moments_of(cumulants)
    tables = [index_table(size, degree) for degree in range(top + 1)]

    def products(first: Array, second: Array) -> Array:
        joined = np.hstack([first.repeat(len(second), axis=0), np.tile(second, (len(first), 1))])
        found = moments[joined.shape[1]][positions(size, np.sort(joined))]
        return found.reshape(len(first), len(second))

    gram = np.block([[products(first, second) for second in tables] for first in tables])
    influence = influence_map(cumulants[: top + 1], orders)
    return influence @ (influence @ gram).T
