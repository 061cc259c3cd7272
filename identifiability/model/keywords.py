"""How a message names an option: as a keyword in Python, and as a flag on the command line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Spelling = Callable[[str, object], str]


def as_keyword(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


_spelling: Spelling = as_keyword


def option(name: str, value: object = None) -> str:
    """The option with this keyword, and a value for it, as the reader would type them.

    Call it when the message is made, never at import.

    >>> option("matrix", "drift")
    "`matrix='drift'`"
    """
    return _spelling(name, value)


def current_spelling() -> Spelling:
    return _spelling


@contextmanager
def spelled(spelling: Spelling) -> Iterator[None]:
    global _spelling
    before, _spelling = _spelling, spelling
    try:
        yield
    finally:
        _spelling = before
