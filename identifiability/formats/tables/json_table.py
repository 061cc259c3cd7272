"""Tables as JSON or as Python's lists and dicts, in the layouts that pandas and jsonlite write."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from identifiability.formats.cells import Cells, too_many_cells
from identifiability.formats.decoding import parse_json
from identifiability.formats.limits import MAX_TABLE_CELLS
from identifiability.formats.messages import shown
from identifiability.formats.numbers import is_integer
from identifiability.formats.sheets import text_rows
from identifiability.formats.tables.column_table import from_array, from_columns
from identifiability.formats.tables.request import Numbers, Request
from identifiability.formats.tables.text_table import from_cells
from identifiability.model.errors import InputError

# A header such as [Ca],[Mg] or R's [,1] is not JSON.
_START = re.compile(r'\s*(?:\[\s*[\[{\]]|\{\s*["}])')
_NEXT_RECORD = re.compile(r"(?<=\})(?=[ \t]*\n\s*\{)")

Record = Mapping[object, object]


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def from_json(text: str, request: Request) -> Numbers:
    # A record on each line. In valid JSON a comma always stands between two objects.
    if text.lstrip().startswith("{") and _NEXT_RECORD.search(text):
        text = f"[{_NEXT_RECORD.sub(',', text)}]"
    return from_containers(parse_json(text, allow_nan=True), request, "JSON ")


def is_record_list(source: object) -> bool:
    return isinstance(source, list | tuple) and bool(source) and isinstance(source[0], Mapping)


def from_containers(content: object, request: Request, prefix: str = "") -> Numbers:
    match content:
        case [] | {"data": []}:
            raise InputError("The table has no rows. Add the observations.")
        case [Mapping(), *_]:
            return _from_records(content, request, f"{prefix}records")
        case list([list(first), *_] as rows) if all(isinstance(row, list) for row in rows):
            if any(isinstance(cell, str) for cell in first):
                return from_cells(Cells.of(text_rows(rows), f"{prefix}rows"), request)
            return from_array(content, request, f"{prefix}rows")
        case {"columns": [*names], "data": [[*_], *_] as rows}:
            if any(not isinstance(row, list) or len(row) != len(names) for row in rows):
                raise InputError("The rows differ in length. Give each one value per column.")
            index = content.get("index") if isinstance(content, Mapping) else None
            labels = index if isinstance(index, list) and len(index) == len(rows) else ()
            return _table(names, list(zip(*rows, strict=True)), request, f"{prefix}rows", labels)
        case {"schema": {"primaryKey": [*index]}, "data": [*records]}:
            return _from_records(records, request, f"{prefix}records", index)
        case {"data": [Mapping() | [*_], *_] as rows}:
            return from_containers(rows, request, prefix)
        case {"nodes": _, "edges": _} | {"nodes": _, "links": _}:
            raise InputError("This is a graph or a result, not observations. Give the data.")
        case Mapping() if content and all(isinstance(v, Mapping) for v in content.values()):
            return _from_nested(content, request, prefix)
        case Mapping() if content and all(map(_is_column, content.values())):
            columns = [list(column) for column in content.values()]
            if len(set(map(len, columns))) > 1:
                raise InputError("The columns differ in length. Give each one value per row.")
            return _table(list(content), columns, request, f"{prefix}columns")
    raise InputError(
        'This is not a table. Give a record for each observation, as in [{"a": 1.5, "b": 2}, '
        '...], or a list for each variable, as in {"a": [1.5, ...], "b": [2, ...]}.'
    )


def _is_column(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _keys(records: Sequence[Record]) -> list[object]:
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    if len(keys) * len(records) > MAX_TABLE_CELLS:
        raise too_many_cells()
    return keys


def _from_records(
    items: Sequence[object], request: Request, kind: str, index: Sequence[object] = ()
) -> Numbers:
    records = [item for item in items if isinstance(item, dict | Mapping)]
    if len(records) < len(items):
        odd = next(i for i, item in enumerate(items) if not isinstance(item, Mapping))
        raise InputError(f"Row {odd + 1}, {shown(items[odd])}, is not a record. Delete it.")
    names = [key for key in _keys(records) if key not in index]
    labels = [record.get(index[0]) for record in records] if index else ()
    return _table(names, [[r.get(name) for r in records] for name in names], request, kind, labels)


def _from_nested(content: Mapping[object, Record], request: Request, prefix: str) -> Numbers:
    """Either level may be the observations: the one that is numbered, or else the longer."""
    outer, records = list(content), list(content.values())
    inner = _keys(records)

    def likeness_to_rows(keys: list[object]) -> tuple[bool, int]:
        return all(is_integer(str(key)) for key in keys), len(keys)

    outer_are_rows = likeness_to_rows(outer) > likeness_to_rows(inner)
    if outer_are_rows != request.transpose:
        columns = [[record.get(name) for record in records] for name in inner]
        return _table(inner, columns, request, f"{prefix}records", outer)
    columns = [[record.get(label) for label in inner] for record in records]
    return _table(outer, columns, request, f"{prefix}columns", inner)


def _table(
    keys: Sequence[object],
    columns: Sequence[Sequence[object]],
    request: Request,
    kind: str,
    labels: Sequence[object] = (),
) -> Numbers:
    named = [(str(key).strip(), column) for key, column in zip(keys, columns, strict=True)]
    # jsonlite puts R's row names last, under this key.
    labels = next((column for name, column in named if name == "_row"), labels)
    named = [(name, column) for name, column in named if name != "_row"]
    arrays = [_as_array(column) for _, column in named]
    return from_columns([name for name, _ in named], arrays, request, kind, [*map(str, labels)])


def _as_array(column: Sequence[object]) -> np.ndarray:
    types = set(map(type, column)) - {type(None)}
    if types <= {float, int} or types == {bool}:
        try:
            return np.array(column, dtype=float)
        except OverflowError:
            pass
    return np.fromiter(column, dtype=object, count=len(column))
