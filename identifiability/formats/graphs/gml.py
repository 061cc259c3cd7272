"""The Graph Modelling Language, as networkx, igraph, Cytoscape and yEd write it."""

import html
import re
from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.naming import add_nodes, arrow_mark, declare, marks_hidden
from identifiability.formats.messages import check_nesting
from identifiability.formats.tokens import Tokens
from identifiability.model.errors import InputError

_TOKEN = re.compile(
    r"""(?>(?:\s++|\#[^\n]*+)*)
    (?:(?P<bare>[^\s\[\]"]++)|(?P<quoted>"[^"]*+")|(?P<end>\Z)|(?P<sign>.))""",
    re.VERBOSE,
)
_REFERENCE = re.compile(r"&#?\w{1,10};")
_SINGLE = frozenset({"id", "source", "target", "directed"})

Record = dict[str, "str | Record"]
Edge = tuple[str, str, str, object]
"""A source, a mark, a target and a weight."""


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    tokens = Tokens(_TOKEN, text)
    while tokens.kind != "end":
        with tokens.naming_the_line("GML"):
            if _key(tokens) != "graph":
                _value(tokens, 1)
                continue
            nodes, hidden, edges, settings = _graph(tokens)
        yield _draft(nodes, hidden, edges, settings, reading)


def _key(tokens: Tokens) -> str:
    if tokens.kind != "bare" or not tokens.value.isidentifier():
        raise tokens.unexpected("a key or ']'")
    return tokens.take()


def _value(tokens: Tokens, depth: int) -> str | Record:
    if tokens.kind == "bare":
        return tokens.take()
    if tokens.kind == "quoted":
        text = tokens.take()[1:-1]
        return _REFERENCE.sub(lambda found: html.unescape(found[0]), text) if "&" in text else text
    if not tokens.skip("["):
        raise tokens.unexpected("a value")
    check_nesting(depth)
    record: Record = {}
    while not tokens.skip("]"):
        key = _key(tokens)
        if key in _SINGLE and key in record:
            raise InputError(f"The key {key} stands twice in one record. Remove one.")
        if key in ("node", "edge"):
            raise InputError(f"This {key} is not directly inside the graph. Is a ] missing?")
        record[key] = _value(tokens, depth + 1)
    return record


def _field(record: str | Record, key: str, default: str | None = None) -> str:
    value = record.get(key, default) if isinstance(record, dict) else default
    if not isinstance(value, str):
        raise InputError(f"A node or an edge lacks a plain value for its {key}. Add one.")
    return value


def _graph(tokens: Tokens) -> tuple[dict[str, str], list[str], list[Edge], Record]:
    nodes: dict[str, str] = {}
    edges: list[Edge] = []
    hidden, settings = [], {}
    tokens.expect("[")
    while not tokens.skip("]"):
        key = _key(tokens)
        value = _value(tokens, 2)
        if key == "node":
            if _field(value, "isGroup", "0") != "1":
                label = _field(value, "label", "") or _field(value, "name", "")
                declare(nodes, _field(value, "id"), label)
                if isinstance(value, dict) and marks_hidden(value):
                    hidden.append(_field(value, "id"))
        elif key == "edge":
            weight = value.get("weight") if isinstance(value, dict) else None
            source, target = _field(value, "source"), _field(value, "target")
            edges.append((source, _drawn_mark(value), target, weight))
        else:
            settings[key] = value
    return nodes, hidden, edges, settings


def _drawn_mark(edge: str | Record) -> str:
    """The direction that yEd's arrowheads show, or "" if the edge has none."""
    if not isinstance(edge, dict) or not (graphics := edge.get("graphics")):
        return ""
    arrow = _field(graphics, "arrow", "")
    at_source = _field(graphics, "sourceArrow", "none") != "none" or arrow in ("first", "both")
    at_target = _field(graphics, "targetArrow", "none") != "none" or arrow in ("last", "both")
    return arrow_mark(at_source, at_target) if at_source or at_target else ""


def _draft(
    nodes: dict[str, str], hidden: list[str], edges: list[Edge], settings: Record, reading: Reading
) -> Draft:
    draft = Draft("GML", reading)
    names = add_nodes(draft, nodes, labels_are_names=True)
    draft.loops_are_listed = settings.get("self_loops") == "listed"
    for node in hidden:
        draft.hide(names[node])
    usual = "->" if settings.get("directed") == "1" else "--"
    for source, mark, target, weight in edges:
        draft.check_weight(names[source], names[target], weight)
        draft.join(names[source], mark or usual, names[target])
    return draft
