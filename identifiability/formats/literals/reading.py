"""From JSON or a literal to its values."""

import re

from identifiability.formats.decoding import parse_json
from identifiability.formats.literals.parser import Statement, parse_literal
from identifiability.formats.literals.printouts import as_literal
from identifiability.model.errors import InputError, TooLargeError

_JSON_START = re.compile(r"\s*+(?:[\[{]|\Z)")
_JSON_OBJECT = re.compile(r'[\s\[]*+\{\s*+"[^"\n]*+"\s*+:')


def read_statements(
    text: str, *, json_only: bool = False, exact_decimals: bool = False
) -> tuple[list[Statement], bool]:
    """The statements, and whether the text is JSON, whose own reader is much faster."""
    flaw = None
    if json_only or _JSON_START.match(text):
        try:
            return [("", parse_json(text, exact_decimals=exact_decimals))], True
        except InputError as error:
            if json_only or isinstance(error, TooLargeError) or not text.strip():
                raise
            flaw = error
    try:
        statements = parse_literal(as_literal(text) or text)
    except InputError:
        if flaw and _JSON_OBJECT.match(text):
            raise flaw from None
        raise
    if not statements:
        raise InputError("There is nothing here but comments. Check the file.")
    return statements, False
