"""What a result has to say, apart from how it is shown. All strings are plain text.

Every command loads this module, and named tuples are much cheaper to define than dataclasses.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Tone = Literal["good", "bad", "neutral"]


class Heading(NamedTuple):
    """A tone colours an answer: good for yes, bad for no, neutral for an open question."""

    text: str
    tone: Tone | None = None


class Paragraph(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Formula(NamedTuple):
    """Mathematics, as plain text and as LaTeX. Node names in the LaTeX need `latex_text`."""

    text: str
    latex: str


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str | Formula]]


class Matrix(NamedTuple):
    """A titled matrix. `names` label its rows and its columns alike."""

    title: str
    rows: Sequence[Sequence[str | Formula]]
    names: Sequence[str] = ()


class Matrices(NamedTuple):
    """Matrices side by side, as far as there is room."""

    items: Sequence[Matrix]


Block = Heading | Paragraph | Bullets | Formula | Table | Matrices
Document = Sequence[Block]
