"""Where the data lie in a table: below its titles and header, right of its index."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

from identifiability.formats.cells import Row, usual_width
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_integer, is_missing, is_number
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

_INDEX_NAME = re.compile(r"|#|index|idx|id|row|row[ ._]?names?|\w+[ ._]id")
# What pandas, readr and pyarrow call an index that was saved without a name.
_SAVED_INDEX = re.compile(r"unnamed: 0(?:\.[0-9]+)?|\.\.\.1|__index_level_[0-9]+__")
_BRACKETED = re.compile(r"[(\[].*[)\]]")


@dataclass
class TableLayout:
    first_row: int
    """The position, among the rows, of the first observation."""
    width: int
    header: list[str] | None = None
    has_index: bool = False
    remarks: list[str] = field(default_factory=list)


def is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def find_layout(head: list[Row], header: bool | None, comment: list[str]) -> TableLayout:
    """Judge by the first rows. `comment` is the line of comment above them, split into cells."""
    rows = [row for _, row in head]
    with_numbers = [row for row in rows if any(map(is_number, row))]
    if not with_numbers:
        raise InputError(
            f"The table holds no numbers; it begins with {shown(rows[0][0])}. "
            "Give one row of numbers for each observation."
        )
    width = usual_width(with_numbers)

    @cache
    def is_numeric(column: int) -> bool:
        words = sum(is_word(row[column]) for row in with_numbers if column < len(row))
        return 2 * words <= len(with_numbers)

    def is_label(row: list[str]) -> bool:
        if not any(map(is_number, row)):
            return any(map(is_word, row))
        has_word = any(is_word(cell) and is_numeric(i) for i, cell in enumerate(row[:width]))
        return has_word and (len(row) < width or not any(map(is_fractional, row)))

    data = (i for i, row in enumerate(rows) if not is_label(row) and 2 * len(row) > width)
    above = rows[: next(data, len(rows) - 1)]
    labels = [i for i, row in enumerate(above) if is_label(row)]
    layout = None if header is False else _worded_header(head, labels, width)
    if layout is None:
        titles = next(
            (i for i, row in enumerate(rows) if not is_label(row) or len(row) >= width > 1), 0
        )
        layout = TableLayout(titles, width)
        if _first_row_is_header(head[titles:], header, width):
            layout.first_row, layout.header = titles + 1, rows[titles]
        elif header is None and len(comment) == width and not any(map(is_number, comment)):
            layout.header = comment
            layout.remarks.append("names from the comment above the data")
        if titles:
            layout.remarks.append(f"{counted(titles, 'title row')} skipped")
    body = rows[layout.first_row :]
    layout.width = len(layout.header) if layout.header else width
    if layout.header and layout.width == width - 1:
        # R leaves out the heading above the row names.
        if not _is_index([row[0] for row in body], 1):
            raise _width_error(head[layout.first_row - 1], width)
        layout.header, layout.width = ["", *layout.header], width
    if layout.width > 1:
        named = layout.header is not None and is_named_index(
            layout.header[0], (row[0] for row in body)
        )
        layout.has_index = named or _is_index([row[0] for row in body], 5)
    return layout


def is_index_name(name: str) -> bool:
    return bool(_INDEX_NAME.fullmatch(name.lower()))


def is_saved_index(name: str) -> bool:
    return bool(_SAVED_INDEX.fullmatch(name.lower()))


def is_named_index(name: str, column: Iterable[str]) -> bool:
    """A column of measurements is a variable, even if it is called Id or index."""
    is_unnamed = not name or is_saved_index(name)
    measured = (is_fractional(cell) and not cell.endswith(".0") for cell in column)
    return is_unnamed or (is_index_name(name) and not any(measured))


def is_fractional(cell: str) -> bool:
    return is_number(cell) and not is_integer(cell)


def _is_index(column: list[str], fewest_counted: int) -> bool:
    """Distinct labels, or a count from 0 or 1 that is too long to be chance."""
    if len(column) > 1 and is_word(column[-1]) and not is_word(column[0]):
        column = column[:-1]  # A note or a total below the table.
    if all(map(is_word, column)):
        return len(set(column)) == len(column)
    if fewest_counted == 1:
        return all(map(is_integer, column)) and len(set(column)) == len(column)
    counts = ([str(i + start) for i in range(len(column))] for start in (0, 1))
    return len(column) >= fewest_counted and column in counts


def _width_error(header: Row, width: int) -> InputError:
    return InputError(
        f"The header on line {header[0]} has {counted(len(header[1]), 'name')}, but the rows have "
        f"{width} cells. Name every column; if numbers have decimal commas, separate the cells "
        "with semicolons."
    )


def _worded_header(head: list[Row], labels: list[int], width: int) -> TableLayout | None:
    rows = [row for _, row in head]
    fitting = [i for i in labels if len(rows[i]) >= width]
    if not fitting and labels:
        line, last = head[labels[-1]]
        touches_data = head[labels[-1] + 1][0] == line + 1
        if len(last) > 1 and touches_data and len(last) < width - 1:
            raise _width_error(head[labels[-1]], width)
        body = rows[labels[-1] + 1 :]
        if width == 2 and touches_data and all(is_integer(cell) for row in body for cell in row):
            raise InputError(
                f"Line {line} has one name, above pairs of whole numbers. If they are one number "
                f"each, give {option('decimal', 'comma')}; otherwise name both columns."
            )
        if len(last) == width - 1 and len(last) > 1 and touches_data:
            fitting = labels[-1:]
    if not fitting:
        return None
    # A row with numbers in it may be an observation with a slip, so words alone go first.
    wordy = [i for i in fitting if not any(map(is_number, rows[i]))] or fitting[:1]
    has_units = len(wordy) > 1 and wordy[-1] == wordy[-2] + 1 and _are_units(rows[wordy[-1]])
    chosen = wordy[-2] if has_units else wordy[-1]
    layout = TableLayout(chosen + 1 + has_units, width, rows[chosen])
    if chosen:
        layout.remarks.append(f"{counted(chosen, 'title row')} skipped")
    if has_units:
        layout.remarks.append(f"line {head[chosen + 1][0]} skipped as units")
    elif chosen - 1 in wordy and _filled(rows[chosen - 1]) >= width > 1:
        warn(
            f"Lines {head[chosen - 1][0]} and {head[chosen][0]} could each be the header; the "
            "second was taken. Delete the one that does not name the columns."
        )
    return layout


def _are_units(row: list[str]) -> bool:
    cells = list(filter(None, row))
    return len(set(cells)) < len(cells) or all(map(_BRACKETED.fullmatch, cells))


def _first_row_is_header(head: list[Row], header: bool | None, width: int) -> bool:
    """Settle a first row without words, such as the names 1, 2, 3."""
    if header is not None:
        return header
    (line, first), rest = head[0], [row for _, row in head[1:]]
    names = first if first[0] else first[1:]
    if not rest or len(first) < width - 1 or not all(map(is_integer, names)):
        return False
    if len(set(names)) < len(names):
        return False
    if not first[0] and _is_index([row[0] for row in rest], 1):
        return True
    counting = set(names) in ({str(i + start) for i in range(len(names))} for start in (0, 1))
    cells = [cell for row in rest for cell in row[-len(names) :] if is_number(cell)]
    stands_out = len(cells) >= 4 and 10 * sum(map(is_integer, cells)) <= len(cells)
    if counting and stands_out:
        return True
    if len(names) > 1 and (counting or stands_out):
        raise InputError(
            f"Line {line}, {shown(' '.join(first))}, could be the names of the columns or an "
            f"observation. Give {option('header', True)} or {option('header', False)}."
        )
    return False
