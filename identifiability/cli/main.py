"""The `identifiability` command: find the subcommand, run it, turn errors into exit statuses."""

import gc
import os
import shlex
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import click

import identifiability
from identifiability.cli.flags import as_flag
from identifiability.cli.output import ProgressDisplay, echo_json, echo_notice, warnings_shown
from identifiability.cli.terminal import discard_unwritten, prepare_streams, screen_of
from identifiability.model.errors import (
    CertificateError,
    IdentifiabilityError,
    InconsistencyError,
    OutOfTimeError,
)
from identifiability.model.keywords import spelled
from identifiability.report.render import WIDTH, Screen, shown_on
from identifiability.runtime.files import WRITE_REMEDIES, cannot_write
from identifiability.runtime.progress import listening

# Each is the object `command` in the module of that name, imported only when it is needed.
COMMAND_GROUPS = {
    "Ask about a graph": ("check", "advise", "compare", "equivalent", "verify", "census"),
    "Ask about one parameter value": ("check-point", "recover", "exceptional"),
    "See the algebra": ("equations", "cumulants", "treks", "zeta", "reproduce"),
    "Work with data": ("simulate", "estimate", "learn", "study"),
    "Read and draw graphs": ("explore", "graphs", "convert", "draw"),
}
COMMANDS = tuple(name for group in COMMAND_GROUPS.values() for name in group)
_STATUSES = {CertificateError: 1, InconsistencyError: 1, OutOfTimeError: 3}
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}. {_nearest_command(args[0])}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for title, names in COMMAND_GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(n.ljust(width), _load(n).short_help or "") for n in names])


def _load(name: str) -> click.Command:
    command = import_module(f"identifiability.cli.{name.replace('-', '_')}").command
    command.short_help = (command.help or "").partition("\n")[0]  # Wrapped, not cut short.
    return command


def _nearest_command(given: str) -> str:
    from difflib import get_close_matches

    from identifiability.formats.graphs.bundled import bundled_graphs

    folded = given.casefold()
    nearest = get_close_matches(folded, COMMANDS, n=1, cutoff=0.6)
    nearest = nearest or [name for name in COMMANDS if name.startswith(folded)]
    if "->" in given or os.path.isfile(given) or given in bundled_graphs():
        return f"The command comes first, as in: identifiability check {shlex.quote(given)}"
    if nearest and folded != "help":
        return f"Did you mean {nearest[0]!r}?"
    return "`identifiability --help` lists the commands."


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": WIDTH},
)
@click.version_option(identifiability.__version__, prog_name="identifiability")
def _group() -> None:
    """Identifiability, algebra and estimation for continuous Lyapunov models.

    Exit status: 0 for an answer, whatever the verdict; 1 when a certificate or a reproduction
    fails; 2 for bad input or a failed write; 3 when undecided or out of time.

    \b
    Example:
      identifiability check "1->2, 2->1"
    """


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    as_json = "--json" in arguments
    try:
        with (
            ProgressDisplay() as display,
            listening(display),
            spelled(as_flag),
            shown_on(Screen() if as_json else screen_of(sys.stdout)),
            warnings_shown(as_json),
        ):
            status = _invoke(arguments)
        sys.stdout.flush()
        return status
    except click.ClickException as error:
        with suppress(OSError):
            error.show()
        message, status = error.format_message(), _BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        message, status = "Interrupted.", _INTERRUPTED
        echo_notice(message)
    except BrokenPipeError:
        return _PIPE_CLOSED  # The reader has seen enough, as `head` does.
    except (IdentifiabilityError, MemoryError, OSError) as error:
        message = _message(error)
        status = next((s for kind, s in _STATUSES.items() if isinstance(error, kind)), _BAD_INPUT)
        echo_notice(f"error: {message}")
    if as_json:
        with suppress(OSError):
            echo_json({"error": message})
    return status


def _invoke(arguments: Sequence[str]) -> int:
    """Not `Group.main`, which answers a closed pipe with the status of a refused certificate."""
    try:
        with _group.make_context("identifiability", list(arguments)) as context:
            return _group.invoke(context) or 0
    except click.exceptions.Exit as early:
        return early.exit_code
    except click.UsageError as error:
        if "extra argument" in error.message and any(one.endswith("-") for one in arguments):
            advice = 'The shell cuts an arrow at its >, so put a graph in quotes: "1->2, 2->1".'
            raise click.UsageError(f"{error.message}. {advice}", error.ctx) from None
        raise


def _message(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Try a smaller one."
    if isinstance(error, IdentifiabilityError) or not isinstance(error, OSError):
        return str(error)
    if error.filename is None and error.errno in WRITE_REMEDIES:
        return cannot_write("the output", error)
    return f"The system refused: {error}. Put that right and run again."


def main() -> None:
    if "_IDENTIFIABILITY_COMPLETE" in os.environ:
        _group.main(prog_name="identifiability")  # The shell asks for completions.
    prepare_streams()
    status = run(sys.argv[1:])
    discard_unwritten()
    gc.freeze()  # Else Python searches every module for garbage as it exits: much of a short run.
    sys.exit(status)
