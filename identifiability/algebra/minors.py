"""A minor that is not zero, as a proof shows it."""

from dataclasses import dataclass
from fractions import Fraction
from math import prod


@dataclass(frozen=True)
class Minor:
    """Rows and columns are places in the whole matrix. In their order it is block triangular.

    `blocks` has the size and the determinant of each diagonal block.
    """

    rows: list[int]
    columns: list[int]
    entries: list[list[Fraction]]
    blocks: list[tuple[int, Fraction]]

    @property
    def determinant(self) -> Fraction:
        return prod((value for _, value in self.blocks), start=Fraction(1))


@dataclass(frozen=True)
class ModularMinor:
    rows: list[int]
    columns: list[int]
    prime: int
    determinant: int
