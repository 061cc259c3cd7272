"""identifiability study"""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.options import (
    OUTPUT_FILE,
    Listed,
    jobs_option,
    json_option,
    scheduler_option,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_json, echo_text
from identifiability.report.escaping import terminal_text


@click.command()
@click.option(
    "--preset",
    type=click.Choice(["paper", "quick"]),
    default="paper",
    show_default=True,
    help="The paper's grid takes about half an hour on one core; quick takes seconds.",
)
@click.option("--quick", is_flag=True, help="Short for --preset quick.")
@click.option("--d", type=Listed(int), help="Dimensions, as in 3,6.")
@click.option("--n", "-n", type=Listed(int), help="Sample sizes.")
@click.option("--gamma", type=Listed(float), help="Asymmetries of the drift matrix.")
@click.option("--rho", type=Listed(float), help="Correlations.")
@click.option("--replications", type=int, help="Samples for each setting.")
@click.option(
    "--methods",
    type=Listed(str),
    help="Methods of `estimate`, or paper-4 for orders 2,3,4.  "
    "[default: paper,paper-4,weighted,efficient]",
)
@click.option("--jumps", metavar="LAW", default="beta:0.8,1", show_default=True, help="Jump law.")
@click.option("--rate", type=float, default=0.5, show_default=True, help="Jumps per unit of time.")
@seed_option
@click.option("--out", type=OUTPUT_FILE, help="Keep finished work here, and resume from it.")
@click.option("--figures", type=Path, metavar="FOLDER", help="Draw the figures into this folder.")
@click.option(
    "--figure-format", type=click.Choice(["pdf", "png", "svg"]), default="pdf", show_default=True
)
@jobs_option
@scheduler_option
@time_limit_option
@json_option
def command(
    preset: str,
    quick: bool,
    figures: Path | None,
    figure_format: str,
    as_json: bool,
    **options: Any,
) -> None:
    """Run the paper's simulation study, and compare the estimators.

    Every method sees the same samples from M(d, gamma, rho). The figures show the scaled error
    and bias of the paper's estimator, its asymptotic error, the effect of fourth cumulants, and
    the other methods' errors relative to it.

    \b
    Example:
      identifiability study --quick --figures figures
      identifiability study --out study.jsonl --figures figures
    """
    from identifiability.estimation.study import run_study
    from identifiability.pictures.study import draw_study, prepare_folder

    if figures is not None:
        prepare_folder(figures, figure_format)
    study = run_study("quick" if quick else preset, **options)
    paths = [] if figures is None else [*map(str, draw_study(study, figures, format=figure_format))]
    if as_json:
        echo_json(study.to_dict() | {"figures": paths})
    elif figures is None:
        echo_text(f"{study}\n\nTo draw the figures, give --figures FOLDER.")
    else:
        echo_text(f"{study}\n\nFigures: {terminal_text(', '.join(paths)) or 'none without paper'}")
