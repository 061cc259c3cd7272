"""The result of `estimate`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from identifiability.estimation.diagnostics import EstimationWarning
from identifiability.estimation.layout import Group
from identifiability.estimation.misfit import FitTest
from identifiability.generic.check_result import CheckResult
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.report.document import Document
from identifiability.report.estimate import estimate_document
from identifiability.report.result import Result
from identifiability.simulation.arrays import Array, largest_real_part

if TYPE_CHECKING:
    import networkx
    import pandas


class EdgeEstimate(NamedTuple):
    source: str
    target: str
    estimate: float
    standard_error: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Estimate(Result):
    """An estimated drift matrix, with its uncertainty and a test of the model.

    Attributes
    ----------
    nodes : tuple of str
        The observed nodes, which name the rows and columns of every matrix here.
    drift : ndarray, d×d
        `drift[b, a]` belongs to the edge a -> b. Unless some noise is known, it has Frobenius
        norm 1 and negative trace, and a component with k of the d nodes has norm √(k/d). With
        hidden nodes it is NaN at the `unestimated_edges`.
    standard_errors : ndarray, d×d
        Of the entries of `drift`.
    covariance : ndarray
        Of the entries in `edges`, in that order.
    level : float
        Of `intervals`.
    noise : dict of int to ndarray
        The diagonal of the noise cumulant of each order, on the scale of `drift`. It is NaN where
        hidden nodes or measurement errors leave it open.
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
        The number of observations used, in all environments.
    standard_deviations : ndarray
        Of the columns, in the untouched system.
    dropped_rows : tuple of int
        The rows left out for a missing value: lines of a file, or else counted from 1.
    equations : int
        The number of estimating equations.
    graph : Graph
        The graph that was fitted. It is complete if none was given.
    check : CheckResult or None
        The verdict on a given graph.
    sample_sizes : tuple of int
        The observations of the untouched system, and then of each of `interventions`.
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
    sample_sizes: tuple[int, ...] = field(repr=False)
    _model: Model = field(repr=False)
    _groups: tuple[Group, ...] = field(repr=False)
    _reading: str = field(repr=False)

    @property
    def edges(self) -> tuple[tuple[str, str], ...]:
        """The estimated entries, as (from, to)."""
        return self._named(sorted(arc for group in self._groups for arc in group.arcs))

    @property
    def unestimated_edges(self) -> tuple[tuple[str, str], ...]:
        """The graph's other edges, which hidden nodes keep linear equations from determining."""
        estimated = set(self.edges)
        return tuple(edge for edge in self.graph.edges if edge not in estimated)

    @property
    def ratio_classes(self) -> tuple[tuple[tuple[str, str], ...], ...]:
        """The sets of `edges` that share an unknown scale. The other estimates are absolute."""
        return tuple(self._named(group.arcs) for group in self._groups if not group.is_absolute)

    @property
    def interventions(self) -> tuple[tuple[str, tuple[str, ...]], ...]:
        """The kind and the nodes of each environment after the untouched one."""
        names, done = self.graph.nodes, self._model.design.interventions
        return tuple((each.kind.value, tuple(names[v] for v in each.nodes)) for each in done)

    def _named(self, arcs: Iterable[Arc]) -> tuple[tuple[str, str], ...]:
        return tuple((self.graph.nodes[a], self.graph.nodes[b]) for a, b in arcs)

    @property
    def intervals(self) -> Array:
        """`lower, upper = fit.intervals` are d×d arrays: normal intervals at `level`."""
        margin = ndtri((1 + self.level) / 2) * self.standard_errors
        return np.stack([self.drift - margin, self.drift + margin])

    @property
    def stable(self) -> bool | None:
        """Whether every eigenvalue has a negative real part. None with hidden nodes."""
        return None if self.graph.hidden else largest_real_part(self.drift) < 0

    @property
    def scale(self) -> str:
        """What the size of `drift` means: "absolute", "unit_norm" or "per_component"."""
        if not self.ratio_classes:
            return "absolute"
        return "unit_norm" if len(self._groups) == 1 else "per_component"

    def _records(self) -> Iterator[EdgeEstimate]:
        place = {name: position for position, name in enumerate(self.nodes)}
        matrices = (self.drift, self.standard_errors, *self.intervals)
        for source, target in self.edges:
            numbers = (float(matrix[place[target], place[source]]) for matrix in matrices)
            yield EdgeEstimate(source, target, *numbers)

    def to_frame(self) -> pandas.DataFrame:
        """The estimated edges as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each of `edges`, with the columns "source", "target", "estimate",
            "standard_error", "lower" and "upper".
        """
        import pandas

        return pandas.DataFrame(list(self._records()))

    def to_networkx(self) -> networkx.DiGraph[str]:
        """The graph, with the estimates on its edges.

        Returns
        -------
        networkx.DiGraph
            As from `Graph.to_networkx`. Each of `edges` has the attributes ``weight``,
            ``standard_error``, ``lower`` and ``upper``.
        """
        network = self.graph.to_networkx()
        for source, target, weight, error, lower, upper in self._records():
            network.add_edge(
                source, target, weight=weight, standard_error=error, lower=lower, upper=upper
            )
        return network

    def to_dict(self) -> dict[str, Any]:
        return {
            "nodes": list(self.nodes),
            "edges": [list(edge) for edge in self.edges],
            "drift": _plain(self.drift),
            "standard_errors": _plain(self.standard_errors),
            "intervals": _plain(self.intervals),
            "level": self.level,
            "scale": self.scale,
            "stable": self.stable,
            "noise": {str(order): _plain(values) for order, values in self.noise.items()},
            "blunt_noise": [
                {"nodes": list(edge), "value": _plain(value)}
                for edge, value in self.blunt_noise.items()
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
            "sample_sizes": list(self.sample_sizes),
            "unestimated_edges": [list(edge) for edge in self.unestimated_edges],
            "ratio_classes": [[list(edge) for edge in edges] for edges in self.ratio_classes],
            **self._model.design_fields(),
        }

    def _document(self) -> Document:
        return estimate_document(self, self._model, list(self._records()), self._reading)


def _plain(numbers: Array | float) -> object:
    """JSON has no NaN, so what is not determined is null."""
    return np.where(np.isnan(numbers), None, numbers).tolist()  # type: ignore[call-overload]
