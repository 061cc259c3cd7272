"""The Lyapunov equations as the verifier sees them, straight from the mode products.

Entry `row` of K x_1 M + ... + K x_k M + C is C[row] plus, for each place of the row and each
edge a -> row[place], the product M[edge] * K[row with a in that place].
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations_with_replacement
from typing import Any

from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model


class Equations:
    """The equations on a set of columns: the entries of M that may be non-zero."""

    def __init__(self, size: int, columns: Iterable[Arc]) -> None:
        self.size = size
        self.columns = list(columns)
        self._parents = neighbour_lists(size, self.columns)[1]

    def rows(self, order: int) -> list[MultiIndex]:
        return list(combinations_with_replacement(range(self.size), order))

    def products(self, row: MultiIndex) -> Iterator[tuple[Arc, MultiIndex]]:
        for place, target in enumerate(row):
            for source in self._parents[target]:
                yield (source, target), tuple(sorted((*row[:place], source, *row[place + 1 :])))

    def left_side(
        self, row: MultiIndex, drift: Mapping[Arc, Any], cumulants: Mapping[MultiIndex, Any]
    ) -> Any:
        """The row's value without its noise entry."""
        return sum(drift[arc] * cumulants[index] for arc, index in self.products(row))

    def coefficients(self, row: MultiIndex, cumulants: Mapping[MultiIndex, Any]) -> dict[Arc, Any]:
        """The row of A, by column; absent columns are zero."""
        found: dict[Arc, Any] = {}
        for arc, index in self.products(row):
            found[arc] = found.get(arc, 0) + cumulants[index]
        return found


def informative_rows(model: Model) -> list[MultiIndex]:
    """The rows whose noise entry is zero or known."""
    blunt = set(model.graph.blunt)
    return [
        row
        for order in model.orders
        for row in combinations_with_replacement(range(model.size), order)
        if order in model.known_noise or (row[0] != row[-1] and row not in blunt)
    ]
