"""The quick way through delimited text that holds nothing but plain numbers.

It gives up on anything else, and the careful reader starts afresh. So it never words an error.
"""

import io
import sys
from collections.abc import Iterator

import numpy as np

from identifiability.formats.cells import SAMPLE_ROWS
from identifiability.formats.decoding import decode
from identifiability.formats.limits import MAX_TABLE_CELLS
from identifiability.model.errors import InputError
from identifiability.runtime.progress import report_progress

_BLOCK = 1 << 21
# The size from which this way pays: with pandas at hand, and counting its import.
_WORTH_CALLING, _WORTH_IMPORTING = 20_000, 3_000_000


def opening(data: bytes) -> str | None:
    """The first lines, if the file is long and they are plain UTF-8 with ordinary line ends."""
    if len(data) < (_WORTH_CALLING if "pandas" in sys.modules else _WORTH_IMPORTING):
        return None
    start = data[: _offset(data, 2 * SAMPLE_ROWS)]
    if b"\0" in start or start.count(b"\r") not in (0, start.count(b"\r\n")):
        return None
    try:
        text = decode(start, "utf-8")
    except InputError:
        return None
    return text if text.count("\n") == start.count(b"\n") else None


def _offset(data: bytes, line: int) -> int:
    start = 0
    for _ in range(line - 1):
        start = data.find(b"\n", start) + 1 or len(data)
    return start


def clean_numbers(
    data: bytes, first_line: int, delimiter: str, mark: str, width: int, chosen: list[int]
) -> np.ndarray | None:
    """The chosen columns from this line on, if every line is `width` plain numbers."""
    if mark == delimiter:
        return None
    parts, rows = [], 0
    for block in _blocks(data, first_line):
        count = _regular_lines(block, delimiter.encode(), mark.encode(), width)
        rows += count
        if not count or rows * width > MAX_TABLE_CELLS:
            return None
        part = _parsed(block, delimiter, mark, chosen)
        if part is None or len(part) != count:
            return None
        parts.append(part)
        report_progress("Reading rows", rows, None)
    # The careful reader stores row after row, and sums round differently in another order.
    return np.concatenate(parts, out=np.empty((rows, len(chosen))))


def _blocks(data: bytes, first_line: int) -> Iterator[bytes]:
    """Runs of whole lines, each without its last line end."""
    start, stop = _offset(data, first_line), len(data)
    while data[stop - 1] in b"\r\n":
        stop -= 1
    while start < stop:
        end = data.find(b"\n", start + _BLOCK, stop)
        end = stop if end < 0 else end
        yield data[start : end - (data[end - 1] == ord("\r"))]
        start = end + 1


def _regular_lines(block: bytes, delimiter: bytes, mark: bytes, width: int) -> int:
    """The number of lines, or 0 unless each is just its delimiters once the numbers are gone."""
    ending = b"\r\n" if b"\r" in block else b"\n"
    skeleton = block.translate(None, b"0123456789+-eE" + mark) + ending
    quotes = b'""' if block.startswith(b'"') else b""  # R quotes the numbers of its rows.
    line = quotes + delimiter * (width - 1) + ending
    count = len(skeleton) // len(line)
    if skeleton != line * count or (quotes and not _quotes_enclose(block, delimiter)):
        return 0
    return count


def _quotes_enclose(block: bytes, delimiter: bytes) -> bool:
    characters = np.frombuffer(block + b"\n", np.uint8)
    quotes = np.flatnonzero(characters == ord('"'))
    opens, closes = characters[quotes[::2] - 1], characters[quotes[1::2] + 1]
    return bool((opens == ord("\n")).all() and (closes == ord(delimiter)).all())


def _parsed(block: bytes, delimiter: str, mark: str, chosen: list[int]) -> np.ndarray | None:
    import pandas as pd

    # Before 3.1, pandas rounds correctly only on request.
    is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
    try:
        frame = pd.read_csv(
            io.BytesIO(block),
            sep=delimiter,
            decimal=mark,
            header=None,
            usecols=chosen,
            dtype=np.float64,
            na_filter=False,
            **({} if is_exact else {"float_precision": "round_trip"}),
        )
    except ValueError:
        return None
    return (frame if chosen == sorted(chosen) else frame[chosen]).to_numpy()
