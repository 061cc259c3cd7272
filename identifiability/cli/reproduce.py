"""`identifiability reproduce`."""

import click

from identifiability.cli.options import json_option, time_limit_option
from identifiability.cli.output import echo_result


@click.command("reproduce")
@click.option("--theorems", is_flag=True, help="The finite parts of our own theorems instead.")
@time_limit_option
@json_option
def command(theorems: bool, time_limit: float | None, as_json: bool) -> int:
    """Recompute the paper's statements beside their published values.

    Known misprints are marked as such. The exit status is 1 on any other difference.

    \b
    Example:
      identifiability reproduce
    """
    from identifiability.reproduction.api import reproduce

    result = reproduce(theorems=theorems, time_limit=time_limit)
    echo_result(result, as_json)
    return 0 if result.passed else 1
