"""The cumulants of the steady state in floating point, and the paper's drift matrices."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import matrix_balance, schur
from scipy.linalg.lapack import ztrsyl

from identifiability.model.arguments import whole_number
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError
from identifiability.simulation.arrays import (
    Array,
    per_node,
    real_array,
    require_room,
    stable_drift,
)
from identifiability.simulation.noise import PAPER_JUMPS, PAPER_RATE, Jumps, Noise
from identifiability.simulation.threads import one_thread


def paper_drift(d: int, gamma: float, rho: float) -> Array:
    """The matrix M(d, γ, ρ) = (γ E_skew − d I)(I − η E) of Recke and Hansen's simulations.

    E is all ones, E_skew is skew with ones above the diagonal, and η = ρ / (1 + ρ (d − 1)).
    With equal noise variances every pair of coordinates has correlation ρ, whatever γ is.

    Parameters
    ----------
    d : int
        The dimension, 2 or more.
    gamma : float
        How much the drift rotates.
    rho : float
        The correlation, strictly between −1 / (d − 1) and 1.

    Returns
    -------
    ndarray, d×d
        Stable, and not normalised.

    Examples
    --------
    >>> paper_drift(2, gamma=1, rho=0).tolist()
    [[-2.0, 1.0], [-1.0, -2.0]]
    """
    size = whole_number(d, "The dimension d", 2)
    require_room(size * size, "The drift matrix", "Use a smaller d.")
    (gamma,), (rho,) = per_node(gamma, 1, "gamma"), per_node(rho, 1, "rho")
    if not -1 / (size - 1) < rho < 1:
        raise InputError(
            f"No {size} variables have the common correlation rho = {rho:g}. "
            f"Choose it strictly between {-1 / (size - 1):.3g} and 1."
        )
    upper = np.triu(np.ones((size, size)), 1)
    eta = rho / (1 + rho * (size - 1))
    return (gamma * (upper - upper.T) - size * np.eye(size)) @ (np.eye(size) - eta)


@one_thread()
def true_cumulants(
    drift: ArrayLike,
    *,
    order: int,
    jumps: Jumps = PAPER_JUMPS,
    rate: ArrayLike = PAPER_RATE,
    brownian: ArrayLike = 0.0,
    noise: ArrayLike | None = None,
) -> Array:
    """The cumulant tensor K of the steady state, which solves K ×₁ M + … + K ×ₖ M + Cₖ = 0.

    The solve uses the Schur form of M, so M need not be diagonalisable.

    Parameters
    ----------
    drift : array_like, d×d
        The stable matrix M.
    order : int
        The order k, from 1, the mean, to 12.
    jumps, rate, brownian
        The noise, as for `simulate`.
    noise : array_like, optional
        Cₖ itself, as its diagonal or as a whole tensor, in place of those three.

    Returns
    -------
    ndarray
        A symmetric tensor with k axes of length d.

    Raises
    ------
    InputError
        If M is not stable, or the tensor would have over 10⁸ entries.

    Examples
    --------
    >>> true_cumulants([[-1, 0], [1, -1]], order=2, noise=[2, 2]).round(6).tolist()
    [[1.0, 0.5], [0.5, 1.5]]
    """
    matrix = stable_drift(drift)
    size = len(matrix)
    order = checked_tensor_order(order, size)
    if noise is None:
        noise = Noise.of(size, jumps, rate, brownian).cumulant(order)
    tensor = real_array(noise, "The noise cumulant")
    if tensor.shape != (size,) * order:
        diagonal = per_node(tensor, size, "The diagonal of the noise cumulant")
        tensor = np.zeros((size,) * order)
        tensor[(np.arange(size),) * order] = diagonal
    elif not all(np.allclose(tensor, tensor.swapaxes(0, axis), atol=0) for axis in range(order)):
        raise InputError("The noise cumulant is not symmetric. Give a symmetric tensor.")
    return solve_tensor(matrix, tensor)


def checked_tensor_order(order: int, size: int) -> int:
    order = 1 if whole_number(order, "The order", 1) == 1 else checked_order(order)
    require_room(2 * size**order, f"A tensor of order {order}", "Use a lower order.")
    return order


def solve_tensor(drift: Array, noise: Array) -> Array:
    """Bartels and Stewart's method, one mode at a time."""
    if noise.ndim == 1:
        return np.linalg.solve(drift, -noise)
    balanced, (units, _) = matrix_balance(drift, permute=False, separate=True)
    triangle, basis = schur(balanced, output="complex")
    rotated = _in_every_mode(basis.conj().T / units, -noise)
    solved = _back_substitute(triangle, rotated, 0)
    return np.ascontiguousarray(_in_every_mode(units[:, None] * basis, solved).real)


def _in_every_mode(matrix: Array, tensor: Array) -> Array:
    for _ in range(tensor.ndim):
        tensor = np.tensordot(tensor, matrix, axes=(0, 1))
    return tensor


def _back_substitute(triangle: Array, right: Array, shift: complex) -> Array:
    """Solve shift · K + K ×₁ T + … + K ×ₖ T = right, for an upper triangular T."""
    size = len(triangle)
    if right.ndim == 2:
        shifted = triangle + shift * np.eye(size)
        solution, scale, _ = ztrsyl(shifted, triangle.conj(), right, tranb="C")
        return solution / scale
    solution = np.empty_like(right)
    for i in reversed(range(size)):
        known = np.tensordot(triangle[i, i + 1 :], solution[i + 1 :], axes=1)
        solution[i] = _back_substitute(triangle, right[i] - known, shift + triangle[i, i])
    return solution
