"""The cumulants that are zero because no trek reaches them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    count_multi_indices,
    multi_indices,
)
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.algebra.treks import explain_zeros
from identifiability.report.document import Block
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
    require_few_entries,
)
from identifiability.symbolic.nodes import Label, names_at, trek_ends
from identifiability.symbolic.treks.ancestry import Ancestry


def has_trek(
    graph: GraphLike, nodes: Sequence[str | int], **reading: Unpack[ReadingOptions]
) -> bool:
    """Whether a k-trek joins these k nodes. If none does, their cumulant is zero.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    nodes : sequence of node names
        The k ends, with repeats.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    bool

    Examples
    --------
    >>> has_trek("1->2, 3->2", ["1", "3"]), has_trek("1->2, 3->2, 1 |-| 3", ["1", "3"])
    (False, True)
    """
    read = read_graph(graph, **reading)
    ends = trek_ends(read, nodes)
    return Ancestry(read.size, read.arcs, read.noise_support(len(ends))).has_trek(ends)


@dataclass(frozen=True)
class ZeroPattern(AlgebraResult):
    """The entries of a cumulant that no trek reaches.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    order : int
        The order of the cumulant.
    zeros : tuple of tuples of str
        Each distinct entry that is zero for all parameters, by node names.
    """

    graph: Graph
    order: int
    zeros: tuple[Label, ...]

    def to_dict(self) -> dict[str, Any]:
        zeros = list(map(list, self.zeros))
        return {**graph_fields(self.graph), "order": self.order, "zeros": zeros}

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_zeros(self, extent)


def zero_pattern(
    graph: GraphLike,
    *,
    order: int = 2,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> ZeroPattern:
    """The entries of the cumulant of one order that are zero because they have no trek.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The order of the cumulant.
    time_limit : float or None
        Seconds for each computation, past which `OutOfTimeError` is raised.
    memory_limit : float or None
        Gigabytes, past which `TooLargeError` is raised. With both limits None, the work is done
        in the calling process.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    ZeroPattern

    Examples
    --------
    >>> zero_pattern("1->2, 3->2", order=2).zeros
    (('1', '3'),)
    """
    limits, order = Limits(time_limit, memory_limit), checked_order(order)
    read, remedy = read_graph(graph, **reading), "Ask about chosen nodes"
    require_few_entries(read.size, order, f"{remedy} instead.")
    small = count_multi_indices(read.size, order) <= 50_000
    return limits.run(partial(_zeros, read, order), small=small, remedy=remedy)


def _zeros(graph: Graph, order: int) -> ZeroPattern:
    ancestry = Ancestry(graph.size, graph.arcs, graph.noise_support(order))
    zeros = (index for index in multi_indices(graph.size, order) if not ancestry.has_trek(index))
    return ZeroPattern(graph, order, tuple(names_at(graph, index) for index in zeros))
