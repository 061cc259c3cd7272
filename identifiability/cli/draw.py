"""`identifiability draw`."""

import os
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from identifiability.cli.algebra import refuse_options
from identifiability.cli.design_options import (
    DESIGN_KEYWORDS,
    design_options,
    orders_with_means_option,
    take_design,
)
from identifiability.cli.options import (
    OUTPUT_FILE,
    json_option,
    known_noise_option,
    reading_options,
    seed_option,
    time_limit_option,
)
from identifiability.cli.output import echo_document, echo_json
from identifiability.model.errors import InputError
from identifiability.model.phrases import listed
from identifiability.model.verdict import Verdict
from identifiability.runtime.deadline import Deadline

if TYPE_CHECKING:
    from identifiability.model.graph import Graph

_UNDECIDED = 3
_FOR_CHECK = ("orders", "known_noise", "seed", "time_limit")
_PASSED_ON = ("highlight", "legend", "show_self_loops", "as_graph", "standardised")


@click.command("draw")
@click.argument("graph")
@click.option(
    "--out", type=OUTPUT_FILE, required=True, help="A .svg, .png, .pdf or TikZ (.tex, .tikz) file."
)
@click.option("--identified", is_flag=True, help="Run `check` and show what is identified.")
@orders_with_means_option
@known_noise_option
@design_options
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
@click.option("--as-graph", is_flag=True, help="Draw the estimate as a graph with weights.")
@click.option(
    "--standardised",
    "--standardized",
    is_flag=True,
    help="Draw the estimate in units of standard deviations.",
)
@click.option(
    "--positions",
    metavar="JSON",
    help='A file, or text such as \'{"a": [0, 1], "b": [1, 0]}\'. y grows upwards.',
)
@click.option(
    "--edge-labels",
    multiple=True,
    metavar="EDGE=TEXT",
    help='Label an edge, as in "a->b=fast". Repeat it for more.',
)
@click.option(
    "--weights", metavar="DRIFT", help="A drift matrix to write on the edges, as for simulate."
)
@click.option(
    "--show-self-loops/--no-show-self-loops",
    " /--hide-self-loops",
    default=True,
    help="With or without the self-loops.",
)
@click.option("--legend/--no-legend", default=True, help="With or without title and legend.")
@reading_options
@json_option
def command(graph: str, out: Path, as_json: bool, **options: Any) -> int:
    """Draw a graph, what is identified, the proof's pattern, or an estimate.

    GRAPH is a file, - for standard input, the name of a bundled graph, or graph text.

    \b
    Examples:
      identifiability draw first-figure --trek 2,4 --out trek.svg
      identifiability draw three-components --identified --out verdict.tex
      identifiability draw "z->x->y, h->x, h->y" --hidden h --identified --out hidden.png
      identifiability draw "1->2, 2->3" --pattern --out pattern.pdf
      identifiability estimate data.csv --json | identifiability draw - --estimate --out fit.png
    """
    from identifiability.formats.graphs.loading import ReadingOptions, graph_from_argument
    from identifiability.pictures.api import draw
    from identifiability.pictures.picture import writable_format

    reading = {key: options[key] for key in ReadingOptions.__annotations__ if key in options}
    _refuse_idle_options(options, list(reading))
    format, deadline = writable_format(out), Deadline(options["time_limit"])
    for given in filter(None, (graph, options["positions"], options["weights"])):
        if os.path.realpath(given) == os.path.realpath(out):
            raise InputError(f"--out would overwrite the input {out}. Name another file.")
    view: dict[str, Any] = {key: options[key] for key in _PASSED_ON} | {
        "positions": _positions(options["positions"]),
        "edge_labels": _labels(options["edge_labels"]),
    }
    read = None if options["estimate"] else graph_from_argument(graph, **reading)
    if read is None:
        subject: object = _estimate(graph)
    elif options["pattern"]:
        subject = _proof(read, options["order"])
    else:
        subject, marks = _graph_or_verdict(read, options)
        view |= marks
    is_undecided = getattr(subject, "verdict", None) == Verdict.UNDECIDED
    # A check that used up the limit still gets its picture, within as much time again.
    with (Deadline(deadline.seconds) if is_undecided else deadline).enforced():
        picture = draw(subject, out, **view)
    if as_json:
        width, height = picture.size
        facts = {"description": picture.description, "width": width, "height": height}
        echo_json({"out": str(out), "format": format, **facts, "positions": picture.positions})
    else:
        _report(read, out, picture.description)
    return _UNDECIDED if is_undecided else 0


