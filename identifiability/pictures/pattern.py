"""The zero and degree pattern of the proof's minor of A_off, arranged by the proof's blocks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

from identifiability.model.connectivity import strong_components
from identifiability.model.errors import TooLargeError
from identifiability.pictures.captions import SAMPLE_WIDTH, Key, captioned, colour_bar
from identifiability.pictures.lettering import shortened
from identifiability.pictures.palette import GREY, GRID, INK, WHITE, blend, ink_on
from identifiability.pictures.scene import Box, Line, Scene, Shape, Text, scene_of, stacked
from identifiability.symbolic.proofs.determinants import lightest_matching
from identifiability.symbolic.proofs.zeta_result import ZetaProof

MOST_NODES = 60
# From dark to light, so that the order of the degrees survives in grey.
_SCALE = ("#2A2170", "#31688E", "#21A585", "#7AD151", "#D8E219")
_MOST_CELLS_IN_BLOCK, _MOST_LABELLED, _GAP = 55, 48, 3.0
_MEANINGS = {
    "R1": "rows (i, j) for the edges i → j of the polytree",
    "R2": "rows ({many_i}, j) for the same edges",
    "R3": "rows (i, j) for the other pairs",
    "R4": "rows (i, {many_j}) for i before j in the order of the nodes",
    "C1": "columns of the edges of the polytree",
    "C2": "columns of the self-loops",
    "C3": "columns of the other edges along the order",
    "C4": "columns of the edges against the order",
}
Cell = tuple[int, int]


@dataclass(frozen=True)
class _Axis:
    """Rows or columns in block order. A large block has several of them to a cell."""

    cell_of: Mapping[int, int]
    starts: Sequence[float]
    spans: Mapping[str, tuple[float, float]]
    merged: int


def require_drawable_pattern(nodes: int) -> None:
    if nodes > MOST_NODES:
        raise TooLargeError(
            f"The pattern is drawn for at most {MOST_NODES} nodes, and this graph has {nodes:,}. "
            "Draw it for a part of the graph, or draw the polytree instead."
        )


def _axis(proof: ZetaProof, kind: str, side: float) -> _Axis:
    position = {label: n for n, label in enumerate(proof.rows if kind == "R" else proof.columns)}
    cell_of: dict[int, int] = {}
    spans, edge, merged = {}, 0.0, 1
    starts: list[float] = []
    for name, members in proof.blocks.items():
        if name.startswith(kind) and members:
            share = ceil(len(members) / _MOST_CELLS_IN_BLOCK)
            cells, merged = ceil(len(members) / share), max(merged, share)
            cell_of |= {position[m]: len(starts) + n // share for n, m in enumerate(members)}
            starts += [edge + n * side for n in range(cells)]
            spans[name] = (edge, edge + cells * side)
            edge += cells * side + _GAP
    return _Axis(cell_of, starts, spans, merged)


def lowest_term_entries(degrees: Sequence[Mapping[int, int]]) -> set[Cell]:
    """The entries that some permutation of the least total degree takes."""
    matching = lightest_matching(degrees)
    assert matching is not None
    row_of = {column: row for row, column in enumerate(matching.column_of)}
    # A tight entry is taken by such a permutation when it lies on an alternating cycle.
    links = [(row, row_of[column]) for row, tight in enumerate(matching.tight) for column in tight]
    part = {row: n for n, rows in enumerate(strong_components(len(degrees), links)) for row in rows}
    return {(row, matching.column_of[other]) for row, other in links if part[row] == part[other]}


def pattern_scene(proof: ZetaProof, legend: bool) -> Scene:
    require_drawable_pattern(proof.graph.size)
    size = len(proof.rows)
    labelled = size <= _MOST_LABELLED
    side = min(22.0, max(10.0, 230 / size)) if labelled else max(2.4, min(7.0, 430 / size))
    rows, columns = _axis(proof, "R", side), _axis(proof, "C", side)
    cells: dict[Cell, int] = {}
    for row, entries in enumerate(proof.entry_degrees):
        for column, degree in entries.items():
            cell = rows.cell_of[row], columns.cell_of[column]
            cells[cell] = min(degree, cells.get(cell, degree))
    used = {
        (rows.cell_of[row], columns.cell_of[column])
        for row, column in lowest_term_entries(proof.entry_degrees)
    }
    degrees = range(min(cells.values()), max(cells.values()) + 1)
    colours = {d: blend(_SCALE, (d - degrees[0]) / max(2, len(degrees) - 1)) for d in degrees}

    def centre(cell: Cell) -> complex:
        return complex(columns.starts[cell[1]], rows.starts[cell[0]]) + side * (0.5 + 0.5j)

    # Equal neighbours become one box, which keeps a large picture within TeX's memory.
    runs: list[tuple[complex, complex, int]] = []
    for cell, degree in sorted(cells.items()):
        at = centre(cell)
        joins = runs and runs[-1][2] == degree and abs(at - runs[-1][1] - side) < 1e-6
        runs.append((runs.pop()[0] if joins else at, at, degree))
    shapes: list[Shape] = [
        Box((first + last) / 2, last - first + side * (1 + 1j), colours[degree])
        for first, last, degree in runs
    ]
    shapes += _frames(rows, columns, side if labelled else None)
    for cell in sorted(used):
        shapes += _mark(centre(cell), side, colours[cells[cell]])
    if labelled:
        for cell, degree in sorted(cells.items()):
            ink = ink_on(colours[degree])
            shapes.append(Text(centre(cell), str(degree), min(9, 0.56 * side), 0.5, ink))
        shapes += _labels(proof, rows, columns, side)
    title = f"The proof's minor of A_off, {size:,} × {size:,}"
    if legend:
        shapes = _explained(shapes, title, proof, colours, rows.merged)
    return scene_of(shapes, f"{title}: the lowest degree in ζ of each entry")


def _mark(at: complex, side: float, background: str) -> list[Shape]:
    """A ring, or a dot where a cell has no room for one."""
    ink = ink_on(background)
    if side < 10:
        return [Box(at, 0.5 * side * (1 + 1j), ink, radius=0.25 * side)]
    return [Box(at, 0.84 * side * (1 + 1j), None, ink, 0.06 * side, radius=0.42 * side)]


def _frames(rows: _Axis, columns: _Axis, grid: float | None) -> list[Shape]:
    shapes: list[Shape] = []
    for top, bottom in rows.spans.values():
        for left, right in columns.spans.values():
            if grid:
                ys = [y for y in rows.starts if top < y < bottom - 1]
                xs = [x for x in columns.starts if left < x < right - 1]
                shapes += [Line((complex(left, y), complex(right, y)), GRID, 0.3) for y in ys]
                shapes += [Line((complex(x, top), complex(x, bottom)), GRID, 0.3) for x in xs]
            corner, opposite = complex(left, top), complex(right, bottom)
            shapes.append(Box((corner + opposite) / 2, opposite - corner, None, INK, 0.5))
    below = beside = max(end for _, end in rows.spans.values())
    for name, span in rows.spans.items():
        shapes.append(Text(complex(beside + 5, sum(span) / 2), name, bold=True))
    for name, span in columns.spans.items():
        shapes.append(Text(complex(sum(span) / 2, below + 9), name, align=0.5, bold=True))
    return shapes


def _labels(proof: ZetaProof, rows: _Axis, columns: _Axis, side: float) -> list[Shape]:
    size = min(8.0, 0.65 * side)
    shapes: list[Shape] = []
    for position, names in enumerate(proof.rows):
        at = complex(-4, rows.starts[rows.cell_of[position]] + side / 2)
        shapes.append(Text(at, f"({', '.join(shortened(n, 14) for n in names)})", size, 1))
    for position, names in enumerate(proof.columns):
        at = complex(columns.starts[columns.cell_of[position]] + side / 2, -4)
        shapes.append(Text(at, " → ".join(shortened(n, 14) for n in names), size, turned=True))
    return shapes


def _explained(
    body: list[Shape], title: str, proof: ZetaProof, colours: Mapping[int, str], merged: int
) -> list[Shape]:
    subtitle = (
        f"Orders 2 and {proof.order}, without the column of the self-loop at "
        f"{shortened(proof.dropped)}. The determinant's lowest term has degree "
        f"{proof.lowest_degree:,} in ζ."
    )
    if merged > 1:
        subtitle += (
            f" In the large blocks a cell stands for up to {merged} × {merged} entries and shows "
            "their lowest degree."
        )
    middle, dark = SAMPLE_WIDTH / 2, colours[min(colours)]
    mark = _mark(middle, 10 if len(proof.rows) <= _MOST_LABELLED else 9.9, dark)
    keys = [
        Key([Box(middle, 10 + 10j, WHITE, GREY, 0.5)], "the entry is zero"),
        Key([Box(middle, 10 + 10j, dark), *mark], "the entry contributes to the lowest term"),
    ]
    many = {f"many_{letter}": ", ".join(letter * (proof.order - 1)) for letter in "ij"}
    for block, meaning in _MEANINGS.items():
        if proof.blocks[block]:
            keys.append(Key([Text(middle, block, 8, 0.5, bold=True)], meaning.format(**many)))
    scale = colour_bar(
        list(colours.values()),
        {n: str(d) for n, d in enumerate(colours) if n % ceil(len(colours) / 20) == 0},
        "lowest degree of the entry in ζ",
    )
    return captioned(stacked(body, scale, centred=True), title, subtitle, keys)
