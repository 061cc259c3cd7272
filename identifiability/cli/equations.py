"""The `equations` command."""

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
from identifiability.cli.options import known_noise_option, orders_option, reading_options


@click.command("equations")
@click.argument("graph")
@click.option(
    "--show",
    "name",
    type=click.Choice(["a-off", "a", "b"], case_sensitive=False),
    default="a-off",
    show_default=True,
    help="A_off, A_k or B_k.",
)
@click.option("--order", type=int, default=2, show_default=True, help="k in A_k or B_k.")
@orders_option
@known_noise_option
@click.option("--graph-columns", is_flag=True, help="Keep only the columns of the graph's edges.")
@click.option("--substitute", is_flag=True, help="Write the cumulants in the parameters.")
@set_option
@symbols_option
@algebra_options
@reading_options
def command(
    graph: str,
    name: str,
    order: int,
    orders: tuple[int, ...],
    known_noise: tuple[int, ...],
    graph_columns: bool,
    substitute: bool,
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
    """Show the matrices of the Lyapunov equations, with labelled rows and columns.

    The equation of order k is A_k vec(M) + C_k = 0, and also B_k K + C_k = 0. A_off has the rows
    of A_k, for all --orders, whose noise entry is zero or known. Its rank decides identifiability.

    \b
    Example:
      identifiability equations "1->2, 2->1"
      identifiability equations "1->2" --set "m_*=-1, c*=1"
      identifiability equations "1->2" --show b --order 3 --latex
    """
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.symbolic.formulas.labelled_matrices import a_matrix, a_off, b_matrix

    read, values = graph_from_argument(graph, **reading), parse_settings(settings)
    options: dict[str, Any] = {
        "symbols": symbols,
        "values": values,
        "time_limit": time_limit,
        "memory_limit": memory_limit,
    }
    of_a: dict[str, Any] = {"graph_columns": graph_columns, "substitute": substitute}
    if name == "a-off":
        refuse_options("on A_off, which takes --orders", "order")
        result = a_off(read, orders=orders, known_noise=known_noise, **options, **of_a)
    elif name == "a":
        refuse_options("on A_k, which takes --order", "orders", "known_noise")
        result = a_matrix(read, order=order, **options, **of_a)
    else:
        refuse_options("on B_k", "orders", "known_noise", "graph_columns", "substitute")
        result = b_matrix(read, order=order, **options)
    show(result, latex, standalone, out, as_json)
