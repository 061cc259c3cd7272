"""Equations from the characteristic function, valid when the noise coordinates are independent.

Let G(u) = E[X exp(iu·X)] / E[exp(iu·X)]. In the steady state h(u) = uᵀ M G(u) is i times the
Lévy exponent, which is a sum over the coordinates. So h(u + v) = h(u) + h(v) when u and v lie on
different axes. That is linear in M, and the terms grow only like X, where cumulants grow like X³.
"""

from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np
from scipy.sparse import csr_array

from identifiability.estimation.layout import ROWS_FOR_A_PAIR, Equations
from identifiability.estimation.rows import ErrorTerms
from identifiability.simulation.arrays import Array

# In reciprocal standard deviations. A pair of nodes gets four rows for each pair of frequencies.
_LADDERS = ((0.5, 1.2, 3.0), (0.7, 1.8), (0.7,))
_OBSERVATIONS_PER_ROW = 16
_MOST_ROWS = 600
_SMALLEST_MODULUS = 0.15  # G divides by the characteristic function, so that must not be small.

Features = tuple[Array, Array]


def frequencies_for(pairs: int, n: int) -> Sequence[float]:
    """As many frequencies as n observations can weigh."""
    room = min(n / _OBSERVATIONS_PER_ROW, _MOST_ROWS)
    return next(
        (f for f in _LADDERS if ROWS_FOR_A_PAIR * pairs * len(f) ** 2 <= room), _LADDERS[-1]
    )


