"""Which graph a table holds: an edge list, a matrix, or interactions."""

import re
from collections.abc import Iterator
from dataclasses import replace

from identifiability.formats.cells import SAMPLE_ROWS, Cells, column_of, split_cells, usual_width
from identifiability.formats.graphs import edge_list, matrices, sif
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.edge_columns import (
    ARROWS,
    ATTRIBUTES,
    SIGNS,
    matrix_columns,
    roles,
)
from identifiability.formats.graphs.edge_header import find_header
from identifiability.formats.graphs.matrices import Square
from identifiability.formats.literals.printouts import as_plain_table
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_nonzero
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

_NESTED = ("JSON", "pasted", "Python")


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    if "}" in text:
        text = ATTRIBUTES.sub(_weight_alone, text)
    yield draft_from_cells(split_cells(as_plain_table(text)), reading)


def _weight_alone(attributes: re.Match[str]) -> str:
    """networkx's attributes without their commas and spaces, which would pass for delimiters."""
    weight = re.search(r"'weight': [^\s,}]++", attributes[0])
    return "{" + (weight[0].replace(" ", "") if weight else "") + "}"


def draft_from_cells(cells: Cells, reading: Reading) -> Draft:
    if not cells.rows:
        raise InputError("The table is empty. Give a source and a target in each row.")
    if reading.format == "sif":
        return sif.draft_from_cells(cells, reading)
    if reading.format == "edges":
        return edge_list.draft_from_cells(cells, reading)
    is_asked = reading.matrix is not None or reading.format == "matrix"
    square = matrices.find_square(cells, reading.header, is_certain=is_asked)
    if cells.kind in _NESTED and not reading.header and _are_numbers(cells):
        # Nested lists of numbers have no margin for names.
        square = square if square and not (square.row_names or square.column_names) else None
        reading = replace(reading, header=False)
    top = cells.rows[0]
    lists_entries = matrix_columns(top) and (reading.matrix or len(top[0]) != 1)  # i may be a node.
    if lists_entries and not square and reading.header is not False:
        return edge_list.draft_from_cells(cells, replace(reading, header=True))
    has_header = reading.header is not False and find_header(cells) is not None
    if square and (reading.format == "matrix" or _is_matrix(square, has_header, reading)):
        if square.row_names and square.column_names and reading.matrix:
            _check_corner(cells.rows[square.titles], len(square.entries), reading.matrix)
        return matrices.draft_from_square(square, cells.kind, reading)
    if reading.format == "matrix" or (reading.matrix and not has_header):
        raise InputError(
            f"A matrix is asked for, but this table of {counted(len(cells.rows), 'row')} and "
            f"{counted(usual_width(cells.rows), 'column')} is no square of numbers, with or "
            f"without names. Complete it, or give {option('format', 'edges')} if it lists edges."
        )
    if square and not has_header and _outgrows(square):
        warn(
            "This square table was read as a list of edges. If it is a matrix, give "
            f"{option('matrix')}."
        )
    if not has_header and _has_relation_between(cells):
        return sif.draft_from_cells(cells, reading)
    return edge_list.draft_from_cells(cells, reading)


def _check_corner(header: list[str], size: int, direction: str) -> None:
    """The heading above the rows' names, such as "from" or "to\\from", tells what they are."""
    (role,) = roles(re.split(r"[\\/]", header[0])[:1])
    if len(header) > size and role == {"adjacency": "target", "drift": "source"}[direction]:
        other = "drift" if direction == "adjacency" else "adjacency"
        warn(
            f"The heading {shown(header[0])} suggests that the rows are the {role}s, but they "
            f"were read the other way, as asked. If it is right, give {option('matrix', other)}."
        )


def _are_numbers(cells: Cells) -> bool:
    return all(is_nonzero(cell) is not None for row in cells.rows[:SAMPLE_ROWS] for cell in row)


