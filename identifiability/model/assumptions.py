"""Which cumulant orders are observed, and for which of them the noise is known."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral

from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.limits import MAX_ORDER


def checked_order(order: object, least: int = 2) -> int:
    if isinstance(order, bool) or not isinstance(order, Integral) or int(order) < least:
        shown = "A negative number" if isinstance(order, int) and order < 0 else repr(order)
        raise InputError(f"{shown} is not a cumulant order. Use a whole number from {least} up.")
    if int(order) > MAX_ORDER:
        raise TooLargeError(f"The order is above the limit. Use {MAX_ORDER} at most.")
    return int(order)


def checked_orders(orders: Iterable[int] | int, least: int = 2) -> tuple[int, ...]:
    if isinstance(orders, Mapping):
        raise InputError(
            "Only orders belong here, as in (2, 3), since the answer is for generic noise. "
            "For particular values of the noise, use check_point."
        )
    if isinstance(orders, str | bytes) or not isinstance(orders, Iterable | Integral):
        raise InputError(f"{orders!r} is not a list of orders. Give numbers, as in (2, 3).")
    listed = orders if isinstance(orders, Iterable) else [orders]
    return tuple(sorted({checked_order(order, least) for order in listed}))


@dataclass(frozen=True)
class Assumptions:
    orders: tuple[int, ...] = (2, 3)
    known_noise: tuple[int, ...] = ()

    @classmethod
    def of(
        cls, orders: Iterable[int] | int, known_noise: Iterable[int] | int = (), *, least: int = 2
    ) -> Assumptions:
        """Validate and sort what a user gave. With `least=1` the mean counts as an order."""
        used, known = checked_orders(orders, least), checked_orders(known_noise, least)
        if not used:
            raise InputError("No cumulant order is given. Give at least one, as in 2,3.")
        for order in known:
            if order not in used:
                raise InputError(
                    f"The noise of order {order} is declared known, but that order is not used. "
                    f"Add {order} to the orders or remove it from the known noise."
                )
        return cls(used, known)
