"""The `zeta` command."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.algebra import algebra_options, refuse_options, show, symbols_option
from identifiability.cli.options import certificate_option, reading_options
from identifiability.cli.output import write_certificate
from identifiability.model.errors import InputError


@click.command("zeta")
@click.argument("graph")
@click.option("--order", type=int, default=3, show_default=True, help="The higher order r.")
@click.option("--full", is_flag=True, help="Compute the whole determinant.")
@click.option("--drop", metavar="NODE", help="Drop this node's self-loop column.")
@click.option("--polytree", metavar="EDGES", help='Use this spanning polytree, as in "1->2, 3->2".')
@click.option(
    "--proof",
    type=click.Choice(["main", "components", "known-noise"]),
    default="main",
    show_default=True,
    help="The main theorem, the corollary for components, or the result for known C_r.",
)
@certificate_option
@symbols_option
@algebra_options
@reading_options
def command(
    graph: str,
    order: int,
    full: bool,
    drop: str | None,
    polytree: str | None,
    proof: str,
    certificate: Path | None,
    symbols: str,
    latex: bool,
    standalone: bool,
    out: Path | None,
    as_json: bool,
    time_limit: float,
    memory_limit: float,
    **reading: Any,
) -> None:
    """Carry out the paper's proof of identifiability for this graph.

    On a spanning polytree a minor of A_off is a polynomial in zeta. Its lowest term is not zero,
    so the cumulants of orders 2 and r identify M up to scale.

    \b
    Example:
      identifiability zeta "1->2" --full
      identifiability zeta "1->2, 3->4" --proof components
    """
    from identifiability.formats.graphs.loading import graph_from_argument, read_graph
    from identifiability.symbolic.proofs.components import components_proof
    from identifiability.symbolic.proofs.known_noise import known_noise_proof
    from identifiability.symbolic.proofs.zeta import zeta_determinant

    if out and certificate and out.resolve() == certificate.resolve():
        raise InputError("--out and --certificate name the same file. Give each its own.")
    read = graph_from_argument(graph, **reading)
    limits: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit}
    result: Any
    if proof == "main":
        tree = None if polytree is None else read_graph(polytree, self_loops="listed").edges
        result = zeta_determinant(read, order=order, full=full, drop=drop, polytree=tree, **limits)
    else:
        refuse_options(f"with --proof {proof}", "full", "drop", "polytree")
        if proof == "components":
            result = components_proof(read, order=order, **limits)
        else:
            result = known_noise_proof(read, order=order, symbols=symbols, **limits)
    if certificate is not None:
        write_certificate(certificate, result.certificate)
    show(result, latex, standalone, out, as_json)
