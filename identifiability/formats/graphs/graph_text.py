"""The project's own notation: `raf -> mek -> erk, raf |-| erk`."""

import json
import re
import unicodedata
from collections.abc import Iterator

from identifiability.formats.graphs.doubts import Doubts
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph

_BARE = r"""(?>(?:[^\s,;"“”„#<>|→←↔⟶⊣-]++|-(?![->]|\|(?!-\|)))+)"""
_TOKEN = re.compile(
    rf"""\s*+(?:
        (?P<quoted>"(?>(?:[^"\\]|\\.)*)"|[“„][^“”]*+[”“]|'[^']*+'(?![^\s,;<|→←-])|‘[^‘’]*+’)
      | (?P<mark>\|-\||<--?>|<--(?=\s)|<-(?!-\S)|(?<!\S)-->|->
            |--?\|(?!-\|)|(?<=\s)\|--?(?=\s)|---?(?![->])|[→←↔⟶⊣])
      | (?P<bare>{_BARE})
      | (?P<end>[,;]|(?<![^\s,;"])\#.*|$)
      | (?P<stray>.)
    )""",
    re.VERBOSE,
)
# Most lines of a large file are one edge between simple names, and need no tokens.
_PLAIN_NAME = r"(\w++(?>(?:[-/.]\w++)*))"
_PLAIN_EDGE = re.compile(rf'\s*+("?){_PLAIN_NAME}\1\s*+->\s*+("?){_PLAIN_NAME}\3\s*+')
_NEEDS_NO_QUOTES = re.compile(r"\w+(?:[-/.+]\w+)*")
_ESCAPE = re.compile(r'(?:\\u[0-9a-fA-F]{4})+|\\["\\nrt]')
_LISTED = re.compile(r"^[ \t]*#[ \t]*self-loops:[ \t]*listed[ \t]*$", re.MULTILINE)
_HIDDEN = re.compile(r"\[(?:hidden|latent|unobserved)\]$", re.IGNORECASE)
_OTHER_ARROW = re.compile("[⇄⇆⇌⇋⇒⇐⇔⟵⟷⟹⟸⟺↦⇢⇾➔➜➝➞➡]")
_SPELLINGS = {
    **dict.fromkeys(["-->", "→", "⟶", "-|", "--|", "⊣"], "->"),
    **dict.fromkeys(["<--", "←", "|-", "|--"], "<-"),
    **dict.fromkeys(["<-->", "↔"], "<->"),
    "---": "--",
}
_QUOTE_IT = "Put a name in double quotes if it has spaces or any of , ; # < > | -- in it."


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    draft = Draft("graph text", reading)
    draft.loops_are_listed = bool(_LISTED.search(text))
    doubts = Doubts()
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if plain := _PLAIN_EDGE.fullmatch(line):
                draft.edge(plain[2], plain[4])
            elif line:
                _parse_line(line, draft, doubts)
        except InputError as error:
            raise type(error)(f"Line {number}, {shown(line.strip())}: {error}") from None
    doubts.voice(draft, text)
    yield draft


def _parse_line(line: str, draft: Draft, doubts: Doubts) -> None:
    lengths = []
    previous: list[str] = []
    names: list[str] = []
    marks: list[str] = []
    is_marked = False
    for token in _TOKEN.finditer(line):
        kind = token.lastgroup or ""
        piece = token[kind]
        if kind == "end":
            if marks and len(marks) == len(names):
                raise InputError(f"No node follows {marks[-1]}. Finish the edge, as in a -> b.")
            _add_chain(names, marks, draft)
            lengths += [len(names)] if names else []
            doubts.alone += names if len(names) == 1 and not is_marked else []
            if previous and names and (len(previous) == 1) != (len(names) == 1):
                single, edge = (names, previous) if len(names) == 1 else (previous, names)
                doubts.beside += [] if single[0] in edge else single
            previous = names if piece == "," and not is_marked else []
            names, marks, is_marked = [], [], False
        elif kind == "mark":
            if len(marks) == len(names):
                raise InputError(f"No node stands before {piece}. Write an edge as a -> b.")
            marks.append(_SPELLINGS.get(piece, piece))
        elif kind == "stray":
            raise InputError(_stray_advice(piece))
        elif len(names) > len(marks) and _HIDDEN.fullmatch(piece):
            is_marked = _hide_last(names, draft)
        elif len(names) > len(marks):
            raise InputError(
                f"There is no arrow or comma between {shown(names[-1])} and {shown(piece)}. "
                "Write an edge as a -> b, and put a name with spaces in double quotes."
            )
        elif kind == "quoted":
            names.append(_unquote(piece))
        elif piece.isalnum():
            names.append(piece)
        else:
            mark = _HIDDEN.search(piece, 1)
            names.append(_checked_bare(piece[: mark.start()] if mark else piece))
            doubts.unquoted.append(names[-1])
            if mark:
                is_marked = _hide_last(names, draft)
    doubts.rows += len(lengths) > 1 and lengths[0] == 2 and set(lengths[1:]) == {1}


