"""A parameter as a table: the rows of M, then a row for each noise cumulant.

       raf   mek
raf    -2    1
mek    1     -2
C2     1     1
C3     1     1
"""

import re
from typing import Any

from identifiability.formats.cells import Cells
from identifiability.formats.messages import shown
from identifiability.formats.numbers import decimal_mark, plain_number
from identifiability.model.errors import InputError
from identifiability.model.exact_numbers import is_number_text

_NOISE = re.compile(r"c_?([0-9]{1,9}) *(?:[\[(](.*)[\])])? *:?", re.IGNORECASE)
_LAYOUT = "Give the rows of M, then rows that start with C2, C3, ... and hold the noise diagonals."
_Row = tuple[int, list[str]]


def parse_parameter_table(cells: Cells) -> dict[str, Any]:
    """The keys nodes, drift and noise, with the numbers still as text."""
    rows = _without_spare_columns(list(zip(cells.lines, cells.rows, strict=True)))
    if not rows or not _NOISE.fullmatch(rows[-1][1][0]):
        found = f", but line {rows[-1][0]} starts with {shown(rows[-1][1][0])}" if rows else ""
        raise InputError(f"A parameter table ends with its noise{found}. {_LAYOUT}")
    end, size = _end_of_drift(rows)
    drift, noise = rows[end - size : end], rows[end:]
    for line, row in drift:
        if len(row) not in (size, size + 1) or len(row) != len(drift[0][1]):
            raise InputError(
                f"Line {line} should be a row of M with {size} numbers, as many as the noise has, "
                f"but it has {len(row)} cells. {_LAYOUT}"
            )
    if not any(_is_numeric([cell]) for cell in drift[0][1]):
        raise InputError(
            f"The noise has {size} entries, so M needs {size} rows, but line {drift[0][0]} holds "
            "no number. Add the missing row, or remove a spare column."
        )
    nodes = _node_names(rows[: end - size], drift)
    labels = [row[0] for _, row in drift]
    if len(drift[0][1]) > size and nodes and sorted(labels) == sorted(nodes):
        drift = [drift[labels.index(name)] for name in nodes]
    matrix = [row[-size:] for _, row in drift]
    mark = decimal_mark(cell for row in matrix + [row[1:] for _, row in noise] for cell in row)
    return {
        "nodes": nodes,
        "drift": [[plain_number(cell, mark) for cell in row] for row in matrix],
        "noise": _noise(noise, nodes or [str(i + 1) for i in range(size)], mark),
    }


def _without_spare_columns(rows: list[_Row]) -> list[_Row]:
    """Drop empty columns, and index columns to the left of the labels."""
    filled = {place for _, row in rows for place, cell in enumerate(row) if cell}
    rows = [(line, [cell for i, cell in enumerate(row) if i in filled]) for line, row in rows]
    last = rows[-1][1] if rows else []
    start = next((place for place, cell in enumerate(last) if _NOISE.fullmatch(cell)), 0)
    if not all(cell == "" or cell.isdecimal() for cell in last[:start]):
        return rows
    return [(line, row[start:]) for line, row in rows if row[start:]]


def _end_of_drift(rows: list[_Row]) -> tuple[int, int]:
    """Where the noise rows start, and the number of nodes."""
    end, size = len(rows), 0
    while end and (label := _NOISE.fullmatch(rows[end - 1][1][0])):
        end -= 1
        size = size or (len(rows[end][1]) - 1 if label[2] is None else 0)
    # Nodes may be called C2 and C3 themselves; then the header tells their rows from the noise.
    for top in range(max(0, end - size - 1), min(end + 1, len(rows) - size - 1) if size else 0):
        labels = sorted(row[0] for _, row in rows[top + 1 : top + 1 + size])
        if labels == sorted(rows[top][1][-size:]):
            return top + 1 + size, size
    if not 0 < size <= end:
        raise InputError(
            f"The noise has {size} entries, and {end} rows stand above it. M needs a row for "
            f"each entry. {_LAYOUT}"
        )
    return end, size


def _counts(names: list[str]) -> bool:
    return any(names == [str(start + i) for i in range(len(names))] for start in (0, 1))


def _is_numeric(row: list[str]) -> bool:
    return all(is_number_text(cell.replace(",", ".").replace("−", "-")) for cell in row)


def _node_names(above: list[_Row], drift: list[_Row]) -> list[str] | None:
    size = len(drift)
    labels = [row[0] for _, row in drift] if len(drift[0][1]) > size else []
    header = above[-1][1][-size:] if above and len(above[-1][1]) in (size, size + 1) else []
    matched = sorted(header) == sorted(labels)
    is_header = header and (matched or _counts(header) or not _is_numeric(header))
    for line, row in above[:-1] if is_header else above:
        if len(row) >= size and _is_numeric(row[-size:]):
            raise InputError(
                f"Line {line} has numbers, but the noise has {size} entries and {size} rows of M "
                "follow. Make M square, with one noise entry per node."
            )
    unnamed_rows = set(labels) <= {"", "M"}
    if not is_header:
        if _is_numeric(labels) and not _counts(labels):
            raise InputError(f"M has {size} rows of {size + 1} numbers. Make it square.")
        return None if unnamed_rows else labels
    if not (matched or unnamed_rows or _counts(labels)):
        raise InputError(
            f"The rows of M are named {shown(', '.join(labels))} and its columns "
            f"{shown(', '.join(header))}. Use the same names for both."
        )
    return header


def _noise(rows: list[_Row], nodes: list[str], mark: str) -> dict[int, list[dict[str, Any]]]:
    noise: dict[int, list[dict[str, Any]]] = {}
    seen = set()
    for line, (label, *values) in rows:
        match = _NOISE.fullmatch(label)
        assert match is not None
        order, entry = int(match[1]), match[2]
        if entry is None:
            indices = [[name] for name in nodes]
        else:
            indices = [entry.replace(",", " ").split()]
            values = [value for value in values if value]
        if len(values) != len(indices):
            raise InputError(
                f"Line {line} has {len(values)} numbers after {shown(label)}. Give {len(indices)}."
            )
        if (order, entry) in seen:
            raise InputError(
                f"Line {line} repeats {shown(label)}. Give the diagonal once, and each other entry "
                "in a row of its own that starts like C2[raf mek]."
            )
        seen.add((order, entry))
        noise.setdefault(order, []).extend(
            {"index": index, "value": plain_number(value, mark)}
            for index, value in zip(indices, values, strict=True)
        )
    return noise
