"""What a result has to say, apart from how it is shown. All strings are plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Tone = Literal["good", "bad", "neutral"]


@dataclass(frozen=True)
class Heading:
    """A tone colours an answer: good for yes, bad for no, neutral for an open question."""

    text: str
    tone: Tone | None = None


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Formula:
    """Mathematics, as plain text and as LaTeX. Node names in the LaTeX need `latex_text`."""

    text: str
    latex: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str | Formula]]


@dataclass(frozen=True)
class Matrix:
    """A titled matrix. `names` label its rows and its columns alike."""

    title: str
    rows: Sequence[Sequence[str | Formula]]
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Matrices:
    """Matrices side by side, as far as there is room."""

    items: Sequence[Matrix]


Block = Heading | Paragraph | Bullets | Formula | Table | Matrices
Document = Sequence[Block]
