"""A graph while it is being read. Every reader fills a Draft, so all obey the same rules."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from identifiability.formats.limits import MAX_GRAPHS, MAX_NAME_LENGTH, MAX_TOTAL_SIZE
from identifiability.formats.messages import shown, warn
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import SELF_LOOP_RULES, Graph, Origin
from identifiability.model.indices import Arc
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_EDGES, MAX_NODES, MAX_ORDER

FORMATS = (
    *("text", "edges", "matrix", "table", "dot", "graphml", "gml", "json"),
    *("tetrad", "dagitty", "sif", "bnlearn", "macaulay2", "digraph6", "literal", "formulas"),
)
_ALIASES = {"csv": "table", "tsv": "table", "edgelist": "edges", "gv": "dot", "d6": "digraph6"}
MATRIX_DIRECTIONS = ("adjacency", "drift")
TWO_WAY_MEANINGS = ("cycle", "blunt")
# A sentence's full stop, or the 2.0 that pandas makes of 2 in a column with a gap.
_TRAILER = re.compile(r"(?<=[0-9])\.0$|(?<=\w)[.:]$")


def format_name(given: str, known: Sequence[str]) -> str:
    name = _ALIASES.get(str(given).lower(), str(given).lower())
    if name not in known:
        raise InputError(f"The format cannot be {shown(given)}. Choose from {', '.join(known)}.")
    return name


@dataclass(frozen=True)
class Reading:
    """The user's answers to what a file may leave open."""

    self_loops: str = "auto"
    format: str | None = None
    matrix: str | None = None
    undirected: str | None = None
    bidirected: str | None = None
    header: bool | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            object.__setattr__(self, "format", format_name(self.format, FORMATS))
        for keyword, allowed in (
            ("self_loops", SELF_LOOP_RULES),
            ("matrix", (None, *MATRIX_DIRECTIONS)),
            ("undirected", (None, *TWO_WAY_MEANINGS)),
            ("bidirected", (None, *TWO_WAY_MEANINGS)),
            ("header", (None, True, False)),
        ):
            if (value := getattr(self, keyword)) not in allowed:
                choices = " or ".join(repr(choice) for choice in allowed if choice is not None)
                raise InputError(f"{keyword} cannot be {shown(value)}. Use {choices}.")


