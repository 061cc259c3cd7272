"""The written proof of a generic verdict: the most explicit one that fits on a few pages."""

from identifiability.appendix.examples import example_by_computer, example_by_hand
from identifiability.appendix.figures import figure
from identifiability.appendix.kernel_vectors import short_kernel_vector
from identifiability.appendix.spectra import emptiness, spectra
from identifiability.fibres.parameter import cumulants_of
from identifiability.generic.findings import Findings
from identifiability.model.errors import InputError
from identifiability.model.hypotheses import deciding_theorem
from identifiability.model.rank_arguments import Part
from identifiability.model.verdict import Verdict
from identifiability.report.proofs import empty, generic
from identifiability.report.proofs.frame import Proposition, as_document, as_fragment
from identifiability.report.proofs.notation import Notation


def verdict_latex(findings: Findings, *, standalone: bool) -> str:
    if findings.undecided:
        raise InputError(f"An undecided verdict has no proof. {findings.undecided}")
    notation = Notation.of(findings.graph, max(findings.model.orders))
    proposition = Proposition(
        generic.statement(findings, notation),
        _proof(findings, notation),
        generic.remarks(findings, notation),
        probabilistic=_is_sampled(findings),
    )
    if not standalone:
        return as_fragment(proposition)
    return as_document(
        generic.title(findings.verdict), [figure(findings.graph, notation)], proposition
    )


def _is_sampled(findings: Findings) -> bool:
    return findings.ranks is not None and Part.RANK in findings.ranks.sampled


def _proof(findings: Findings, notation: Notation) -> list[str]:
    model, stability = findings.model, findings.stability
    assert stability is not None
    if findings.verdict is Verdict.EMPTY_MODEL:
        return empty.proof(emptiness(model.graph, stability), notation)
    if findings.theorem:
        return generic.by_theorem(findings, findings.theorem)
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        return _refutation(findings, notation)
    theorem, example = deciding_theorem(findings.theorems), None
    if stability.drift is not None and findings.rank is not None:
        example = example_by_hand(model, findings.rank, stability.drift)
        if example is None and theorem is None:
            example = example_by_computer(model, findings.rank, stability.drift)
    if example is not None:
        return generic.by_minor(model, example, spectra(example.parameter.drift), notation)
    if theorem is not None:
        return generic.by_theorem(findings, theorem)
    return generic.by_certificate(findings, notation)


def _refutation(findings: Findings, notation: Notation) -> list[str]:
    twins, ranks = findings.twins, findings.ranks
    if twins is None or ranks is None:
        return generic.by_certificate(findings, notation)
    cumulants, vector = cumulants_of(twins.first), None
    if not _is_sampled(findings):
        vector = short_kernel_vector(findings.model, ranks, twins.first, cumulants)
    stable = spectra(twins.first.drift), spectra(twins.second.drift)
    return generic.by_twins(findings, vector, cumulants, stable, notation)
