"""Child processes that run calls for their parent, in pickles over standard input and output.

A child is a fresh interpreter, not a fork: that is safe beside threads and needs no `__main__`
guard. The pickles pass only between a process and its own children.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from identifiability.model.keywords import current_spelling, spelled
from identifiability.runtime.progress import listening

# Children run side by side, and each BLAS thread's address space counts against a memory limit.
_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_PR_SET_PDEATHSIG, _SIGKILL = 1, 9
_SECONDS_BETWEEN_REPORTS = 0.05

Kind = Literal["result", "error", "warning", "progress", "died"]


class Reply(NamedTuple):
    child: "Child"
    kind: Kind
    content: Any


class Child:
    """Runs one call at a time and puts what it has to say into `replies`."""

    def __init__(self, replies: "queue.SimpleQueue[Reply]", *, own_session: bool = False) -> None:
        """A child in its own session does not get the terminal's Ctrl-C."""
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **dict.fromkeys(_THREAD_VARIABLES, "1")},
            start_new_session=own_session,
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout
        self._listener = threading.Thread(target=self._listen, args=(replies,), daemon=True)
        self._listener.start()

    def send(self, call: Callable[[], object], memory_limit: int | None = None) -> None:
        # Pickled twice, so that the child empties the pipe before it imports what the call needs.
        request = pickle.dumps((call, current_spelling()))
        with suppress(OSError):  # The listener reports a child that has died.
            pickle.dump((request, memory_limit), self._requests)
            self._requests.flush()

    def send_signal(self, number: int) -> None:
        self._process.send_signal(number)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._listener.join()
        self._answers.close()
        with suppress(OSError):
            self._requests.close()

    def _listen(self, replies: "queue.SimpleQueue[Reply]") -> None:
        try:
            while True:
                replies.put(Reply(self, *pickle.load(self._answers)))
        except (EOFError, OSError, pickle.UnpicklingError):
            replies.put(Reply(self, "died", None))
        except Exception as error:
            replies.put(Reply(self, "error", error))


def warn_again(warning: Warning) -> None:
    """Issue a child's warning here, at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("identifiability."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def serve() -> None:
    """The life of a child.

    Standard input is read only between calls: on Windows, importing numpy hangs while another
    thread waits on that pipe (numpy issue 24290).
    """
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever Python or C code prints stays out of the channel.
    end_with_parent()
    last_report, sending = 0.0, threading.Lock()

    def send(kind: Kind, content: object) -> None:
        message = pickle.dumps((kind, content))
        with sending:
            channel.write(message)
            channel.flush()

    def forward(stage: str, done: int | None, total: int | None) -> None:
        nonlocal last_report
        if done is None or time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
            last_report = time.monotonic()
            send("progress", (stage, done, total))

    send("progress", ("working", None, None))  # Fails, as it should, if the parent is gone.
    warnings.showwarning = lambda message, *_, **__: send("warning", message)
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        request, memory_limit = pickle.load(sys.stdin.buffer)
        try:
            call, spelling = pickle.loads(request)
            limit_memory(memory_limit)
            with listening(forward), spelled(spelling):
                send("result", call())
        except MemoryError:
            return
        except Exception as error:
            send("error", error)


def end_with_parent() -> None:
    """A parent that is killed outright must not leave this process computing.

    On Windows the child ends when its call does, and it finds the pipe closed.
    """
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, _SIGKILL)
    elif sys.platform != "win32":
        parent = os.getppid()

        def watch() -> None:
            while os.getppid() == parent:
                time.sleep(0.5)
            os._exit(0)

        threading.Thread(target=watch, daemon=True).start()


def limit_memory(limit: int | None) -> None:
    if limit is not None and sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
