"""Treks: whether one exists, the zeros that follow, and a lazy listing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, count_multi_indices, multi_indices
from identifiability.model.phrases import counted
from identifiability.report.document import Block, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading
from identifiability.symbolic.expression import Expression
from identifiability.symbolic.limits import MOST_ENTRIES, Limits, require_few_entries
from identifiability.symbolic.presentation import (
    AlgebraResult,
    Extent,
    cumulant_label,
    names_at,
    path_label,
    row_label,
    symbol_legend,
)
from identifiability.symbolic.symbols import drift_name, noise_name, trek_ends
from identifiability.symbolic.treks.ancestry import Ancestry
from identifiability.symbolic.treks.walks import DEFAULT_LENGTH, TrekSearch, checked_length


@dataclass(frozen=True)
class Trek(AlgebraResult):
    """One directed walk to each end, from the nodes of a top.

    `walks[j]` names the nodes from `top[j]` to `ends[j]`, both included. The top is one node
    repeated, or a blunt edge.
    """

    walks: tuple[tuple[str, ...], ...]
    _positions: tuple[MultiIndex, ...] = field(repr=False)

    @property
    def top(self) -> tuple[str, ...]:
        return tuple(walk[0] for walk in self.walks)

    @property
    def ends(self) -> tuple[str, ...]:
        return tuple(walk[-1] for walk in self.walks)

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(len(walk) - 1 for walk in self.walks)

    @property
    def length(self) -> int:
        return sum(self.lengths)

    @property
    def monomial(self) -> Any:
        """The top's noise entry times the weights of the edges walked, in sympy."""
        return self._monomial().sympy()

    def to_dict(self) -> dict[str, Any]:
        return {
            "top": list(self.top),
            "walks": list(map(list, self.walks)),
            "length": self.length,
            "monomial": self._monomial().text(),
        }

    def _monomial(self) -> Expression:
        top = tuple(sorted(walk[0] for walk in self._positions))
        steps = Counter(drift_name(arc) for walk in self._positions for arc in pairwise(walk))
        return Expression(above=((noise_name(top), 1), *sorted(steps.items())))

    def _label(self) -> Formula:
        if len(self.walks) == 2:
            left, right = self.walks
            blunt = left[0] != right[0]
            signs = ["<-"] * self.lengths[0] + ["|-|"] * blunt + ["->"] * self.lengths[1]
            return path_label([*reversed(left), *right[not blunt :]], signs)
        paths = [path_label(walk, ["->"] * (len(walk) - 1)) for walk in self.walks]
        return Formula("; ".join(p.text for p in paths), r";\ ".join(p.latex for p in paths))

    def _blocks(self, extent: Extent) -> list[Block]:
        return [Table((), [[self._label(), extent.formula(self._monomial())]])]


def has_trek(graph: GraphLike, nodes: Sequence[str | int], *, self_loops: str = "auto") -> bool:
    """Whether a k-trek joins these k nodes. If none does, their cumulant is zero.

    >>> has_trek("1->2, 3->2", ["1", "3"]), has_trek("1->2, 3->2, 1 |-| 3", ["1", "3"])
    (False, True)
    """
    read = read_graph(graph, self_loops=self_loops)
    ends = trek_ends(read, nodes)
    return Ancestry(read.size, read.arcs, read.noise_support(len(ends))).has_trek(ends)


def treks(
    graph: GraphLike,
    nodes: Sequence[str | int],
    *,
    max_length: int | None = None,
    walk_loops: bool = False,
    self_loops: str = "auto",
) -> Iterator[Trek]:
    """The k-treks between k nodes, one at a time and shortest first.

    A trek's length is the total length of its walks. Walks step along self-loops only with
    `walk_loops`. Where cycles make the treks endless, `max_length` is required.

    >>> [(trek.walks, trek.monomial) for trek in treks("1->2", ["2", "2"])]
    [((('2',), ('2',)), c2_2), ((('1', '2'), ('1', '2')), c2_1*m_2_1**2)]
    """
    read = read_graph(graph, self_loops=self_loops)
    search, max_length = (
        TrekSearch(read, trek_ends(read, nodes), walk_loops),
        checked_length(max_length),
    )
    if max_length is None and search.is_endless():
        raise InputError("Cycles make these treks endless. Give a greatest length (max_length).")
    return _named(read, search, max_length)


def _named(graph: Graph, search: TrekSearch, max_length: int | None) -> Iterator[Trek]:
    for walks in search.treks(max_length):
        yield Trek(tuple(names_at(graph, walk) for walk in walks), walks)


