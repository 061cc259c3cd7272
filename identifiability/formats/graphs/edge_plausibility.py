"""Whether a table without telling headings can be trusted to list edges."""

import re

from identifiability.formats.cells import SAMPLE_ROWS, Cells, column_of, usual_width
from identifiability.formats.graphs.draft import Reading
from identifiability.formats.graphs.edge_columns import (
    Columns,
    contradicts,
    is_telling,
)
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_integer, is_nonzero, is_number
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

# What is left of another notation, such as "1: 2" or "a -| b", once it is cut into cells.
_SYNTAX = re.compile(r"^[%\\{]|:$| -$|^[^(]*+(?<=\))$|^\([^)]*+$|^\[[^\]]*+$|\]\[")


def require_edge_list(cells: Cells, header: list[str] | None, columns: Columns) -> None:
    """Without telling headings, refuse a table that is more likely something else."""
    rows = cells.rows
    sample = [row for row in rows[:SAMPLE_ROWS] if len(row) > 1]
    if not sample:
        return
    ends = [cell for row in sample for cell in row[columns.source : columns.target + 1]]
    measured = 4 * sum(is_number(cell) and not is_integer(cell) for cell in ends) > len(ends)
    width = usual_width(sample) - columns.source
    binary = width > 2 and set(ends) <= {"0", "1"}
    wide = width > 3 and all(is_nonzero(cell) is not None for cell in sample[0][1:])
    # A matrix that is not square has names on the left and numbers where the nodes should be.
    labelled = any(row[0] in (header or [])[1:] and is_number(row[1]) for row in sample)
    if columns.source:
        counts = all(row[0].isdigit() for row in sample)
        labelled = labelled and width > 2 if counts else labelled or all(map(is_number, ends))
    negative = header is None and "0" in ends and any(re.fullmatch(r"-[0-9]+", c) for c in ends)
    if measured or binary or wide or labelled or (negative and width > 2):
        raise InputError(
            f"This is a table of numbers with {counted(len(rows), 'row')} and {width} columns: "
            "not square like a matrix, and not like a list of edges. If its first two columns are "
            f"sources and targets, give {option('format', 'edges')}."
        )
    if header is None:
        nodes = {cell for row in rows for cell in row[columns.source : columns.target + 1]}
        for line, row in zip(cells.lines, rows, strict=True):
            extra = row[columns.target + 1 :]
            if not extra or extra[0].startswith("{"):
                continue
            named = any(cell in nodes and is_nonzero(cell) is None for cell in extra)
            if named or row[-1].startswith("{") or len(row) > width + columns.source:
                raise InputError(
                    f"Line {line} has more than a source and a target: {shown(' '.join(row))}. "
                    "Give one edge in each row and quote names that hold the separator, or give "
                    f"{option('format', 'edges')} to ignore the rest, or "
                    f"{option('format', 'text')} if these are just nodes."
                )


def require_names(
    cells: Cells, header: list[str] | None, columns: Columns, reading: Reading
) -> None:
    """Without telling headings, refuse columns that are unlikely to hold the ends of edges."""
    sources, targets = (set(column_of(cells.rows, i)) for i in (columns.source, columns.target))
    if piece := min(filter(_SYNTAX.search, sources | targets), default=None):
        raise InputError(
            f"{shown(piece)} looks like a piece of another notation, not like a node. Write each "
            f"edge as a -> b, or give {option('format', 'edges')} if it is a name."
        )
    if not header:
        return
    headings = header[columns.source :]
    is_triplet = [heading.lower()[:3] for heading in headings[:2]] == ["row", "col"]
    is_annotation = len(headings) > 3 and sources.isdisjoint(targets)
    remedy = f"If this row is an edge, give {option('header', False)}."
    if is_triplet:
        remedy = f"For the entries of a matrix, give {option('matrix', 'adjacency')} or drift."
    if is_triplet or is_annotation or contradicts(header, columns):
        raise InputError(
            f"The header {shown(', '.join(headings))} does not say which way the edges go. Call "
            f"two columns 'source' and 'target', or give {option('format', 'edges')} if the "
            f"sources stand first. {remedy}"
        )
    if reading.header is None and not is_telling(headings[:2]):
        warn(
            f"The edges were read from {shown(headings[0])} to {shown(headings[1])}. To be sure "
            "of their direction, call the columns 'source' and 'target'."
        )
