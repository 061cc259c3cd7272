"""`identifiability draw`."""

import os
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from identifiability.cli.algebra import refuse_options
from identifiability.cli.options import (
    OUTPUT_FILE,
    json_option,
    known_noise_option,
    orders_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_json, echo_text
from identifiability.model.errors import InputError

if TYPE_CHECKING:
    from identifiability.model.graph import Graph

_UNDECIDED = 3


@click.command("draw")
@click.argument("graph")
@click.option(
    "--out", type=OUTPUT_FILE, required=True, help="A .svg, .png, .pdf or TikZ (.tex, .tikz) file."
)
@click.option("--identified", is_flag=True, help="Run `check` and show what is identified.")
@orders_option
@known_noise_option
@seed_option
@time_limit_option
@click.option(
    "--trek",
    multiple=True,
    metavar="NODES",
    help="Highlight a trek between these nodes. Repeat it or use commas.",
)
@click.option(
    "--trek-number",
    type=click.IntRange(1, 1000),
    default=1,
    help="Which trek, in the order that `treks` lists them.  [default: 1, the shortest]",
)
@click.option("--polytree", is_flag=True, help="Highlight the proof's spanning polytree.")
@click.option("--highlight", metavar="EDGES", help='Highlight these edges, as in "1->2, 2->3".')
@click.option("--pattern", is_flag=True, help="Draw the zero and degree pattern of A_off.")
@click.option("--order", type=int, default=3, show_default=True, help="The pattern's order r.")
@click.option("--estimate", is_flag=True, help="GRAPH is the output of `estimate --json`.")
@click.option("--legend/--no-legend", default=True, help="With or without title and legend.")
@reading_options
@json_option
def command(
    graph: str,
    out: Path,
    identified: bool,
    orders: tuple[int, ...],
    known_noise: tuple[int, ...],
    seed: int,
    time_limit: float | None,
    trek: tuple[str, ...],
    trek_number: int,
    polytree: bool,
    highlight: str | None,
    pattern: bool,
    order: int,
    estimate: bool,
    legend: bool,
    as_json: bool,
    **reading: Any,
) -> int:
    """Draw a graph, what is identified, the proof's pattern, or an estimate.

    GRAPH is a file, - for standard input, the name of a bundled graph, or graph text.

    \b
    Examples:
      identifiability draw first-figure --trek 2,4 --out trek.svg
      identifiability draw three-components --identified --out verdict.tex
      identifiability draw "1->2, 2->3" --pattern --out pattern.pdf
      identifiability estimate data.csv --json | identifiability draw - --estimate --out fit.png
    """
    from identifiability.formats.graphs.loading import graph_from_argument
    from identifiability.pictures.api import draw
    from identifiability.pictures.network import require_drawable
    from identifiability.pictures.picture import writable_format

    _refuse_idle_options(click.get_current_context().params, list(reading))
    format, status = writable_format(out), 0
    if os.path.realpath(graph) == os.path.realpath(out):
        raise InputError(f"--out would overwrite the input {out}. Name another file.")
    if estimate:
        picture = _estimate_picture(graph, highlight, legend)
        picture.save(out)
    else:
        read = graph_from_argument(graph, **reading)
        if not pattern:
            require_drawable(read)
        chosen = _trek(read, trek, trek_number) if trek else "polytree" if polytree else highlight
        subject: Any = _proof(read, order) if pattern else read
        if identified:
            from identifiability.generic.check import check

            subject = check(
                read, orders=orders, known_noise=known_noise, seed=seed, time_limit=time_limit
            )
            status = _UNDECIDED if subject.verdict == "undecided" else 0
        picture = draw(subject, out, highlight=chosen, legend=legend)
    if as_json:
        width, height = picture.size
        facts = {"description": picture.description, "width": width, "height": height}
        echo_json({"out": str(out), "format": format, **facts})
    else:
        _report(None if estimate else read, out, picture.description)
    return status


def _refuse_idle_options(given: dict[str, Any], reading: Sequence[str]) -> None:
    if given["estimate"]:
        refuse_options("with --estimate", "identified", "pattern", "trek", "polytree", *reading)
    if given["pattern"]:
        refuse_options("with --pattern", "identified", "trek", "polytree", "highlight")
    else:
        refuse_options("without --pattern", "order")
    if not given["identified"]:
        refuse_options("without --identified", "orders", "known_noise", "seed", "time_limit")
    if given["trek"]:
        refuse_options("with --trek", "polytree", "highlight")
    else:
        refuse_options("without --trek", "trek_number")
    if given["polytree"]:
        refuse_options("with --polytree", "highlight")


def _report(graph: "Graph | None", out: Path, description: str) -> None:
    from identifiability.report.document import Paragraph
    from identifiability.report.reading import describe_reading
    from identifiability.report.render import as_text

    sentences = [describe_reading(graph)] if graph else []
    for sentence in [*sentences, f"Wrote {out}. {description}."]:
        echo_text(as_text([Paragraph(sentence)]))


def _trek(graph: "Graph", given: Sequence[str], number: int) -> Any:
    from identifiability.symbolic.treks.listing import treks
    from identifiability.symbolic.treks.walks import MAX_LENGTH
    from identifiability.symbolic.treks.zeros import has_trek

    ends = [
        name
        for text in given
        for name in ([text] if text in graph.nodes else map(str.strip, text.split(",")))
    ]
    if not has_trek(graph, ends):
        raise InputError(f"There is no trek between {', '.join(ends)}. Choose other nodes.")
    found = list(islice(treks(graph, ends, max_length=MAX_LENGTH), number))
    if len(found) < number:
        raise InputError(
            f"--trek-number goes up to {len(found)} for these nodes. `identifiability treks` lists "
            "the treks."
        )
    return found[-1]


def _proof(graph: "Graph", order: int) -> Any:
    from identifiability.pictures.pattern import require_drawable_pattern
    from identifiability.symbolic.proofs.zeta import zeta_determinant

    require_drawable_pattern(graph.size)
    return zeta_determinant(graph, order=order)


def _estimate_picture(file: str, highlight: str | None, legend: bool) -> Any:
    from identifiability.formats.decoding import display_name, read_json
    from identifiability.formats.messages import located
    from identifiability.pictures.estimates import estimate_scene
    from identifiability.pictures.intervals import Intervals
    from identifiability.pictures.picture import Picture

    content = read_json(file)
    with located(display_name(file)):
        intervals = Intervals.from_dict(content)
    return Picture(estimate_scene(intervals, highlight, legend))
