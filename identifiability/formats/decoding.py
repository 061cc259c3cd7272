"""Bytes to text, and text to JSON: the one place for sizes, encodings and line ends."""

import codecs
import json
import math
import os
import re
import sys
import unicodedata
from decimal import Decimal
from itertools import accumulate
from pathlib import Path
from typing import Any

from identifiability.formats.compression import COMPRESSED, ZIP, read_at_most, unpacked
from identifiability.formats.limits import MAX_FILE_BYTES, MAX_JSON_BYTES
from identifiability.formats.messages import check_nesting, line_at, located, shown, warn
from identifiability.formats.signatures import refuse_binary_format
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import suggest
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_DIGITS

FileName = str | os.PathLike[str]

WORKBOOK, NPY = ZIP, b"\x93NUMPY"
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce\xd0][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")
_JSON_STRING = re.compile(r'"[^"\\]*+(?>(?:\\.[^"\\]*+)*)"?', re.DOTALL)
_CARRIAGE_RETURNS = re.compile(r"\r(?:\r?\n)?")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}


def display_name(path: FileName) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: FileName, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file, or of standard input for the string "-", unpacked if need be."""
    name = display_name(path)
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("Standard input is closed. Name a file.")
            data = read_at_most(sys.stdin.buffer, max_bytes)
        else:
            with open(path, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                data = read_at_most(file, max_bytes, size) if size <= max_bytes else None
    except FileNotFoundError:
        raise InputError(f"There is no file {name!r}. {nearest_file(name)}") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {shown(name)}: {cause}. Check the name.") from None
    if data is None:
        raise TooLargeError(f"{name} is larger than the limit of {max_bytes:,} bytes. Split it.")
    if data.startswith(COMPRESSED):
        with located(name):
            data = unpacked(data, max_bytes)
    if data is None:
        raise TooLargeError(f"{name} unpacks to over the limit of {max_bytes:,} bytes. Split it.")
    return data


def nearest_file(name: str) -> str:
    """A sentence that offers the file with the nearest name in the same folder."""
    folder, base = os.path.split(name)
    try:
        advice = suggest(base, sorted(os.listdir(folder or "."))[:10_000])
    except (OSError, ValueError):
        return "Its folder does not exist either; check the path."
    return advice if advice.startswith("Did") else "Check the name and the working folder."


def read_text(
    path: FileName, *, max_bytes: int = MAX_FILE_BYTES, encoding: str | None = None
) -> str:
    """A file as text without a byte-order mark, in which every line ends in a line feed."""
    data = read_bytes(path, max_bytes=max_bytes)
    with located(display_name(path)):
        return decode(data, encoding)


def decode(data: bytes, encoding: str | None = None) -> str:
    refuse_binary_format(data)
    encoding = _marked_encoding(data) or encoding or _wide_encoding(data)
    text = _decode_as(data, encoding) if encoding else _decode_unmarked(data)
    if "\0" in text:
        raise _binary(line_at(text, text.index("\0")))
    # macOS writes é as two characters, which would make one name look like two.
    return normalise_lines(unicodedata.normalize("NFC", text))


def _binary(line: int) -> InputError:
    return InputError(f"Line {line} has a zero byte, so this is not text. Save it as plain text.")


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode("utf-8")  # Some codecs let through halves of surrogate pairs.
    except LookupError:
        raise InputError(
            f"{shown(encoding)} is not an encoding. Try {option('encoding', 'utf-8')}, cp1252 or "
            "shift_jis."
        ) from None
    except ValueError:
        raise InputError(
            f"The file is not valid {encoding}. Save it as UTF-8, or name its {option('encoding')}."
        ) from None
    return text


def normalise_lines(text: str) -> str:
    if "\r" in text:
        bare = text.replace("\r", "")  # The quickest way, if all of them come from Windows.
        is_windows = len(text) - len(bare) == text.count("\r\n")
        text = bare if is_windows else _CARRIAGE_RETURNS.sub("\n", text)
    # Joined files carry a mark at each seam, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\n\ufeff", "\n").lstrip("\ufeff").removesuffix("\x1a")
    if text.startswith("```") and text.rstrip().endswith("\n```"):
        text = text[text.index("\n") : text.rindex("```")]  # Pasted from Markdown.
    return text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark show in where the zero bytes of ASCII characters fall."""
    head = data[:4096]
    if len(head) < 2 or 0 not in head:
        return None
    zeros = [head[start::4].count(0) for start in range(4)]
    quarter = len(head) // 4
    if zeros[2] == zeros[3] == quarter > zeros[0] and len(data) % 4 == 0:
        return "utf-32-le"
    if zeros[0] == zeros[1] == quarter > zeros[3] and len(data) % 4 == 0:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) > len(head) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        offset = error.start
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode_as(data, declared[1].decode())
    if 0 in data:
        raise _binary(data.count(b"\n", 0, data.index(0)) + 1)
    line = data.count(b"\n", 0, offset) + 1
    text = data.decode("cp1252", "replace")
    # In a file that mixes two encodings, one name could come out in two spellings.
    if "\ufffd" in text or _UTF8_LETTER.search(data):
        raise InputError(
            f"Line {line} is not UTF-8, and the file is not Windows-1252 either. Save it as "
            f"UTF-8, or name its encoding, as in {option('encoding', 'cp1250')} or "
            f"{option('encoding', 'shift_jis')}."
        )
    excerpt = text[max(text.rfind("\n", 0, offset) + 1, offset - 20) : offset + 20].splitlines()[0]
    warn(
        f"The file is not UTF-8 and was read as Windows-1252, so line {line} has {shown(excerpt)}. "
        f"If that is garbled, name the encoding, as in {option('encoding', 'cp1250')}."
    )
    return text


