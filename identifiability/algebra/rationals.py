"""Between Python's fractions and python-flint's, which neither compare equal nor mix."""

from fractions import Fraction

from flint import fmpq


def to_fmpq(value: int | Fraction) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def exact(value: int | Fraction) -> str:
    """The number as text, also past the length at which Python refuses to write it."""
    return str(to_fmpq(value))
