"""From whatever a user has to a Graph."""

import os
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, Unpack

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
from identifiability.formats.graphs.draft import Draft, Reading, too_many_graphs
from identifiability.formats.limits import MAX_FILE_BYTES, MAX_GRAPHS, MAX_TOTAL_SIZE
from identifiability.formats.messages import located, shown
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.keywords import option
from identifiability.runtime.progress import report_progress

__all__ = [
    "GraphLike",
    "ReadingOptions",
    "bundled_graphs",
    "graph_from_argument",
    "graphs_from_argument",
    "graphs_from_content",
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


# The module that reads each format, where it has another name. It is imported when needed.
_READERS = {
    "text": "graph_text",
    "dagitty": "dot",
    **dict.fromkeys(["table", "edges", "matrix"], "delimited"),
    **dict.fromkeys(["json", "literal", "macaulay2"], "literal_graphs"),
}
_TABLES = ("table", "edges", "matrix", "sif")
# What most commands are given. It spares them the import of the recognition by content.
_ONE_LINE_OF_EDGES = re.compile(r"\w++ *+->.*+")
_GRAPH_SYNTAX = r"->|<-|-\||[→←↔⟶⊣\n{]|\[hidden\]|^\s*[\[&<\"]|^>>"
_FILE_LIKE = r"\.[A-Za-z][A-Za-z0-9]{0,7}$|^[.~]*[/\\]|^[A-Za-z]:\\"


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

    Parameters
    ----------
    source : Graph, str, Path, networkx graph, array, data frame, list or dict
        The graph. Text may be in any format that a file may be in.
    self_loops : {"auto", "all", "listed"}
        "auto" adds every self-loop if none is listed.
    format : str, optional
        The name of the format, such as "dot" or "edges", instead of recognition by content.
    matrix : {"adjacency", "drift"}, optional
        Whether an entry of a matrix is the edge row -> column or column -> row. Needed unless
        the pattern of zeros is symmetric, and warned about for what is no matrix.
    undirected, bidirected : {"cycle", "blunt"}, optional
        Read such edges as an edge each way, or as correlated noise. Without this they are refused.
    header : bool, optional
        Whether the first row of a table names its columns.
    encoding : str, optional
        The encoding of a file without a byte-order mark.

    Returns
    -------
    Graph
        Its `origin` says how it was read.

    Raises
    ------
    InputError
        If the source cannot be read, can mean two things, or holds several graphs.

    Examples
    --------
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
    """Read every graph in a source that may hold several.

    Parameters
    ----------
    source : Graph, str, Path, networkx graph, array, data frame, list or dict
        The graphs.
    self_loops, format, matrix, undirected, bidirected, header, encoding
        As for `read_graph`.

    Returns
    -------
    list of Graph
        In the order of the source.

    Examples
    --------
    >>> [graph.size for graph in read_graphs("digraph {a -> b} digraph {a -> b -> c}")]
    [2, 3]
    """
    reading = Reading(self_loops, format, matrix, undirected, bidirected, header, encoding)
    return _read(source, reading)


def graphs_from_argument(text: str, **options: Unpack[ReadingOptions]) -> list[Graph]:
    """The graphs that GRAPH means on the command line: a file, -, a bundled name or graph text."""
    reading = Reading(**options)
    if text == "-" or (
        os.path.exists(text) and not (text in bundled_files() and os.path.isdir(text))
    ):
        return _read_file(text, reading)
    if text.endswith("-") and re.fullmatch(r"[^\n>]*[^\n>-]--?", text):
        raise InputError(
            f"{shown(text)} ends in a dash. Without quotes, the shell takes the > of an arrow for "
            "a redirection, and may have made a file of what follows. Put the graph in "
            'quotes: "1->2".'
        )
    is_word = not _has_syntax(text) and not re.fullmatch(r"[0-9\s]*", text)
    if is_word and text not in bundled_files():
        is_list = re.search("[,;]|--", text) and not re.search(_FILE_LIKE, text)
        if not is_list and reading.format != "text":
            advice = _nearest_bundled(text) or nearest_file(text)
            raise InputError(
                f"{text[:300]!r} is not a file, a bundled graph or graph text with an edge, such "
                f'as "1->2". {advice}'
            )
    return _read(text, reading)


def graph_from_argument(text: str, **options: Unpack[ReadingOptions]) -> Graph:
    return _only(
        graphs_from_argument(text, **options),
        "Save the one you mean in a file of its own; `identifiability convert` can pick it.",
    )


def graphs_from_content(data: bytes, name: str, **options: Unpack[ReadingOptions]) -> list[Graph]:
    """The graphs that a file of this name and content would hold. No file is looked for."""
    return _read_content(data, name, Reading(**options))


def _has_syntax(text: str) -> bool:
    """Whether the text is more than a word, which could name a file or a bundled graph."""
    if _ONE_LINE_OF_EDGES.fullmatch(text) or re.search(_GRAPH_SYNTAX, text):
        return True
    from identifiability.formats.graphs.detection import is_formula
    from identifiability.formats.literals.printouts import as_literal

    return bool(is_formula(text) or as_literal(text))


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
        as_text = Reading(reading.self_loops, "text", reading.matrix)
        (draft,) = _parse(bundled_files()[source].read_text("utf-8"), as_text)
        draft.format = f"the bundled graph {source}"
        return [draft.finish()]
    if len(source) > MAX_FILE_BYTES:
        raise TooLargeError(f"The text has over {MAX_FILE_BYTES:,} characters. Split the graph.")
    if reading.format is None and not _has_syntax(source):
        _refuse_mistaken_name(source.strip())
    if not source.isascii() and re.search("[\ud800-\udfff]", source):
        raise InputError("The text is not valid Unicode. Type it again, or put it in a file.")
    return _finish(_parse(normalise_lines(source), reading))


def _refuse_mistaken_name(text: str) -> None:
    """Text without an edge may be meant as the name of a file or of a bundled graph."""
    if re.search(_FILE_LIKE, text) or ("/" in text and os.path.exists(text)):
        raise InputError(
            f"{shown(text)} looks like a file name, but a str is graph text. Give "
            "pathlib.Path(...) for a file, or put the name of a single node in double quotes."
        )
    if advice := _nearest_bundled(text):
        raise InputError(f"{shown(text)} has no edge and is not a bundled graph. {advice}")


def _read_file(path: FileName, reading: Reading) -> list[Graph]:
    return _read_content(read_bytes(path), path, reading)


def _read_content(data: bytes, path: FileName, reading: Reading) -> list[Graph]:
    with located(display_name(path)):
        if data.startswith((WORKBOOK, NPY)):
            from identifiability.formats import sheets
            from identifiability.formats.graphs import delimited, objects

            if reading.format not in (None, *_TABLES):
                raise InputError(
                    f"This is a workbook or an array. Leave out {option('format', reading.format)}."
                )
            if data.startswith(NPY):
                return _finish([objects.draft_from_array(sheets.load_array(data), "npy", reading)])
            return _finish([delimited.draft_from_cells(sheets.workbook_cells(data, None), reading)])
        text = decode(data, reading.encoding)
        del data
        return _finish(_parse(text, reading, suffix_of(path)))


def _format_of(text: str, reading: Reading, suffix: str | None) -> str:
    if reading.format not in (None, "table", "edges", "matrix"):
        return reading.format
    if reading.format is None and suffix is None and _ONE_LINE_OF_EDGES.fullmatch(text):
        return "text"
    from identifiability.formats.graphs.detection import detect
    from identifiability.formats.literals.printouts import as_literal

    is_matrix = reading.matrix is not None or reading.format == "matrix"
    if reading.format is None:
        return detect(text, suffix, is_matrix)
    return "literal" if as_literal(text, is_matrix=is_matrix) else reading.format


def _parse(text: str, reading: Reading, suffix: str | None = None) -> Iterator[Draft]:
    format = _format_of(text, reading, suffix)
    if len(text) > MAX_GRAPHS:
        from identifiability.formats.graphs.counting import check_counts

        check_counts(text, format)
    reader = import_module(f"identifiability.formats.graphs.{_READERS.get(format, format)}")
    parse = reader.parse_dagitty if format == "dagitty" else reader.parse
    drafts: Iterator[Draft] = parse(text, reading)
    return drafts


def _finish(drafts: Iterable[Draft]) -> list[Graph]:
    graphs: list[Graph] = []
    total = 0
    for draft in drafts:
        total += len(draft.positions) + len(draft.arcs) + len(draft.blunt)
        if len(graphs) == MAX_GRAPHS or total > MAX_TOTAL_SIZE:
            raise too_many_graphs()
        graphs.append(draft.finish())
        if len(graphs) % 1000 == 0:
            report_progress("Reading graphs", len(graphs), None)
    if not graphs:
        raise InputError("There is no graph here. Check the file and its format.")
    return graphs
