import json
import math
import operator
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from identifiability.model.errors import InputError, OutOfTimeError, TooLargeError
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.journal import Journal
from identifiability.runtime.progress import listening
from identifiability.runtime.shards import run_shards

FACTORIALS = [(n, math.factorial(n)) for n in range(8)]
JOBS = """
import os, time
from pathlib import Path

def dies_once(shard):
    marker, number = shard
    if number == 3 and not Path(marker).exists():
        Path(marker).touch()
        os._exit(1)
    return number * number

def stalls(shard):
    folder, number = shard
    if number >= 4 and not Path(folder, "go").exists():
        Path(folder, f"pid{os.getpid()}").touch()
        time.sleep(60)
    return number * number
"""


def run(function=math.factorial, shards=range(8), **options):
    seen = []
    options = {"kind": "trial", "settings": {"size": 8}, "jobs": 1, **options}
    run_shards(function, shards, lambda *pair: seen.append(pair), **options)
    return sorted(seen)


def wait_until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    """Shard functions in a module that workers can import."""
    (tmp_path / "shard_jobs.py").write_text(JOBS)
    monkeypatch.syspath_prepend(tmp_path)
    yield __import__("shard_jobs")
    del sys.modules["shard_jobs"]


@pytest.mark.parametrize("count", [1, 2, None])
def test_each_shard_is_collected_once(count):
    assert run(jobs=count) == FACTORIALS


def test_shards_are_drawn_as_needed_and_progress_is_reported():
    drawn, leads, reports = [], [], []
    shards = (drawn.append(n) or n for n in range(40))

    def collect(number, result):
        leads.append(len(drawn) - len(leads))

    with listening(lambda stage, done, total: reports.append((done, total))):
        run_shards(abs, shards, collect, kind="trial", settings={}, total=40, jobs=2)
    assert max(leads) == 2
    assert reports[-1] == (40, 40)


def test_workers_use_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    assert run(os.getenv, ["OPENBLAS_NUM_THREADS"] * 2, jobs=2) == [(0, "1"), (1, "1")]


def test_a_file_cut_at_any_byte_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    out = tmp_path / "run.jsonl"
    run(shards=range(3), out=out)
    whole = out.read_bytes()
    for length in range(len(whole) + 1):
        out.write_bytes(whole[:length])
        computed = []
        found = run(lambda n, log=computed: log.append(n) or math.factorial(n), range(3), out=out)
        assert found == FACTORIALS[:3]
        assert len(computed) == 3 - max(0, whole[:length].count(b"\n") - 1)
        assert out.read_bytes() == whole


def test_repeated_lines_and_windows_line_ends_count_once(tmp_path):
    out = tmp_path / "run.jsonl"
    run(out=out)
    lines = out.read_bytes().splitlines()
    out.write_bytes(b"\xef\xbb\xbf" + b"\r\n".join([*lines, b"", *lines[1:], b""]))
    assert run(pytest.fail, out=out) == FACTORIALS


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"settings": {"size": 9}}, "size is 8 there and 9 here"),
        ({"version": 2}, "format 1, not format 2"),
        ({"kind": "census"}, "results of a census"),
    ],
)
def test_a_file_of_another_run_is_refused_untouched(tmp_path, options, message):
    out = tmp_path / "run.jsonl"
    run(out=out)
    before = out.read_bytes()
    with pytest.raises(InputError, match=message):
        run(out=out, **options)
    assert out.read_bytes() == before


@pytest.mark.parametrize("content", [b"my thesis", b"a,b\n1,2", b"\xff\xfe{\x00", b"[1]\n", b"\n"])
def test_a_foreign_file_is_refused_untouched(tmp_path, content):
    out = tmp_path / "precious"
    out.write_bytes(content)
    with pytest.raises(InputError, match="left as it is"):
        run(out=out)
    assert out.read_bytes() == content


def test_an_altered_result_is_refused_with_its_line(tmp_path):
    out = tmp_path / "run.jsonl"
    run(out=out)
    out.write_text(out.read_text().replace('"result":24,', '"result":25,'))
    with pytest.raises(InputError, match="Line 6"):
        run(out=out)


