"""Rational parameters and their cumulants."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpz

from identifiability.certificates.schema import limits
from identifiability.certificates.schema.stability import StableMatrix, affordable_matrix
from identifiability.certificates.schema.values import rational, record, sequence
from identifiability.certificates.statement import all_columns, noise_entries, rows_of_order
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model

Tensors = dict[MultiIndex, fmpq]


class ExactParameter(NamedTuple):
    """`drift` has the non-zero entries. `matrix` is M again, if no covariance shows it stable."""

    name: str
    drift: dict[Arc, fmpq]
    noise: Tensors
    matrix: StableMatrix | None


class TwinParameters(NamedTuple):
    first: ExactParameter
    second: ExactParameter
    cumulants: Tensors


def read_twins(value: object, model: Model) -> TwinParameters:
    pair = record(value, "The pair of parameters", ("first", "second", "cumulants"))
    cumulants = read_cumulants(pair["cumulants"], model)
    first = read_parameter(pair["first"], "the first parameter", model)
    second = read_parameter(pair["second"], "the second parameter", model)
    return TwinParameters(first, second, cumulants)


def read_cumulants(value: object, model: Model) -> Tensors:
    limits.require_within_limits(model)
    rows = {order: rows_of_order(model.size, order) for order in model.orders}
    return _read_tensors(value, "cumulants", rows)


def read_parameter(value: object, name: str, model: Model) -> ExactParameter:
    fields, size = record(value, name, ("drift", "noise")), model.size
    rows = [sequence(row, "A row of M", size) for row in sequence(fields["drift"], "M", size)]
    columns = all_columns(size)
    entries = read_numbers([rows[b][a] for a, b in columns], f"M in {name}", size**2)
    drift = {arc: entry for arc, entry in zip(columns, entries, strict=True) if entry != 0}
    support = {order: noise_entries(model.graph, order) for order in model.orders}
    noise = _read_tensors(fields["noise"], f"the noise in {name}", support)
    if 2 in model.orders:
        return ExactParameter(name, drift, noise, None)
    fractions = {arc: Fraction(int(entry.p), int(entry.q)) for arc, entry in drift.items()}
    return ExactParameter(name, drift, noise, affordable_matrix(size, fractions))


def read_numbers(value: object, what: str, length: int) -> list[fmpq]:
    """Exact numbers with a common denominator short enough to bound the work on them."""
    numbers, common = [], fmpz(1)
    for text in sequence(value, what, length):
        numbers.append(fmpq(*rational(text, f"Each entry of {what}").as_integer_ratio()))
        common = common.lcm(numbers[-1].denominator)
        if common.bit_length() > limits.MAX_COMMON_DENOMINATOR_BITS:
            raise TooLargeError(f"The fractions in {what} are too long to check. Use shorter ones.")
    return numbers


def _read_tensors(value: object, what: str, indices: Mapping[int, list[MultiIndex]]) -> Tensors:
    by_order = record(value, what, [str(order) for order in indices])
    entries: Tensors = {}
    for order, listed in indices.items():
        numbers = read_numbers(by_order[str(order)], f"{what} of order {order}", len(listed))
        entries.update(zip(listed, numbers, strict=True))
    return entries