class Draft:
    def __init__(self, format: str, reading: Reading) -> None:
        self.format = format
        self.reading = reading
        self.positions: dict[str, int] = {}
        self.arcs: list[Arc] = []
        self.blunt: list[tuple[int, ...]] = []
        self.hidden: set[int] = set()
        # Set by the readers that follow the option `matrix`.
        self.is_matrix = False
        # What the report should repeat about the reading, beyond the format.
        self.remarks: dict[str, None] = {}
        # Set by a file which says that its lack of self-loops is meant.
        self.loops_are_listed = False

    def node(self, name: str) -> int:
        position = self.positions.get(name)
        if position is None:
            position = self.positions[str(name)] = len(self.positions)
            _check_name(name)
            if position >= MAX_NODES:
                raise too_many_nodes()
        return position

    def hide(self, name: str) -> None:
        self.hidden.add(self.node(name))

    def edge(self, source: str, target: str) -> None:
        try:
            self.arcs.append((self.positions[source], self.positions[target]))
        except KeyError:
            self.arcs.append((self.node(source), self.node(target)))
        if len(self.arcs) > MAX_EDGES:
            raise too_many_edges()

    def blunt_edge(self, names: Sequence[str]) -> None:
        if len(names) < 2:
            raise InputError("A blunt edge joins two nodes or more. Add the others.")
        if len(names) > MAX_ORDER:
            raise TooLargeError(f"A blunt edge joins {MAX_ORDER} nodes at most. Shorten it.")
        self.blunt.append(tuple(map(self.node, names)))
        if len(self.blunt) > MAX_EDGES:
            raise too_many_edges()

    def join(self, left: str, mark: str, right: str) -> None:
        """Add an edge spelt ->, <-, <->, |-| or --."""
        if mark == "->":
            self.edge(left, right)
        elif mark == "<-":
            self.node(left)
            self.edge(right, left)
        elif mark == "<->":
            self.bidirected(left, right)
        elif mark == "|-|":
            self.blunt_edge((left, right))
        else:
            self.undirected(left, right)

    def undirected(self, one: str, other: str) -> None:
        self._two_way("undirected", self.reading.undirected, one, other)

    def bidirected(self, one: str, other: str) -> None:
        self._two_way("bidirected", self.reading.bidirected, one, other)

    def _two_way(self, kind: str, meaning: str | None, one: str, other: str) -> None:
        if meaning is None:
            described = "bidirected (<->)" if kind == "bidirected" else kind
            raise InputError(
                f"The edge between {shown(one)} and {shown(other)} is {described}, which can mean "
                f"two things. Give {option(kind, 'cycle')} for an edge in each direction (a -> b, "
                f"b -> a in graph text), or {option(kind, 'blunt')} for confounding by correlated "
                "noise (a |-| b)."
            )
        if meaning == "cycle":
            self.edge(one, other)
            self.edge(other, one)
        else:
            self.blunt_edge((one, other))
        self.remark(f"{kind} edges as {'two-cycles' if meaning == 'cycle' else 'blunt edges'}")

    def check_weight(self, source: str, target: str, weight: object) -> None:
        """Where a format lists its edges apart from their weights, 0 does not remove one."""
        text = "" if weight is None else str(weight)
        if not text or "1" <= text.lstrip("-0.")[:1] <= "9":
            return
        from identifiability.formats.numbers import is_nonzero

        if text.lower().lstrip("+-") in ("nan", "na", "<na>"):
            raise InputError(
                f"The weight of {shown(source)} -> {shown(target)} is {shown(text)}, which does "
                "not say whether there is an edge. Remove the edge, or give it a number."
            )
        if is_nonzero(text) is False and "edges of weight 0 kept" not in self.remarks:
            self.remark("edges of weight 0 kept")
            warn(
                f"{shown(source)} -> {shown(target)} has weight 0, but was read as an edge, like "
                "any other such. If they are not edges, remove them."
            )

    def remark(self, text: str) -> None:
        self.remarks[text] = None

    def _report_unused_direction(self) -> None:
        """Words without an edge may be a matrix that was not recognised. Nothing else can be."""
        given = f"{option('matrix', self.reading.matrix)} is given, but this was read as"
        if self.format in ("graph text", "bnlearn") and not (self.arcs or self.blunt):
            raise InputError(
                f"{given} {self.format} without an edge, which is no matrix. Leave the option "
                "out, or give a square of numbers such as [[-1, 0], [2, -1]]."
            )
        warn(
            f"{given} {self.format}, which is no matrix and says itself where its edges point. "
            "The option has no effect: leave it out."
        )

    def finish(self) -> Graph:
        if self.reading.matrix and not self.is_matrix:
            self._report_unused_direction()
        names = tuple(self.positions)
        _warn_of_lookalikes(names)
        if odd := next((name for name in names if "\n" in name or "\t" in name), None):
            warn(f"The name {shown(odd)} holds a line break or a tab. Is a quote misplaced?")
        ordered = Graph.from_names(nodes=names).nodes
        arcs, blunt, hidden = self.arcs, self.blunt, tuple(self.hidden)
        if ordered != names:
            place = {name: position for position, name in enumerate(ordered)}
            moved = [place[name] for name in names]
            arcs = [(moved[source], moved[target]) for source, target in arcs]
            blunt = [tuple(moved[node] for node in index) for index in blunt]
            hidden = tuple(moved[node] for node in hidden)
        rule = self.reading.self_loops
        if rule == "auto" and self.loops_are_listed:
            rule = "listed"
            self.remark("marked 'self-loops: listed'")
        format = f"{self.format} ({'; '.join(self.remarks)})" if self.remarks else self.format
        # The rule looks at self-loops alone, which spares sorting all the edges twice.
        listed = tuple(arc for arc in arcs if arc[0] == arc[1])
        loops = Graph(ordered, listed, origin=Origin(format)).with_self_loops(rule)
        return Graph(ordered, (*arcs, *loops.arcs), tuple(blunt), loops.origin, hidden)


def too_many_graphs() -> TooLargeError:
    return TooLargeError(
        f"A file may hold {MAX_GRAPHS:,} graphs, with {MAX_TOTAL_SIZE:,} nodes and edges in all. "
        "Split it."
    )


def too_many_nodes() -> TooLargeError:
    return TooLargeError(f"The graph has over {MAX_NODES:,} nodes. Split it.")


def too_many_edges() -> TooLargeError:
    return TooLargeError(f"The graph has over {MAX_EDGES:,} edges. Split it into its components.")


def _check_name(name: str) -> None:
    if not name:
        raise InputError("A node has an empty name. Give it one.")
    if len(name) > MAX_NAME_LENGTH:
        raise TooLargeError(
            f"The name {shown(name)} has over {MAX_NAME_LENGTH:,} characters. "
            "Shorten it, or look for a missing quote."
        )
    if not name.isprintable() and any(unicodedata.category(c) == "Cs" for c in name):
        raise InputError(f"The name {shown(name)} is not valid Unicode. Type it again.")


def _appearance(name: str) -> str:
    if not name.isascii():
        visible = (
            c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf"
        )
        name = "".join(visible)
    return _TRAILER.sub("", name.casefold().strip())


def _warn_of_lookalikes(names: Sequence[str]) -> None:
    first: dict[str, str] = {}
    pairs = [(a, b) for b in names if (a := first.setdefault(_appearance(b), b)) != b]
    if pairs:
        one, other = pairs[0]
        if one.casefold() == other.casefold():
            how = f"{shown(one)} and {shown(other)} differ only in case"
        else:
            how = f"{one[:60]!a} and {other[:60]!a} look alike"
        more = f" (there are {len(pairs):,} such pairs)" if len(pairs) > 1 else ""
        warn(
            f"The names {how} and were read as two nodes{more}. If they are one, spell it one way."
        )
