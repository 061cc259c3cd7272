"""Exact parameters in certificates: that they are valid, and that they have given cumulants.

A stable M determines its cumulants, so it is enough to put the listed ones into the equations.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat, fmpz

from identifiability.certificates.equations import Equations
from identifiability.certificates.fields import rational, record, require, sequence
from identifiability.certificates.stability import verify_stability
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import (
    Arc,
    MultiIndex,
    all_arcs,
    count_cumulants,
)
from identifiability.model.model import Model

MAX_POINT_NODES = 24
MAX_POINT_CUMULANTS = 3_000
MAX_COMMON_DENOMINATOR_BITS = 40_000


@dataclass(frozen=True)
class Point:
    drift: dict[Arc, Any]
    noise: dict[MultiIndex, Any]


def require_within_limits(model: Model) -> None:
    count = count_cumulants(model.size, model.orders)
    if model.size > MAX_POINT_NODES or count > MAX_POINT_CUMULANTS:
        raise TooLargeError(
            f"An exact parameter may have {MAX_POINT_NODES} nodes and {MAX_POINT_CUMULANTS:,} "
            f"distinct cumulants, and this one has {model.size:,} and {count:,}. Use fewer "
            "nodes or lower orders."
        )


def read_numbers(value: Any, what: str, length: int) -> list[Any]:
    """Exact numbers with a common denominator short enough to bound the work on them."""
    numbers, common = [], fmpz(1)
    for text in sequence(value, what, length):
        numbers.append(fmpq(*rational(text, f"Each entry of {what}").as_integer_ratio()))
        common = common.lcm(numbers[-1].denominator)
        if common.bit_length() > MAX_COMMON_DENOMINATOR_BITS:
            raise TooLargeError(f"The fractions in {what} are too long to check. Use shorter ones.")
    return numbers


def _read_tensors(
    value: Any, what: str, indices: Mapping[int, list[MultiIndex]]
) -> dict[MultiIndex, Any]:
    record(value, what, [str(order) for order in indices])
    entries: dict[MultiIndex, Any] = {}
    for order, listed in indices.items():
        numbers = read_numbers(value[str(order)], f"{what} of order {order}", len(listed))
        entries.update(zip(listed, numbers, strict=True))
    return entries


def read_cumulants(value: Any, model: Model) -> dict[MultiIndex, Any]:
    rows = Equations(model.size, ()).rows
    return _read_tensors(value, "cumulants", {order: rows(order) for order in model.orders})


def read_point(
    value: Any,
    name: str,
    model: Model,
    cumulants: Mapping[MultiIndex, Any],
) -> Point:
    """A parameter of the graph, once it is shown to be valid and to have these cumulants."""
    record(value, name, ("drift", "noise"))
    size = model.size
    rows = [sequence(row, "A row of M", size) for row in sequence(value["drift"], "M", size)]
    entries = read_numbers([rows[b][a] for a, b in all_arcs(size)], f"M in {name}", size**2)
    drift = {arc: entry for arc, entry in zip(all_arcs(size), entries, strict=True) if entry != 0}
    require(set(drift) <= set(model.graph.arcs), f"In {name}, M uses an edge that the graph lacks.")
    support = {order: model.graph.noise_support(order) for order in model.orders}
    noise = _read_tensors(value["noise"], f"the noise in {name}", support)

    for index, entry in noise.items():
        require(entry != 0 or index[0] != index[-1], f"In {name}, a diagonal noise entry is zero.")
    equations = Equations(size, drift)
    for row in cumulants:
        residual = equations.left_side(row, drift, cumulants) + noise.get(row, 0)
        require(residual == 0, f"The listed cumulants of order {len(row)} are not those of {name}.")
    if 2 in support:
        require(_is_definite(noise, size), f"In {name}, C_2 is not positive definite.")
        # Lyapunov's theorem: then M is stable exactly when the covariance is positive definite.
        require(_is_definite(cumulants, size), f"In {name}, M is not stable.")
    else:
        verify_stability(
            model.graph, True, {"entries": [[a, b, rows[b][a]] for a, b in model.graph.arcs]}
        )
    return Point(drift, noise)


def _is_definite(entries: Mapping[MultiIndex, Any], size: int) -> bool:
    """A symmetric S is positive definite when det(x + S) has only positive coefficients."""
    rows = [[entries.get((min(i, j), max(i, j)), 0) for j in range(size)] for i in range(size)]
    return all(coefficient > 0 for coefficient in (-fmpq_mat(rows)).charpoly().coeffs())


def require_distinct(first: Point, second: Point, model: Model) -> None:
    """Refuse a pair that differs in known noise, or only by the allowed scalings."""
    for index, entry in first.noise.items():
        known = len(index) in model.known_noise
        require(not known or second.noise[index] == entry, "The two differ in noise that is known.")
    require(first.drift != second.drift, "The two parameters are equal.")
    if model.known_noise or first.drift.keys() != second.drift.keys():
        return
    ratios = [
        {str(second.drift[arc] / entry) for arc, entry in first.drift.items() if arc[1] in group}
        for group in model.graph.components(model.orders)
    ]
    require(max(map(len, ratios)) > 1, "The two parameters differ only by the allowed scalings.")
