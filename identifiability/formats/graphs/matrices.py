"""Adjacency and drift matrices. A direction is never guessed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from identifiability.formats.cells import Cells
from identifiability.formats.graphs.draft import Draft, Reading, too_many_edges
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_missing, is_nonzero
from identifiability.model.errors import InputError
from identifiability.model.graph import suggest
from identifiability.model.indices import Arc
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_EDGES
from identifiability.model.phrases import counted

_R_POSITION = re.compile(r"\[,?([0-9]+),?\]|V([0-9]+)|X([0-9]+)")


@dataclass(frozen=True)
class Square:
    """The entries of a matrix, still as text, and the names around them."""

    entries: list[list[str]]
    lines: list[int]
    row_names: list[str] | None
    column_names: list[str] | None
    titles: int = 0
    has_header: bool = False


def _is_entry(cell: str) -> bool:
    return is_nonzero(cell) is not None or is_missing(cell)


def find_square(cells: Cells, header: bool | None, *, is_certain: bool = False) -> Square | None:
    """The way, if any, in which these cells are a square of numbers with names around it.

    If it is certain that they are a matrix, a first column that counts the rows holds names.
    """
    width = max(map(len, cells.rows[-3:]))
    for titles, row in enumerate(cells.rows[:20]):
        if len(cells.rows) - titles <= width + 2:
            rest = cells.after(titles)
            for has_header in (False, True) if header is None else (header,):
                square = _square(rest, has_header, titles)
                if square and (header is not None or _is_plausible(square, row)):
                    return square
        if len(row) >= width or all(map(_is_entry, row)):
            break
    numbered = _square(cells, False, 0) if is_certain and len(cells.rows) > 1 else None
    return (
        numbered if numbered and numbered.row_names and _is_positional(numbered.row_names) else None
    )


def _square(cells: Cells, has_header: bool, titles: int) -> Square | None:
    first, body = cells.rows[0], cells.rows[has_header:]
    size, width = len(body), max(map(len, body), default=0)
    # The header counts too, since the last column may consist of empty cells.
    has_names = width == size + 1 or (
        has_header and not first[0] and len(first) == size + 1 > width
    )
    if not size or not (has_names or width == size):
        return None
    if has_header and len(first) not in (size, size + has_names):
        return None
    # Numbered names without a corner, as R's write.table and pandas' print give them.
    cornerless = size > 2 and len(first) == len(set(first)) == size - 1
    if not has_header and cornerless and set(first) == {row[0] for row in body[1:]}:
        return None
    if size > 1000 and 2 * sum(map(len, body)) < size * size:
        return None
    entries = [row[has_names:] + [""] * (size + has_names - len(row)) for row in body]
    sample = [cell for row in entries[:50] for cell in row[:50]]
    if 4 * sum(map(_is_entry, sample)) < 3 * len(sample):
        return None
    row_names = [row[0] for row in body] if has_names else None
    column_names = first[-size:] if has_header else None
    if not has_header and len(set(comment := cells.commented_header())) == len(comment) == size:
        column_names = comment
    return Square(entries, cells.lines[has_header:], row_names, column_names, titles, has_header)


def _is_plausible(square: Square, first: list[str]) -> bool:
    """Whether the first row and column look like what the square takes them for."""
    rows, columns = square.row_names, square.column_names or []
    numbered_rows = rows is not None and all(map(_is_entry, rows))
    if not square.has_header:
        corner_is_empty = not first[0] and len(set(first)) == len(first) > 1
        return not (numbered_rows or corner_is_empty) and all(
            map(_is_entry, square.entries[0][:50])
        )
    if rows and (not first[0] or set(rows) == set(columns)):
        return True
    if rows:
        return not all(map(_is_entry, first)) and (not numbered_rows or len(first) == len(rows))
    # Distinct whole numbers can be names, and so can NA.
    could_name = len(set(first)) == len(first) and all(map(str.isalnum, first))
    return could_name or (all(first) and not all(map(_is_entry, first)))


def draft_from_square(square: Square, kind: str, reading: Reading) -> Draft:
    names, row_order = align(square.row_names, square.column_names, len(square.entries))
    pattern = []
    for row, line, entries in zip(row_order, square.lines, square.entries, strict=True):
        meanings = {cell: is_nonzero(cell) for cell in set(entries)}
        for column, cell in enumerate(entries):
            if meanings[cell]:
                pattern.append((row, column))
            elif meanings[cell] is None:
                raise InputError(f"Line {line}: {bad_entry(names[row], names[column], cell)}")
        if len(pattern) > MAX_EDGES:
            raise too_many_edges()
    values = (cell for entries in square.entries for cell in entries if is_nonzero(cell))
    check_edge_marks(pattern, values, reading)
    draft = draft_from_pattern(names, pattern, kind, reading)
    if square.titles:
        draft.remark(f"{counted(square.titles, 'title row')} skipped")
    if row_order != sorted(row_order):
        draft.remark("rows matched to columns by name")
    return draft


def check_edge_marks(pattern: list[Arc], values: Iterable[str], reading: Reading) -> None:
    """causal-learn, Tetrad and pcalg code both ends of an edge, which looks like a two-cycle."""
    marks = {}
    for (row, column), value in zip(pattern, values, strict=True):
        marks[row, column] = value.removesuffix(".0")
        if row == column or marks[row, column] not in ("-1", "1", "2", "3"):
            return
    if all((b, a) in marks for a, b in marks) and any(marks[b, a] != marks[a, b] for a, b in marks):
        doubt = (
            "The entries look like codes for the two ends of each edge, as causal-learn, Tetrad "
            "and pcalg write them. If they are, give a list of edges instead"
        )
        if reading.matrix is None:
            raise InputError(
                f"{doubt}; if they are weights, give {option('matrix', 'adjacency')} or "
                f"{option('matrix', 'drift')}."
            )
        warn(f"{doubt}, since each pair was read as an edge in both directions.")


def bad_entry(row: str, column: str, value: object) -> InputError:
    return InputError(
        f"The entry in row {shown(row)}, column {shown(column)} is "
        f"{shown(value) if value != '' else 'empty'}, which does not say whether there is an edge. "
        "Write 0 for no edge and any other number for an edge."
    )


def _is_positional(names: Sequence[str]) -> bool:
    """Whether these are the labels that R or pandas give to what has no names."""
    numbers = [
        found[found.lastindex or 0] if (found := _R_POSITION.fullmatch(n)) else n for n in names
    ]
    return any(numbers == [str(i + start) for i in range(len(names))] for start in (0, 1))


def _as_r_name(name: str) -> str:
    """What R's read.csv and data.frame make of a column's name: IL-6 becomes IL.6."""
    name = re.sub(r"[^\w.]", ".", name if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X" + name)
    return name + "." if name in ("NA", "TRUE", "FALSE", "NULL", "Inf", "NaN") else name


def align(
    row_names: Sequence[str] | None, column_names: Sequence[str] | None, size: int
) -> tuple[list[str], list[int]]:
    """The nodes in the order of the columns, and the node to which each row belongs."""
    for side, names in (("rows", row_names), ("columns", column_names)):
        if repeated := [name for name, count in Counter(names or ()).items() if count > 1]:
            raise InputError(
                f"Two {side} of the matrix are called {shown(repeated[0])}. Rename one."
            )
    in_order = list(range(size))
    if row_names and row_names[0] == "[1,]":
        row_names = None
    if column_names and column_names[0] == "[,1]":
        column_names = None
    if not row_names or not column_names:
        return list(column_names or row_names or (str(i + 1) for i in in_order)), in_order
    if set(row_names) != set(column_names):
        restored = {_as_r_name(name): name for name in row_names}
        if set(restored) == set(column_names) and not _is_positional(row_names):
            column_names = [restored[name] for name in column_names]
        elif (
            all(n.isdigit() for n in row_names)
            and _is_positional(row_names)
            and not _overlap(row_names, column_names)
        ):
            return list(column_names), in_order
        elif _is_positional(column_names) and not _overlap(row_names, column_names):
            return list(row_names), in_order
        else:
            known = set(column_names)
            stray = next(name for name in row_names if name not in known)
            unmatched = sorted(known - set(row_names))
            raise InputError(
                f"The matrix has a row {shown(stray)} but no such column. Rows and columns need "
                f"the same names. {suggest(stray, unmatched)}"
            )
    position = {name: column for column, name in enumerate(column_names)}
    return list(column_names), [position[name] for name in row_names]


def _overlap(row_names: Sequence[str], column_names: Sequence[str]) -> bool:
    """Shared names show a slip, except between two plain counts such as 0, 1, 2 and 1, 2, 3."""
    both_count = _is_positional(row_names) and _is_positional(column_names)
    return not both_count and not set(row_names).isdisjoint(column_names)


def draft_from_pattern(names: list[str], pattern: list[Arc], kind: str, reading: Reading) -> Draft:
    """`pattern` lists the row and the column of each entry that is not zero."""
    if reading.matrix is None:
        present = set(pattern)
        if lopsided := next(((a, b) for a, b in pattern if (b, a) not in present), None):
            row, column = (shown(names[node]) for node in lopsided)
            raise InputError(
                f"This matrix is not symmetric, so its direction matters. The entry in row {row}, "
                f"column {column} is the edge {row} -> {column} with "
                f"{option('matrix', 'adjacency')} (row -> column), and {column} -> {row} with "
                f"{option('matrix', 'drift')} (column -> row, like M in the model). Give one of "
                "the two."
            )
    draft = Draft(f"{kind} {reading.matrix or 'symmetric'} matrix", reading)
    draft.is_matrix = True
    for name in names:
        draft.node(name)
    if reading.matrix is None and reading.undirected == "blunt":
        draft.arcs = [(a, b) for a, b in pattern if a == b]
        draft.blunt = [(a, b) for a, b in pattern if a < b]
        draft.remark("each pair is a blunt edge")
        return draft
    draft.arcs = [(b, a) for a, b in pattern] if reading.matrix == "drift" else pattern
    directions = {"adjacency": "row -> column", "drift": "column -> row"}
    draft.remark(directions.get(reading.matrix or "", "each pair is an edge in both directions"))
    return draft
