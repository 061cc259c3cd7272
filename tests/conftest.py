import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from identifiability.cli.main import run

# Test workers run side by side; BLAS threads would only contend with each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Reports must not depend on the terminal that runs the tests.
for variable in ("COLUMNS", "FORCE_COLOR", "NO_COLOR"):
    os.environ.pop(variable, None)
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command in this process: cli("check", "1->2", "--json").json["verdict"]."""

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke
