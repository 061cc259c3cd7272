"""The report of `advise`, and the remedies at the end of a negative report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from identifiability.model.changes import Action, Change
from identifiability.model.design import Kind
from identifiability.model.indices import arc_label
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.model.verdict import Verdict
from identifiability.report.check import HEADLINES
from identifiability.report.check_summary import assumed
from identifiability.report.design import sign_sentence
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.generic.advice.advise import Advice
    from identifiability.generic.advice.search import Cure, Search

_EXPERIMENTS = {
    Kind.SHIFT: "shifts the mean input to {}",
    Kind.NOISE: "changes the noise at {}",
    Kind.CUT: "cuts the edges into {}",
    Kind.HARD: "takes over {} (a hard intervention)",
}


def describe_changes(model: Model, changes: Sequence[Change]) -> str:
    groups = groupby(changes, lambda change: change.action)
    return "; ".join(_words(model, action, list(group)) for action, group in groups)


def _words(model: Model, action: Action, changes: list[Change]) -> str:
    nodes, s = model.graph.nodes, "s" * (len(changes) > 1)
    if action in (Action.USE_ORDER, Action.KNOW_NOISE):
        orders = orders_phrase(tuple(change.where[0] for change in changes))
        if action is Action.KNOW_NOISE:
            return f"know the noise of {orders}"
        gaussian = (
            ", if the noise is not Gaussian"
            if max(model.orders) < 3 <= changes[-1].where[0]
            else ""
        )
        return f"use {orders} too{gaussian}"
    if action is Action.INTERVENE:
        done = [_EXPERIMENTS[c.kind].format(nodes[c.where[0]]) for c in changes if c.kind]
        return f"add an experiment that {listed([done[0], *(f'one that {d}' for d in done[1:])])}"
    if action is Action.DROP_BLUNT:
        blunt = ["|-|".join(nodes[node] for node in change.where) for change in changes]
        return f"drop the blunt edge{s} {listed(blunt)}"
    names = listed([nodes[change.where[0]] for change in changes])
    edges = listed([arc_label(nodes, (c.where[0], c.where[-1])) for c in changes])
    return {
        Action.ADD_LOOP: f"add the self-loop{s} {edges}",
        Action.MEASURE: f"measure {names}",
        Action.MEASURE_EXACTLY: f"measure {names} without error",
        Action.KNOW_EDGE: f"know the weight{s} of {edges}",
        Action.DROP_EDGE: f"drop the edge{s} {edges}",
    }[action]


def _options(model: Model, new: Model) -> Iterator[str]:
    """What to type. A change of the graph, or of what is measured, needs no help."""
    nodes = model.graph.nodes
    if new.orders != model.orders:
        yield option("orders", new.orders)
    if new.known_noise != model.known_noise:
        yield option("known_noise", new.known_noise)
    if new.design.interventions != model.design.interventions:
        quoted = [f'"{name}"' if "," in name else name for name in nodes]
        done = [
            f"{i.kind}:{','.join(quoted[v] for v in i.nodes)}" for i in new.design.interventions
        ]
        yield option("interventions", done)


def remedy_line(model: Model, cure: Cure, outcome: str) -> str:
    words = describe_changes(model, cure.changes)
    typed = " ".join(_options(model, cure.model))
    doubt = "" if cure.minimal else " Part of this may not be needed."
    return f"{words[0].upper()}{words[1:]}{f' ({typed})' if typed else ''}: {outcome}.{doubt}"


def quick_remedies(model: Model, cures: Sequence[Cure]) -> list[Block]:
    lines = [remedy_line(model, cure, HEADLINES[Verdict(cure.result.verdict)]) for cure in cures]
    return [Heading("What would fix it (`advise` lists more)"), Bullets(lines)] if lines else []


def explain(advice: Advice) -> Document:
    search, model = advice._search, advice._start._findings.model
    subject = f"the edge {'->'.join(advice.edge)}" if advice.edge else "M"
    context = Bullets([describe_reading(model.graph), assumed(model)])
    if not advice.needed:
        state = "identified" if advice.edge else HEADLINES[Verdict(advice.verdict)]
        return [Heading(f"No change is needed: {subject} is {state}.", "good"), context]
    if search.uniquely:
        state = f"{subject} is only shown to have finitely many values"
    elif advice.verdict == Verdict.EMPTY_MODEL:
        state = "the model is empty"
    else:
        state = f"{subject} is {HEADLINES[Verdict(advice.verdict)]}"
    found = counted(len(search.cures), "remedy", "remedies") if search.cures else "No remedy"
    blocks: list[Block] = [Heading(f"As it stands, {state}. {found} found.", "neutral")]
    if search.uniquely and (sign := sign_sentence(model)):
        blocks.append(Paragraph(sign.strip()))
    if search.cures:
        blocks.append(Bullets([remedy_line(model, c, outcome_of(search, c)) for c in search.cures]))
    return [*blocks, Paragraph(" ".join(_scope(search))), context]


def outcome_of(search: Search, cure: Cure) -> str:
    if search.edge is None or cure.result.identifiable:
        return HEADLINES[Verdict(cure.result.verdict)]
    return "the edge is identified" if search.is_unique(cure) else "the edge is locally identified"


def _scope(search: Search) -> Iterator[str]:
    if len(search.cures) == 1:
        yield "`check` confirmed it." + " It is minimal." * search.cures[0].minimal
    elif search.cures:
        yield "`check` confirmed each, and they stand cheapest first, a few of each kind."
        if all(cure.minimal for cure in search.cures):
            yield "Each is minimal: no part of it can be left out."
    smallest = min((len(cure.changes) for cure in search.cures), default=None)
    if search.exhausted and (smallest is None or smallest > search.exhausted):
        up_to = (
            "single change" if search.exhausted == 1 else f"set of up to {search.exhausted} changes"
        )
        yield f"No {up_to} is enough."
    if search.cut_short:
        yield (
            f"The search was cut short after {counted(search.tried, 'try', 'tries')}, so there may "
            f"be cheaper remedies; {option('time_limit')} sets how long it goes on."
        )
