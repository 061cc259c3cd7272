"""Values such as the paper's -1/(3*zeta), and the polynomial rings that hold them."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.model.errors import InputError
from identifiability.model.exact_numbers import exact_number
from identifiability.symbolic.formulas.rational_functions import quotient

Key = TypeVar("Key")
_MOST_CHARACTERS, _MOST_DEGREE = 200, 20


@dataclass(frozen=True, repr=False)
class InZeta:
    """A rational function of zeta in lowest terms, by its coefficients from the constant up."""

    above: tuple[Fraction, ...]
    below: tuple[Fraction, ...]

    def __repr__(self) -> str:
        numerators, denominator = WeightRing([self]).cleared({0: self})
        return quotient(numerators[0], denominator).expression().text()

    def __add__(self, number: Fraction) -> Value:
        below = _polynomial(self.below)
        return _value(_polynomial(self.above) + below * to_fmpq(number), below)


Value = Fraction | InZeta
Weight = Value | str
"""A value, or the name of a symbol."""


def read_value(value: object, what: str) -> Value:
    """An exact number, or a rational function of zeta as text or from sympy.

    >>> read_value("-1/(3 ζ)", "x"), read_value("zeta/(2*zeta)", "x")
    (-1/(3*zeta), Fraction(1, 2))
    """
    if isinstance(value, InZeta):
        return value
    if isinstance(value, int | Fraction) or not re.search("zeta|ζ", str(value)):
        return exact_number(value, what)
    text = str(value).strip().replace("ζ", "zeta").replace("−", "-").replace("^", "**")
    # 1/3 zeta has two readings, so the product sign may be left out only between brackets.
    text = re.sub(r"\(\s*([0-9]+)\s*zeta\s*\)", r"(\1*zeta)", text)
    try:
        if len(text) > _MOST_CHARACTERS:
            raise ValueError
        return _value(*_evaluated(ast.parse(text, mode="eval").body, text))
    except (SyntaxError, ValueError, ZeroDivisionError):
        raise InputError(
            f"{what} is {str(value)[:60]!r}, which is not a short rational function of zeta. "
            f"Write it like -1/(3*zeta), with powers up to {_MOST_DEGREE} and no other symbol."
        ) from None


def _evaluated(node: ast.expr, source: str) -> tuple[fmpq_poly, fmpq_poly]:
    """The numerator and the denominator."""
    one = fmpq_poly(1)
    match node:
        case ast.Name("zeta"):
            return fmpq_poly([0, 1]), one
        case ast.Constant():
            return _polynomial([exact_number(ast.get_source_segment(source, node), "")]), one
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            a, b = _evaluated(operand, source)
            return -a if isinstance(sign, ast.USub) else a, b
        case ast.BinOp(left, operation, right):
            (a, b), (c, d) = _evaluated(left, source), _evaluated(right, source)
            match operation:
                case ast.Add():
                    return a * d + c * b, b * d
                case ast.Sub():
                    return a * d - c * b, b * d
                case ast.Mult():
                    return a * c, b * d
                case ast.Div() if c != 0:
                    return a * d, b * c
                case ast.Pow() if isinstance(power := _value(c, d), Fraction):
                    degree = max(a.degree(), b.degree(), 1) * abs(power)
                    is_short = len(f"{a}{b}") <= _MOST_CHARACTERS and degree <= _MOST_DEGREE
                    if power.denominator == 1 and is_short and a != 0:
                        a, b = (a, b) if power >= 0 else (b, a)
                        return a ** abs(int(power)), b ** abs(int(power))
    raise ValueError


def _polynomial(coefficients: Sequence[Fraction]) -> fmpq_poly:
    return fmpq_poly(list(map(to_fmpq, coefficients)))


def _value(above: fmpq_poly, below: fmpq_poly) -> Value:
    common = above.gcd(below) * below.leading_coefficient()
    above, below = above // common, below // common
    if above.degree() < 1 and below.degree() < 1:
        return to_fraction(above[0])
    return InZeta(*(tuple(map(to_fraction, side.coeffs())) for side in (above, below)))


def variables_of(weights: Iterable[Weight]) -> tuple[str, ...]:
    listed = list(weights)
    names = [weight for weight in listed if isinstance(weight, str)]
    zeta = ["zeta"] if any(isinstance(weight, InZeta) for weight in listed) else []
    return tuple(dict.fromkeys(names + zeta))


class WeightRing:
    """The polynomials in the symbols that some weights use."""

    def __init__(self, weights: Iterable[Weight]) -> None:
        self.context = fmpq_mpoly_ctx.get(variables_of(weights), "lex")

    def symbol(self, name: str) -> fmpq_mpoly:
        return self.context.gen(self.context.variable_to_index(name))

    def cleared(self, weights: Mapping[Key, Weight]) -> tuple[dict[Key, fmpq_mpoly], fmpq_mpoly]:
        """The weights times their common denominator in zeta, and that denominator."""
        common = fmpq_poly(1)
        for below in {weight.below for weight in weights.values() if isinstance(weight, InZeta)}:
            common *= _polynomial(below) // common.gcd(_polynomial(below))
        denominator = self._element(common)

        def numerator(weight: Weight) -> fmpq_mpoly:
            if isinstance(weight, InZeta):
                rest = common // _polynomial(weight.below)
                return self._element(_polynomial(weight.above) * rest)
            factor = self.symbol(weight) if isinstance(weight, str) else to_fmpq(weight)
            return denominator * factor

        return {key: numerator(weight) for key, weight in weights.items()}, denominator

    def _element(self, polynomial: fmpq_poly) -> fmpq_mpoly:
        total = self.context.constant(polynomial[0])
        for power in range(1, polynomial.degree() + 1):
            total += self.symbol("zeta") ** power * polynomial[power]
        return total