class CharacteristicRows:
    """The real and the imaginary parts of h(u + v) − h(u) − h(v), for standardised data.

    The points are the axis points ±f e_j, followed by the sums u + v that are used.
    """

    def __init__(
        self,
        chunks: Iterable[Array],
        size: int,
        equations: Equations,
        frequencies: Sequence[float],
        n: int,
        blurred: Collection[int],
    ) -> None:
        self._frequencies = np.array(frequencies)
        self._sources, self._targets = np.array(equations.arcs).T
        steps = len(frequencies)
        axis = np.kron(self._frequencies[:, None], np.eye(size))
        axis = np.vstack([axis, -axis])
        candidates = [
            (low * size + i, high * size + j)
            for i, j in equations.pairs
            for low in range(steps)
            for high in range(2 * steps)
        ]
        self._first, self._second = np.array(candidates, dtype=np.intp).reshape(-1, 2).T
        totals = sum(self.sums(self.features(c), np.ones((1, c.shape[1]))) for c in chunks)
        means = np.asarray(totals)[0] / n

        large = np.abs(means[:, 0]) > _SMALLEST_MODULUS
        used = large[len(axis) :] & large[self._first] & large[self._second]
        self._first, self._second = self._first[used], self._second[used]
        means = np.vstack([means[: len(axis)], means[len(axis) :][used]])
        self._phi = np.where(np.abs(means[:, 0]) > _SMALLEST_MODULUS, means[:, 0], 1)
        self._tilted = means[:, 1:] / self._phi[:, None]
        self._points = np.vstack([axis, axis[self._first] + axis[self._second]])
        count = len(self._first)
        columns = np.column_stack([len(axis) + np.arange(count), self._first, self._second])
        self._combine = csr_array(
            (np.tile([1.0, -1.0, -1.0], count), columns.ravel(), 3 * np.arange(count + 1)),
            shape=(count, len(self._points)),
        )
        self.matrix = self._rows_from(self._tilted)
        self.width = 2 * len(self._points) + size + 1
        self.errors = self._error_terms(equations, blurred)

    def _error_terms(self, equations: Equations, blurred: Collection[int]) -> ErrorTerms:
        """An error at j adds a number γ(b) to G_j(b e_j + a e_i), and so a M[i, j] γ(b) to a row.

        Its real and imaginary parts are two unknowns, and γ(−b) is its conjugate.
        """
        size, count = self._points.shape[1], len(self._first)
        half = size * len(self._frequencies)
        columns = {arc: at for at, arc in enumerate(equations.arcs) if arc[0] in blurred}
        unknowns: dict[int, int] = {}
        terms = []
        for row, ends in enumerate(zip(self._first, self._second, strict=True) if columns else ()):
            for source, target in (ends, ends[::-1]):
                if (column := columns.get((source % size, target % size))) is not None:
                    real = 2 * unknowns.setdefault(source % half, len(unknowns))
                    slope, sign = self._points[target, target % size], 1 if source < half else -1
                    terms += [
                        (row, column, real, slope),
                        (count + row, column, real + 1, sign * slope),
                    ]
        table = np.array(terms).reshape(-1, 4).T
        rows, arcs, unknown = table[:3].astype(np.intp)
        return ErrorTerms(rows, arcs, table[3], unknown, [()] * (2 * len(unknowns)))

    def _rows_from(self, tilted: Array) -> Array:
        rows = self._combine @ (self._points[:, self._targets] * tilted[:, self._sources])
        return np.vstack([rows.real, rows.imag])

    def features(self, columns: Array) -> Features:
        """(1, x), and exp(iu·x) at each point as real parts above imaginary parts."""
        angles = np.multiply.outer(self._frequencies, columns).reshape(-1, columns.shape[1])
        # The tangent of the half angle gives both parts, and is quicker than either.
        tangent = np.tan(angles / 2)
        axis = np.empty((2, *angles.shape), dtype=complex)
        twice_square = 2 / (1 + tangent * tangent)
        axis.real, axis[0].imag = twice_square - 1, twice_square * tangent
        np.negative(axis[0].imag, out=axis[1].imag)
        axis = axis.reshape(-1, columns.shape[1])
        pairs = axis[self._first]
        pairs *= axis[self._second]
        waves = np.concatenate([axis.real, pairs.real, axis.imag, pairs.imag])
        variables = np.vstack([np.ones(columns.shape[1]), columns])
        return variables, waves.reshape(2, -1, columns.shape[1])

    def influence(self, drift: Array, left: Array | None = None) -> Callable[[Features], Array]:
        """An observation x moves h(u) by uᵀ M (x − G(u)) exp(iu·x) / φ(u)."""
        matrix = np.zeros((self._points.shape[1],) * 2)
        matrix[self._targets, self._sources] = drift
        slopes = self._points @ matrix
        affine = np.column_stack([-(slopes * self._tilted).sum(axis=1), slopes])
        affine /= self._phi[:, None]
        a, b = affine.real.copy(), affine.imag.copy()

        def each_row(features: Features) -> Array:
            variables, (real, imaginary) = features
            p, q = a @ variables, b @ variables
            real_part = p * real
            real_part -= q * imaginary
            p *= imaginary
            q *= real
            p += q
            return np.vstack([self._combine @ real_part, self._combine @ p])

        if left is None:
            return each_row
        on_real, on_imaginary = (half @ self._combine for half in np.hsplit(left, 2))
        mixed = (on_real - 1j * on_imaginary)[:, None, :] * affine.T
        operator = np.concatenate([mixed.real, -mixed.imag], axis=2)
        operator = operator.reshape(len(left) * affine.shape[1], -1)

        def combined(features: Features) -> Array:
            variables, waves = features
            terms = operator @ waves.reshape(-1, variables.shape[1])
            return (terms.reshape(len(left), *variables.shape) * variables).sum(axis=1)

        return combined

    def sums(self, features: Features, weights: Array) -> Array:
        variables, waves = features
        weighted = (weights[:, None, :] * variables).reshape(-1, variables.shape[1])
        sums = weighted @ waves.reshape(-1, variables.shape[1]).T
        sums = sums.reshape(len(weights), len(variables), 2, -1)
        return (sums[:, :, 0] + 1j * sums[:, :, 1]).transpose(0, 2, 1)

    def change(self, sums: Array) -> Array:
        return self._rows_from(self._tilt_change(sums))

    def _tilt_change(self, sums: Array) -> Array:
        return (sums[:, 1:] - sums[:, :1] * self._tilted) / self._phi[:, None]

    def own_change(self, features: Features, weights: Array) -> Array:
        variables, (real, imaginary) = features
        a, b = (self._combine.T @ half for half in np.vsplit(weights, 2))
        sums = (a * real + b * imaginary) @ variables.T + 1j * (
            (a * imaginary - b * real) @ variables.T
        )
        return (self._points.T @ self._tilt_change(sums).real)[self._targets, self._sources]
