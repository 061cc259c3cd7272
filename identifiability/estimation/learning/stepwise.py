"""The best subset for a quadratic loss, by adding, dropping and exchanging one entry at a time."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import dger

from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array

# An entry that the active ones explain up to this share cannot be told from them.
_DEPENDENT = 1e-5
_TOLERANCE = 1e-3


class Stepwise:
    """Minimises 2 gradientᵀΔ + ΔᵀHΔ + penalty · (active entries), where Δ = θ − start.

    θ and `start` are zero outside their active entries.
    H is given by its diagonal and a function for a column, so that it is never held whole.
    The `fixed` entries are always active, and the `barred` ones never.
    """

    def __init__(
        self,
        column: Callable[[int], Array],
        diagonal: Array,
        start: Array,
        gradient: Array,
        active: list[int],
        fixed: Array,
        barred: Array,
    ) -> None:
        self._column, self._diagonal, self._fixed, self._barred = column, diagonal, fixed, barred
        self.active = list(active)
        columns = np.array([column(entry) for entry in active])
        square, right = columns[:, active], start[active] @ columns - gradient
        self._inverse = np.linalg.inv(square + np.diag(1e-9 * np.diag(square) + 1e-12))
        self._slopes = self._inverse @ columns  # Each column of H, regressed on the active ones.
        self._values = self._inverse @ right[active]
        self._residual = right - self._values @ columns
        self._unexplained = diagonal - np.einsum("ae,ae->e", self._slopes, columns)

    @property
    def parameter(self) -> Array:
        parameter = np.zeros(len(self._diagonal))
        parameter[self.active] = self._values
        return parameter

    def search(self, penalty: float, most: int) -> None:
        """Go to a local minimum with at most this many active entries."""
        for step in range(3 * most):
            report_progress("Choosing edges", step)
            costs, gains = self.costs(), self.gains()
            if costs.min() < penalty - _TOLERANCE:
                self._drop(int(costs.argmin()))
            elif gains.max() > penalty and len(self.active) < most:
                self._add(int(gains.argmax()))
            elif not self._exchange():
                return

    def scores(self, penalty: float) -> Array:
        """The penalty at which each entry would be in the balance, given the best single move.

        An active entry can be dropped or exchanged, and another added or exchanged for one.
        """
        exchanges = self._exchange_costs()
        scores = np.maximum(self.gains(), penalty - exchanges.min(axis=0))
        scores[self.active] = np.minimum(self.costs(), penalty + exchanges.min(axis=1))
        return scores

    def gains(self) -> Array:
        """The fall of the loss from adding each entry, or 0 if it cannot be added."""
        return self._gains(self._residual, self._unexplained)

    def costs(self) -> Array:
        """The rise of the loss from dropping each active entry."""
        costs = self._values**2 / np.diag(self._inverse)
        return np.where(self._fixed[self.active], np.inf, costs)

    def _gains(self, residual: Array, unexplained: Array) -> Array:
        gains = residual**2 / np.maximum(unexplained, _DEPENDENT * self._diagonal + 1e-12)
        gains[..., self._barred] = gains[..., self.active] = 0
        return gains

    def _exchange_costs(self) -> Array:
        """[a, e] is the rise of the loss when the entry e takes the place of the active a."""
        freed = self._slopes / np.diag(self._inverse)[:, None]
        residual = self._residual + freed * self._values[:, None]
        gains = self._gains(residual, self._unexplained + freed * self._slopes)
        return np.where(gains > 0, self.costs()[:, None] - gains, np.inf)

    def _exchange(self) -> bool:
        costs = self._exchange_costs()
        place, entry = np.unravel_index(costs.argmin(), costs.shape)
        if costs[place, entry] > -_TOLERANCE:
            return False
        self._drop(int(place))
        self._add(int(entry))
        return True

    def _add(self, entry: int) -> None:
        column, known = self._column(entry), self._slopes[:, entry].copy()
        new = column - column[self.active] @ self._slopes
        pivot = max(new[entry], _DEPENDENT * self._diagonal[entry] + 1e-12)
        value, direction = self._residual[entry] / pivot, np.append(-known, 1)
        self._slopes = np.vstack([_minus_outer(self._slopes, known, new / pivot), new / pivot])
        self._inverse = np.pad(self._inverse, (0, 1)) + np.outer(direction, direction) / pivot
        self._values = np.append(self._values, 0) + value * direction
        self._residual -= value * new
        self._unexplained -= new**2 / pivot
        self.active.append(entry)

    def _drop(self, place: int) -> None:
        row, own = self._slopes[place].copy(), self._inverse[place].copy()
        share = own / own[place]
        self._residual += row * self._values[place] / own[place]
        self._unexplained += row**2 / own[place]
        self._slopes = np.delete(_minus_outer(self._slopes, share, row), place, 0)
        self._values = np.delete(self._values - share * self._values[place], place)
        inverse = self._inverse - np.outer(share, own)
        self._inverse = np.delete(np.delete(inverse, place, 0), place, 1)
        del self.active[place]


def _minus_outer(matrix: Array, left: Array, right: Array) -> Array:
    """matrix − left rightᵀ, in the matrix's own memory."""
    return dger(-1.0, right, left, a=matrix.T, overwrite_a=True).T
