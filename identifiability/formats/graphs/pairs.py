"""Edges as Python prints them: [(1, 2), (2, 3)]. Nothing is evaluated."""

import re
from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

_NAME = r"""\s*+('[^'\\\n]*+'|"[^"\\\n]*+"|[^\s,()'"]++)\s*+"""
# A space alone parts no pairs: networkx writes the edge between two tuples as (0, 0) (0, 1).
_PAIR = re.compile(rf"\({_NAME},{_NAME}\)[ \t]*+(?:[,;\n]\s*+|\Z)")


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    draft = Draft("a list of pairs", reading)
    text = re.sub(r"(?m)^[ \t]*#.*", "", text).strip()
    if text[0] + text[-1] in ("[]", "{}"):
        text = text[1:-1].strip()
    position = 0
    while position < len(text):
        if not (pair := _PAIR.match(text, position)):
            raise InputError(
                f"{shown(text[position : position + 80])} is not a list of pairs. Write the "
                "edges as (a, b), (b, c) or as a -> b, b -> c."
            )
        draft.edge(*(name[1:-1] if name[0] in "'\"" else name for name in pair.groups()))
        position = pair.end()
    yield draft
