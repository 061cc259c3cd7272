"""The answers, and how sure they are. Users see each as its plain string."""

from __future__ import annotations

from enum import Enum, StrEnum, auto


class Verdict(StrEnum):
    IDENTIFIABLE = "identifiable"
    UP_TO_SCALE = "up_to_scale"
    UP_TO_COMPONENT_SCALES = "up_to_component_scales"
    LOCALLY_IDENTIFIABLE = "locally_identifiable"
    NOT_IDENTIFIABLE = "not_identifiable"
    EMPTY_MODEL = "empty_model"
    UNDECIDED = "undecided"

    @classmethod
    def best(cls, scalings: int) -> Verdict:
        """The verdict when nothing is free but this many time scales."""
        return {0: cls.IDENTIFIABLE, 1: cls.UP_TO_SCALE}.get(scalings, cls.UP_TO_COMPONENT_SCALES)

    @property
    def positive(self) -> bool:
        """Whether the cumulants determine M, apart from the scalings."""
        return self in (self.IDENTIFIABLE, self.UP_TO_SCALE, self.UP_TO_COMPONENT_SCALES)


class Certainty(StrEnum):
    EXACT = "exact"
    PROBABILISTIC = "probabilistic"


class Uncounted(Enum):
    """Why no Gröbner basis says how many values a locally determined quantity has."""

    NOT_INSTALLED = auto()
    NO_TIME = auto()
    TOO_LARGE = auto()
    FAILED = auto()
