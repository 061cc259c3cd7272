"""The verifier's own statement of the equations that a graph's parameters must solve.

Every equation of every environment is linear in the unknown parameters once the cumulants are
given. Known noise is the coefficient of one more unknown, `UNIT`, which must not be zero.
"""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpz_mpoly

from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.statement import noise_entries, rows_of_order
from identifiability.model.environments import Quantity, Role
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model

Number = TypeVar("Number", int, fmpq, fmpz_mpoly)
UNIT = Quantity(Role.NOISE, ())


class SteadyState(NamedTuple):
    """One environment: which quantity each entry of its M and its noise is."""

    graph: Graph
    orders: tuple[int, ...]
    drift: dict[Arc, Quantity]
    noise: dict[MultiIndex, Quantity]


def steady_state(model: Model, number: int) -> SteadyState:
    """Environment 0 is untouched. A shift moves only the mean, so it has no other order."""
    action = model.design.interventions[number - 1] if number else None
    kind, nodes = (action.kind.value, set(action.nodes)) if action else (None, set())
    drift = {
        (a, b): Quantity(Role.DRIFT, (a, b))
        for a, b in model.graph.arcs
        if a == b or b not in nodes or kind not in ("cut", "hard")
    }
    if kind == "hard":
        drift |= {(node, node): Quantity(Role.DRIFT, (node, node), number) for node in nodes}
    orders = tuple(order for order in model.orders if kind != "shift" or order == 1)
    noise = {
        index: Quantity(
            Role.NOISE, index, 0 if kind == "cut" or nodes.isdisjoint(index) else number
        )
        for order in orders
        for index in noise_entries(model.graph, order)
    }
    graph = Graph(model.graph.nodes, tuple(drift), model.graph.blunt)
    return SteadyState(graph, orders, drift, noise)


class Matching:
    """A row is named by its cumulant."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.states = [steady_state(model, n) for n in range(len(model.design.interventions) + 1)]
        entries = chain(
            *(s.drift.values() for s in self.states), *(s.noise.values() for s in self.states)
        )
        self.parameters = list(dict.fromkeys(entries))
        self.known = {q for q in self.states[0].noise.values() if len(q.where) in model.known_noise}
        self.unknowns = [q for q in self.parameters if q not in self.known]
        self.unknowns += [UNIT] if model.known_noise else []
        self.rows = [
            Quantity(Role.CUMULANT, index, number)
            for number, state in enumerate(self.states)
            for order in state.orders
            for index in rows_of_order(model.size, order)
        ]
        self._equations = [Equations(model.size, state.drift) for state in self.states]

    def terms(self, row: Quantity) -> Iterator[tuple[Quantity, Quantity]]:
        """Each product of the row, as an unknown and the given quantity that it multiplies."""
        _, where, number = row
        state = self.states[number]
        for arc, index in self._equations[number].products(where):
            yield state.drift[arc], Quantity(Role.CUMULANT, index, number)
        if noise := state.noise.get(where):
            yield (UNIT, noise) if noise in self.known else (noise, UNIT)

    def coefficients(
        self, row: Quantity, given: Mapping[Quantity, Number]
    ) -> dict[Quantity, Number]:
        """By unknown. `given` has 1 for `UNIT`, and what it lacks is zero."""
        found: dict[Quantity, Number] = {}
        for unknown, factor in self.terms(row):
            if factor in given:
                found[unknown] = (
                    found[unknown] + given[factor] if unknown in found else given[factor]
                )
        return found

    def residual(
        self, row: Quantity, given: Mapping[Quantity, Number], values: Mapping[Quantity, Number]
    ) -> Number | int:
        entries = self.coefficients(row, given)
        return sum(entry * values[q] for q, entry in entries.items() if q in values)
