"""nauty's digraph6: one graph a line, its adjacency matrix packed six bits to a character."""

import re
from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading, too_many_edges
from identifiability.formats.limits import MAX_FILE_BYTES
from identifiability.formats.messages import shown, warn
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_EDGES

# The number of nodes takes one character, or three after a ~, or six after ~~.
_LINE = re.compile(r"&(?:~~([?-~]{6})|~([?-}][?-~]{2})|([?-}]))([?-~]*)")
_NOT_ZERO = re.compile(r"[^?]")
_OFFSET = ord("?")
_SET_BITS = {chr(_OFFSET + v): [bit for bit in range(6) if v & (32 >> bit)] for v in range(64)}


def _length(size: int) -> int:
    return (size * size + 5) // 6


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip().removeprefix(">>digraph6<<")
        if line and not line.startswith(("#", ">A", ">Z")):
            try:
                yield _parse_line(line, reading)
            except InputError as error:
                raise type(error)(f"Line {number}: {error}") from None


def _parse_line(line: str, reading: Reading) -> Draft:
    parts = _LINE.fullmatch(line)
    if not parts:
        raise InputError(
            f"{shown(line)} is not digraph6, which starts with & and uses the characters ? to ~. "
            "For undirected graph6, orient the graphs with nauty's directg first."
        )
    size = 0
    for character in parts[1] or parts[2] or parts[3]:
        size = 64 * size + ord(character) - _OFFSET
    if len(parts[4]) != _length(size):
        raise InputError(
            f"A digraph6 graph on {size:,} nodes takes {_length(size):,} characters after its "
            f"size, not {len(parts[4]):,}. Copy the line again."
        )
    draft = Draft("digraph6", reading)
    for node in range(size):
        draft.node(str(node + 1))
    for found in _NOT_ZERO.finditer(parts[4]):
        start = 6 * found.start()
        draft.arcs += [divmod(start + bit, size) for bit in _SET_BITS[found[0]]]
        if len(draft.arcs) > MAX_EDGES:
            raise too_many_edges()
    if draft.arcs and draft.arcs[-1][0] >= size:
        raise InputError("The last character sets a bit beyond the matrix. Copy the line again.")
    return draft


def write(graph: Graph, mark_listed: bool) -> str:
    size = graph.size
    if graph.blunt:
        raise InputError("digraph6 cannot hold blunt edges. Write graph text or GraphML.")
    if graph.hidden:
        raise InputError("digraph6 cannot mark hidden nodes. Write graph text, DOT or GraphML.")
    if _length(size) + 6 > MAX_FILE_BYTES:
        raise TooLargeError(
            f"digraph6 for {size:,} nodes takes over {MAX_FILE_BYTES:,} bytes. Write graph text."
        )
    if graph.nodes != tuple(str(node + 1) for node in range(size)):
        warn("digraph6 keeps no names: the nodes will be read back as 1, 2, ... in their order.")
    if mark_listed:
        remedy = option("self_loops", "listed")
        warn(f"digraph6 cannot say that a graph has no self-loop: read it with {remedy}.")
    digits = [size] if size < 63 else [63, size >> 12, (size >> 6) & 63, size & 63]
    packed = bytearray([_OFFSET]) * _length(size)
    for source, target in graph.arcs:
        place, bit = divmod(source * size + target, 6)
        packed[place] += 32 >> bit
    return "&" + "".join(chr(_OFFSET + digit) for digit in digits) + packed.decode() + "\n"
