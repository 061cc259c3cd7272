"""Limits on counts, applied to the raw text, so that a refusal need not wait for the reading.

Every count here is a lower bound. The readers apply the limits exactly.
"""

import re
from collections import Counter

from identifiability.formats.graphs.draft import too_many_edges, too_many_graphs, too_many_nodes
from identifiability.formats.limits import MAX_GRAPHS, MAX_TOTAL_SIZE
from identifiability.model.limits import MAX_EDGES, MAX_NODES

_NEVER = "(?!)"
_ARROW = r"->"
_CALL = r"[dD]igraph\b"
# What begins a graph, a node and an edge.
_PIECES = {
    "text": (_NEVER, _NEVER, r"->|<-"),
    "dot": (_CALL, _NEVER, _ARROW),
    "dagitty": (r"dag\s*+\{", _NEVER, r"->|<-"),
    "graphml": (r"</graph>\s*+<graph\b", r"<node\s", r"<edge\s"),
    "gml": (r"graph\s*+\[", r"node\s*+\[", r"edge\s*+\["),
    "tetrad": (r"Graph Nodes:", _NEVER, r" --> "),
    "digraph6": (r"&", _NEVER, _NEVER),
    "json": (r'"nodes"\s*+:', _NEVER, r'"source"\s*+:'),
    "literal": (_CALL, _NEVER, r"->|\(\w++, ?\w++\)"),
    "table": (_NEVER, _NEVER, r"\n\w++[,;\t ]\w++(?:[,;\t ][1-9][0-9.]*+)?(?=\n.*+\n)"),
}
_PIECES |= {"edges": _PIECES["table"], "macaulay2": _PIECES["literal"]}
_PROSE = re.compile(r'"[^"\n]*+"|#.*|//.*|/\*(?s:.*?)\*/|<!--(?s:.*?)-->')


def check_counts(text: str, format: str) -> None:
    if format == "bnlearn" and text.count("\n") >= MAX_GRAPHS:
        # No graph declares a node twice.
        firsts = Counter(re.findall(r"(?m)^\[([^\[\]|]++)", text))
        if max(firsts.values(), default=0) > MAX_GRAPHS:
            raise too_many_graphs()
    if format not in _PIECES or (format in ("table", "edges") and text.count("\n") <= MAX_EDGES):
        return
    error = _excess(text, format)
    if error and format != "json" and _PROSE.search(text):
        error = _excess(_PROSE.sub("", text), format)
    if error:
        raise error


def _excess(text: str, format: str) -> Exception | None:
    graphs, nodes, edges = (
        0 if piece == _NEVER else re.subn(piece, "", text)[1] for piece in _PIECES[format]
    )
    if format == "digraph6":
        lines = "".join(re.findall(r"&[?-}]([?-~]++)", text))
        edges = sum(lines.count(chr(63 + bits)) * bits.bit_count() for bits in range(1, 64))
    if graphs > MAX_GRAPHS or (graphs > 1 and nodes + edges > MAX_TOTAL_SIZE):
        return too_many_graphs()
    graphs = graphs + 1 if format == "graphml" else max(graphs, 1)
    if nodes > MAX_NODES * graphs:
        return too_many_nodes()
    return too_many_edges() if edges > MAX_EDGES * graphs else None
