"""identifiability estimate"""

from typing import Any

import click

from identifiability.cli.data_options import data_options, take_data
from identifiability.cli.design_options import hidden_option, measurement_error_option
from identifiability.cli.options import ORDERS, json_option, reading_options, time_limit_option
from identifiability.cli.output import echo_result
from identifiability.model.errors import InputError
from identifiability.runtime.deadline import Deadline

_OWN = ("method", "orders", "rows", "known_edges", "hidden", "measurement_error", "level")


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
@click.option(
    "--orders",
    type=ORDERS,
    help="Cumulant orders to use; 1 is the mean.  [default: 2,3, and 1,2,3 with environments]",
)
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
@click.option(
    "--known-edges",
    metavar="EDGE=VALUE",
    multiple=True,
    help='Entries of M that are known, as in "x->x=-1, x->y=0.5".',
)
@hidden_option
@measurement_error_option
@click.option("--level", type=float, default=0.95, show_default=True, help="Of the intervals.")
@data_options
@reading_options
@time_limit_option
@json_option
def command(
    data: str,
    graph: str | None,
    known_noise: tuple[str, ...],
    time_limit: float | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Estimate the drift matrix from data, with intervals and a test of fit.

    DATA has one independent observation of the steady state in each row. It is a csv or tsv file
    (also gzipped), xlsx, npy, JSON records, Parquet, or - for standard input. The nodes of GRAPH
    pick their columns by name, and a graph that is not identifiable is refused. With hidden nodes,
    the edges that linear equations determine are estimated. --header and --encoding apply to DATA
    too.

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
    from identifiability.estimation.estimate import estimate
    from identifiability.formats.graphs.loading import graph_from_argument

    if data == graph == "-":
        raise InputError("DATA and GRAPH cannot both be standard input. Put one in a file.")
    deadline = Deadline(time_limit)
    click.get_current_context().with_resource(deadline.enforced())
    known = _known_noise(known_noise)
    keywords = take_data(options) | {keyword: options.pop(keyword) for keyword in _OWN}
    fit = estimate(
        data,
        None if graph is None else graph_from_argument(graph, **options),
        known_noise=known,
        time_limit=max(deadline.remaining(), 1e-9),
        header=options["header"],
        encoding=options["encoding"],
        **keywords,
    )
    echo_result(fit, as_json)
