"""What a picture shows, apart from its file format.

A place is a complex number x + yi in points, with y growing downwards. Later shapes cover
earlier ones. All strings are plain text.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from identifiability.pictures.lettering import text_width
from identifiability.pictures.palette import INK

DASHES, DOTS = (3.2, 2.2), (1.1, 1.5)
_MARGIN = 5.0


@dataclass(frozen=True)
class Line:
    """Straight segments through the points, or with `curved` a cubic Bézier curve."""

    points: tuple[complex, ...]
    colour: str = INK
    width: float = 0.8
    dashed: bool = False
    curved: bool = False
    dotted: bool = False


@dataclass(frozen=True)
class Polygon:
    points: tuple[complex, ...]
    fill: str


@dataclass(frozen=True)
class Box:
    """A rectangle of `size` (width + height i). Corners of half its side make it a circle."""

    centre: complex
    size: complex
    fill: str | None = None
    outline: str | None = None
    width: float = 0.8
    radius: float = 0.0
    dashed: bool = False


@dataclass(frozen=True)
class Text:
    """One line, with `at` halfway up its capitals. Turned text reads upwards."""

    at: complex
    text: str
    size: float = 8.0
    align: float = 0.0
    """How much of the text lies before `at`: 0, 0.5 or 1."""
    colour: str = INK
    bold: bool = False
    turned: bool = False

    @property
    def baseline(self) -> complex:
        return self.at + 0.35 * self.size * (1 if self.turned else 1j)


Shape = Line | Polygon | Box | Text


@dataclass(frozen=True)
class Scene:
    """Shapes between the corners 0 and `size`, and a sentence for those who cannot see them."""

    shapes: tuple[Shape, ...]
    size: complex
    description: str
    places: tuple[tuple[str, complex], ...] = ()
    """Where the nodes of a graph stand, up to a common shift."""


def scene_of(shapes: Sequence[Shape], description: str) -> Scene:
    low, high = bounds(shapes)
    margin = _MARGIN * (1 + 1j)
    return Scene(tuple(moved(shapes, margin - low)), high - low + 2 * margin, description)


def dash_pattern(shape: Line | Box) -> tuple[float, float] | None:
    """The lengths of a dash and of a gap, unless the line is solid."""
    if isinstance(shape, Line) and shape.dotted:
        return DOTS
    return DASHES if shape.dashed else None


def bezier_point(points: Sequence[complex], t: float) -> complex:
    a, b, c, d = points
    return (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d


def _extreme_points(shape: Shape) -> list[complex]:
    match shape:
        case Box():
            return [shape.centre - shape.size / 2, shape.centre + shape.size / 2]
        case Text():
            length = text_width(shape.text, shape.size) * (1.14 if shape.bold else 1)
            ends = (-shape.align * length, (1 - shape.align) * length)
            corners = complex(ends[0], -0.6 * shape.size), complex(ends[1], 0.6 * shape.size)
            return [shape.at + corner * (-1j if shape.turned else 1) for corner in corners]
        case Line(curved=True):
            return [bezier_point(shape.points, step / 12) for step in range(13)]
        case _:
            return list(shape.points)


def bounds(shapes: Iterable[Shape]) -> tuple[complex, complex]:
    """The top left and the bottom right corner."""
    points = [point for shape in shapes for point in _extreme_points(shape)]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def moved(shapes: Iterable[Shape], shift: complex) -> list[Shape]:
    def one(shape: Shape) -> Shape:
        match shape:
            case Box():
                return replace(shape, centre=shape.centre + shift)
            case Text():
                return replace(shape, at=shape.at + shift)
            case _:
                return replace(shape, points=tuple(point + shift for point in shape.points))

    return list(map(one, shapes))


def stacked(*parts: Sequence[Shape], gap: float = 10.0, centred: bool = False) -> list[Shape]:
    """The parts one below another."""
    shapes: list[Shape] = []
    top = 0.0
    for part in filter(None, parts):
        low, high = bounds(part)
        left = (low.real - high.real) / 2 if centred else 0.0
        shapes += moved(part, complex(left, top) - low)
        top += high.imag - low.imag + gap
    return shapes


def side_by_side(*parts: Sequence[Shape], gap: float = 20.0) -> list[Shape]:
    """The parts from left to right, level at the top."""
    shapes: list[Shape] = []
    left = 0.0
    for part in filter(None, parts):
        low, high = bounds(part)
        shapes += moved(part, left - low)
        left += high.real - low.real + gap
    return shapes


def number(value: float) -> str:
    """A coordinate as files give it."""
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")
