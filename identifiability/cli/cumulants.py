"""The `cumulants` command."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.algebra import (
    algebra_options,
    parse_settings,
    set_option,
    show,
    symbols_option,
)
from identifiability.cli.options import reading_options, split_names


@click.command("cumulants")
@click.argument("graph")
@click.option("--order", type=int, help="Order of the cumulant.  [default: 2]")
@click.option(
    "--entry", "entries", multiple=True, metavar="A,B,...", help="Only this entry. May be repeated."
)
@set_option
@symbols_option
@algebra_options
@reading_options
def command(
    graph: str,
    order: int | None,
    entries: tuple[str, ...],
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
    """Write the cumulants as rational functions of M and the noise.

    m_2_1 is M[2,1], the edge from the first node to the second, and c3_1 is C_3[1,1,1].
    Formulas grow quickly with the graph: --entry and --set keep them small. For the
    matrices A_off and B_k, see `equations`.

    \b
    Example:
      identifiability cumulants "1->2" --order 3 --latex
      identifiability cumulants "1->2, 2->3" --entry 1,3 --set "c2_*=1"
    """
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.symbolic.formulas.cumulant_formulas import cumulants

    chosen = [split_names(entry) or [] for entry in entries]
    if order is None:
        order = max(len(chosen[0]), 2) if chosen else 2
    result = cumulants(
        graph_from_argument(graph, **reading),
        order=order,
        entries=chosen or None,
        values=parse_settings(settings),
        symbols=symbols,
        time_limit=time_limit,
        memory_limit=memory_limit,
    )
    show(result, latex, standalone, out, as_json)
