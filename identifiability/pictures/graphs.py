"""Pictures of a graph: plain, with a highlight, or coloured by what is identified."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil, log2
from string import ascii_uppercase

from identifiability.generic.check_result import CheckResult
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.phrases import counted
from identifiability.model.verdict import Verdict
from identifiability.pictures import strokes
from identifiability.pictures.captions import SAMPLE_WIDTH, Key, captioned
from identifiability.pictures.highlights import Highlight
from identifiability.pictures.lettering import shortened
from identifiability.pictures.network import junction_shapes, network_shapes, node_shapes
from identifiability.pictures.palette import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, VERMILLION
from identifiability.pictures.scene import Scene, scene_of
from identifiability.pictures.strokes import Style
from identifiability.report.check import HEADLINES, orders_phrase

VALUE, NOTHING = Style(INK, 1.9), Style(VERMILLION, 0.9, dashed=True)
_BLUNT, _MUTED = Style(GREY), Style("#999999", 0.7)
_CLASS_COLOURS = (BLUE, GREEN, PURPLE, ORANGE)
_MOST_TAGS_IN_LARGEST_CLASS = 10
# Walks are numbered so, because nodes are often named by digits.
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_SAMPLE = tuple(complex(SAMPLE_WIDTH * third / 3) for third in range(4))


@dataclass
class _Styling:
    arcs: dict[Arc, Style]
    blunt: dict[MultiIndex, Style]
    keys: list[Key] = field(default_factory=list)


def graph_scene(
    graph: Graph, result: CheckResult | None, highlight: Highlight, legend: bool
) -> Scene:
    plain = _MUTED if highlight.meaning else Style()
    styling = _Styling(dict.fromkeys(graph.arcs, plain), dict.fromkeys(graph.blunt, _BLUNT))
    if result and result.rank is not None:
        _colour_by_verdict(styling, result)
    if highlight.meaning:
        _pick_out(styling, graph, highlight)
    walks = highlight.walks
    body = network_shapes(
        graph, styling.arcs, styling.blunt, {w[-1] for w in walks}, {w[0] for w in walks}
    )
    title, subtitle = _verdict(result) if result else ("", "")
    edges = counted(len(graph.arcs) + len(graph.blunt), "edge")
    description = f"A graph with {counted(graph.size, 'node')} and {edges}"
    description += f", showing {highlight.meaning}" * bool(highlight.meaning)
    description += f": {title.lower()}" * bool(title)
    if legend:
        body = captioned(body, title, subtitle, styling.keys + _blunt_keys(graph))
    return scene_of(body, description)


def _key(style: Style, meaning: str) -> Key:
    line = [*strokes.band(_SAMPLE, style), *strokes.arrow(_SAMPLE, style)]
    return Key([*line, *strokes.tag(0.4 * SAMPLE_WIDTH, style)], meaning)


def _verdict(result: CheckResult) -> tuple[str, str]:
    title = HEADLINES[Verdict(result.verdict)].capitalize()
    if result.verdict == "empty_model":
        return title, "No matrix with this graph's zeros is stable."
    known = result.known_noise
    noise = f"noise of {orders_phrase(known)} known" if known else "noise unknown"
    subtitle = f"Generically, from cumulants of {orders_phrase(result.orders)}; {noise}."
    if result.verdict != "undecided" and result.stable is None:
        subtitle += " Provided that the graph has a stable matrix."
    if result.error_bound:
        exponent = ceil(log2(result.error_bound))
        subtitle += f" Probabilistic, with a chance of error of at most 2^{exponent}."
    return title, subtitle


def _letters(number: int) -> str:
    earlier, last = divmod(number, 26)
    return (_letters(earlier - 1) if earlier else "") + ascii_uppercase[last]


def _colour_by_verdict(styling: _Styling, result: CheckResult) -> None:
    arc_of = dict(zip(result.graph.edges, result.graph.arcs, strict=True))
    values = {arc_of[edge] for edge in result.identified_edges}
    classes = [{arc_of[edge] for edge in edges} - values for edges in result.ratio_classes]
    classes = sorted((arcs for arcs in classes if len(arcs) > 1), key=len, reverse=True)
    styling.arcs = dict.fromkeys(styling.arcs, NOTHING) | dict.fromkeys(values, VALUE)
    if values:
        styling.keys.append(_key(VALUE, f"value identified ({counted(len(values), 'edge')})"))
    # Letters tell classes apart without colour. One class can go without, to spare the eye.
    bare = len(classes) == 1 or any(len(arcs) > _MOST_TAGS_IN_LARGEST_CLASS for arcs in classes)
    for number, arcs in enumerate(classes):
        turn = number and 1 + (number - 1) % (len(_CLASS_COLOURS) - 1)
        letter = "" if bare and not number else _letters(number - bare)
        style = Style(_CLASS_COLOURS[turn], 1.0, tag=letter)
        styling.arcs |= dict.fromkeys(arcs, style)
        if number < len(_CLASS_COLOURS) - 1 or len(classes) <= len(_CLASS_COLOURS):
            styling.keys.append(_key(style, f"ratios identified among these {len(arcs)} edges"))
        elif number == len(_CLASS_COLOURS) - 1:
            styling.keys.append(_key(style, "and so on: among edges with the same letter"))
    if rest := sum(style == NOTHING for style in styling.arcs.values()):
        meaning = f"no value or ratio identified ({counted(rest, 'edge')})"
        styling.keys.append(_key(NOTHING, meaning))


def _pick_out(styling: _Styling, graph: Graph, highlight: Highlight) -> None:
    picked = Style(INK, 1.2, banded=True)
    steps = [list(pairwise(walk)) for walk in highlight.walks]
    for arc in highlight.arcs:
        style = picked if styling.arcs[arc] == _MUTED else styling.arcs[arc]
        numbers = [number for number, walk in zip(_ROMAN, steps, strict=False) if arc in walk]
        tag = ",".join(filter(None, [style.tag, *numbers]))
        styling.arcs[arc] = replace(style, banded=True, tag=tag)
    styling.blunt |= dict.fromkeys(highlight.blunt, picked)
    if not highlight.walks:
        styling.keys.append(_key(picked, highlight.meaning))
        return
    for number, walk in zip(_ROMAN, highlight.walks, strict=False):
        names = [shortened(graph.nodes[node]) for node in walk]
        path = " → ".join(names) if len(walk) > 1 else f"stays at {names[0]}"
        styling.keys.append(_key(replace(picked, tag=number), f"walk {number}: {path}"))
    for ringed, meaning in ((True, "top of the trek"), (False, "end of a walk")):
        styling.keys.append(
            Key(node_shapes(SAMPLE_WIDTH / 2, 11 + 11j, not ringed, ringed), meaning)
        )


def _blunt_keys(graph: Graph) -> list[Key]:
    line, keys = strokes.blunt(_SAMPLE, _BLUNT), []
    if any(len(index) == 2 for index in graph.blunt):
        keys.append(Key(line, "blunt edge: correlated noise"))
    if higher := [index for index in graph.blunt if len(index) > 2]:
        junction = junction_shapes(SAMPLE_WIDTH / 2, len(higher[0]), _BLUNT)
        repeats = any(len(set(index)) < len(index) for index in higher)
        meaning = "blunt edge of the order shown" + "; × counts a repeated node" * repeats
        keys.append(Key([*line, *junction], meaning))
    return keys
