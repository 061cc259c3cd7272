"""Checks on plain arguments that several functions take."""

import csv
from numbers import Integral, Real
from typing import Any

from identifiability.model.errors import InputError


def whole_number(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} is {value!r}. Give a whole number from {least} up.")
    return int(value)


def checked_proof_time(seconds: object) -> float:
    if not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InputError(f"The proof time is {seconds!r}. Give seconds, or 0 for no search.")
    return float(seconds)


def split_names(text: str) -> list[str]:
    """Names with commas between them. Quotes keep a comma inside a name."""
    try:
        return [name.strip() for name in next(csv.reader([text], skipinitialspace=True))]
    except csv.Error:
        raise InputError("Cannot read these names. Write them on one line, as in a,b,c.") from None
