"""From whatever a user has to a Graph."""

import os
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias, TypedDict

from identifiability.formats.decoding import (
    NPY,
    WORKBOOK,
    FileName,
    decode,
    display_name,
    nearest_file,
    normalise_lines,
    read_bytes,
    suffix_of,
)
from identifiability.formats.graphs.bundled import bundled_files, bundled_graphs
from identifiability.formats.graphs.detection import detect
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.limits import MAX_FILE_BYTES, MAX_GRAPHS, MAX_TOTAL_SIZE
from identifiability.formats.messages import located, shown
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.runtime.progress import report_progress

__all__ = [
    "GraphLike",
    "ReadingOptions",
    "bundled_graphs",
    "graph_from_argument",
    "graphs_from_argument",
    "read_graph",
    "read_graphs",
]

GraphLike: TypeAlias = Graph | str | os.PathLike[str] | Any
"""A Graph, graph text, a bundled name, a Path, a networkx graph, an array or a data frame."""


class ReadingOptions(TypedDict, total=False):
    """The keywords of `read_graph`. Whatever takes a graph takes these, and passes them on."""

    self_loops: str
    format: str | None
    matrix: str | None
    undirected: str | None
    bidirected: str | None
    header: bool | None
    encoding: str | None


# The module and the function that read each format; a module is imported when it is needed.
_PARSERS = {
    "text": ("graph_text", "parse"),
    "table": ("delimited", "parse"),
    "edges": ("delimited", "parse"),
    "matrix": ("delimited", "parse"),
    "pairs": ("pairs", "parse"),
    "dot": ("dot", "parse"),
    "graphml": ("graphml", "parse"),
    "gml": ("gml", "parse"),
    "json": ("node_link", "parse"),
    "tetrad": ("tetrad", "parse"),
    "dagitty": ("dot", "parse_dagitty"),
    "sif": ("sif", "parse"),
    "bnlearn": ("bnlearn", "parse"),
    "macaulay2": ("macaulay2", "parse"),
    "digraph6": ("digraph6", "parse"),
}
_GRAPH_SYNTAX = re.compile(r"->|<-|\|-\||[→←↔⟶\n{]|^\s*[\[&<\"]|^>>")
_FILE_LIKE = re.compile(r"\.[A-Za-z][A-Za-z0-9]{0,7}$|^[.~]*[/\\]|^[A-Za-z]:\\")


