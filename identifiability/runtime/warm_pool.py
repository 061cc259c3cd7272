"""Children that stay alive between jobs, for a caller who cannot wait for one to start."""

import queue
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from identifiability.model.errors import TooLargeError
from identifiability.runtime.children import Child, Reply
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import MAX_BYTES
from identifiability.runtime.progress import listening

T = TypeVar("T")

_KEPT, _MOST = 2, 5
_POLL_SECONDS, _LONGEST_WAIT = 0.05, 300.0
_GRACE_SECONDS = 0.5  # A job that ends within this costs less than a new child.
_GIVE_UP = getattr(signal, "SIGUSR1", None)  # Windows has none, and always ends the child.
_is_wanted = True  # In a child: whether anybody waits for its job.


class AbandonedError(Exception):
    """Nobody waits for the job any longer."""


class _Worker(NamedTuple):
    child: Child
    replies: "queue.SimpleQueue[Reply]"


class WarmPool:
    """Runs jobs from any thread, each in a child that has already run `warm_up`."""

    def __init__(self, warm_up: Callable[[], object]) -> None:
        self._warm_up = warm_up
        self._idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
        self._alive: set[_Worker] = set()
        self._starting, self._closed, self._lock = 0, False, threading.Lock()
        # On Linux a child dies with the thread that started it, so one lasting thread starts all.
        self._starter = ThreadPoolExecutor(1)
        for _ in range(_KEPT):
            self._grow(_KEPT)

    def run(self, job: Callable[[], T], seconds: float | None, abandoned: Callable[[], bool]) -> T:
        """Return job(), or raise what it raises, OutOfTimeError, TooLargeError or AbandonedError.

        The seconds count from when a child is free. An abandoned job gives up at its next report
        of progress. If it does not, or is out of time, it is ended with its child.
        """

        deadline = Deadline(_LONGEST_WAIT)

        def check() -> None:
            deadline.check()
            if self._closed or abandoned():
                raise AbandonedError

        worker, reply = self._take(check), None
        try:
            deadline = Deadline(seconds)
            worker.child.send(partial(_while_wanted, job), MAX_BYTES)
            try:
                while (reply := _outcome(worker, _POLL_SECONDS)) is None:
                    check()
                    if self._idle.empty() and not self._starting:
                        self._grow(_MOST)  # The next job should not wait for this one.
            except AbandonedError:
                if _GIVE_UP:
                    worker.child.send_signal(_GIVE_UP)
                reply = _outcome(worker, _GRACE_SECONDS)
                raise
        finally:
            self._release(worker, reply)
        if reply.kind == "died":
            raise TooLargeError("The job ran out of memory or was killed. Try a smaller one.")
        if reply.kind == "error":
            raise reply.content
        return reply.content

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers, self._alive = self._alive, set()
        for worker in workers:
            worker.child.stop()
        self._starter.shutdown(cancel_futures=True)

    def _take(self, check: Callable[[], None]) -> _Worker:
        while True:
            check()
            with suppress(queue.Empty):
                worker = self._idle.get(timeout=2 * _POLL_SECONDS)
                if worker.replies.empty():
                    return worker
                self._release(worker, None)  # It died while it was idle.
            if not self._starting:
                self._grow(_MOST)

    def _release(self, worker: _Worker, reply: Reply | None) -> None:
        if reply is not None and reply.kind != "died":
            self._idle.put(worker)
        else:
            self._discard(worker)
            self._grow(_KEPT)

    def _discard(self, worker: _Worker) -> None:
        with self._lock:
            is_ours = worker in self._alive
            self._alive.discard(worker)
        if is_ours:
            worker.child.stop()

    def _grow(self, up_to: int) -> None:
        with self._lock:
            if not self._closed and len(self._alive) + self._starting < up_to:
                self._starting += 1
                self._starter.submit(self._start)

    def _start(self) -> None:
        try:
            with self._lock:
                if self._closed:
                    return
                replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
                worker = _Worker(Child(replies, own_session=True), replies)
                self._alive.add(worker)
            worker.child.send(partial(_while_wanted, self._warm_up), MAX_BYTES)
            while (reply := _outcome(worker, 1.0)) is None:
                pass
            if reply.kind == "died":
                self._discard(worker)
            else:
                self._idle.put(worker)
        finally:
            with self._lock:
                self._starting -= 1


def _while_wanted(job: Callable[[], T]) -> T:
    """Runs in a child. A report of progress is a safe place to stop, which keeps the child warm."""
    global _is_wanted

    def give_up(*_: object) -> None:
        global _is_wanted
        _is_wanted = False

    def check(*_: object) -> None:
        if not _is_wanted:
            raise AbandonedError

    _is_wanted = True
    if _GIVE_UP:
        signal.signal(_GIVE_UP, give_up)
    with listening(check):
        return job()


def _outcome(worker: _Worker, seconds: float) -> Reply | None:
    """The reply that ends the worker's job, if it comes within this time."""
    end = time.monotonic() + seconds
    with suppress(queue.Empty):
        while (left := end - time.monotonic()) > 0:
            reply = worker.replies.get(timeout=left)
            if reply.kind not in ("progress", "warning"):
                return reply
    return None
