"""That a rational parameter is valid and has given cumulants, and that two are not alike.

A stable M determines its cumulants, so it is enough to put the listed ones into the equations.
"""

from flint import fmpq_mat

from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.checks.stability import require_stable
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.exact_parameters import (
    ExactParameter,
    Tensors,
    TwinParameters,
)
from identifiability.certificates.statement import components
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
