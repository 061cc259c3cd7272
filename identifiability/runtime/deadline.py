"""A time limit that several steps of one job share."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real

from identifiability.model.errors import InputError, OutOfTimeError
from identifiability.runtime.progress import current_listener, listening


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        is_number = isinstance(seconds, Real) and not isinstance(seconds, bool)
        if seconds is not None and not (is_number and seconds > 0):
            raise InputError(f"The time limit is {seconds!r}. Give a positive number of seconds.")
        self.seconds = None if seconds == math.inf else seconds
        self._end = time.monotonic() + (math.inf if seconds is None else seconds)

    def remaining(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if self.remaining() <= 0:
            raise OutOfTimeError(f"The time limit of {self.seconds:g} s was reached. Raise it.")

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Check the deadline at every progress report, in code that is not handed it."""
        outer = current_listener()

        def listener(stage: str, done: int | None, total: int | None) -> None:
            self.check()
            if outer is not None:
                outer(stage, done, total)

        with listening(listener):
            yield

    def at_most(self, seconds: float) -> "Deadline":
        """The earlier of this deadline and one that many seconds from now."""
        return self if self.remaining() <= seconds else Deadline(seconds)
