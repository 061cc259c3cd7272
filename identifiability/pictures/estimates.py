"""An estimated drift matrix beside the intervals of its entries."""

import re
from collections.abc import Sequence
from math import ceil, copysign, floor, log10
from statistics import median

from identifiability.model.errors import InputError
from identifiability.model.indices import Arc
from identifiability.model.phrases import counted
from identifiability.pictures.captions import SAMPLE_WIDTH, Key, captioned, colour_bar
from identifiability.pictures.highlights import highlight_of
from identifiability.pictures.intervals import Intervals
from identifiability.pictures.lettering import shortened, text_width
from identifiability.pictures.palette import (
    BLUE,
    GREY,
    GRID,
    INK,
    VERMILLION,
    WHITE,
    blend,
    ink_on,
)
from identifiability.pictures.scene import (
    Box,
    Line,
    Scene,
    Shape,
    Text,
    moved,
    scene_of,
    side_by_side,
    stacked,
)

_MOST_ROWS, _MOST_COLUMNS, _MOST_NODES_WITH_NUMBERS = 42, 3, 12
_DIVERGING, _FIXED = (BLUE, WHITE, VERMILLION), "#E4E4E4"
_LEAST_SPAN = 1e-150


def estimate_scene(fit: Intervals, highlight: object, legend: bool) -> Scene:
    arcs, selection = _chosen(fit, highlight)
    matrix, columns = _matrix(fit), _interval_columns(fit, arcs)
    if len(columns) == 1:
        body = side_by_side(matrix, *columns, gap=24)
    else:
        body = stacked(matrix, side_by_side(*columns, gap=14), gap=16, centred=True)
    kind = "standardised " * fit.is_standardised
    title = f"Estimated {kind}drift matrix, with {100 * fit.level:g}% intervals"
    if legend:
        subtitle = fit.setting + selection
        body = captioned(body, title, subtitle, _keys(fit))
    return scene_of(body, f"{title}, for {counted(fit.graph.size, 'variable')}")


def _chosen(fit: Intervals, highlight: object) -> tuple[list[Arc], str]:
    """The entries whose intervals are listed, and a sentence if they are not all."""
    most, arcs, selection = _MOST_ROWS * _MOST_COLUMNS, list(fit.entries), ""
    if highlight is not None:
        arcs = list(highlight_of(fit.graph, highlight).arcs)
        selection = f" Intervals are shown for {len(arcs)} of {len(fit.entries):,} entries."
        if not 0 < len(arcs) <= most:
            raise InputError(f"A picture shows 1 to {most} intervals. Highlight that many edges.")
    elif len(arcs) > most:
        arcs = sorted(arcs, key=lambda arc: (arc[0] != arc[1], fit.entries[arc].strength))[-most:]
        selection = (
            f" Intervals are shown for {most} of {len(fit.entries):,} entries: the edges between "
            "nodes that lie the most standard errors from zero."
        )
    return sorted(arcs, key=lambda arc: (arc[0] == arc[1], arc)), selection


def _signed(text: str) -> str:
    return text.replace("-", "−")


def _cell_text(value: float, decimals: int) -> str:
    """An entry that would round to zero keeps one significant digit."""
    text = f"{value:z.{decimals}f}"
    if value and not float(text):
        text = f"{value:.1g}" if abs(value) >= 0.001 else f"{value:.0e}".replace("e-0", "e-")
    return _signed(text)


def _matrix(fit: Intervals) -> list[Shape]:
    size = fit.graph.size
    with_numbers = size <= _MOST_NODES_WITH_NUMBERS
    side = max(31.0, 90 / size) if with_numbers else max(8.0, 320 / size)
    largest = max(_LEAST_SPAN, *(abs(entry.value) for entry in fit.entries.values()))
    # Two significant digits of the largest entry, and a common power of ten if it needs one.
    power = 0 if 0.1 <= largest < 100 else floor(log10(largest))
    decimals = 2 if largest < 10 or power else 1
    # Beside a few large entries, all others would be white.
    typical = median(abs(entry.value) for entry in fit.entries.values())
    exponent = 0.5 if typical < largest / 10 else 1.0
    whole = size * side * (1 + 1j)
    shapes: list[Shape] = [Box(whole / 2, whole, _FIXED)]
    for (source, target), entry in fit.entries.items():
        at = complex(source + 0.5, target + 0.5) * side
        depth = copysign(abs(entry.value / largest) ** exponent, entry.value)
        colour = blend(_DIVERGING, 0.5 + depth / 2)
        shapes.append(Box(at, side * (1 + 1j), colour, WHITE, 0.5))
        if with_numbers:
            text = _cell_text(entry.value / 10.0**power, decimals)
            shapes.append(Text(at, text, 7, 0.5, ink_on(colour), bold=entry.excludes_zero))
        elif entry.excludes_zero:
            shapes.append(Text(at, "+" if entry.value > 0 else "−", 7, 0.5, ink_on(colour)))
    for source, target in fit.unidentified:
        shapes += _unknown_cell(complex(source + 0.5, target + 0.5) * side, side)
    shapes.append(Box(whole / 2, whole, None, GREY, 0.5))

    names = [shortened(name, 20) for name in fit.graph.nodes]
    font = min(8.0, 0.8 * side)
    longest = max(text_width(name, font) for name in names)
    turned = longest > side - 3
    for position, name in enumerate(names):
        middle = (position + 0.5) * side
        shapes.append(Text(complex(-4, middle), name, font, 1))
        above = complex(middle, -4 if turned else -8)
        shapes.append(Text(above, name, font, 0 if turned else 0.5, turned=turned))
    top = complex(whole.real / 2, -12 - (longest if turned else 8))
    shapes.append(Text(top, "from", align=0.5, colour=GREY))
    shapes.append(Text(complex(-12 - longest, whole.imag / 2), "to", 8, 0.5, GREY, turned=True))

    end = f"{largest / 10.0**power:.{decimals}f}"
    unit = _signed(f"entry, in units of 1e{power}") if power else "entry"
    unit += ", on a square-root scale" * (exponent < 1)
    colours = [blend(_DIVERGING, step / 10) for step in range(11)]
    bar = colour_bar(colours, {0: f"−{end}", 5: "0", 10: end}, unit, step=8)
    return [*shapes, *moved(bar, whole.real / 2 - 40 + 1j * (whole.imag + 20))]