def test_a_file_in_use_is_refused(tmp_path):
    other = Journal(tmp_path / "run.jsonl", "trial", 1, {"size": 8})
    with pytest.raises(InputError, match="in use"):
        run(out=tmp_path / "run.jsonl")
    other.close()
    assert run(out=tmp_path / "run.jsonl") == FACTORIALS


@pytest.mark.parametrize(
    "options",
    [
        {"jobs": 0},
        {"jobs": 1.5},
        {"jobs": None, "scheduler": ""},
        {"jobs": 2, "scheduler": "unused"},
        {"out": "."},
        {"out": Path("no", "such", "folder")},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        run(**options)


@pytest.mark.parametrize("count", [1, 2])
def test_a_deadline_stops_a_long_shard_and_keeps_the_finished_ones(tmp_path, count):
    out = tmp_path / "run.jsonl"
    run(time.sleep, [0, 0], out=out)
    with pytest.raises(OutOfTimeError, match=r"after 2 of 4 shards.*run again"):
        run(time.sleep, [0, 0, 3600, 3600], out=out, total=4, jobs=count, deadline=Deadline(0.2))
    assert run(pytest.fail, [0, 0], out=out) == [(0, None), (1, None)]


def test_a_worker_has_no_thread_that_waits_on_its_input():
    """On Windows such a thread would hang the import of numpy."""
    counts = run(operator.call, [threading.active_count] * 2, jobs=2)
    assert {count for _, count in counts} == {1 if sys.platform in ("linux", "win32") else 2}


def test_an_error_in_a_worker_reaches_the_caller():
    with pytest.raises(ValueError, match="negative"):
        run(shards=[1, -1, 2], jobs=2)


def test_a_dead_worker_is_replaced_but_not_for_ever(tmp_path, jobs):
    shards = [(str(tmp_path / "died"), n) for n in range(6)]
    assert run(jobs.dies_once, shards, jobs=2) == [(n, n * n) for n in range(6)]
    assert (tmp_path / "died").exists()
    with pytest.raises(TooLargeError, match="died"):
        run(os._exit, [1, 1], jobs=2)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_stopped_script_leaves_no_worker_and_resumes(tmp_path, jobs, ending):
    psutil = pytest.importorskip("psutil")
    out, script = tmp_path / "run.jsonl", tmp_path / "script.py"
    shards = [(str(tmp_path), n) for n in range(8)]
    script.write_text(
        "import signal, shard_jobs\n"
        "from identifiability.runtime.shards import run_shards\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"run_shards(shard_jobs.stalls, {shards!r}, print, kind='trial', settings={{'size': 8}},"
        f" out={str(out)!r}, jobs=2)"
    )
    with subprocess.Popen([sys.executable, script], stderr=subprocess.DEVNULL) as parent:
        wait_until(lambda: len(list(tmp_path.glob("pid*"))) == 2)
        workers = [psutil.Process(int(path.name[3:])) for path in tmp_path.glob("pid*")]
        parent.send_signal(getattr(signal, ending))
        parent.wait(20)

    def has_ended(worker):
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(has_ended, workers)))
    assert len(out.read_text().splitlines()) == 1 + 4
    (tmp_path / "go").touch()
    assert run(jobs.stalls, shards, out=out) == [(n, n * n) for n in range(8)]


@pytest.mark.slow
def test_a_cluster_survives_a_worker_that_dies(tmp_path, jobs):
    distributed = pytest.importorskip("distributed")
    out = tmp_path / "run.jsonl"
    shards = [(str(tmp_path / "died"), n) for n in range(10)]
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        address = cluster.scheduler_address
        found = run(jobs.dies_once, shards, out=out, jobs=None, scheduler=address)
    assert (tmp_path / "died").exists()
    assert found == [(n, n * n) for n in range(10)]
    stored = [json.loads(line)["shard"] for line in out.read_text().splitlines()[1:]]
    assert sorted(stored) == list(range(10))
