"""Options and output that the commands `equations`, `cumulants`, `treks` and `zeta` share."""

import json
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from identifiability.cli.options import OUTPUT_FILE, json_option
from identifiability.cli.output import echo_notice, echo_text
from identifiability.model.errors import InputError
from identifiability.runtime.files import write_text
from identifiability.symbolic.limits import MEMORY_LIMIT, TIME_LIMIT

if TYPE_CHECKING:
    from identifiability.report.algebra.result import AlgebraResult

# A comma in brackets or quotes belongs to the name, as in m[b,a].
_SETTING = re.compile(r'(?:\[(?:"[^"]*"|[^]"])*\]|"[^"]*"|[^,])+')

set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Exact values, such as 'a->b=1/2', 'c3_*=1' or 'm_1_1=-1/(3*zeta)'. "
    "Repeat it or use commas.",
)
symbols_option = click.option(
    "--symbols",
    type=click.Choice(["positions", "names"]),
    default="positions",
    show_default=True,
    help="Write the edge a->b as m_2_1, by position, or as m[b,a], by name.",
)


def algebra_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the keywords latex, standalone, out, as_json, time_limit and memory_limit."""
    for option in (
        click.option(
            "--memory-limit",
            type=float,
            default=MEMORY_LIMIT,
            show_default=True,
            metavar="GB",
            help="Give up above this much memory.",
        ),
        click.option(
            "--time-limit",
            type=float,
            default=TIME_LIMIT,
            show_default=True,
            metavar="SECONDS",
            help="Give up after this long (exit status 3).",
        ),
        json_option,
        click.option("--out", type=OUTPUT_FILE, help="Write the whole output to this file."),
        click.option("--standalone", is_flag=True, help="Write LaTeX that compiles by itself."),
        click.option("--latex", is_flag=True, help="Write LaTeX instead of plain text."),
    ):
        command = option(command)
    return command


def parse_settings(settings: Iterable[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in (part for listed in settings for part in _SETTING.findall(listed)):
        name, equals, value = (piece.strip() for piece in setting.rpartition("="))
        if not equals:
            raise InputError(
                f"--set got {setting!r}. Write NAME=VALUE, as in m_2_1=1/2 or m_2_1=0.5."
            )
        if values.setdefault(name, value) != value:
            raise InputError(f"--set gives {name} two values. Remove one.")
    return values


def refuse_options(reason: str, *names: str) -> None:
    """Stop if one of these options was given where it would have no effect."""
    context = click.get_current_context()
    for option in context.command.params:
        name = str(option.name)
        if name in names and context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            raise InputError(f"{option.opts[0]} has no effect {reason}. Leave it out.")


def show(
    result: "AlgebraResult", latex: bool, standalone: bool, out: Path | None, as_json: bool
) -> None:
    """Print a summary, or the JSON object, and write everything to `out` in the same form."""
    in_latex = partial(result.latex, standalone=standalone) if latex or standalone else None
    if as_json:
        content = {**result.to_dict(), **({"latex": in_latex()} if in_latex else {})}
        whole = shown = json.dumps(content, allow_nan=False)
    else:
        whole = "" if out is None else in_latex() if in_latex else result.text()
        shown = in_latex(whole=False) if in_latex else str(result)
    if out is not None:
        write_text(out, whole + "\n")
    echo_text(shown)
    if out is not None:
        echo_notice(f"Wrote the whole output to {out}.")
