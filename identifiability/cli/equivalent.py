"""`identifiability equivalent`."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.design_options import intervene_option, orders_with_means_option
from identifiability.cli.options import (
    OUTPUT_FILE,
    json_option,
    known_noise_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_notice, echo_result


@click.command("equivalent")
@click.argument("graph")
@click.option("--acyclic", is_flag=True, help="Search among DAGs, with any number of edges.")
@orders_with_means_option
@known_noise_option
@intervene_option
@click.option(
    "--max-graphs", type=click.IntRange(min=1), help="Stop after this many.  [default: 10,000]"
)
@click.option("--out", type=OUTPUT_FILE, help="Draw the class, as .svg, .pdf, .png or .tex.")
@seed_option
@time_limit_option
@reading_options
@json_option
def command(
    graph: str,
    acyclic: bool,
    orders: tuple[int, ...] | None,
    known_noise: tuple[int, ...],
    interventions: tuple[str, ...],
    max_graphs: int | None,
    out: Path | None,
    seed: int,
    time_limit: float | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """List the graphs that the cumulants cannot tell from this one.

    The candidates have the same nodes and self-loops as GRAPH, and as many edges. The report says
    which edges all members share, and whether the list is complete.

    \b
    Example:
      identifiability equivalent "x->y, x->z, y->z" --acyclic --orders 2 --known-noise 2
    """
    from identifiability.comparison.equivalent import equivalent_graphs
    from identifiability.formats.graphs.loading import graph_from_argument

    if out:
        from identifiability.pictures.api import draw
        from identifiability.pictures.picture import writable_format

        writable_format(out)
    result = equivalent_graphs(
        graph_from_argument(graph, **reading),
        acyclic=acyclic,
        orders=orders,
        known_noise=known_noise,
        interventions=interventions,
        max_graphs=max_graphs,
        seed=seed,
        time_limit=time_limit,
    )
    if out:
        draw(result, out)
        echo_notice(f"Wrote {out}.")
    echo_result(result, as_json)
