"""Graphs out, in formats that read back as the same graph."""

import os
from collections.abc import Sequence
from importlib import import_module

from identifiability.formats.decoding import suffix_of
from identifiability.formats.graphs.draft import format_name
from identifiability.formats.graphs.loading import GraphLike, read_graph
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.runtime.files import write_text

WRITERS = {"text": "graph_text", "dot": "dot", "graphml": "graphml", "digraph6": "digraph6"}
_BY_SUFFIX = {".txt": "text", ".dot": "dot", ".gv": "dot", ".graphml": "graphml", ".d6": "digraph6"}


def format_graph(graph: GraphLike, format: str = "text") -> str:
    """A graph as "text", "dot", "graphml" or "digraph6".

    A Graph is written as it is; anything else goes through `read_graph` first. What a format
    cannot hold is refused, except that digraph6 drops names with a warning.

    Parameters
    ----------
    graph : Graph, or anything that `read_graph` takes
        The graph to write.
    format : {"text", "dot", "graphml", "digraph6"}
        The format to write.

    Returns
    -------
    str
        Text that `read_graph` reads back as the same graph.

    Examples
    --------
    >>> print(format_graph("a -> b"), end="")
    a -> a
    a -> b
    b -> b
    """
    return format_graphs([graph if isinstance(graph, Graph) else read_graph(graph)], format)


def write_graph(
    graph: GraphLike, path: str | os.PathLike[str], *, format: str | None = None
) -> None:
    """Write `format_graph` to a file, in the format of its suffix unless `format` names one.

    Parameters
    ----------
    graph : Graph, or anything that `read_graph` takes
        The graph to write.
    path : str or Path
        The file, which is replaced in one step.
    format : {"text", "dot", "graphml", "digraph6"}, optional
        By default, that of the suffix: .txt, .dot, .gv, .graphml or .d6.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "graph.dot")
    ...     write_graph("a -> b", path)
    ...     read_graph(path).origin.format
    'DOT'
    """
    write_text(path, format_graph(graph, format or format_for(path)))


def format_for(path: str | os.PathLike[str]) -> str:
    if suffix_of(path) not in _BY_SUFFIX:
        raise InputError(
            f"The name {shown(path)} does not tell the format. End it in one of "
            f"{', '.join(_BY_SUFFIX)}, or name the format."
        )
    return _BY_SUFFIX[suffix_of(path)]


def format_graphs(graphs: Sequence[Graph], format: str) -> str:
    """Only DOT and digraph6 can hold several."""
    format = format_name(format, list(WRITERS))
    write = import_module(f"identifiability.formats.graphs.{WRITERS[format]}").write
    return "".join(write(graph, graph.lacks_loops_on_purpose()) for graph in graphs)
