"""Tables with one edge in each row."""

import re

from identifiability.formats.cells import SAMPLE_ROWS, Cells, column_of
from identifiability.formats.graphs.doubts import warn_of_lists, warn_of_notation
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.edge_columns import (
    DIRECTIONS,
    SIGNS,
    UNDIRECTED_RELATIONS,
    Columns,
    edge_mark,
    is_directed_name,
    is_mark,
    is_weight_name,
    matrix_columns,
    named_columns,
)
from identifiability.formats.graphs.edge_header import index_width, split_header
from identifiability.formats.graphs.edge_plausibility import require_edge_list, require_names
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_missing, is_nonzero
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted

_INDICATORS = {"0", "1", "0.0", "1.0", "true", "false"}
_NOT_INDICATORS = ("key", "lag")  # networkx numbers parallel edges from 0 under "key".
_NOT_FORWARD = {"none", "absent", "no effect", "no edge", "in", "incoming", "reverse", "reversed"}
_PRINTED = re.compile(r"'.*'$|\[['\]]|\.\.\.$")
_ATTRIBUTE_WEIGHT = re.compile(r"'weight': ?(?:np\.\w+\()?([\w.+-]+)")


def draft_from_cells(cells: Cells, reading: Reading, draft: Draft | None = None) -> Draft:
    """Add to `draft`, if one is given."""
    draft = draft or Draft(f"{cells.kind} edge list", reading)
    draft.reading = reading
    header, cells = split_header(cells, draft)
    rows = cells.rows
    columns = named_columns(header or [])
    if columns is None and header and (columns := _entries_of_matrix(header, draft)):
        header = [*header[: min(columns.source, columns.target)], "row", "column", "value"][
            : len(header)
        ]
    if columns is None:
        start = index_width(header, rows)
        columns = Columns(start, start + 1)
        if start:
            draft.remark("first column taken as an index")
        if reading.format != "edges":
            require_edge_list(cells, header, columns)
            require_names(cells, header, columns, reading)
    if header:
        _check_widths(cells, header)
        source, target = (shown([*header, "", ""][i]) for i in (columns.source, columns.target))
        draft.remark(f"{source} -> {target}")
    others = [
        column
        for column in range(index_width(header, rows), max(map(len, rows), default=0))
        if column not in (columns.source, columns.target)
    ]
    if len(others) > 1000:
        raise InputError("The rows have over 1,000 cells. Give one edge in each row.")
    weights = _weight_column(rows, header, others)
    marks = _mark_column(rows, header, others)
    absent = 0
    for position, row in enumerate(rows):
        try:
            if row != header:
                weight = None if weights is None else weights[position]
                absent += _add_row(row, columns, weight, marks[position] if marks else "->", draft)
                if row[-1].endswith("}") and (given := _ATTRIBUTE_WEIGHT.search(" ".join(row))):
                    draft.check_weight(row[0], row[1], given[1])
        except InputError as error:
            raise type(error)(f"Line {cells.lines[position]}: {error}") from None
    if reading.format != "edges":
        # Under headings that name the ends, only what is left of a printed list is doubtful.
        is_named = header and named_columns(header)
        names = filter(_PRINTED.match, draft.positions) if is_named else draft.positions
        warn_of_notation(names, draft.positions, f"give {option('format', 'edges')}")
        warn_of_lists(draft.positions, any(h.endswith(("s", "children")) for h in header or ()))
    if absent:
        draft.remark(f"{counted(absent, 'row')} with weight 0 left out")
    _warn_of_comments(cells, header, draft)
    for gap in filter(draft.positions.__contains__, ("NA", "NaN", "nan", "None", "NULL", "-")):
        if gap not in column_of(rows, columns.source):
            warn(f"{gap!r} was read as a node. If it means no target, leave the cell empty.")
        elif gap != "NA" and gap not in column_of(rows, columns.target):
            warn(f"{gap!r} was read as a node. If it means no source, remove the edge.")
    return draft


def _entries_of_matrix(header: list[str], draft: Draft) -> Columns | None:
    """The source and the target, if each row gives a row, a column and perhaps a value."""
    columns, reading = matrix_columns(header), draft.reading
    if columns is None:
        return None
    if reading.matrix:
        draft.is_matrix = True
        return Columns(columns.target, columns.source) if reading.matrix == "drift" else columns
    if len(header) < columns.source + 3 or header[columns.source].lower() in ("row", "i"):
        return None
    if reading.format != "edges":
        warn(
            "This lists the entries of a matrix, and was read as row -> column. Give "
            f"{option('matrix', 'adjacency')} to confirm that, or {option('matrix', 'drift')}."
        )
    return columns


def _add_row(row: list[str], columns: Columns, weight: str | None, mark: str, draft: Draft) -> bool:
    """Add one row, and tell whether it lists a pair that is not an edge."""
    source = row[columns.source] if columns.source < len(row) else ""
    target = row[columns.target] if columns.target < len(row) else ""
    if source and not target and not is_nonzero(weight or ""):
        draft.node(source)
        draft.remark("a row without a target is a node")
        return False
    if not source or not target:
        raise InputError(
            f"The row has no {'target' if source else 'source'}. Fill it in; a node without edges "
            "stands alone in the column of sources."
        )
    present = True if weight is None else is_nonzero(weight)
    if present is None:
        raise InputError(
            f"The weight of {shown(source)} -> {shown(target)} is "
            f"{shown(weight) if weight else 'missing'}. Give a number, 0 if there is no edge."
        )
    if not present:
        draft.node(source)
        draft.node(target)
    else:
        draft.join(source, mark, target)
    return not present


