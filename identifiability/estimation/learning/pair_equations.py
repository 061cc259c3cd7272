"""Equations for each pair of nodes in one steady state, weighed pair by pair.

With independent noise coordinates, the generator obeys the product rule on f(Xᵢ) g(Xⱼ), so

    E[ 𝒜f(Xᵢ) g(Xⱼ) + f(Xᵢ) 𝒜g(Xⱼ) ] = 0.

Here f and g are x, cos ux or sin ux. For a wave, 𝒜 exp(iux) = (iu (MX)ᵢ + ψ) exp(iux), and
E[𝒜f] = 0 gives the unknown ψ. So each equation is linear in the rows i and j of M, and f = g = x
is the covariance equation. Arrays are indexed by nodes i, j, k and by functions a, b, c, or by t
if the constant function comes first.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array

_RIDGE = 1e-4
_CACHED_NUMBERS = 400_000
_ROWS_AT_ONCE = 5000


@dataclass(frozen=True)
class Misfit:
    """The sum over the pairs of n gᵀ S⁻¹ g, where S, the covariance of g, moves with M.

    Near this M it is about the sum of |residuals[i, j] + J[i, j] ΔMᵢ + J[j, i] ΔMⱼ|² over i < j.
    """

    total: float
    residuals: Array
    """[i, j, equation], the same for (i, j) and (j, i)."""
    jacobian: Array
    """J[i, j, equation, k] belongs to M[i, k], but for k = i to a rescaling of the whole row."""


class PairEquations:
    """The equations of standardised data, with waves at each column's `frequencies`."""

    def __init__(self, standard: Array, frequencies: Array) -> None:
        self.n, size = standard.shape
        count = 1 + 2 * frequencies.shape[1]
        self.rows_per_pair = count**2
        self._x = np.ascontiguousarray(standard.T, dtype=np.float32)
        self._basis = np.ones((size, 1 + count, self.n), np.float32)
        self._basis[:, 1] = self._x
        # As combinations of the basis: f′, and the matrix that multiplies by exp(iux) / φ(u).
        self._slope = np.zeros((size, count, 1 + count), np.float32)
        self._tilt = np.zeros((size, count, count, 1 + count), np.float32)
        self._slope[:, 0, 0] = self._tilt[:, 0, 0, 0] = 1
        for (node, wave), frequency in np.ndenumerate(frequencies):
            self._add_wave(node, 1 + 2 * wave, frequency)
        flat = self._basis.reshape(-1, self.n)
        products = (flat @ flat.T / self.n).reshape(size, 1 + count, size, 1 + count)
        # What estimating ψ takes from the equation (a, b), for each unit of the mean of 𝒜f_c.
        self._leak = np.einsum("iact,itjb->ijabc", self._tilt, products[..., 1:])
        self._coefficients = np.stack([self._of_node(node) for node in range(size)])
        """[i, j, equation, k] multiplies M[i, k]. The equations are listed as for i < j."""

    def _add_wave(self, node: int, place: int, frequency: float) -> None:
        own, waves = slice(place, place + 2), slice(place + 1, place + 3)
        angles = np.float32(frequency) * self._x[node]
        self._basis[node, waves] = np.cos(angles), np.sin(angles)
        turn = np.array([[0, -1], [1, 0]])
        self._slope[node, own, waves] = frequency * turn
        real, imaginary = self._basis[node, waves].mean(axis=1)
        inverse = (real * np.eye(2) - imaginary * turn) / max(real**2 + imaginary**2, 1e-6)
        self._tilt[node, own, own, waves] = np.stack([inverse, turn @ inverse], axis=-1)

    def _of_node(self, node: int) -> Array:
        report_progress("Forming the equations", node, len(self._x))
        size, count = self._slope.shape[:2]
        moments = np.zeros((count * size, size * (1 + count)))
        for start in range(0, self.n, _ROWS_AT_ONCE):
            basis = self._basis[:, :, start : start + _ROWS_AT_ONCE]
            sloped = (self._slope[node] @ basis[node])[:, None] * basis[:, 1]
            moments += sloped.reshape(count * size, -1) @ basis.reshape(len(moments.T), -1).T
        moments = moments.reshape(count, size, size, 1 + count).transpose(2, 0, 3, 1) / self.n
        found = moments[:, :, 1:] - self._leak[node] @ moments[0, :, 0]
        found[:node] = found[:node].swapaxes(1, 2).copy()
        found[node] = 0
        return found.reshape(size, count**2, size).astype(np.float32)

    def misfit(self, drift: Array, *, frozen: bool = False) -> Misfit:
        """If S is `frozen`, the Jacobian is that of plain least squares."""
        size, rows = len(drift), self.rows_per_pair
        slopes = self._slope @ self._basis
        generated = slopes * (drift.astype(np.float32) @ self._x)[:, None]
        generated -= np.einsum("iact,ic->iat", self._tilt, generated.mean(axis=2)) @ self._basis
        residuals = np.zeros((size, size, rows), np.float32)
        whiteners = np.zeros((size, size, rows, rows), np.float32)
        growth = np.zeros((size, size, size), np.float32)
        for i, others in self._blocks():
            terms = self._influences(generated, i, others)
            # Single precision loses too much in a long sum.
            parts = np.array_split(terms, -(-self.n // _ROWS_AT_ONCE), axis=2)
            spread = sum((part @ part.swapaxes(1, 2)).astype(float) for part in parts) / self.n
            spread += np.eye(rows) * (_RIDGE * spread + 1e-12)
            root = np.linalg.inv(np.linalg.cholesky(spread))
            white = root @ terms.mean(axis=2)[:, :, None]
            residuals[i, others] = residuals[others, i] = np.sqrt(self.n) * white[:, :, 0]
            whiteners[i, others] = whiteners[others, i] = np.sqrt(self.n) * root
            if frozen:
                continue
            unit = white / (np.linalg.norm(white, axis=1, keepdims=True) + 1e-30)
            weights = (unit.swapaxes(1, 2) @ root).astype(np.float32)
            growth[i, others], growth[others, i] = self._growth(slopes, i, others, weights, terms)
        # The misfit is blind to the scale of M. This restores the part of that from the ridge.
        along = np.einsum("ijk,ik->ij", growth, drift)
        growth /= np.maximum(along + along.T, 0.1)[:, :, None]
        jacobian = whiteners @ self._coefficients
        for i in range(size):
            jacobian[i] -= residuals[i, :, :, None] * growth[i, :, None]
            jacobian[i, :, :, i] = jacobian[i] @ drift[i].astype(np.float32)
        return Misfit(float(np.square(residuals, dtype=float).sum() / 2), residuals, jacobian)

    def _blocks(self) -> Iterator[tuple[int, slice]]:
        size, step = len(self._x), max(1, _CACHED_NUMBERS // (self.rows_per_pair * self.n))
        for i in range(size):
            report_progress("Weighing the equations", i, size)
            for j in range(i + 1, size, step):
                yield i, slice(j, j + step)

    def _influences(self, generated: Array, i: int, others: slice) -> Array:
        """Each observation's part in each equation of the pairs (i, j)."""
        functions = self._basis[:, 1:]
        terms = generated[i, :, None] * functions[others, None]
        terms += functions[i, :, None] * generated[others, None]
        terms = terms.reshape(len(terms), self.rows_per_pair, self.n)
        leaks = np.concatenate([self._leak[i, others], self._leak[others, i].swapaxes(1, 2)], 3)
        own = np.broadcast_to(generated[i], generated[others].shape)
        terms -= leaks.reshape(*terms.shape[:2], -1) @ np.concatenate([own, generated[others]], 1)
        return terms

    def _growth(
        self, slopes: Array, i: int, others: slice, weights: Array, terms: Array
    ) -> tuple[Array, Array]:
        """Half the derivative of the variance of weightsᵀ terms, by the rows i and j of M.

        A residual falls when its variance grows. Least squares with S held fixed misses that,
        and so favours the matrices whose equations are merely less noisy.
        """
        combined, count = weights @ terms / self.n, slopes.shape[1]
        weights = weights.reshape(-1, count, count)

        def by_row(own: slice, other: slice, weights: Array, leak: Array) -> Array:
            pull = weights @ self._basis[other, 1:]
            pull -= np.einsum("jab,jabc->jc", weights, leak)[:, :, None]
            pull *= combined
            # The chain rule, back through the two lines that made `generated`.
            overlap = pull @ self._basis[own].swapaxes(1, 2) / self.n
            pull -= (self._tilt[own] * overlap[:, :, None]).sum(axis=(1, 3))[:, :, None]
            pull *= slopes[own]
            return pull.sum(axis=1) @ self._x.T

        node = slice(i, i + 1)
        return (
            by_row(node, others, weights, self._leak[i, others]),
            by_row(others, node, weights.swapaxes(1, 2), self._leak[others, i]),
        )
