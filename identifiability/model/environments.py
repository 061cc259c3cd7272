"""The environments of a model, and the quantities that they share."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from identifiability.model.design import Intervention, Kind
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex, is_diagonal


class Role(StrEnum):
    DRIFT = "m"
    NOISE = "c"
    CUMULANT = "k"


class Quantity(NamedTuple):
    """One number of a model: an edge's weight, or an entry of the noise or of a cumulant.

    `environment` is the first environment that has it; the untouched system is 0.
    """

    role: Role
    where: tuple[int, ...]
    environment: int = 0

    @property
    def symbol(self) -> str:
        """m_2_1 is M[2, 1], by positions from 1, and k_1_2_e3 is K[1, 2] in environment 3."""
        places = self.where[::-1] if self.role is Role.DRIFT else self.where
        name = "_".join([self.role.value, *(str(place + 1) for place in places)])
        return f"{name}_e{self.environment}" if self.environment else name


def edge(arc: Arc) -> Quantity:
    """An edge's weight in the untouched system."""
    return Quantity(Role.DRIFT, arc)


@dataclass(frozen=True)
class Environment:
    """One steady state. `drift` and `noise` say which quantity each non-zero entry is."""

    number: int
    intervention: Intervention | None
    graph: Graph
    drift: Mapping[Arc, Quantity]
    noise: Mapping[MultiIndex, Quantity]


def untouched(graph: Graph, orders: Collection[int], equal_noise: Collection[int]) -> Environment:
    """Equal noise makes the whole diagonal the first node's entry."""
    noise = {
        index: Quantity(
            Role.NOISE, (0,) * order if order in equal_noise and is_diagonal(index) else index
        )
        for order in orders
        for index in graph.noise_support(order)
    }
    return Environment(0, None, graph, {arc: edge(arc) for arc in graph.arcs}, noise)


def intervened(base: Environment, intervention: Intervention, number: int) -> Environment:
    """New noise at a node includes its blunt edges."""
    kind, targets = intervention.kind, set(intervention.nodes)
    drift = {
        (source, target): quantity
        for (source, target), quantity in base.drift.items()
        if not (kind.removes_edges and target in targets and source != target)
    }
    if kind is Kind.HARD:
        drift |= {(node, node): Quantity(Role.DRIFT, (node, node), number) for node in targets}
    noise = {
        index: Quantity(Role.NOISE, index, number)
        if kind.renews_noise(len(index)) and not targets.isdisjoint(index)
        else quantity
        for index, quantity in base.noise.items()
    }
    graph = replace(base.graph, arcs=tuple(drift))
    return Environment(number, intervention, graph, {arc: drift[arc] for arc in graph.arcs}, noise)
