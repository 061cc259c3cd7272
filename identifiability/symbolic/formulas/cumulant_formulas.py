"""The rational parametrisation as users hold it: sympy expressions, text and LaTeX."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import comb
from typing import Any

from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, count_multi_indices, multi_indices
from identifiability.model.phrases import counted
from identifiability.report.document import Block, Heading, Paragraph
from identifiability.report.reading import describe_reading
from identifiability.symbolic.expression import Expression
from identifiability.symbolic.formulas.parametrisation import Parametrisation
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
    require_few_entries,
)
from identifiability.symbolic.presentation import (
    AlgebraResult,
    Extent,
    cumulant_label,
    names_at,
    symbol_legend,
    values_field,
)
from identifiability.symbolic.symbols import checked_values, node_positions, parameter_names

Nodes = Sequence[str | int]


@dataclass(frozen=True)
class CumulantFormulas(AlgebraResult):
    """The cumulants of one order as rational functions. Index it by node names, in any order.

    An entry is computed when it is first used, from only the part of the equation that it needs.
    `items`, `str` and `to_dict` compute all entries in one job, which is quicker than a loop.
    """

    graph: Graph
    order: int
    values: Mapping[str, Fraction]
    _chosen: tuple[MultiIndex, ...] | None = field(repr=False)
    _limits: Limits = field(repr=False, compare=False)
    _found: dict[MultiIndex, Expression] = field(default_factory=dict, repr=False, compare=False)

    def __getitem__(self, nodes: Nodes) -> Any:
        return self._entry(nodes).sympy()

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return (names_at(self.graph, index) for index in self._indices())

    def __len__(self) -> int:
        if self._chosen is None:
            return count_multi_indices(self.graph.size, self.order)
        return len(self._chosen)

    def items(self) -> Iterator[tuple[tuple[str, ...], Any]]:
        """Each distinct entry's nodes and sympy expression."""
        return ((names_at(self.graph, index), entry.sympy()) for index, entry in self._all())

    def denominator_factors(self, nodes: Nodes) -> dict[Any, int]:
        """The irreducible factors of an entry's denominator, with their exponents."""
        below = self._entry(nodes).below
        return {Expression(above=((text, 1),)).sympy(): power for text, power in below}

    def to_dict(self) -> dict[str, Any]:
        entries = [
            {
                "index": list(names_at(self.graph, index)),
                "formula": entry.text(),
                "denominator_factors": [list(factor) for factor in entry.below],
            }
            for index, entry in self._all()
        ]
        given = {"order": self.order, "values": values_field(self.values)}
        return {**graph_fields(self.graph), **given, "entries": entries}

    def _indices(self) -> Iterable[MultiIndex]:
        return multi_indices(self.graph.size, self.order) if self._chosen is None else self._chosen

    def _entry(self, nodes: Nodes) -> Expression:
        return self._compute([_checked_index(self.graph, self.order, nodes)])[0][1]

    def _all(self) -> list[tuple[MultiIndex, Expression]]:
        if self._chosen is None:
            require_few_entries(self.graph.size, self.order, "Ask for one entry (--entry).")
        return self._compute(list(self._indices()))

    def _compute(self, indices: list[MultiIndex]) -> list[tuple[MultiIndex, Expression]]:
        if missing := [index for index in indices if index not in self._found]:
            self._found.update(solve_within(self._limits, self.graph, self.values, missing))
        return [(index, self._found[index]) for index in indices]

    def _blocks(self, extent: Extent) -> list[Block]:
        entries = self._all()
        shown = extent.first(entries)
        blocks: list[Block] = [
            Heading(f"Cumulants of order {self.order} as rational functions, in lowest terms"),
            Paragraph(describe_reading(self.graph)),
            symbol_legend(self.graph, [self.order], self.values, extent),
            *(extent.equation(cumulant_label(self.graph, index), entry) for index, entry in shown),
        ]
        if len(shown) < len(entries):
            more = counted(len(entries) - len(shown), "more entry", "more entries")
            blocks.append(Paragraph(f"... and {more}."))
        return blocks


def cumulants(
    graph: GraphLike,
    *,
    order: int = 2,
    entries: Iterable[Nodes] | None = None,
    values: Mapping[Any, Any] | None = None,
    self_loops: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
) -> CumulantFormulas:
    """The solution of the Lyapunov equation of one order, as reduced rational functions.

    The symbol m_2_1 is M[2,1], c3_1 is C_3[1,1,1] and c3_1_1_2 is the blunt edge's C_3[1,1,2],
    by position from 1. `values` gives exact numbers to some of them, by name or by a pattern such
    as "c3_*". `entries` restricts what is listed and printed. The limits, in seconds and
    gigabytes, hold for each computation.

    >>> cumulants("1->2", order=3)["1", "1", "2"]
    c3_1*m_2_1/(3*m_1_1*(2*m_1_1 + m_2_2))
    >>> cumulants("1->2", order=2, values={"m_1_1": -1, "c2_*": 2})["1", "2"]
    -m_2_1/(m_2_2 - 1)
    """
    limits, order = Limits(time_limit, memory_limit), checked_order(order)
    read = read_graph(graph, self_loops=self_loops)
    given = checked_values(values, parameter_names(read, [order]))
    chosen = None
    if entries is not None:
        chosen = tuple(dict.fromkeys(_checked_index(read, order, nodes) for nodes in entries))
    return CumulantFormulas(read, order, given, chosen, limits)


def _checked_index(graph: Graph, order: int, nodes: Nodes) -> MultiIndex:
    index = tuple(sorted(node_positions(graph, nodes)))
    if len(index) != order:
        raise InputError(
            f"An entry of order {order} has {order} nodes, and this one has {len(index)}. "
            "Repeat a node where needed, or change the order."
        )
    return index


def solve_within(
    limits: Limits,
    graph: Graph,
    values: Mapping[str, Fraction],
    indices: Sequence[MultiIndex],
    remedy: str = "Ask for one entry (--entry), give some parameters exact values (--set)",
) -> dict[MultiIndex, Expression]:
    """The formulas of some cumulants, of any orders."""
    small = _is_small(graph, values, indices)
    return limits.run(_solve, graph, values, indices, small=small, remedy=remedy)


def _restricted(
    graph: Graph, values: Mapping[str, Fraction], indices: Sequence[MultiIndex]
) -> Parametrisation:
    nodes = {node for index in indices for node in index}
    return Parametrisation(graph, sorted(set(map(len, indices))), values, nodes)


def _solve(
    graph: Graph, values: Mapping[str, Fraction], indices: Sequence[MultiIndex]
) -> dict[MultiIndex, Expression]:
    found = _restricted(graph, values, indices).entries(indices)
    return {index: Expression.of(function) for index, function in found.items()}


def _is_small(graph: Graph, values: Mapping[str, Fraction], indices: Sequence[MultiIndex]) -> bool:
    """Whether a bound on the work, from the degree and the variables, is a fraction of a second."""
    long_values = any(abs(v.numerator) * v.denominator > 2**64 for v in values.values())
    if graph.size > 50 or len(indices) > 50 or long_values:
        return False
    restricted = _restricted(graph, values, indices)
    above = set().union(*(restricted.ancestry.ancestors(n) for index in indices for n in index))
    degree = count_multi_indices(max(len(above), 1), max(map(len, indices), default=2))
    variables = sum(name.startswith("m") for name in restricted.variables)
    return degree <= 60 and comb(variables + degree, degree) * degree**2 <= 10**7
