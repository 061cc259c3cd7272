"""Observations from a file, a data frame or an array, with nothing dropped unasked."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from identifiability.formats import cells, sheets
from identifiability.formats.cells import Row
from identifiability.formats.decoding import (
    NPY,
    WORKBOOK,
    FileName,
    decode,
    display_name,
    read_bytes,
)
from identifiability.formats.messages import located, shown, warn
from identifiability.formats.numbers import decimal_mark
from identifiability.formats.tables.layout import find_layout, is_index_name, is_named_index
from identifiability.formats.tables.rows import (
    as_numbers,
    column_names,
    observations,
    warn_of_grouping,
)
from identifiability.model.errors import InputError
from identifiability.model.graph import suggest
from identifiability.model.phrases import counted
from identifiability.runtime.progress import report_progress

_MARKS = {None: None, "point": ".", ".": ".", "comma": ",", ",": ","}
_QUOTED_NAMES = re.compile(r'(?:"[^"\n]*+"[,;\t ]?)++\n[^"\n]++\n')
_CELLS_PER_BATCH = 20_000


@dataclass(frozen=True, eq=False)
class DataTable:
    """Finite numbers with a row for each observation and a name for each column.

    `dropped_rows` counts as the source does: by line in a file, and from 1 in an array or frame.
    """

    names: tuple[str, ...]
    values: np.ndarray
    dropped_rows: tuple[int, ...]
    description: str


@dataclass(frozen=True)
class _Request:
    columns: Sequence[str] | None
    drop_missing: bool
    mark: str | None
    header: bool | None


def read_table(
    source: Any,
    *,
    columns: Iterable[str] | None = None,
    drop_missing: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> DataTable:
    """Read observations from a CSV, TSV, xlsx or npy file, a data frame or an array.

    `columns` picks columns by name, in that order; unnamed ones are called "1", "2", ....
    A missing value is an error unless `drop_missing` allows its row to be dropped. `sheet`,
    `decimal` ("point" or "comma"), `header` and `encoding` settle what a file leaves open.

    >>> table = read_table([[1, 2], [3, None], [5, 6]], drop_missing=True)
    >>> table.names, table.values.tolist(), table.dropped_rows
    (('1', '2'), [[1.0, 2.0], [5.0, 6.0]], (2,))
    """
    if decimal not in _MARKS:
        raise InputError(f"decimal cannot be {shown(decimal)}. Use 'point' or 'comma'.")
    if isinstance(columns, str):
        columns = [columns]
    wanted = None if columns is None else [str(name) for name in columns]
    request = _Request(wanted, drop_missing, _MARKS[decimal], header)
    if isinstance(source, DataTable):
        table = _from_columns(source.names, source.values.T, request, "a table")
        if table.names == source.names:
            return source
        return replace(table, dropped_rows=source.dropped_rows)
    if isinstance(source, str | os.PathLike):
        return _from_file(source, request, sheet, encoding)
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):
        return _from_frame(source, request)
    return _from_array(source, request, "an array")


def _from_file(
    path: FileName, request: _Request, sheet: str | None, encoding: str | None
) -> DataTable:
    data = read_bytes(path)
    with located(display_name(path)):
        if data.startswith(WORKBOOK):
            book = sheets.workbook_cells(data, sheet, "Choose one with --sheet.")
            return _from_rows(lambda: zip(book.lines, book.rows, strict=True), request, book.kind)
        if sheet is not None:
            raise InputError("This is not an xlsx workbook, so it has no sheets. Drop --sheet.")
        if data.startswith(NPY):
            return _from_array(sheets.load_array(data), request, "npy")
        text = decode(data, encoding)
        del data
        delimiter = cells.find_delimiter(text)
        if delimiter == request.mark and '"' not in text:
            delimiter = ";"  # One column, whose commas are decimal marks.
        if request.header is None and (quoted := _QUOTED_NAMES.match(text)):
            # Quotes above bare numbers mark names, even such as "2" or "NA".
            top = [row for _, row in cells.iter_rows(quoted[0], delimiter, [])]
            if len(top) == 2 and len(top[0]) == len(top[1]):
                request = replace(request, header=True)
        comments: list[tuple[int, str]] = []
        line, _ = next(cells.iter_rows(text, delimiter, comments), (0, []))
        kind = cells.DELIMITERS[delimiter]
        return _from_rows(
            lambda: cells.iter_rows(text, delimiter, []),
            request,
            kind if kind.isupper() else f"{kind} text",
            cells.commented_header(comments, line, delimiter),
            short_rows_shift=delimiter == " ",
        )


def _from_rows(
    rows: Callable[[], Iterator[Row]],
    request: _Request,
    kind: str,
    comment: Sequence[str] = (),
    short_rows_shift: bool = False,
) -> DataTable:
    """`rows` starts afresh at each call, so that a long file is never held as cells."""
    head = list(islice(rows(), cells.SAMPLE_ROWS))
    if not head:
        raise InputError("The file is empty. Give one row of numbers for each observation.")
    layout = find_layout(head, request.header, list(comment))
    names = column_names(layout, head)
    chosen = _choose(names, request.columns, layout.has_index, layout.remarks)
    picked = [names[column] for column in chosen]

    def body() -> Iterator[Row]:
        return observations(islice(rows(), layout.first_row, None), layout, short_rows_shift)

    mark = request.mark or decimal_mark(
        (row[column] for _, row in body() for column in chosen),
        remedy="Give --decimal comma or --decimal point.",
    )
    if mark == ",":
        layout.remarks.append("decimal commas")
    elif not request.mark and kind.startswith("semicolon"):
        warn_of_grouping([row[c] for _, row in islice(body(), 1000) for c in chosen])
    blocks, lines, count = [], [], 0
    remaining = body()
    while batch := list(islice(remaining, 1 + _CELLS_PER_BATCH // layout.width)):
        count += len(batch)
        report_progress("Reading rows", count, None)
        lines.append(np.array([line for line, _ in batch]))
        texts = [row[column] for _, row in batch for column in chosen]
        blocks.append(as_numbers(texts, mark, lines[-1], picked))
    if not blocks:
        raise InputError("The table has a header but no rows. Add the observations.")
    remarks = list(dict.fromkeys(layout.remarks))
    return _finish(picked, np.vstack(blocks), np.concatenate(lines), request, kind, remarks)


def _choose(
    names: Sequence[str], wanted: Sequence[str] | None, has_index: bool, remarks: list[str]
) -> list[int]:
    if wanted is None:
        chosen = [column for column, name in enumerate(names) if name and column >= has_index]
        if has_index:
            label = f" {shown(names[0])}" if names[0] else ""
            remarks.append(f"first column{label} taken as an index")
        wanted = [names[column] for column in chosen]
    else:
        position = {name: column for column, name in enumerate(names) if name}
        for name in wanted:
            if name not in position:
                raise InputError(f"There is no column {shown(name)}. {suggest(name, [*position])}")
        chosen = [position[name] for name in wanted]
    if not chosen:
        raise InputError("There is no column to read. Give at least one.")
    for counts, remedy in ((Counter(names), "Rename one."), (Counter(wanted), "Ask for it once.")):
        if repeated := [name for name in wanted if counts[name] > 1]:
            raise InputError(f"Two columns are called {shown(repeated[0])}. {remedy}")
    return chosen


def _from_frame(frame: Any, request: _Request) -> DataTable:
    labels = list(frame.columns)
    by_position = hasattr(frame, "iloc")
    series = [frame.iloc[:, i] if by_position else frame[name] for i, name in enumerate(labels)]
    # pandas numbers unnamed columns from 0; here they are numbered from 1, like an array's.
    unnamed = type(frame.columns).__name__ == "RangeIndex" and labels[:1] == [0]
    names = [str(i + 1 if unnamed else label).strip() for i, label in enumerate(labels)]
    return _from_columns(names, [column.to_numpy() for column in series], request, "a data frame")


def _from_array(source: Any, request: _Request, kind: str) -> DataTable:
    try:
        array = np.asarray(source)
    except ValueError:
        raise InputError("The rows differ in length. Give each one value per variable.") from None
    if array.dtype.names and array.ndim == 1:
        return _from_columns(
            array.dtype.names, [array[n] for n in array.dtype.names], request, kind
        )
    if array.ndim != 2 or array.dtype.names:
        raise InputError(
            f"The data have shape {array.shape}. Give a two-dimensional array, a data frame or a "
            "file, with a row for each observation and a column for each variable."
        )
    if np.ma.is_masked(source):
        array = np.where(source.mask, np.nan, array)
    return _from_columns([str(i + 1) for i in range(array.shape[1])], array.T, request, kind)


def _from_columns(
    names: Sequence[str], columns: Sequence[np.ndarray] | np.ndarray, request: _Request, kind: str
) -> DataTable:
    remarks: list[str] = []
    has_index = len(names) > 1 and is_named_index(
        names[0], map(sheets.cell_text, columns[0][: cells.SAMPLE_ROWS])
    )
    chosen = _choose(names, request.columns, has_index, remarks)
    lines = np.arange(1, len(columns[0]) + 1)
    values = np.empty((len(lines), len(chosen)))
    worded = {
        column: [sheets.cell_text(value).strip() for value in columns[column]]
        for column in chosen
        if columns[column].dtype.kind not in "biuf" or columns[column].ndim > 1
    }
    mark = request.mark or decimal_mark(chain(*worded.values()), remedy="Name the decimal mark.")
    for place, column in enumerate(chosen):
        if column in worded:
            values[:, place] = as_numbers(worded[column], mark, lines, [names[column]])[:, 0]
        else:
            values[:, place] = columns[column]
    return _finish([names[column] for column in chosen], values, lines, request, kind, remarks)


def _likeness_to_index(name: str, values: np.ndarray) -> str | None:
    first, is_long = values[:, 0], len(values) >= 20
    if is_long and (np.diff(first) > 0).all():
        return "rises from row to row, like a time or an index"
    stands_out = is_index_name(name) or (is_long and (values[:20, 1:] % 1).any())
    could_count = stands_out and not (first % 1).any() and np.abs(first).max() < 2**53
    if could_count and len(np.unique(first)) == len(first):
        return "holds distinct whole numbers, like an index"
    return None


def _finish(
    names: Sequence[str],
    values: np.ndarray,
    lines: np.ndarray,
    request: _Request,
    kind: str,
    remarks: list[str],
) -> DataTable:
    def first(found: np.ndarray) -> str:
        row, column = divmod(int(found.argmax()), len(names))
        return f"Row {lines[row]}, column {shown(names[column])}"

    if (infinite := np.isinf(values)).any():
        raise InputError(f"{first(infinite)} is infinite or too large. Correct or delete it.")
    missing = np.isnan(values)
    incomplete = missing.any(axis=1)
    if incomplete.any():
        if not request.drop_missing:
            raise InputError(
                f"{first(missing)} has no value ({counted(int(incomplete.sum()), 'row')} of "
                f"{len(lines):,} incomplete). Fill it in, or give --drop-missing to drop such rows."
            )
        values = values[~incomplete]
        remarks.append(f"{counted(int(incomplete.sum()), 'row')} with missing values dropped")
    if not len(values):
        raise InputError("There is no complete row. Add data, or choose other --columns.")
    if request.columns is None and (likeness := _likeness_to_index(names[0], values)):
        warn(
            f"Column {shown(names[0])} {likeness}, but was read as a variable. To leave it out, "
            "name the others with --columns."
        )
    counts = f"{counted(len(values), 'row')} and {counted(len(names), 'column')}"
    details = f" ({'; '.join(remarks)})" if remarks else ""
    dropped = tuple(lines[incomplete].tolist())
    return DataTable(tuple(names), values, dropped, f"Read as {kind}: {counts}{details}.")
