"""identifiability simulate"""

import sys
from pathlib import Path

import click

from identifiability.cli.options import (
    OUTPUT_FILE,
    Listed,
    json_option,
    seed_option,
    split_names,
    time_limit_option,
)
from identifiability.cli.output import echo_json, echo_notice, echo_text
from identifiability.model.errors import InputError
from identifiability.model.phrases import counted
from identifiability.report.escaping import terminal_text
from identifiability.runtime.deadline import Deadline


@click.command()
@click.argument("drift", required=False)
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
@click.option(
    "--tolerance",
    type=float,
    default=1e-8,
    show_default=True,
    help="The largest truncation error, in standard deviations.",
)
@seed_option
@click.option("--encoding", metavar="NAME", help="Text encoding of DRIFT, if not UTF or cp1252.")
@click.option("--out", type=OUTPUT_FILE, help="A csv, tsv or npy file.  [default: standard output]")
@time_limit_option
@json_option
def command(
    drift: str | None,
    paper: tuple[float, ...] | None,
    nodes: str | None,
    n: int,
    jumps: tuple[str, ...],
    rate: tuple[float, ...],
    brownian: tuple[float, ...],
    tolerance: float,
    seed: int,
    encoding: str | None,
    out: Path | None,
    time_limit: float | None,
    as_json: bool,
) -> None:
    """Draw independent rows from the steady state of dX = M X dt + dZ.

    DRIFT is the stable matrix M, in which row b and column a hold the edge a -> b. Give a table
    or a JSON file, - for standard input, or the rows themselves, as in "[[-1, 0], [1, -1]]".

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
    """
    from identifiability.formats.parameters.drift_file import read_drift
    from identifiability.simulation import sample_files
    from identifiability.simulation.arrays import real_array, stable_drift
    from identifiability.simulation.noise import Noise
    from identifiability.simulation.population import paper_drift
    from identifiability.simulation.steady_state import Sampler

    click.get_current_context().with_resource(Deadline(time_limit).enforced())
    if drift is not None and paper is None:
        names, exact = read_drift(drift, encoding)
        entries = real_array(exact, "The drift matrix")
    elif drift is None and paper is not None and len(paper) == 3 and paper[0].is_integer():
        entries = paper_drift(int(paper[0]), paper[1], paper[2])
        names = [str(i + 1) for i in range(len(entries))]
    else:
        raise InputError(
            "Give either a DRIFT matrix or --paper D,GAMMA,RHO, as in --paper 3,10,0.2."
        )
    if (given := split_names(nodes)) is not None:
        names = list(sample_files.given_names(names, given, "the drift matrix"))
    if out is not None:
        sample_files.require_known_suffix(out)
    if not (as_json if out is None else sample_files.is_array_file(out)):
        sample_files.require_plain_header(names)
    matrix = stable_drift(entries)
    sampler = Sampler.of(matrix, Noise.of(len(matrix), jumps, rate, brownian), tolerance)
    sample = sampler.draw(n, seed)
    summary = (
        f"{counted(n, 'row')} of {counted(len(names), 'variable')}, with seed {seed}. Jumps older "
        f"than {sampler.horizon:.3g} units of time were replaced by their mean: an error of at "
        f"most {sampler.truncation_error:.1e} standard deviations."
    )
    if sample_files.is_array_file(out) and names != [str(i + 1) for i in range(len(names))]:
        summary += " An npy file holds no names, so give them to `estimate` with --nodes."
    if out is not None:
        sample_files.save_sample(out, names, sample)
    if as_json:
        echo_json(
            {
                "nodes": names,
                "drift": matrix.tolist(),
                "n": n,
                "jumps": [str(law) for law in sampler.noise.laws],
                "rate": sampler.noise.rates.tolist(),
                "brownian": sampler.noise.brownian.tolist(),
                "seed": seed,
                "horizon": sampler.horizon,
                "truncation_error": sampler.truncation_error,
                "out": None if out is None else str(out),
                "data": sample.tolist() if out is None else None,
            }
        )
    elif out is None:
        sample_files.write_sample(sys.stdout, names, sample)
        echo_notice(f"Drew {summary}")
    else:
        echo_text(terminal_text(f"Wrote {out}: {summary}"))
