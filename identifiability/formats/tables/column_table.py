"""Tables that come as typed columns: arrays, data frames and Parquet files."""

from __future__ import annotations

import io
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from identifiability.formats.cells import SAMPLE_ROWS, too_many_cells
from identifiability.formats.limits import MAX_TABLE_CELLS, MAX_UNPACKED_BYTES
from identifiability.formats.messages import shown
from identifiability.formats.numbers import decimal_mark
from identifiability.formats.sheets import cell_text
from identifiability.formats.tables.layout import is_named_index, is_word
from identifiability.formats.tables.lookalikes import refuse_matrix_of_variables
from identifiability.formats.tables.request import Numbers, Request
from identifiability.formats.tables.rows import as_numbers, decimal_remedy
from identifiability.model.errors import InputError, TooLargeError
from identifiability.runtime.extras import import_extra

Columns = Sequence[np.ndarray] | np.ndarray


def from_parquet(data: bytes, request: Request) -> Numbers:
    pyarrow, parquet = (import_extra(name, "parquet") for name in ("pyarrow", "pyarrow.parquet"))
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        if about.num_rows * about.num_columns > MAX_TABLE_CELLS:
            raise too_many_cells()
        groups = map(about.row_group, range(about.num_row_groups))
        if sum(group.total_byte_size for group in groups) > MAX_UNPACKED_BYTES:
            raise TooLargeError(f"The file unpacks to over {MAX_UNPACKED_BYTES:,} bytes. Split it.")
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"The Parquet file is damaged ({shown(error)}). Save it again.") from None
    return from_frame(frame, request, "Parquet")


def from_frame(frame: Any, request: Request, kind: str = "a data frame") -> Numbers:
    """A frame of pandas, polars or pyarrow, which share no type."""
    is_pandas = hasattr(frame, "iloc")
    is_arrow = not is_pandas and hasattr(frame, "column_names")
    headings = list(frame.column_names if is_arrow else frame.columns)
    series = [frame.iloc[:, i] if is_pandas else frame[name] for i, name in enumerate(headings)]
    names = _axis_names(frame.columns) if is_pandas else [str(name).strip() for name in headings]
    labels: Sequence[str] = ()
    if is_pandas and (request.transpose or frame.index.dtype.kind == "O"):
        labels = _axis_names(frame.index)
    return from_columns(names, [column.to_numpy() for column in series], request, kind, labels)


def _axis_names(axis: Any) -> list[str]:
    # pandas numbers unnamed columns from 0; here they are numbered from 1, like an array's.
    if type(axis).__name__ == "RangeIndex" and list(axis[:1]) == [0]:
        return _numbered(len(axis))
    return [str(label).strip() for label in axis]


def _numbered(count: int) -> list[str]:
    return [str(i + 1) for i in range(count)]


def from_array(source: object, request: Request, kind: str) -> Numbers:
    try:
        array = np.asarray(source)
    except ValueError:
        raise InputError("The rows differ in length. Give each one value per variable.") from None
    if array.dtype.names and array.ndim == 1:
        return from_columns(array.dtype.names, [array[n] for n in array.dtype.names], request, kind)
    if array.ndim != 2 or array.dtype.names:
        raise InputError(
            f"The data have shape {array.shape}. Give a two-dimensional array, a data frame or a "
            "file, with a row for each observation and a column for each variable."
        )
    if np.ma.is_masked(source):
        array = np.where(np.ma.getmaskarray(np.ma.asarray(source)), np.nan, array)
    return from_columns(_numbered(array.shape[1]), array.T, request, kind)


def from_columns(
    names: Sequence[str], columns: Columns, request: Request, kind: str, labels: Sequence[str] = ()
) -> Numbers:
    """`labels` name the rows, where the source keeps them apart from its columns."""
    has_index = _begins_with_index(names, columns)
    if has_index and (request.transpose or columns[0].dtype.kind not in "biuf"):
        labels = _texts(columns[0])
    if len(columns) and 1 < len(columns[0]) == len(columns) - has_index <= SAMPLE_ROWS:
        square = zip(*map(_texts, columns[has_index:]), strict=True)
        refuse_matrix_of_variables([list(row) for row in square])
    if request.transpose and len(columns):
        variables = labels or _numbered(len(columns[0]))
        turned = _turned(columns[has_index:])
        names, labels, columns, has_index = variables, names, turned, False
    remarks: list[str] = []
    chosen = request.choose(names, has_index, labels, remarks)
    lines = np.arange(1, len(columns[0]) + 1)
    values = np.empty((len(lines), len(chosen)))
    worded = {
        column: _texts(columns[column])
        for column in chosen
        if columns[column].dtype.kind not in "biuf" or columns[column].ndim > 1
    }
    mark = request.mark or decimal_mark(chain(*worded.values()), remedy=decimal_remedy())
    for place, column in enumerate(chosen):
        if column in worded:
            numbers = as_numbers(worded[column], mark, lines, [names[column]], request)
            values[:, place] = numbers[:, 0]
        else:
            values[:, place] = columns[column]
    return Numbers([names[column] for column in chosen], values, lines, kind, remarks, names)


def _texts(column: np.ndarray) -> list[str]:
    return [cell_text(value).strip() for value in column]


def _begins_with_index(names: Sequence[str], columns: Columns) -> bool:
    if len(names) < 2:
        return False
    sample = columns[0][:SAMPLE_ROWS]
    first = _texts(sample)
    are_labels = all(isinstance(value, str) and is_word(value.strip()) for value in sample)
    return is_named_index(names[0], first) or (are_labels and len(set(first)) == len(first) > 1)


def _turned(columns: Columns) -> np.ndarray:
    if isinstance(columns, np.ndarray):
        return columns.T
    if all(column.dtype.kind in "biuf" and column.ndim == 1 for column in columns):
        return np.column_stack(columns)
    return np.array([_texts(column) for column in columns], dtype=object).T
