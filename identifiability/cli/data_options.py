"""The flags that say how to read DATA. Their names are the keywords of `estimate`."""

from collections.abc import Callable
from typing import Any

import click

from identifiability.cli.options import split_names

_OPTIONS = (
    click.option(
        "--environment",
        "environments",
        metavar="FILE=KIND:NODES",
        multiple=True,
        help="A sample taken under an intervention. KIND is shift, noise, cut or hard.",
    ),
    click.option(
        "--indicator",
        "indicators",
        metavar="COLUMN=KIND:NODES",
        multiple=True,
        help="A column of DATA that is 1 in the rows of an intervention, and 0 in the others.",
    ),
    click.option(
        "--intervene",
        "interventions",
        metavar="KIND:NODES",
        multiple=True,
        help="The same for a column that is itself called KIND:NODES, as `simulate` writes it.",
    ),
    click.option("--log", is_flag=True, help="Take the natural logarithm of every variable."),
    click.option("--nodes", metavar="A,B,...", help="Names for all the columns of unnamed DATA."),
    click.option("--columns", metavar="A,B,...", help="Use only these columns."),
    click.option("--drop-missing", is_flag=True, help="Drop the rows that have a missing value."),
    click.option("--sheet", metavar="NAME", help="The sheet of an xlsx workbook."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="DATA's decimal mark."),
    click.option("--transpose", is_flag=True, help="DATA has a row for each variable."),
)
_KEYWORDS = (
    "environments",
    "indicators",
    "interventions",
    "log",
    "drop_missing",
    "sheet",
    "decimal",
    "transpose",
)


def data_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Take them out of **options with `take_data`. --header and --encoding are not among them."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def take_data(options: dict[str, Any]) -> dict[str, Any]:
    names = {keyword: split_names(options.pop(keyword)) for keyword in ("nodes", "columns")}
    return names | {keyword: options.pop(keyword) for keyword in _KEYWORDS}
