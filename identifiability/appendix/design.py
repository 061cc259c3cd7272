"""The written proof of a verdict with hidden nodes, errors, experiments or known entries."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

from identifiability.appendix.design_examples import moving_example, solved_example
from identifiability.appendix.figures import figure
from identifiability.appendix.spectra import emptiness, spectra_at
from identifiability.generic.designs.findings import DesignFindings
from identifiability.model.environments import Quantity
from identifiability.model.errors import InputError
from identifiability.model.verdict import Verdict
from identifiability.report.proofs import design as prose
from identifiability.report.proofs import empty
from identifiability.report.proofs.frame import Proposition, as_document, as_fragment
from identifiability.report.proofs.generic import title
from identifiability.report.proofs.notation import Notation


def design_latex(findings: DesignFindings, *, standalone: bool) -> str:
    if findings.undecided:
        raise InputError(f"An undecided verdict has no proof. {findings.undecided}")
    notation = Notation.of(findings.graph, max(findings.model.orders))
    proposition = Proposition(
        prose.statement(findings, notation),
        _proof(findings, notation),
        prose.remarks(findings, notation),
        probabilistic="verdict" in findings.probabilistic_parts,
    )
    if not standalone:
        return as_fragment(proposition)
    return as_document(title(findings.verdict), [figure(findings.graph, notation)], proposition)


def _proof(findings: DesignFindings, notation: Notation) -> list[str]:
    model, answer, stability = findings.model, findings.answer, findings.stability
    assert stability is not None
    if answer is None:
        assert stability.basis is not None
        proof = empty.proof(emptiness(*stability.basis), notation)
        return [*prose.empty_environment(stability.environment), *proof]
    stable = partial(spectra_at, model)
    lines = prose.opening(answer)
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        lines += prose.by_kernel(answer, moving_example(findings, answer), stable, notation)
    else:
        lines += prose.by_stages(findings, solved_example(findings, answer), stable, notation)
    if findings.twins is not None:
        first, second = (
            _read(answer.system.quantities, findings.twins.evidence[key])
            for key in ("first", "second")
        )
        lines += prose.twins(model, first, second, stable, notation)
    return lines


def _read(quantities: list[Quantity], written: object) -> dict[Quantity, Fraction]:
    assert isinstance(written, Mapping)
    return {quantity: Fraction(written[quantity.symbol]) for quantity in quantities}
