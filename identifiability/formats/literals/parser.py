"""One grammar for the literals of Python, R, MATLAB, Julia, Macaulay2, Mathematica and the like.

    statement = [name ("=" | ":=" | "<-")] value
    value     = term [mark value]
    term      = word | string | [word] opener {value} closer

Commas or spaces part the values in brackets. Nothing is evaluated: a call stays a `Call`, and
whoever uses it refuses the calls that it does not know.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from identifiability.formats.messages import check_nesting, shown
from identifiability.formats.tokens import Tokens
from identifiability.model.errors import InputError

_TOKEN = re.compile(
    r"""(?>(?: (?<![\w"'\ \t])[ \t]*+--(?![>|])[^\n]*+ | (?<![^\n])[ \t]*+//[^\n]*+
             | [ \t]++ | \s | (?:\#|%(?![^\s%]++%))[^\n]*+ | -\*\s.*?\*- | \(\*\s.*?\*\) )*)(?:
        (?P<mark>\|-\||<->|--?>|<-|--|-\||=>|:=|=|:(?![^\W\d])|(?<=[\w"']):|[→←↔]|\\\[\w++\])
      | (?P<bare>-?[0-9]++\ *+//?\ *+[0-9]++(?![\w./]) | [0-9]++\ *+\.\.\ *+[0-9]++
          | :?(?>(?:(?<=_)[({][\w, ]*+[)}] | [^\s,;:=()\[\]{}<>|"'\#%→←↔-]++ | -(?![->|])
                    | (?<=\w)(?:'|::?(?=[^\W\d])|\([+-]\)|\[[0-9]++\]))+))
      | (?P<quoted>"(?>(?:[^"\\]++|\\.)*)"|'(?>(?:[^'\\\n]++|\\.)*)')
      | (?P<end>\Z)
      | (?P<sign>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
# Most lists of a large literal hold only simple names or numbers, and need no tokens.
_PLAIN = r" *+(?:[^\W\d]\w*+|-?[0-9]++(?:\.[0-9]*+)?) *+"
_PLAIN_LIST = re.compile(rf".((?>(?:{_PLAIN},)*){_PLAIN})([\])}}])")
_PLAIN_ITEM = re.compile(rf"([\[({{])((?>(?:{_PLAIN},)*){_PLAIN})([\])}}]),\s*+(?=[\[({{])")
_COLUMNS = re.compile(r"\[ *+\[[^\[\],;]++[,;][^\[\]]++\] *+\[")
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_MARKS = {
    **dict.fromkeys(["-->", "→", "-|", r"\[DirectedEdge]", r"\[Rule]"], "->"),
    **{"←": "<-", "↔": "<->", r"\[UndirectedEdge]": "--", ":=": "="},
}
_EDGES = {"directededge": "->", "rule": "->", "edge": "->", "undirectededge": "--"}
# Macaulay2 applies these without parentheses.
_PREFIXES = {"digraph", "graph", "matrix", "mutablematrix", "tolist", "set", "hashtable"}
_LISTS = {"c", "list", "tolist", "tuple", "set", "dict", "hashtable", "data.frame", "tibble"}
_LISTS |= {"outedgeview", "outedgedataview", "outmultiedgeview", "adjacencyview", "matrixform"}
_LISTS |= {"inedgeview", "inedgedataview"}
_NUMBER_TYPE = re.compile(r"u?int\d*|float\d*|integer|decimal|rational|fraction|str_|bool_?|any")
_TYPED = re.compile(r"(-?[0-9]+)L|(?:np|numpy)\.(True|False)_|(-?[0-9.]+)`[0-9.]*")
# Names in a word processor's quotes, Python 2's strings and Julia's symbols.
_DECORATED = re.compile(r"‘(.+)’|“(.+)”|u'(.+)'|:(\w+)")
_OMISSION = {"...", "..", "…", "⋮", "⋱", "⋯"}


class Word(str):
    """A name or a number that stood without quotes."""

    __slots__ = ()


class Bracketed(list["Value"]):
    """A list that knows its opening bracket, which tells a tuple or a set from a row."""

    __slots__ = ("opener",)

    def __init__(self, opener: str, items: Iterable[Value]) -> None:
        super().__init__(items)
        self.opener = opener


@dataclass(frozen=True)
class Link:
    """Two values with an arrow, a colon or an equals sign between them."""

    left: Value
    mark: str
    right: Value


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list[Value]
    keywords: dict[str, Value] = field(default_factory=dict)

    @property
    def function(self) -> str:
        return function_name(self.name)


Value: TypeAlias = "str | int | float | list[Value] | dict[str, Value] | Link | Call | None"
"""What JSON can hold, and links and calls. The parser leaves numbers as text."""
Statement: TypeAlias = tuple[str, Value]
"""A value with the name that it is assigned to, which may be empty."""


def function_name(written: str) -> str:
    """Without its package and in lower case: np.array and Array are one."""
    name = written.lower().rpartition("::")[2]
    return name if name == "data.frame" else name.rpartition(".")[2]


def opener_of(value: Value) -> str:
    return value.opener if isinstance(value, Bracketed) else ""


def parse_literal(text: str) -> list[Statement]:
    tokens = Tokens(_TOKEN, text)
    statements: list[Statement] = []
    with tokens.naming_the_line("a pasted literal"):
        while tokens.kind != "end":
            value, name = _value(tokens, 1), ""
            if isinstance(value, Link) and isinstance(value.left, str):
                if value.mark not in ("=", "<-"):
                    raise InputError("An arrow stands outside the brackets. Move it inside.")
                name, value = value.left, value.right
            statements.append((name, _with_variables(value, statements)))
            ended = tokens.skip(";") or tokens.skip(",") or tokens.skip(":")
            if not (ended or tokens.kind == "end" or "\n" in tokens.gap()):
                raise InputError(
                    f"{shown(text[tokens.start : tokens.start + 80].strip())} follows the closing "
                    "bracket, and nothing is evaluated. Paste the result alone."
                )
    if len(statements) > 1 and all(not name and opener_of(value) for name, value in statements):
        return [("", [value for _, value in statements])]
    return statements


def _with_variables(value: Value, earlier: list[Statement]) -> Value:
    """In `s = [1 2]; t = [2 3]; digraph(s, t)`, the call uses up the statements before it."""
    if isinstance(value, Call):
        for place, argument in enumerate(value.arguments):
            if isinstance(argument, Word) and argument in (known := dict(earlier[-20:])):
                value.arguments[place] = known[argument]
                earlier[-20:] = [one for one in earlier[-20:] if one[0] != argument]
    return value


def _value(tokens: Tokens, depth: int) -> Value:
    term = _term(tokens, depth)
    if tokens.kind != "mark" or (depth <= 2 and tokens.value == ":" and not isinstance(term, str)):
        return term
    mark = tokens.take()
    return Link(term, _MARKS.get(mark, mark), _value(tokens, depth + 1))


def _term(tokens: Tokens, depth: int) -> Value:
    check_nesting(depth)
    if tokens.kind == "quoted":
        return re.sub(r"""\\(["'\\])""", r"\1", tokens.take()[1:-1])
    if tokens.value in _CLOSERS:
        return _group(tokens, depth)
    if tokens.kind != "bare":
        raise tokens.unexpected("a number, a name or a list")
    word = tokens.take()
    if word[0].isalpha() and tokens.value in _CLOSERS:
        is_prefix = word.lower() in _PREFIXES
        if is_prefix or not tokens.gap():
            if tokens.value == "{" or (tokens.value == "[" and word.lower() == word):
                return _call(word, [_group(tokens, depth)])
            items, breaks = _items(tokens, depth)
            is_typed_array = _NUMBER_TYPE.fullmatch(word.lower()) and breaks
            return _rows(items, breaks) if is_typed_array else _call(word, items)
    elif word in ("digraph", "toList") and tokens.kind == "bare" and tokens.gap() == " ":
        return _call(word, [_term(tokens, depth + 1)])
    return _word(word)


def _word(word: str) -> str:
    if word.isalnum() and not word.endswith("L"):
        return Word(word)
    if decorated := _DECORATED.fullmatch(word):
        return decorated[decorated.lastindex or 0]
    if word in _OMISSION:
        raise InputError(
            "The printout leaves out entries. Save all of them to a file, as with "
            "numpy.savetxt('M.txt', M)."
        )
    if typed := _TYPED.fullmatch(word):
        word = typed[typed.lastindex or 0]
    word = "-" + word[1:] if word[0] == "–" else word
    return Word(word.replace(" ", "").replace("//", "/").replace("*^", "e"))


def _items(tokens: Tokens, depth: int) -> tuple[list[Value], list[int]]:
    """What stands in a pair of brackets, and where a semicolon or a line break starts a row."""
    closer = _CLOSERS[tokens.take()]
    items: list[Value] = []
    breaks, separators = [], set()
    while not tokens.skip(closer):
        if tokens.kind == "end":
            raise tokens.unexpected(repr(closer))
        if items:
            if tokens.skip(","):
                separators.add(",")
            elif tokens.skip(";") or "\n" in tokens.gap():
                breaks.append(len(items))
            else:
                separators.add(" ")
            if tokens.skip(closer):
                break
        position = tokens.start
        while (plain := _PLAIN_ITEM.match(tokens.text, position)) and (
            plain[3] == _CLOSERS[plain[1]]
        ):
            items.append(_plain_list(plain[1], plain[2]))
            position = plain.end()
        if position > tokens.start:
            separators.add(",")
            tokens.resume(position)
        items.append(_value(tokens, depth + 1))
    if " " in separators and ("," in separators or len({type(i) is Link for i in items}) > 1):
        raise InputError("A comma is missing. Add it, or put a name with spaces in quotes.")
    return items, [place for place in breaks if place < len(items)]


def _group(tokens: Tokens, depth: int) -> Value:
    opener, start = tokens.value, tokens.start
    plain = _PLAIN_LIST.match(tokens.text, start)
    if plain and plain[2] == _CLOSERS[opener]:
        tokens.resume(plain.end())
        return _plain_list(opener, plain[1])
    items, breaks = _items(tokens, depth)
    if _COLUMNS.match(tokens.text, start):
        raise InputError(
            "Lists that stand side by side without a comma are columns in Julia, but may be meant "
            "as rows. Write the rows as in [-1 0; 2 -1]."
        )
    # numpy wraps a long row within its brackets, which begins no new row.
    is_row = depth > 1 and tokens.text[max(start - 99, 0) : start].rstrip().endswith(("[", "]"))
    if breaks and not is_row and all(isinstance(item, str) for item in items):
        return _rows(items, breaks)
    if items and all(_is_keyword(item, (":",)) for item in items):
        return _by_name(items)
    return Bracketed(opener, items)


def _plain_list(opener: str, inside: str) -> Bracketed:
    return Bracketed(opener, map(Word, inside.replace(" ", "").split(",")))


def _rows(items: list[Value], breaks: list[int]) -> Call:
    return Call("matrix", [[items[a:b] for a, b in pairwise([0, *breaks, len(items)])]])


def _is_keyword(item: Value, marks: tuple[str, ...]) -> bool:
    return isinstance(item, Link) and item.mark in marks and isinstance(item.left, str)


def _by_name(items: list[Value]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for item in items:
        assert isinstance(item, Link)
        if (key := str(item.left)) in found:
            raise InputError(f"The key {shown(key)} stands twice. Remove one.")
        found[key] = item.right
    return found


def _call(name: str, items: list[Value]) -> Value:
    """Calls that only spell a number, an edge or a list are replaced by that."""
    function = function_name(name)
    if _NUMBER_TYPE.fullmatch(function) and items:
        if len(items) == 1:
            return items[0]
        if function not in ("rational", "fraction"):
            return Bracketed("[", items)
        if len(items) == 2 and all(isinstance(item, Word) for item in items):
            return Word(f"{items[0]}/{items[1]}")
    if function in _EDGES and len(items) == 2:
        return Link(items[0], _EDGES[function], items[1])
    # An arrow gives an option in Graph[{1 -> 2}, VertexLabels -> "Name"], but not in c(1 -> 2).
    has_data = function not in _LISTS and items and not isinstance(items[0], Link)
    marks = ("=", "=>", "->") if has_data else ("=",)
    arguments = [item for item in items if not _is_keyword(item, marks)]
    keywords = _by_name([item for item in items if _is_keyword(item, marks)])
    if function in _LISTS and not (arguments and keywords):
        is_wrapper = len(arguments) == 1 and not isinstance(arguments[0], str | Link)
        return keywords or (arguments[0] if is_wrapper else Bracketed("[", arguments))
    return Call(name, arguments, keywords)
