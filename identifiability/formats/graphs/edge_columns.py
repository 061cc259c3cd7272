"""What the headings and the arrows in an edge list mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

ARROWS = {
    **dict.fromkeys(["->", "-->", "→", "-|", "--|", "⊣", "directed"], "->"),
    **dict.fromkeys(["<-", "<--", "←"], "<-"),
    **dict.fromkeys(["<->", "<-->", "↔", "bidirected", "mutual"], "<->"),
    **dict.fromkeys(["--", "---", "undirected"], "--"),
    "|-|": "|-|",
}
# Under the heading "dir" or "direction" only: elsewhere these are ordinary words.
DIRECTIONS = {"forward": "->", "back": "<-", "backward": "<-", "reverse": "<-", "both": "<->"}
DIRECTIONS |= {"none": "--", "reversed": "<-", "backwards": "<-"}
UNDIRECTED_RELATIONS = {"pp", "interacts", "interacts with", "interacts-with", "in-complex-with"}
# Regulation of either sign, or of a sign that is not known.
SIGNS = {"+", "-", "+-", "-+", "+/-", "-/+", "±", "?", "+?", "-?"}
# The dictionary that networkx writes at the end of a row.
ATTRIBUTES = re.compile(r"(?<=[^\s{:][ ,;\t|])\{(?:'\w[^'\n]*+': .*)?\}[ \t]*+$", re.MULTILINE)
_OPEN_MARK = re.compile(r"[o@]--?[>o@-]|[<-]--?[o@]|<[-=~]++>?|=?~~?")
_SOURCES = {"source", "from", "cause", "parent", "regulator", "tf", "src", "origin", "start"}
_SOURCES |= {"sender", "tail", "upstream", "von", "quelle", "regulatory", "predictor"}
_TARGETS = {"target", "to", "effect", "child", "dst", "dest", "destination", "end", "tgt"}
_TARGETS |= {"receiver", "head", "downstream", "regulated", "nach", "ziel", "children", "response"}
# Too likely the names of nodes to make a row a header, but telling once it is one.
_LIKELY_TARGETS = {"outcome", "receptor", "dependent", "lhs", "dv", "output", "sink", "successor"}
_LIKELY_TARGETS |= {"substrate", "affected", "descendant", "wirkung", "effet", "efecto", "cible"}
_LIKELY_SOURCES = {"exposure", "ligand", "independent", "rhs", "iv", "input", "predecessor"}
_LIKELY_SOURCES |= {"kinase", "driver", "ancestor", "ursache", "causa", "factor", "treatment"}
_LIKELY_SOURCES |= {"activator", "inhibitor", "repressor", "transcriptionfactor", "mirna"}
# Beside one of these, a heading that only says "node" is the target.
_CERTAIN_SOURCES = {"regulator", "tf", "parent", "cause", "upstream", "regulatedby", "dependson"}
_GENERIC = {"gene", "node", "variable", "var", "protein", "vertex"}
# What pandas and R call the row and the column when they list the entries of a matrix.
_POSITIONS = {("level0", "level1"), ("var1", "var2"), ("row", "col"), ("row", "column"), ("i", "j")}
_POSITIONS |= {("index", "variable"), ("", "")}
# Where several headings could name the target, as in "source, effect, target", these do.
_PLAINEST = ("source", "target", "from", "to")
_PAIRS = {("node1", "node2"), ("nodea", "nodeb"), ("gene1", "gene2"), ("tf", "gene")}
_PAIRS |= {("node", "children")}
_WEIGHTS = {"weight", "weights", "value", "edge", "isedge", "present", "exists", "sign", "coef"}
_WEIGHTS |= {"coefficient", "strength", "effect", "interaction"}
_WORD = re.compile(r"[^\W\d_]++")
_FILLER = re.compile(
    r"(?<=.)(?:node|gene|id|name|genesymbol|symbol|var|variable|protein|vertex)?s?$|^(?:node|gene)(?=..)"
)


@dataclass(frozen=True)
class Columns:
    source: int = 0
    target: int = 1


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def named_columns(header: list[str]) -> Columns | None:
    """The source and the target, if this row names them."""
    if len(_WORD.findall(",".join(header))) < 2:  # Such as a long row of a matrix.
        return None
    keys = [_key(heading) for heading in header]
    words = [_FILLER.sub("", key) for key in keys]
    ends = [
        min(
            (i for i, word in enumerate(words) if word in known),
            key=lambda i: words[i] not in _PLAINEST,
            default=None,
        )
        for known in (_SOURCES, _TARGETS)
    ]
    if ends[0] is not None and ends[1] is not None:
        return Columns(ends[0], ends[1])
    for one, other in ((0, 1), (1, 0)) if len(keys) > 1 else ():
        is_source = not {keys[one], words[one]}.isdisjoint(_CERTAIN_SOURCES)
        if is_source and keys[other].removesuffix("s") in _GENERIC:
            return Columns(one, other)
    for source, target in sorted(_PAIRS):
        if source in keys and target in keys:
            return Columns(keys.index(source), keys.index(target))
    return None


def begins_with_header(rows: Sequence[Sequence[object]]) -> bool:
    """Whether a list of pairs begins with "from" and "to" or the like, which name no node."""
    ends = [str(cell) for cell in rows[0][:2]] if len(rows) > 1 else []
    is_header = {end.lower() for end in ends} <= {*_PLAINEST} and named_columns(ends) is not None
    return is_header and not any(str(cell) in ends for row in rows[1:] for cell in row)


def matrix_columns(header: list[str]) -> Columns | None:
    """The row and the column, if this is the header of a list of a matrix's entries."""
    keys = [_key(heading) for heading in header]
    for start in range(min(2, len(keys) - 1)):
        if (keys[start], keys[start + 1]) in _POSITIONS and len(keys) <= start + 3:
            return Columns(start, start + 1)
    return None


