"""The built wheel works on its own, away from the checkout and without the extras."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "identifiability" / "explorer" / "page"


@pytest.mark.slow
def test_the_wheel_in_a_fresh_environment(tmp_path):
    def run(*command, status=0):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
        return done

    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", ".", ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert "identifiability/py.typed" in archive.namelist()
        page = {f"identifiability/explorer/page/{file.name}" for file in PAGE.iterdir()}
        assert page <= set(archive.namelist())
    run(sys.executable, "-m", "venv", "fresh")
    python, command = tmp_path / "fresh/bin/python", tmp_path / "fresh/bin/identifiability"
    run(python, "-m", "pip", "install", "--no-compile", wheel)

    assert json.loads(run(command, "check", "first-figure", "--json").stdout)["rank"] == 8
    run(command, "reproduce")
    run(command, "simulate", "--paper", "3,10,0.2", "-n", "2000", "--out", "data.csv")
    assert len(json.loads(run(command, "estimate", "data.csv", "--json").stdout)["drift"]) == 3
    run(command, "check-point", "two-node")
    missing = run(command, "census", "3", "--scheduler", "tcp://127.0.0.1:9", status=2)
    assert "pip install" in missing.stderr
    run(command, "draw", "first-figure", "--out", "graph.png")
    assert (tmp_path / "graph.png").read_bytes().startswith(b"\x89PNG")