def _check_widths(cells: Cells, header: list[str]) -> None:
    for line, row in zip(cells.lines, cells.rows, strict=True):
        if len(row) > len(header):
            raise InputError(
                f"Line {line} has {len(row)} cells, but the header has {len(header)}. Name every "
                "column, and put a name in double quotes if it holds the separator."
            )


def _weight_column(
    rows: list[list[str]], header: list[str] | None, others: list[int]
) -> list[str] | None:
    """The cells that say whether each row is an edge."""
    numeric = {}
    for column in others:
        values = column_of(rows, column)
        if not (SIGNS - {"-", "?"}).isdisjoint(values):
            values = ["1" if cell in SIGNS else cell for cell in values]
        elif header and ({*values} == {"T", "F"} or {*values} == {"Y", "N"}):
            values = ["1" if cell in "TY" else "0" for cell in values]
        given = [cell for cell in values[: 5 * SAMPLE_ROWS] if not is_missing(cell)]
        named = header is not None and is_weight_name(header[column])
        numbers = sum(is_nonzero(cell) is not None for cell in given)
        all_nan = not given and any(cell.isalpha() for cell in values)
        if 2 * numbers >= len(given) > 0 or (all_nan and (named or header is None)):
            numeric[column] = values
    if header is None:
        return numeric.get(others[0]) if others else None
    numeric = {c: values for c, values in numeric.items() if not is_directed_name(header[c])}
    with_zeros = [c for c, values in numeric.items() if any(is_nonzero(v) is False for v in values)]
    weights = [column for column in numeric if is_weight_name(header[column])]
    if weights:
        if len(deciding := [column for column in weights if column in with_zeros]) > 1:
            first, second = ([is_nonzero(v) for v in numeric[c]] for c in deciding[:2])
            if first != second:
                raise InputError(
                    f"The columns {shown(header[deciding[0]])} and {shown(header[deciding[1]])} "
                    "have zeros in different rows. Keep the one that says which rows are edges."
                )
        chosen = (deciding or weights)[0]
        with_zeros = [] if deciding else with_zeros
        if deciding and header[chosen].lower() == "strength":
            warn(
                "Rows with 0 under 'strength' are not read as edges. If it is a p-value, as from "
                "bnlearn's arc.strength, drop the column."
            )
    else:
        chosen = None
    for column in with_zeros[:1]:
        heading = shown(header[column])
        may_indicate = len(others) == 1 and header[column].lower() not in _NOT_INDICATORS
        if may_indicate and {cell.lower() for cell in numeric[column]} <= _INDICATORS:
            warn(
                f"Rows with 0 under {heading} are not read as edges. If they are, drop the column."
            )
            return numeric[column]
        warn(f"Rows with 0 under {heading} are read as edges. If they are not, call it 'weight'.")
    return None if chosen is None else numeric[chosen]


def _mark_column(rows: list[list[str]], header: list[str] | None, others: list[int]) -> list[str]:
    """The kind of each edge, if a column gives it (Gephi's Type, or arrows)."""
    for column in others:
        values = column_of(rows, column)
        if header and is_directed_name(header[column]):
            return ["--" if is_nonzero(cell) is False else "->" for cell in values]
        if header and header[column].lower() in ("dir", "direction"):
            values = [DIRECTIONS.get(cell.lower(), cell) for cell in values]
        kinds = dict.fromkeys(values)
        if any(map(is_mark, kinds)):
            marks = {kind: edge_mark(kind) for kind in kinds}
            return [marks[cell] for cell in values]
        if word := next((kind for kind in kinds if kind.lower() in _NOT_FORWARD), None):
            warn(
                f"Rows with {shown(word)} were read as edges from the source to the target. If "
                "they are not, remove them, or write <- in its place."
            )
        if relation := min(UNDIRECTED_RELATIONS.intersection(kinds), default=None):
            warn(
                f"Rows with {shown(relation)} were read as edges from the source to the target. "
                "If they are undirected, write -- in its place."
            )
    return []


def _warn_of_comments(cells: Cells, header: list[str] | None, draft: Draft) -> None:
    """A comment may name the columns, and a # may belong to a name that was not quoted."""
    above = [text for line, text in cells.comments if cells.lines and line < cells.lines[0]]
    for text in above if header is None else ():
        columns = named_columns(re.findall(r"\w+", text))
        if columns and columns.target + 1 == columns.source:
            warn(
                f"The comment {shown(text)} suggests that the targets stand first, but the first "
                "column was read as the sources. Add a header with 'source' and 'target'."
            )
            break
    for line, text in cells.comments:
        if header and cells.lines and line < cells.lines[0]:
            continue
        if not text.startswith(("# ", "##")) and cells.delimiter in text.strip(",;\t"):
            warn(f"Line {line}, {shown(text)}, was skipped as a comment. Quote a name with a #.")
            break
    if name := next((name for name in draft.positions if " # " in name), None):
        warn(f"{shown(name)} was read as one name. A comment needs a line of its own.")
