"""The `convert` command."""

from pathlib import Path
from typing import Any

import click

from identifiability.cli.options import OUTPUT_FILE, json_option, reading_options
from identifiability.cli.output import echo_json, echo_notice, echo_text
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.phrases import counted
from identifiability.report.reading import describe_reading
from identifiability.runtime.files import write_text


def graph_fields(graph: Graph) -> dict[str, object]:
    return {
        "nodes": graph.nodes,
        "edges": graph.edges,
        "blunt_edges": graph.blunt_edges,
        "hidden": graph.hidden_nodes,
        "self_loops": graph.origin.self_loops,
    }


@click.command("convert")
@click.argument("graph")
@click.option(
    "--to",
    type=click.Choice(["text", "dot", "graphml", "digraph6"], case_sensitive=False),
    help="Format to write.  [default: by the suffix of --out, or text]",
)
@click.option("--out", type=OUTPUT_FILE, help="Write to this file, not to standard output.")
@click.option(
    "--number", type=click.IntRange(min=1), metavar="N", help="Take the Nth graph of a file."
)
@reading_options
@json_option
def command(
    graph: str, to: str | None, out: Path | None, number: int | None, as_json: bool, **reading: Any
) -> None:
    """Write a graph in another format, or see how a file is read.

    GRAPH is a file, - for standard input, the name of a bundled graph, or graph text. The
    self-loops that the self-loop rule adds are written out.

    \b
    Example:
      identifiability convert first-figure --to dot
    """
    from identifiability.formats.graphs.loading import graphs_from_argument
    from identifiability.formats.graphs.writing import format_for, format_graphs

    format = to or (format_for(out) if out else "text")
    graphs = graphs_from_argument(graph, **reading)
    if number is not None:
        if number > len(graphs):
            raise InputError(f"There is no graph {number}. Give a --number up to {len(graphs)}.")
        graphs = [graphs[number - 1]]
    if len(graphs) > 1 and format in ("text", "graphml"):
        raise InputError(
            f"There are {len(graphs):,} graphs, and only dot and digraph6 hold several. Give one "
            "of those as --to, or pick one graph with --number."
        )
    text = format_graphs(graphs, format)
    if out:
        write_text(out, text)
    if as_json:
        described = [graph_fields(one) | {"read_as": one.origin.format} for one in graphs]
        echo_json({"format": format, "text": text, "graphs": described})
        return
    if len(graphs) == 1:
        echo_notice(describe_reading(graphs[0]))
    else:
        echo_notice(
            f"Read as {graphs[0].origin.format}: {counted(len(graphs), 'graph')}, each with the "
            f"self-loop rule '{reading['self_loops']}'."
        )
    if out:
        echo_notice(f"Wrote {out}.")
    else:
        echo_text(text.removesuffix("\n"))
