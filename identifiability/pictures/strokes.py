"""How an edge is drawn along its curve: its line, its ends and its tag."""

from dataclasses import dataclass, replace

import numpy as np

from identifiability.pictures.lettering import text_width
from identifiability.pictures.palette import INK, WHITE, YELLOW, blend
from identifiability.pictures.routing import Curve, along, portion
from identifiability.pictures.scene import Box, Line, Polygon, Shape, Text

BAND = blend((WHITE, YELLOW), 0.85)


@dataclass(frozen=True)
class Style:
    """`banded` lays a broad band under the line, and `tag` is a short text on it."""

    colour: str = INK
    width: float = 0.8
    dashed: bool = False
    banded: bool = False
    tag: str = ""
    dotted: bool = False
    headless: bool = False

    def tagged(self, text: str) -> "Style":
        return replace(self, tag=", ".join(filter(None, [self.tag, text])))

    def line(self, curve: Curve) -> Line:
        return Line(curve, self.colour, self.width, self.dashed, curved=True, dotted=self.dotted)


def band(curve: Curve, style: Style) -> list[Shape]:
    return [Line(curve, BAND, 6.0, curved=True)] if style.banded else []


def arrow(curve: Curve, style: Style) -> list[Shape]:
    if style.headless:
        return [style.line(curve)]
    length, tip = 4.6 + 1.5 * style.width, curve[-1]
    times = np.linspace(0, 1, 200)
    points = along([curve], times)[0]
    # The line stops inside the head, which points along the curve's last stretch.
    behind = np.flatnonzero(abs(points - tip) >= 0.7 * length)
    neck = int(behind[-1]) if len(behind) else 0
    back = complex(points[neck] - tip) / abs(points[neck] - tip) * length
    head = (tip, tip + back * (1 + 0.38j), tip + back * 0.76, tip + back * (1 - 0.38j))
    line = portion(curve, 0, float(times[neck]))
    return [style.line(line), Polygon(head, style.colour)]


def blunt(curve: Curve, style: Style, both_ends: bool = True) -> list[Shape]:
    """A line that ends in a bar, a little short of its node."""
    short = min(0.2, 2.6 / abs(curve[-1] - curve[0]))
    line = portion(curve, short if both_ends else 0, 1 - short)
    shapes: list[Shape] = [style.line(line)]
    for end, inner in [(line[3], line[2]), (line[0], line[1])][: 1 + both_ends]:
        across = 3.2j * (end - inner) / abs(end - inner)
        shapes.append(Line((end - across, end + across), style.colour, style.width + 0.4))
    return shapes


def tag_size(text: str) -> complex:
    return complex(max(9.0, text_width(text, 6) + 4), 9)


def tag(at: complex, style: Style) -> list[Shape]:
    if not style.tag:
        return []
    frame = Box(at, tag_size(style.tag), WHITE, style.colour, 0.5, radius=2)
    return [frame, Text(at, style.tag, 6, align=0.5)]
