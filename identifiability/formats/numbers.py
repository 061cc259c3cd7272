"""Numbers as spreadsheets spell them, in any locale."""

import re
from collections.abc import Iterable
from functools import lru_cache

from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "-nan", "<na>", "nat", "null", "none", "."})
_MISSING |= {"-", "--", "–", "—", "?", "missing"}
_TRUTHS = {
    **dict.fromkeys(["true", "yes", "wahr", "vrai", "*"], True),
    **dict.fromkeys(["false", "no", "falsch", "faux"], False),
}
_SIGNIFICANT = re.compile(r"[^1-9eE]*+[1-9]")
_FRACTION = re.compile(r"([+-]?[0-9]+)/0*[1-9][0-9]*")
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?>(?:[{group} '’\u00a0\u202f\u2009][0-9]{{3}})+)(?![0-9])"
    digits = rf"(?:(?:{grouped}|[0-9]++)(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)"
    return re.compile(rf"[+−-]?{digits}(?:[eE][+−-]?[0-9]++)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_SPACING = {**dict.fromkeys(" '’\u00a0\u202f\u2009"), "−": "-"}
_TO_PLAIN = {
    ".": str.maketrans({**_SPACING, ",": None}),
    ",": str.maketrans({**_SPACING, ".": None, ",": "."}),
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number(cell: str, mark: str | None = None) -> bool:
    """Whether the cell is a decimal number with this decimal mark, or with either."""
    if mark:
        return bool(_NUMBER[mark].fullmatch(cell))
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_integer(cell: str) -> bool:
    return cell.isascii() and cell.removeprefix("-").isdigit()


@lru_cache(maxsize=1024)
def is_nonzero(cell: str) -> bool | None:
    """Whether a number or truth value differs from zero, exactly; None for anything else."""
    if fraction := _FRACTION.fullmatch(cell):
        cell = fraction[1]
    if is_number(cell):
        return bool(_SIGNIFICANT.match(cell))
    return _TRUTHS.get(cell.lower())


def decimal_mark(cells: Iterable[str], *, remedy: str | None = None) -> str:
    """The decimal mark, "." or ",", that the first telling cell shows."""
    doubtful = None
    for cell in cells:
        if "," not in cell and "." not in cell:
            continue
        if _THOUSANDS_OR_DECIMALS.fullmatch(cell.replace("−", "-")):
            doubtful = doubtful or (cell if "," in cell else None)
        elif is_number(cell):
            return "." if is_number(cell, ".") else ","
    if doubtful:
        readings = f"{doubtful.replace(',', '.')} or {doubtful.replace(',', '')}"
        raise InputError(
            f"{shown(doubtful)} can mean {readings}, and no other number shows which. "
            + (remedy or "Write it in one of those two ways.")
        )
    return "."


def plain_number(cell: str, mark: str) -> str:
    """A number respelt with a decimal point and no grouping. Other text is left as it is."""
    return cell.translate(_TO_PLAIN[mark]) if is_number(cell, mark) else cell
