"""identifiability estimate"""

from typing import Any

import click

from identifiability.cli.options import (
    json_option,
    orders_option,
    reading_options,
    split_names,
    time_limit_option,
)
from identifiability.cli.output import echo_result
from identifiability.model.errors import InputError
from identifiability.runtime.deadline import Deadline


def _known_noise(settings: tuple[str, ...]) -> dict[int, list[float]]:
    known: dict[int, list[float]] = {}
    for setting in settings:
        try:
            order, values = setting.split("=")
            if int(order) in known:
                raise InputError(f"The noise of order {order} is given twice. Give it once.")
            known[int(order)] = [float(value) for value in values.split(",")]
        except InputError:
            raise
        except ValueError:
            raise InputError(
                f"--known-noise {setting} does not give an order and its values. Write 2=1.5 for "
                "the noise variance 1.5 at every node, or 2=1,0.5,2 for one at each."
            ) from None
    return known


@click.command()
@click.argument("data")
@click.option("--graph", metavar="GRAPH", help="Estimate only this graph's edges.")
@click.option(
    "--method",
    type=click.Choice(["efficient", "weighted", "paper", "trace", "two-step", "two-step-shrunk"]),
    default="efficient",
    show_default=True,
)
@orders_option
@click.option(
    "--rows",
    type=click.Choice(["all", "minimal"]),
    default="all",
    show_default=True,
    help="Which cumulant equations to use.",
)
@click.option(
    "--known-noise",
    metavar="ORDER=VALUES",
    multiple=True,
    help="A noise cumulant's diagonal, as in 2=1 or 2=1,0.5,2, in the order of the graph's nodes "
    "or else of the columns. It makes the scale absolute.",
)
@click.option("--level", type=float, default=0.95, show_default=True, help="Of the intervals.")
@click.option("--nodes", metavar="A,B,...", help="Names for all the columns of unnamed DATA.")
@click.option("--columns", metavar="A,B,...", help="Use only these columns.")
@click.option("--drop-missing", is_flag=True, help="Drop the rows that have a missing value.")
@click.option("--sheet", metavar="NAME", help="The sheet of an xlsx workbook.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark of DATA.")
@reading_options
@time_limit_option
@json_option
def command(
    data: str,
    graph: str | None,
    method: str,
    orders: tuple[int, ...],
    rows: str,
    known_noise: tuple[str, ...],
    level: float,
    nodes: str | None,
    columns: str | None,
    drop_missing: bool,
    sheet: str | None,
    decimal: str | None,
    time_limit: float | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Estimate the drift matrix from data, with intervals and a test of fit.

    DATA is a csv, tsv, xlsx or npy file, or - for standard input, with one independent
    observation of the steady state in each row. The nodes of GRAPH pick their columns by name,
    and a graph that is not identifiable is refused. --header and --encoding apply to DATA too.

    \b
    Methods:
      efficient        cumulants and characteristic function; assumes independent noise
      weighted         cumulants alone, weighted by their precision
      paper            the paper's least singular value estimator
      trace            least squares with the trace fixed
      two-step         the covariance equations exactly, then the others
      two-step-shrunk  the same, with the noise variances pulled together

    \b
    Example:
      identifiability simulate "[[-1, 0], [2, -2]]" -n 5000 --out sample.csv
      identifiability estimate sample.csv --graph "1->2"
    """
    from identifiability.estimation.estimate import estimate, read_columns, wanted_columns
    from identifiability.formats.graphs.loading import graph_from_argument

    if data == graph == "-":
        raise InputError("DATA and GRAPH cannot both be standard input. Put one in a file.")
    deadline = Deadline(time_limit)
    click.get_current_context().with_resource(deadline.enforced())
    known = _known_noise(known_noise)
    given = None if graph is None else graph_from_argument(graph, **reading)
    table = read_columns(
        data,
        wanted_columns(given, split_names(columns)),
        split_names(nodes),
        drop_missing=drop_missing,
        sheet=sheet,
        decimal=decimal,
        header=reading["header"],
        encoding=reading["encoding"],
    )
    fit = estimate(
        table,
        given,
        method=method,
        orders=orders,
        rows=rows,
        known_noise=known,
        level=level,
        columns=table.names,
        time_limit=max(deadline.remaining(), 1e-9),
    )
    echo_result(fit, as_json)
