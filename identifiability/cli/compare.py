"""`identifiability compare`."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.design_options import intervene_option, orders_with_means_option
from identifiability.cli.options import (
    certificate_option,
    json_option,
    known_noise_option,
    proof_option,
    proof_time_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_result, write_certificate, write_proof


@click.command("compare")
@click.argument("first", metavar="GRAPH")
@click.argument("second", metavar="GRAPH")
@orders_with_means_option
@known_noise_option
@intervene_option
@certificate_option
@proof_option
@seed_option
@time_limit_option
@proof_time_option
@reading_options
@json_option
def command(
    first: str,
    second: str,
    orders: tuple[int, ...] | None,
    known_noise: tuple[int, ...],
    interventions: tuple[str, ...],
    certificate: Path | None,
    proof_file: Path | None,
    seed: int,
    time_limit: float | None,
    proof_time: float | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Decide whether the cumulants tell two graphs apart.

    The graphs are equivalent, or one's model lies inside the other's, or they are distinguishable.
    Each GRAPH is a file, -, a bundled name or graph text, and both have the same nodes.

    \b
    Examples:
      identifiability compare "x->y" "y->x" --certificate proof.json
      identifiability compare "x->y" "y->x" --orders 2 --known-noise 2
    """
    from identifiability.comparison.compare import compare
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.generic.derivation import PROOF_SECONDS

    if first == second == "-":
        raise click.UsageError(
            "Only one GRAPH can come from standard input. Put the other in a file."
        )
    result = compare(
        graph_from_argument(first, **reading),
        graph_from_argument(second, **reading),
        orders=orders,
        known_noise=known_noise,
        interventions=interventions,
        seed=seed,
        time_limit=time_limit,
        proof_time=PROOF_SECONDS if proof_time is None else proof_time,
    )
    if certificate:
        write_certificate(certificate, result.certificate)
    if proof_file:
        write_proof(proof_file, result.proof_document())
    echo_result(result, as_json)
