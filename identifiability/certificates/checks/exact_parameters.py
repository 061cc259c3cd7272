"""That a rational parameter is valid and has given cumulants, and that two are not alike.

A stable M determines its cumulants, so it is enough to put the listed ones into the equations.
"""

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq, fmpq_mat

from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.checks.stability import blocks_are_stable, require_stable
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.exact_parameters import (
    ExactParameter,
    Tensors,
    TwinParameters,
)
from identifiability.certificates.schema.stability import affordable_matrix
from identifiability.certificates.statement import components
from identifiability.model.indices import Arc
from identifiability.model.model import Model


def require_twins(model: Model, twins: TwinParameters) -> None:
    """Both are valid and have the listed cumulants, and no allowed scaling relates them."""
    for parameter in (twins.first, twins.second):
        require_valid(model, parameter, twins.cumulants)
        for index, entry in parameter.noise.items():
            even_diagonal = len(index) % 2 == 0 and index[0] == index[-1]
            require(entry > 0 or not even_diagonal, "A noise cumulant of even order is negative.")
    require_distinct(model, twins.first, twins.second)


def require_valid(model: Model, parameter: ExactParameter, cumulants: Tensors) -> None:
    name, drift, noise, matrix = parameter
    require(set(drift) <= set(model.graph.arcs), f"In {name}, M uses an edge that the graph lacks.")
    for index, entry in noise.items():
        require(entry != 0 or index[0] != index[-1], f"In {name}, a diagonal noise entry is zero.")
    equations = Equations(model.size, drift)
    for row in cumulants:
        residual = equations.left_side(row, drift, cumulants) + noise.get(row, 0)
        require(residual == 0, f"The listed cumulants of order {len(row)} are not those of {name}.")
    if matrix is None:
        require(is_definite(noise, model.size), f"In {name}, C_2 is not positive definite.")
        # Lyapunov's theorem: then M is stable exactly when the covariance is positive definite.
        require(is_definite(cumulants, model.size), f"In {name}, M is not stable.")
    else:
        require_stable(matrix)


def require_valid_environment(
    size: int, drift: Mapping[Arc, fmpq], noise: Tensors, name: str
) -> None:
    """M is stable, and the noise of each order that is given lies in the parameter set."""
    require(_is_stable(size, drift), f"In {name}, M has an eigenvalue with real part 0 or more.")
    for index, entry in noise.items():
        if len(index) > 1 and index[0] == index[-1]:
            allowed = entry != 0 if len(index) % 2 else entry > 0
            require(allowed, f"In {name}, a diagonal noise entry is zero, or even and negative.")
    # C_2 is positive definite when its negative is stable.
    if opposite := {(i[0], i[1]): -entry for i, entry in noise.items() if len(i) == 2}:
        opposite |= {(b, a): entry for (a, b), entry in opposite.items()}
        require(_is_stable(size, opposite), f"In {name}, C_2 is not positive definite.")


def _is_stable(size: int, entries: Mapping[Arc, fmpq]) -> bool:
    # Gershgorin: a negative diagonal that outweighs the rest of each row is enough.
    rows = [fmpq(0)] * size
    for (source, target), value in entries.items():
        rows[target] += value if source == target else abs(value)
    if max(rows) < 0:
        return True
    exact = {arc: Fraction(int(value.p), int(value.q)) for arc, value in entries.items()}
    return blocks_are_stable(affordable_matrix(size, exact))


def is_definite(entries: Tensors, size: int) -> bool:
    """A symmetric S is positive definite when det(x + S) has only positive coefficients."""
    rows = [[entries.get((min(i, j), max(i, j)), 0) for j in range(size)] for i in range(size)]
    return all(coefficient > 0 for coefficient in (-fmpq_mat(rows)).charpoly().coeffs())


def require_distinct(model: Model, first: ExactParameter, second: ExactParameter) -> None:
    """Refuse a pair that differs in known noise, or only by the allowed scalings."""
    for index, entry in first.noise.items():
        known = len(index) in model.known_noise
        require(not known or second.noise[index] == entry, "The two differ in noise that is known.")
    require(first.drift != second.drift, "The two parameters are equal.")
    if model.known_noise or first.drift.keys() != second.drift.keys():
        return
    ratios = [
        {str(second.drift[arc] / entry) for arc, entry in first.drift.items() if arc[1] in group}
        for group in components(model)
    ]
    require(max(map(len, ratios)) > 1, "The two parameters differ only by the allowed scalings.")
