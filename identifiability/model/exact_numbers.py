"""The one reader of exact numbers."""

import re
from fractions import Fraction
from numbers import Rational

from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.limits import MAX_DIGITS

# Julia writes a fraction as 2//3.
_FRACTION = re.compile(r"([+-]?[0-9]+) *//? *([0-9]+)")
_DECIMAL = re.compile(r"[+-]?([0-9]+\.[0-9]*|\.?[0-9]+)(?:[eE]([+-]?[0-9]{1,9}))?")
_TOO_LONG = 10**MAX_DIGITS


def is_number_text(text: str) -> bool:
    return bool(_FRACTION.fullmatch(text) or _DECIMAL.fullmatch(text))


def exact_number(value: object, what: str) -> Fraction:
    """An integer, a fraction or a decimal, as a number or as text. Errors begin with `what`.

    A float means the shortest decimal that rounds to it.

    >>> exact_number(0.1, "x") == exact_number("1e-1", "x") == exact_number("1/10", "x")
    True
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        exact = Fraction(int(value.numerator), int(value.denominator))
        if max(abs(exact.numerator), exact.denominator) >= _TOO_LONG:
            raise _too_long(what)
        return exact
    text = str(value).strip().replace("−", "-")
    if fraction := _FRACTION.fullmatch(text):
        if max(len(fraction[1].lstrip("+-")), len(fraction[2])) > MAX_DIGITS:
            raise _too_long(what)
        if int(fraction[2]):
            return Fraction(int(fraction[1]), int(fraction[2]))
    elif decimal := _DECIMAL.fullmatch(text):
        if len(decimal[1]) + abs(int(decimal[2] or 0)) > MAX_DIGITS:
            raise _too_long(what)
        return Fraction(text)
    raise InputError(
        f"{what} is {text[:60]!r}, which is not an exact number. Give an integer, a fraction "
        'such as "2/3", or a decimal such as "0.25".'
    )


def _too_long(what: str) -> TooLargeError:
    return TooLargeError(f"{what} has over {MAX_DIGITS:,} digits. Shorten it.")
