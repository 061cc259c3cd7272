"""Symbols and formulas in LaTeX."""

import re
from functools import cache

from identifiability.algebra.expression import Expression, count_terms, exceeds, with_slash
from identifiability.model.symbols import SYMBOL, Naming, nodes_of
from identifiability.report.escaping import latex_text

_LETTERS = {
    "Sigma": r"\Sigma",
    "K": r"\mathcal{K}",
    "zeta": r"\zeta",
    "l": r"\lambda",
    "mu": r"\mu",
}
_PIECE = re.compile(rf"{SYMBOL.pattern}|(?<![0-9])([0-9]+)/([0-9]+)")


def node_latex(name: str) -> str:
    """A node's name in mathematics. It has no space, so a line of source never breaks in it."""
    if name.isascii() and name.isdigit():
        return name
    return rf"\text{{{latex_text(name).replace(' ', '~')}}}"


@cache
def name_latex(name: str) -> str:
    return SYMBOL.sub(lambda match: _symbol_latex(match, None), name)


def _symbol_latex(match: re.Match[str], naming: Naming) -> str:
    letter, order, subscripts = match[1], match[2], match[3]
    indices = subscripts.split("_")[1:]
    if naming is not None:
        indices = list(map(node_latex, nodes_of(subscripts, naming)))
    if (
        letter == "c"
        and order
        and len(indices) == 1
        and len(indices[0]) > 1
        and indices[0].isdigit()
    ):
        indices *= int(order)  # Or c2_12 would look like the blunt edge's c2_1_2.
    joined = ("," if any(len(index) > 1 for index in indices) else "").join(indices)
    raised = f"^{{({order})}}" if order else ""
    return _LETTERS.get(letter, letter) + raised + (f"_{{{joined}}}" if joined else "")


def polynomial_latex(text: str, naming: Naming = None, breakable: bool = False) -> str:
    """A polynomial as flint writes it."""

    def piece(match: re.Match[str]) -> str:
        if match[1]:
            symbol = name_latex(match[0]) if naming is None else _symbol_latex(match, naming)
            has_two_superscripts = match[2] and match.string.startswith("^", match.end())
            return f"({symbol})" if has_two_superscripts else symbol
        if breakable and len(match[0]) > 20:
            return f"({match[0]})"
        return rf"\frac{{{match[4]}}}{{{match[5]}}}"

    return _PIECE.sub(piece, re.sub(r"\^([0-9]+)", r"^{\1}", text).replace("*", " "))


def expression_latex(
    expression: Expression, longest: int | None = None, breakable: bool = False
) -> str:
    """A `breakable` formula has a slash and plain brackets, so that TeX can break its lines."""
    sign, top, bottom = expression.parts(
        lambda text: (
            rf"[\text{{{count_terms(text):,} terms}}]"
            if exceeds(text, longest)
            else polynomial_latex(text, expression.naming, breakable)
        ),
        "({})" if breakable else r"\left({}\right)",
        "{}^{{{}}}",
    )
    if breakable:
        return sign + with_slash(top, bottom, r" \allowbreak ")
    if bottom and len(top) == 1 and top[0].endswith(r"\right)"):
        top = [top[0].removeprefix(r"\left(").removesuffix(r"\right)")]
    return sign + (rf"\frac{{{' '.join(top)}}}{{{' '.join(bottom)}}}" if bottom else " ".join(top))
