"""The `graphs` command."""

import textwrap

import click

from identifiability.cli.convert import graph_fields
from identifiability.cli.options import json_option
from identifiability.cli.output import echo_json, echo_text
from identifiability.model.errors import InputError
from identifiability.model.graph import suggest


@click.command("graphs")
@click.argument("name", required=False)
@json_option
def command(name: str | None, as_json: bool) -> None:
    """List the bundled graphs, or print the one called NAME.

    They include every graph in the paper. A name can stand for GRAPH in any command.

    \b
    Example:
      identifiability graphs first-figure
    """
    from identifiability.formats.graphs.bundled import bundled_files, bundled_graphs
    from identifiability.formats.graphs.loading import read_graph

    known = bundled_graphs()
    if name is not None and name not in known:
        raise InputError(f"There is no bundled graph {name!r}. {suggest(name, list(known))}")
    if as_json:
        entries = [
            {"name": one, "description": known[one], **graph_fields(read_graph(one))}
            for one in ([name] if name else known)
        ]
        echo_json(entries[0] if name else {"graphs": entries})
    elif name:
        echo_text(bundled_files()[name].read_text(encoding="utf-8").rstrip())
    else:
        margin = max(map(len, known)) + 2
        for one, description in known.items():
            echo_text(
                textwrap.fill(
                    description,
                    88,
                    initial_indent=one.ljust(margin),
                    subsequent_indent=" " * margin,
                )
            )
