"""The rational parametrisation as users hold it: sympy expressions, text and LaTeX."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import comb
from typing import TYPE_CHECKING, Any, Unpack

from identifiability.algebra.expression import Expression
from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    MultiIndex,
    count_multi_indices,
    multi_indices,
)
from identifiability.model.keywords import option
from identifiability.model.symbols import (
    naming_for,
    parameter_names,
    spelled_out,
)
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.formulas import explain_cumulants
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.document import Block
from identifiability.symbolic.formulas.parametrisation import Parametrisation
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
    require_few_entries,
)
from identifiability.symbolic.nodes import Label, names_at, node_positions
from identifiability.symbolic.values import Given, values_by_symbol, values_field
from identifiability.symbolic.zeta_values import Value

if TYPE_CHECKING:
    import sympy

Nodes = Sequence[str | int]


@dataclass(frozen=True)
class CumulantFormulas(AlgebraResult):
    """The cumulants of one order as rational functions. Index it by node names, in any order.

    An entry is computed when it is first used, from only the part of the equation that it needs.
    `items`, `matrix`, `str` and `to_dict` compute all entries in one job, which is quicker than
    a loop.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    order : int
        The order of the cumulant.
    values : mapping
        The values given, by the symbols that number the nodes by position.
    symbols : str
        Whether symbols show "positions" or "names".
    matrix : sympy.ImmutableMatrix
        At order 2, the whole covariance matrix, in the order of `graph.nodes`.
    """

    graph: Graph
    order: int
    values: Mapping[str, Value]
    _chosen: tuple[MultiIndex, ...] | None = field(repr=False)
    _limits: Limits = field(repr=False, compare=False)
    _found: dict[MultiIndex, Expression] = field(default_factory=dict, repr=False, compare=False)
    symbols: str = "positions"

    def __getitem__(self, nodes: Nodes) -> sympy.Expr:
        return self._entry(nodes).sympy()

    def __iter__(self) -> Iterator[Label]:
        return (names_at(self.graph, index) for index in self._indices())

    def __len__(self) -> int:
        if self._chosen is None:
            return count_multi_indices(self.graph.size, self.order)
        return len(self._chosen)

    def items(self) -> Iterator[tuple[Label, sympy.Expr]]:
        """Each distinct entry's nodes and sympy expression."""
        return ((names_at(self.graph, index), entry.sympy()) for index, entry in self._all())

    @property
    def matrix(self) -> sympy.ImmutableMatrix:
        import sympy

        if self.order != 2:
            raise InputError(
                f"A cumulant of order {self.order} is not a matrix. Index it, or use items()."
            )
        size = self.graph.size
        require_few_entries(size, 2, "Index the entries that you need.")
        upper = {i: entry.sympy() for i, entry in self._compute(list(multi_indices(size, 2)))}
        return sympy.ImmutableMatrix(size, size, lambda a, b: upper[min(a, b), max(a, b)])

    def denominator_factors(self, nodes: Nodes) -> dict[sympy.Expr, int]:
        """The irreducible factors of the denominator of the entry at `nodes`, with exponents."""
        entry = self._entry(nodes)
        return {
            Expression(above=((text, 1),), naming=entry.naming).sympy(): power
            for text, power in entry.below
        }

    def to_dict(self) -> dict[str, Any]:
        entries = [
            {
                "index": list(names_at(self.graph, index)),
                "formula": entry.text(),
                "denominator_factors": [[spelled_out(f, entry.naming), n] for f, n in entry.below],
            }
            for index, entry in self._all()
        ]
        given = {"order": self.order, "values": self._given()}
        return {**graph_fields(self.graph), **given, "entries": entries}

    def _given(self) -> dict[str, str]:
        return values_field(self.values, naming_for(self.graph, self.symbols))

    def _indices(self) -> Iterable[MultiIndex]:
        return multi_indices(self.graph.size, self.order) if self._chosen is None else self._chosen

    def _entry(self, nodes: Nodes) -> Expression:
        return self._compute([_checked_index(self.graph, self.order, nodes)])[0][1]

    def _all(self) -> list[tuple[MultiIndex, Expression]]:
        if self._chosen is None:
            remedy = f"Ask for one entry ({option('entries')})."
            require_few_entries(self.graph.size, self.order, remedy)
        return self._compute(list(self._indices()))

    def _compute(self, indices: list[MultiIndex]) -> list[tuple[MultiIndex, Expression]]:
        if missing := [index for index in indices if index not in self._found]:
            remedy = (
                f"Ask for one entry ({option('entries')}), give some parameters exact values "
                f"({option('values')})"
            )
            self._found.update(solve_within(self._limits, self.graph, self.values, missing, remedy))
        naming = naming_for(self.graph, self.symbols)
        return [(index, self._found[index].named(naming)) for index in indices]

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_cumulants(self, extent)