def roles(header: list[str]) -> list[str]:
    """For each heading, "source", "target" or ""."""
    found = []
    for key in map(_key, header):
        words = {key, _FILLER.sub("", key)}
        if words & (_SOURCES | _LIKELY_SOURCES) or re.search("edby$|dependson$", key):
            found.append("source")
        else:
            found.append("target" if words & (_TARGETS | _LIKELY_TARGETS) else "")
    return found


def is_reversed(ends: list[str]) -> bool:
    """Whether the headings of the two ends suggest that the target stands first."""
    first, second = [*roles(ends), "", ""][:2]
    return first == "target" or second == "source"


def is_telling(ends: list[str]) -> bool:
    """Whether the headings of the two ends put them in order, by their meaning or by counting."""
    first, second = (_key(heading) for heading in [*ends, "", ""][:2])
    is_next = first[:-1] == second[:-1] and first[-1:] < second[-1:]
    return is_next or "" in (first, second) or any(roles(ends))


def contradicts(header: list[str], columns: Columns) -> bool:
    """Whether a heading names a source or a target that is not where `columns` has it."""
    words = [_FILLER.sub("", _key(heading)) for heading in header]
    source, target = ([*words, "", ""][i] for i in (columns.source, columns.target))
    others = {word for word in words if word not in (source, target)}
    return is_reversed(header[columns.source : columns.target + 1]) or not others.isdisjoint(
        _PLAINEST
    )


def is_mark(cell: str) -> bool:
    return cell.lower() in ARROWS or bool(_OPEN_MARK.fullmatch(cell))


def edge_mark(cell: str) -> str:
    """The kind of edge that a cell gives. Any word that is no mark leaves it directed."""
    if is_mark(cell) and cell.lower() not in ARROWS:
        raise InputError(f"The mark {shown(cell)} leaves a direction open. Write ->, <- or <->.")
    return ARROWS.get(cell.lower(), "->")


def is_weight_name(heading: str) -> bool:
    return _key(heading) in _WEIGHTS


def is_directed_name(heading: str) -> bool:
    return _key(heading) in ("directed", "isdirected")
