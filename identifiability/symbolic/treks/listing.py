"""The treks between some nodes, listed lazily."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, Unpack

from identifiability.algebra.expression import Expression
from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    MultiIndex,
)
from identifiability.model.keywords import option
from identifiability.model.symbols import (
    Naming,
    drift_name,
    naming_for,
    noise_name,
)
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.algebra.treks import explain_listing, explain_trek
from identifiability.report.document import Block
from identifiability.symbolic.limits import (
    MOST_ENTRIES,
    Limits,
)
from identifiability.symbolic.nodes import names_at, trek_ends
from identifiability.symbolic.treks.walks import DEFAULT_LENGTH, TrekSearch, checked_length

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class Trek(AlgebraResult):
    """One directed walk to each end, from the nodes of a top.

    Attributes
    ----------
    walks : tuple of tuples of str
        `walks[j]` names the nodes from `top[j]` to `ends[j]`, both included.
    top : tuple of str
        One node repeated, or a blunt edge.
    ends : tuple of str
        The nodes that the trek joins.
    lengths : tuple of int
        The number of edges in each walk.
    length : int
        Their sum.
    monomial : sympy.Expr
        The top's noise entry times the weights of the edges walked.
    """

    walks: tuple[tuple[str, ...], ...]
    _positions: tuple[MultiIndex, ...] = field(repr=False)
    _naming: Naming = field(default=None, repr=False)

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
    def monomial(self) -> sympy.Expr:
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
        return Expression(above=((noise_name(top), 1), *sorted(steps.items())), naming=self._naming)

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_trek(self, extent)


def treks(
    graph: GraphLike,
    nodes: Sequence[str | int],
    *,
    max_length: int | None = None,
    walk_loops: bool = False,
    symbols: str = "positions",
    **reading: Unpack[ReadingOptions],
) -> Iterator[Trek]:
    """The k-treks between k nodes, one at a time and shortest first.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    nodes : sequence of node names
        The k ends, with repeats.
    max_length : int, optional
        The greatest total length of a trek's walks.
    walk_loops : bool
        Let walks step along self-loops.
    symbols : {"positions", "names"}
        Write the edge a->b as m_2_1, by position from 1, or as m[b,a], by node name.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    iterator of Trek

    Raises
    ------
    InputError
        If cycles make the treks endless and there is no `max_length`.

    Examples
    --------
    >>> [(trek.walks, trek.monomial) for trek in treks("1->2", ["2", "2"])]
    [((('2',), ('2',)), c2_2), ((('1', '2'), ('1', '2')), c2_1*m_2_1**2)]
    """
    read, max_length = read_graph(graph, **reading), checked_length(max_length)
    search = TrekSearch(read, trek_ends(read, nodes), walk_loops)
    if max_length is None and search.is_endless():
        raise InputError(
            f"Cycles make these treks endless. Give a greatest length ({option('max_length')})."
        )
    return _named(read, search, max_length, naming_for(read, symbols))


def _named(
    graph: Graph, search: TrekSearch, max_length: int | None, naming: Naming
) -> Iterator[Trek]:
    for walks in search.treks(max_length):
        yield Trek(tuple(names_at(graph, walk) for walk in walks), walks, naming)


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
    symbols: str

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
        return explain_listing(self, extent)


def list_treks(
    graph: Graph,
    nodes: Sequence[str],
    max_length: int | None,
    walk_loops: bool,
    most: int | None,
    limits: Limits,
    symbols: str = "positions",
) -> TrekListing:
    """Count the treks and list the first `most`. An endless list gets a default length."""
    ends, max_length = trek_ends(graph, nodes), checked_length(max_length)
    longest = DEFAULT_LENGTH if max_length is None else max_length
    small = graph.size <= 20 and len(ends) <= 4 and longest <= 20 and most is not None
    job = partial(_listing, graph, ends, max_length, walk_loops, most, symbols)
    return limits.run(job, small=small, remedy=f"Lower {option('max_length')}")


def _listing(
    graph: Graph,
    ends: MultiIndex,
    max_length: int | None,
    walk_loops: bool,
    most: int | None,
    symbols: str,
) -> TrekListing:
    search = TrekSearch(graph, ends, walk_loops)
    endless = search.is_endless()
    if endless and max_length is None:
        max_length = max(DEFAULT_LENGTH, sum(len(w) - 1 for w in next(search.treks(None))))
    count = search.count(max_length)
    if most is None and count > MOST_ENTRIES:
        raise InputError(
            f"There are over {MOST_ENTRIES:,} such treks, too many to list. "
            f"Lower {option('max_length')}, or sum them with {option('rule')}."
        )
    found = tuple(islice(_named(graph, search, max_length, naming_for(graph, symbols)), most))
    return TrekListing(
        graph, ends, walk_loops, search.exists(), endless, max_length, count, found, symbols
    )
