"""`identifiability advise`."""

from typing import Any

import click

from identifiability.cli.design_options import design_options, orders_with_means_option
from identifiability.cli.options import (
    json_option,
    known_noise_option,
    method_option,
    proof_time_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_result

_OUT_OF_TIME = 3


@click.command("advise")
@click.argument("graph")
@click.option("--edge", metavar="A->B", help="Only this edge is of interest.")
@orders_with_means_option
@known_noise_option
@design_options
@method_option
@seed_option
@time_limit_option
@proof_time_option
@reading_options
@json_option
def command(graph: str, proof_time: float | None, as_json: bool, **options: Any) -> int:
    """List the smallest changes that make a model identifiable.

    GRAPH and the assumptions are those of check, which confirms each remedy. The time limit also
    says how long to search.

    \b
    Examples:
      identifiability advise "1->2, 2->1" --orders 2 --known-noise 2
      identifiability advise "x->y, h->x, h->y" --hidden h --edge "x->y"
    """
    from identifiability.formats.graphs.loading import ReadingOptions, graph_from_argument
    from identifiability.generic.advice.advise import advise
    from identifiability.generic.check import PROOF_SECONDS

    reading = {keyword: options.pop(keyword) for keyword in ReadingOptions.__annotations__}
    seconds = PROOF_SECONDS if proof_time is None else proof_time
    advice = advise(graph_from_argument(graph, **reading), proof_time=seconds, **options)
    echo_result(advice, as_json)
    return _OUT_OF_TIME if advice.cut_short and not advice.remedies else 0
