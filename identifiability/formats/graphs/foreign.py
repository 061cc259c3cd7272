"""Notations that are not read. Their lines would pass for edges or nodes, so each is named."""

import re

from identifiability.formats.messages import shown
from identifiability.model.errors import InputError
from identifiability.model.keywords import option

_ARROWS = "Write each edge on a line of its own, as a -> b."
_IGRAPH = 'In R, save the graph with igraph::write_graph(g, "graph.graphml", "graphml").'
_NETWORKX = "Save the graph with networkx.write_graphml(G, 'graph.graphml')."
_DENSE = "Save the dense matrix with numpy.savetxt('M.txt', M.toarray())."
_RULE = r"[\w.]++ *+(?:,|\*? ?=|:=) *+[\w.() ]*+"
_TUPLE = r"\([^()\n]*,[^()\n]*\)"

# A signature is matched where the text begins, below any comments unless it starts with \A.
_LIKE_LITERALS = (
    (
        "an edge list whose names are tuples, which hold spaces and commas",
        rf"{_TUPLE}[ \t]++{_TUPLE}"
        rf"|(?>(?:{_TUPLE}[,;]{_TUPLE}(?:[,;][^(\n]++)?(?:\n|\Z)){{2,}})\s*+\Z",
        _NETWORKX,
    ),
    (
        "the output of R's dput",
        r"(?:[\w.]++ *+(?:<-|=)\s*+)?structure\(",
        'In R, write a CSV file with write.csv(x, "graph.csv").',
    ),
    (
        "a formula of R's igraph",
        r"(?:[\w.]++ *+(?:<-|=)\s*+)?(?:igraph::)?(?:graph_from_literal|graph\.formula)\(",
        _IGRAPH,
    ),
)
_NOTATIONS = (
    ("a Matrix Market file", r"\A%%MatrixMarket", f"Load it with M = scipy.io.mmread. {_DENSE}"),
    (
        "R's summary of a sparse matrix",
        r"\d+ x \d+ sparse Matrix .*entries",
        'In R, write a CSV file with write.csv(as.matrix(x), "graph.csv").',
    ),
    ("a Pajek file", r"(?i:\*(?:vertices|network))\b", _IGRAPH),
    ("a LEDA file", r"LEDA\.GRAPH", _IGRAPH),
    ("a UCINET DL file", r"(?i:dl[ ,\n]++n ?=)", _IGRAPH),
    ("a DIMACS file", r"(?>(?:c\b.*+\n)*)p [a-z]++ \d++ \d++\n", _IGRAPH),
    ("what igraph prints", r"IGRAPH |\+ \d+/\d+ edges?\b|(?:\$\S++|\[\[1\]\])\n\+ \d+/", _IGRAPH),
    ("an adjacency list from networkx", r"\A#.*\n# GMT ", _NETWORKX),
    ("what networkx prints", r"(?:Multi)?(?:Di)?Graph (?:named .* )?with \d|[╙╟]──", _NETWORKX),
    (
        "the printout of a sparse matrix",
        r"<.*sparse (?:array|matrix)"
        r"|(?:\w+ =\s++)?(?:Compressed Column Sparse|\(\d+, ?\d+\)[ \t]++-?\d)",
        f"{_DENSE} In MATLAB, paste mat2str(full(M)).",
    ),
    (
        "what bnlearn prints",
        r"(?:Bayesian network (?:learned|param)|Random/Generated Bayesian)",
        "Paste the result of modelstring(net).",
    ),
    ("a Bayesian network in BIF or Hugin's format", r"net(?:work \S++)?\s*+\{(?![^}]*->)", _ARROWS),
    ("the Trivial Graph Format", r"(?>(?:[0-9]++(?: [^\W\d].*+)?\n)+)#\n[0-9]+ [0-9]", _ARROWS),
    (
        "a list of Boolean rules",
        rf"(?i:targets, *+(?:factors|functions))"
        rf"|(?>(?:{_RULE}\n)*){_RULE}(?:(?<= )[&|] |(?<=[ ,=(])!\w)"
        r"|\w++ ?\* ?= ?\w",
        "Write regulator -> target for each name in a target's rule.",
    ),
    (
        "a Mermaid diagram",
        r"(?:%%.*\n\s*+)*(?:(?:graph|flowchart)[ \t]++(?:TD|TB|BT|LR|RL)\b(?!\s*+\{)"
        r"|flowchart\n|stateDiagram)",
        f"Remove its first line, and the shapes and labels. {_ARROWS}",
    ),
    ("a PlantUML diagram", r"@startuml", _ARROWS),
    ("a TikZ picture", r"\\(?:begin\{tikz|tikz|node\b|draw\b|path\b|graph\b|xymatrix)", _ARROWS),
    (
        "a system of differential equations",
        r"(?:d\w++(?:\(t\))?(?: ?/ ?dt)?|\w++'(?:\(t\))?|\\dot ?\{?\w+\}?\S*+) *+= *+[-\w(]",
        "Write a -> b for each a on the right side of the equation of b.",
    ),
    (
        "Graphviz's plain output",
        r"graph [\d.]++ [\d.]++ [\d.]++\nnode ",
        "Give the DOT file that it was made from.",
    ),
    ("what nauty's showg prints", r"Graph \d+, order \d", "Give the digraph6 lines themselves."),
    (
        "graph6 or sparse6, which are undirected",
        r">>(?:graph|sparse)6<<",
        "Orient the graphs with nauty's directg, which writes digraph6.",
    ),
    (
        "a summary without the edges",
        r"\{\d+, \d+\} (?:un)?directed|(?:Looped )?(?:[Mm]ulti-)?[Dd]igraph on \d+ vert"
        r"|(?:\w+ =\s++)?digraph with properties|Graph \d+: an? (?:un)?directed",
        "Paste the list of its edges.",
    ),
    (
        "a covariance matrix, as Tetrad writes it",
        r"(?:/covariance\n)?\d++\n[^\W\d].*\n[\d.]++\s*?\n-?[\d.]++[ \t,]++[\d.]++\s*?(?:\n|\Z)",
        f"It is no graph, and estimation needs the observations. {_ARROWS}",
    ),
    (
        "a list of each node's neighbours, or YAML",
        r"(?>(?:\s*+(?:---|- .*|[\w'\"-]++ ?:(?:[ \t].*)?)(?:\n|\Z)){2,})\s*+\Z",
        "Write a -> b for each edge, or children in brackets, as in {a: [b, c], b: [c]}.",
    ),
)


