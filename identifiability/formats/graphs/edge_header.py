"""Where the edges of a list begin: below its titles and header, right of its index."""

import re

from identifiability.formats.cells import SAMPLE_ROWS, Cells, column_of, usual_width
from identifiability.formats.graphs.draft import Draft
from identifiability.formats.graphs.edge_columns import (
    Columns,
    is_reversed,
    matrix_columns,
    named_columns,
)
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_integer, is_missing, is_nonzero, is_number
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

_DIGITS = re.compile(r"[0-9]+")
_COMMON_HEADINGS = ("v1 v2", "u v", "v w", "i j", "j i", "x y", "y x", "s t")


def find_header(cells: Cells) -> int | None:
    """The position of the row that names a source and a target, below titles at most."""
    width = usual_width(cells.rows[:SAMPLE_ROWS])
    for position, row in enumerate(cells.rows[:20]):
        if named_columns(row) and (cells.delimiter != " " or len(row) <= width):
            if _follows_an_edge(cells, position):
                # It may be an edge itself, such as start -> end, unless it shares no word.
                above = {cell for earlier in cells.rows[:position] for cell in earlier}
                below = {cell for later in cells.rows[position + 1 :] for cell in later}
                if not below or above & below or (above | below) & set(row) - {""}:
                    return None
            return position
    return None


def _follows_an_edge(cells: Cells, position: int) -> bool:
    above = cells.rows[position - 1]
    touching = position > 0 and cells.lines[position - 1] + 1 == cells.lines[position]
    return touching and len(above) >= len(cells.rows[position]) and all(above)


def split_header(cells: Cells, draft: Draft) -> tuple[list[str] | None, Cells]:
    wanted = draft.reading.header
    if wanted and matrix_columns(cells.rows[0]):
        return _aligned(cells.rows[0], cells.after(1)), cells.after(1)
    position = None if wanted is False else find_header(cells)
    if position is not None:
        if position:
            draft.remark(f"{counted(position, 'title row')} skipped")
        header, body = cells.rows[position], cells.after(position + 1)
        if not body.rows:
            raise InputError(
                f"There is a header but no edge. If it is an edge, give {option('header', False)}."
            )
        if wanted is None and _follows_an_edge(cells, position):
            warn(
                f"Line {cells.lines[position]} was read as the header, and the lines above it "
                f"were skipped. If they are all edges, give {option('header', False)}."
            )
        columns = named_columns(header) or Columns()
        ends = {header[columns.source], header[columns.target]}
        if wanted is None and any(row != header and not ends.isdisjoint(row) for row in body.rows):
            warn(
                f"Line {cells.lines[position]} was read as the header, although its words are "
                f"also nodes. If it is an edge, give {option('header', False)}."
            )
        return _aligned(header, body), body
    if wanted is not False and _is_count_line(cells):
        if wanted:
            draft.remark("the line of counts skipped")
            return None, cells.after(1)
        warn(
            f"Line {cells.lines[0]}, {shown(' '.join(cells.rows[0]))}, was read as an edge, but it "
            f"may count the nodes and edges. Give {option('header', True)} to skip it, or "
            f"{option('header', False)} if it is an edge."
        )
        return None, cells
    comment = cells.commented_header()
    if wanted is None and named_columns(comment) and len(comment) == usual_width(cells.rows):
        return comment, cells
    body = cells.without_titles()
    has_header = (
        _looks_like_header(body, draft.reading.format == "edges") if wanted is None else wanted
    )
    titles = cells.rows[: len(cells.rows) - len(body.rows)]
    if titles and not has_header and not any(" " in row[-1] for row in titles):
        _warn_if_lonely(titles[0][-1], cells)
        return None, cells
    if titles:
        draft.remark(f"title {shown(titles[0][-1])} skipped")
        if not has_header:
            warn(f"{shown(titles[0][-1])} was skipped as a title. If it is a node, move it down.")
    if not has_header:
        return None, body
    if wanted and any(row[0] in body.rows[0] or row[-1] in body.rows[0] for row in body.rows[1:]):
        warn(f"Line {body.lines[0]} holds a node's name, but was skipped as the header, as asked.")
    return _aligned(body.rows[0], body.after(1)), body.after(1)


