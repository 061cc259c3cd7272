"""The design of a study: what is measured with error, what is done, and what is known of M."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from identifiability.model.indices import Arc


class Kind(StrEnum):
    """What an intervention does to each of its nodes."""

    SHIFT = "shift"
    NOISE = "noise"
    CUT = "cut"
    HARD = "hard"

    @property
    def removes_edges(self) -> bool:
        """Whether the edges into the node from other nodes are removed."""
        return self in (Kind.CUT, Kind.HARD)

    def renews_noise(self, order: int) -> bool:
        """Whether the node's noise of this order is a new unknown."""
        return self in (Kind.NOISE, Kind.HARD) or (self is Kind.SHIFT and order == 1)


@dataclass(frozen=True)
class Intervention:
    kind: Kind
    nodes: tuple[int, ...]


@dataclass(frozen=True)
class Design:
    """Nodes and edges are by position. Hidden nodes are marked in the graph itself.

    The default is the paper's setting: one untouched system, measured without error.
    """

    measurement_error: tuple[int, ...] = ()
    interventions: tuple[Intervention, ...] = ()
    known_edges: tuple[Arc, ...] = ()
    equal_noise: tuple[int, ...] = ()
