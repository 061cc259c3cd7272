"""The result of `estimate`."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtri

from identifiability.estimation.diagnostics import EstimationWarning
from identifiability.estimation.misfit import FitTest
from identifiability.generic.check_result import CheckResult
from identifiability.model.graph import Graph
from identifiability.report.document import Document
from identifiability.report.estimate import estimate_document
from identifiability.report.result import Result
from identifiability.simulation.arrays import Array, largest_real_part


@dataclass(frozen=True, eq=False)
class Estimate(Result):
    """An estimated drift matrix, with its uncertainty and a test of the model.

    Attributes
    ----------
    nodes : tuple of str
        The names of the rows and columns of every matrix here.
    drift : ndarray, d×d
        `drift[b, a]` belongs to the edge a -> b. Unless some noise is known, it has Frobenius
        norm 1 and negative trace, and a component with k of the d nodes has norm √(k/d).
    standard_errors : ndarray, d×d
        Of the entries of `drift`.
    covariance : ndarray
        Of the entries in `edges`, in that order.
    level : float
        Of `intervals`.
    noise : dict of int to ndarray
        The diagonal of the noise cumulant of each order, on the scale of `drift`.
    blunt_noise : dict of tuple of str to float
        The noise entries at blunt edges.
    fit_test : FitTest or None
        None when no equation is left over, or when there are too many to weigh.
    warnings : tuple of EstimationWarning
        The reasons not to rely on the estimate.
    method, orders, rows
        As given to `estimate`.
    known_noise : tuple of int
        The orders whose noise was given.
    n : int
        The number of observations used.
    standard_deviations : ndarray
        Of the columns.
    dropped_rows : tuple of int
        The rows left out for a missing value: lines of a file, or else counted from 1.
    equations : int
        The number of estimating equations.
    graph : Graph
        The graph that was fitted. It is complete if none was given.
    check : CheckResult or None
        The verdict on a given graph.
    """

    nodes: tuple[str, ...]
    drift: Array
    standard_errors: Array = field(repr=False)
    covariance: Array = field(repr=False)
    level: float
    noise: dict[int, Array] = field(repr=False)
    blunt_noise: dict[tuple[str, ...], float] = field(repr=False)
    fit_test: FitTest | None
    warnings: tuple[EstimationWarning, ...]
    method: str
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    rows: str
    n: int
    standard_deviations: Array = field(repr=False)
    dropped_rows: tuple[int, ...] = field(repr=False)
    equations: int
    graph: Graph = field(repr=False)
    check: CheckResult | None = field(repr=False)
    _reading: str = field(repr=False)

    @property
    def edges(self) -> tuple[tuple[str, str], ...]:
        """The estimated entries, as (from, to)."""
        return self.graph.edges

    @property
    def intervals(self) -> Array:
        """`lower, upper = fit.intervals` are d×d arrays: normal intervals at `level`."""
        margin = ndtri((1 + self.level) / 2) * self.standard_errors
        return np.stack([self.drift - margin, self.drift + margin])

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue of `drift` has a negative real part."""
        return largest_real_part(self.drift) < 0

    @property
    def scale(self) -> str:
        """What the size of `drift` means: "absolute", "unit_norm" or "per_component"."""
        if self.known_noise:
            return "absolute"
        return "unit_norm" if len(self.graph.components(self.orders)) == 1 else "per_component"

    def to_dict(self) -> dict[str, Any]:
        return {
            "nodes": list(self.nodes),
            "edges": [list(edge) for edge in self.edges],
            "drift": self.drift.tolist(),
            "standard_errors": self.standard_errors.tolist(),
            "intervals": self.intervals.tolist(),
            "level": self.level,
            "scale": self.scale,
            "stable": self.stable,
            "noise": {str(order): values.tolist() for order, values in self.noise.items()},
            "blunt_noise": [
                {"nodes": list(edge), "value": value} for edge, value in self.blunt_noise.items()
            ],
            "fit_test": asdict(self.fit_test) if self.fit_test else None,
            "warnings": [{"name": type(w).__name__, "message": str(w)} for w in self.warnings],
            "method": self.method,
            "orders": list(self.orders),
            "known_noise": list(self.known_noise),
            "rows": self.rows,
            "n": self.n,
            "standard_deviations": self.standard_deviations.tolist(),
            "dropped_rows": list(self.dropped_rows),
            "equations": self.equations,
            "verdict": self.check.verdict if self.check else None,
        }

    def _document(self) -> Document:
        return estimate_document(self, self._reading)
