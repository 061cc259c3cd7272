"""A finished formula, kept as text so that it can leave a child process and print at no cost."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cmp_to_key
from typing import Any

from flint import fmpq, fmpz

from identifiability.algebra.rationals import to_fmpq
from identifiability.model.errors import TooLargeError
from identifiability.symbolic.formulas.rational_functions import (
    Polynomial,
    RationalFunction,
    factored,
)

# Factoring a long numerator costs much and seldom makes it readable.
_MOST_TERMS_TO_FACTOR = 100
MOST_SYMPY_TERMS = 500_000
_NAME = re.compile(r"([A-Za-z]+)([0-9]*)((?:_[0-9]+)*)")
_LETTERS = {"Sigma": r"\Sigma", "K": r"\mathcal{K}", "zeta": r"\zeta", "l": r"\lambda"}
Powers = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Expression:
    """constant * product of `above` / product of `below`, with polynomials as flint writes them."""

    constant: str = "1"
    above: Powers = ()
    below: Powers = ()

    @classmethod
    def of(cls, function: RationalFunction) -> Expression:
        numerator = function.numerator
        if numerator.is_zero():
            return cls("0")
        if len(numerator) <= _MOST_TERMS_TO_FACTOR:
            constant, factors = factored(numerator)
            above = _shortest_first((text, power) for text, (_, power) in factors.items())
        else:
            constant = _content(numerator)
            above = ((str(numerator / constant), 1),)
        below = _shortest_first((text, power) for text, (_, power) in function.factors.items())
        return cls(str(constant), above, below)

    @classmethod
    def number(cls, value: int | Fraction) -> Expression:
        return cls(str(to_fmpq(value)))

    @classmethod
    def symbol(cls, name: str) -> Expression:
        return cls(above=((name, 1),))

    @classmethod
    def power_series(cls, variable: str, terms: Iterable[tuple[int, Any]]) -> Expression:
        """The sum of coefficient * variable^power, in the order given."""
        parts = []
        for power, coefficient in terms:
            if coefficient != 0:
                monomial = "" if not power else variable if power == 1 else f"{variable}^{power}"
                parts += [_term_times(term, monomial) for term in _terms(str(coefficient))]
        text = " + ".join(parts).replace(" + -", " - ")
        return cls(above=((text, 1),)) if parts else cls("0")

    def times(self, count: int) -> Expression:
        return replace(self, constant=str(fmpq(self.constant) * count))

    @property
    def size(self) -> int:
        """The number of terms written."""
        return sum(count_terms(text) for text, _ in self.above + self.below)

    def text(self, longest: int | None = None) -> str:
        """Plain text. A polynomial of more than `longest` characters gives way to its size."""
        sign, top, bottom = self._parts(
            lambda text: f"[{count_terms(text):,} terms]" if _exceeds(text, longest) else text,
            "({})",
            "{}^{}",
        )
        return sign + _with_slash(top, bottom, "*")

    def latex(self, longest: int | None = None, breakable: bool = False) -> str:
        """A `breakable` formula has a slash and plain brackets, so that TeX can break its lines."""
        sign, top, bottom = self._parts(
            lambda text: (
                rf"[\text{{{count_terms(text):,} terms}}]"
                if _exceeds(text, longest)
                else _polynomial_latex(text)
            ),
            "({})" if breakable else r"\left({}\right)",
            "{}^{{{}}}",
        )
        if breakable:
            return sign + _with_slash(top, bottom, r" \allowbreak ")
        if bottom and len(top) == 1 and top[0].endswith(r"\right)"):
            top = [top[0].removeprefix(r"\left(").removesuffix(r"\right)")]
        return sign + (
            rf"\frac{{{' '.join(top)}}}{{{' '.join(bottom)}}}" if bottom else " ".join(top)
        )

    def is_longer_than(self, longest: int) -> bool:
        return any(_exceeds(text, longest) for text, _ in self.above + self.below)

    def _parts(
        self, show: Callable[[str], str], bracket: str, raised: str
    ) -> tuple[str, list[str], list[str]]:
        alone = self.constant == "1" and not self.below and len(self.above) == 1

        def side(number: str, powers: Powers) -> list[str]:
            shown = [] if number in ("", "1") else [number]
            for text, power in powers:
                part = show(text)
                is_sum = " " in text and part[0] != "[" and not (alone and power == 1)
                # The LaTeX of a noise symbol has its order as a superscript already.
                if is_sum or (power != 1 and "^" in part):
                    part = bracket.format(part)
                shown.append(part if power == 1 else raised.format(part, power))
            return shown

        numerator, _, denominator = self.constant.lstrip("-").partition("/")
        sign = "-" if self.constant.startswith("-") else ""
        return sign, side(numerator, self.above) or ["1"], side(denominator, self.below)

    def sympy(self) -> Any:
        import sympy

        if self.size > MOST_SYMPY_TERMS:
            raise TooLargeError(
                f"The formula has {self.size:,} terms, too many for sympy ({MOST_SYMPY_TERMS:,} at "
                "most). Give some parameters exact values, or take the formula from text()."
            )
        powers = [*self.above, *((text, -power) for text, power in self.below)]
        factors = (_polynomial_sympy(text) ** power for text, power in powers)
        return sympy.Mul(_rational(self.constant), *factors)


def _with_slash(top: Sequence[str], bottom: Sequence[str], times: str) -> str:
    if not bottom:
        return times.join(top)
    denominator = bottom[0] if len(bottom) == 1 else f"({times.join(bottom)})"
    return f"{times.join(top)}/{denominator}"


def count_terms(polynomial: str) -> int:
    return polynomial.count(" ") // 2 + 1


def number_text(value: int | Fraction) -> str:
    """As str, without Python's limit on digits."""
    return str(to_fmpq(value))


