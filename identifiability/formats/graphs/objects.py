"""Graphs that are Python objects: networkx graphs, arrays, data frames and lists."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from identifiability.formats.cells import Cells
from identifiability.formats.graphs import delimited, edge_list, matrices
from identifiability.formats.graphs.draft import Draft, Reading, too_many_edges
from identifiability.formats.graphs.edge_columns import (
    begins_with_header,
    matrix_columns,
    named_columns,
)
from identifiability.formats.graphs.naming import Names, marks_hidden
from identifiability.formats.messages import check_nesting, shown
from identifiability.formats.sheets import cell_text, text_rows
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_EDGES, MAX_NODES


def draft_from_object(source: Any, reading: Reading) -> Draft:
    # Judged by their methods, so that no library is imported for a graph that does not use it.
    if hasattr(source, "is_multigraph"):
        return _from_networkx(source, reading)
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return _from_frame(source, reading)
    if hasattr(source, "tocoo") or hasattr(source, "__array__"):
        return draft_from_array(source, "array", reading)
    if isinstance(source, list | tuple) and all(isinstance(row, list | tuple) for row in source):
        cells = Cells.of(text_rows(source), "Python")
        header = begins_with_header(cells.rows) if reading.header is None else reading.header
        return delimited.draft_from_cells(cells, replace(reading, header=header))
    if isinstance(source, dict) and source:
        return _from_dictionary(source, reading)
    raise InputError(
        f"A {type(source).__name__} is not a graph. Give graph text such as '1->2, 2->1', a Path, "
        "a networkx DiGraph, an array or a data frame."
    )


def _from_networkx(graph: Any, reading: Reading) -> Draft:
    draft = Draft("networkx graph", reading)
    names: dict[Any, str] = {}
    for node in graph:
        name = names[node] = str(node)
        if name in draft.positions:
            raise InputError(f"Two different nodes are both written {shown(name)}. Rename one.")
        draft.node(name)
        if marks_hidden(graph.nodes[node]):
            draft.hide(name)
    mark = "->" if graph.is_directed() else "--"
    for source, target, weight in graph.edges(data="weight"):
        draft.check_weight(names[source], names[target], weight)
        draft.join(names[source], mark, names[target])
    _add_annotations(graph.graph, draft)
    return draft


def _add_annotations(annotations: Mapping[str, Any], draft: Draft) -> None:
    """What `Graph.to_networkx` and `Graph.to_frame` keep beside the directed edges."""
    draft.loops_are_listed = annotations.get("self_loops") == "listed"
    names = Names({name: name for name in draft.positions})
    try:
        for ends in annotations.get("blunt_edges", ()):
            draft.blunt_edge([names[str(end)] for end in ends])
        for node in annotations.get("hidden_nodes", ()):
            draft.hide(names[str(node)])
    except TypeError:
        raise InputError("'blunt_edges' or 'hidden_nodes' is not a list of nodes.") from None


def _from_dictionary(source: dict[Any, Any], reading: Reading) -> Draft:
    from identifiability.formats.graphs.literal_graphs import draft_from_value

    def plain(value: object, depth: int) -> Any:
        check_nesting(depth)
        if isinstance(value, Mapping):
            return {str(key): plain(item, depth + 1) for key, item in value.items()}
        if isinstance(value, list | tuple | set):
            items = sorted(value, key=str) if isinstance(value, set) else value
            return [plain(item, depth + 1) for item in items]
        return value

    return draft_from_value(plain(source, 1), "Python", reading)


def _from_frame(frame: Any, reading: Reading) -> Draft:
    columns, index = _texts(frame.columns), _texts(frame.index)
    labelled_alike = set(columns) == set(index)
    is_matrix = reading.matrix is not None or reading.format == "matrix"
    lists_entries = matrix_columns(columns) and frame.shape[0] != frame.shape[1]
    if (
        reading.format == "edges"
        or lists_entries
        or (named_columns(columns) and not labelled_alike)
    ):
        return _frame_of_edges(frame, columns, reading)
    if frame.shape[1] == len(index) + 1 and set(_texts(frame.iloc[:, 0])) == set(columns[1:]):
        index, columns, frame = _texts(frame.iloc[:, 0]), columns[1:], frame.iloc[:, 1:]
    elif frame.shape[1] == 2 and not labelled_alike and not is_matrix:
        if len(index) == 2 and all(kind.kind in "biuf" for kind in frame.dtypes):
            raise InputError(
                "This small frame could be a matrix or two edges. Give "
                f"{option('matrix', 'adjacency')} (row -> column), {option('matrix', 'drift')} "
                f"(column -> row) or {option('format', 'edges')}."
            )
        return _frame_of_edges(frame, columns, reading)
    return draft_from_array(frame.to_numpy(), "data frame", reading, index, columns)


def _texts(values: Iterable[object]) -> list[str]:
    return [cell_text(value) for value in values]


def _frame_of_edges(frame: Any, columns: list[str], reading: Reading) -> Draft:
    ends = named_columns(columns)
    for column in (ends.source, ends.target) if ends else range(min(2, len(columns))):
        if frame.iloc[:, column].isna().any():
            raise InputError(
                f"Column {shown(columns[column])} has a missing value. If a node is called NA, "
                "read the file with keep_default_na=False, or give its Path instead."
            )
    rows = [columns, *frame.itertuples(index=False)]
    cells = Cells.of(text_rows(rows, 0), "data frame")
    draft = Draft("data frame edge list", reading)
    for name in frame.attrs.get("nodes", ()):
        draft.node(str(name))
    if len(frame) or not draft.positions:
        edge_list.draft_from_cells(cells, replace(reading, header=True), draft)
    _add_annotations(frame.attrs, draft)
    return draft


def draft_from_array(
    source: Any,
    kind: str,
    reading: Reading,
    row_names: list[str] | None = None,
    column_names: list[str] | None = None,
) -> Draft:
    import numpy as np

    sparse = hasattr(source, "tocoo")
    array: Any = source if sparse else np.asarray(source)
    if reading.format == "edges" and array.ndim == 2 and not sparse:
        cells = Cells.of(text_rows(array.tolist()), kind)
        return edge_list.draft_from_cells(cells, replace(reading, header=False))
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(
            f"The {kind} has shape {array.shape}, so it is not a square matrix. If its rows are "
            f"edges, give {option('format', 'edges')}."
        )
    size = array.shape[0]
    if size > MAX_NODES:
        raise TooLargeError(f"The matrix has over {MAX_NODES:,} rows. Split the graph.")
    if np.ma.is_masked(source):
        array = np.where(source.mask, np.nan, array)
    if array.dtype.kind not in "biuf" and not sparse:
        entries = [_texts(row) for row in array]
        square = matrices.Square(entries, list(range(1, size + 1)), row_names, column_names)
        return matrices.draft_from_square(square, kind, reading)
    if (array.nnz if sparse else np.count_nonzero(array)) > MAX_EDGES:
        raise too_many_edges()
    if sparse:
        array = array.tocoo().tocsr()  # Sums the entries that are listed twice.
    names, row_order = matrices.align(row_names, column_names, size)
    rows, columns = array.nonzero()
    values = np.asarray(array[rows, columns]).ravel() if len(rows) else np.zeros(0)
    for bad in np.flatnonzero(~np.isfinite(values)):
        raise matrices.bad_entry(names[row_order[rows[bad]]], names[columns[bad]], values[bad])
    pattern = [(row_order[a], b) for a, b in zip(rows.tolist(), columns.tolist(), strict=True)]
    matrices.check_edge_marks(pattern, map(cell_text, values), reading)
    return matrices.draft_from_pattern(names, pattern, kind, reading)
