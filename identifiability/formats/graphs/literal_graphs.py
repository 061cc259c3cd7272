"""The graph that a literal or JSON spells: a matrix, pairs, arrows, or each node's children."""

import re
from collections.abc import Iterator
from dataclasses import replace

from identifiability.formats.cells import Cells
from identifiability.formats.graphs import delimited, edge_list, matrices, node_link
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.edge_columns import begins_with_header, named_columns
from identifiability.formats.graphs.listed_edges import add_edges, from_call, is_graph_call
from identifiability.formats.literals.arrays import LiteralRows, flat, is_array_call, rows_of
from identifiability.formats.literals.parser import Call, Value, Word, opener_of
from identifiability.formats.literals.printouts import as_literal
from identifiability.formats.literals.reading import read_statements
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_missing, is_nonzero, is_number
from identifiability.formats.sheets import text_rows
from identifiability.model.errors import InputError
from identifiability.model.keywords import option

_SYMBOL = re.compile(r"-?(?![0.]++[^0-9.]|[Oo]$)(?:[0-9.]+\*?)?\\?[^\W\d][\w{}(),^\[\]]*")
_UNKNOWN = re.compile(r"-?(?:inf|\w*infinity|z?oo|na_\w+_|indeterminate|nothing|undef\w*)")
_PARENTS = re.compile(
    r"pa|(?:\w+\.)?pred|(?:parent|predecessor|regulator|cause)s?(?:_?(?:of|dict|sets?))?"
)
_NODES_AND_EDGES = (["edges", "nodes"], ["E", "V"], ["edges", "vertices"])


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    if reading.matrix and ";" in text[:1000]:
        text = as_literal(text, is_matrix=True) or text
    statements, is_json = read_statements(text, json_only=reading.format == "json")
    if len(statements) == 2 and _is_empty_digraph(statements[0][1]):
        del statements[0]  # The next statement adds its edges.
    names, values = [name for name, _ in statements], [value for _, value in statements]
    if sorted(names) in _NODES_AND_EDGES:
        edges, nodes = map(dict(statements).get, sorted(names))
        values = [{"nodes": nodes, "edges": edges}]
    elif len(values) == 1 and isinstance(values[0], dict) and _PARENTS.fullmatch(names[0].lower()):
        values = [dict(statements)]
    elif len(values) > 1 and not all(map(is_graph_call, values)):
        raise InputError(f"There are {len(values):,} statements here. Paste the graph's alone.")
    for value in values:
        yield from _drafts(value, "JSON" if is_json else "pasted", reading)


def _is_empty_digraph(value: Value) -> bool:
    return isinstance(value, Call) and value == Call(value.name, []) and value.function == "digraph"


def _drafts(value: Value, kind: str, reading: Reading) -> Iterator[Draft]:
    if isinstance(value, dict) and "nodes" not in value:
        value = value.get("claim", value.get("graphs", value))
    if isinstance(value, list) and value and all(map(_is_whole_graph, value)):
        for graph in value:
            yield draft_from_value(graph, kind, reading)
    else:
        yield draft_from_value(value, kind, reading)


def _is_whole_graph(value: Value) -> bool:
    return is_graph_call(value) or node_link.is_node_link(value)


def draft_from_value(value: Value, kind: str, reading: Reading) -> Draft:
    if isinstance(value, Call) and is_graph_call(value):
        return _from_graph_call(value, kind, reading)
    if isinstance(value, Call) and value.function == "dataframe" and not value.keywords:
        value = next((one for one in value.arguments if isinstance(one, dict)), value)
    if node_link.is_node_link(value):
        return node_link.draft_from_data(value, kind, reading)
    if table := _edge_table(value):
        cells = Cells.of(text_rows(table), kind)
        return edge_list.draft_from_cells(cells, replace(reading, header=True))
    if isinstance(value, dict) and "drift" in value:
        if reading.matrix == "adjacency":
            raise InputError(f"This is a drift matrix. Leave out {option('matrix', 'adjacency')}.")
        named = Call("array", [value["drift"]], {"columns": value.get("nodes")})
        return draft_from_value(named, kind, replace(reading, matrix="drift"))
    if isinstance(value, dict) and value.keys() == {"index", "columns", "data"}:
        value = Call("DataFrame", [], value)
    if isinstance(value, dict) and [*value] in (["edges"], ["links"], ["arcs"]):
        (edges,) = value.values()
        if rows_of(edges) or _edge_table(edges):
            return draft_from_value(edges, kind, replace(reading, format="edges"))
    mark = "->"
    if isinstance(value, dict) and len(value) == 1:  # A title above each node's neighbours.
        ((title, inner),) = value.items()
        if isinstance(inner, dict) and inner:
            if _PARENTS.fullmatch(title.lower()):
                value, mark = inner, "<-"
            elif all(isinstance(ends, list) for ends in inner.values()):
                return draft_from_value(inner, kind, reading)
    if opener_of(value) == "(" and len(flat(value) or ()) == 2:
        value = [value]
    rows = rows_of(value)
    if rows and not _are_tuples_of_ends(value, rows, reading):
        return _from_rows(rows, is_array_call(value), kind, reading)
    draft = Draft("a list of pairs" if rows else f"{kind} list of edges", reading)
    add_edges(value, mark, draft)
    return draft


