"""Strict reading of JSON values. Nothing is coerced, guessed or evaluated."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction

from flint import fmpz

from identifiability.certificates.refusal import refuse
from identifiability.model.limits import MAX_DIGITS

Json = Mapping[str, object]
_RATIONAL = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}(/[1-9][0-9]{{0,{MAX_DIGITS - 1}}})?")


def mapping(value: object, what: str) -> Json:
    if not isinstance(value, dict):
        refuse(f"{what} must be a JSON object.")
    return value


def record(value: object, what: str, keys: Collection[str]) -> Json:
    """An object with exactly these keys: a key that is not checked must not look verified."""
    fields = mapping(value, what)
    for key in keys:
        if key not in fields:
            refuse(f"{what} lacks the key {key!r}.")
    for key in fields:
        if key not in keys:
            refuse(f"{what} has the unknown key {key!r}.")
    return fields


def sequence(value: object, what: str, length: int | None = None) -> list[object]:
    if not isinstance(value, list):
        refuse(f"{what} must be a list.")
    if length not in (None, len(value)):
        refuse(f"{what} must have {length} entries, not {len(value)}.")
    return value


def choice(value: object, options: Collection[str], reason: str) -> str:
    if not isinstance(value, str) or value not in options:
        refuse(reason)
    return value


def integer(value: object, what: str, low: int, high: int) -> int:
    if type(value) is not int or not low <= value <= high:
        refuse(f"{what} must be an integer from {low} to {high}.")
    return value


def positions(value: object, what: str, size: int, length: int | None = None) -> tuple[int, ...]:
    """A list of positions among `size` things, counted from 0."""
    items = sequence(value, what, length)
    found = tuple([item for item in items if type(item) is int and 0 <= item < size])
    if len(found) != len(items):
        refuse(f"{what} must hold positions, which are integers from 0 to {size - 1}.")
    return found


def rational(value: object, what: str) -> Fraction:
    if not isinstance(value, str) or not _RATIONAL.fullmatch(value):
        refuse(f'{what} must be an exact number written as a string, such as "2/3".')
    return Fraction(value)


def residues(value: object, what: str, length: int, bound: int) -> list[int]:
    numbers = []
    for text in sequence(value, what, length):
        if not (isinstance(text, str) and text.isascii() and text.isdigit() and len(text) < 20):
            refuse(f"{what} must be written as strings of at most 19 digits.")
        numbers.append(int(text))
    if max(numbers) >= bound:
        refuse(f"{what} must stay below {bound}.")
    return numbers


def agrees(claimed: object, found: object) -> bool:
    """Equality of JSON values that does not take true for 1 or 3.0 for 3."""
    if type(claimed) is not type(found):
        return False
    if isinstance(claimed, list) and isinstance(found, list):
        return len(claimed) == len(found) and all(map(agrees, claimed, found))
    if isinstance(claimed, dict) and isinstance(found, dict):
        return claimed.keys() == found.keys() and all(agrees(claimed[k], found[k]) for k in found)
    return claimed == found


def prime_modulus(value: object) -> int:
    """python-flint may abort on a composite modulus, so this comes before any arithmetic."""
    (prime,) = residues([value], "The modulus", 1, 2**63)
    if not fmpz(prime).is_prime():
        refuse(f"The modulus {prime} is not prime.")
    return prime