@cache
def name_latex(name: str) -> str:
    return _NAME.sub(_name_latex, name)


def _name_latex(match: re.Match[str]) -> str:
    letter, order, subscripts = match.groups()
    indices = subscripts.split("_")[1:]
    if order and len(indices) == 1 and len(indices[0]) > 1:
        indices *= int(order)  # Or c2_12 would look like the blunt edge's c2_1_2.
    joined = ("," if any(len(index) > 1 for index in indices) else "").join(indices)
    raised = f"^{{({order})}}" if order else ""
    return _LETTERS.get(letter, letter) + raised + (f"_{{{joined}}}" if joined else "")


def _polynomial_latex(text: str) -> str:
    text = re.sub(r"\^([0-9]+)", r"^{\1}", text)
    text = _NAME.sub(lambda match: name_latex(match[0]), text)
    return re.sub(r"(?<![0-9])([0-9]+)/([0-9]+)", r"\\frac{\1}{\2}", text).replace("*", " ")


def _exceeds(polynomial: str, longest: int | None) -> bool:
    return longest is not None and len(polynomial) > longest and " " in polynomial


def _shortest_first(powers: Iterable[tuple[str, int]]) -> Powers:
    return tuple(sorted(powers, key=lambda item: (count_terms(item[0]), item[0])))


def _content(polynomial: Polynomial) -> Any:
    """The number that leaves coprime integer coefficients, the first of them positive."""
    content = fmpq(0)
    for coefficient in polynomial.coeffs():
        content = content.gcd(coefficient)
    return content if polynomial.leading_coefficient() > 0 else -content


def _terms(polynomial: str) -> list[str]:
    return polynomial.replace(" - ", " + -").split(" + ")


def _term_times(term: str, monomial: str) -> str:
    if not monomial:
        return term
    return term[:-1] + monomial if term in ("1", "-1") else f"{term}*{monomial}"


def _rational(text: str) -> Any:
    import sympy

    numerator, _, denominator = text.partition("/")
    if not denominator:
        return sympy.Integer(int(fmpz(numerator)))
    return sympy.Rational(int(fmpz(numerator)), int(fmpz(denominator)))


def _split_term(term: str) -> tuple[str, Sequence[str]]:
    """A term's coefficient and its powers of variables."""
    sign = "-" if term[0] == "-" else ""
    pieces = term.lstrip("-").split("*")
    return (sign + pieces[0], pieces[1:]) if pieces[0][0].isdigit() else (sign + "1", pieces)


def _polynomial_sympy(text: str) -> Any:
    """Build the sum in sympy's own order, so that it need not evaluate or sort anything."""
    import sympy

    terms = [_split_term(term) for term in _terms(text)]
    numbers = {coefficient: _rational(coefficient) for coefficient in {c for c, _ in terms}}
    # sympy's comparison is slow, and sorting needs few of them if the order is nearly right.
    atoms = dict(sorted(numbers.items(), key=lambda item: (item[1].q > 1, item[1].p, item[1].q)))
    for piece in {piece for _, pieces in terms for piece in pieces}:
        name, _, power = piece.partition("^")
        atoms[piece] = sympy.Symbol(name) ** int(power or 1)
    canonical = cmp_to_key(sympy.Basic.compare)
    in_order = sorted(atoms, key=lambda piece: canonical(atoms[piece]))
    rank = {piece: position for position, piece in enumerate(in_order)}
    products = [
        ([] if coefficient == "1" else [rank[coefficient]]) + sorted(map(rank.__getitem__, pieces))
        for coefficient, pieces in terms
    ]
    products.sort(key=lambda ranks: (len(ranks), ranks))
    ranked = [atoms[piece] for piece in in_order]
    # The constructors end in _from_args; before it they spend most of their time on checks.
    multiply = sympy.Mul._from_args
    summands = [multiply([ranked[r] for r in ranks], is_commutative=True) for ranks in products]
    return sympy.Add._from_args(summands, is_commutative=True)
