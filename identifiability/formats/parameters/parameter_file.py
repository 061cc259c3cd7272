"""The parameter file of `check-point` and the cumulant file of `recover`."""

import json
import re
from dataclasses import dataclass, fields
from typing import Any

from identifiability.formats.cells import split_cells
from identifiability.formats.decoding import (
    WORKBOOK,
    FileName,
    decode,
    display_name,
    read_bytes,
)
from identifiability.formats.literals.printouts import as_plain_table
from identifiability.formats.messages import located, shown
from identifiability.formats.parameters.parameter_table import parse_parameter_table
from identifiability.formats.parameters.pasted import is_pasted, pasted_keys
from identifiability.formats.sheets import workbook_cells
from identifiability.model.errors import InputError
from identifiability.model.graph import suggest

MAX_PARAMETER_BYTES = 50_000_000
_FORMAT = 1
_JSON_START = re.compile(r'^[ \t]*\{\s*["}\']', re.MULTILINE)


@dataclass(frozen=True)
class ParameterFile:
    """The keys of a file, not yet checked. Absent ones are None."""

    nodes: Any = None
    graph: Any = None
    drift: Any = None
    noise: Any = None
    known_noise: Any = None
    cumulants: Any = None


def read_parameter_file(path: FileName, *, encoding: str | None = None) -> ParameterFile:
    """A literal such as JSON, or a table, told apart by content. "-" is standard input."""
    data = read_bytes(path, max_bytes=MAX_PARAMETER_BYTES)
    with located(display_name(path)):
        if data.startswith(WORKBOOK):
            return ParameterFile(**parse_parameter_table(workbook_cells(data, None)))
        return parse_parameter(decode(data, encoding))


def parse_parameter(text: str) -> ParameterFile:
    """JSON, another literal or a table."""
    if not is_pasted(text) and text.strip():
        if not (start := _JSON_START.search(text)):
            return ParameterFile(**parse_parameter_table(split_cells(as_plain_table(text))))
        # Title lines give way to blank ones, which keeps the line numbers in messages.
        text = "\n" * text.count("\n", 0, start.start()) + text[start.start() :]
    return _from_keys(pasted_keys(text))


def _from_keys(content: dict[str, Any]) -> ParameterFile:
    if content.keys() == {"drift"}:
        raise InputError(
            "This is M alone, and has no noise. Write M = [-2 1; 1 -2]; C2 = [1 1]; C3 = [1 1], or "
            'one JSON object, as in {"drift": [[-1]], "noise": {"2": [1]}}.'
        )
    if "evidence" in content:
        raise InputError("This is a certificate. Give it to `identifiability verify`.")
    if content.get("format", _FORMAT) != _FORMAT:
        raise InputError(f"This release reads parameter format {_FORMAT}. Upgrade the package.")
    keys = [field.name for field in fields(ParameterFile)]
    # The JSON output of a command may be read back, and has many more keys.
    for key in () if "verdict" in content else content:
        if key not in (*keys, "format", "description"):
            raise InputError(f"The key {shown(key)} is not known. {suggest(key, keys)}")
    if not isinstance(content.get("graph", ""), str):
        raise InputError('The graph must be graph text, as in "1->2, 2->1".')
    if "verdict" in content and "edges" in content:
        pattern = {key: content.get(key, []) for key in ("nodes", "edges", "blunt_edges", "hidden")}
        content = {"graph": json.dumps(pattern, default=str), **content}
    return ParameterFile(**{key: content.get(key) for key in keys})