def refuse_foreign(top: str, head: str, suffix: str | None, is_literal: bool) -> None:
    """`top` is the beginning of the text, and `head` the same below its comments."""
    for name, signature, advice in _LIKE_LITERALS if is_literal else (*_LIKE_LITERALS, *_NOTATIONS):
        if re.match(signature, top if signature.startswith(r"\A") else head):
            raise _not_read(name, advice)
    if suffix == ".lgl" or _is_lgl(top):
        raise _not_read("the LGL format, where # marks a source", _IGRAPH)
    if suffix == ".adjlist":
        raise _not_read("an adjacency list from networkx", _NETWORKX)
    opening = re.match(r"(?:strict\s++)?([A-Za-z]{3,}+)(?:\s++[\w\"]++)?\s*+\{", head)
    if opening and "->" in head and opening[1] != "set":
        raise InputError(f"{shown(opening[1])} begins no graph. If this is DOT, write 'digraph'.")


def _not_read(name: str, advice: str) -> InputError:
    return InputError(
        f"This looks like {name}, which is not read. {advice} If it is "
        f"something else, name its {option('format')}."
    )


def _is_lgl(text: str) -> bool:
    """Lines `# source`, each above its targets, which may have weights."""
    if not text.startswith("# "):
        return False
    rows = [line.split() for line in text.split("\n")[:200] if line]
    sources = [row[1] for row in rows if row[0] == "#" and len(row) == 2]
    others = [row for row in rows if row[0] != "#" or len(row) != 2]
    if not others or not all(
        re.fullmatch(r"[\w./+-]+(?: [-+.\de]+)?", " ".join(r)) for r in others
    ):
        return False
    is_linked = not {row[0] for row in others}.isdisjoint(sources)
    return is_linked or (len(sources) > 1 and all(map(str.isdigit, sources)))
