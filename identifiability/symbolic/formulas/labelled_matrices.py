"""A_k, A_off and B_k as matrices of formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Unpack

from identifiability.algebra.expression import Expression
from identifiability.equations import assembly
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    Arc,
    all_arcs,
    count_cumulants,
    count_multi_indices,
    multi_indices,
)
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.model.symbols import (
    cumulant_name,
    drift_name,
    naming_for,
    parameter_names,
)
from identifiability.symbolic.formulas.cumulant_formulas import solve_within
from identifiability.symbolic.formulas.labelled_matrix import LabelledMatrix
from identifiability.symbolic.formulas.rational_functions import quotient
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
)
from identifiability.symbolic.nodes import names_at
from identifiability.symbolic.treks.ancestry import Ancestry
from identifiability.symbolic.values import Given, values_by_symbol
from identifiability.symbolic.zeta_values import Value, WeightRing

MOST_CELLS = 1_000_000
_FEW_CELLS = 200_000  # Filled in about a tenth of a second.
_ZERO = Expression("0")
_SMALLER = "Use a smaller graph or a lower order"


def a_matrix(
    graph: GraphLike,
    *,
    order: int = 2,
    graph_columns: bool = False,
    substitute: bool = False,
    values: Given | None = None,
    symbols: str = "positions",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> LabelledMatrix:
    """A_k(K), for which A_k(K) vec(M) + vec_u(C_k) = 0.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The order k.
    graph_columns : bool
        Keep one column for each edge of the graph, in place of all d^2.
    substitute : bool
        Write the cumulants as rational functions of the parameters. `values` implies it.
    values : mapping, optional
        Exact values for some parameters, as in `cumulants`.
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
    LabelledMatrix

    Examples
    --------
    >>> a_matrix("1->2, 2->1", order=2)["(1,1)", "2->1"]
    2*Sigma_1_2
    """
    limits, order = Limits(time_limit, memory_limit), checked_order(order)
    every_row = Model.of(read_graph(graph, **reading), order, order)
    return _a(f"A_{order}", every_row, graph_columns, substitute, values, symbols, limits)


def a_off(
    graph: GraphLike,
    *,
    orders: Iterable[int] = (2, 3),
    known_noise: Iterable[int] = (),
    graph_columns: bool = False,
    substitute: bool = False,
    values: Given | None = None,
    symbols: str = "positions",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> LabelledMatrix:
    """The coefficients of vec(M) in the equations whose noise entry is zero or known.

    Entries are in the symbols Sigma_1_2 and K_1_1_2, with 0 where there is no trek.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    orders : iterable of int
        The orders of the equations.
    known_noise : iterable of int
        The orders whose noise cumulant is known, so that all their rows are kept.
    graph_columns : bool
        Keep one column for each edge of the graph, in place of all d^2.
    substitute : bool
        Write the cumulants as rational functions of the parameters. `values` implies it.
    values : mapping, optional
        Exact values for some parameters, as in `cumulants`.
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
    LabelledMatrix

    Examples
    --------
    >>> a_off("1->2, 2->1").matrix.row(1)
    Matrix([[2*K_1_1_2, K_1_1_1, 2*K_1_2_2, K_1_1_2]])
    """
    limits = Limits(time_limit, memory_limit)
    model = Model.of(read_graph(graph, **reading), orders, known_noise)
    return _a("A_off", model, graph_columns, substitute, values, symbols, limits)


def _a(
    name: str,
    model: Model,
    graph_columns: bool,
    substitute: bool,
    values: Given | None,
    symbols: str,
    limits: Limits,
) -> LabelledMatrix:
    graph = model.graph
    names = parameter_names(graph, model.orders)
    given = values_by_symbol(values, graph, names, naming_for(graph, symbols))
    height = count_cumulants(model.size, model.orders)
    width = max(len(graph.arcs), 1) if graph_columns else model.size**2
    _require_few_cells(name, height, width)
    columns = list(graph.arcs) if graph_columns else all_arcs(model.size)
    fill = partial(_filled_a, name, model, columns, bool(substitute or given), given, symbols)
    if height * width <= _FEW_CELLS:
        return fill(limits)
    return limits.run(partial(fill, Limits(None, None)), small=False, remedy=_SMALLER)


def _filled_a(
    name: str,
    model: Model,
    columns: Sequence[Arc],
    in_parameters: bool,
    given: Mapping[str, Value],
    symbols: str,
    limits: Limits,
) -> LabelledMatrix:
    graph, rows = model.graph, model.fixed_rows()
    entries = list(assembly.a_entries(model.size, rows, columns))
    used = sorted({cumulant for *_, cumulant in entries})
    if in_parameters:
        remedy = f"Give some parameters exact values ({option('values')})"
        found = solve_within(limits, graph, given, used, remedy)
    else:
        tops = [top for order in model.orders for top in graph.noise_support(order)]
        reached = filter(Ancestry(model.size, graph.arcs, tops).has_trek, used)
        found = {index: Expression.symbol(cumulant_name(index)) for index in reached}
    cells, naming = [[_ZERO] * len(columns) for _ in rows], naming_for(graph, symbols)
    for row, column, count, cumulant in entries:
        if cumulant in found:
            cells[row][column] = found[cumulant].times(count).named(naming)
    return LabelledMatrix(
        name,
        graph,
        model.orders,
        given,
        tuple(names_at(graph, row) for row in rows),
        tuple(names_at(graph, column) for column in columns),
        tuple(map(tuple, cells)),
        in_parameters,
        symbols,
    )


def b_matrix(
    graph: GraphLike,
    *,
    order: int = 2,
    values: Given | None = None,
    symbols: str = "positions",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> LabelledMatrix:
    """B_k(M), for which B_k(M) vec_u(K) + vec_u(C_k) = 0, in the symbols m_b_a.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The order k.
    values : mapping, optional
        Exact values for some parameters, as in `cumulants`.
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
    LabelledMatrix

    Examples
    --------
    >>> b_matrix("1->2", order=2).matrix.row(1)
    Matrix([[m_2_1, m_1_1 + m_2_2, 0]])
    """
    limits, order = Limits(time_limit, memory_limit), checked_order(order)
    read = read_graph(graph, **reading)
    given = values_by_symbol(values, read, parameter_names(read, []), naming_for(read, symbols))
    size = count_multi_indices(read.size, order)
    _require_few_cells(f"B_{order}", size, size)
    job = partial(_filled_b, read, order, given, symbols)
    return limits.run(job, small=size**2 <= _FEW_CELLS, remedy=_SMALLER)


def _filled_b(graph: Graph, order: int, given: Mapping[str, Value], symbols: str) -> LabelledMatrix:
    weights = {arc: given.get(drift_name(arc), drift_name(arc)) for arc in graph.arcs}
    drift, denominator = WeightRing(weights.values()).cleared(weights)
    nodes, naming = range(graph.size), naming_for(graph, symbols)
    by_rows = [[drift.get((source, target), 0) for source in nodes] for target in nodes]
    cells = tuple(
        tuple(_ZERO if e == 0 else quotient(e, denominator).expression().named(naming) for e in row)
        for row in assembly.b_matrix(by_rows, order)
    )
    labels = tuple(names_at(graph, index) for index in multi_indices(graph.size, order))
    return LabelledMatrix(
        f"B_{order}", graph, (order,), given, labels, labels, cells, True, symbols
    )


def _require_few_cells(name: str, height: int, width: int) -> None:
    if height * width > MOST_CELLS:
        raise TooLargeError(
            f"{name} would have about {height:,} × {width:,} entries, and {MOST_CELLS:,} is the "
            f"most that can be written in symbols. {_SMALLER}."
        )
