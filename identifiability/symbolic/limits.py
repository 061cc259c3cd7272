"""The limits of time and memory under which formulas are computed."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from numbers import Real
from typing import TypeVar

from identifiability.model.errors import InputError, OutOfTimeError, TooLargeError
from identifiability.model.indices import count_multi_indices
from identifiability.model.keywords import option
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job

T = TypeVar("T")
TIME_LIMIT = 60.0
MEMORY_LIMIT = 4.0
MOST_ENTRIES = 1_000_000
_SMALL_SECONDS = 0.1


@dataclass(frozen=True)
class Limits:
    """Seconds and gigabytes for one job. None is no limit."""

    seconds: float | None = TIME_LIMIT
    gigabytes: float | None = MEMORY_LIMIT

    def __post_init__(self) -> None:
        Deadline(self.seconds)
        memory = self.gigabytes
        if memory is not None and not (isinstance(memory, Real) and memory > 0):
            raise InputError(
                f"The memory limit is {memory!r}. Give a positive number of gigabytes."
            )

    def run(self, job: Callable[[], T], *, small: bool, remedy: str) -> T:
        """Run a job under these limits. An error at either limit offers the remedy."""
        unlimited_memory = self.gigabytes is None or self.gigabytes > 1e6
        if self.seconds in (None, inf) and unlimited_memory:
            return job()
        try:
            return run_job(
                job,
                seconds=_SMALL_SECONDS if small else inf,
                deadline=Deadline(self.seconds),
                memory_limit=None if unlimited_memory else int((self.gigabytes or 0) * 2**30),
            )
        except OutOfTimeError:
            raise OutOfTimeError(
                f"The time limit of {self.seconds:g} s was reached. "
                f"{remedy}, or raise {option('time_limit')}."
            ) from None
        except (TooLargeError, ImportError):  # A library that cannot be mapped fails to import.
            limit = "" if unlimited_memory else f" (the limit is {self.gigabytes:g} GB)"
            raise TooLargeError(
                f"The job ran out of memory{limit}. {remedy}, or raise {option('memory_limit')}."
            ) from None


def require_few_entries(size: int, order: int, remedy: str) -> None:
    if (count := count_multi_indices(size, order)) > MOST_ENTRIES:
        raise TooLargeError(
            f"The cumulant of order {order} on {size:,} nodes has {count:,} distinct entries, and "
            f"{MOST_ENTRIES:,} is the most that can be listed. {remedy}"
        )
