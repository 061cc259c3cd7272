"""The sentences of `check`'s report for a plain model."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from typing import TYPE_CHECKING

from identifiability.model.hypotheses import Theorem
from identifiability.model.indices import index_label
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.model.rank_arguments import Argument, By, Part
from identifiability.model.verdict import Verdict
from identifiability.report import parts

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
_PARTS = {
    Part.RANK: "the verdict",
    Part.CLASSES: "the list of determined edges and ratios",
    Part.ALL_COLUMNS: "the rank on all columns",
}


def meaning(findings: Findings) -> str:
    if findings.verdict is Verdict.EMPTY_MODEL:
        return "No matrix with this graph's zeros is stable, so the process has no steady state."
    lead = "For almost every parameter value, the cumulants determine the drift matrix M"
    if findings.verdict is Verdict.IDENTIFIABLE:
        return f"{lead}."
    if findings.verdict is Verdict.UP_TO_SCALE:
        return (
            f"{lead} and the noise, up to one common factor: a steady state does not show how "
            "fast the process runs."
        )
    if findings.verdict is Verdict.UP_TO_COMPONENT_SCALES:
        return (
            f"{lead} and the noise, up to one factor for each of the {findings.scalings:,} "
            "components: each can run at its own speed."
        )
    free = findings.free_dimensions
    size = f" with {counted(free, 'dimension')}" if free else ""
    beyond = " beyond the scalings" if free and findings.scalings else ""
    return (
        "Different drift matrices M give the same cumulants: through almost every parameter value "
        f"runs a family of them{size}{beyond}."
    )


def reason(findings: Findings) -> str:
    """The evidence in one or two sentences."""
    assert findings.stability is not None
    if findings.verdict is Verdict.EMPTY_MODEL:
        return findings.stability.explanation
    doubt = f" {findings.stability.explanation}" if findings.stable is None else ""
    if findings.parts:
        return " ".join(parts.sentences(findings.model, findings.parts)) + doubt
    if findings.theorem:
        other = "other " * (findings.stable is None)
        return f"{_cited(findings.theorem)}, whose {other}hypotheses hold.{doubt}"
    rows, edges = findings.model.fixed_row_count, len(findings.graph.arcs)
    rank = (
        f"{counted(rows, 'equation is', 'equations are')} linear in the "
        f"{counted(edges, 'entry', 'entries')} of M, with rank {findings.rank:,}"
    )
    if findings.verdict.positive:
        rest = ": only the scale is left" if findings.scalings else ""
        return f"{rank}{rest}.{doubt}"
    return f"{rank}, where {edges - findings.scalings:,} would be needed.{doubt}"


def warnings_about(model: Model) -> list[str]:
    lines = []
    if unused := sum(len(index) not in model.orders for index in model.graph.blunt):
        lines.append(f"Ignored, as their order is not observed: {counted(unused, 'blunt edge')}.")
    if vanishing := _forced_to_vanish(model):
        lines.append(
            "Take care: a zero such as C_4[a,a,b,b] means that a and b never jump together. So no "
            f"process has non-zero noise at {listed(vanishing, 6)}. The verdict treats these "
            "entries as free; remove their blunt edges, or add the even ones."
        )
    return lines


def _forced_to_vanish(model: Model) -> list[str]:
    """Blunt edges above order 2 on two nodes that some even power shows never to jump together."""
    graph, orders = model.graph, model.orders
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
    if findings.parts:
        lines += parts.sentences(findings.model, findings.parts)
    if findings.rank is None:
        return lines
    rows = findings.model.fixed_row_count
    own = (
        f"The equations whose noise entry is zero or known are linear in M. They number {rows:,}, "
        f"and have generic rank {findings.rank:,} on the graph's "
        f"{counted(len(graph.arcs), 'edge')}."
    )
    if findings.theorem and not findings.parts:
        which = "other " * (findings.stable is None)
        cited = _cited(findings.theorem)
        lines.append(f"{cited}: every {which}hypothesis holds, so no rank was computed.")
    if findings.theorem:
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


def _cited(theorem: Theorem) -> str:
    return theorem.name + " (this package's own, not peer-reviewed)" * theorem.own


def statuses(theorems: tuple[Theorem, ...]) -> list[str]:
    lines, failing = [], defaultdict(list)
    for theorem in theorems:
        if theorem.applies:
            checked = "; ".join(h.statement for h in theorem.hypotheses if not h.assumed)
            assumed = "".join(f" Assumed: {h.statement}." for h in theorem.hypotheses if h.assumed)
            lines.append(
                f"{_cited(theorem)} applies: {theorem.conclusion}. Checked: {checked}.{assumed}"
            )
        else:
            name = theorem.name if theorem.own else theorem.name.lower()
            failing[theorem.failures()].append(name)
    for reason, names in failing.items():
        subject, verb = listed(names), "does" if len(names) == 1 else "do"
        lines.append(f"{subject[0].upper()}{subject[1:]} {verb} not apply: {reason}.")
    if any(theorem.own for theorem in theorems):
        lines.append(
            "Theorems B, C and D are this package's own and are not peer-reviewed; the others are "
            "by Recke and Hansen."
        )
    return lines
