"""What the headings and the arrows in an edge list mean."""

import re
from dataclasses import dataclass

from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

ARROWS = {
    **dict.fromkeys(["->", "-->", "→", "directed"], "->"),
    **dict.fromkeys(["<-", "<--", "←"], "<-"),
    **dict.fromkeys(["<->", "<-->", "↔", "bidirected", "mutual"], "<->"),
    **dict.fromkeys(["--", "---", "undirected"], "--"),
    "|-|": "|-|",
}
# Under the heading "dir" or "direction" only: elsewhere these are ordinary words.
DIRECTIONS = {"forward": "->", "back": "<-", "backward": "<-", "reverse": "<-", "both": "<->"}
DIRECTIONS |= {"none": "--"}
UNDIRECTED_RELATIONS = {"pp", "interacts", "interacts with", "interacts-with", "in-complex-with"}
_OPEN_MARK = re.compile(r"[o@]--?[>o@-]|[<-]--?[o@]|<[-=~]++>?|=?~~?")
_SOURCES = {"source", "from", "cause", "parent", "regulator", "tf", "src", "origin", "start"}
_SOURCES |= {"sender", "tail", "upstream", "von", "quelle", "regulatory", "predictor"}
_TARGETS = {"target", "to", "effect", "child", "dst", "dest", "destination", "end", "tgt"}
_TARGETS |= {"receiver", "head", "downstream", "regulated", "nach", "ziel", "children", "response"}
# Too likely the names of nodes to make a row a header, but telling once it is one.
_LIKELY_TARGETS = {"outcome", "receptor", "dependent", "lhs"}
# Where several headings could name the target, as in "source, effect, target", these do.
_PLAINEST = ("source", "target", "from", "to")
_PAIRS = {("node1", "node2"), ("nodea", "nodeb"), ("gene1", "gene2"), ("tf", "gene")}
_WEIGHTS = {"weight", "weights", "value", "edge", "isedge", "present", "exists", "sign", "coef"}
_WEIGHTS |= {"coefficient", "strength", "effect", "interaction"}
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
    for source, target in sorted(_PAIRS):
        if source in keys and target in keys:
            return Columns(keys.index(source), keys.index(target))
    return None


def contradicts(header: list[str], columns: Columns) -> bool:
    """Whether a heading names a source or a target that is not where `columns` has it."""
    words = [_FILLER.sub("", _key(heading)) for heading in header]
    source, target = ([*words, "", ""][i] for i in (columns.source, columns.target))
    others = {word for word in words if word not in (source, target)}
    is_swapped = source in _TARGETS | _LIKELY_TARGETS or target in _SOURCES
    return is_swapped or not others.isdisjoint(_PLAINEST)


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
