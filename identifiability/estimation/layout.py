"""Which equations each environment gives, and which unknowns they share. No data enter here."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from identifiability.model.environments import Quantity
from identifiability.model.indices import Arc, MultiIndex

Pair = tuple[int, int]
ROWS_FOR_A_PAIR = 4
"""The fewest equations that the characteristic function gives for a pair of nodes."""


class Group(NamedTuple):
    """Estimated edges that share a time scale, by positions in the graph."""

    arcs: tuple[Arc, ...]
    is_absolute: bool


@dataclass(frozen=True)
class Equations:
    """Those of one environment."""

    arcs: tuple[Arc, ...]
    weights: tuple[Quantity, ...]
    """For each arc, the entry of M that it has here."""
    rows: tuple[MultiIndex, ...]
    noise: Mapping[MultiIndex, Quantity]
    """For the rows whose noise entry is not zero. It is known, or another environment has it."""
    pairs: tuple[Pair, ...]
    """For the equations from the characteristic function."""

    @property
    def count(self) -> int:
        return len(self.rows) + ROWS_FOR_A_PAIR * len(self.pairs)

    def into(self, targets: Collection[int], place: Mapping[int, int]) -> Equations:
        """The equations of some nodes alone, with every node moved to a new place."""
        inside = set(targets)

        def moved(index: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(place[node] for node in index)

        kept = [
            (arc, q) for arc, q in zip(self.arcs, self.weights, strict=True) if arc[1] in inside
        ]
        return Equations(
            tuple((place[a], place[b]) for (a, b), _ in kept),
            tuple(quantity for _, quantity in kept),
            tuple(moved(index) for index in self.rows if inside.issuperset(index)),
            {moved(index): q for index, q in self.noise.items() if inside.issuperset(index)},
            tuple((place[i], place[j]) for i, j in self.pairs if i in inside and j in inside),
        )


@dataclass(frozen=True)
class Layout:
    """Nodes are by position in `nodes`. A quantity is only a label, and keeps the graph's."""

    nodes: tuple[int, ...]
    """Positions in the graph."""
    environments: tuple[Equations, ...]
    known: Mapping[Quantity, float]
    blurred: tuple[int, ...]
    """The nodes that are measured with error."""
    groups: tuple[tuple[int, ...], ...]
    """The sets of nodes that share a time scale."""
    is_near: bool
    """Whether only the equations near the edges were chosen."""

    @cached_property
    def entries(self) -> dict[Quantity, Arc]:
        """Each entry of M once: those of the untouched system first, in the order of its arcs."""
        return {
            quantity: arc
            for each in self.environments
            for arc, quantity in zip(each.arcs, each.weights, strict=True)
        }

    @property
    def count(self) -> int:
        return sum(each.count for each in self.environments)

    def on(self, groups: Collection[tuple[int, ...]]) -> Layout:
        """Some of the groups, on the nodes that their equations need."""
        targets = {node for group in groups for node in group}
        needed = targets | {a for a, b in self.entries.values() if b in targets}
        place = {node: position for position, node in enumerate(sorted(needed))}
        environments = tuple(each.into(targets, place) for each in self.environments)
        used = {q for each in environments for q in (*each.weights, *each.noise.values())}
        return Layout(
            tuple(self.nodes[node] for node in place),
            environments,
            {quantity: value for quantity, value in self.known.items() if quantity in used},
            tuple(place[node] for node in self.blurred if node in place),
            tuple(tuple(place[node] for node in group) for group in groups),
            self.is_near,
        )
