"""identifiability simulate"""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from identifiability.cli.design_options import (
    equal_noise_option,
    hidden_option,
    intervene_option,
    measurement_error_option,
    take_design,
)
from identifiability.cli.options import (
    OUTPUT_FILE,
    Listed,
    json_option,
    reading_options,
    seed_option,
    split_names,
    time_limit_option,
)
from identifiability.cli.output import echo_json, echo_notice, echo_text
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.phrases import counted
from identifiability.report.escaping import terminal_text
from identifiability.report.reading import describe_reading
from identifiability.runtime.deadline import Deadline

if TYPE_CHECKING:
    from identifiability.simulation.simulate import NamedMatrix

_SETTINGS = ("tolerance", "strength", "error_size")


def _source(
    drift: str | None,
    graph: str | None,
    paper: tuple[float, ...] | None,
    nodes: list[str] | None,
    reading: dict[str, Any],
) -> Graph | NamedMatrix:
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.simulation.population import paper_drift
    from identifiability.simulation.sample_files import given_names
    from identifiability.simulation.simulate import matrix_or_graph

    is_one = [drift, graph, paper].count(None) == 2
    source: Graph | NamedMatrix
    if is_one and drift is not None:
        source = matrix_or_graph(drift, lambda: graph_from_argument(drift, **reading), reading)  # type: ignore[arg-type]
    elif is_one and graph is not None:
        source = graph_from_argument(graph, **reading)
    elif is_one and paper is not None and len(paper) == 3 and paper[0].is_integer():
        matrix = paper_drift(int(paper[0]), paper[1], paper[2])
        source = [str(i + 1) for i in range(len(matrix))], matrix
    else:
        raise InputError(
            "Give either a DRIFT matrix, a graph, or --paper D,GAMMA,RHO, as in --paper 3,10,0.2."
        )
    if nodes is None:
        return source
    if isinstance(source, Graph):
        return replace(source, nodes=given_names(source.nodes, nodes, "the graph"))
    return given_names(source[0], nodes, "the drift matrix"), source[1]


