"""Run a call in a child process, so that a time limit or Ctrl-C can end it at once.

python-flint holds the interpreter during a call and aborts it when memory runs out.
"""

import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from identifiability.model.errors import TooLargeError
from identifiability.model.keywords import current_spelling, spelled
from identifiability.runtime.children import channel_to_parent, replies_of, start_child
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import listening, report_progress

T = TypeVar("T")
_PR_SET_PDEATHSIG, _SIGKILL = 1, 9


def run_isolated(
    function: Callable[..., T],
    *arguments: Any,
    deadline: Deadline | None = None,
    memory_limit: int | None = None,
) -> T:
    """Return function(*arguments), or raise what it raises, OutOfTimeError or TooLargeError.

    The function must be importable, and its arguments and result must pickle, which flint
    objects do not. The memory limit is in bytes and holds where the system can enforce one.
    """
    deadline = deadline or Deadline()
    deadline.check()
    request = pickle.dumps((function, arguments, memory_limit, current_spelling()))
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    with start_child(_serve) as child:
        relay = threading.Thread(target=_relay, args=(request, child, messages), daemon=True)
        relay.start()
        try:
            return _await_result(messages, deadline)
        finally:
            child.kill()
            relay.join()


def _await_result(messages: "queue.SimpleQueue[tuple[str, Any]]", deadline: Deadline) -> Any:
    stage: tuple[Any, ...] = ("working",)
    while True:
        deadline.check()
        try:
            kind, content = messages.get(timeout=0.05)
        except queue.Empty:
            kind, content = "progress", stage
        if kind == "result":
            return content
        if kind == "error":
            raise content
        if kind == "died":
            raise TooLargeError("The job ran out of memory or was killed. Try a smaller one.")
        stage = content
        report_progress(*stage)


def _relay(request: bytes, child: Any, messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with suppress(OSError), child.stdin:  # A child that has died is reported below.
        child.stdin.write(request)
    for message in replies_of(child):
        messages.put(message)


def _serve() -> None:
    channel = channel_to_parent()
    last_report = 0.0

    def send(kind: str, content: Any) -> None:
        channel.write(pickle.dumps((kind, content)))
        channel.flush()

    def forward(*stage: Any) -> None:
        nonlocal last_report
        if time.monotonic() - last_report > 0.05 or stage[1] is None:
            last_report = time.monotonic()
            send("progress", stage)

    try:
        function, arguments, memory_limit, spelling = pickle.load(sys.stdin.buffer)
        _confine(memory_limit)
        with listening(forward), spelled(spelling):
            send("result", function(*arguments))
    except MemoryError:
        send("died", None)
    except Exception as error:
        send("error", error)


def _confine(memory_limit: int | None) -> None:
    if sys.platform == "linux":
        import ctypes

        # A parent that is killed outright must not leave this process computing.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, _SIGKILL)
    if memory_limit is not None and sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory_limit, memory_limit))