def _is_count_line(cells: Cells) -> bool:
    """Whether the first row holds the number of the other rows, and a number of nodes that fits."""
    first, count = cells.rows[0], str(len(cells.rows) - 1)
    if len(first) < 2 or count != first[-1] or not all(c.isdecimal() and len(c) < 9 for c in first):
        return False
    sizes = first[:-1]
    nodes = {cell for row in cells.rows[1:] for cell in row[:2]}
    largest = max((int(node) for node in nodes if node.isdecimal() and len(node) < 9), default=0)
    return len(set(sizes)) == 1 and count != "0" and int(sizes[0]) >= max(len(nodes), largest)


def _warn_if_lonely(name: str, cells: Cells) -> None:
    if sum(name in row for row in cells.rows) == 1:
        warn(f"{shown(name)} was read as a node without edges. If it is a title, start it with #.")


def _aligned(header: list[str], body: Cells) -> list[str]:
    """R leaves out the heading above the row names."""
    longer = body.rows and all(len(row) == len(header) + 1 for row in body.rows)
    if longer and _counts_up([row[0].strip("[,]") for row in body.rows], gaps=True):
        return ["", *header]
    return header


def _counts_up(column: list[str], *, gaps: bool = False) -> bool:
    if gaps:
        return all(map(is_integer, column)) and len(set(column)) == len(column)
    return any(column == [str(i + start) for i in range(len(column))] for start in (0, 1))


def index_width(header: list[str] | None, rows: list[list[str]]) -> int:
    if header and not header[0]:
        return 1
    sample = rows[:SAMPLE_ROWS]
    if len(sample) < 2 or min(map(len, sample)) < 3 or not _counts_up(column_of(sample, 0)):
        return 0
    if not header and len(sample) > 3 and sample[0][0] == "0":
        sources, ends = set(column_of(sample, 1)), set(column_of(sample, 2))
        if all(map(str.isdigit, sources | ends)) and not ends <= {"0", "1"}:
            raise InputError(
                "The first column counts the rows, so it could be an index or the sources. Add a "
                "header that names the columns 'source' and 'target'."
            )
    return int(not any(is_nonzero(row[1]) is not None or is_number(row[2]) for row in sample))


def _looks_like_header(cells: Cells, sources_first: bool) -> bool:
    """Judge a first row whose words are not the usual ones."""
    first, rest = cells.rows[0], cells.rows[1:]
    if not rest or len(first) < 2:
        return False
    if not first[0] or (matrix_columns(first) and len(first[0]) > 1):
        return True
    sample = rest[:SAMPLE_ROWS]
    like_pandas = cells.kind in ("CSV", "TSV") and first[0] == "0" and _counts_up(first)
    if like_pandas and rest[0][0].isdigit() and not any("0" in row[:2] for row in rest):
        warn(
            f"Line {cells.lines[0]} was read as the edge '0' -> '1', but pandas writes such a "
            f"header too. Give {option('header', True)} if it is a header, else "
            f"{option('header', False)}."
        )
    if any(first[0] in row or first[1] in row for row in rest):
        return False
    if is_reversed(first[:2]) and not sources_first:
        return True  # It is then refused, since its edges would be read backwards.
    for column, heading in enumerate(first):
        is_word = is_nonzero(heading) is None and not is_missing(heading)
        if is_word and all(is_nonzero(cell) is not None for cell in column_of(sample, column)):
            return True
    shapes = {_shape(cell) for row in sample for cell in row[:2]}
    unlike = not {_shape(first[0]), _shape(first[1])} <= shapes
    pair = " ".join(first[:2])
    if unlike and pair in ("V1 V2", "X1 X2", "0 1"):
        return True
    if unlike or pair.lower() in _COMMON_HEADINGS or pair == "X1 X2":
        warn(
            f"Line {cells.lines[0]} was read as the edge {shown(first[0])} -> {shown(first[1])}, "
            f"whose nodes occur nowhere else. Give {option('header', True)} if it is a header and "
            f"the sources stand first, or {option('header', False)} if it is an edge."
        )
    return False


def _shape(name: str) -> str:
    return "letter" if len(name) == 1 and name.isalpha() else _DIGITS.sub("0", name)
