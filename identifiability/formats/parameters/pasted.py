"""A parameter as a literal: JSON, a dictionary, or assignments such as `M = [...]; C2 = [...]`."""

import re

from identifiability.formats.graphs.matrices import align
from identifiability.formats.literals.arrays import flat, rows_of, unknown_call, without_constructor
from identifiability.formats.literals.parser import Call, Link, Value
from identifiability.formats.literals.printouts import as_literal
from identifiability.formats.literals.reading import read_statements
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

_TENSOR = re.compile(r"([CK])_?([0-9]{1,2})")
_SYNONYMS = {"M": "drift", "Sigma": "K2", "C": "C2"}


def is_pasted(text: str) -> bool:
    """Whether this is a literal, and neither a table nor the name of a file."""
    is_r_printout = re.match(r"\s*+\[(?:,1|1,)\]", text)
    starts_so = text.lstrip().startswith(("[", "{")) and not is_r_printout
    return starts_so or as_literal(text, is_matrix=True) is not None


def pasted_keys(text: str) -> dict[str, Value]:
    """The keys of a parameter file. A matrix that stands alone is "drift"."""
    text = text if text.lstrip().startswith("{") else as_literal(text, is_matrix=True) or text
    statements, is_json = read_statements(text, exact_decimals=True)
    if len(statements) == 1:
        value = statements[0][1]
        if isinstance(value, dict) and is_json and value.keys().isdisjoint(_SYNONYMS):
            return value
        statements = list(value.items()) if isinstance(value, dict) else [("drift", value)]
    keys: dict[str, Value] = {}
    by_order: dict[str, dict[str, Value]] = {}
    for name, value in statements:
        key, place = _SYNONYMS.get(name, name), keys
        if tensor := _TENSOR.fullmatch(key):
            place = by_order.setdefault("noise" if tensor[1] == "C" else "cumulants", {})
            key = tensor[2]
        if not key or key in place:
            raise InputError("Give each value a name of its own, as in M = [-1]; C2 = [1].")
        place[key] = value if key == "drift" else _plain(value)
    for key in keys.keys() & by_order.keys():
        raise InputError(f"The {key} is given in two ways. Keep one.")
    for key in keys.keys() & {"format", "known_noise"}:
        keys[key] = _whole_numbers(keys[key])
    if "drift" in keys:
        _order_drift(keys)
    return {**keys, **by_order}


def _order_drift(keys: dict[str, Value]) -> None:
    """Replace the drift by its rows, and take the nodes from the names around it."""
    value = keys["drift"]
    is_single = isinstance(value, list) and len(flat(value) or ()) == 1
    rows = rows_of([value] if is_single else value)
    if rows is None:
        keys["drift"] = _plain(value)
        return
    entries = rows.entries
    if rows.is_square and (rows.row_names or rows.column_names):
        nodes, places = align(rows.row_names, rows.column_names, len(entries))
        entries = [row for _, row in sorted(zip(places, entries, strict=True))]
        if keys.setdefault("nodes", [*nodes]) != nodes:
            raise InputError("The names around M are not the nodes, in order. Give them once.")
    keys["drift"] = [[str(entry) for entry in row] for row in entries]


def _whole_numbers(value: Value) -> Value:
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value) else value


def _plain(value: Value) -> Value:
    """The value as JSON would hold it."""
    value = without_constructor(value)
    if isinstance(value, Call):
        if value.function in ("diag", "diagm", "diagonal", "diagonalmatrix") and not value.keywords:
            diagonal = value.arguments[0] if len(value.arguments) == 1 else value.arguments
            if flat(diagonal) is None:
                raise unknown_call(value)
            return _plain(diagonal)
        rows = rows_of(value)
        if rows is None or rows.row_names or rows.column_names:
            raise unknown_call(value)
        is_column = all(len(row) == 1 for row in rows.entries)
        return [str(row[0]) if is_column else [*map(str, row)] for row in rows.entries]
    if isinstance(value, Link):
        if value.mark != ":":
            raise InputError(
                f"{shown(value.mark)} stands among the numbers. Put a graph in quotes."
            )
        return {"index": _plain(value.left), "value": _plain(value.right)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, str) else value
