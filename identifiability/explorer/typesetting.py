"""A report as JSON, with its formulas as trees of MathML.

The page builds elements from these trees and never parses markup, so a name stays text.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import unescape
from typing import TypeAlias
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from identifiability.explorer.fields import Json
from identifiability.report.algebra.formula_latex import node_latex
from identifiability.report.document import (
    Block,
    Bullets,
    Document,
    Formula,
    Heading,
    Matrices,
    Paragraph,
    Table,
)
from identifiability.report.escaping import terminal_text

Tree: TypeAlias = "tuple[str, dict[str, str], list[Tree | str]]"
"""A tag, its attributes and its children."""

_FIRST_STAND_IN = 0xF0000  # Private use. LaTeX for a name holds none, as they are not printable.
_PAGE_BREAKS = re.compile(r"\\allowbreak\b")


def typeset(document: Document, names: Sequence[str] = ()) -> list[Json]:
    """`names` are kept from the converter, which knows few of LaTeX's escapes for text."""
    # A name of digits stands in the LaTeX as it is, and must not be mistaken for a coefficient.
    worded = [name for name in names if node_latex(name) != name]
    stand_ins = {name: chr(_FIRST_STAND_IN + number) for number, name in enumerate(worded)}
    hidden = {node_latex(name): rf"\text{{{sign}}}" for name, sign in stand_ins.items()}
    restored = {ord(sign): terminal_text(name) for name, sign in stand_ins.items()}
    # Escapes can make two names one, as with a Greek and a Latin A. Plain text tells those apart.
    ambiguous = len(hidden) < len(stand_ins)
    a_name = re.compile("|".join(map(re.escape, hidden)) or "(?!)")

    def tree(element: Element) -> Tree:
        text = [unescape(element.text).translate(restored)] if element.text else []
        return element.tag, dict(element.attrib), [*text, *map(tree, element)]

    def cell(content: str | Formula) -> str | Json:
        if isinstance(content, str):
            return terminal_text(content)
        if not content.latex or (ambiguous and a_name.search(content.latex)):
            return terminal_text(content.text)
        latex = a_name.sub(lambda name: hidden[name[0]], _PAGE_BREAKS.sub("", content.latex))
        return {"text": terminal_text(content.text), "math": [*map(tree, _converted(latex))]}

    def cells(rows: Sequence[Sequence[str | Formula]]) -> list[list[str | Json]]:
        return [[*map(cell, row)] for row in rows]

    def block(given: Block) -> Json:
        match given:
            case Heading(text, tone):
                return {"kind": "heading", "text": cell(text), "tone": tone}
            case Paragraph(text):
                return {"kind": "paragraph", "text": cell(text)}
            case Bullets(items):
                return {"kind": "bullets", "items": [*map(cell, items)]}
            case Formula():
                return {"kind": "formula", "formula": cell(given)}
            case Table(header, rows):
                return {"kind": "table", "header": [*map(cell, header)], "rows": cells(rows)}
            case Matrices(matrices):
                boxes = [
                    {"title": cell(m.title), "names": [*map(cell, m.names)], "rows": cells(m.rows)}
                    for m in matrices
                ]
                return {"kind": "matrices", "items": boxes}

    return [*map(block, document)]


@lru_cache(maxsize=4096)
def _converted(latex: str) -> Element:
    return convert_to_element(latex)