def cumulants(
    graph: GraphLike,
    *,
    order: int = 2,
    entries: Iterable[Nodes] | None = None,
    values: Given | None = None,
    symbols: str = "positions",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> CumulantFormulas:
    """The solution of the Lyapunov equation of one order, as reduced rational functions.

    The symbol m_2_1 is M[2,1], c3_1 is C_3[1,1,1] and c3_1_1_2 is the blunt edge's C_3[1,1,2],
    by position from 1.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The order of the cumulant.
    entries : iterable of sequences of node names, optional
        The entries that are listed and printed. By default, all.
    values : mapping, optional
        Exact values for some parameters. A key is an edge ("a->b" or a pair), a symbol by name
        ("m[b,a]", "c3[a]") or by position ("m_2_1"), or a pattern such as "c3_*". A value is a
        number, or a rational function of zeta such as "-1/(3*zeta)".
    symbols : {"positions", "names"}
        Write the edge a->b as m_2_1, by position from 1, or as m[b,a], by node name.
    time_limit : float or None
        Seconds for each computation, past which `OutOfTimeError` is raised.
    memory_limit : float or None
        Gigabytes, past which `TooLargeError` is raised. With both limits None, the work is done
        in the calling process.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    CumulantFormulas

    Raises
    ------
    InputError
        When an entry is used for which the equation is singular.

    Warns
    -----
    InputWarning
        If a key such as "m_2_1" means one parameter by position and another by name.

    Examples
    --------
    >>> cumulants("1->2", order=3)["1", "1", "2"]
    c3_1*m_2_1/(3*m_1_1*(2*m_1_1 + m_2_2))
    >>> cumulants("a->b", values={"a->a": -1, "c2_*": 2}, symbols="names")["a", "b"]
    -m[b,a]/(m[b,b] - 1)
    >>> cumulants("1->1", values={"m_1_1": "-1/(3*zeta)", "c2_1": 1}).matrix
    Matrix([[3*zeta/2]])
    """
    limits, order = Limits(time_limit, memory_limit), checked_order(order)
    read = read_graph(graph, **reading)
    given = values_by_symbol(
        values, read, parameter_names(read, [order]), naming_for(read, symbols)
    )
    chosen = None
    if entries is not None:
        chosen = tuple(dict.fromkeys(_checked_index(read, order, nodes) for nodes in entries))
    return CumulantFormulas(read, order, given, chosen, limits, symbols=symbols)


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
    values: Mapping[str, Value],
    indices: Sequence[MultiIndex],
    remedy: str,
) -> dict[MultiIndex, Expression]:
    """The formulas of some cumulants, of any orders."""
    small = _is_small(graph, values, indices)
    return limits.run(partial(_solve, graph, values, indices), small=small, remedy=remedy)


def _restricted(
    graph: Graph, values: Mapping[str, Value], indices: Sequence[MultiIndex]
) -> Parametrisation:
    nodes = {node for index in indices for node in index}
    return Parametrisation(graph, sorted(set(map(len, indices))), values, nodes)


def _solve(
    graph: Graph, values: Mapping[str, Value], indices: Sequence[MultiIndex]
) -> dict[MultiIndex, Expression]:
    found = _restricted(graph, values, indices).entries(indices)
    return {index: function.expression() for index, function in found.items()}


def _is_small(graph: Graph, values: Mapping[str, Value], indices: Sequence[MultiIndex]) -> bool:
    """Whether a bound on the work, from the degree and the variables, is a fraction of a second."""
    long_values = any(len(text) > 20 for text in values_field(values).values())
    if graph.size > 50 or len(indices) > 50 or long_values:
        return False
    restricted = _restricted(graph, values, indices)
    above = set().union(*(restricted.ancestry.ancestors(n) for index in indices for n in index))
    degree = count_multi_indices(max(len(above), 1), max(map(len, indices), default=2))
    variables = sum(not name.startswith("c") for name in restricted.variables)
    return degree <= 60 and comb(variables + degree, degree) * degree**2 <= 10**7
