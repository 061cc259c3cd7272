"""The minor of A_r that is diagonal when M is. Two of the paper's proofs use it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from identifiability.equations.pattern import row_terms, with_node
from identifiability.model.errors import InconsistencyError
from identifiability.model.indices import (
    Arc,
    MultiIndex,
    is_diagonal,
)


@dataclass(frozen=True)
class Pivot:
    """The only non-zero entry of a row of A_r when M is diagonal: count * K[t,...,t]."""

    row: MultiIndex
    column: Arc
    count: int


def diagonal_minor(columns: Sequence[Arc], order: int) -> tuple[Pivot, ...]:
    """The minor with the row (t...t s) for each column t -> s, found to be diagonal.

    With M and the noise diagonal no trek joins two nodes, so only diagonal cumulants remain.
    """
    pivots = []
    for column in columns:
        row = with_node((column[0],) * (order - 1), column[1])
        entries = [
            Pivot(row, (rest[0], target), count)
            for target, count, rest in row_terms(row)
            if is_diagonal(rest)
        ]
        if [entry.column for entry in entries] != [column]:
            raise InconsistencyError(
                "The witness minor is not diagonal, against the paper's proof."
            )
        pivots += entries
    return tuple(pivots)
