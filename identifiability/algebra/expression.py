"""A finished formula, kept as text so that it can leave a child process and print at no cost."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cmp_to_key
from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from identifiability.algebra.rationals import exact
from identifiability.model.errors import TooLargeError
from identifiability.model.symbols import Naming, spelled_out

if TYPE_CHECKING:
    from sympy import Expr

MOST_SYMPY_TERMS = 500_000
Powers = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Expression:
    """constant * product of `above` / product of `below`, with polynomials as flint writes them."""

    constant: str = "1"
    above: Powers = ()
    below: Powers = ()
    naming: Naming = None

    @classmethod
    def number(cls, value: int | Fraction) -> Expression:
        return cls(exact(value))

    @classmethod
    def symbol(cls, name: str) -> Expression:
        return cls(above=((name, 1),))

    @classmethod
    def power_series(cls, variable: str, terms: Iterable[tuple[int, object]]) -> Expression:
        """The sum of coefficient * variable^power, in the order given."""
        parts = []
        for power, coefficient in terms:
            if coefficient != 0:
                monomial = "" if not power else variable if power == 1 else f"{variable}^{power}"
                parts += [_term_times(term, monomial) for term in _terms(str(coefficient))]
        text = " + ".join(parts).replace(" + -", " - ")
        return cls(above=((text, 1),)) if parts else cls("0")

    def named(self, naming: Naming) -> Expression:
        return self if naming == self.naming else replace(self, naming=naming)

    def times(self, count: int) -> Expression:
        return replace(self, constant=str(fmpq(self.constant) * count))

    @property
    def size(self) -> int:
        """The number of terms written."""
        return sum(count_terms(text) for text, _ in self.above + self.below)

    def text(self, longest: int | None = None) -> str:
        """Plain text. A polynomial of more than `longest` characters gives way to its size."""
        sign, top, bottom = self.parts(
            lambda text: (
                f"[{count_terms(text):,} terms]"
                if exceeds(text, longest)
                else spelled_out(text, self.naming)
            ),
            "({})",
            "{}^{}",
        )
        return sign + with_slash(top, bottom, "*")

    def is_longer_than(self, longest: int) -> bool:
        return any(exceeds(text, longest) for text, _ in self.above + self.below)

    def parts(
        self, show: Callable[[str], str], bracket: str, raised: str
    ) -> tuple[str, list[str], list[str]]:
        """The sign and the factors above and below, with each polynomial as `show` writes it."""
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

    def sympy(self) -> Expr:
        import sympy

        if self.size > MOST_SYMPY_TERMS:
            raise TooLargeError(
                f"The formula has {self.size:,} terms, too many for sympy ({MOST_SYMPY_TERMS:,} at "
                "most). Give some parameters exact values, or take the formula from text()."
            )
        powers = [*self.above, *((text, -power) for text, power in self.below)]
        factors = (_polynomial_sympy(text, self.naming) ** power for text, power in powers)
        return sympy.Mul(_rational(self.constant), *factors)


def with_slash(top: Sequence[str], bottom: Sequence[str], times: str) -> str:
    if not bottom:
        return times.join(top)
    denominator = bottom[0] if len(bottom) == 1 else f"({times.join(bottom)})"
    return f"{times.join(top)}/{denominator}"


def count_terms(polynomial: str) -> int:
    return polynomial.count(" ") // 2 + 1


def exceeds(polynomial: str, longest: int | None) -> bool:
    return longest is not None and len(polynomial) > longest and " " in polynomial


def _terms(polynomial: str) -> list[str]:
    return polynomial.replace(" - ", " + -").split(" + ")


def _term_times(term: str, monomial: str) -> str:
    if not monomial:
        return term
    return term[:-1] + monomial if term in ("1", "-1") else f"{term}*{monomial}"


def _rational(text: str) -> Expr:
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


def _polynomial_sympy(text: str, naming: Naming) -> Expr:
    """Build the sum in sympy's own order, so that it need not evaluate or sort anything."""
    import sympy

    terms = [_split_term(term) for term in _terms(text)]
    numbers = {coefficient: _rational(coefficient) for coefficient in {c for c, _ in terms}}
    # sympy's comparison is slow, and sorting needs few of them if the order is nearly right.
    atoms = dict(sorted(numbers.items(), key=lambda item: (item[1].q > 1, item[1].p, item[1].q)))
    for piece in {piece for _, pieces in terms for piece in pieces}:
        name, _, power = piece.partition("^")
        atoms[piece] = sympy.Symbol(spelled_out(name, naming)) ** int(power or 1)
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
