"""The one policy for limits and child processes.

python-flint holds the interpreter during a call, so neither Ctrl-C nor a time limit can stop it,
and it aborts when memory runs out. A job that may be long therefore runs in a child process. Its
caller only estimates how long it is.

| the work | how it stops |
|---|---|
| may spend a second in one call of flint, numpy or scipy | `run_job` |
| is a loop of short steps | `report_progress` in the loop, inside `Deadline.enforced` |
| is cut into shards | `run_shards`, which asks `runs_here` too |
"""

import math
from collections.abc import Callable
from typing import TypeVar

from identifiability.runtime.deadline import Deadline

T = TypeVar("T")

MAX_BYTES = 8 * 10**9
MAX_SECONDS = 3600.0
"""A job that is estimated to take longer starts only under a time limit."""
QUICK_SECONDS = 1.0
"""Up to here, waiting for Ctrl-C costs less than starting a child."""
_OVERRUN = 10  # Estimates assume the good case, such as a full rank.


def runs_here(seconds: float, deadline: Deadline) -> bool:
    """Whether a job of this estimated length is too short to need stopping."""
    return seconds < QUICK_SECONDS and seconds * _OVERRUN < deadline.remaining()


def run_job(
    job: Callable[[], T],
    *,
    seconds: float = math.inf,
    deadline: Deadline | None = None,
    memory_limit: int | None = MAX_BYTES,
) -> T:
    """Return job(), or raise what it raises, OutOfTimeError or TooLargeError.

    `seconds` is an estimate from sizes alone. The job and its result must pickle, which flint
    objects do not: use `functools.partial` of an importable function. Its warnings and progress
    reach the caller wherever it runs.
    """
    deadline = deadline or Deadline()
    deadline.check()
    if runs_here(seconds, deadline):
        return job()
    from identifiability.runtime.isolation import run_isolated

    return run_isolated(job, deadline=deadline, memory_limit=memory_limit)
