"""Evidence that two parameters of a graph cannot be told apart."""

from typing import Any

from identifiability.certificates.fields import record, require
from identifiability.certificates.parameters import (
    read_cumulants,
    read_point,
    require_distinct,
    require_within_limits,
)
from identifiability.model.model import Model


def verify_twins(model: Model, evidence: Any) -> None:
    """Both are valid and have the listed cumulants, and no allowed scaling relates them."""
    record(evidence, "The pair of parameters", ("first", "second", "cumulants"))
    require_within_limits(model)
    cumulants = read_cumulants(evidence["cumulants"], model)
    first, second = (
        read_point(evidence[key], f"the {key} parameter", model, cumulants)
        for key in ("first", "second")
    )
    for index, entry in [*first.noise.items(), *second.noise.items()]:
        even_diagonal = len(index) % 2 == 0 and index[0] == index[-1]
        require(entry > 0 or not even_diagonal, "A noise cumulant of even order is negative.")
    require_distinct(first, second, model)