@click.command()
@click.argument("drift", required=False)
@click.option("--graph", metavar="GRAPH", help="Draw the matrix at random on this graph.")
@click.option(
    "--paper", type=Listed(float), metavar="D,GAMMA,RHO", help="Use the paper's M(d, gamma, rho)."
)
@click.option("--nodes", metavar="A,B,...", help="Names for the nodes of an unnamed matrix.")
@click.option("--n", "-n", type=int, default=1000, show_default=True, help="Number of rows.")
@click.option(
    "--jumps",
    metavar="LAW",
    multiple=True,
    default=["beta:0.8,1"],
    show_default=True,
    help="The jump law. Give it once, or once for each node.",
)
@click.option(
    "--rate",
    type=Listed(float),
    default="0.5",
    show_default=True,
    help="Jumps per unit of time: one number, or one for each node.",
)
@click.option(
    "--brownian",
    type=Listed(float),
    default="0",
    show_default=True,
    help="Variance of the Brownian part per unit of time, likewise.",
)
@hidden_option
@measurement_error_option
@click.option(
    "--error-size",
    type=Listed(float),
    default="0.3",
    show_default=True,
    help="Standard deviation of the errors, as a share of each node's.",
)
@intervene_option
@click.option(
    "--strength", type=float, default=2.0, show_default=True, help="Of the interventions."
)
@click.option(
    "--known-edges",
    metavar="EDGE=VALUE",
    multiple=True,
    help='Weights that a drawn matrix must have, as in "x->x=-1, x->y=0.5".',
)
@equal_noise_option
@click.option(
    "--tolerance",
    type=float,
    default=1e-8,
    show_default=True,
    help="The largest truncation error, in standard deviations.",
)
@seed_option
@reading_options
@click.option("--out", type=OUTPUT_FILE, help="A csv, tsv or npy file.  [default: standard output]")
@click.option("--drift-out", type=OUTPUT_FILE, help="Write the matrix too, as a csv or tsv file.")
@time_limit_option
@json_option
def command(
    drift: str | None,
    graph: str | None,
    paper: tuple[float, ...] | None,
    nodes: str | None,
    n: int,
    jumps: tuple[str, ...],
    rate: tuple[float, ...],
    brownian: tuple[float, ...],
    seed: int,
    out: Path | None,
    time_limit: float | None,
    drift_out: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Draw independent rows from the steady state of dX = M X dt + dZ.

    DRIFT is the stable matrix M, in which row b and column a hold the edge a -> b. Give a table
    or a JSON file, - for standard input, or the rows themselves, as in "[[-1, 0], [1, -1]]".
    DRIFT may be a graph instead, and then a stable matrix is drawn on it.

    Each intervention adds n rows, and a column called KIND:NODES that is 1 in them. Give
    `estimate` the same --intervene.

    \b
    The noise Z has independent coordinates. LAW is one of
      beta:MEAN,SIZE
      gamma:SHAPE,SCALE
      signed-gamma:SHAPE,SCALE,PROBABILITY   upwards with that probability
      two-point:FIRST,SECOND,PROBABILITY     FIRST with that probability
      moments:C2,CR,ORDER                    the paper's two-point law with these moments

    \b
    Example:
      identifiability simulate --paper 3,10,0.2 -n 8000 --out sample.csv
      identifiability simulate "[[-1, 0], [1, -1]]" --jumps gamma:2,1 -n 5
      identifiability simulate "h->x->y, h->y" --hidden h --intervene cut:x -n 3
    """
    from identifiability.simulation import sample_files
    from identifiability.simulation.arrays import generator
    from identifiability.simulation.simulate import plan

    click.get_current_context().with_resource(Deadline(time_limit).enforced())
    settings = take_design(options) | {key: options.pop(key) for key in _SETTINGS}
    source, rng = _source(drift, graph, paper, split_names(nodes), options), generator(seed)
    experiment = plan(source, rng, (jumps, rate, brownian), **settings)
    sampler, matrix, every = experiment.sampler, experiment.drift, experiment.model.graph.nodes
    if out is not None:
        sample_files.require_known_suffix(out)
    if not (as_json if out is None else sample_files.is_array_file(out)):
        sample_files.require_plain_header(experiment.names)
    if drift_out is not None:
        sample_files.require_drift_file(drift_out, out, every)
    names, sample = sample_files.with_indicators(
        experiment.names, experiment.draw(n, rng), experiment.labels
    )
    each = f" in each of {len(experiment.labels) + 1} environments" * bool(experiment.labels)
    summary = (
        f"{counted(n, 'row')} of {counted(len(experiment.names), 'variable')}{each}, with seed "
        f"{seed}. Jumps older than {sampler.horizon:.3g} units of time were replaced by their "
        f"mean: an error of at most {experiment.truncation_error:.1e} standard deviations."
    )
    if isinstance(source, Graph):
        where = f"it is in {drift_out}" if drift_out else "--drift-out FILE writes it"
        summary += (
            f" The matrix was drawn at random on the graph; {where}. {describe_reading(source)}"
        )
    if sample_files.is_array_file(out) and names != [str(i + 1) for i in range(len(names))]:
        summary += " An npy file holds no names, so give them to `estimate` with --nodes."
    if out is not None:
        sample_files.save_sample(out, names, sample)
    if drift_out is not None:
        sample_files.save_sample(drift_out, every, matrix)
    if as_json:
        echo_json(
            {
                "nodes": list(every),
                "columns": names,
                "drift": matrix.tolist(),
                "n": n,
                "jumps": [str(law) for law in sampler.noise.laws],
                "rate": sampler.noise.rates.tolist(),
                "brownian": sampler.noise.brownian.tolist(),
                "seed": seed,
                "horizon": sampler.horizon,
                "truncation_error": experiment.truncation_error,
                "out": None if out is None else str(out),
                "data": sample.tolist() if out is None else None,
                **experiment.model.design_fields(),
            }
        )
    elif out is None:
        sample_files.write_sample(sys.stdout, names, sample)
        echo_notice(f"Drew {summary}")
    else:
        echo_text(terminal_text(f"Wrote {out}: {summary}"))
