"""How much algebra is shown: a summary on a screen, or the whole in a file."""

from collections.abc import Sequence
from typing import Literal, TypeVar

from identifiability.algebra.expression import Expression
from identifiability.model.phrases import listed
from identifiability.report.algebra.formula_latex import expression_latex
from identifiability.report.document import Formula
from identifiability.report.page import PAGE_WIDTH, width

T = TypeVar("T")
Medium = Literal["text", "page", "notebook"]
MOST_ITEMS = 40
_LONGEST_POLYNOMIAL = 600


class Extent:
    """Shortens what is long, unless all is wanted, and remembers that it did."""

    def __init__(self, whole: bool, medium: Medium = "text") -> None:
        self.whole, self.medium, self.shortened = whole, medium, False

    def first(self, items: Sequence[T], most: int = MOST_ITEMS) -> Sequence[T]:
        return items if self.fits(len(items), most) else items[:most]

    def fits(self, size: int, most: int) -> bool:
        fitting = self.whole or size <= most
        self.shortened |= not fitting
        return fitting

    def joined(self, items: Sequence[str], most: int = 12) -> str:
        return listed(items, len(self.first(items, most))) or "none"

    def formula(
        self, expression: Expression, longest: int = _LONGEST_POLYNOMIAL, beside: float = 6
    ) -> Formula:
        """`beside` is the width, in ems, of what shares the formula's line on a page."""
        most = None if self.whole else longest
        self.shortened |= most is not None and expression.is_longer_than(most)
        if self.medium == "text":  # The LaTeX of a long formula costs more than computing it.
            return Formula(expression.text(most), "")
        latex = expression_latex(expression, most)
        if self.medium == "page" and width(latex) + beside > PAGE_WIDTH:
            latex = expression_latex(expression, most, breakable=True)
        return Formula(expression.text(most), latex)

    def equation(self, left: Formula, expression: Expression, unfinished: bool = False) -> Formula:
        dots = Formula(" + ...", r" + \cdots") if unfinished else Formula("", "")
        right = self.formula(expression, beside=width(f"{left.latex} = {dots.latex}"))
        return Formula(
            f"{left.text} = {right.text}{dots.text}", f"{left.latex} = {right.latex}{dots.latex}"
        )
