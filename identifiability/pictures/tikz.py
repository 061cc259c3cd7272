"""A scene as a tikzpicture, in the font of the document that includes it."""

import re
import warnings

from identifiability.model.errors import IdentifiabilityWarning
from identifiability.model.phrases import listed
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
from identifiability.report.escaping import latex_text

_ANCHORS = {0.0: "base west", 0.5: "base", 1.0: "base east"}
_BEYOND_PDFLATEX = re.compile("[^\x00-\u017f…–—‘’“”]")


def as_tikz(scene: Scene) -> str:
    body = "\n".join(map(_command, scene.shapes))
    if foreign := sorted(set(_BEYOND_PDFLATEX.findall(body))):
        warnings.warn(
            f"pdfLaTeX may not know the characters {listed(foreign, 6)}. Compile the picture "
            "with LuaLaTeX or XeLaTeX and a font that has them.",
            IdentifiabilityWarning,
            stacklevel=2,
        )
    colours = sorted(set(re.findall(r"=idf([0-9A-F]{6})\b", body)))
    lines = [
        r"% Needs \usepackage{tikz}; some names also need \usepackage[T1]{fontenc}.",
        r"\begin{tikzpicture}[x=1bp, y=-1bp, inner sep=0pt, outer sep=0pt]",
        *(rf"\definecolor{{idf{code}}}{{HTML}}{{{code}}}" for code in colours),
        rf"\useasboundingbox (0,0) rectangle {_pair(scene.size)};",
        body,
        r"\end{tikzpicture}%",
    ]
    return "\n".join(lines) + "\n"


def _pair(point: complex) -> str:
    return f"({number(point.real)},{number(point.imag)})"


def _paint(fill: str | None, outline: str | None = None, width: float = 0.0) -> list[str]:
    options = [f"fill=idf{fill[1:]}"] if fill else []
    return options + (
        [f"draw=idf{outline[1:]}", f"line width={number(width)}bp"] if outline else []
    )


def _command(shape: Shape) -> str:
    match shape:
        case Text():
            return _node(shape)
        case Line():
            options, points = (
                _paint(None, shape.colour, shape.width),
                list(map(_pair, shape.points)),
            )
            curve = "{} .. controls {} and {} .. {}"
            path = curve.format(*points) if shape.curved else " -- ".join(points)
        case Polygon():
            options, path = _paint(shape.fill), " -- ".join([*map(_pair, shape.points), "cycle"])
        case Box(centre, size):
            options = _paint(shape.fill, shape.outline, shape.width)
            options += [f"rounded corners={number(shape.radius)}bp"] * bool(shape.radius)
            path = f"{_pair(centre - size / 2)} rectangle {_pair(centre + size / 2)}"
    if isinstance(shape, Line | Box) and (dashes := dash_pattern(shape)):
        options.append(f"dash pattern=on {dashes[0]}bp off {dashes[1]}bp")
    return rf"\path[{', '.join(options)}] {path};"


def _node(text: Text) -> str:
    size = number(text.size)
    font = rf"\fontsize{{{size}}}{{{size}}}\selectfont" + r"\bfseries" * text.bold
    options = f"anchor={_ANCHORS[text.align]}, text=idf{text.colour[1:]}, font={font}"
    turn = ", rotate=90" * text.turned
    return rf"\node[{options}{turn}] at {_pair(text.baseline)} {{{latex_text(text.text)}}};"
