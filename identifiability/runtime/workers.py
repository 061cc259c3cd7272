"""Where shards run: in processes on this machine, or on a dask.distributed cluster.

Both runners yield numbered results as they arrive, and None now and then while they wait.

The local pool is our own because no library loses as little. In loky 3.6, as in
concurrent.futures, one dead worker fails every pending task and the pool with them, so the shard
at fault is unknown; and loky's workers went on running after their parent was killed. Pools built
on multiprocessing either fork beside threads or need a `__main__` guard in the user's script.
"""

import logging
import queue
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from identifiability.model.errors import InputError, TooLargeError
from identifiability.runtime.children import Child, Reply, warn_again
from identifiability.runtime.extras import import_extra

Task = tuple[int, Any]
_ATTEMPTS = 3
_PATIENCE = 0.2
_CONNECT_SECONDS = 10


def on_local_processes(
    function: Callable[[Any], Any], tasks: Iterator[Task], count: int
) -> Iterator[Task | None]:
    replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
    busy: dict[Child, Task] = {}
    deaths: Counter[int] = Counter()

    def assign(task: Task, worker: Child | None = None) -> None:
        # Ctrl-C goes to the parent alone, which ends the workers.
        worker = worker or Child(replies, own_session=True)
        busy[worker] = task
        worker.send(partial(function, task[1]))

    def dismiss(worker: Child) -> None:
        worker.stop()
        del busy[worker]

    try:
        for task in islice(tasks, count):
            assign(task)
        while busy:
            yield None
            try:
                worker, kind, content = replies.get(timeout=_PATIENCE)
            except queue.Empty:
                continue
            if worker not in busy:
                continue
            task = busy[worker]
            match kind:
                case "error":
                    raise content
                case "warning":
                    warn_again(content)
                case "died":
                    dismiss(worker)
                    deaths[task[0]] += 1
                    if deaths[task[0]] == _ATTEMPTS:
                        raise _lost(task[0])
                    assign(task)
                case "result":
                    yield task[0], content
                    if (following := next(tasks, None)) is None:
                        dismiss(worker)
                    else:
                        assign(following, worker)
    finally:
        for worker in busy:
            worker.stop()


def _lost(number: int) -> TooLargeError:
    return TooLargeError(
        f"The workers on shard {number} died again and again, perhaps for lack of memory. "
        "Run fewer at a time, or choose a smaller job."
    )


def on_cluster(
    function: Callable[[Any], Any], tasks: Iterator[Task], address: str
) -> Iterator[Task | None]:
    """The scheduler gives the shards of a worker that dies to another."""
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a dask scheduler at {address}: {error}. "
            "Start one with `dask scheduler` and give the address that it prints."
        ) from error
    running: dict[Any, int] = {}
    arrivals: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _silenced("distributed.client"), client:
        try:
            while True:
                # Workers come and go, so the number of shards in flight follows them.
                room = max(2, 2 * sum(client.nthreads().values())) - len(running)
                for number, shard in islice(tasks, max(room, 0)):
                    future = client.submit(_on_one_thread, function, _Opaque(shard), pure=False)
                    running[future] = number
                    future.add_done_callback(arrivals.put)
                if not running:
                    return
                yield None
                try:
                    future = arrivals.get(timeout=_PATIENCE)
                except queue.Empty:
                    continue
                number = running.pop(future)
                yield number, future.result()
        except distributed.KilledWorker as error:
            raise _lost(number) from error
        except (OSError, CancelledError, RuntimeError) as error:
            if client.status == "running" and isinstance(error, RuntimeError):
                raise
            raise InputError(
                f"The connection to the cluster at {address} was lost. Run again when it is back."
            ) from error


@contextmanager
def _silenced(name: str) -> Iterator[None]:
    """A dask client logs tracebacks on losing its scheduler, which is reported as an error here."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


class _Opaque:
    """Hides a shard from dask, which searches tuples and dataclasses for tasks of its own."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _on_one_thread(function: Callable[[Any], Any], shard: _Opaque) -> Any:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return function(shard.content)
