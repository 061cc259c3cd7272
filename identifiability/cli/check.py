"""`identifiability check`."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.design_options import design_options, orders_with_means_option, take_design
from identifiability.cli.options import (
    certificate_option,
    json_option,
    known_noise_option,
    method_option,
    proof_option,
    proof_time_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import (
    echo_document,
    echo_json,
    echo_notice,
    echo_text,
    write_certificate,
    write_proof,
)

_UNDECIDED = 3


@click.command("check")
@click.argument("graph")
@orders_with_means_option
@known_noise_option
@design_options
@method_option
@certificate_option
@proof_option
@click.option("--latex", is_flag=True, help="Write the verdict as a proposition with its proof.")
@click.option("--full", is_flag=True, help="Print all the evidence, and the theorems.")
@seed_option
@time_limit_option
@proof_time_option
@reading_options
@json_option
def command(
    graph: str,
    orders: tuple[int, ...] | None,
    known_noise: tuple[int, ...],
    method: str,
    certificate: Path | None,
    proof_file: Path | None,
    latex: bool,
    full: bool,
    seed: int,
    time_limit: float | None,
    proof_time: float | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Decide whether a graph's drift matrix is identifiable.

    GRAPH is a file, - for standard input, the name of a bundled graph, or graph text. A file of
    several graphs gives a result for each, and numbered certificates.

    \b
    Examples:
      identifiability check "raf->mek->erk, erk->raf" --proof appendix.tex
      identifiability check gaussian-counterexample --orders 2 --known-noise 2
      identifiability check "z->x->y, h->x, h->y" --hidden h --intervene cut:x
    """
    from identifiability.formats.graphs.loading import graphs_from_argument
    from identifiability.formats.models import read_model
    from identifiability.generic.check import PROOF_SECONDS, decide
    from identifiability.runtime.deadline import Deadline
    from identifiability.runtime.progress import report_progress

    design, deadline = take_design(reading), Deadline(time_limit)
    graphs = graphs_from_argument(graph, **reading)
    several, answers, status = len(graphs) > 1, [], 0
    for number, one in enumerate(graphs, 1):
        if several:
            report_progress("checking graphs", number - 1, len(graphs))
        result = decide(
            read_model(one, orders, known_noise, **design),
            method=method,
            seed=seed,
            deadline=deadline,
            proof_time=PROOF_SECONDS if proof_time is None else proof_time,
        )
        decided = result.verdict != "undecided"
        status = status if decided else _UNDECIDED
        if certificate and (content := result.certificate):
            stem = f"{certificate.stem}-{number}" if several else certificate.stem
            write_certificate(certificate.with_stem(stem), content)
        elif certificate:
            echo_notice("No certificate is written for an undecided verdict.")
        if proof_file and decided:
            stem = f"{proof_file.stem}-{number}" if several else proof_file.stem
            write_proof(proof_file.with_stem(stem), result.proof_document())
        elif proof_file:
            echo_notice("No proof is written for an undecided verdict.")
        statement = result.latex() if latex and decided else None
        if as_json:
            answers.append(result.to_dict() | ({"latex": statement} if latex else {}))
            continue
        if several:
            echo_text(f"{'%' if latex else '=='} Graph {number}")
        echo_text(statement) if statement else echo_document(result._document(full))
        if several:
            echo_text("")
    if as_json:
        echo_json({"results": answers} if several else answers[0])
    return status