def _outgrows(square: Square) -> bool:
    """Whether its numbers are too large for the nodes of so few edges, counted from 0 or 1."""
    likely = {str(node) for node in range(len(square.entries) + 2)}
    ends = {cell for row in square.entries for cell in row[:2] if cell.isdigit()}
    return len(square.entries) > 1 and not ends <= likely


def _is_matrix(square: Square, has_edge_header: bool, reading: Reading) -> bool:
    """A small square of whole numbers may be a list of edges between numbered nodes."""
    rows, columns = square.row_names, square.column_names
    if rows and columns and set(rows) == set(columns):
        return True
    if has_edge_header:
        return False
    size = len(square.entries)
    if reading.matrix or (rows and size > 2) or (size > 3 and not _has_node_columns(square)):
        return True
    if size == 1:
        return False
    ends = [cell for row in square.entries for cell in row[:2]]
    if not all(cell.isdigit() for cell in ends):
        return all(is_nonzero(cell) is not None for cell in ends) or size == 3
    binary = {cell for row in square.entries for cell in row} <= {"0", "1"}
    if binary and (size == 3 or rows or (columns and not columns[0].isdigit())):
        return True
    if size < 4 and not binary and not rows and _reads_like_edges(square):
        return False
    raise matrix_or_edges()


def matrix_or_edges() -> InputError:
    return InputError(
        "This small table could be a matrix or a list of edges between numbered nodes. Give "
        f"{option('matrix', 'adjacency')} (row -> column), {option('matrix', 'drift')} (column -> "
        f"row) or {option('format', 'edges')}."
    )


def _has_node_columns(square: Square) -> bool:
    """Whether pairs of counting numbers stand before fractional ones, such as weights."""
    ends = (cell for row in square.entries for cell in row[:2])
    counted_from_one = all(cell.isdigit() and is_nonzero(cell) for cell in ends)
    return counted_from_one and any("." in cell for row in square.entries for cell in row[2:])


def _reads_like_edges(square: Square) -> bool:
    """A matrix without zeros is rare, and so is an edge list from 0 with loops or repeats."""
    pairs = [tuple(row[:2]) for row in square.entries]
    if not any("0" in pair for pair in pairs):
        return True
    if len(pairs) > 2 or pairs[0] == pairs[1] or any(a == b for a, b in pairs):
        return False
    return square.column_names[0].isdigit() if square.column_names else pairs[1][1] != "0"


def _has_relation_between(cells: Cells) -> bool:
    """Whether the rows read "source, relation, target" and not "source, target, something"."""
    rows = [row for row in cells.rows if len(row) > 2]
    if not rows or 2 * len(rows) < sum(len(row) > 1 for row in cells.rows):
        return False
    first, middle, last = (set(column_of(rows, column)) for column in range(3))
    if middle <= ARROWS.keys() or (middle - {"1"} == {"-1"} and "-1" not in first):
        return True

    def numbers(column: int) -> bool:
        sample = column_of(rows[:SAMPLE_ROWS], column)
        return 2 * sum(is_nonzero(cell) is not None for cell in sample) >= len(sample)

    if numbers(2) or numbers(0) or rows[0][2].startswith("{"):
        return False
    if numbers(1):
        return True
    if any(cell.isalnum() or len(cell) > 3 for cell in middle) or {"+"} < middle <= SIGNS:
        if first.isdisjoint(middle) != first.isdisjoint(last):
            return first.isdisjoint(middle)
        if first.isdisjoint(middle) and all(map(sif.is_relation, middle)):
            return True
    if not first.isdisjoint(middle):
        return False
    if all(sif.is_relation(cell) or cell in SIGNS or cell in ARROWS for cell in last):
        return False
    raise InputError(
        f"It is not clear which cell of {shown(' '.join(rows[0]))} is the target. Give "
        f"{option('format', 'edges')}  if it is the second or {option('format', 'sif')} if it is "
        "the third, or write a -> b."
    )
