"""From the rows of a table to observations: names, odd rows, and cells as numbers."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from identifiability.formats.cells import Row, too_many_cells
from identifiability.formats.limits import MAX_TABLE_CELLS
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_missing, is_number, plain_number
from identifiability.formats.tables.layout import TableLayout, is_fractional
from identifiability.formats.tables.request import Request
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

_SUMMARIES = frozenset({"total", "totals", "sum", "mean", "average", "median", "sd", "std"})


def decimal_remedy() -> str:
    return f"Give {option('decimal', 'comma')} or {option('decimal', 'point')}."


def warn_of_grouping(sample: list[str]) -> None:
    dotted = [cell for cell in sample if "." in cell]
    if dotted and len(dotted) < len(sample) and all(is_number(cell, ",") for cell in dotted):
        warn(
            f"{shown(dotted[0])} was read with a decimal point. If the point separates thousands, "
            f"give {option('decimal', 'comma')}."
        )


def column_names(layout: TableLayout, head: list[Row]) -> list[str]:
    """An empty name marks a column that is an index or a margin."""
    if layout.header is not None:
        names = [" ".join(name.split("\n")) for name in layout.header]
        # pandas writes an index of several levels as that many unnamed columns.
        levels = next((column for column, name in enumerate(names) if name), 0)
        for column, name in enumerate(names[1:], 1):
            if name:
                continue
            filled = [row[column] for _, row in head[layout.first_row :] if any(row[column:][:1])]
            if filled and column < levels and not any(map(is_fractional, filled)):
                layout.remarks.append(f"unnamed column {column + 1} taken as an index")
            elif filled:
                raise InputError(f"Column {column + 1} has no name. Name it in the header.")
        return names
    layout.remarks.append("no header")
    return [""] * layout.has_index + [str(i + 1) for i in range(layout.width - layout.has_index)]


def observations(rows: Iterator[Row], layout: TableLayout, short_rows_shift: bool) -> Iterator[Row]:
    """Rows of the full width, without repeated headers and the notes below the table."""
    notes: list[Row] = []
    for count, (line, row) in enumerate(rows, 1):
        if count * layout.width > MAX_TABLE_CELLS:
            raise too_many_cells()
        if row == layout.header and not is_number(row[-1]):
            layout.remarks.append("repeated header skipped")
            continue
        if len(row) == 1 < layout.width and " " in row[0] and not is_number(row[0].split()[0]):
            notes.append((line, row))
            continue
        if notes:
            raise InputError(
                f"Row {notes[0][0]} holds only {shown(notes[0][1][0])}, in the middle of the "
                "observations. Delete it, or start it with #."
            )
        if len(row) != layout.width:
            if len(row) > layout.width or short_rows_shift:
                raise InputError(
                    f"Row {line} has {counted(len(row), 'cell')} where the table has "
                    f"{counted(layout.width, 'column')}. Give each row one cell per column."
                )
            row = row + [""] * (layout.width - len(row))
        if layout.has_index and row[0].lower() in _SUMMARIES:
            raise InputError(f"Row {line}, {shown(row[0])}, is not an observation. Delete it.")
        yield line, row
    if notes:
        layout.remarks.append(f"the note from line {notes[0][0]} on skipped")


def as_numbers(
    texts: list[str], mark: str, lines: np.ndarray, names: Sequence[str], request: Request
) -> np.ndarray:
    """Cells, row after row, as an array in which a missing value is NaN."""
    joined = "\0".join(texts)
    # float() is far quicker than a pattern, but it also takes 1_0 and the other decimal mark.
    if "_" not in joined and (mark == "." or "." not in joined):
        plain = texts if mark == "." else joined.replace(",", ".").split("\0")
        try:
            return np.array(list(map(float, plain))).reshape(len(lines), len(names))
        except ValueError:
            pass
    values = []
    for place, cell in enumerate(texts):
        if is_number(cell, mark):
            values.append(float(plain_number(cell, mark)))
        elif is_missing(cell):
            values.append(math.nan)
        else:
            row, column = divmod(place, len(names))
            if is_number(cell):
                usual = "point" if mark == "." else "comma"
                cause = f"but the table has a decimal {usual}. Use one decimal mark throughout."
            else:
                cause = (
                    "which is not a number. Correct it, or name the variables to read with "
                    f"{option('columns')}."
                )
            raise InputError(
                f"{request.place(lines[row], names[column])} holds {shown(cell)}, {cause}"
            )
    return np.array(values).reshape(len(lines), len(names))
