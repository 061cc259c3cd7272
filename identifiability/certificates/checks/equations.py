"""The Lyapunov equations as the verifier sees them, straight from the mode products.

Entry `row` of K x_1 M + ... + K x_k M + C is C[row] plus, for each place of the row and each
edge a -> row[place], the product M[edge] * K[row with a in that place].
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from flint import fmpq, fmpz_mpoly

from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc, MultiIndex

Number = TypeVar("Number", int, fmpq, fmpz_mpoly)


class Equations:
    """The equations on a set of columns: the entries of M that may be non-zero."""

    def __init__(self, size: int, columns: Iterable[Arc]) -> None:
        self._parents = neighbour_lists(size, columns)[1]

    def products(self, row: MultiIndex) -> Iterator[tuple[Arc, MultiIndex]]:
        for place, target in enumerate(row):
            for source in self._parents[target]:
                yield (source, target), tuple(sorted((*row[:place], source, *row[place + 1 :])))

    def left_side(
        self, row: MultiIndex, drift: Mapping[Arc, Number], cumulants: Mapping[MultiIndex, Number]
    ) -> Number | int:
        """The row's value without its noise entry."""
        return sum(drift[arc] * cumulants[index] for arc, index in self.products(row))

    def coefficients(
        self, row: MultiIndex, cumulants: Mapping[MultiIndex, Number]
    ) -> dict[Arc, Number]:
        """The row of A, by column; absent columns are zero."""
        found: dict[Arc, Number] = {}
        for arc, index in self.products(row):
            found[arc] = found[arc] + cumulants[index] if arc in found else cumulants[index]
        return found