def _unknown_cell(at: complex, side: float) -> list[Shape]:
    return [Box(at, side * (1 + 1j), WHITE, GRID, 0.5), Text(at, "?", 7, 0.5, GREY)]


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers between two bounds, at most seven."""
    magnitude = 10.0 ** floor(log10((high - low) / 6))
    step = next(m * magnitude for m in (1, 2, 5, 10) if (high - low) / (m * magnitude) <= 6)
    return [n * step for n in range(ceil(low / step), floor(high / step) + 1)]


def _interval(excludes_zero: bool, left: complex, at: complex, right: complex) -> list[Shape]:
    colour = INK if excludes_zero else GREY
    dot = Box(at, 3.6 + 3.6j, colour if excludes_zero else WHITE, colour, 0.7, radius=1.8)
    return [Line((left, right), colour, 1.0), dot]


def _interval_columns(fit: Intervals, arcs: Sequence[Arc]) -> list[list[Shape]]:
    """All columns share one axis."""
    low = min(0.0, *(fit.entries[arc].lower for arc in arcs))
    high = max(0.0, *(fit.entries[arc].upper for arc in arcs))
    margin = max(0.05 * (high - low), _LEAST_SPAN)
    low, high = low - margin, high + margin
    rows = ceil(len(arcs) / ceil(len(arcs) / _MOST_ROWS))
    width, pitch = 170.0 if rows == len(arcs) else 125.0, min(22.0, max(10.0, 115 / rows))

    def x(value: float) -> float:
        return width * (value - low) / (high - low)

    columns = []
    for first in range(0, len(arcs), rows):
        bottom, ticks = 1j * pitch * rows, _ticks(low, high)
        shapes: list[Shape] = [Line((bottom, width + bottom), GREY, 0.6)]
        shapes += [Line((x(t), x(t) + bottom), GRID if t else GREY, 0.5) for t in ticks]
        shapes += [Text(x(t) + bottom + 8j, _signed(f"{t:.3g}"), 7, 0.5) for t in ticks]
        for row, arc in enumerate(arcs[first : first + rows]):
            entry, y = fit.entries[arc], 1j * pitch * (row + 0.5)
            label = " → ".join(shortened(fit.graph.nodes[node], 20) for node in arc)
            shapes += [Line((y, width + y), GRID, 0.25), Text(y - 4, label, 7, 1)]
            places = (x(value) + y for value in (entry.lower, entry.value, entry.upper))
            shapes += _interval(entry.excludes_zero, *places)
        columns.append(shapes)
    return columns


def _keys(fit: Intervals) -> list[Key]:
    middle = SAMPLE_WIDTH / 2
    mark = "bold" if fit.graph.size <= _MOST_NODES_WITH_NUMBERS else "+ or −"
    keys = [
        Key(
            _interval(True, 3, middle, SAMPLE_WIDTH - 3),
            f"the interval excludes zero ({mark} in the matrix)",
        ),
        Key(_interval(False, 3, middle, SAMPLE_WIDTH - 3), "the interval contains zero"),
    ]
    if fit.unidentified:
        keys.append(Key(_unknown_cell(middle, 10), "an edge that is not identified"))
    if len(fit.entries) + len(fit.unidentified) < fit.graph.size**2:
        keys.append(Key([Box(middle, 10 + 10j, _FIXED)], "fixed at zero by the graph"))
    return keys + warning_keys(fit)


def warning_keys(fit: Intervals) -> list[Key]:
    middle = SAMPLE_WIDTH / 2
    sign: list[Shape] = [
        Box(middle, 10 + 10j, VERMILLION, radius=5),
        Text(middle, "!", 8, 0.5, WHITE, True),
    ]
    # A warning travels with the picture; its first sentence says what is wrong.
    sentences = (re.split(r"(?<=\.) (?=[A-Z])", warning)[0] for warning in fit.warnings[:8])
    return [Key(sign, shortened(sentence, 300)) for sentence in sentences]
