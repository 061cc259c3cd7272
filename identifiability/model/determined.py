"""What the observations determine of M."""

from collections.abc import Iterator
from dataclasses import dataclass

from identifiability.model.indices import Arc
from identifiability.model.scalings import Monomial


@dataclass(frozen=True)
class Determined:
    """Values of edges, ratios within classes of edges, and products through hidden nodes."""

    edges: list[Arc]
    classes: list[list[Arc]]
    products: list[dict[Arc, int]]

    def monomials(self) -> Iterator[Monomial]:
        yield from ({arc: 1} for arc in self.edges)
        yield from ({arc: 1, first: -1} for first, *others in self.classes for arc in others)
        yield from self.products
