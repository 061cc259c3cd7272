"""Run a job that is cut into numbered shards: in parallel, and resumable from a file."""

import json
import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain, islice
from numbers import Integral
from typing import Any

from identifiability.model.errors import InputError, OutOfTimeError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import runs_here
from identifiability.runtime.journal import Journal
from identifiability.runtime.progress import report_progress
from identifiability.runtime.workers import Task, on_cluster, on_local_processes


def run_shards(
    function: Callable[[Any], Any],
    shards: Iterable[Any],
    collect: Callable[[int, Any], None],
    *,
    kind: str,
    settings: Mapping[str, Any],
    version: int = 1,
    total: int | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    deadline: Deadline | None = None,
    shard_seconds: float = 0.0,
) -> None:
    """Call collect(number, function(shard)) exactly once for each shard, in no fixed order.

    `function` must be importable and return JSON data; `collect` gets it as read back from JSON,
    so that a resumed run sees what a fresh one does. Shards must pickle. They are numbered from 0
    and drawn only as they are needed, so the same `settings` must give the same sequence.

    `out` is a JSON Lines file. Its header holds `kind`, `version` and `settings`; the results that
    it already has are collected first and not computed again.

    At the deadline it raises OutOfTimeError, and the finished shards stay in `out`. A single job
    runs in this process unless there is a deadline, or `shard_seconds`, an estimate of the longest
    time that a shard cannot be interrupted, is too long to wait for.
    """
    _check_resources(jobs, scheduler)
    deadline = deadline or Deadline()
    here = deadline.seconds is None and runs_here(shard_seconds, deadline)
    finished = _Finished()

    def accept(number: int, result: Any) -> None:
        if number not in finished:
            finished.add(number)
            collect(number, result)
            report_progress(stage, finished.count, total)

    stage = f"{kind}, shards done"
    with ExitStack() as stack:
        journal = None
        if out is not None:
            journal = stack.enter_context(closing(Journal(out, kind, version, settings)))
            for number, result in journal.stored():
                accept(number, result)
        tasks = (task for task in enumerate(shards) if task[0] not in finished)
        results = _results(partial(_as_json, function), tasks, jobs, scheduler, here)
        for outcome in stack.enter_context(closing(results)):
            if outcome is None:
                if deadline.remaining() <= 0:
                    raise _out_of_time(deadline, finished.count, total, out)
                report_progress(stage, finished.count, total)
                continue
            number, result = outcome[0], json.loads(outcome[1])
            if journal is not None:
                journal.append(number, result)
            accept(number, result)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _check_resources(jobs: object, scheduler: object) -> None:
    if jobs is not None and (
        isinstance(jobs, bool) or not isinstance(jobs, Integral) or int(jobs) < 1
    ):
        raise InputError(f"The number of jobs is {jobs!r}. Give a whole number from 1 up.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"The scheduler is {scheduler!r}. Give its address, as tcp://host:8786.")
    if jobs is not None and scheduler is not None:
        raise InputError("A cluster brings its own workers. Give jobs or a scheduler, not both.")


def _out_of_time(
    deadline: Deadline, done: int, total: int | None, out: str | os.PathLike[str] | None
) -> OutOfTimeError:
    count = counted(done, "shard") if total is None else f"{done:,} of {counted(total, 'shard')}"
    remedy = (
        f"Raise it, or give {option('out')} a file that keeps finished work for the next run."
        if out is None
        else f"Finished work is kept in {os.fspath(out)}: run again to go on."
    )
    return OutOfTimeError(
        f"The time limit of {deadline.seconds:g} s was reached after {count}. {remedy}"
    )


def _as_json(function: Callable[[Any], Any], shard: Any) -> str:
    return json.dumps(function(shard), allow_nan=False)


def _results(
    function: Callable[[Any], str],
    tasks: Iterator[Task],
    jobs: int | None,
    scheduler: str | None,
    here: bool,
) -> Generator[Task | None, None, None]:
    """Numbered results as they arrive, and None now and then while waiting."""
    first = list(islice(tasks, jobs or available_cores()))
    tasks = chain(first, tasks)
    if first and scheduler is not None:
        yield from on_cluster(function, tasks, scheduler)
    elif len(first) > 1 or not here:
        yield from on_local_processes(function, tasks, len(first))
    else:
        from threadpoolctl import threadpool_limits

        with threadpool_limits(1):
            for number, shard in tasks:
                yield number, function(shard)


class _Finished:
    """A set of shard numbers that stores only those past the first gap."""

    def __init__(self) -> None:
        self._below = 0
        self._others: set[int] = set()

    @property
    def count(self) -> int:
        return self._below + len(self._others)

    def __contains__(self, number: int) -> bool:
        return number < self._below or number in self._others

    def add(self, number: int) -> None:
        self._others.add(number)
        while self._below in self._others:
            self._others.remove(self._below)
            self._below += 1