@dataclass(frozen=True)
class TrekListing(AlgebraResult):
    """What the `treks` command shows. `count` is of the treks up to `max_length`."""

    graph: Graph
    ends: MultiIndex
    walk_loops: bool
    exists: bool
    endless: bool
    max_length: int | None
    count: int
    treks: tuple[Trek, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            **graph_fields(self.graph),
            "ends": list(names_at(self.graph, self.ends)),
            "walk_loops": self.walk_loops,
            "exists": self.exists,
            "endless": self.endless,
            "max_length": self.max_length,
            "count": self.count,
            "treks": [trek.to_dict() for trek in self.treks],
        }

    def _blocks(self, extent: Extent) -> list[Block]:
        blocks: list[Block] = [
            Heading(f"Treks between {extent.joined(names_at(self.graph, self.ends))}"),
            Paragraph(describe_reading(self.graph)),
        ]
        if not self.exists:
            label = cumulant_label(self.graph, self.ends)
            zero = extent.equation(label, Expression("0"))
            return [*blocks, Paragraph("There is no trek, so for all parameters"), zero]
        text = counted(self.count, "trek")
        if self.max_length is not None:
            text += f" of total length at most {self.max_length}"
        text += "." if self.walk_loops else ", leaving out steps along self-loops (--walk-loops)."
        if self.endless:
            text += " Cycles make the list endless; --max-length says where it stops."
        shown = extent.first(self.treks)
        if not extent.fits(self.count, len(shown)):
            text += f" These are the first {len(shown):,}."
        blocks.append(Paragraph(text))
        rows: list[list[str | Formula]] = [
            [str(trek.length), trek._label(), extent.formula(trek._monomial())] for trek in shown
        ]
        if rows:
            kind = "trek" if len(self.ends) == 2 else "walks from the top"
            legend = symbol_legend(self.graph, [len(self.ends)], {}, extent)
            blocks += [legend, Table(["length", kind, "monomial"], rows)]
        return blocks


def list_treks(
    graph: Graph,
    nodes: Sequence[str],
    max_length: int | None,
    walk_loops: bool,
    most: int | None,
    limits: Limits,
) -> TrekListing:
    """Count the treks and list the first `most`. An endless list gets a default length."""
    ends, max_length = trek_ends(graph, nodes), checked_length(max_length)
    longest = DEFAULT_LENGTH if max_length is None else max_length
    small = graph.size <= 20 and len(ends) <= 4 and longest <= 20 and most is not None
    arguments = (graph, ends, max_length, walk_loops, most)
    return limits.run(_listing, *arguments, small=small, remedy="Lower --max-length")


def _listing(
    graph: Graph, ends: MultiIndex, max_length: int | None, walk_loops: bool, most: int | None
) -> TrekListing:
    search = TrekSearch(graph, ends, walk_loops)
    endless = search.is_endless()
    if endless and max_length is None:
        max_length = max(DEFAULT_LENGTH, sum(len(w) - 1 for w in next(search.treks(None))))
    count = search.count(max_length)
    if most is None and count > MOST_ENTRIES:
        raise InputError(
            f"There are over {MOST_ENTRIES:,} such treks, too many to list. Lower --max-length, or "
            "sum them with --rule."
        )
    found = tuple(islice(_named(graph, search, max_length), most))
    return TrekListing(graph, ends, walk_loops, search.exists(), endless, max_length, count, found)


@dataclass(frozen=True)
class ZeroPattern(AlgebraResult):
    """The distinct entries of a cumulant that no trek reaches, by node names."""

    graph: Graph
    order: int
    zeros: tuple[tuple[str, ...], ...]

    def to_dict(self) -> dict[str, Any]:
        zeros = list(map(list, self.zeros))
        return {**graph_fields(self.graph), "order": self.order, "zeros": zeros}

    def _blocks(self, extent: Extent) -> list[Block]:
        total = count_multi_indices(self.graph.size, self.order)
        summary = f"Distinct entries that no trek reaches: {len(self.zeros):,} of {total:,}."
        if self.zeros:
            labels = extent.joined([row_label(names).text for names in self.zeros], 100)
            summary += f" These are zero for all parameters: {labels}."
        blocks: list[Block] = [
            Heading(f"Zero pattern of the cumulant of order {self.order}"),
            Paragraph(describe_reading(self.graph)),
            Paragraph(summary),
        ]
        if self.order == 2 and extent.fits(self.graph.size, 20):
            zeros, nodes = set(map(frozenset, self.zeros)), self.graph.nodes
            rows = [[a, *("0" if {a, b} in zeros else "*" for b in nodes)] for a in nodes]
            blocks.append(Table(["", *nodes], rows))
        return blocks


def zero_pattern(graph: GraphLike, *, order: int = 2, self_loops: str = "auto") -> ZeroPattern:
    """The entries of the cumulant of one order that are zero because they have no trek.

    >>> zero_pattern("1->2, 3->2", order=2).zeros
    (('1', '3'),)
    """
    order = checked_order(order)
    read = read_graph(graph, self_loops=self_loops)
    require_few_entries(read.size, order, "Ask about chosen nodes instead.")
    ancestry = Ancestry(read.size, read.arcs, read.noise_support(order))
    zeros = (index for index in multi_indices(read.size, order) if not ancestry.has_trek(index))
    return ZeroPattern(read, order, tuple(names_at(read, index) for index in zeros))
