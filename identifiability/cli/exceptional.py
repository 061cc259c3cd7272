"""`identifiability exceptional`: the conditions for exceptional points, and a search for them."""

import os
from typing import Any

import click

from identifiability.cli.algebra import parse_settings, refuse_options, set_option
from identifiability.cli.options import (
    json_option,
    known_noise_option,
    orders_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_notice, echo_result


@click.command("exceptional")
@click.argument("graph", required=False)
@orders_option
@known_noise_option
@click.option("--all-columns", is_flag=True, help="Do not take the graph as known.")
@set_option
@click.option("--search", type=int, metavar="D", help="Search on D nodes, from 2 to 4.")
@click.option("--bound", default=3, show_default=True, help="Search: size of the integer entries.")
@click.option("--lines", default=100, show_default=True, help="Search: most lines per family.")
@seed_option
@time_limit_option
@reading_options
@json_option
def command(
    graph: str | None,
    orders: tuple[int, ...],
    known_noise: tuple[int, ...],
    all_columns: bool,
    settings: tuple[str, ...],
    search: int | None,
    bound: int,
    lines: int,
    seed: int,
    time_limit: float | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Describe, or search for, the parameters at which the rank falls.

    With a small GRAPH, give the polynomial conditions of its exceptional set; the time limit is
    then 60 seconds unless set. With --search, look among symmetric parameters for exceptional
    points whose graph is connected. In place of GRAPH, the names hub-D, mirror-D and
    mirror-D-order-R show such a point on any number D of nodes.

    \b
    Example:
      identifiability exceptional "1->2, 2->1"
      identifiability exceptional --search 3
      identifiability exceptional hub-5
    """
    if (graph is None) == (search is None):
        raise click.UsageError("Give either a GRAPH or --search D.")
    if search is not None:
        from identifiability.points.exceptional.search import search_exceptional_points

        refuse_options("with --search", "known_noise", "all_columns", "settings", *reading)
        found = search_exceptional_points(
            search, orders=orders, bound=bound, lines=lines, seed=seed, time_limit=time_limit
        )
        echo_result(found, as_json)
        return 3 if found.out_of_time else 0

    from identifiability.points.exceptional.families import named_member

    if not os.path.exists(str(graph)) and (member := named_member(str(graph))) is not None:
        unused = ("orders", "known_noise", "all_columns", "settings", "bound", "lines", "seed")
        refuse_options("with the name of a family", *unused, *reading)
        echo_result(member, as_json)
        echo_notice(f"Certify this point with `identifiability check-point {graph}`.")
        return 0

    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.points.exceptional.conditions import (
        DEFAULT_TIME_LIMIT,
        exceptional_conditions,
    )

    refuse_options("with a GRAPH", "bound", "lines", "seed")
    conditions = exceptional_conditions(
        graph_from_argument(str(graph), **reading),
        orders=orders,
        known_noise=known_noise,
        all_columns=all_columns,
        values=parse_settings(settings),
        time_limit=DEFAULT_TIME_LIMIT if time_limit is None else time_limit,
    )
    echo_result(conditions, as_json)
    return 0
