"""The report of `check`: the verdict, what was read and assumed, and the reason.

The short form has about ten lines. The full form adds the evidence and the theorems.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import log2
from typing import TYPE_CHECKING, TypeAlias

from identifiability.model.determined import Determined
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.model.verdict import Verdict
from identifiability.report import check as plain
from identifiability.report import design_check
from identifiability.report.design import design_sentences, determined_phrases, edge_names
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Tone
from identifiability.report.parameters import twin_blocks
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.generic.designs.findings import DesignFindings
    from identifiability.generic.findings import Findings

    AnyFindings: TypeAlias = Findings | DesignFindings


def explain(findings: AnyFindings, full: bool) -> Document:
    blocks: list[Block] = [Heading(headline(findings), _tone(findings.verdict))]
    blocks.append(Paragraph(_meaning(findings)))
    model = findings.model
    facts = [*_determined(findings), describe_reading(model.graph), assumed(model)]
    facts += plain.warnings_about(model)
    if not findings.undecided and not full:
        facts.append(f"Reason: {_reason(findings)}")
    blocks.append(Bullets(facts))
    if full and not findings.undecided:
        blocks += [Heading("Evidence"), Bullets(_evidence(findings))]
    if findings.twins:
        local = findings.verdict is Verdict.LOCALLY_IDENTIFIABLE
        title = "A second solution" if local else "Twins"
        blocks += twin_blocks(findings.twins, title, full)
    if full:
        blocks += [Heading("Theorems"), Bullets(plain.statuses(findings.theorems))]
    return blocks


def headline(findings: AnyFindings) -> str:
    verdict = f"Verdict: {plain.HEADLINES[findings.verdict]}"
    if findings.undecided:
        return verdict
    if findings.stable is None:
        verdict += ", if the graph has a stable matrix"
    if not (parts := findings.probabilistic_parts):
        return f"{verdict} (exact, by {findings.method})"
    doubt = _doubt(findings.error_bound)
    if "verdict" not in parts:
        return f"{verdict} (the verdict is exact; some details are probabilistic, {doubt})"
    if findings.is_design is True and findings.unchecked and "verdict" not in findings.unchecked:
        assert findings.answer is not None
        doubt = f"{_doubt(findings.answer.sampling_bound)}; some details {doubt}"
    return f"{verdict} (probabilistic, {doubt})"


def _doubt(bound: float | None) -> str:
    return f"chance of error at most 2^{log2(bound):.0f}" if bound else "by a Gröbner basis"


def _tone(verdict: Verdict) -> Tone:
    if verdict in (Verdict.NOT_IDENTIFIABLE, Verdict.EMPTY_MODEL):
        return "bad"
    return "good" if verdict.positive else "neutral"


def assumed(model: Model) -> str:
    orders, known = model.orders, model.known_noise
    blunt = sum(len(index) in orders for index in model.graph.blunt)
    state = "unknown"
    if known:
        state = "known" if known == orders else f"known at {orders_phrase(known)}"
    shape = f"independent apart from {counted(blunt, 'blunt edge')}" if blunt else "independent"
    # "Not Gaussian and independent" would read as if "not" denied both.
    noise = listed([state, shape, *(["not Gaussian"] if orders[-1] > 2 else [])])
    first = f"Assumed: the cumulants of {orders_phrase(orders)} are observed. The noise is {noise}."
    return " ".join([first, *design_sentences(model)])


def _meaning(findings: AnyFindings) -> str:
    if findings.undecided:
        return findings.undecided
    if findings.is_design is False:
        return plain.meaning(findings)
    if findings.verdict is Verdict.EMPTY_MODEL:
        return design_check.emptiness(findings)
    return design_check.meaning(findings)


def _reason(findings: AnyFindings) -> str:
    if findings.is_design is False:
        return plain.reason(findings)
    if findings.answer is None:
        return design_check.stability_sentence(findings)
    return design_check.reason(findings, findings.answer)


def _evidence(findings: AnyFindings) -> list[str]:
    if findings.is_design is False:
        return plain.evidence_sentences(findings)
    further = design_check.evidence_sentences(findings, findings.answer) if findings.answer else ()
    return [design_check.stability_sentence(findings), *further]


def _determined(findings: AnyFindings) -> Iterator[str]:
    nodes, unique, local = findings.graph.nodes, findings.unique, findings.local
    if findings.verdict.positive:
        through_hidden = Determined([], [], unique.products)
        yield from (f"Determined too: {p}." for p in determined_phrases(nodes, through_hidden))
    if findings.verdict not in (Verdict.NOT_IDENTIFIABLE, Verdict.LOCALLY_IDENTIFIABLE):
        return
    if phrases := determined_phrases(nodes, unique):
        yield f"Determined: {'; '.join(phrases)}."
    if local is not unique and (phrases := determined_phrases(nodes, local, unique)):
        yield f"Up to finitely many values: {'; '.join(phrases)}."
    if findings.verdict is Verdict.NOT_IDENTIFIABLE and local.classes:
        in_products = {arc for product in local.products for arc in product}
        loose = [c[0] for c in local.classes if len(c) == 1 and c[0] not in local.edges]
        if len(loose) == len(local.classes) and not in_products:
            yield "Undetermined: every edge, and every ratio of two edges."
        elif loose:
            yield f"Undetermined: {edge_names(nodes, loose)}, in value and in ratio to any edge."
        else:
            yield "Undetermined: the ratio of any two edges that are not listed together."