def suffix_of(path: FileName) -> str:
    return Path(path).suffix.lower()


def read_json(
    path: FileName, *, max_bytes: int = MAX_JSON_BYTES, exact_decimals: bool = False
) -> Any:
    """Strict JSON from a file or "-". With `exact_decimals`, 0.1 becomes Decimal("0.1")."""
    text = read_text(path, max_bytes=max_bytes)
    with located(display_name(path)):
        return parse_json(text, exact_decimals=exact_decimals)


def parse_json(text: str, *, exact_decimals: bool = False, allow_nan: bool = False) -> Any:
    """Refuse repeated keys, NaN, deep nesting and huge numbers, which json.loads lets through."""
    if not text.strip():
        raise InputError("The file is empty. It should hold JSON.")
    brackets = _JSON_STRING.sub("", text).encode("ascii", "ignore").translate(None, _NOT_BRACKETS)
    check_nesting(max(accumulate(map(_DEPTH_STEP.__getitem__, brackets)), default=0))
    try:
        return json.loads(
            text,
            object_pairs_hook=_unique_keys,
            parse_int=_integer,
            parse_float=_decimal if exact_decimals else float if allow_nan else _float,
            parse_constant=float if allow_nan else _refuse_constant,
        )
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 20].partition("\n")[0]
        where = f"at {shown(found)}" if found else "at its end"
        raise InputError(
            f"Line {line_at(text, error.pos)} is not valid JSON {where}: "
            f"{error.msg.removesuffix(' at').lower()}. Correct it, or write the file again."
        ) from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"The key {shown(key)} stands twice in one object. Remove one.")
            seen.add(key)
    return content


def _too_long(number: str) -> TooLargeError:
    return TooLargeError(f"The number {shown(number)} has over {MAX_DIGITS:,} digits. Shorten it.")


def _integer(number: str) -> int:
    if len(number) > MAX_DIGITS + number.startswith("-"):
        raise _too_long(number)
    return int(number)


def _decimal(number: str) -> Decimal:
    digits, _, exponent = number.lower().partition("e")
    if len(exponent) > 10 or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise _too_long(number)
    return Decimal(number)


def _float(number: str) -> float:
    if len(number) > MAX_DIGITS:
        raise _too_long(number)
    if not math.isfinite(value := float(number)):
        raise TooLargeError(f"The number {shown(number)} is beyond floating point. Rescale it.")
    return value


def _refuse_constant(name: str) -> None:
    raise InputError(f"{name} is not a number that JSON allows. Give a finite number.")
