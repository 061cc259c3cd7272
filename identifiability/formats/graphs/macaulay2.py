"""Digraphs of Macaulay2's package Graphs, such as digraph {{1,2},{2,3}}. Nothing is evaluated."""

import re
from collections.abc import Iterator
from typing import Any

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.naming import Names
from identifiability.formats.messages import check_nesting, shown
from identifiability.formats.tokens import Tokens
from identifiability.model.errors import InputError

_TOKEN = re.compile(
    r"""(?>(?:\s++|--[^\n]*+|-\*.*?\*-)*)(?:
        (?P<bare>-?[\w']++(?:(?<=_)[({][\w, ]*+[)}])?)
      | (?P<quoted>"(?>(?:[^"\\]++|\\.)*)")
      | (?P<end>\Z)
      | (?P<sign>=>|:=|.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_CLOSERS = {"{": "}", "(": ")"}
_FORMS = "Write digraph {{1,2},{2,3}}, digraph {{1,{2}},{2,{}}} or digraph({1,2,3}, {{1,2}})."


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    tokens = Tokens(_TOKEN, text)
    with tokens.naming_the_line("Macaulay2"):
        while tokens.kind != "end":
            if tokens.skip("digraph") or tokens.skip("Digraph"):
                if tokens.value not in _CLOSERS:
                    raise InputError(f"This digraph is not written out as lists. {_FORMS}")
                is_call = tokens.value == "("
                value = _value(tokens, 1)
                yield _draft(value if is_call else [value], reading)
            elif tokens.skip("needsPackage") or tokens.skip("loadPackage"):
                _value(tokens, 1)
            elif tokens.value in ("{", "}", ",", ";", "restart"):
                tokens.take()
            else:
                word = tokens.take()
                if not (tokens.skip("=") or tokens.skip(":=")):
                    raise InputError(f"{shown(word)} is not part of a digraph. {_FORMS}")


def _value(tokens: Tokens, depth: int) -> Any:
    """A name as a string, a list as a list, and `key => value` as a tuple."""
    check_nesting(depth)
    value: Any
    if tokens.value in _CLOSERS:
        closer, value = _CLOSERS[tokens.take()], []
        while not tokens.skip(closer):
            if value and not tokens.skip(","):
                raise InputError(f"A comma or {closer} is missing. {_FORMS}")
            value.append(_value(tokens, depth + 1))
    elif tokens.kind == "quoted":
        value = re.sub(r'\\(["\\])', r"\1", tokens.take()[1:-1])
    elif tokens.kind == "bare":
        value = tokens.take().replace(" ", "")
    else:
        raise tokens.unexpected("a name or a list")
    return (value, _value(tokens, depth + 1)) if tokens.skip("=>") else value


def _names(value: Any) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
        raise InputError(f"{shown(value)} is not a list of nodes. {_FORMS}")
    return value


def _draft(arguments: list[Any], reading: Reading) -> Draft:
    draft = Draft("Macaulay2", reading)
    lists = [argument for argument in arguments if isinstance(argument, list)]
    options = [argument for argument in arguments if not isinstance(argument, list)]
    if len(lists) not in (1, 2) or any(o[0] not in ("Singletons", "EntryMode") for o in options):
        raise InputError(f"The digraph has arguments that are not understood. {_FORMS}")
    declared = Names({name: name for name in _names(lists[0])}) if len(lists) == 2 else None
    for name in declared or ():
        draft.node(name)
    for entry in lists[-1]:
        if isinstance(entry, str) or len(entry) != 2:
            raise InputError(f"{shown(entry)} is not an edge or a node with its children. {_FORMS}")
        source, *targets = _names(
            [entry[0], *(entry[1] if isinstance(entry[1], list) else entry[1:])]
        )
        for name in (source, *targets):
            draft.node(name if declared is None else declared[name])
        for target in targets:
            draft.edge(source, target)
    for option, value in options:
        for name in _names(value) if option == "Singletons" else ():
            draft.node(name)
    return draft
