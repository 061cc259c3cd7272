"""Tetrad's text format, which causal-learn prints too."""

import re
from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.naming import Names, circle_error
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

_NUMBERING = re.compile(r"[0-9]+\.\s+")
_MARK = re.compile(r"(?<=\s)([<o-]-[>o-])(?=\s)")
_ANNOTATION = re.compile(r"(?<=\s)(?:\[|(?:dd|nl|pd|pl)(?:\s|$))")
_MARKS = {"-->": "->", "<--": "<-", "<->": "<->", "---": "--"}


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    draft, names, section, seen_edges = None, Names(), "", True
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        heading, colon, rest = line.partition(":")
        try:
            if colon and heading.lower() == "graph nodes":
                if draft:
                    yield draft
                draft, names, section, seen_edges = (
                    Draft("Tetrad", reading),
                    Names(),
                    "nodes",
                    False,
                )
                _add_nodes(rest, names, draft)
            elif not line or line.startswith(("#", "//")) or draft is None:
                continue
            elif line.lower() == "graph edges:":
                section, seen_edges = "edges", True
            elif _NUMBERING.match(line) and _MARK.search(line):
                _add_edge(line, names, draft)
            elif line.endswith(":"):
                section = "other"
            elif section == "nodes":
                _add_nodes(line, names, draft)
            elif section == "edges":
                _add_edge(line, names, draft)
        except InputError as error:
            raise type(error)(f"Line {number}: {error}") from None
    if draft is None or not seen_edges:
        raise InputError(
            "A Tetrad file needs the lines 'Graph Nodes:' and 'Graph Edges:'. Add them."
        )
    yield draft


def _add_nodes(line: str, names: Names, draft: Draft) -> None:
    separator = ";" if ";" in line else "," if "," in line else None
    for entry in filter(None, map(str.strip, line.split(separator))):
        name = entry
        if entry.startswith("(") and entry.endswith(")"):
            name = entry[1:-1]
            draft.hide(name)
        names[name] = names[entry] = name
        draft.node(name)


def _add_edge(line: str, names: Names, draft: Draft) -> None:
    numbering = _NUMBERING.match(line)
    parts = _MARK.split(line[numbering.end() :] if numbering else line, maxsplit=1)
    if len(parts) != 3:
        raise InputError(f"{shown(line)} is not an edge. Write it like '1. a --> b'.")
    left, mark, right = map(str.strip, parts)
    if right not in names:
        right = _ANNOTATION.split(right, maxsplit=1)[0].strip()
    if mark not in _MARKS:
        raise circle_error(left, right)
    draft.join(names[left], _MARKS[mark], names[right])
