"""The `treks` command."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.algebra import (
    algebra_options,
    parse_settings,
    refuse_options,
    set_option,
    show,
    symbols_option,
)
from identifiability.cli.options import reading_options

_MOST_ON_SCREEN = 40


@click.command("treks")
@click.argument("graph")
@click.argument("nodes", nargs=-1, metavar="[NODE]...")
@click.option("--max-length", type=int, help="Greatest total length.  [default: 6 if endless]")
@click.option("--walk-loops", is_flag=True, help="List treks that step along self-loops too.")
@click.option(
    "--rule",
    type=click.Choice(["series", "shift", "zeta", "unit"]),
    help="Sum the treks by this trek rule instead of listing them.",
)
@click.option("--shift", metavar="S", help="s in M = Lambda - s I.  [default: 1]")
@click.option("--order", type=int, help="Order of the zero pattern, or r in M[i,i] = -1/(r zeta).")
@set_option
@symbols_option
@algebra_options
@reading_options
def command(
    graph: str,
    nodes: tuple[str, ...],
    max_length: int | None,
    walk_loops: bool,
    rule: str | None,
    shift: str | None,
    order: int | None,
    settings: tuple[str, ...],
    symbols: str,
    latex: bool,
    standalone: bool,
    out: Path | None,
    as_json: bool,
    time_limit: float,
    memory_limit: float,
    **reading: Any,
) -> None:
    """List the treks between nodes with their monomials, or sum them.

    A trek is a directed walk to each node from one top: a node or a blunt edge. Without nodes,
    the command shows which cumulants of order --order are zero because they have no trek.

    \b
    Example:
      identifiability treks "1->2, 2->3, 1->3" 2 3
      identifiability treks "1->2" 1 2 2 --rule zeta
      identifiability treks "1->2, 3->2" --order 3
    """
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.report.algebra.result import AlgebraResult
    from identifiability.symbolic.limits import Limits
    from identifiability.symbolic.treks.listing import list_treks
    from identifiability.symbolic.treks.rules import trek_rule
    from identifiability.symbolic.treks.zeros import zero_pattern

    read = graph_from_argument(graph, **reading)
    result: AlgebraResult
    if not nodes:
        refuse_options("without nodes", "max_length", "walk_loops", "rule", "shift", "settings")
        order = 2 if order is None else order
        result = zero_pattern(read, order=order, time_limit=time_limit, memory_limit=memory_limit)
    elif rule is None:
        refuse_options("on a list of treks, without --rule", "shift", "order", "settings")
        most = None if out or as_json else _MOST_ON_SCREEN
        result = list_treks(
            read, nodes, max_length, walk_loops, most, Limits(time_limit, memory_limit), symbols
        )
    else:
        refuse_options("with --rule", "walk_loops")
        result = trek_rule(
            read,
            nodes,
            rule=rule,
            max_length=max_length,
            shift=shift,
            order=order,
            values=parse_settings(settings),
            symbols=symbols,
            time_limit=time_limit,
            memory_limit=memory_limit,
        )
    show(result, latex, standalone, out, as_json)
