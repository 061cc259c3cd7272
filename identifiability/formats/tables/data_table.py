"""Observations from a file, a data frame or an array, with nothing dropped unasked."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypedDict

import numpy as np

from identifiability.formats import sheets
from identifiability.formats.decoding import NPY, WORKBOOK, decode, display_name, read_bytes
from identifiability.formats.messages import located, shown, warn
from identifiability.formats.signatures import PARQUET
from identifiability.formats.tables.column_table import (
    from_array,
    from_columns,
    from_frame,
    from_parquet,
)
from identifiability.formats.tables.json_table import (
    from_containers,
    from_json,
    is_json,
    is_record_list,
)
from identifiability.formats.tables.lookalikes import refuse_other_notation, warn_of_bookkeeping
from identifiability.formats.tables.request import Numbers, Request, transposing_advice
from identifiability.formats.tables.text_table import from_cells, from_clean_text, from_text
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

_MARKS = {None: None, "point": ".", ".": ".", "comma": ",", ",": ","}


class TableOptions(TypedDict, total=False):
    """The keywords of `read_table` that a function which takes data passes on."""

    drop_missing: bool
    sheet: str | None
    decimal: str | None
    header: bool | None
    encoding: str | None
    transpose: bool


@dataclass(frozen=True, eq=False)
class DataTable:
    """Finite numbers with a row for each observation and a name for each column.

    Attributes
    ----------
    names : tuple of str
        The names of the variables.
    values : numpy.ndarray
        The observations, of shape (n, d).
    dropped_rows : tuple of int
        The observations left out for a missing value, counted as the source does: by line in
        delimited text or a sheet (by column, if it was transposed), and otherwise from 1.
    description : str
        A sentence on how the source was read, and what was skipped.
    other_names : tuple of str
        The named columns of the source that were not read.
    """

    names: tuple[str, ...]
    values: np.ndarray
    dropped_rows: tuple[int, ...]
    description: str
    other_names: tuple[str, ...] = ()


def read_table(
    source: object,
    *,
    columns: Iterable[str] | None = None,
    drop_missing: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    transpose: bool = False,
) -> DataTable:
    """Read observations from a file, a data frame or an array.

    Parameters
    ----------
    source : str, path, data frame, array, dict of columns, list of records or DataTable
        A file is delimited text, xlsx, npy, JSON or Parquet, and may be compressed. Its content
        shows its format. The name "-" is standard input.
    columns : iterable of str, optional
        The variables to read, in this order. Unnamed ones are called "1", "2", ....
    drop_missing : bool, default False
        Drop the observations that lack a value, instead of refusing the table.
    sheet : str, optional
        The sheet of a workbook, if several hold a table.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the numbers do not show it.
    header : bool, optional
        Whether the first row names the variables, if that is in doubt. With `transpose`, the
        first column.
    encoding : str, optional
        The encoding of a text file without a byte-order mark.
    transpose : bool, default False
        The source has a row for each variable and a column for each observation.

    Returns
    -------
    DataTable
        The names and the values, with a row for each observation.

    Raises
    ------
    InputError
        If the source is not a table of observations, or a cell is not a finite number.
    TooLargeError
        If the file or the table exceeds a limit.

    Warns
    -----
    InputWarning
        If a column looks like a time or an index, or the table looks transposed.

    Examples
    --------
    >>> table = read_table([[1, 2], [3, None], [5, 6]], drop_missing=True)
    >>> table.names, table.values.tolist(), table.dropped_rows
    (('1', '2'), [[1.0, 2.0], [5.0, 6.0]], (2,))
    """
    if decimal not in _MARKS:
        raise InputError(f"{option('decimal')} cannot be {shown(decimal)}. Use 'point' or 'comma'.")
    if isinstance(columns, str):
        columns = [columns]
    wanted = None if columns is None else [str(name) for name in columns]
    request = Request(wanted, _MARKS[decimal], header, transpose)
    if isinstance(source, str | os.PathLike):
        data = read_bytes(source)
        with located(display_name(source)):
            return _finish(_from_bytes(data, request, sheet, encoding), request, drop_missing)
    table = _finish(_from_object(source, request), request, drop_missing)
    if not isinstance(source, DataTable):
        return table
    is_same = table.names == source.names and table.values.shape == source.values.shape
    others = (*source.other_names, *table.other_names)
    return (
        source if is_same else replace(table, dropped_rows=source.dropped_rows, other_names=others)
    )


def refuse_wide(table: DataTable) -> None:
    """Refuse a table with too few observations for a covariance matrix of full rank."""
    rows, columns = table.values.shape
    if rows <= columns:
        raise InputError(
            f"The data have {counted(rows, 'row')} and {counted(columns, 'column')}, but there "
            f"must be more observations than variables. {transposing_advice()}"
        )


def _from_object(source: object, request: Request) -> Numbers:
    if isinstance(source, DataTable):
        return from_columns(source.names, source.values.T, request, "a table")
    if hasattr(source, "columns") and (hasattr(source, "to_numpy") or hasattr(source, "schema")):
        return from_frame(source, request)
    if isinstance(source, Mapping) or is_record_list(source):
        return from_containers(source, request)
    return from_array(source, request, "an array")


def _from_bytes(data: bytes, request: Request, sheet: str | None, encoding: str | None) -> Numbers:
    if data.startswith(WORKBOOK):
        remedy = f"Choose one with {option('sheet')}."
        return from_cells(sheets.workbook_cells(data, sheet, remedy), request)
    if sheet is not None:
        raise InputError(
            f"This is not an xlsx workbook, so it has no sheets. Drop {option('sheet')}."
        )
    if data.startswith(NPY):
        return from_array(sheets.load_array(data), request, "npy")
    # A header may begin with the gene PAR1, but text has no zero byte.
    if data.startswith(PARQUET) and b"\0" in data:
        return from_parquet(data, request)
    if encoding is None and (numbers := from_clean_text(data, request)):
        return numbers
    text = decode(data, encoding)
    if is_json(text):
        return from_json(text, request)
    refuse_other_notation(text)
    return from_text(text, request)


def _first(found: np.ndarray, numbers: Numbers, request: Request) -> str:
    row, column = divmod(int(found.argmax()), len(numbers.names))
    return request.place(numbers.lines[row], numbers.names[column])


def _finish(numbers: Numbers, request: Request, drop_missing: bool) -> DataTable:
    names, values, remarks = numbers.names, numbers.values, numbers.remarks
    dropped: list[int] = []
    if request.transpose:
        remarks = ["transposed", *remarks]
    if not np.isfinite(values).all():
        if (infinite := np.isinf(values)).any():
            place = _first(infinite, numbers, request)
            raise InputError(f"{place} is infinite or too large. Correct or delete it.")
        missing = np.isnan(values)
        incomplete = missing.any(axis=1)
        dropped = numbers.lines[incomplete].tolist()
        unit = "observation" if request.transpose else "row"
        if not drop_missing:
            raise InputError(
                f"{_first(missing, numbers, request)} has no value ({counted(len(dropped), unit)} "
                f"of {len(values):,} incomplete). Fill it in, or give "
                f"{option('drop_missing', True)} to drop such {unit}s."
            )
        values = values[~incomplete]
        remarks.append(f"{counted(len(dropped), unit)} with missing values dropped")
    if not len(values):
        raise InputError(f"There is no complete row. Add data, or change {option('columns')}.")
    counts = f"{counted(len(values), 'row')} and {counted(len(names), 'column')}"
    if request.columns is None and len(names) >= max(20, 2 * len(values)):
        advice = f"Is {option('transpose')} meant?" if request.transpose else transposing_advice()
        warn(f"The data were read as {counts}. {advice}")
    elif request.columns is None:
        warn_of_bookkeeping(names, values)
    details = f" ({'; '.join(remarks)})" if remarks else ""
    description = f"Read as {numbers.kind}: {counts}{details}."
    read = {"", *names}
    others = tuple(name for name in numbers.all_names if name not in read)
    return DataTable(tuple(names), values, tuple(dropped), description, others)
