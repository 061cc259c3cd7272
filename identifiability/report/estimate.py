"""The report of an estimate."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from identifiability.model.phrases import counted, listed
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.estimation.estimate_result import Estimate
    from identifiability.estimation.misfit import FitTest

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
_SCALES = {
    "absolute": "absolute, fixed by the known noise.",
    "unit_norm": "a steady state does not show how fast time runs, so only ratios mean anything. "
    "The matrix is scaled to Frobenius norm 1, and the noise with it.",
    "per_component": "each component of the graph has its own unknown time scale, so compare "
    "entries only within a component. The entry of a node that stands alone is a convention, not "
    "an estimate. The matrix has Frobenius norm 1.",
}


def p_text(p_value: float) -> str:
    return "p < 1e-10" if p_value < 1e-10 else f"p = {p_value:.2g}"


def estimate_document(fit: Estimate, reading: str) -> Document:
    """`reading` says how the data were read."""
    blocks: list[Block] = [
        Heading(f"Drift of {counted(len(fit.nodes), 'variable')} from {fit.n:,} rows"),
        Paragraph(_fit_sentence(fit.fit_test)),
    ]
    if fit.warnings:
        blocks += [
            Heading("Do not rely on this estimate"),
            Bullets([f"{type(w).__name__}: {w}" for w in fit.warnings]),
        ]
    return [*blocks, _edge_table(fit), _noise_table(fit), Bullets(list(_notes(fit, reading)))]


def _fit_sentence(test: FitTest | None) -> str:
    if test is None:
        return "The model's fit is untested: no equation is left over, or too many to weigh."
    outcome = "reject" if test.rejects else "do not reject"
    return (
        f"The {counted(test.surplus_equations, 'surplus equation')} {outcome} the model at "
        f"the 1% level: χ² = {test.statistic:.1f} on {test.degrees_of_freedom:.1f} "
        f"effective degrees of freedom, {p_text(test.p_value)}."
    )


def _edge_table(fit: Estimate) -> Table:
    lower, upper = fit.intervals
    edges = [
        (
            f"{fit.nodes[a]} -> {fit.nodes[b]}",
            f"{fit.drift[b, a]: .4g}",
            f"{fit.standard_errors[b, a]:.2g}",
            f"{lower[b, a]: .3g} to {upper[b, a]:.3g}",
        )
        for a, b in fit.graph.arcs
    ]
    return Table(("edge", " estimate", "std. error", f" {100 * fit.level:g}% interval"), edges)


def _noise_table(fit: Estimate) -> Table:
    rows = [
        (name, *(f"{values[node]: .4g}" for values in fit.noise.values()))
        for node, name in enumerate(fit.nodes)
    ]
    rows += [
        (" |-| ".join(edge), *(f"{value: .4g}" * (len(edge) == k) for k in fit.noise))
        for edge, value in fit.blunt_noise.items()
    ]
    orders = (f" order {k}" + " (known)" * (k in fit.known_noise) for k in fit.noise)
    return Table(("noise cumulants", *orders), rows)


def _notes(fit: Estimate, reading: str) -> Iterator[str]:
    yield f"Scale: {_SCALES[fit.scale]}"
    has_prior = fit.method in ("efficient", "weighted") and 2 not in fit.known_noise
    prior = " A weak prior says that the nodes forget their past at comparable rates."
    minimal = " (the minimal set of cumulant rows)" * (fit.rows == "minimal")
    yield (
        f"Method '{fit.method}': {_METHODS[fit.method]}. It used cumulants of order "
        f"{listed([*map(str, fit.orders)])}, and {counted(fit.equations, 'equation')} in "
        f"all{minimal}.{prior * has_prior}"
    )
    yield f"Data: {reading}"
    if fit.check is None:
        yield "Graph: none was given, so every entry is estimated."
        return
    proviso = "" if fit.check.stable else ", provided that it has a stable matrix"
    yield (
        f"Graph: generically {_VERDICTS[fit.check.verdict]}{proviso} ({fit.check.proof} "
        f"check). {describe_reading(fit.graph)}"
    )
    if fit.method == "efficient" and len(fit.edges) < len(fit.nodes) ** 2:
        yield (
            "Intervals: on a sparse graph this method's intervals can be too narrow, so "
            "cross-check them with the method 'weighted'."
        )
