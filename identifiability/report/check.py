"""The report of `check`: the verdict first, then the assumptions, then the evidence."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from math import log2
from typing import TYPE_CHECKING

from identifiability.model.hypotheses import Theorem
from identifiability.model.indices import Arc, arc_label, index_label
from identifiability.model.keywords import option
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.model.rank_arguments import Argument, By, Part
from identifiability.model.verdict import Verdict
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph
from identifiability.report.parameters import twin_blocks
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.generic.findings import Findings
    from identifiability.generic.ranks import GenericRanks

HEADLINES = {
    Verdict.IDENTIFIABLE: "identifiable",
    Verdict.UP_TO_SCALE: "identifiable up to scale",
    Verdict.UP_TO_COMPONENT_SCALES: "identifiable up to one scale for each component",
    Verdict.LOCALLY_IDENTIFIABLE: "locally identifiable",
    Verdict.NOT_IDENTIFIABLE: "not identifiable",
    Verdict.EMPTY_MODEL: "empty model",
    Verdict.UNDECIDED: "undecided",
}
_MOST_CLASSES = 8
_PARTS = {
    Part.RANK: "the verdict",
    Part.CLASSES: "the list of determined edges and ratios",
    Part.ALL_COLUMNS: "the rank on all columns",
}


def explain(findings: Findings) -> Document:
    blocks: list[Block] = [
        Heading(f"Verdict: {HEADLINES[findings.verdict]}{_qualifier(findings)}"),
        Paragraph(_meaning(findings)),
    ]
    if findings.verdict == Verdict.NOT_IDENTIFIABLE:
        blocks += [Heading("What is determined"), Bullets(_determined(findings))]
    blocks += [Heading("Assumptions"), Bullets(_assumptions(findings))]
    if not findings.undecided:
        blocks += [Heading("Evidence"), Bullets(evidence_sentences(findings))]
    if findings.twins:
        blocks += [
            Heading("Two parameters that look alike"),
            *twin_blocks(findings.twins),
        ]
    blocks += [Heading("Results of Recke and Hansen"), Bullets(_statuses(findings.theorems))]
    return blocks


def _qualifier(findings: Findings) -> str:
    if findings.undecided:
        return ""
    condition = ", if the graph has a stable matrix" if findings.stable is None else ""
    if findings.ranks and findings.ranks.sampled:
        chance = f"chance of error at most 2^{log2(findings.ranks.error_bound):.0f}"
        if Part.RANK in findings.ranks.sampled:
            return f"{condition} (probabilistic, {chance})"
        return f"{condition} (the verdict is exact; some details are probabilistic, {chance})"
    return f"{condition} (exact, by {'theorem' if findings.theorem else 'computation'})"


def _meaning(findings: Findings) -> str:
    if findings.undecided:
        return findings.undecided
    if findings.rank is None:
        return (
            "No matrix with this graph's zeros is stable, so the process has no steady state and "
            "there is nothing to identify. The self-loop rule 'all' would cure that."
        )
    subject = f"the cumulants of {orders_phrase(findings.model.orders)}"
    lead = f"For almost every parameter value, {subject} determine the drift matrix M"
    if findings.verdict == Verdict.IDENTIFIABLE:
        return f"{lead}."
    if findings.verdict == Verdict.UP_TO_SCALE:
        return (
            f"{lead} and the noise up to one common positive factor. No more is possible: "
            "a steady state does not show how fast the process runs."
        )
    if findings.verdict == Verdict.UP_TO_COMPONENT_SCALES:
        return (
            f"{lead} and the noise up to one positive factor for each of the {findings.scalings:,} "
            "components. No more is possible: each component can run at its own speed."
        )
    dimension = len(findings.graph.arcs) - findings.rank
    beyond = f", where rescaling explains only {findings.scalings}" if findings.scalings else ""
    return (
        f"Different drift matrices M on this graph give the same cumulants of "
        f"{orders_phrase(findings.model.orders)}. Through almost every parameter value runs "
        f"a family of them with {counted(dimension, 'dimension')}{beyond}."
    )


def _determined(findings: Findings) -> list[str]:
    def named(arcs: list[Arc]) -> str:
        return listed([arc_label(findings.graph.nodes, arc) for arc in arcs], 24)

    tied = [arcs for arcs in findings.classes if len(arcs) > 1 and arcs != findings.identified]
    loose = [arcs[0] for arcs in findings.classes if len(arcs) == 1 and arcs != findings.identified]
    lines = [f"The value of {named(findings.identified)}."] if findings.identified else []
    lines += [f"The ratios among {named(arcs)}." for arcs in tied[:_MOST_CLASSES]]
    if len(tied) > _MOST_CLASSES:
        lines.append(f"The ratios in {len(tied) - _MOST_CLASSES:,} more classes.")
    if not lines:
        return ["No edge, and no ratio of two edges."]
    return lines + ([f"No value or ratio for {named(loose)}."] if loose else [])


def _assumptions(findings: Findings) -> list[str]:
    graph, model = findings.graph, findings.model
    lines = [describe_reading(graph)]
    for order in model.orders:
        blunt = len(graph.noise_support(order)) - graph.size
        shape = f"diagonal apart from {counted(blunt, 'blunt edge')}" if blunt else "diagonal"
        state = "known, of generic value," if order in model.known_noise else "unknown"
        lines.append(
            f"Order {order} is observed. Its noise cumulant C_{order} is {state} and {shape}."
        )
    unused = sum(len(index) not in model.orders for index in graph.blunt)
    if unused:
        lines.append(f"Ignored, as their order is not observed: {counted(unused, 'blunt edge')}.")
    if vanishing := _forced_to_vanish(findings):
        lines.append(
            "Take care: a zero such as C_4[a,a,b,b] means that a and b never jump together. So no "
            f"process has non-zero noise at {listed(vanishing, 6)}. The verdict treats these "
            "entries as free; remove their blunt edges, or add the even ones."
        )
    if max(model.orders) > 2:
        lines.append(
            "The noise is not Gaussian: its higher cumulants have no zero on the diagonal."
        )
    return lines


def _forced_to_vanish(findings: Findings) -> list[str]:
    """Blunt edges above order 2 on two nodes that some even power shows never to jump together."""
    graph, orders = findings.graph, findings.model.orders
    blunt = set(graph.blunt)

    def apart(a: int, b: int) -> bool:
        even = (order for order in orders if order % 2 == 0)
        return any((a,) * n + (b,) * (k - n) not in blunt for k in even for n in range(2, k, 2))

    return [
        index_label(graph.nodes, index)
        for index in graph.blunt
        if 2 < len(index) in orders
        and any(apart(a, b) for a, b in combinations(sorted(set(index)), 2))
    ]


def evidence_sentences(findings: Findings) -> list[str]:
    assert findings.stability is not None
    graph, ranks, lines = findings.graph, findings.ranks, [findings.stability.explanation]
    if findings.rank is None:
        return lines
    rows = findings.model.fixed_row_count
    own = (
        f"The equations whose noise entry is zero or known are linear in M. They number {rows:,}, "
        f"and have generic rank {findings.rank:,} on the graph's "
        f"{counted(len(graph.arcs), 'edge')}."
    )
    if findings.theorem:
        lines.append(f"{findings.theorem.name}: every hypothesis holds, so no rank was computed.")
        return [*lines, own, _all_columns(findings)]
    assert ranks is not None
    lines.append(
        f"{own} One point modulo the prime {ranks.point.prime} reaches that rank. "
        + _upper_bound(findings, ranks, ranks.proofs[Part.RANK])
    )
    wide = ranks.proofs.get(Part.ALL_COLUMNS)
    reason = (
        "" if wide is None or wide.by is By.SCALINGS else " " + _upper_bound(findings, ranks, wide)
    )
    lines.append(_all_columns(findings) + reason)
    if ranks.sampled:
        lines.append(_sampling_note(findings, ranks))
    if findings.verdict == Verdict.NOT_IDENTIFIABLE and not findings.twins:
        if findings.stable and findings.twins_in_reach:
            lines.append(
                "No pair of look-alike parameters was found in the time and digits allowed."
            )
        else:
            lines.append("Look-alike parameters are shown for small graphs with a stable matrix.")
    return lines


def _all_columns(findings: Findings) -> str:
    entries, rank = findings.graph.size**2, findings.rank_all_columns
    if rank is None:
        return f"The rank on all {entries:,} entries of M is left out, for size or for time."
    if entries - rank == findings.scalings:
        most = "the most that rescaling allows, " if findings.scalings else ""
        meaning = f"{most}so the cumulants reveal the graph as well"
    else:
        meaning = "so the cumulants alone, without the graph, do not determine M"
    return f"On all {counted(entries, 'entry', 'entries')} of M the rank is {rank:,}, {meaning}."


def _upper_bound(findings: Findings, ranks: GenericRanks, proof: Argument) -> str:
    if proof.by is By.SCALINGS:
        if not findings.scalings:
            return "It is full."
        return "It cannot be higher, because rescaling a component leaves the cumulants unchanged."
    if proof.by is By.ROWS:
        return "It cannot exceed the number of equations."
    if proof.by is By.COVER:
        return (
            "It cannot be higher, because of the zeros that missing treks force: without "
            f"{counted(len(proof.details['rows']), 'equation')}, the rest fall apart into "
            "smaller systems."
        )
    if proof.by is By.KERNEL:
        vectors = counted(len(proof.details["vectors"]), "independent vector")
        return f"It cannot be higher: the kernel holds {vectors} of polynomials, identically."
    return f"It was no higher at {ranks.trials} more random points, each modulo its own prime."


def _sampling_note(findings: Findings, ranks: GenericRanks) -> str:
    note = f"Probabilistic, from random points: {listed([_PARTS[p] for p in ranks.sampled])}. "
    if findings.proof_timed_out:
        note += (
            f"The search for an exact proof ran out of time; {option('proof_time')} gives it more."
        )
    else:
        note += "No exact proof was found within the search's budget."
    if not findings.can_be_redrawn:
        note += " At this size `verify` will decline to redraw the points."
    return note


def _statuses(theorems: tuple[Theorem, ...]) -> list[str]:
    lines, failing = [], defaultdict(list)
    for theorem in theorems:
        if theorem.applies:
            checked = "; ".join(hypothesis.statement for hypothesis in theorem.hypotheses)
            lines.append(f"{theorem.name} applies: {theorem.conclusion}. Checked: {checked}.")
        else:
            failing[theorem.failures()].append(theorem.name.lower())
    for reason, names in failing.items():
        verb = "does" if len(names) == 1 else "do"
        lines.append(f"{listed(names).capitalize()} {verb} not apply: {reason}.")
    return lines
