"""The model: a graph, what is assumed of it, and the unknowns and scalings that follow."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from identifiability.model.assumptions import Assumptions
from identifiability.model.design import Design
from identifiability.model.environments import Environment, Quantity, Role, intervened, untouched
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, count_cumulants, multi_indices
from identifiability.model.scalings import Scalings


@dataclass(frozen=True)
class Model:
    """A family of steady states, and the cumulants of them that are observed.

    There is one equation, or *row*, for each observed order and sorted multi-index. The unknowns
    are the edges of the graph and the free noise entries. A row whose noise entry is free only
    defines that entry, so the others, the *fixed rows*, carry all that is known about M.

    That describes a *plain* model, the paper's. Hidden nodes, a design or the means give several
    `environments` that share `parameters`, and cumulants that are not observed.
    """

    graph: Graph
    assumptions: Assumptions = field(default_factory=Assumptions)
    design: Design = field(default_factory=Design)

    @classmethod
    def of(
        cls, graph: Graph, orders: Iterable[int] | int, known_noise: Iterable[int] | int = ()
    ) -> Model:
        """Validate what a user gave."""
        return cls(graph, Assumptions.of(orders, known_noise))

    def on(self, graph: Graph) -> Model:
        """The same assumptions about another graph, with its nodes in the same places."""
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

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's setting, which the rows and scalings above assume."""
        return not self.graph.hidden and self.design == Design() and self.orders[0] > 1

    @cached_property
    def environments(self) -> tuple[Environment, ...]:
        """The untouched system, and then one for each intervention."""
        base = untouched(self.graph, self.orders, self.design.equal_noise)
        numbered = enumerate(self.design.interventions, 1)
        return (base, *(intervened(base, action, number) for number, action in numbered))

    @cached_property
    def parameters(self) -> tuple[Quantity, ...]:
        """Each drift entry once, and then each noise entry, whether known or not."""
        drift = (q for each in self.environments for q in each.drift.values())
        noise = (q for each in self.environments for q in each.noise.values())
        return tuple(dict.fromkeys([*drift, *noise]))

    def is_given(self, quantity: Quantity) -> bool:
        """Whether a parameter is known, or a cumulant is observed."""
        role, where, environment = quantity
        if role is Role.CUMULANT:
            blurred = len(where) > 1 and where[0] == where[-1] in self.design.measurement_error
            return not blurred and self._hidden.isdisjoint(where)
        if role is Role.NOISE:
            return environment == 0 and len(where) in self.known_noise
        return environment == 0 and where in self.design.known_edges

    @cached_property
    def _hidden(self) -> frozenset[int]:
        return frozenset(self.graph.hidden)

    @cached_property
    def all_scalings(self) -> Scalings:
        """The time scales and the units of hidden nodes, for any model."""
        return Scalings(self)

    def design_fields(self) -> dict[str, list[object]]:
        """The assumptions past the plain ones, by names: JSON, and keywords of `check` too."""
        names, design = self.graph.nodes, self.design
        return {
            "hidden": list(self.graph.hidden_nodes),
            "measurement_error": [names[node] for node in design.measurement_error],
            "interventions": [
                [each.kind.value, [names[node] for node in each.nodes]]
                for each in design.interventions
            ],
            "known_edges": [[names[a], names[b]] for a, b in design.known_edges],
            "equal_noise": list(design.equal_noise),
        }
