"""The picture of a graph. Its subject styles the edges, and the user's view adds to that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.phrases import counted, listed
from identifiability.pictures import strokes
from identifiability.pictures.captions import SAMPLE_WIDTH, Key, captioned
from identifiability.pictures.highlights import Highlight, highlight_of
from identifiability.pictures.layout import layout_of, require_drawable
from identifiability.pictures.lettering import shortened
from identifiability.pictures.network import NodeStyle, junction_shapes, network_shapes, node_shapes
from identifiability.pictures.palette import BLUE, GREY, INK, VERMILLION
from identifiability.pictures.scene import Scene, scene_of
from identifiability.pictures.strokes import Style
from identifiability.pictures.view import View

_BLUNT, _MUTED = Style(GREY), Style("#999999", 0.7)
# Walks are numbered so, because nodes are often named by digits.
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_SAMPLE = tuple(complex(SAMPLE_WIDTH * third / 3) for third in range(4))


@dataclass
class Styling:
    """A graph's look. `keys` make its legend, and `description` is for those who cannot see it."""

    graph: Graph
    nodes: list[NodeStyle]
    arcs: dict[Arc, Style]
    blunt: dict[MultiIndex, Style]
    keys: list[Key] = field(default_factory=list)
    title: str = ""
    subtitle: str = ""
    description: str = ""

    @classmethod
    def plain(cls, graph: Graph) -> "Styling":
        nodes = [NodeStyle(hidden=node in graph.hidden) for node in range(graph.size)]
        edges = counted(len(graph.arcs) + len(graph.blunt), "edge")
        description = f"A graph with {counted(graph.size, 'node')} and {edges}"
        arcs, blunt = dict.fromkeys(graph.arcs, Style()), dict.fromkeys(graph.blunt, _BLUNT)
        return cls(graph, nodes, arcs, blunt, description=description)

    def explain(self, style: Style, meaning: str) -> None:
        self.keys.append(_key(style, meaning))

    def weigh(self, values: Mapping[Arc, float | Fraction]) -> None:
        """Write the values on the edges. An edge with no other style shows size and sign too."""
        largest = max((abs(float(value)) for value in values.values()), default=0.0) or 1.0
        for arc, value in values.items():
            if self.arcs[arc] == Style():
                colour = VERMILLION if value > 0 else BLUE if value < 0 else GREY
                self.arcs[arc] = Style(colour, round(0.6 + 1.8 * abs(float(value)) / largest, 2))
            self.arcs[arc] = self.arcs[arc].tagged(_written(value))


def _written(value: float | Fraction) -> str:
    """A short fraction as it is, and anything else to about two digits."""
    if (
        isinstance(value, Fraction)
        and 1000 % value.denominator
        and max(abs(value.numerator), value.denominator) < 100
    ):
        return str(value).replace("-", "−")
    digits = 3 if isinstance(value, Fraction) or abs(value) >= 10 else 2
    return f"{float(value):.{digits}g}".replace("-", "−")


def graph_scene(styling: Styling, view: View) -> Scene:
    whole = styling.graph
    require_drawable(whole)
    highlight = highlight_of(whole, view.highlight)
    styling.weigh(view.values(whole))
    if highlight.meaning:
        _pick_out(styling, highlight)
    for arc, label in view.labels(whole).items():
        styling.arcs[arc] = styling.arcs[arc].tagged(label)
    graph = whole
    if not view.show_self_loops:
        graph = replace(whole, arcs=tuple((a, b) for a, b in whole.arcs if a != b))
        styling.keys.append(Key([], _about_self_loops(whole)))
    roomy = any(len(styling.arcs[arc].tag) > 2 for arc in graph.arcs if arc[0] != arc[1])
    notes = tuple(node.notes for node in styling.nodes)
    layout = layout_of(graph, view.places(graph), notes, roomy)
    body = network_shapes(graph, layout, styling.nodes, styling.arcs, styling.blunt)
    if view.legend:
        keys = styling.keys + _hidden_keys(graph) + _blunt_keys(graph)
        body = captioned(body, styling.title, styling.subtitle, keys)
    description = styling.description + f", showing {highlight.meaning}" * bool(highlight.meaning)
    description += f": {styling.title[:1].lower()}{styling.title[1:]}" * bool(styling.title)
    places = tuple(zip(graph.nodes, layout.centres, strict=False))
    return replace(scene_of(body, description), places=places)


def _about_self_loops(graph: Graph) -> str:
    missing = [shortened(graph.nodes[node]) for node in graph.missing_self_loops()]
    if len(missing) == graph.size:
        return "There is no self-loop."
    but = f" but {listed(missing, 6)}" if missing else ""
    return f"Self-loops are not drawn. Every node{but} has one."


def _hidden_keys(graph: Graph) -> list[Key]:
    sample = node_shapes(SAMPLE_WIDTH / 2, 11 + 11j, NodeStyle(hidden=True))
    return [Key(sample, "hidden: not measured")] if graph.hidden else []


def _key(style: Style, meaning: str) -> Key:
    line = [*strokes.band(_SAMPLE, style), *strokes.arrow(_SAMPLE, style)]
    return Key([*line, *strokes.tag(0.4 * SAMPLE_WIDTH, style)], meaning)


def _pick_out(styling: Styling, highlight: Highlight) -> None:
    graph, picked = styling.graph, Style(INK, 1.2, banded=True)
    steps = [list(pairwise(walk)) for walk in highlight.walks]
    for arc, style in styling.arcs.items():
        if arc in highlight.arcs:
            numbers = [number for number, walk in zip(_ROMAN, steps, strict=False) if arc in walk]
            style = picked if style == Style() else replace(style, banded=True)
            styling.arcs[arc] = style.tagged(",".join(numbers))
        elif style == Style():
            styling.arcs[arc] = _MUTED
    for walk in highlight.walks:
        styling.nodes[walk[0]] = replace(styling.nodes[walk[0]], ringed=True)
        styling.nodes[walk[-1]] = replace(styling.nodes[walk[-1]], marked=True)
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
            Key(node_shapes(SAMPLE_WIDTH / 2, 11 + 11j, NodeStyle(not ringed, ringed)), meaning)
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
