"""The arguments by which a rank cannot be higher, or a ratio is determined."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum


class Part(StrEnum):
    """What is to be proved. The values are keys of a certificate's evidence."""

    RANK = "rank"
    CLASSES = "classes"
    ALL_COLUMNS = "rank_all_columns"


class By(StrEnum):
    SCALINGS = "scalings"
    ROWS = "rows"
    COVER = "cover"
    SUBSYSTEMS = "subsystems"
    KERNEL = "kernel"
    SAMPLING = "sampling"


@dataclass(frozen=True)
class Argument:
    """`details` are the rows of a cover, or the vectors and lemmas of a kernel, as JSON."""

    by: By
    details: Mapping[str, Sequence[object]] = field(default_factory=dict)

    def evidence(self) -> dict[str, object]:
        return {"by": self.by.value, **self.details}


def design_keys_resting_on(
    parts: Collection[Part], *, free: int, noise: bool, linear: bool
) -> list[str]:
    """The keys of a design's claim that are no surer than these parts.

    The rank shows that something moves, and the classes that something is fixed.
    """
    keys = []
    if Part.RANK in parts:
        keys += ["verdict"] * bool(free) + ["noise_identified"] * (not noise)
    if Part.CLASSES in parts:
        keys += ["verdict"] * (not free) + ["noise_identified"] * noise
    if Part.CLASSES in parts or (Part.RANK in parts and free):
        keys += ["rank", "free_dimensions", "locally_identified_edges", "local_ratio_classes"]
        keys += ["locally_identified_products"]
        keys += ["identified_edges", "ratio_classes", "identified_products", "solutions"] * linear
    return list(dict.fromkeys(keys))
