"""Run one call in a child process, so that a time limit or Ctrl-C can end it at once."""

import queue
from collections.abc import Callable
from typing import TypeVar

from identifiability.model.errors import TooLargeError
from identifiability.runtime.children import Child, Reply, warn_again
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import report_progress

T = TypeVar("T")


def run_isolated(job: Callable[[], T], deadline: Deadline, memory_limit: int | None) -> T:
    """Return job(), or raise what it raises, OutOfTimeError or TooLargeError.

    Its warnings and progress appear here. The memory limit is in bytes and holds where the
    system can enforce one.
    """
    replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
    stage: tuple[str, int | None, int | None] = ("working", None, None)
    child = Child(replies)
    try:
        child.send(job, memory_limit)
        while True:
            deadline.check()
            try:
                _, kind, content = replies.get(timeout=0.05)
            except queue.Empty:
                kind, content = "progress", stage
            match kind:
                case "result":
                    return content
                case "error":
                    raise content
                case "died":
                    raise TooLargeError(
                        "The job ran out of memory or was killed. Try a smaller one."
                    )
                case "warning":
                    warn_again(content)
                case "progress":
                    stage = content
                    report_progress(*stage)
    finally:
        child.stop()
