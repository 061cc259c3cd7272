"""The `identifiability` command: find the subcommand, run it, turn errors into exit statuses."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

import identifiability
from identifiability.cli.flags import as_flag
from identifiability.cli.output import ProgressDisplay, echo_json, echo_notice
from identifiability.model.errors import (
    CertificateError,
    IdentifiabilityError,
    InconsistencyError,
    OutOfTimeError,
)
from identifiability.model.keywords import spelled
from identifiability.runtime.progress import listening

# Each is the object `command` in the module of that name, imported only when it is needed.
COMMANDS = (
    "check",
    "verify",
    "equations",
    "check-point",
    "recover",
    "exceptional",
    "cumulants",
    "treks",
    "zeta",
    "census",
    "simulate",
    "estimate",
    "study",
    "convert",
    "graphs",
    "draw",
    "reproduce",
)
_STATUSES = {CertificateError: 1, InconsistencyError: 1, OutOfTimeError: 3}
_BAD_INPUT, _INTERRUPTED = 2, 130


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command = import_module(f"identifiability.cli.{cmd_name.replace('-', '_')}").command
        command.short_help = (command.help or "").partition("\n")[0]  # Wrapped, not cut short.
        return command


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(identifiability.__version__, prog_name="identifiability")
def _group() -> None:
    """Identifiability, algebra and estimation for continuous Lyapunov models.

    Exit status: 0 for an answer, whatever the verdict; 1 when a certificate or a reproduction
    fails; 2 for bad input; 3 when undecided or out of time.

    \b
    Example:
      identifiability check "1->2, 2->1"
    """


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        with (
            ProgressDisplay() as display,
            listening(display),
            spelled(as_flag),
            warnings.catch_warnings(),
        ):
            warnings.showwarning = lambda message, *_, **__: echo_notice(f"warning: {message}")
            return _group.main(list(arguments), "identifiability", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        message, status = error.format_message(), _BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        message, status = "Interrupted.", _INTERRUPTED
        echo_notice(message)
    except MemoryError:
        message, status = "The job ran out of memory. Try a smaller one.", _BAD_INPUT
        echo_notice(f"error: {message}")
    except IdentifiabilityError as error:
        message = str(error)
        status = next((s for kind, s in _STATUSES.items() if isinstance(error, kind)), _BAD_INPUT)
        echo_notice(f"error: {message}")
    if "--json" in arguments:
        echo_json({"error": message})
    return status


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console that lacks a character shows its code instead of failing.
            stream.reconfigure(errors="backslashreplace")
    try:
        sys.exit(run(sys.argv[1:]))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
