"""Which format a text is in, judged by its content. A file's suffix only breaks ties."""

import re
from itertools import islice

from identifiability.formats.cells import find_delimiter, iter_lines
from identifiability.formats.graphs.edge_columns import ARROWS, ATTRIBUTES, named_columns
from identifiability.formats.literals.printouts import as_literal, as_plain_table
from identifiability.formats.messages import shown, warn
from identifiability.model.errors import InputError
from identifiability.model.keywords import option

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
    "gml": r'(?>(?:(?:Creator|Version)\s++(?:"[^"]*+"|\S++)\s++)*)graph\s*+\[(?!\s*+(?:\{|Range))',
}
_BNLEARN = re.compile(
    rf"""{_ASSIGNED}model2network\(
    | (?:\[[0-9]+\]\s+)?["']?(?>(?:\[(?!,)[^\[\]\n]++\][ \t]*+)+)["']?[ \t]*+(?:\n|\Z)""",
    re.VERBOSE,
)
_MACAULAY2 = re.compile(
    rf"""(?:restart|needsPackage|loadPackage)\b(?=.*digraph)
    | {_ASSIGNED}(?:\{{\s*+)?(?:[dD]igraph|[gG]raph(?!.*--))\s*+
    (?:\(|matrix|\{{\s*+(?:[{{(]\s*+(?:[\w']++(?:\([\w, ]*\))?|"[^"]*")\s*+,|\S+\s*=>))""",
    re.VERBOSE | re.DOTALL,
)
_TETRAD = re.compile(r"^[ \t]*graph nodes:", re.IGNORECASE | re.MULTILINE)
_QUOTED_OR_COMMENT = re.compile(r'"(?>(?:[^"\\\n]|\\.)*)"?|(?<![^\s,;])#[^\n]*+')
_ARROW = re.compile(r"->|<-|\|-\||[→←↔⟶]|[^\s,;-][ ]+---?[ ]+[^\s,;-]")
# An inhibiting edge, but not the bar between two cells of a table.
_INHIBITION = re.compile(r"\s--?\||\s\|--?\s|\A[^|]*+(?>(?:(?<=\w-)\|[^|]*+)+)\Z")
_HIDDEN = re.compile(r"\S ?\[(?:hidden|latent|unobserved)\]", re.IGNORECASE)
_EDGE_FIRST = re.compile(r'[\w"]++ *+(?:->|\|-\|)|"?(?:from|source)"?[,;\t ]', re.IGNORECASE)
_FORMULA = (
    rf"""{_ASSIGNED}(?:(?:dagify|list|c)\(|['"])?(?>(?:\s++|#.*)*)"""
    r"""(?:[^\W\d][\w.+/ -]*+|`[^`]++` *+)(?:=~|~~?) *+(?:[^\W\d]|[`"]|-?[\d.]++ *+(?:[*+]|$))"""
)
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


def detect(text: str, suffix: str | None, is_matrix: bool = False) -> str:
    """The name of the format. `suffix` is None for text that was typed, not read from a file."""
    start = _PREAMBLE.match(text).end()  # type: ignore[union-attr]
    head = text[start : start + _HEAD]
    if not _EDGE_FIRST.match(head) and (format := _by_beginning(text, start, suffix, is_matrix)):
        return format
    if suffix == ".sif":
        return "sif"
    text = as_plain_table(text)
    bare = _QUOTED_OR_COMMENT.sub(lambda found: "q" * found[0].startswith('"'), text)
    lines = list(islice(filter(str.strip, iter_lines(bare)), 200))
    delimiter = find_delimiter("\n".join(lines))
    rows = [line.split(None if delimiter == " " else delimiter) for line in lines]
    is_sheet = suffix in (".csv", ".tsv")
    inhibits = "⊣" in bare or ("|" in bare and _INHIBITION.search(bare))
    if inhibits or _ARROW.search(bare) or ("[" in bare and _HIDDEN.search(bare)):
        return "table" if _arrows_are_cells(text, rows, delimiter, is_sheet) else "text"
    if suffix in _BY_SUFFIX and lines:
        return _BY_SUFFIX[suffix]
    if suffix is None and len(lines) < 2:
        return "text"
    if not any(len(list(filter(str.strip, row))) > 1 for row in rows):
        if is_sheet and lines:
            raise InputError(
                f"The table has one column, which begins with {shown(text.lstrip()[:40])}. Give a "
                f"source and a target in each row, or {option('format', 'text')} for a list of "
                "nodes."
            )
        return "text"
    if len(lines) == 1 and not is_sheet:
        raise InputError(
            f"The single line {shown(head.strip())} has no arrow. Write a -> b for an edge, or "
            f"give {option('format', 'edges')} if it is an edge, or {option('format', 'text')} if "
            "it lists nodes."
        )
    could_be_nodes = delimiter in ",;" and max(map(len, rows)) == 2
    if suffix is None and could_be_nodes and not named_columns(rows[0]):
        warn(
            "The text has no arrow and was read as a table. If it lists nodes, give "
            f"{option('format', 'text')}."
        )
    return "table"


def _by_beginning(text: str, start: int, suffix: str | None, is_matrix: bool) -> str | None:
    head = text[start : start + _HEAD]
    if _MACAULAY2.match(head) and "->" not in _QUOTED_OR_COMMENT.sub("", re.sub("--.*", "", head)):
        return "literal"
    for format, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL | re.IGNORECASE):
            return format
    if _TETRAD.search(head):
        return "tetrad"
    has_numbers = re.search(r"\[ *+-?[\d./]++[ ,;]++-?[\d.]", head)
    is_model_string = _BNLEARN.match(text, start) and "->" not in text and not has_numbers
    if is_model_string and re.search(r"\||\]\[|model2network", head):
        return "bnlearn"
    if re.match(r"[^\s({=][^\n{=]*+\{", head) and ATTRIBUTES.search(head.partition("\n")[0]):
        return "literal" if as_literal(text) else "table"
    from identifiability.formats.graphs.foreign import refuse_foreign

    is_literal = not is_formula(head) and as_literal(text, is_matrix=is_matrix) is not None
    refuse_foreign(text[:_HEAD], head, suffix, is_literal)
    if is_literal:
        return "literal"
    if is_formula(head):
        return "formulas"
    return "bnlearn" if is_model_string and "," not in head else None


def is_formula(text: str) -> bool:
    return "~" in text and "->" not in text and bool(re.match(_FORMULA, text, re.MULTILINE))


def _arrows_are_cells(text: str, rows: list[list[str]], delimiter: str, is_sheet: bool) -> bool:
    """A table may have arrows in a title, a column of its own, or notes."""
    wide = [row for row in rows if len(row) > 1]
    if delimiter == " " or 2 * len(wide) <= len(rows):
        return False
    for position, line in enumerate(islice(filter(str.strip, iter_lines(text)), 5)):
        if not _ARROW.search(line) and line[0] != "#" and named_columns(line.split(delimiter)):
            return not any(_ARROW.search(row[0]) for row in rows[position + 1 :])
    if all(len(row) > 2 and row[1].strip() in ARROWS for row in wide):
        return True
    return is_sheet and not any(_ARROW.search(row[0]) or _ARROW.search(row[1]) for row in wide)
