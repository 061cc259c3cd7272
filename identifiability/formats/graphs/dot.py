"""Graphviz's DOT language, and dagitty's dialect of it.

pydot is far too slow for large or nested files (see benchmarks/reading.py), so the grammar is
parsed here and the tests compare the two.
"""

import html
import re
from collections.abc import Collection, Iterator

from identifiability.formats.graphs.draft import Draft, Reading, too_many_edges
from identifiability.formats.graphs.naming import (
    add_nodes,
    arrow_mark,
    circle_error,
    marks_hidden,
    require_plain_names,
)
from identifiability.formats.messages import check_nesting, shown, warn
from identifiability.formats.tokens import Tokens
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.limits import MAX_EDGES

# A bare name may hold - and /: Graphviz itself would read IL-6 as the two nodes IL and -6.
_TOKEN = re.compile(
    r"""(?>(?:\s++|//[^\n]*+|/\*.*?\*/|(?<![^\s;])\#[^\n]*+)*)(?:
        (?P<mark><->|<-@|@->|@-@|@--|--@|->|<-|--)
      | (?P<single>'[^'\n]*+'(?![\w']))
      | (?P<bare>(?>(?:[^\s{}\[\];,=:"<>@/+-]++|-(?![->])|/(?![/*])|(?<=\w)\+)+))
      | (?P<quoted>"(?>(?:[^"\\]++|\\.)*)")
      | (?P<end>\Z)
      | (?P<sign>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
# Most statements of a large file are one edge between simple names, and need no tokens.
_PLAIN_EDGE = re.compile(r'("?)([^\W_]\w*+)\1 *+-> *+("?)([^\W_]\w*+)\3(?: *+;|(?=\n\s*+[\w"}]))')
_ESCAPE = re.compile(r'\\(["\\])|\\\n')
_NO_NAME = re.compile(r"^\W++$|^'|[|~→←↔⟶⊣“”‘]|^[^(]*+(?<=\))$|\([^)]*+$")
_ANGLE = re.compile("[<>]")
_R_CALL = re.compile(r"""\s*(?:[\w.]+\s*(?:<-|=)\s*)?(?:dagitty::)?dagitty\(\s*(['"])""")
_DAGITTY_KINDS = ("dag", "pdag", "mag", "pag", "digraph", "graph")
_KEYWORDS = ("node", "edge", "graph", "digraph", "subgraph", "strict")
_EDGE_STYLE = ("dir", "arrowhead", "arrowtail", "style", "blunt")
# Where `node [latent=true]` is kept among the defaults of a block.
_NEW_NODES = "new nodes"

Attributes = dict[str, str]


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    return _parse(text, reading, "DOT")


def parse_dagitty(text: str, reading: Reading) -> Iterator[Draft]:
    if call := _R_CALL.match(text):
        text = "\n" * call[0].count("\n") + text[call.end() :].rstrip().rstrip(") \n")
        text = text.removesuffix(call[1]).replace("\\" + call[1], call[1])
    return _parse(text, reading, "dagitty")


def _parse(text: str, reading: Reading, format: str) -> Iterator[Draft]:
    tokens = Tokens(_TOKEN, text)
    while tokens.kind != "end":
        parser = _Parser(tokens, Draft(format, reading))
        with tokens.naming_the_line(format):
            parser.graph()
        yield parser.finish()
        tokens.skip(";")


class _Parser:
    def __init__(self, tokens: Tokens, draft: Draft) -> None:
        self.tokens, self.draft = tokens, draft
        self.is_dot = draft.format == "DOT"
        self.operator = "->"
        self.labels: dict[str, str] = {}
        self.names: dict[str, str] = {}
        self.is_hidden: dict[str, bool] = {}
        self.subgraphs: dict[str, tuple[dict[str, None], Attributes]] = {}
        self.invisible = 0

    def graph(self) -> None:
        tokens = self.tokens
        if tokens.value.lower() == "strict":
            tokens.take()
        if tokens.value.lower() not in (("digraph", "graph") if self.is_dot else _DAGITTY_KINDS):
            raise tokens.unexpected("'digraph'" if self.is_dot else "'dag'")
        self.operator = "--" if tokens.take().lower() == "graph" else "->"
        if tokens.value != "{":
            self.name()
        self.block({}, 1)

    def finish(self) -> Draft:
        for name in filter(self.is_hidden.get, self.is_hidden):
            self.draft.hide(name)
        if self.invisible:
            warn(
                f"Edges with style=invis were read like any other ({self.invisible:,} of them). "
                "If they only serve the layout, delete them."
            )
        # igraph numbers the nodes, and keeps their names in an attribute.
        if given := self.labels | self.names:
            labels = {name: given.get(name, "") for name in self.draft.positions}
            self.draft.positions = {}  # The same nodes return, in order, under their labels.
            add_nodes(self.draft, labels)
        return self.draft

    def block(self, defaults: Attributes, depth: int) -> dict[str, None]:
        """Read { ... } and return its nodes. `defaults` is the style of edges within it."""
        check_nesting(depth)
        tokens = self.tokens
        tokens.expect("{")
        members: dict[str, None] = {}
        while not tokens.skip("}"):
            if tokens.kind == "end":
                raise tokens.unexpected("'}'")
            if depth == 1 and not defaults and self.operator == "->" and self.plain_edge():
                continue
            if not (tokens.skip(";") or tokens.skip(",")):
                self.statement(members, defaults, depth)
        return members

    def plain_edge(self) -> bool:
        edge = _PLAIN_EDGE.match(self.tokens.text, self.tokens.start)
        if not edge or edge[2].lower() in _KEYWORDS or edge[4].lower() in _KEYWORDS:
            return False
        self.draft.edge(edge[2], edge[4])
        self.tokens.resume(edge.end())
        return True

    def statement(self, members: dict[str, None], defaults: Attributes, depth: int) -> None:
        tokens = self.tokens
        if (word := tokens.value.lower()) in ("node", "edge", "graph") and self.is_dot:
            tokens.take()
            if tokens.value != "[":
                raise _keyword_error(word)
            attributes = self.attributes()
            if word == "edge":
                defaults.update((key, attributes[key]) for key in _EDGE_STYLE if key in attributes)
            elif word == "node" and (hidden := marks_hidden(attributes)) is not None:
                defaults[_NEW_NODES] = "hidden" if hidden else ""
            elif word == "graph":
                self.graph_attributes(attributes)
            return
        is_group = self.at_group()
        if is_group:
            ends = [self.group(defaults, depth)]
        else:
            name = self.node_name()
            if tokens.skip("="):
                self.graph_attributes({name: self.name()})
                return
            ends = [self.node_list(name, defaults)]
        marks = []
        while tokens.kind == "mark":
            if self.is_dot and tokens.value != self.operator:
                raise InputError(
                    f"This graph's edges are written {self.operator}, not {tokens.value}. Write "
                    "a -> b in a digraph, with [dir=back], [dir=both] or [dir=none] if need be."
                )
            marks.append(tokens.take())
            if self.at_group():
                ends.append(self.group(defaults, depth))
            else:
                ends.append(self.node_list(self.node_name(), defaults))
                if len(ends[-1]) > 1 and tokens.kind == "mark":
                    raise InputError(
                        "A comma stands between two edges, where DOT would read a list of nodes. "
                        "Separate edges with semicolons, and put a list of nodes in { }."
                    )
        attributes = self.attributes()
        if depth > 1:
            members.update((name, None) for names in ends for name in names)
        if marks:
            style = defaults | attributes
            for sources, mark, targets in zip(ends, marks, ends[1:], strict=False):
                self.join(sources, mark, targets, style)
        elif attributes and not is_group:
            if (label := attributes.get("label", "").strip()) not in ("", "\\N"):
                self.labels.update(dict.fromkeys(ends[0], label))
            if name := attributes.get("name", "").strip():
                self.names.update(dict.fromkeys(ends[0], name))
            hidden = marks_hidden(attributes)
            if not self.is_dot and attributes.keys() & {"l", "u"}:  # dagitty's abbreviations.
                hidden = True
            if hidden is not None:
                self.is_hidden.update(dict.fromkeys(ends[0], hidden))

    def graph_attributes(self, attributes: Attributes) -> None:
        if attributes.get("self_loops") == "listed":
            self.draft.loops_are_listed = True

    def join(
        self, sources: Collection[str], mark: str, targets: Collection[str], style: Attributes
    ) -> None:
        if len(self.draft.arcs) + len(sources) * len(targets) > MAX_EDGES:
            raise too_many_edges()
        if style and self.is_dot:
            mark = _drawn_mark(mark, style)
            self.invisible += "invis" in style.get("style", "")
        for source in sources:
            for target in targets:
                if "@" in mark:
                    raise circle_error(source, target)
                self.draft.join(source, mark, target)

    def at_group(self) -> bool:
        value = self.tokens.value
        return value == "{" or (self.is_dot and value.lower() == "subgraph")

    def group(self, defaults: Attributes, depth: int) -> Collection[str]:
        if self.tokens.value != "{":
            self.tokens.take()
        if self.tokens.value == "{":
            return self.block(dict(defaults), depth + 1)
        # A subgraph that is opened again keeps its nodes and its style of edges.
        members, style = self.subgraphs.setdefault(self.name(), ({}, dict(defaults)))
        members.update(self.block(style, depth + 1))
        return members

    def node_list(self, name: str, defaults: Attributes) -> list[str]:
        tokens, names = self.tokens, []
        while True:
            names.append(name)
            if defaults.get(_NEW_NODES) and name not in self.draft.positions:
                self.is_hidden[name] = True
            self.draft.node(name)
            while self.is_dot and tokens.skip(":"):
                self.name()  # A port or a compass point.
            if not (self.is_dot and tokens.skip(",")) or tokens.value in ("}", ";"):
                return names
            name = self.node_name()

    def node_name(self) -> str:
        if self.is_dot and self.tokens.value.lower() in _KEYWORDS:
            raise _keyword_error(self.tokens.value)
        word = self.tokens.value
        if self.tokens.kind == "bare" and not word.isalnum() and _NO_NAME.search(word):
            raise InputError(
                f"{shown(word)} is no name and no arrow. Write a -> b, and put a name with "
                "punctuation in double quotes."
            )
        return self.name()

    def name(self) -> str:
        tokens = self.tokens
        if tokens.kind == "bare":
            return tokens.take()
        if tokens.kind == "single":
            return tokens.take()[1:-1]
        if tokens.value == "<":
            return self.markup()
        pieces: list[str] = []
        while not pieces or tokens.skip("+"):
            if tokens.kind != "quoted":
                raise tokens.unexpected("a name")
            pieces.append(_ESCAPE.sub(r"\1", tokens.take()[1:-1]))
        return "".join(pieces)

    def markup(self) -> str:
        """The text of an HTML string, <...>, without its tags."""
        tokens, depth, pieces = self.tokens, 0, []
        position = tokens.start
        for angle in _ANGLE.finditer(tokens.text, position):
            if depth == 1:
                pieces.append(tokens.text[position : angle.start()])
            depth += 1 if angle[0] == "<" else -1
            position = angle.end()
            if not depth:
                tokens.end = position
                tokens.take()
                return html.unescape("".join(pieces)).strip()
        raise InputError("A < is not closed. Close it, or put the name in double quotes.")

    def attributes(self) -> Attributes:
        tokens, found = self.tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                if not (tokens.skip(",") or tokens.skip(";")):
                    key = self.name()
                    found[key] = self.name() if tokens.skip("=") else "true"
        return found


def _keyword_error(word: str) -> InputError:
    return InputError(f'{word} is a keyword of DOT. If it is a node\'s name, write "{word}".')


def _drawn_mark(operator: str, style: Attributes) -> str:
    """An edge points where Graphviz draws its arrowheads."""
    if style.get("blunt") == "true":
        return "|-|"
    direction = style.get("dir", "").lower() or ("forward" if operator == "->" else "none")
    if direction not in ("forward", "back", "both", "none"):
        raise InputError(f"dir={shown(direction)} is unknown. Use forward, back, both or none.")
    head = style.get("arrowhead") if direction in ("forward", "both") else "none"
    tail = style.get("arrowtail") if direction in ("back", "both") else "none"
    if direction == "both" and "odot" in (head, tail):
        return "@-@"
    return arrow_mark(tail != "none", head != "none")


def _quote(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def write(graph: Graph, mark_listed: bool) -> str:
    require_plain_names(graph.nodes, "DOT")
    if any(len(index) > 2 for index in graph.blunt):
        raise InputError("DOT has no edges of three or more nodes. Write graph text or GraphML.")
    names = [_quote(name) for name in graph.nodes]
    lines = ["self_loops=listed"] if mark_listed else []
    # Graphviz would draw &lt; in a name as <, so such a name gets a label that shows it as it is.
    lines += [f"{n} [label={n.replace('&', '&amp;')}]" if "&" in n else n for n in names]
    lines += [f"{names[node]} [latent=true, style=dashed]" for node in graph.hidden]
    lines += [f"{names[source]} -> {names[target]}" for source, target in graph.arcs]
    blunt = "[blunt=true, dir=both, arrowhead=tee, arrowtail=tee]"
    lines += [f"{names[one]} -> {names[other]} {blunt}" for one, other in graph.blunt]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
