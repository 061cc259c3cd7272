"""The report of an estimate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import isnan
from typing import TYPE_CHECKING

from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.report.design import design_sentences
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.estimation.estimate_result import EdgeEstimate, Estimate
    from identifiability.estimation.misfit import FitTest
    from identifiability.generic.check_result import CheckResult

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
    "locally_identifiable": "identifiable locally, which leaves it open whether a few other "
    "matrices fit as well",
    "not_identifiable": "not identifiable as a whole",
}
_SCALES = {
    "absolute": "absolute, fixed by what is known.",
    "unit_norm": "a steady state does not show how fast time runs, so only ratios mean anything. "
    "The matrix is scaled to Frobenius norm 1, and the noise with it.",
    "per_component": "each component of the graph has its own unknown time scale, so compare "
    "entries only within a component. The entry of a node that stands alone is a convention, not "
    "an estimate. The matrix has Frobenius norm 1.",
}


def p_text(p_value: float) -> str:
    return "p < 1e-10" if p_value < 1e-10 else f"p = {p_value:.2g}"


def estimate_document(
    fit: Estimate, model: Model, edges: Sequence[EdgeEstimate], reading: str
) -> Document:
    """`reading` says how the data were read."""
    blocks: list[Block] = [
        Heading(f"Drift of {counted(len(fit.nodes), 'variable')} from {fit.n:,} rows"),
        Paragraph(fit_sentence(fit.fit_test)),
    ]
    if fit.warnings:
        blocks += [
            Heading("Do not rely on this estimate"),
            Bullets([f"{type(w).__name__}: {w}" for w in fit.warnings]),
        ]
    if fit.unestimated_edges:
        blocks.append(
            Paragraph(
                f"With {listed(fit.graph.hidden_nodes)} hidden, the rows that need no hidden "
                "cumulant determine "
                f"{len(edges):,} of the {len(fit.graph.arcs):,} edges, which are estimated below. "
                f"Not estimated: {edge_list(fit.unestimated_edges)}."
            )
        )
    notes = Bullets(list(_notes(fit, model, reading)))
    return [*blocks, _edge_table(fit, model, edges), _noise_table(fit), notes]


def edge_list(edges: Iterable[tuple[str, str]]) -> str:
    return listed([f"{source}->{target}" for source, target in edges], 24)


def fit_sentence(test: FitTest | None) -> str:
    if test is None:
        return "The model's fit is untested: no equation is left over, or too many to weigh."
    outcome = "reject" if test.rejects else "do not reject"
    return (
        f"The {counted(test.surplus_equations, 'surplus equation')} {outcome} the model at "
        f"the 1% level: χ² = {test.statistic:.1f} on {test.degrees_of_freedom:.1f} "
        f"effective degrees of freedom, {p_text(test.p_value)}."
    )


def _edge_table(fit: Estimate, model: Model, edges: Sequence[EdgeEstimate]) -> Table:
    names = model.graph.nodes
    known = {(names[a], names[b]) for a, b in model.design.known_edges}
    rows = []
    for source, target, value, error, lower, upper in edges:
        spread = (
            ("known", "")
            if (source, target) in known
            else (f"{error:.2g}", f"{lower: .3g} to {upper:.3g}")
        )
        rows.append((f"{source} -> {target}", f"{value: .4g}", *spread))
    return Table(("edge", " estimate", "std. error", f" {100 * fit.level:g}% interval"), rows)


def _noise_text(value: float) -> str:
    return " not determined" if isnan(value) else f"{value: .4g}"


def _noise_table(fit: Estimate) -> Table:
    rows = [
        (name, *(_noise_text(values[node]) for values in fit.noise.values()))
        for node, name in enumerate(fit.nodes)
    ]
    rows += [
        (" |-| ".join(edge), *(_noise_text(value) * (len(edge) == k) for k in fit.noise))
        for edge, value in fit.blunt_noise.items()
    ]
    orders = (f" order {k}" + " (known)" * (k in fit.known_noise) for k in fit.noise)
    return Table(("noise cumulants", *orders), rows)


def scale_sentence(fit: Estimate) -> str:
    is_mixed = sum(map(len, fit.ratio_classes)) < len(fit.edges)
    if fit.scale != "per_component" or not (is_mixed or fit.graph.hidden):
        return _SCALES[fit.scale]
    classes = "; ".join(map(edge_list, fit.ratio_classes))
    return (
        f"only ratios mean anything within each of these sets, and none between them: {classes}."
        + " The other entries are absolute, fixed by what is known." * is_mixed
    )


def _notes(fit: Estimate, model: Model, reading: str) -> Iterator[str]:
    yield f"Scale: {scale_sentence(fit)}"
    if sentences := list(design_sentences(model)):
        sizes = listed([f"{size:,}" for size in fit.sample_sizes])
        counts = f" The samples have {sizes} rows, the untouched one first." * bool(
            fit.interventions
        )
        yield f"Assumed: {' '.join(sentences)}{counts}"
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
    yield f"Graph: generically {verdict_phrase(fit.check)}. {describe_reading(fit.graph)}"


def verdict_phrase(check: CheckResult) -> str:
    proviso = "" if check.stable else ", provided that it has a stable matrix"
    return f"{_VERDICTS[check.verdict]}{proviso} ({check.proof} check)"
