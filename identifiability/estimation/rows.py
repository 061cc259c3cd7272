"""What every kind of estimating equation offers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from identifiability.model.indices import MultiIndex
from identifiability.simulation.arrays import Array


@dataclass(frozen=True)
class ErrorTerms:
    """Measurement errors add factor * η[unknown] to matrix[row, column], for unknown numbers η."""

    row: Array
    column: Array
    factor: Array
    unknown: Array
    labels: list[MultiIndex]
    """For each unknown, the cumulant of the errors that it is, or () if it is none."""


class Rows(Protocol):
    """Equations that are linear in M, with coefficients that are functions of the sample."""

    matrix: Array
    width: int
    """How many numbers the features of one observation take."""
    errors: ErrorTerms

    def features(self, columns: Array) -> Any:
        """What the other methods need of a chunk of observations, one in each column."""

    def influence(self, drift: Array, left: Array | None = None) -> Callable[[Any], Array]:
        """From features to each observation's influence on left @ matrix @ drift."""

    def sums(self, features: Any, weights: Array) -> Array:
        """One weighted sum of the features for each row of weights."""

    def change(self, sums: Array) -> Array:
        """The weighted sum of the observations' influences on the matrix."""

    def own_change(self, features: Any, weights: Array) -> Array:
        """The sum over a chunk of weights[:, i] @ (the influence of i on the matrix)."""
