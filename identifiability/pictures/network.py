"""A mixed graph as shapes, with a style for each edge."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.pictures import strokes
from identifiability.pictures.layout import (
    JUNCTION,
    LEADING,
    NAME_SIZE,
    NOTE_LEADING,
    NOTE_SIZE,
    GraphLayout,
)
from identifiability.pictures.lettering import name_lines
from identifiability.pictures.palette import INK, WASH, WHITE
from identifiability.pictures.placement import Points, Reals
from identifiability.pictures.routing import CORNER, along, traced
from identifiability.pictures.scene import Box, Line, Polygon, Shape, Text
from identifiability.pictures.strokes import Style


@dataclass(frozen=True)
class NodeStyle:
    """`marked` fills a node like a band, `ringed` doubles its outline, `notes` follow its name."""

    marked: bool = False
    ringed: bool = False
    hidden: bool = False
    notes: tuple[str, ...] = ()


def network_shapes(
    graph: Graph,
    layout: GraphLayout,
    node_styles: Sequence[NodeStyle],
    arc_styles: Mapping[Arc, Style],
    blunt_styles: Mapping[MultiIndex, Style],
) -> list[Shape]:
    styles = [arc_styles[arc] for arc in graph.arcs]
    boxes: list[Shape] = []
    junctions = iter(layout.centres[graph.size :])
    for index in graph.blunt:
        style = blunt_styles[index]
        if len(index) == 2:
            styles.append(style)
        else:
            styles += [replace(style, tag=f"×{n}" * (n > 1)) for n in Counter(index).values()]
            boxes += junction_shapes(next(junctions), len(index), style)
    crossed = _crossed_loops(layout)
    bands: list[Shape] = []
    lines: list[Shape] = []
    for n in sorted(range(len(styles)), key=lambda n: (styles[n].banded, n in crossed)):
        curve, style = layout.curves[n], styles[n]
        bands += strokes.band(curve, style)
        if n in crossed and not style.banded:
            lines.append(Line(curve, WHITE, style.width + 2.5, curved=True))
        if n < len(graph.arcs):
            lines += strokes.arrow(curve, style)
        else:
            lines += strokes.blunt(curve, style, both_ends=layout.links[n][0] < graph.size)
    for name, look, centre, size in zip(
        graph.nodes, node_styles, layout.centres, layout.sizes, strict=False
    ):
        boxes += [*node_shapes(centre, size, look), *_lettering(centre, name, look.notes)]
    lines.sort(key=lambda shape: isinstance(shape, Polygon))  # Nothing may hide an arrowhead.
    return [*bands, *lines, *boxes, *_tags(layout, styles)]


def _crossed_loops(layout: GraphLayout) -> set[int]:
    """Self-loops that found no free room. They get a white border and lie on top."""
    traces = [traced(curve) for curve in layout.curves]
    return {
        n
        for n, (node, other) in enumerate(layout.links)
        if node == other
        and any(
            abs(traces[n][:, None] - traces[m]).min() < 2
            for m, link in enumerate(layout.links)
            if m != n and node in link
        )
    }


def node_shapes(centre: complex, size: complex, look: NodeStyle) -> list[Shape]:
    radius = min(CORNER, size.imag / 2)
    fill = strokes.BAND if look.marked else WHITE if look.hidden else WASH
    outer = Box(centre, size, fill, INK, radius=radius, dashed=look.hidden)
    inner = Box(centre, size - 3.6 - 3.6j, None, INK, radius=radius - 1.8)
    return [outer, inner] if look.ringed else [outer]


def _lettering(centre: complex, name: str, notes: Sequence[str]) -> list[Shape]:
    lines = name_lines(name)
    top = centre - 0.5j * (LEADING * (len(lines) - 1) + NOTE_LEADING * len(notes))
    last = top + 1j * LEADING * (len(lines) - 1)
    return [
        *(Text(top + 1j * LEADING * n, line, NAME_SIZE, 0.5) for n, line in enumerate(lines)),
        *(note_text(last + 1j * (NOTE_LEADING * n + 1), note) for n, note in enumerate(notes, 1)),
    ]


def note_text(at: complex, note: str) -> Text:
    return Text(at, note, NOTE_SIZE, 0.5, bold=True)


def junction_shapes(centre: complex, order: int, style: Style) -> list[Shape]:
    disc = Box(centre, JUNCTION + 2 + 2j, style.colour, radius=JUNCTION.real / 2 + 1)
    return [disc, Text(centre, str(order), 7, 0.5, WHITE, bold=True)]


def _tags(layout: GraphLayout, styles: Sequence[Style]) -> list[Shape]:
    """Each tag sits near the middle of its edge, where it covers no other tag, node or edge."""
    traces, shapes = [traced(curve) for curve in layout.curves], []
    times, centres, sizes = np.linspace(0.2, 0.8, 13), list(layout.centres), list(layout.sizes)
    # Self-loops have no choice of place, so they go first.
    for n in sorted(range(len(styles)), key=lambda n: layout.links[n][0] != layout.links[n][1]):
        if not styles[n].tag:
            continue
        curve, size = layout.curves[n], strokes.tag_size(styles[n].tag)
        spots = along([curve], times)[0]
        if layout.links[n][0] == layout.links[n][1]:
            outwards = spots[6] - (curve[0] + curve[3]) / 2
            outwards /= abs(outwards)
            best = spots[6] + complex(outwards.real * (size.real / 2 - 2), outwards.imag * 2.5)
        else:
            for m, link in enumerate(layout.links):
                if m != n and set(link) == set(layout.links[n]):
                    # Beside a parallel edge, the tag moves to the side that faces away from it.
                    away = spots[6] - along([layout.curves[m]], times)[0, 6]
                    away /= abs(away)
                    spots += complex(away.real * (size.real / 2 - 3), away.imag * 2)
            lines = np.concatenate([[1e9], *traces[:n], *traces[n + 1 :]])
            tips = np.array([other[3] for other in layout.curves])
            room = _room(spots, size, lines, 0j).clip(-3, 5)
            room += 2 * _room(spots, size, tips, 10 + 10j).clip(None, 1)
            room += 4 * _room(spots, size, np.array(centres), np.array(sizes)).clip(None, 2)
            best = spots[np.argmax((room - 3 * abs(times - 0.45)).round(6))]
        centres.append(complex(best))
        sizes.append(size)
        shapes += strokes.tag(complex(best), styles[n])
    return shapes


def _room(spots: Points, size: complex, centres: Points, sizes: Points | complex) -> Reals:
    """For a rectangle at each spot, the gap to the nearest of the others; negative on overlap."""
    apart, reach = spots[:, None] - centres, (size + sizes) / 2
    gaps: Reals = np.maximum(abs(apart.real) - reach.real, abs(apart.imag) - reach.imag)
    return np.asarray(gaps.min(axis=1))
