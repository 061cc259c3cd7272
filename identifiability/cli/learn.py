"""identifiability learn"""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.data_options import data_options, take_data
from identifiability.cli.options import OUTPUT_FILE, json_option, time_limit_option
from identifiability.cli.output import echo_notice, echo_result


@click.command()
@click.argument("data")
@click.option(
    "--out", type=OUTPUT_FILE, metavar="GRAPH", help="Write the graph: .txt, .dot or .graphml."
)
@click.option(
    "--required", metavar="EDGES", multiple=True, help='Edges to keep, as in "a->b, b->c".'
)
@click.option("--forbidden", metavar="EDGES", multiple=True, help="Edges to rule out.")
@click.option(
    "--penalty",
    type=float,
    help="The fall in chi-squared that an edge must bring.  [default: chosen from the data]",
)
@click.option(
    "--resamples",
    type=int,
    default=0,
    metavar="N",
    help="Report how often each edge is chosen in N random halves of the rows.",
)
@click.option(
    "--split", is_flag=True, help="Choose on half of the rows, for valid intervals from the rest."
)
@click.option("--level", type=float, default=0.95, show_default=True, help="Of the intervals.")
@click.option("--seed", type=int, default=0, show_default=True, help="For the random halves.")
@data_options
@click.option("--header/--no-header", default=None, help="Whether the first row names the columns.")
@click.option("--encoding", metavar="NAME", help="The encoding of DATA, if it is not UTF-8.")
@time_limit_option
@json_option
def command(data: str, out: Path | None, as_json: bool, **options: Any) -> None:
    """Learn a sparse graph from data, with a score for each edge.

    DATA is a table as for `estimate`, with one independent observation of the steady state in
    each row. The graph may have cycles, and has every self-loop. It is checked and refitted.
    Directions come from noise that is not Gaussian, or from experiments.

    \b
    Example:
      identifiability simulate "[[-1, 0], [2, -2]]" -n 5000 --out sample.csv
      identifiability learn sample.csv --out learned.dot
    """
    from identifiability.estimation.learning.learn import learn
    from identifiability.formats.graphs.writing import format_for, write_graph

    format = format_for(out) if out else None  # A wrong suffix is refused before the work.
    found = learn(data, **take_data(options), **options)
    if out:
        write_graph(found.graph, out, format=format)
        echo_notice(f"Wrote the graph {out}.")
    echo_result(found, as_json)
