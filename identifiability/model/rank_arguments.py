"""The arguments by which a rank cannot be higher, or a ratio is determined."""

from collections.abc import Mapping, Sequence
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
