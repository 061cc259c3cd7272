"""Tables that come as rows of cells: delimited text and the sheets of a workbook."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from identifiability.formats import cells
from identifiability.formats.cells import Cells, Row
from identifiability.formats.numbers import decimal_mark, is_integer, is_number
from identifiability.formats.tables import clean_text
from identifiability.formats.tables.layout import TableLayout, find_layout, is_word
from identifiability.formats.tables.lookalikes import (
    refuse_matrix_of_variables,
    refuse_other_notation,
)
from identifiability.formats.tables.request import Numbers, Request
from identifiability.formats.tables.rows import (
    as_numbers,
    column_names,
    decimal_remedy,
    observations,
    warn_of_grouping,
)
from identifiability.model.errors import InputError, InputWarning
from identifiability.model.phrases import counted
from identifiability.runtime.progress import report_progress

_QUOTED_NAMES = re.compile(r'(?>(?:"[^"\n]*+"[,;\t ]?)+)\n[^"\n]++\n')
_CELLS_PER_BATCH = 20_000


def from_text(text: str, request: Request) -> Numbers:
    return _text_rows(text, request).read_carefully()


def from_clean_text(data: bytes, request: Request) -> Numbers | None:
    """None unless the file is long, its first lines raise no doubt and the rest is plain."""
    opening = None if request.transpose else clean_text.opening(data)
    if opening is None:
        return None
    try:
        with warnings.catch_warnings(action="error", category=InputWarning):
            refuse_other_notation(opening)
            return _text_rows(opening, request).read_quickly(data)
    except (InputError, InputWarning):
        return None


def from_cells(table: Cells, request: Request) -> Numbers:
    return _cell_rows(table, request).read_carefully()


def _text_rows(text: str, request: Request) -> "_Rows":
    delimiter = cells.find_delimiter(text)
    if delimiter == request.mark and '"' not in text:
        delimiter = ";"  # One column, whose commas are decimal marks.
    kind = cells.DELIMITERS[delimiter]
    kind = kind if kind.isupper() else f"{kind} text"
    if request.transpose:
        return _cell_rows(replace(cells.split_cells(text, delimiter=delimiter), kind=kind), request)
    if request.header is None and (quoted := _QUOTED_NAMES.match(text)):
        # Quotes above bare numbers mark names, even such as "2" or "NA".
        top = [row for _, row in cells.iter_rows(quoted[0], delimiter, [])]
        if len(top) == 2 and len(top[0]) == len(top[1]):
            request = replace(request, header=True)
    comments: list[tuple[int, str]] = []
    line, _ = next(cells.iter_rows(text, delimiter, comments), (0, []))
    comment = cells.commented_header(comments, line, delimiter)
    return _Rows(lambda: cells.iter_rows(text, delimiter, []), request, kind, delimiter, comment)


def _cell_rows(table: Cells, request: Request) -> "_Rows":
    if request.transpose and table.rows:
        table = _transposed(table)
    return _Rows(lambda: zip(table.lines, table.rows, strict=True), request, table.kind)


def _transposed(table: Cells) -> Cells:
    """The columns as rows, numbered as columns."""
    width = max(map(len, table.rows))
    wide = [i for i, row in enumerate(table.rows) if 2 * len(row) > width]
    for line, row in zip(table.lines, table.rows, strict=True):
        is_outside = not table.lines[wide[0]] <= line <= table.lines[wide[-1]]
        if 2 * len(row) <= width and (not is_outside or any(map(is_number, row))):
            raise InputError(
                f"Row {line} has {counted(len(row), 'cell')} where another has {width}. "
                "Give each variable a cell for each observation, or delete the row."
            )
    top, *rest = table.rows[wide[0] : wide[-1] + 1]
    has_names = bool(rest) and all(is_word(row[0]) for row in rest)
    if has_names and len(top) == width - 1 and (all(map(is_word, top)) or is_integer(top[0])):
        top = ["", *top]  # R leaves out the heading above the row names.
    elif has_names and all(map(is_word, top[1:])):
        top = ["", *top[1:]]  # The labels of observations may repeat, whatever their heading.
    if table.delimiter == " " and any(len(row) != width for row in (top, *rest)):
        raise InputError("The rows differ in length. Give each a cell for each observation.")
    columns = enumerate(map(cells.trimmed, zip_longest(top, *rest, fillvalue="")), 1)
    return Cells.of(((number, column) for number, column in columns if column), table.kind)


class _Rows:
    """A table whose first rows have shown its layout and the columns to read."""

    def __init__(
        self,
        rows: Callable[[], Iterator[Row]],
        request: Request,
        kind: str,
        delimiter: str = "",
        comment: Sequence[str] = (),
    ) -> None:
        """`rows` starts afresh at each call, so that a long file is never held as cells."""
        self._rows, self._request, self._kind, self._delimiter = rows, request, kind, delimiter
        self._head = list(islice(rows(), cells.SAMPLE_ROWS))
        if not self._head:
            raise InputError("The file is empty. Give one row of numbers for each observation.")
        refuse_matrix_of_variables([row for _, row in self._head])
        self._layout: TableLayout = find_layout(self._head, request.header, list(comment))
        self._all_names = names = column_names(self._layout, self._head)
        labels = (row[0] for _, row in rows())
        self._chosen = request.choose(names, self._layout.has_index, labels, self._layout.remarks)
        self._names = [names[column] for column in self._chosen]

    def read_carefully(self) -> Numbers:
        mark = self._request.mark or decimal_mark(self._cells(), remedy=decimal_remedy())
        blocks, lines, count = [], [], 0
        remaining = self._body()
        while batch := list(islice(remaining, 1 + _CELLS_PER_BATCH // self._layout.width)):
            count += len(batch)
            report_progress("Reading rows", count, None)
            lines.append(np.array([line for line, _ in batch]))
            texts = [row[column] for _, row in batch for column in self._chosen]
            blocks.append(as_numbers(texts, mark, lines[-1], self._names, self._request))
        if not blocks:
            raise InputError("The table has a header but no rows. Add the observations.")
        return self._numbers(np.vstack(blocks), np.concatenate(lines), mark)

    def read_quickly(self, data: bytes) -> Numbers | None:
        layout = self._layout
        if len(self._head) < cells.SAMPLE_ROWS or 2 * layout.first_row >= len(self._head):
            return None
        # If only later cells show a decimal comma, they are not clean with a point.
        mark = self._request.mark or decimal_mark(islice(self._cells(), 1000))
        line = self._head[layout.first_row][0]
        values = clean_text.clean_numbers(
            data, line, self._delimiter, mark, layout.width, self._chosen
        )
        if values is None:
            return None
        return self._numbers(values, np.arange(line, line + len(values)), mark)

    def _body(self) -> Iterator[Row]:
        rows = islice(self._rows(), self._layout.first_row, None)
        return observations(rows, self._layout, short_rows_shift=self._delimiter == " ")

    def _cells(self) -> Iterator[str]:
        return (row[column] for _, row in self._body() for column in self._chosen)

    def _numbers(self, values: np.ndarray, lines: np.ndarray, mark: str) -> Numbers:
        if mark == "." and not self._request.mark and self._kind.startswith("semicolon"):
            warn_of_grouping(list(islice(self._cells(), cells.SAMPLE_ROWS // 2 * len(self._names))))
        remarks = [*self._layout.remarks, *["decimal commas"] * (mark == ",")]
        remarks = list(dict.fromkeys(remarks))
        return Numbers(self._names, values, lines, self._kind, remarks, self._all_names)
