"""A stream of digraph6 lines, read with memory that does not depend on its length."""

import codecs
import hashlib
import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import count, islice
from typing import IO, Any

from identifiability.census.patterns import MAX_SIZE
from identifiability.formats.decoding import nearest_file
from identifiability.formats.graphs import digraph6
from identifiability.formats.graphs.draft import Reading
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph, require_observed
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import report_progress

LINES_PER_SHARD = 100
_LONGEST_LINE = 1_000_000
_AS_LISTED = Reading("listed")


@dataclass(frozen=True)
class Stream:
    """Checked lines in a scratch file. The digest tells one stream from another on resuming."""

    lines: IO[str]
    length: int
    digest: str

    def shards(self) -> Iterator[list[str]]:
        self.lines.seek(0)
        while shard := list(islice(self.lines, LINES_PER_SHARD)):
            yield shard


def parse_line(line: str) -> Graph:
    (draft,) = digraph6.parse(line, _AS_LISTED)
    return draft.finish()


@contextmanager
def open_stream(source: object, vary_self_loops: bool, deadline: Deadline) -> Iterator[Stream]:
    """Check every line of a path, a text or an open file before any graph is computed."""
    digest, length = hashlib.sha256(), 0
    with tempfile.TemporaryFile("w+", encoding="ascii") as scratch:
        for number, line in _numbered_lines(source):
            try:
                for draft in digraph6.parse(line, _AS_LISTED):
                    graph = draft.finish()
                    require_observed(graph, "a census")
                    if vary_self_loops:
                        _require_variable(graph)
                    plain = digraph6.write(graph, mark_listed=False)
                    scratch.write(plain)
                    digest.update(plain.encode())
                    length += 1
            except InputError as error:
                raise type(error)(f"Line {number}: {str(error).removeprefix('Line 1: ')}") from None
            deadline.check()
            report_progress("reading graphs", length)
        if not length:
            raise InputError("The stream holds no graph. Give digraph6, one graph a line.")
        yield Stream(scratch, length, digest.hexdigest())


def _require_variable(graph: Graph) -> None:
    if graph.size > MAX_SIZE:
        raise TooLargeError(
            f"Every set of self-loops is tried on {MAX_SIZE} nodes at most, and this graph has "
            f"{graph.size}. Use the self-loop rule all or listed."
        )
    if len(graph.missing_self_loops()) < graph.size:
        raise InputError(
            "This graph lists self-loops, which the rule 'any' would ignore. Use the rule listed."
        )


def _numbered_lines(source: Any) -> Iterator[tuple[int, str]]:
    try:
        with ExitStack() as stack:
            text = _as_text(source, stack)
            for number in count(1):
                line = text.readline(_LONGEST_LINE)
                if not line:
                    return
                if len(line) == _LONGEST_LINE:
                    raise TooLargeError(f"Line {number} is too long for a census. Use `check`.")
                yield number, line
    except FileNotFoundError:
        name = os.fspath(source)
        raise InputError(
            f"{name!r} is neither a number of nodes nor a file. {nearest_file(name)}"
        ) from None
    except OSError as error:
        raise InputError(f"Cannot read the graphs: {error}. Name a digraph6 file.") from None


def _as_text(source: Any, stack: ExitStack) -> IO[str]:
    if isinstance(source, str):
        return io.StringIO(source, newline=None)
    if isinstance(source, os.PathLike):
        source = stack.enter_context(open(source, "rb"))  # noqa: SIM115
    if isinstance(source, io.TextIOBase):
        return source  # type: ignore[return-value]
    if not isinstance(source, io.BufferedIOBase):
        raise InputError(
            f"Cannot take a census of {source!r:.60}. Give a number of nodes, or digraph6 as a "
            "Path, a str or an open file."
        )
    # The wrappers are detached afterwards, so that the caller's file stays open.
    buffered: Any = io.BufferedReader(source)
    stack.callback(buffered.detach)
    # PowerShell writes UTF-16 when it redirects a program's output.
    wide = buffered.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = io.TextIOWrapper(buffered, "utf-16" if wide else "utf-8-sig", errors="replace")
    stack.callback(text.detach)
    return text
