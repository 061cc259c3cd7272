"""Counts and lists in words, for messages and reports alike."""

from collections.abc import Sequence


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], most: int = 12) -> str:
    """Join items as prose does, and count those past the first few."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def orders_phrase(orders: tuple[int, ...]) -> str:
    return ("order " if len(orders) == 1 else "orders ") + listed([str(k) for k in orders])
