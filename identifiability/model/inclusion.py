"""How the models of two graphs lie to each other, and the reasons that can show it."""

from __future__ import annotations

from enum import StrEnum

from identifiability.model.model import Model

DIRECTIONS = ("first_in_second", "second_in_first")


class Relation(StrEnum):
    EQUIVALENT = "equivalent"
    FIRST_IN_SECOND = "first_in_second"
    SECOND_IN_FIRST = "second_in_first"
    DISTINGUISHABLE = "distinguishable"

    @classmethod
    def of(cls, first_in_second: bool, second_in_first: bool) -> Relation:
        if first_in_second:
            return cls.EQUIVALENT if second_in_first else cls.FIRST_IN_SECOND
        return cls.SECOND_IN_FIRST if second_in_first else cls.DISTINGUISHABLE


class Reason(StrEnum):
    """Why one model lies in another, or does not. See docs/mathematics/evidence.md."""

    SUBGRAPH = "subgraph"
    FLIPS = "flips"
    COUNT = "count"
    KNOWN_NOISE = "known_noise"
    THEOREM = "theorem"
    MINOR = "minor"
    POLYNOMIAL = "polynomial"
    IDENTITY = "identity"
    SAMPLING = "sampling"


def keeps_variances(model: Model) -> bool:
    """Whether every match has the same C_2, and so is stable by Lyapunov's theorem."""
    renewed = any(each.kind.renews_noise(2) for each in model.design.interventions)
    return 2 in model.known_noise and not renewed
