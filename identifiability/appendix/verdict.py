"""The written proof of a generic verdict: the most explicit one that fits on a few pages."""

from dataclasses import replace

from identifiability.appendix.examples import example_by_computer, example_by_hand
from identifiability.appendix.figures import figure
from identifiability.appendix.kernel_vectors import short_kernel_vector
from identifiability.appendix.spectra import emptiness, spectra
from identifiability.fibres.parameter import cumulants_of
from identifiability.fibres.twins import find_twins
from identifiability.generic.findings import Findings
from identifiability.generic.parts.pieces import Pieces
from identifiability.model.errors import InputError
from identifiability.model.hypotheses import deciding_theorem
from identifiability.model.verdict import Verdict
from identifiability.report.proofs import empty, generic, own_theorems
from identifiability.report.proofs.frame import Proposition, as_document, as_fragment
from identifiability.report.proofs.notation import Notation
from identifiability.runtime.deadline import Deadline
from identifiability.stability import decide_stability

_MOST_NODES_IN_A_LEMMA = 6


def verdict_latex(findings: Findings, *, standalone: bool) -> str:
    if findings.undecided:
        raise InputError(f"An undecided verdict has no proof. {findings.undecided}")
    notation = Notation.of(findings.graph, max(findings.model.orders))
    lemmas = _failing_component(findings)
    if findings.parts:
        proof = own_theorems.by_parts(findings, findings.parts, bool(lemmas), notation)
    else:
        proof = _proof(findings, notation)
    propositions = [*lemmas, _proposition(findings, proof, notation)]
    if not standalone:
        return as_fragment(*propositions)
    figures = [] if lemmas else [figure(findings.graph, notation)]
    return as_document(generic.title(findings.verdict), figures, *propositions)


def _proposition(findings: Findings, proof: list[str], notation: Notation) -> Proposition:
    statement, remarks = generic.statement(findings, notation), generic.remarks(findings, notation)
    return Proposition(statement, proof, remarks, _is_sampled(findings))


def _is_sampled(findings: Findings) -> bool:
    return "verdict" in findings.probabilistic_parts


def _failing_component(findings: Findings) -> list[Proposition]:
    """A large graph that fails in a small component gets the whole proof for that component."""
    if not (findings.parts and findings.parts.failing):
        return []
    nodes, ranks = findings.parts.failing[0]
    if len(nodes) > _MOST_NODES_IN_A_LEMMA:
        return []
    numbered = Pieces(findings.model, 0, Deadline()).induced(nodes)
    names = tuple(findings.graph.nodes[node] for node in nodes)
    model = numbered.on(replace(numbered.graph, nodes=names))
    stability = decide_stability(model.graph)
    twins = stability.drift and find_twins(model, stability.drift, rank=ranks.kernel.rank)
    own = Findings(model, (), stability, ranks=ranks, twins=twins or None)
    notation = Notation.of(model.graph, 2)
    return [_proposition(own, _refutation(own, notation), notation)]


def _proof(findings: Findings, notation: Notation) -> list[str]:
    model, stability = findings.model, findings.stability
    assert stability is not None
    if findings.verdict is Verdict.EMPTY_MODEL:
        return empty.proof(emptiness(model.graph, stability), notation)
    if findings.theorem and findings.theorem.own:
        return own_theorems.by_own_theorem(findings, findings.theorem)
    if findings.theorem:
        return generic.by_theorem(findings, findings.theorem)
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        return _refutation(findings, notation)
    # A computation is better evidence than a theorem that is not peer-reviewed.
    published = tuple(theorem for theorem in findings.theorems if not theorem.own)
    theorem, example = deciding_theorem(published), None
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