def _graph_or_verdict(graph: "Graph", options: dict[str, Any]) -> tuple[object, dict[str, Any]]:
    """What to draw, and the keywords of `draw` that depend on the graph."""
    from identifiability.pictures.layout import require_drawable

    require_drawable(graph)
    design, marks = take_design(options), {"weights": _weights(graph, options["weights"])}
    if options["trek"]:
        marks["highlight"] = _trek(graph, options["trek"], options["trek_number"])
    elif options["polytree"]:
        marks["highlight"] = "polytree"
    if not options["identified"]:
        del design["equal_noise"]
        return graph, marks | design
    from identifiability.generic.check import check

    return check(graph, **{key: options[key] for key in _FOR_CHECK}, **design), marks


def _refuse_idle_options(given: dict[str, Any], reading: Sequence[str]) -> None:
    if given["estimate"]:
        refuse_options("with --estimate", "identified", "pattern", "trek", "polytree", *reading)
        refuse_options("with --estimate", "weights", *DESIGN_KEYWORDS)
    else:
        refuse_options("without --estimate", "as_graph", "standardised")
    if given["pattern"]:
        refuse_options("with --pattern", "identified", "trek", "polytree", "highlight")
        refuse_options("with --pattern", "weights", *DESIGN_KEYWORDS)
    else:
        refuse_options("without --pattern", "order")
    if not given["identified"]:
        refuse_options("without --identified", "orders", "known_noise", "equal_noise", "seed")
    if given["trek"]:
        refuse_options("with --trek", "polytree", "highlight")
    else:
        refuse_options("without --trek", "trek_number")
    if given["polytree"]:
        refuse_options("with --polytree", "highlight")


def _report(graph: "Graph | None", out: Path, description: str) -> None:
    from identifiability.report.document import Paragraph
    from identifiability.report.reading import describe_reading

    sentences = [describe_reading(graph)] if graph else []
    echo_document([*map(Paragraph, [*sentences, f"Wrote {out}. {description}."])])


def _trek(graph: "Graph", given: Sequence[str], number: int) -> object:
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


def _proof(graph: "Graph", order: int) -> object:
    from identifiability.pictures.pattern import require_drawable_pattern
    from identifiability.symbolic.proofs.zeta import zeta_determinant

    require_drawable_pattern(graph.size)
    return zeta_determinant(graph, order=order)


def _estimate(file: str) -> object:
    from identifiability.formats.decoding import display_name, read_json
    from identifiability.formats.messages import located
    from identifiability.pictures.intervals import Intervals

    content = read_json(file)
    with located(display_name(file)):
        return Intervals.from_dict(content)


def _positions(argument: str | None) -> object:
    """JSON by node, or the output of `draw --json`."""
    from identifiability.formats.decoding import parse_json, read_json

    if argument is None:
        return None
    content = parse_json(argument) if argument.lstrip().startswith("{") else read_json(argument)
    is_wrapped = isinstance(content, dict) and isinstance(content.get("positions"), dict)
    return content["positions"] if is_wrapped else content or {}


def _labels(given: Sequence[str]) -> dict[str, str] | None:
    labels = {}
    for text in given:
        if not (match := re.fullmatch(r'((?:"[^"]*"|[^"=])+)=(.*)', text, re.DOTALL)):
            raise InputError(f'{text!r} is not an edge with its label. Write it as "a->b=fast".')
        labels[match[1]] = match[2].strip()
    return labels or None


def _weights(graph: "Graph", argument: str | None) -> object:
    """M in the order of the graph's nodes. A matrix without names is taken to be in that order."""
    from identifiability.formats.parameters.drift_file import read_drift

    if argument is None:
        return None
    names, rows = read_drift(argument, None)
    if sorted(names) == sorted(graph.nodes):
        places = [names.index(name) for name in graph.nodes]
        return [[rows[b][a] for a in places] for b in places]
    if names != [str(number + 1) for number in range(len(names))]:
        differing = listed(sorted(set(names) ^ set(graph.nodes)), 6)
        raise InputError(f"--weights and the graph differ in {differing}. Use the same nodes.")
    return rows