def _from_graph_call(call: Call, kind: str, reading: Reading) -> Draft:
    only = call.arguments[0] if len(call.arguments) == 1 else None
    if (
        call.name == "digraph" and len(call.arguments) == 2 and opener_of(call.arguments[0]) == "{"
    ):  # Macaulay2's names.
        names, last = call.arguments
        if isinstance(last, Call) and is_array_call(last):
            only = replace(last, keywords={**last.keywords, "columns": names})
    is_adjacency = "adjacency" in call.function or call.function == "from_numpy_array"
    lists_rows = isinstance(only, list) and all(opener_of(one) == "[" for one in (only, *only[:1]))
    may_be_matrix = is_adjacency or is_array_call(only) or (reading.matrix and lists_rows)
    if (
        may_be_matrix
        and "edgelist" not in call.function
        and (rows := rows_of(only))
        and rows.is_square
    ):
        return _from_rows(rows, True, kind, reading)
    return from_call(call, kind, reading)


def _edge_table(value: Value) -> list[list[Value]] | None:
    """A header and rows, from records or from columns, if they name a source and a target."""
    if isinstance(value, list) and value and isinstance(first := value[0], dict):
        records = [row for row in value if isinstance(row, dict)]
        keys = list(dict.fromkeys(key for record in records for key in record))
        if len(records) == len(value) and named_columns(list(first)):
            return [[*keys], *([record.get(key) for key in keys] for record in records)]
    elif isinstance(value, dict) and named_columns(list(value)):
        columns = [flat(list(c.values()) if isinstance(c, dict) else c) for c in value.values()]
        lists = [column for column in columns if column is not None]
        # As children, the nodes "source" and "target" would be named in the lists.
        if len(lists) == len(value) and not any(key in column for column in lists for key in value):
            if len(set(map(len, lists))) > 1:
                raise InputError("The columns differ in length. Give a target for each source.")
            return [[*value], *map(list, zip(*lists, strict=True))]
    return None


def _are_tuples_of_ends(value: Value, rows: LiteralRows, reading: Reading) -> bool:
    if not isinstance(value, list) or any(opener_of(row) != "(" for row in value):
        return False
    may_be_matrix = rows.is_square and opener_of(value) != "{"
    if reading.format == "matrix" or (reading.matrix and may_be_matrix):
        return False
    if reading.header is not False and begins_with_header(rows.entries):
        return False
    if reading.matrix and not all(len(row) == 2 for row in rows.entries):
        return False
    entries = [cell for row in rows.entries for cell in row]
    if rows.is_square and reading.format != "edges" and all(map(is_number, entries)):
        if len(entries) == 4 and not all(map(str.isdigit, entries)):
            raise delimited.matrix_or_edges()
        return len(entries) == 4
    extras = (cell for row in rows.entries for cell in row[2:])
    has_relation = any(is_nonzero(cell) is None and not is_missing(cell) for cell in extras)
    return not has_relation and all(2 <= len(row) <= 3 for row in rows.entries)


def _from_rows(rows: LiteralRows, is_array: bool, kind: str, reading: Reading) -> Draft:
    entries = rows.entries
    asked = reading.matrix is not None or reading.format == "matrix"
    has_numbers = all(is_nonzero(cell) is not None for row in entries for cell in row)
    if rows.is_square and reading.format != "edges" and not reading.header:
        if not has_numbers and (asked or is_array) and (pattern := _symbols_as_edges(entries)):
            entries, has_numbers = pattern, True
        labelled = rows.row_names or rows.column_names
        if has_numbers and (asked or is_array or len(entries) == 1):
            ends = [cell for row in entries for cell in row[:2]]
            could_list = len(entries) == 2 or (len(entries) == 3 and not {*ends} <= {"0", "1"})
            if could_list and not (asked or labelled) and all(map(str.isdigit, ends)):
                raise delimited.matrix_or_edges()
            lines = list(range(1, len(entries) + 1))
            square = matrices.Square(entries, lines, rows.row_names, rows.column_names)
            return matrices.draft_from_square(square, kind, reading)
    if has_numbers and rows.is_ragged and not asked:
        if is_array or not all(1 <= len(row) <= 2 for row in entries):
            raise InputError(
                "The rows differ in length. Complete the matrix, or give each node's children "
                "under its name, as in {1: [2, 3], 2: [3]}."
            )
        warn(
            f"{shown(min(entries, key=len))} was read as a node, and each pair as an edge. If the "
            "lists hold each node's children, write {1: [2, 3], 2: [3]}."
        )
    is_plain = reading.format != "edges" and not asked and not rows.column_names
    if is_plain and [*map(len, entries)] == [3, 3] and "".join(entries[0] + entries[1]).isdigit():
        warn(
            "Each of the two rows was read as a source, a target and a weight. If one row holds "
            "the sources and the other the targets, give pairs, as in [(1, 2), (2, 3)]."
        )
    table = [rows.column_names, *entries] if rows.column_names else entries
    header = True if rows.column_names else reading.header
    return delimited.draft_from_cells(
        Cells.of(text_rows(table), kind), replace(reading, header=header)
    )


def _symbols_as_edges(entries: list[list[str]]) -> list[list[str]] | None:
    """In a pattern such as [[a, 0], [b, c]], each symbol stands for a free entry."""
    symbols = {cell for row in entries for cell in row if is_nonzero(cell) is None}
    has_zero = any(is_nonzero(cell) is False for row in entries for cell in row)
    # Names above and beside a matrix are no symbols, and neither are R's T and F.
    is_framed = set(entries[0][1:]) == {row[0] for row in entries[1:]} <= symbols
    if symbols <= {"T", "F"}:
        return [[{"T": "1", "F": "0"}.get(cell, cell) for cell in row] for row in entries]
    if (is_framed or not has_zero) and not all("_" in cell for cell in symbols):
        return None
    for cell in symbols:
        is_unknown = is_missing(cell) or _UNKNOWN.fullmatch(cell.lower())
        if is_unknown or not (isinstance(cell, Word) and _SYMBOL.fullmatch(cell)):
            return None
    return [["1" if cell in symbols else cell for cell in row] for row in entries]
