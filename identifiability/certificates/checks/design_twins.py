"""Two exact parameters of a design that agree in all that is known and observed."""

from collections.abc import Mapping
from fractions import Fraction
from math import prod

from identifiability.algebra.rationals import to_fmpq
from identifiability.certificates.checks.design_rows import DesignRows
from identifiability.certificates.checks.exact_parameters import require_valid_environment
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.design import ExactTwins
from identifiability.certificates.schema.limits import require_within_limits


def require_twins(rows: DesignRows, twins: ExactTwins) -> None:
    first, second, invariant = twins
    require_within_limits(rows.model)
    for name, values in (("first", first), ("second", second)):
        _require_valid(rows, values, f"the {name} twin")
    for name in rows.quantities.keys() - rows.unknown:
        require(first[name] == second[name], f"The twins differ in {name}, which is given.")
    require(rows.model.all_scalings.keeps(invariant), "A scaling changes the twins' invariant.")
    before, after = (
        prod(values[rows.edges[arc]] ** power for arc, power in invariant.items())
        for values in (first, second)
    )
    require(before != after, "The twins are not shown to differ by more than a scaling.")


def _require_valid(rows: DesignRows, values: Mapping[str, Fraction], name: str) -> None:
    """A stable M determines its cumulants, so it is enough that the listed ones solve the rows."""
    size = rows.model.size
    require(all(values[edge] for edge in rows.edges.values()), f"In {name}, an edge is zero.")
    for row in rows.rows:
        total = sum(prod(values[factor] for factor in product) for product in row)
        require(total == 0, f"The listed cumulants are not those of {name}.")
    for environment in rows.model.environments:
        drift = {arc: to_fmpq(values[q.symbol]) for arc, q in environment.drift.items()}
        noise = {index: to_fmpq(values[q.symbol]) for index, q in environment.noise.items()}
        require_valid_environment(size, drift, noise, name)
