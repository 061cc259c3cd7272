"""`identifiability check-point`: the verdict at one exact parameter value."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from identifiability.cli.options import (
    ORDERS,
    certificate_option,
    json_option,
    known_noise_option,
    proof_option,
    reading_options,
    time_limit_option,
)
from identifiability.cli.output import echo_result, write_certificate, write_proof
from identifiability.model.errors import TooLargeError
from identifiability.model.limits import MAX_DIGITS

if TYPE_CHECKING:
    from identifiability.formats.parameters.parameter_file import ParameterFile
    from identifiability.model.graph import Graph


def file_options(default_graph: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The argument and the options that `check-point` and `recover` share."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in (
            json_option,
            reading_options,
            time_limit_option,
            known_noise_option,
            click.option("--orders", type=ORDERS, help="Orders to use.  [default: all in FILE]"),
            click.option(
                "--graph", metavar="GRAPH", help=f"The graph.  [default: {default_graph}]"
            ),
            click.argument("file"),
        ):
            function = option(function)
        return function

    return decorate


def read_inputs(
    file: str, graph: str | None, reading: dict[str, Any]
) -> tuple["ParameterFile", "Graph | None"]:
    """The content of FILE, and the graph of --graph if there is one."""
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.points.examples_and_files import file_or_example

    content = file_or_example(file, reading["encoding"])
    return content, None if graph is None else graph_from_argument(graph, **reading)


@click.command("check-point")
@file_options("that in FILE, or the non-zero entries")
@certificate_option
@proof_option
def command(
    file: str,
    graph: str | None,
    orders: tuple[int, ...] | None,
    known_noise: tuple[int, ...],
    time_limit: float | None,
    certificate: Path | None,
    proof_file: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Decide identifiability at one exact parameter value.

    FILE is a table with the rows of M and then rows that start with C2, C3, ... and hold the
    diagonals of the noise, or JSON such as {"drift": [[-2, 1], [1, -2]], "noise": {"2": [1, 1],
    "3": [1, "2/3"]}}. Row b, column a of M is the edge a -> b. FILE may also be - or one of the
    examples two-node, two-node-twin, three-node and four-node, or a member of an exceptional
    family on D nodes: hub-D, mirror-D, or mirror-D-order-R.

    \b
    Example:
      identifiability check-point two-node --certificate pair.json
      identifiability check-point hub-5
    """
    from identifiability.points.check_point import check_point

    content, pattern = read_inputs(file, graph, reading)
    result = check_point(
        content,
        orders=orders,
        known_noise=known_noise,
        graph=pattern,
        time_limit=time_limit,
        self_loops=reading["self_loops"],
    )
    if certificate is not None:
        if result.certificate is None:
            raise TooLargeError(
                f"A certificate holds numbers of up to {MAX_DIGITS:,} digits, and this point needs "
                "longer ones. Round the entries of M, or leave out --certificate."
            )
        write_certificate(certificate, result.certificate)
    if proof_file is not None:
        write_proof(proof_file, result.proof_document())
    echo_result(result, as_json)
