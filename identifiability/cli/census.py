"""identifiability census"""

import re
import sys
from pathlib import Path
from typing import Any

import click

from identifiability.cli.options import (
    OUTPUT_FILE,
    jobs_option,
    json_option,
    known_noise_option,
    orders_option,
    scheduler_option,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_result


@click.command("census")
@click.argument("source", metavar="D")
@orders_option
@known_noise_option
@click.option(
    "--self-loops",
    type=click.Choice(["any", "all", "auto", "listed"]),
    help="any tries every set of self-loops; auto and listed are for streams.  "
    "[default: any, or auto for a stream]",
)
@click.option("--non-simple", is_flag=True, help="Only graphs with a 2-cycle.")
@click.option(
    "--max-edges", type=click.IntRange(min=0), help="At most this many edges, self-loops included."
)
@click.option("--out", type=OUTPUT_FILE, help="Keep results in this file, and resume from it.")
@click.option(
    "--proof-time",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help="How long to seek an exact proof for each graph, as in check.",
)
@jobs_option
@scheduler_option
@seed_option
@time_limit_option
@json_option
def command(source: str, as_json: bool, **options: Any) -> int:
    """Count the verdicts of every connected graph on D nodes.

    D is a number from 1 to 6. It may also be a digraph6 file, or - for digraph6 on standard
    input, and then those graphs are checked.

    \b
    Example:
      identifiability census 4
      identifiability census 4 --orders 2 --known-noise 2 --self-loops all --non-simple
    """
    from identifiability.census.api import run_census

    given = {name: value for name, value in options.items() if value is not None}
    graphs: Any = sys.stdin.buffer if source == "-" else Path(source)
    result = run_census(int(source) if re.fullmatch("[0-9]{1,9}", source) else graphs, **given)
    echo_result(result, as_json)
    return 3 if result.verdicts["undecided"] else 0
