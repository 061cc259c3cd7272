"""Every long command stops on Ctrl-C and at its time limit, and leaves nothing behind."""

import json
import os
import random
import signal
import subprocess
import sys
import time

import pytest

PATIENCE = 30  # Seconds. Each job below would take far longer, or is seen to be cut short.


def complete(size):
    return ",".join(f"{a}->{b}" for a in range(size) for b in range(size) if a != b)


def cycle(size):
    return "->".join(map(str, [*range(size), 0]))


def point(folder):
    draw = random.Random(1).randint
    drift = [[-9000 if a == b else draw(-99, 99) for a in range(20)] for b in range(20)]
    (folder / "point.json").write_text(json.dumps({"drift": drift, "noise": {"2": [1] * 20}}))
    return "point.json"


def cumulants(folder):
    draw = random.Random(1).randint
    sigma = [[0] * 24 for _ in range(24)]
    for a in range(24):
        for b in range(a + 1):
            sigma[a][b] = sigma[b][a] = draw(1, 10**6) + 10**8 * (a == b)
    (folder / "cumulants.json").write_text(json.dumps({"cumulants": {"2": sigma}}))
    return "cumulants.json"


def data(folder):
    import numpy as np

    np.save(folder / "data.npy", np.random.default_rng(1).gamma(1, size=(30_000, 24)))
    return "data.npy"


def certificate(folder):
    import identifiability as idf

    result = idf.check(cycle(60), hidden=["0", "20", "40"], proof_time=0)
    (folder / "proof.json").write_text(json.dumps(result.certificate))
    return "proof.json"


LONG_JOBS = {
    "check": ["check", cycle(200), "--method", "computation"],
    "advise": ["advise", complete(40), "--orders", "2", "--hidden", "0,1,2,3,4,5,6,7,8,9"],
    "compare": ["compare", cycle(150), cycle(150).replace("->", "<-"), "--orders", "3"],
    "equivalent": ["equivalent", "1->2->3->4->5->1, 1->3, 2->4", "--orders", "2"],
    "verify": ["verify", certificate],
    "census": ["census", "6", "--jobs", "2"],
    "census, one job": ["census", "6", "--jobs", "1"],
    "check-point": ["check-point", point],
    "recover": ["recover", cumulants],
    "exceptional": ["exceptional", complete(3)],
    "exceptional, search": ["exceptional", "--search", "4", "--bound", "9", "--lines", "1000000"],
    "equations": ["equations", complete(4), "--substitute"],
    "cumulants": ["cumulants", complete(4), "--order", "3"],
    "treks": ["treks", complete(6), "1", "2", "3", "--rule", "series", "--max-length", "14"],
    "zeta": ["zeta", "->".join(map(str, range(14))), "--full"],
    "reproduce": ["reproduce"],
    "simulate": ["simulate", "--paper", "12,10,0.2", "-n", "3000000", "--out", "sample.npy"],
    "estimate": ["estimate", data],
    "learn": ["learn", data, "--resamples", "1000"],
    "study": ["study", "--jobs", "1"],
    "draw": ["draw", cycle(150), "--identified", "--orders", "3", "--out", "graph.svg"],
}


def start(name, folder, *more):
    arguments = [part(folder) if callable(part) else part for part in LONG_JOBS[name]]
    return subprocess.Popen(
        [sys.executable, "-m", "identifiability", *arguments, *more],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        # A test runner in the background passes on that it ignores the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def family_at_work(job, seconds):
    """The job and its children, once they have used this much processor time."""
    psutil = pytest.importorskip("psutil")
    while job.poll() is None:
        try:
            family = [psutil.Process(job.pid), *psutil.Process(job.pid).children(recursive=True)]
            if sum(sum(member.cpu_times()[:4]) for member in family) > seconds:
                return family
        except psutil.NoSuchProcess:
            pass
        time.sleep(0.05)
    pytest.fail(f"The job ended by itself: {job.stderr.read()}")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", LONG_JOBS)
def test_ctrl_c(name, tmp_path):
    with start(name, tmp_path) as job:
        try:
            family = family_at_work(job, 1.5)
            os.killpg(job.pid, signal.SIGINT)
            said = job.communicate(timeout=PATIENCE)[1]
        finally:
            job.kill()
    assert (job.returncode, said.splitlines()[-1]) == (130, "Interrupted.")
    assert "Traceback" not in said
    assert [member for member in family if member.is_running()] == []
    assert list(tmp_path.glob(".*part*")) == []


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("name", LONG_JOBS)
def test_the_time_limit(name, tmp_path):
    with start(name, tmp_path, "--time-limit", "0.5") as job:
        try:
            said = job.communicate(timeout=PATIENCE)[1]
        finally:
            job.kill()
    assert job.returncode == 3, said
