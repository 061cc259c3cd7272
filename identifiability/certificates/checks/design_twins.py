"""Two exact parameters of a design that agree in all that is known and observed."""

from collections.abc import Mapping
from fractions import Fraction
from math import prod

from identifiability.algebra.rationals import to_fmpq
from identifiability.certificates.checks.design_rows import Rows
from identifiability.certificates.checks.exact_parameters import is_definite
from identifiability.certificates.checks.stability import require_stable
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.design import ExactTwins
from identifiability.certificates.schema.limits import require_within_limits
from identifiability.certificates.schema.stability import affordable_matrix


def require_twins(rows: Rows, twins: ExactTwins) -> None:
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


def _require_valid(rows: Rows, values: Mapping[str, Fraction], name: str) -> None:
    """A stable M determines its cumulants, so it is enough that the listed ones solve the rows."""
    size = rows.model.size
    require(all(values[edge] for edge in rows.edges.values()), f"In {name}, an edge is zero.")
    for row in rows.rows:
        total = sum(prod(values[factor] for factor in product) for product in row)
        require(total == 0, f"The listed cumulants are not those of {name}.")
    for environment in rows.model.environments:
        drift = {arc: values[quantity.symbol] for arc, quantity in environment.drift.items()}
        require_stable(affordable_matrix(size, drift))
        noise = {index: to_fmpq(values[q.symbol]) for index, q in environment.noise.items()}
        for index, entry in noise.items():
            if len(index) > 1 and index[0] == index[-1]:
                allowed = entry != 0 if len(index) % 2 else entry > 0
                require(
                    allowed, f"In {name}, a diagonal noise entry is zero, or even and negative."
                )
        if 2 in rows.model.orders:
            require(is_definite(noise, size), f"In {name}, C_2 is not positive definite.")
