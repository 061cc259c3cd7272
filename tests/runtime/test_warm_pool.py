"""A warm child is used again, unless its job had to be ended."""

import os
import sys
import time
from functools import partial

import pytest

from identifiability.model.errors import OutOfTimeError, TooLargeError
from identifiability.runtime.warm_pool import AbandonedError, WarmPool

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="looks for processes by signal 0")


@pytest.fixture
def pool():
    pool = WarmPool(os.getpid)
    yield pool
    pool.close()


def run(pool, job, seconds=None, abandoned=bool):
    return pool.run(job, seconds, abandoned)


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def test_children_are_kept_until_the_pool_closes(pool):
    with pytest.raises(ValueError):
        run(pool, partial(int, "x"))
    children = {run(pool, os.getpid) for _ in range(10)}
    assert len(children) <= 5 and os.getpid() not in children
    pool.close()
    assert not any(map(is_alive, children))


def test_an_abandoned_job_ends_with_its_child(pool, tmp_path):
    mark = tmp_path / "pid"
    code = f"import os, time; os.symlink(str(os.getpid()), {str(mark)!r}); time.sleep(600)"
    with pytest.raises(AbandonedError):
        run(pool, partial(exec, code), abandoned=mark.is_symlink)
    assert not is_alive(int(os.readlink(mark)))
    assert run(pool, partial(int, "7")) == 7


def test_an_abandoned_job_that_reports_progress_gives_up(pool, tmp_path):
    started, stopped = tmp_path / "started", tmp_path / "stopped"
    code = f"""
import os
from identifiability.runtime.progress import report_progress
os.mkdir({str(started)!r})
try:
    while True:
        report_progress("looping")
finally:
    os.mkdir({str(stopped)!r})
"""
    with pytest.raises(AbandonedError):
        run(pool, partial(exec, code), abandoned=started.exists)
    assert stopped.exists()  # A child that is killed does not get that far.
    assert run(pool, partial(int, "7")) == 7


def test_the_pool_outlives_long_and_dying_jobs(pool):
    with pytest.raises(OutOfTimeError):
        run(pool, partial(time.sleep, 600), seconds=0.3)
    with pytest.raises(TooLargeError):
        run(pool, partial(os._exit, 1))
    assert run(pool, partial(int, "7")) == 7
