"""Which format a text is in, judged by its content. A file's suffix only breaks ties."""

import re
from itertools import islice

from identifiability.formats.cells import find_delimiter, iter_lines
from identifiability.formats.graphs.edge_columns import named_columns
from identifiability.formats.messages import shown, warn
from identifiability.model.errors import InputError

_HEAD = 100_000
_PREAMBLE = re.compile(r"(?>(?:\s++|(?:#|//|--(?!>))[^\n]*+|/\*.*?\*/)*)", re.DOTALL)
_GAP = r"(?>(?:\s++|//[^\n]*+|/\*.*?\*/)*)"
_BODY = rf'\b{_GAP}(?:(?:[\w.-]++|"(?>(?:[^"\\]|\\.)*)"){_GAP})?\{{'
_ASSIGNED = r"(?:[\w.']++\s*+(?:<-|:?=)\s*+)?"
_SIGNATURES = {
    "graphml": r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|html|gexf)",
    "digraph6": r">>digraph6<<|>A .*?\n&|&[?-~]++[ \t]*+(?:\n|\Z)",
    "json": r'\{\s*+["}]|\[\s*+[\[{]',
    "dot": rf"(?:strict{_GAP})?(?:di)?graph{_BODY}",
    "dagitty": rf"(?:dag|pdag|mag|pag){_BODY}|{_ASSIGNED}(?:dagitty::)?dagitty\(",
    "gml": r'(?>(?:(?:Creator|Version)\s++(?:"[^"]*+"|\S++)\s++)*)graph\s*+\[',
}
_BNLEARN = re.compile(
    rf"""{_ASSIGNED}model2network\(
    | (?:\[[0-9]+\]\s+)?["']?(?>(?:\[(?!,)[^\[\]\n]++\][ \t]*+)+)["']?[ \t]*+(?:\n|\Z)""",
    re.VERBOSE,
)
_MACAULAY2 = re.compile(
    rf"""(?:restart|needsPackage|loadPackage)\b(?=.*digraph) | {_ASSIGNED}(?:\{{\s*+)?[dD]igraph\s*+
    (?:\(|matrix|\{{\s*+(?:[{{(]\s*+(?:[\w']++(?:\([\w, ]*\))?|"[^"]*")\s*+,|\S+\s*=>))""",
    re.VERBOSE | re.DOTALL,
)
_TETRAD = re.compile(r"^[ \t]*graph nodes:", re.IGNORECASE | re.MULTILINE)
_QUOTED_OR_COMMENT = re.compile(r'"(?>(?:[^"\\\n]|\\.)*)"?|(?<![^\s,;])#[^\n]*+')
_ARROW = re.compile(r"->|<-|\|-\||[→←↔⟶]|[^\s,;-][ ]+---?[ ]+[^\s,;-]")
_PAIRS = re.compile(r"(?:[\[{]\s*+)?\([^(),\n]++,[^()\n]++\)\s*+(?:[\]}]|[,;]?\s*+(?:\(|\Z))")
# Formats whose rows would pass for those of an edge list.
_FOREIGN = {
    "a Matrix Market file": r"%%MatrixMarket",
    "a Pajek file": r"\s*+\*(?:vertices|network)\b",
    "an adjacency list from networkx": r"#.*\n# GMT ",
    "in the Trivial Graph Format": r"(?>(?:[0-9]++ [^\W\d].*+\n)+)#\n[0-9]+ [0-9]",
}
_BY_SUFFIX = {
    ".dot": "dot",
    ".gv": "dot",
    ".gml": "gml",
    ".graphml": "graphml",
    ".json": "json",
    ".d6": "digraph6",
    ".g6": "digraph6",
    ".m2": "macaulay2",
}


def detect(text: str, suffix: str | None) -> str:
    """The name of the format. `suffix` is None for text that was typed, not read from a file."""
    start = _PREAMBLE.match(text).end()  # type: ignore[union-attr]
    head = text[start : start + _HEAD]
    if _MACAULAY2.match(head) and "->" not in _QUOTED_OR_COMMENT.sub("", re.sub("--.*", "", head)):
        return "macaulay2"
    for format, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL | re.IGNORECASE):
            return format
    if _TETRAD.search(head):
        return "tetrad"
    if _PAIRS.match(head) and not _ARROW.search(_QUOTED_OR_COMMENT.sub("q", head)):
        return "pairs"
    for kind, signature in _FOREIGN.items():
        if re.match(signature, text, re.IGNORECASE):
            raise InputError(f"This is {kind}, which is not read. Save it as GraphML or GML.")
    is_list = "," in head and "|" not in head and "][" not in head
    if _BNLEARN.match(text, start) and "->" not in text and not is_list:
        return "bnlearn"
    if suffix == ".sif":
        return "sif"
    bare = _QUOTED_OR_COMMENT.sub(lambda found: "q" * found[0].startswith('"'), text)
    lines = list(islice(filter(str.strip, iter_lines(bare)), 200))
    delimiter = find_delimiter("\n".join(lines))
    rows = [line.split(None if delimiter == " " else delimiter) for line in lines]
    is_sheet = suffix in (".csv", ".tsv")
    if _ARROW.search(bare):
        return "table" if _arrows_are_cells(text, rows, delimiter, is_sheet) else "text"
    if suffix in _BY_SUFFIX and lines:
        return _BY_SUFFIX[suffix]
    if suffix is None and len(lines) < 2:
        return "text"
    if not any(len(list(filter(str.strip, row))) > 1 for row in rows):
        if is_sheet and lines:
            raise InputError(
                f"The table has one column, which begins with {shown(text.lstrip()[:40])}. Give a "
                "source and a target in each row, or --format text for a list of nodes."
            )
        return "text"
    if len(lines) == 1 and not is_sheet:
        raise InputError(
            f"The single line {shown(head.strip())} has no arrow. Write a -> b for an edge, or "
            "give --format edges if it is an edge, or --format text if it lists nodes."
        )
    could_be_nodes = delimiter in ",;" and max(map(len, rows)) == 2
    if suffix is None and could_be_nodes and not named_columns(rows[0]):
        warn(
            "The text has no arrow and was read as a table. If it lists nodes, give --format text."
        )
    return "table"


def _arrows_are_cells(text: str, rows: list[list[str]], delimiter: str, is_sheet: bool) -> bool:
    """A table may have arrows in a title, a column of its own, or notes."""
    wide = [row for row in rows if len(row) > 1]
    if delimiter == " " or 2 * len(wide) <= len(rows):
        return False
    for position, line in enumerate(islice(filter(str.strip, iter_lines(text)), 5)):
        if not _ARROW.search(line) and line[0] != "#" and named_columns(line.split(delimiter)):
            return not any(_ARROW.search(row[0]) for row in rows[position + 1 :])
    if all(len(row) > 2 and _ARROW.fullmatch(row[1].strip().replace("<->", "->")) for row in wide):
        return True
    return is_sheet and not any(_ARROW.search(row[0]) or _ARROW.search(row[1]) for row in wide)
