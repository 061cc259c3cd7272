"""The result of `estimate`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtri

from identifiability.estimation.diagnostics import LEVEL, EstimationWarning, p_text
from identifiability.estimation.misfit import FitTest
from identifiability.generic.check_result import CheckResult
from identifiability.model.graph import Graph
from identifiability.model.phrases import counted, listed
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading
from identifiability.report.result import Result
from identifiability.simulation.arrays import Array, largest_real_part

_METHODS = {
    "efficient": "weighted equations from the cumulants and the characteristic function. It "
    "assumes that the noise coordinates are independent, except across blunt edges",
    "weighted": "weighted equations from the cumulants",
    "paper": "the least singular value estimator of Recke and Hansen",
    "trace": "least squares with the trace fixed",
    "two-step": "the order-2 equations solved exactly, then the least singular value estimator "
    "on the others",
    "two-step-shrunk": "the two-step fit with the noise variances pulled together. Unless they "
    "are equal it is biased, however many rows there are, and the intervals leave that bias out",
}
_VERDICTS = {
    "identifiable": "identifiable",
    "up_to_scale": "identifiable up to scale",
    "up_to_component_scales": "identifiable up to one scale for each component",
}


@dataclass(frozen=True, eq=False)
class Estimate(Result):
    """An estimated drift matrix. `drift[b, a]` belongs to the edge a -> b, by `nodes`.

    Unless some noise is known, `drift` has Frobenius norm 1 and negative trace, and a component
    with k of the d nodes has norm √(k/d). `covariance` is that of the entries in `edges`, in that
    order. `noise` maps each order to the diagonal of its noise cumulant, on the scale of `drift`,
    and `blunt_noise` holds the entries at blunt edges. `fit_test` is None when no equation is
    left over, or when there are too many to weigh. `check` is the verdict on a given graph.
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
            "dropped_rows": list(self.dropped_rows),
            "equations": self.equations,
            "verdict": self.check.verdict if self.check else None,
        }

    def _document(self) -> Document:
        blocks: list[Block] = [
            Heading(f"Drift of {counted(len(self.nodes), 'variable')} from {self.n:,} rows"),
            Paragraph(self._fit_sentence()),
        ]
        if self.warnings:
            blocks += [
                Heading("Do not rely on this estimate"),
                Bullets([f"{type(w).__name__}: {w}" for w in self.warnings]),
            ]
        lower, upper = self.intervals
        edges = [
            (
                f"{self.nodes[a]} -> {self.nodes[b]}",
                f"{self.drift[b, a]: .4g}",
                f"{self.standard_errors[b, a]:.2g}",
                f"{lower[b, a]: .3g} to {upper[b, a]:.3g}",
            )
            for a, b in self.graph.arcs
        ]
        noise = [
            (name, *(f"{values[node]: .4g}" for values in self.noise.values()))
            for node, name in enumerate(self.nodes)
        ]
        noise += [
            (" |-| ".join(edge), *(f"{value: .4g}" * (len(edge) == k) for k in self.noise))
            for edge, value in self.blunt_noise.items()
        ]
        known = (f" order {k}" + " (known)" * (k in self.known_noise) for k in self.noise)
        return [
            *blocks,
            Table(("edge", " estimate", "std. error", f" {100 * self.level:g}% interval"), edges),
            Table(("noise cumulants", *known), noise),
            Bullets(list(self._notes())),
        ]

    def _fit_sentence(self) -> str:
        test = self.fit_test
        if test is None:
            return "The model's fit is untested: no equation is left over, or too many to weigh."
        outcome = "reject" if test.p_value < LEVEL else "do not reject"
        return (
            f"The {counted(test.surplus_equations, 'surplus equation')} {outcome} the model at "
            f"the {LEVEL:.0%} level: χ² = {test.statistic:.1f} on {test.degrees_of_freedom:.1f} "
            f"effective degrees of freedom, {p_text(test.p_value)}."
        )

    def _notes(self) -> Iterator[str]:
        yield {
            "absolute": "Scale: absolute, fixed by the known noise.",
            "unit_norm": "Scale: a steady state does not show how fast time runs, so only ratios "
            "mean anything. The matrix is scaled to Frobenius norm 1, and the noise with it.",
            "per_component": "Scale: each component of the graph has its own unknown time scale, "
            "so compare entries only within a component. The entry of a node that stands alone is "
            "a convention, not an estimate. The matrix has Frobenius norm 1.",
        }[self.scale]
        has_prior = self.method in ("efficient", "weighted") and 2 not in self.known_noise
        prior = " A weak prior says that the nodes forget their past at comparable rates."
        minimal = " (the minimal set of cumulant rows)" * (self.rows == "minimal")
        yield (
            f"Method '{self.method}': {_METHODS[self.method]}. It used cumulants of order "
            f"{listed([*map(str, self.orders)])}, and {counted(self.equations, 'equation')} in "
            f"all{minimal}.{prior * has_prior}"
        )
        yield f"Data: {self._reading}"
        if self.check is None:
            yield "Graph: none was given, so every entry is estimated."
            return
        proviso = "" if self.check.stable else ", provided that it has a stable matrix"
        yield (
            f"Graph: generically {_VERDICTS[self.check.verdict]}{proviso} ({self.check.proof} "
            f"check). {describe_reading(self.graph)}"
        )
        if self.method == "efficient" and len(self.edges) < len(self.nodes) ** 2:
            yield (
                "Intervals: on a sparse graph this method's intervals can be too narrow, so "
                "cross-check them with the method 'weighted'."
            )
