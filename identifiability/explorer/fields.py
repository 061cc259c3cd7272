"""A request is JSON from outside, so each field is checked as it is taken."""

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

from identifiability.model.errors import InputError

T = TypeVar("T")
Json: TypeAlias = dict[str, Any]


def damaged(key: str) -> InputError:
    return InputError(
        f"The request or link has no usable {key!r}. Copy the whole link again, or reload the page."
    )


def field(content: object, key: str, kind: type[T], default: T | None = None) -> T:
    value = content.get(key, default) if isinstance(content, dict) else None
    if type(value) is not kind:
        raise damaged(key)
    return value


def items(content: object, key: str, kind: type[T]) -> list[T]:
    """A list of one kind, which is empty if the key is left out."""
    values = field(content, key, list, [])
    if any(type(value) is not kind for value in values):
        raise damaged(key)
    return values


def choice(content: object, key: str, allowed: Sequence[str]) -> str:
    """One of these words, and the first if the key is left out."""
    if (value := field(content, key, str, allowed[0])) not in allowed:
        raise damaged(key)
    return value
