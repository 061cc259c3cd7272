"""A_k, A_off and B_k as matrices of formulas."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from identifiability.certificates.fields import graph_fields
from identifiability.equations import assembly as numbers
from identifiability.equations.pattern import row_entries
from identifiability.formats.graphs.loading import GraphLike, read_graph
from identifiability.model.assumptions import Assumptions, checked_order
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import (
    all_arcs,
    count_cumulants,
    count_multi_indices,
    multi_indices,
)
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.report.document import Block, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading
from identifiability.symbolic.expression import Expression
from identifiability.symbolic.formulas.cumulant_formulas import solve_within
from identifiability.symbolic.formulas.parametrisation import Parametrisation
from identifiability.symbolic.formulas.rational_functions import RationalFunction
from identifiability.symbolic.limits import MEMORY_LIMIT, TIME_LIMIT, Limits
from identifiability.symbolic.presentation import (
    AlgebraResult,
    Extent,
    edge_label,
    names_at,
    row_label,
    symbol_legend,
    values_field,
)
from identifiability.symbolic.symbols import checked_values, cumulant_name, parameter_names
from identifiability.symbolic.treks.ancestry import Ancestry

MOST_CELLS = 1_000_000
_ZERO = Expression("0")
_SYMBOLS = "Sigma_a_b and K_a_b_c are the cumulants of the nodes at positions a, b and c."


@dataclass(frozen=True)
class LabelledMatrix(AlgebraResult):
    """A matrix of formulas. `rows` and `columns` label it by node names; `matrix` is sympy's.

    Index it by a row and a column, each a tuple of names or its text, such as "(1,2)" or "1->2".
    """

    name: str
    graph: Graph
    orders: tuple[int, ...]
    values: Mapping[str, Fraction]
    rows: tuple[tuple[str, ...], ...]
    columns: tuple[tuple[str, ...], ...]
    _cells: tuple[tuple[Expression, ...], ...] = field(repr=False)
    _meaning: str = field(repr=False)
    _in_parameters: bool = field(repr=False)

    def __getitem__(self, labels: tuple[Any, Any]) -> Any:
        if not isinstance(labels, tuple) or len(labels) != 2:
            raise InputError('Give a row and a column, as in matrix["(1,2)", "1->2"].')
        row = _position(labels[0], self.rows, row_label, "row")
        column = _position(labels[1], self.columns, self._column_label, "column")
        return self._cells[row][column].sympy()

    def _column_label(self, names: Sequence[str]) -> Formula:
        return edge_label(names) if self.name.startswith("A") else row_label(names)

    @property
    def matrix(self) -> Any:
        import sympy

        converted = {cell: cell.sympy() for cell in set().union(*self._cells)}
        cells = [converted[cell] for row in self._cells for cell in row]
        return sympy.ImmutableMatrix(len(self.rows), len(self.columns), cells)

    def to_dict(self) -> dict[str, Any]:
        return {
            **graph_fields(self.graph),
            "name": self.name,
            "orders": list(self.orders),
            "values": values_field(self.values),
            "rows": [list(row) for row in self.rows],
            "columns": [list(column) for column in self.columns],
            "matrix": [[cell.text() for cell in row] for row in self._cells],
        }

    def _blocks(self, extent: Extent) -> list[Block]:
        columns = extent.first(self.columns, 16)
        table: list[list[str | Formula]] = [["", *map(self._column_label, columns)]]
        for names, cells in zip(extent.first(self.rows), self._cells, strict=False):
            table.append(
                [row_label(names), *(extent.formula(c, 150) for c in cells[: len(columns)])]
            )
        noise_orders = self.orders if self.name.startswith("A") else ()
        legend = symbol_legend(self.graph, noise_orders, self.values, extent)
        height, width = len(self.rows), len(self.columns)
        title: Block = Heading(f"{self.name}: {height:,} × {width:,}")
        meaning = self._meaning
        if extent.medium == "notebook":
            letter, index = self.name.split("_")
            title = Formula(
                self.name, rf"{letter}_{{\text{{{index}}}}} \quad ({height} \times {width})"
            )
            meaning = meaning.replace(
                _SYMBOLS, "Σᵢⱼ and 𝒦ᵢⱼₖ are the cumulants of the nodes at positions i, j and k."
            )
        return [
            title,
            Paragraph(describe_reading(self.graph)),
            Paragraph(meaning),
            *([legend] if self._in_parameters else []),
            Table((), table),
        ]


def a_matrix(
    graph: GraphLike,
    *,
    order: int = 2,
    graph_columns: bool = False,
    substitute: bool = False,
    values: Mapping[Any, Any] | None = None,
    self_loops: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
) -> LabelledMatrix:
    """A_k(K), for which A_k(K) vec(M) + vec_u(C_k) = 0. The options are those of `a_off`.

    >>> a_matrix("1->2, 2->1", order=2)["(1,1)", "2->1"]
    2*Sigma_1_2
    """
    limits, order = Limits(time_limit, memory_limit), checked_order(order)
    read = read_graph(graph, self_loops=self_loops)
    every_row = Model.of(read, order, order)
    return _coefficients(f"A_{order}", every_row, graph_columns, substitute, values, limits)


def a_off(
    graph: GraphLike,
    *,
    orders: Iterable[int] = (2, 3),
    known_noise: Iterable[int] = (),
    graph_columns: bool = False,
    substitute: bool = False,
    values: Mapping[Any, Any] | None = None,
    self_loops: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
) -> LabelledMatrix:
    """The coefficients of vec(M) in the equations whose noise entry is zero or known.

    Entries are in the symbols Sigma_1_2 and K_1_1_2, with 0 where there is no trek. With
    `substitute` they are rational functions of the parameters. `values` gives exact numbers to
    some of those, as in `cumulants`, and implies `substitute`. There are d^2 columns, or with
    `graph_columns` one for each edge.

    >>> a_off("1->2, 2->1").matrix.row(1)
    Matrix([[2*K_1_1_2, K_1_1_1, 2*K_1_2_2, K_1_1_2]])
    """
    limits, assumptions = Limits(time_limit, memory_limit), Assumptions.of(orders, known_noise)
    read = read_graph(graph, self_loops=self_loops)
    return _coefficients(
        "A_off", Model(read, assumptions), graph_columns, substitute, values, limits
    )


def _coefficients(
    name: str,
    model: Model,
    graph_columns: bool,
    substitute: bool,
    values: Mapping[Any, Any] | None,
    limits: Limits,
) -> LabelledMatrix:
    orders = model.orders
    given = checked_values(values, parameter_names(model.graph, orders))
    height = count_cumulants(model.size, orders)
    _require_few_cells(
        name, height, max(len(model.graph.arcs), 1) if graph_columns else model.size**2
    )
    rows = model.fixed_rows()
    columns = list(model.graph.arcs) if graph_columns else all_arcs(model.size)
    parents = neighbour_lists(model.size, columns)[1]
    pattern = [list(row_entries(row, parents)) for row in rows]
    used = sorted({cumulant for entries in pattern for *_, cumulant in entries})
    kept = " whose noise entry is zero or known" if name == "A_off" else ""
    meaning = (
        f"Rows are the equations of order {listed([str(order) for order in orders])}{kept}, and "
        "the column a->b multiplies M[b,a]."
    )
    if substitute or given:
        found = solve_within(
            limits, model.graph, given, used, "Give some parameters exact values (--set)"
        )
    else:
        tops = [top for order in orders for top in model.graph.noise_support(order)]
        reached = filter(Ancestry(model.size, model.graph.arcs, tops).has_trek, used)
        found = {index: Expression.symbol(cumulant_name(index)) for index in reached}
        meaning += f" {_SYMBOLS} Those that no trek reaches are 0."
    cells = []
    for entries in pattern:
        by_arc = {arc: found[index].times(n) for arc, n, index in entries if index in found}
        cells.append(tuple(by_arc.get(arc, _ZERO) for arc in columns))
    labels = (tuple(names_at(model.graph, index) for index in side) for side in (rows, columns))
    return LabelledMatrix(
        name,
        model.graph,
        orders,
        given,
        next(labels),
        next(labels),
        tuple(cells),
        meaning,
        bool(substitute or given),
    )


def b_matrix(
    graph: GraphLike,
    *,
    order: int = 2,
    values: Mapping[Any, Any] | None = None,
    self_loops: str = "auto",
) -> LabelledMatrix:
    """B_k(M), for which B_k(M) vec_u(K) + vec_u(C_k) = 0, in the symbols m_b_a.

    >>> b_matrix("1->2", order=2).matrix.row(1)
    Matrix([[m_2_1, m_1_1 + m_2_2, 0]])
    """
    order = checked_order(order)
    read = read_graph(graph, self_loops=self_loops)
    given = checked_values(values, parameter_names(read, []))
    size = count_multi_indices(read.size, order)
    _require_few_cells(f"B_{order}", size, size)
    weights, nodes = Parametrisation(read, [], given).drift, range(read.size)
    drift = [[weights.get((source, target), 0) for source in nodes] for target in nodes]
    cells = tuple(
        tuple(_ZERO if e == 0 else Expression.of(RationalFunction(e, {})) for e in row)
        for row in numbers.b_matrix(drift, order)
    )
    labels = tuple(names_at(read, index) for index in multi_indices(read.size, order))
    meaning = "Each row is an equation, and each column multiplies the cumulant that labels it."
    return LabelledMatrix(f"B_{order}", read, (order,), given, labels, labels, cells, meaning, True)


def _position(
    label: Any, labels: Sequence[tuple[str, ...]], show: Callable[..., Formula], side: str
) -> int:
    texts = [show(names).text for names in labels]
    if isinstance(label, tuple | list) and (names := tuple(map(str, label))) in labels:
        return labels.index(names)
    if texts.count(label) == 1:
        return texts.index(label)
    raise InputError(f"No single {side} has the label {label!r}. {suggest(str(label), texts)}")


def _require_few_cells(name: str, height: int, width: int) -> None:
    if height * width > MOST_CELLS:
        raise TooLargeError(
            f"{name} would have about {height:,} × {width:,} entries, and {MOST_CELLS:,} is the "
            "most that can be written in symbols. Use a smaller graph or a lower order."
        )
