"""A graph with its edges styled by what is identified.

A colour or a letter joins edges whose ratios are determined. Dots in place of a solid line say
that this holds only up to finitely many values.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import ceil, log2
from string import ascii_uppercase

from identifiability.generic.check_result import CheckResult
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.phrases import counted, orders_phrase
from identifiability.model.verdict import Verdict
from identifiability.pictures.assumptions import model_styling
from identifiability.pictures.captions import Key
from identifiability.pictures.graphs import Styling
from identifiability.pictures.palette import BLUE, GREEN, INK, ORANGE, PURPLE, VERMILLION
from identifiability.pictures.strokes import Style
from identifiability.report.check import HEADLINES

VALUE, NOTHING = Style(INK, 1.9), Style(VERMILLION, 0.9, dashed=True)
LOCAL_VALUE = replace(VALUE, dotted=True)
_CLASS_COLOURS = (BLUE, GREEN, PURPLE, ORANGE)
_MOST_TAGS_IN_LARGEST_CLASS = 10


def verdict_styling(result: CheckResult) -> Styling:
    model = result._findings.model
    styling = model_styling(model)
    styling.title, styling.subtitle = _caption(result, model)
    is_unsettled = not result.local_ratio_classes or (model.is_plain and result.rank is None)
    if is_unsettled or result.verdict in (Verdict.EMPTY_MODEL, Verdict.UNDECIDED):
        return styling
    arc_of = dict(zip(model.graph.edges, model.graph.arcs, strict=True))
    unknown = set(model.graph.arcs) - set(model.design.known_edges)

    def arcs(edges: Iterable[tuple[str, str]]) -> set[Arc]:
        return {arc_of[edge] for edge in edges} & unknown

    values = arcs(result.identified_edges)
    local_values = arcs(result.locally_identified_edges) - values
    unique = _proper(arcs(edges) - values for edges in result.ratio_classes)
    local = _proper(arcs(edges) - values - local_values for edges in result.local_ratio_classes)
    assumed, styling.keys = styling.keys, []
    styling.arcs |= dict.fromkeys(unknown, NOTHING)
    _mark(styling, values, VALUE, "value identified")
    _mark(styling, local_values, LOCAL_VALUE, "one of finitely many values")
    for number, part in enumerate((part for part in unique if part <= local_values), 1):
        _mark(styling, part, LOCAL_VALUE.tagged(str(number)), "and unique ratios among these")
    _mark_classes(styling, local, unique)
    rest = unknown.difference(values, local_values, *local)
    _mark(styling, rest, NOTHING, "no value or ratio identified")
    if not model.known_noise and any(a != b and {a, b} & {*model.graph.hidden} for a, b in rest):
        styling.keys.append(Key([], "A hidden node's unit is arbitrary, and scales its edges."))
    styling.keys += assumed
    return styling


def _proper(classes: Iterable[set[Arc]]) -> list[set[Arc]]:
    return sorted((arcs for arcs in classes if len(arcs) > 1), key=len, reverse=True)


def _mark(styling: Styling, arcs: set[Arc], style: Style, meaning: str) -> None:
    if arcs:
        styling.arcs |= dict.fromkeys(arcs, style)
        styling.explain(style, f"{meaning} ({counted(len(arcs), 'edge')})")


def _mark_classes(styling: Styling, local: Sequence[set[Arc]], unique: Sequence[set[Arc]]) -> None:
    # Letters tell classes apart without colour. One class can go without, to spare the eye.
    bare = len(local) == 1 or any(len(arcs) > _MOST_TAGS_IN_LARGEST_CLASS for arcs in local)
    for number, arcs in enumerate(local):
        turn = number and 1 + (number - 1) % (len(_CLASS_COLOURS) - 1)
        letter = "" if bare and not number else _letters(number - bare)
        style = Style(_CLASS_COLOURS[turn], 1.0, tag=letter)
        parts = [part for part in unique if part <= arcs]
        entries = [
            (
                part,
                replace(style, tag=f"{letter}{n}") if len(parts) > 1 else style,
                f"ratios identified among these {len(part)} edges",
            )
            for n, part in enumerate(parts, 1)
        ]
        if parts != [arcs]:
            among = f"all {len(arcs)} edges of this colour" if parts else f"these {len(arcs)} edges"
            dotted = replace(style, width=1.3, dotted=True)
            entries.append(
                (
                    arcs.difference(*parts),
                    dotted,
                    f"finitely many values for the ratios among {among}",
                )
            )
        for members, look, meaning in entries:
            styling.arcs |= dict.fromkeys(members, look)
            if number < len(_CLASS_COLOURS) - 1 or len(local) <= len(_CLASS_COLOURS) or look.dotted:
                styling.explain(look, meaning)
        if number == len(_CLASS_COLOURS) - 1 and len(local) > len(_CLASS_COLOURS):
            styling.explain(style, "and so on: among edges with the same letter")


def _caption(result: CheckResult, model: Model) -> tuple[str, str]:
    title = HEADLINES[Verdict(result.verdict)].capitalize()
    if result.verdict == Verdict.EMPTY_MODEL:
        everywhere = " in every environment" * bool(model.design.interventions)
        return title, f"No matrix with this graph's zeros is stable{everywhere}."
    known = result.known_noise
    noise = f"noise of {orders_phrase(known)} known" if known else "noise unknown"
    subtitle = f"Generically, from cumulants of {orders_phrase(result.orders)}; {noise}."
    if equal := model.design.equal_noise:
        subtitle += f" The noise of {orders_phrase(equal)} is equal at all nodes."
    if result.verdict != Verdict.UNDECIDED and result.stable is None:
        subtitle += " Provided that the graph has a stable matrix."
    if result.error_bound:
        exponent = ceil(log2(result.error_bound))
        subtitle += f" Probabilistic, with a chance of error of at most 2^{exponent}."
    return title, subtitle


def _letters(number: int) -> str:
    earlier, last = divmod(number, 26)
    return (_letters(earlier - 1) if earlier else "") + ascii_uppercase[last]
