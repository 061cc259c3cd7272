"""The drift matrix that `simulate` reads, and the sample that it writes."""

import csv
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from identifiability.formats.cells import Cells, split_cells
from identifiability.formats.decoding import WORKBOOK, decode, display_name, parse_json, read_bytes
from identifiability.formats.graphs.matrices import align, find_square
from identifiability.formats.messages import located
from identifiability.formats.numbers import decimal_mark, is_number, plain_number
from identifiability.formats.parameters.exact_values import ExactReader, checked_nodes, count_rows
from identifiability.formats.sheets import workbook_cells
from identifiability.model.errors import InputError
from identifiability.model.phrases import counted
from identifiability.runtime.files import atomic_path
from identifiability.simulation.arrays import Array, real_array

_ROWS_AT_ONCE = 10_000
_FORMULA = re.compile(r"\s*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def read_drift(argument: str, encoding: str | None) -> tuple[list[str], Array]:
    """Node names and M, from JSON rows, a JSON object with "drift", or a square table."""
    if argument.lstrip().startswith(("[", "{")) and not os.path.exists(argument):
        return _from_json(parse_json(argument))
    data = read_bytes(argument)
    with located(display_name(argument)):
        if data.startswith(WORKBOOK):
            return _from_cells(workbook_cells(data, None))
        text = decode(data, encoding)
        if text.lstrip().startswith(("[", "{")):
            return _from_json(parse_json(text))
        return _from_cells(split_cells(text))


def _from_json(content: Any) -> tuple[list[str], Array]:
    keys = content if isinstance(content, dict) else {"drift": content}
    if "drift" not in keys:
        raise InputError('There is no "drift". Write it as {"drift": [[-1, 0], [1, -1]]}.')
    numbered = [str(i + 1) for i in range(count_rows(keys["drift"], "M"))]
    nodes = checked_nodes(keys.get("nodes") or numbered)
    return list(nodes), real_array(ExactReader(nodes).drift(keys["drift"]), "The drift matrix")


def _from_cells(cells: Cells) -> tuple[list[str], Array]:
    square = find_square(cells, None) if cells.rows else None
    if square is None:
        raise InputError(
            "This is not a square table of numbers. Give the rows of M and nothing else, with or "
            "without the nodes' names above and beside them."
        )
    nodes, places = align(square.row_names, square.column_names, len(square.entries))
    mark = decimal_mark(cell for row in square.entries for cell in row)
    by_place = dict(zip(places, square.entries, strict=True))
    rows = [
        [plain_number(cell, mark) if is_number(cell, mark) else cell for cell in by_place[place]]
        for place in range(len(nodes))
    ]
    return _from_json({"nodes": nodes, "drift": rows})


def given_names(found: Sequence[str], nodes: Iterable[str], what: str) -> tuple[str, ...]:
    """Names for what is only numbered. Names that are already there are never overruled."""
    is_ordered = isinstance(nodes, Iterable) and not isinstance(nodes, str | set | frozenset)
    if not is_ordered:
        raise InputError('The nodes are not a list. Give names in order, as in ["raf", "mek"].')
    names = checked_nodes(list(nodes))
    if len(names) != len(found):
        raise InputError(
            f"--nodes gives {counted(len(names), 'name')} for {counted(len(found), 'column')}. "
            f"Give one for each column of {what}, in order."
        )
    if any(name != str(number) for number, name in enumerate(found, 1)):
        for old, new in zip(found, names, strict=True):
            if old != new:
                raise InputError(
                    f"A column of {what} is already called {old!r}, but --nodes calls it {new!r}. "
                    "Leave out --nodes, or remove the other names."
                )
    return names


def is_array_file(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".npy"


def require_known_suffix(path: Path) -> None:
    if path.suffix.lower() not in ("", ".csv", ".tsv", ".txt", ".npy"):
        raise InputError(f"Cannot write a sample as {path.suffix}. Use .csv, .tsv or .npy.")


def require_plain_header(nodes: Sequence[str]) -> None:
    """Quotes do not stop a spreadsheet from running a cell."""
    for name in nodes:
        if _FORMULA.match(name) and not _NEGATIVE_NUMBER.fullmatch(name):
            raise InputError(
                f"A spreadsheet would run the node name {name!r} as a formula. Rename the node so "
                "that it does not begin with =, +, - or @, or write JSON or an npy file."
            )


def write_sample(stream: TextIO, nodes: Sequence[str], sample: Array, delimiter: str = ",") -> None:
    require_plain_header(nodes)
    # Quotes keep a name such as 1 from being read as a first observation.
    writer = csv.writer(
        stream, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC
    )
    writer.writerow(nodes)
    for start in range(0, len(sample), _ROWS_AT_ONCE):
        writer.writerows(sample[start : start + _ROWS_AT_ONCE].tolist())


def save_sample(path: Path, nodes: Sequence[str], sample: Array) -> None:
    suffix = path.suffix.lower()
    with atomic_path(path) as scratch:
        if is_array_file(path):
            with scratch.open("wb") as binary:
                np.save(binary, sample)
        else:
            with scratch.open("w", encoding="utf-8", newline="") as stream:
                write_sample(stream, nodes, sample, "\t" if suffix == ".tsv" else ",")
