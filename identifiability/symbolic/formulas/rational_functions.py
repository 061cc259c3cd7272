"""Rational functions in lowest terms whose denominators stay factored, on python-flint."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from identifiability.algebra.expression import Expression, Powers, count_terms

# Factoring a long numerator costs much and seldom makes it readable.
_MOST_TERMS_TO_FACTOR = 100
Polynomial = fmpq_mpoly
Factors = Mapping[str, tuple[Polynomial, int]]
"""Irreducible polynomials with their exponents, by their text: flint's polynomials do not hash."""


@dataclass(frozen=True)
class RationalFunction:
    """numerator / product of factors. Each factor is primitive, with a positive leading term."""

    numerator: Polynomial
    factors: Factors

    def denominator(self) -> Polynomial:
        return _times(self.numerator.context().constant(1), self.factors.values())

    def expression(self) -> Expression:
        if self.numerator.is_zero():
            return Expression("0")
        if len(self.numerator) <= _MOST_TERMS_TO_FACTOR:
            constant, factors = factored(self.numerator)
            above = _shortest_first(factors)
        else:
            constant = _content(self.numerator)
            above = ((str(self.numerator / constant), 1),)
        return Expression(str(constant), above, _shortest_first(self.factors))


def _shortest_first(factors: Factors) -> Powers:
    powers = ((text, power) for text, (_, power) in factors.items())
    return tuple(sorted(powers, key=lambda item: (count_terms(item[0]), item[0])))


def _content(polynomial: Polynomial) -> fmpq:
    """The number that leaves coprime integer coefficients, the first of them positive."""
    content = fmpq(0)
    for coefficient in polynomial.coeffs():
        content = content.gcd(coefficient)
    return content if polynomial.leading_coefficient() > 0 else -content


def quotient(
    numerator: Polynomial, denominator: Polynomial, factors: Factors | None = None
) -> RationalFunction:
    """numerator / (denominator * product of factors), in lowest terms."""
    constant, own = factored(denominator)
    return reduced(numerator / constant, product_of(factors or {}, own))


def factored(polynomial: Polynomial) -> tuple[fmpq, Factors]:
    """The constant and the irreducible factors of a non-zero polynomial."""
    constant, factors = polynomial.factor()
    return constant, {str(factor): (factor, int(power)) for factor, power in factors}


def product_of(first: Factors, second: Factors) -> Factors:
    merged = dict(first)
    for key, (factor, power) in second.items():
        merged[key] = factor, power + (first[key][1] if key in first else 0)
    return merged


def over_common_denominator(
    functions: Sequence[RationalFunction],
) -> tuple[list[Polynomial], Factors]:
    """The numerators over the least common denominator, and that denominator's factors."""
    common: dict[str, tuple[Polynomial, int]] = {}
    for function in functions:
        for key, (factor, power) in function.factors.items():
            if key not in common or power > common[key][1]:
                common[key] = factor, power
    numerators = []
    for function in functions:
        own = {key: power for key, (_, power) in function.factors.items()}
        lacking = ((factor, power - own.get(key, 0)) for key, (factor, power) in common.items())
        numerators.append(_times(function.numerator, lacking))
    return numerators, common


def reduced(numerator: Polynomial, factors: Factors) -> RationalFunction:
    """Cancel by trial division, which suffices because the factors are irreducible."""
    if numerator.is_zero():
        return RationalFunction(numerator, {})
    kept = {}
    for key, (factor, power) in factors.items():
        try:
            while power:
                numerator, power = numerator / factor, power - 1
        except DomainError:
            kept[key] = factor, power
    return RationalFunction(numerator, kept)


def _times(polynomial: Polynomial, powers: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    if not polynomial.is_zero():
        for factor, power in powers:
            for _ in range(power):
                polynomial = polynomial * factor
    return polynomial