def read_graph(
    source: GraphLike,
    *,
    self_loops: str = "auto",
    format: str | None = None,
    matrix: str | None = None,
    undirected: str | None = None,
    bidirected: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Graph:
    """Read one graph, and apply the self-loop rule to it.

    A `str` is graph text or the name of a bundled graph, and a `Path` is a file, whose format
    is recognised by its content unless `format` names it. A networkx graph, an array or a data
    frame is accepted too.

    `self_loops` is "auto" (add all if none is listed), "all" or "listed". `matrix` is
    "adjacency" (row -> column) or "drift" (column -> row). `undirected` and `bidirected` read
    such edges as a "cycle" or as a "blunt" edge; without them, they are refused. `header` says
    whether a table's first row names its columns.

    >>> read_graph("raf -> mek").edges
    (('raf', 'raf'), ('raf', 'mek'), ('mek', 'mek'))
    >>> read_graph([[-1, 0], [2, 0]], matrix="drift").edges
    (('1', '1'), ('1', '2'))
    """
    reading = Reading(self_loops, format, matrix, undirected, bidirected, header, encoding)
    return _only(_read(source, reading), "Use read_graphs to get them all.")


def read_graphs(
    source: GraphLike,
    *,
    self_loops: str = "auto",
    format: str | None = None,
    matrix: str | None = None,
    undirected: str | None = None,
    bidirected: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> list[Graph]:
    """Read every graph in a source that may hold several. The options are those of `read_graph`.

    >>> [graph.size for graph in read_graphs("digraph {a -> b} digraph {a -> b -> c}")]
    [2, 3]
    """
    reading = Reading(self_loops, format, matrix, undirected, bidirected, header, encoding)
    return _read(source, reading)


def graphs_from_argument(text: str, **options: Any) -> list[Graph]:
    """The graphs that GRAPH means on the command line: a file, -, a bundled name or graph text."""
    reading = Reading(**options)
    if text == "-" or (
        os.path.exists(text) and not (text in bundled_files() and os.path.isdir(text))
    ):
        return _read_file(text, reading)
    is_word = not _GRAPH_SYNTAX.search(text) and not re.fullmatch(r"[0-9\s]*", text)
    if is_word and text not in bundled_files():
        is_list = re.search("[,;]|--", text) and not _FILE_LIKE.search(text)
        if not is_list and reading.format != "text":
            advice = _nearest_bundled(text) or nearest_file(text)
            raise InputError(
                f"{text[:300]!r} is not a file, a bundled graph or graph text with an edge, such "
                f'as "1->2". {advice}'
            )
    return _read(text, reading)


def graph_from_argument(text: str, **options: Any) -> Graph:
    return _only(
        graphs_from_argument(text, **options),
        "Pick one with `identifiability convert FILE --number N --out ONE.txt`.",
    )


def _only(graphs: list[Graph], remedy: str) -> Graph:
    if len(graphs) > 1:
        raise InputError(f"There are {len(graphs):,} graphs here, where one is needed. {remedy}")
    return graphs[0]


def _nearest_bundled(name: str) -> str | None:
    from difflib import get_close_matches

    nearest = get_close_matches(name[:100].lower(), bundled_files(), n=1, cutoff=0.75)
    return f"Did you mean the bundled graph {nearest[0]!r}?" if nearest else None


def _read(source: GraphLike, reading: Reading) -> list[Graph]:
    if isinstance(source, Graph):
        return [source.with_self_loops(reading.self_loops)]
    if isinstance(source, os.PathLike):
        return _read_file(Path(source), reading)
    if not isinstance(source, str):
        from identifiability.formats.graphs.objects import draft_from_object

        return _finish([draft_from_object(source, reading)])
    if source in bundled_files():
        (draft,) = _parse(bundled_files()[source].read_text("utf-8"), Reading(reading.self_loops))
        draft.format = f"the bundled graph {source}"
        return [draft.finish()]
    if len(source) > MAX_FILE_BYTES:
        raise TooLargeError(f"The text has over {MAX_FILE_BYTES:,} characters. Split the graph.")
    if reading.format is None and not _GRAPH_SYNTAX.search(source):
        _refuse_mistaken_name(source.strip())
    if not source.isascii() and re.search("[\ud800-\udfff]", source):
        raise InputError("The text is not valid Unicode. Type it again, or put it in a file.")
    return _finish(_parse(normalise_lines(source), reading))


def _refuse_mistaken_name(text: str) -> None:
    """Text without an edge may be meant as the name of a file or of a bundled graph."""
    if _FILE_LIKE.search(text) or ("/" in text and os.path.exists(text)):
        raise InputError(
            f"{shown(text)} looks like a file name, but a str is graph text. Give "
            "pathlib.Path(...) for a file, or put the name of a single node in double quotes."
        )
    if advice := _nearest_bundled(text):
        raise InputError(f"{shown(text)} has no edge and is not a bundled graph. {advice}")


def _read_file(path: FileName, reading: Reading) -> list[Graph]:
    data = read_bytes(path)
    with located(display_name(path)):
        if data.startswith((WORKBOOK, NPY)):
            from identifiability.formats import sheets
            from identifiability.formats.graphs import delimited, objects

            if data.startswith(NPY):
                return _finish([objects.draft_from_array(sheets.load_array(data), "npy", reading)])
            return _finish([delimited.draft_from_cells(sheets.workbook_cells(data, None), reading)])
        text = decode(data, reading.encoding)
        del data
        return _finish(_parse(text, reading, suffix_of(path)))


def _parse(text: str, reading: Reading, suffix: str | None = None) -> Iterator[Draft]:
    module, function = _PARSERS[reading.format or detect(text, suffix)]
    return getattr(import_module(f"identifiability.formats.graphs.{module}"), function)(
        text, reading
    )


def _finish(drafts: Iterable[Draft]) -> list[Graph]:
    graphs: list[Graph] = []
    total = 0
    for draft in drafts:
        total += len(draft.positions) + len(draft.arcs) + len(draft.blunt)
        if len(graphs) == MAX_GRAPHS or total > MAX_TOTAL_SIZE:
            raise TooLargeError(
                f"A file may hold {MAX_GRAPHS:,} graphs, with {MAX_TOTAL_SIZE:,} nodes and edges "
                "in all. Split it."
            )
        graphs.append(draft.finish())
        if len(graphs) % 1000 == 0:
            report_progress("Reading graphs", len(graphs), None)
    if not graphs:
        raise InputError("There is no graph here. Check the file and its --format.")
    return graphs
