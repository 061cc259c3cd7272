"""The quick way through delimited text that holds nothing but plain numbers.

It gives up on anything else, and the careful reader starts afresh. So it never words an error.
"""

import io
import sys
from collections.abc import Iterator

import numpy as np

from identifiability.formats.limits import MAX_TABLE_CELLS
from identifiability.runtime.progress import report_progress

_BLOCK = 1 << 23
# The characters from which this way pays: with pandas at hand, and counting its import.
_WORTH_CALLING, _WORTH_IMPORTING = 20_000, 3_000_000


def is_worthwhile(text: str) -> bool:
    return len(text) >= (_WORTH_CALLING if "pandas" in sys.modules else _WORTH_IMPORTING)


def clean_numbers(
    text: str, first_line: int, delimiter: str, mark: str, width: int, chosen: list[int]
) -> np.ndarray | None:
    """The chosen columns from this line on, if every line is `width` plain numbers."""
    if mark == delimiter:
        return None
    parts, rows = [], 0
    for block in _blocks(text, first_line):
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


def _blocks(text: str, first_line: int) -> Iterator[bytes]:
    """Runs of whole lines, each without its last line feed."""
    start, stop = 0, len(text)
    for _ in range(first_line - 1):
        start = text.index("\n", start) + 1
    while text[stop - 1] == "\n":
        stop -= 1
    while start < stop:
        end = text.find("\n", start + _BLOCK, stop)
        end = stop if end < 0 else end
        yield text[start:end].encode()
        start = end + 1


def _regular_lines(block: bytes, delimiter: bytes, mark: bytes, width: int) -> int:
    """The number of lines, or 0 unless each is just its delimiters once the numbers are gone."""
    skeleton = block.translate(None, b"0123456789+-eE" + mark) + b"\n"
    quotes = b'""' if block.startswith(b'"') else b""  # R quotes the numbers of its rows.
    line = quotes + delimiter * (width - 1) + b"\n"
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
