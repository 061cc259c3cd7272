"""The drift matrix that `simulate` reads."""

import os
from collections.abc import Mapping
from fractions import Fraction

from identifiability.formats.cells import Cells, split_cells
from identifiability.formats.decoding import (
    NPY,
    WORKBOOK,
    decode,
    display_name,
    read_bytes,
)
from identifiability.formats.graphs.matrices import align, find_square
from identifiability.formats.literals.printouts import as_plain_table
from identifiability.formats.messages import located
from identifiability.formats.numbers import decimal_mark, is_number, plain_number
from identifiability.formats.parameters.exact_values import ExactReader, checked_nodes, count_rows
from identifiability.formats.parameters.pasted import is_pasted, pasted_keys
from identifiability.formats.sheets import load_array, workbook_cells
from identifiability.model.errors import InputError


def read_drift(argument: str, encoding: str | None) -> tuple[list[str], list[list[Fraction]]]:
    """Node names and M, from a literal, or from a file with a literal or a square table."""
    if not os.path.exists(argument) and (is_pasted(argument) or "\n" in argument):
        return parse_drift(argument)
    data = read_bytes(argument)
    with located(display_name(argument)):
        if data.startswith(WORKBOOK):
            return _from_cells(workbook_cells(data, None))
        if data.startswith(NPY):
            return _from_keys({"drift": load_array(data)})
        return parse_drift(decode(data, encoding))


def parse_drift(text: str) -> tuple[list[str], list[list[Fraction]]]:
    if is_pasted(text):
        return _from_keys(pasted_keys(text))
    return _from_cells(split_cells(as_plain_table(text)))


def _from_keys(keys: Mapping[str, object]) -> tuple[list[str], list[list[Fraction]]]:
    if "drift" not in keys:
        raise InputError('There is no "drift". Write it as {"drift": [[-1, 0], [1, -1]]}.')
    numbered = [str(i + 1) for i in range(count_rows(keys["drift"], "M"))]
    nodes = checked_nodes(keys.get("nodes") or numbered)
    return list(nodes), ExactReader(nodes).drift(keys["drift"])


def _from_cells(cells: Cells) -> tuple[list[str], list[list[Fraction]]]:
    square = find_square(cells, None, is_certain=True) if cells.rows else None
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
    return _from_keys({"nodes": nodes, "drift": rows})
