"""Certificates of `check`: stability, then the generic kernel by a theorem or by computation."""

from identifiability.certificates.checks.conclusions import verdict_keys
from identifiability.certificates.checks.exact_parameters import require_twins
from identifiability.certificates.checks.parts import kernel_by_parts
from identifiability.certificates.checks.ranks import kernel_by_computation
from identifiability.certificates.checks.stability import shown_stable
from identifiability.certificates.checks.theorems import kernel_by_theorem
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.parts import StatedParts, cut_graph
from identifiability.certificates.schema.ranks import RankEvidence
from identifiability.certificates.schema.verdict import VerdictEvidence
from identifiability.model.verdict import Verdict


def conclusions(evidence: VerdictEvidence) -> dict[str, object]:
    model, stability, argument, twins = evidence
    graph = cut_graph(model.graph, argument) if isinstance(argument, StatedParts) else model.graph
    stable = shown_stable(graph, stability)
    match argument:
        case None:
            require(stable is False, "Only an empty model needs no argument.")
            kernel, method = None, "computation"
        case str():
            kernel, method = kernel_by_theorem(model, argument), "theorem"
        case StatedParts():
            kernel = kernel_by_parts(model, argument, stable)
            method = "theorem" if argument.by_theorem else "computation"
        case RankEvidence():
            kernel, method = kernel_by_computation(model, argument), "computation"
    shown = {"stable": stable, "method": method, **verdict_keys(model, kernel)}
    if twins:
        negative = shown["verdict"] == Verdict.NOT_IDENTIFIABLE
        require(negative, "Twins contradict a positive verdict.")
        require_twins(model, twins)
    return shown
