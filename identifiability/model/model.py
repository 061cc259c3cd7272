"""The model: a graph, what is assumed of it, and the unknowns and scalings that follow."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from identifiability.model.assumptions import Assumptions
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, count_cumulants, multi_indices


@dataclass(frozen=True)
class Model:
    """A family of steady states, and the cumulants of them that are observed.

    There is one equation, or *row*, for each observed order and sorted multi-index. The unknowns
    are the edges of the graph and the free noise entries. A row whose noise entry is free only
    defines that entry, so the others, the *fixed rows*, carry all that is known about M.
    """

    graph: Graph
    assumptions: Assumptions = field(default_factory=Assumptions)

    @classmethod
    def of(
        cls, graph: Graph, orders: Iterable[int] | int, known_noise: Iterable[int] | int = ()
    ) -> Model:
        """Validate what a user gave."""
        return cls(graph, Assumptions.of(orders, known_noise))

    def on(self, graph: Graph) -> Model:
        """The same assumptions about another graph."""
        return replace(self, graph=graph)

    @property
    def size(self) -> int:
        return self.graph.size

    @property
    def orders(self) -> tuple[int, ...]:
        return self.assumptions.orders

    @property
    def known_noise(self) -> tuple[int, ...]:
        return self.assumptions.known_noise

    def free_noise(self) -> list[MultiIndex]:
        """The unknown noise entries."""
        unknown = (order for order in self.orders if order not in self.known_noise)
        return [index for order in unknown for index in self.graph.noise_support(order)]

    def fixed_rows(self) -> list[MultiIndex]:
        """The rows whose noise entry is zero or known. With unknown diagonal noise: A_off."""
        free = set(self.free_noise())
        rows = (index for order in self.orders for index in multi_indices(self.size, order))
        return [index for index in rows if index not in free]

    @property
    def cumulant_count(self) -> int:
        return count_cumulants(self.size, self.orders)

    @cached_property
    def fixed_row_count(self) -> int:
        return self.cumulant_count - len(self.free_noise())

    @cached_property
    def components(self) -> list[list[int]]:
        """The sets of nodes that edges, or blunt edges of an observed order, join."""
        return self.graph.components(self.orders)

    @property
    def scaling_groups(self) -> list[list[int]]:
        """The sets of nodes whose time scale is free: the components, unless noise is known."""
        return [] if self.known_noise else self.components

    @property
    def scalings(self) -> int:
        """The dimension that the kernel always has."""
        return len(self.scaling_groups)
