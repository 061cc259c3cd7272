import os
import stat
import sys
import time
import warnings
from functools import partial

import pytest

from identifiability import InputError, InputWarning, OutOfTimeError, TooLargeError
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.files import atomic_path, write_text
from identifiability.runtime.jobs import run_job, runs_here
from identifiability.runtime.progress import listening, report_progress


def test_a_child_returns_results_and_errors():
    assert run_job(partial(divmod, 7, 2)) == (3, 1)
    with pytest.raises(ZeroDivisionError):
        run_job(partial(divmod, 7, 0))


def test_a_child_is_stopped_at_the_deadline():
    with pytest.raises(OutOfTimeError):
        run_job(partial(time.sleep, 3600), deadline=Deadline(0.2))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_child_is_stopped_at_the_memory_limit():
    with pytest.raises(TooLargeError, match="memory"):
        run_job(partial(bytearray, 2 * 10**9), memory_limit=10**9)


def test_only_a_job_that_is_short_and_far_from_its_deadline_runs_here():
    assert run_job(os.getpid, seconds=0.5) == os.getpid()
    assert run_job(os.getpid, seconds=5) != os.getpid()
    assert not runs_here(0.5, Deadline(2))


def test_the_warnings_and_progress_of_a_child_reach_the_caller():
    with pytest.warns(InputWarning, match="odd") as caught:
        run_job(partial(warnings.warn, "odd", InputWarning))
    assert caught[0].filename == __file__
    stages = []
    with listening(lambda stage, done, total: stages.append(stage)):
        run_job(partial(report_progress, "solving"))
    assert "solving" in stages


def test_an_enforced_deadline_stops_a_loop_that_reports_progress():
    with pytest.raises(OutOfTimeError), Deadline(0.01).enforced():
        for step in range(1000):
            report_progress("looping", step)
            time.sleep(0.01)
    report_progress("afterwards")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    target, link, plain = tmp_path / "file", tmp_path / "link", tmp_path / "plain"
    plain.touch()
    write_text(target, "old")
    assert target.stat().st_mode == plain.stat().st_mode
    target.chmod(0o640)
    link.symlink_to(target)
    with atomic_path(link) as scratch:
        assert stat.S_IMODE(scratch.stat().st_mode) == 0o600
        scratch.write_text("new")
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)
    assert link.is_symlink()


def test_a_read_only_file_is_left_alone(tmp_path, cli):
    (target := tmp_path / "file.txt").write_text("old")
    target.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_text(target, "new")
    assert "read-only" in cli("check", "1->2", "--certificate", target).err
    assert target.read_text() == "old"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "kept.txt"
    write_text(target, "old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


def test_an_unwritable_path_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="Cannot write"):
        write_text(tmp_path / "missing" / "file.txt", "text")
