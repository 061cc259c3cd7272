"""A scene as SVG. Text stays text, so it can be searched, read aloud and edited."""

from html import escape

from identifiability.pictures.lettering import FONT
from identifiability.pictures.scene import (
    Box,
    Line,
    Polygon,
    Scene,
    Shape,
    Text,
    dash_pattern,
    number,
)

_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def as_svg(scene: Scene) -> str:
    width, height = number(scene.size.real), number(scene.size.imag)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" role="img" '
        f'font-family="{FONT}, Verdana, Arial, sans-serif">',
        f"<title>{escape(scene.description)}</title>",
        f'<rect width="{width}" height="{height}" fill="#FFFFFF"/>',
        *map(_element, scene.shapes),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _pair(point: complex) -> str:
    return f"{number(point.real)},{number(point.imag)}"


def _stroke(colour: str, shape: Line | Box) -> str:
    pattern = dash_pattern(shape)
    dashes = f' stroke-dasharray="{pattern[0]} {pattern[1]}"' if pattern else ""
    return f' stroke="{colour}" stroke-width="{number(shape.width)}"{dashes}'


def _element(shape: Shape) -> str:
    match shape:
        case Line(points=(first, *others)):
            path = f"M{_pair(first)} {'C' if shape.curved else 'L'}{' '.join(map(_pair, others))}"
            return f'<path d="{path}" fill="none"{_stroke(shape.colour, shape)}/>'
        case Polygon():
            return f'<polygon points="{" ".join(map(_pair, shape.points))}" fill="{shape.fill}"/>'
        case Box():
            corner = shape.centre - shape.size / 2
            rounding = f' rx="{number(shape.radius)}"' if shape.radius else ""
            outline = _stroke(shape.outline, shape) if shape.outline else ""
            return (
                f'<rect x="{number(corner.real)}" y="{number(corner.imag)}" '
                f'width="{number(shape.size.real)}" height="{number(shape.size.imag)}"'
                f'{rounding} fill="{shape.fill or "none"}"{outline}/>'
            )
    assert isinstance(shape, Text)
    at = shape.baseline
    turn = f' transform="rotate(-90 {_pair(at)})"' if shape.turned else ""
    weight = ' font-weight="bold"' if shape.bold else ""
    return (
        f'<text x="{number(at.real)}" y="{number(at.imag)}" font-size="{number(shape.size)}" '
        f'text-anchor="{_ANCHORS[shape.align]}" fill="{shape.colour}"{weight}{turn}>'
        f"{escape(shape.text, quote=False)}</text>"
    )
