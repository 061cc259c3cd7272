"""The binary files that hold a table: xlsx workbooks and npy arrays."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING
from xml.parsers import expat

from identifiability.formats.cells import Cells, Row, too_many_cells, trimmed
from identifiability.formats.limits import MAX_TABLE_CELLS, MAX_UNPACKED_BYTES
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import suggest

if TYPE_CHECKING:
    import numpy as np

_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,9})"[^>]*+(?<!/)>')
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-Z]{1,3}[0-9]{1,9}")[\s>]')
_PREFIXED_CELL = re.compile(rb":c[\s>]")
_REFERENCE = re.compile(r"([A-Za-z]{1,9})([0-9]{1,20})")


def cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else str(value)


def text_rows(rows: Iterable[Iterable[object]], first: int = 1) -> Iterator[Row]:
    for number, values in enumerate(rows, first):
        if row := trimmed(map(cell_text, values)):
            yield number, row


def workbook_cells(
    data: bytes, sheet: str | None, remedy: str = "Save the one you mean as a file of its own."
) -> Cells:
    _check_archive(data)
    sheets = _load_sheets(data)
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(f"There is no sheet {shown(sheet)}. {suggest(sheet, list(sheets))}")
    else:
        # A sheet of notes has one column, so it is no rival to a table.
        names = [name for name, rows in sheets.items() if any(len(row) > 1 for _, row in rows)]
        names = names or [name for name, rows in sheets.items() if rows]
        if not names:
            raise InputError("The workbook is empty. Fill in a sheet and save it again.")
        if len(names) > 1:
            raise InputError(
                f"Several sheets hold a table: {', '.join(map(shown, names))}. {remedy}"
            )
        sheet = names[0]
    return Cells.of(sheets[sheet], f"xlsx sheet {shown(sheet)}")


def _damaged(cause: BaseException) -> InputError:
    return InputError(f"The workbook is damaged ({shown(cause)}). Save it again as xlsx or CSV.")


def _load_sheets(data: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        return {
            name: list(text_rows(sheet.to_python(), sheet.start[0] + 1)) if sheet.start else []
            for name, sheet in sheets.items()
        }
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust library is not an Exception.
        raise _damaged(error) from None


def _check_archive(data: bytes) -> None:
    """The library allocates a sheet's whole rectangle, so one stray cell can exhaust memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    "This zip archive of several files, such as npz or ods, is not an xlsx "
                    "workbook. Give one file from it, or save the table as xlsx or CSV."
                )
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise TooLargeError(
                    f"The workbook unpacks to over {MAX_UNPACKED_BYTES:,} bytes. Save it as CSV."
                )
            area = sum(_area(archive.read(member)) for member in archive.infolist())
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise _damaged(error) from None
    if area > MAX_TABLE_CELLS:
        raise TooLargeError(
            f"The workbook spans over {MAX_TABLE_CELLS:,} cells. Delete any stray cell far from "
            "the table, or save the sheet as CSV."
        )


def _area(part: bytes) -> int:
    """The cells from A1 to the farthest filled row and column, if this part is a sheet."""
    if b"sheetData" not in part:
        return 0
    if _UNUSUAL_CELL.search(part) or _PREFIXED_CELL.search(part):
        return _parsed_area(part)
    columns, rows = set(), set()
    for cell in _FILLED_CELL.finditer(part):
        columns.add(cell[1])
        rows.add(cell[2])
    return max(map(_column_number, columns), default=0) * max(map(int, rows), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters.upper())))


def _parsed_area(sheet: bytes) -> int:
    """The slower way, for any spelling. A cell that does not give its place follows the last."""
    row = column = height = width = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width
        tag = name.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c" and "r" not in attributes:
            column += 1
        elif tag == "c":
            if not (place := _REFERENCE.fullmatch(attributes["r"])):
                raise ValueError(f"a cell is called {attributes['r']}")
            row, column = int(place[2]), _column_number(place[1].encode())
        elif tag in ("v", "is", "f"):
            height, width = max(height, row), max(width, column)

    def refuse_declarations(*_: object) -> None:
        raise ValueError("a sheet declares a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_declarations
    try:
        parser.Parse(sheet, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(error) from None
    return height * width


def load_array(data: bytes) -> "np.ndarray":
    """The array in an npy file, whose header is checked before anything is allocated."""
    from tokenize import TokenError

    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    try:
        old = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        if dtype.hasobject:
            raise InputError(
                "The array holds Python objects, which are never loaded because they can run "
                "code. Save it with dtype float."
            )
        if math.prod(shape) > MAX_TABLE_CELLS:
            raise too_many_cells()
        if math.prod(shape) * dtype.itemsize > len(data):
            raise ValueError("it is cut short")
        return npy.read_array(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, TokenError, OverflowError) as error:
        raise InputError(f"The npy file is damaged ({shown(error)}). Save it again.") from None
