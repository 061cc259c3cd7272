"""The simple interaction format: a source, a relation, and one or more targets on each line."""

import re
from collections.abc import Iterator

from identifiability.formats.cells import Cells, find_delimiter, split_cells
from identifiability.formats.graphs.doubts import warn_of_notation
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.edge_columns import (
    UNDIRECTED_RELATIONS,
    edge_mark,
    named_columns,
)
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_nonzero
from identifiability.model.errors import InputError
from identifiability.model.keywords import option

_GATE = re.compile(r"and[0-9]+")
_PASSIVE = re.compile(
    r"(?:ed[ _-]?by|(?:^|depends[ _-]?)on|(?:target|child)[ _-]?of|^from|^given)$", re.IGNORECASE
)
_RELATION = re.compile(r"p[pdr]|(?:activat|inhibit|repress|regulat|control|interact)[\w -]*")


def is_relation(word: str) -> bool:
    return bool(_RELATION.fullmatch(word.lower()))


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    # The format's rule: if there is a tab, spaces belong to names.
    delimiter = "\t" if re.search(r"\S *\t\s*?\S", text) else find_delimiter(text)
    yield draft_from_cells(split_cells(text, delimiter=delimiter), reading)


def draft_from_cells(cells: Cells, reading: Reading) -> Draft:
    draft = Draft("SIF", reading)
    if cells.rows and (reading.header or (reading.header is None and named_columns(cells.rows[0]))):
        cells = cells.after(1)
        draft.remark("with a header")
    directed: set[str] = set()  # The relations that have proved to mean source -> target.
    for line, row in zip(cells.lines, cells.rows, strict=True):
        try:
            if len(row) == 3 and row[1] in directed and all(row):
                draft.edge(row[0], row[2])
            elif _add_row(row, draft) == "->":
                directed.add(row[1])
        except InputError as error:
            raise type(error)(f"Line {line}: {error}") from None
    relations = {row[1] for row in cells.rows if len(row) > 2}
    if passive := min(filter(_PASSIVE.search, relations), default=None):
        warn(
            f"Rows with {shown(passive)} were read as edges from the first node to the last. If "
            "the cause stands last, write <- in its place."
        )
    if reading.format != "sif":
        warn_of_notation(draft.positions, draft.positions, f"give {option('format', 'sif')}")
    if gate := next(filter(_GATE.fullmatch, draft.positions), None):
        warn(f"{shown(gate)} looks like a logical gate, but was read as a node. If so, remove it.")
    return draft


def _add_row(row: list[str], draft: Draft) -> str | None:
    """Add one row, and return the mark of its edges if it has any."""
    draft.node(row[0])
    if len(row) == 1:
        return None
    source, relation, *targets = [cell for cell in row if cell]
    if not targets:
        raise InputError(
            f"{shown(' '.join(row))} is not a source, a relation and a target. Add what is "
            f"missing, or give {option('format', 'edges')} for a list of pairs."
        )
    if relation in (":", "=", "<", ">", "|", "&"):
        raise InputError(f"{shown(relation)} does not say which way an edge goes. Write a -> b.")
    mark = "--" if relation.lower() in UNDIRECTED_RELATIONS else edge_mark(relation)
    for target in targets:
        if is_nonzero(relation) is False:
            draft.node(target)
            draft.remark("rows with the relation 0 are not edges")
        else:
            draft.join(source, mark, target)
    return None if is_nonzero(relation) is False else mark
