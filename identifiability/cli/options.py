"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from identifiability.model import arguments
from identifiability.model.graph import SELF_LOOP_RULES
from identifiability.runtime.files import require_writable


class _Orders(click.ParamType):
    name = "orders"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[int, ...]:
        if isinstance(value, tuple):
            return value
        try:
            return tuple(int(part) for part in value.replace(",", " ").split())
        except ValueError:
            self.fail(f"{value!r} is not a list of orders. Write it like 2,3.", param, ctx)


class Listed(click.ParamType):
    """Values of one kind with commas between them."""

    name = "list"

    def __init__(self, kind: type) -> None:
        self._kind = kind

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[Any, ...]:
        if isinstance(value, tuple):
            return value
        try:
            return tuple(self._kind(part.strip()) for part in value.split(","))
        except ValueError:
            kind = "whole numbers" if self._kind is int else "numbers"
            self.fail(f"{value!r} is not a list of {kind}. Write it like 1,2.", param, ctx)


def split_names(text: str | None) -> list[str] | None:
    return None if text is None else arguments.split_names(text)


class _OutputFile(click.ParamType):
    name = "file"

    def convert(self, value: Any, param: Any, ctx: Any) -> Path:
        require_writable(value)
        return Path(value)


class _ProofFile(_OutputFile):
    def convert(self, value: Any, param: Any, ctx: Any) -> Path:
        # Another ending is likely the graph's own file, or a hope for a PDF or a certificate.
        if Path(value).suffix.lower() not in (".tex", ".ltx", ".latex"):
            self.fail(f"the proof is LaTeX, so {value!r} should end in .tex.", param, ctx)
        return super().convert(value, param, ctx)


ORDERS = _Orders()
OUTPUT_FILE = _OutputFile()

json_option = click.option("--json", "as_json", is_flag=True, help="Write one JSON object.")
orders_option = click.option(
    "--orders", type=ORDERS, default="2,3", show_default=True, help="Cumulant orders to use."
)
known_noise_option = click.option(
    "--known-noise", type=ORDERS, default="", help="Orders whose noise cumulant is known."
)
method_option = click.option(
    "--method",
    type=click.Choice(["auto", "computation", "theorem"]),
    default="auto",
    show_default=True,
    help="auto computes when that is quick, and otherwise uses a theorem that applies.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="Seed of the random choices.",
)
time_limit_option = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Give up after this long (exit status 3)."
)
proof_time_option = click.option(
    "--proof-time",
    type=float,
    metavar="SECONDS",
    help="How long to look for an exact proof of a probabilistic answer.  [default: 20]",
)
certificate_option = click.option(
    "--certificate", type=OUTPUT_FILE, help="Write a certificate that `verify` rechecks."
)
proof_option = click.option(
    "--proof",
    "proof_file",
    type=_ProofFile(),
    metavar="FILE.tex",
    help="Write the proof as a LaTeX document that compiles by itself.",
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), help="Worker processes.  [default: all cores]"
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that say how to read GRAPH. Take them as **reading and pass them on."""
    for option in (
        click.option("--encoding", metavar="NAME", help="Text encoding, if not UTF or cp1252."),
        click.option(
            "--header/--no-header",
            default=None,
            help="Whether a table's first row names its columns.  [default: by content]",
        ),
        click.option(
            "--bidirected",
            type=click.Choice(["cycle", "blunt"]),
            help="Read a <-> b as an edge each way, or as correlated noise.",
        ),
        click.option(
            "--undirected",
            type=click.Choice(["cycle", "blunt"]),
            help="Read a -- b as an edge each way, or as correlated noise.",
        ),
        click.option(
            "--matrix",
            type=click.Choice(["adjacency", "drift"]),
            help="Direction of a matrix file: adjacency is row -> column, drift the reverse.",
        ),
        click.option("--format", metavar="NAME", help="Graph format.  [default: by content]"),
        click.option(
            "--self-loops",
            type=click.Choice(SELF_LOOP_RULES),
            default="auto",
            show_default=True,
            help="auto adds every self-loop if the graph lists none.",
        ),
    ):
        command = option(command)
    return command