def _hide_last(names: list[str], draft: Draft) -> bool:
    for name in names:  # In their order of appearance.
        draft.node(name)
    draft.hide(names[-1])
    return True


def _stray_advice(character: str) -> str:
    if character in '"“”„':
        return "A quote is not closed. Close it on the same line."
    if character == "-":
        return "A dash touches an arrow. Write a -> b, or a- -> b if it is part of the name."
    if character == "#":
        return "A # touches a name. Put a space before a comment, or the name in double quotes."
    return f"{shown(character)} is not part of an edge. Write a -> b or a |-| b. {_QUOTE_IT}"


def _checked_bare(name: str) -> str:
    if not name.isalnum():
        if any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}")):
            raise InputError(
                f"The brackets in {shown(name)} do not pair up. Write each edge by itself, as in "
                "a -> b, a -> c, or put the name in double quotes."
            )
        if arrow := _OTHER_ARROW.search(name):
            raise InputError(
                f"{shown(arrow[0])} is not an arrow that is read. Write a -> b, or put the name "
                "in double quotes."
            )
        if not name.isprintable():
            raise InputError(f"The name {shown(name)} holds an invisible character. Remove it.")
    return name


def _unquote(piece: str) -> str:
    if piece[0] != '"':
        return piece[1:-1]
    return _ESCAPE.sub(lambda escape: json.loads(f'"{escape[0]}"'), piece[1:-1])


def _add_chain(names: list[str], marks: list[str], draft: Draft) -> None:
    for name in names:
        draft.node(name)
    if "|-|" in marks:
        if len(set(marks)) > 1:
            raise InputError("A chain mixes arrows with |-|. Give the blunt edge by itself.")
        draft.blunt_edge(names)
        return
    for left, mark, right in zip(names, marks, names[1:], strict=False):
        draft.join(left, mark, right)


def quote(name: str) -> str:
    # Files are normalised as they are read, so only escapes keep a decomposed accent.
    composed = unicodedata.is_normalized("NFC", name)
    if composed and _NEEDS_NO_QUOTES.fullmatch(name):
        return name
    escaped = name.replace("\\", "\\\\").replace('"', '\\"')
    safe = (c if c.isprintable() and (composed or c.isascii()) else _code(c) for c in escaped)
    quoted = '"' + "".join(safe) + '"'
    # A line that holds only "[a]" would be taken for a bnlearn model string.
    return quoted.replace("[", _code("["), 1) if name.startswith("[") else quoted


def _code(character: str) -> str:
    units = character.encode("utf-16-be").hex()
    return "".join("\\u" + units[start : start + 4] for start in range(0, len(units), 4))


def write(graph: Graph, mark_listed: bool) -> str:
    names = [quote(name) for name in graph.nodes]
    lines = ["# self-loops: listed"] if mark_listed else []
    # Nodes are declared only where the edges alone would lose one or change their order.
    appearing = dict.fromkeys(node for edge in graph.arcs + graph.blunt for node in edge)
    if list(appearing) != list(range(graph.size)):
        lines += names
    edges = [f"{names[source]} -> {names[target]}" for source, target in graph.arcs]
    edges += [" |-| ".join(names[node] for node in index) for index in graph.blunt]
    hidden = [f"{names[node]} [hidden]" for node in graph.hidden]
    return "\n".join(lines + edges + hidden) + "\n"
