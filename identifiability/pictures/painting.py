"""A scene as PNG or PDF, by matplotlib, whatever its settings and without touching pyplot."""

import io
import warnings
from math import sqrt
from typing import TYPE_CHECKING, Any

from identifiability.model.errors import IdentifiabilityWarning
from identifiability.model.phrases import listed
from identifiability.pictures.lettering import FONT
from identifiability.pictures.scene import Box, Line, Polygon, Scene, Text, dash_pattern

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.path import Path as Outline

_DOTS_PER_INCH, _MOST_PIXELS = 300, 25e6
_ALIGNMENTS: dict[float, Any] = {0.0: "left", 0.5: "center", 1.0: "right"}
# Without a date, the same picture gives the same bytes.
_METADATA = {"png": {"Software": None}, "pdf": {"CreationDate": None}}


def painted(scene: Scene, format: str) -> bytes:
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.transforms import Affine2D

    width, height = scene.size.real / 72, scene.size.imag / 72
    # Journals refuse Type 3 fonts, which are matplotlib's default.
    settings = {"pdf.fonttype": 42, "font.family": _fonts(scene), "text.hinting": "no_hinting"}
    with style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height))
        transform = Affine2D().scale(1 / 72, -1 / 72).translate(0, height) + figure.dpi_scale_trans
        for shape in scene.shapes:
            artist = _text(shape) if isinstance(shape, Text) else _patch(shape)
            artist.set(transform=transform, zorder=1)
            figure.add_artist(artist)
        content = io.BytesIO()
        dpi = min(_DOTS_PER_INCH, sqrt(_MOST_PIXELS / (width * height)))
        figure.savefig(content, format=format, dpi=dpi, metadata=_METADATA[format])
    return content.getvalue()


def _fonts(scene: Scene) -> list[str]:
    """matplotlib's own font, then installed fonts for the characters that it lacks."""
    from matplotlib.font_manager import findfont, fontManager, get_font

    wanted = {ord(c) for shape in scene.shapes if isinstance(shape, Text) for c in shape.text}
    missing, families = wanted - get_font(findfont(FONT)).get_charmap().keys(), [FONT]
    for entry in sorted(fontManager.ttflist, key=lambda entry: entry.name):
        if not missing:
            break
        if entry.style != "normal" or entry.name.startswith(("Last Resort", "cm")):
            continue
        try:
            found = missing & get_font(entry.fname).get_charmap().keys()
        except (OSError, RuntimeError):
            continue
        families += [entry.name] * bool(found)
        missing -= found
    if missing:
        warnings.warn(
            f"No installed font has {listed([chr(code) for code in sorted(missing)], 6)}, so "
            "boxes stand in. Save as SVG, which leaves the font to the viewer.",
            IdentifiabilityWarning,
            stacklevel=2,
        )
    return families


def _text(shape: Text) -> "Artist":
    from matplotlib import text

    return text.Text(
        shape.baseline.real,
        shape.baseline.imag,
        shape.text,
        color=shape.colour,
        fontsize=shape.size,
        fontweight="bold" if shape.bold else "normal",
        horizontalalignment=_ALIGNMENTS[shape.align],
        verticalalignment="baseline",
        rotation=90 * shape.turned,
        rotation_mode="anchor",
        parse_math=False,
    )


def _patch(shape: Line | Polygon | Box) -> "Artist":
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if isinstance(shape, Box):
        return PathPatch(
            _outline(shape),
            facecolor=shape.fill or "none",
            edgecolor=shape.outline or "none",
            linewidth=shape.width if shape.outline else 0,
            linestyle=_line_style(shape),
        )
    vertices = [(point.real, point.imag) for point in shape.points]
    if isinstance(shape, Polygon):
        return PathPatch(Path(vertices), facecolor=shape.fill, linewidth=0)
    return PathPatch(
        Path(vertices, [Path.MOVETO, *[Path.CURVE4] * 3] if shape.curved else None),
        fill=False,
        edgecolor=shape.colour,
        linewidth=shape.width,
        linestyle=_line_style(shape),
    )


def _line_style(shape: Line | Box) -> str | tuple[float, list[float]]:
    dashes = dash_pattern(shape)
    return (0, [length / shape.width for length in dashes]) if dashes else "solid"


def _outline(box: Box) -> "Outline":
    from matplotlib.path import Path

    inner, points, codes = box.size / 2 - box.radius * (1 + 1j), [], []
    # A quarter of the unit circle as a Bézier curve.
    quarter = (1, 1 + 0.5523j, 0.5523 + 1j, 1j) if box.radius else (0,)
    for turn, x, y in ((1, 1, 1), (1j, -1, 1), (-1, -1, -1), (-1j, 1, -1)):
        corner = box.centre + complex(x * inner.real, y * inner.imag)
        points += [corner + box.radius * turn * point for point in quarter]
        codes += [Path.LINETO, *[Path.CURVE4] * (len(quarter) - 1)]
    vertices = [(point.real, point.imag) for point in [*points, points[0]]]
    return Path(vertices, [Path.MOVETO, *codes[1:], Path.CLOSEPOLY])
