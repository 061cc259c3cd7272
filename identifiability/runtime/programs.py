"""Run another program under the limits that hold for a child process."""

import os
import subprocess
import sys
from collections.abc import Sequence

from identifiability.runtime.children import end_with_parent, limit_memory
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import MAX_BYTES


def run_program(command: Sequence[str | os.PathLike[str]], deadline: Deadline) -> bool:
    """Whether it succeeded. Ctrl-C and the deadline end it at once."""
    quiet = subprocess.DEVNULL
    confine = _confine if sys.platform == "linux" else None
    try:
        program = subprocess.Popen(
            command, stdin=quiet, stdout=quiet, stderr=quiet, preexec_fn=confine
        )
    except OSError:
        return False
    try:
        while True:
            deadline.check()
            try:
                return program.wait(0.05) == 0
            except subprocess.TimeoutExpired:
                continue
    finally:
        program.kill()
        program.wait()


def _confine() -> None:
    end_with_parent()
    limit_memory(MAX_BYTES)
