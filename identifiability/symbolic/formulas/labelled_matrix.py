"""A matrix of formulas whose rows and columns have labels."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from identifiability.algebra.expression import Expression
from identifiability.certificates.fields import graph_fields
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph, suggest
from identifiability.model.symbols import (
    naming_for,
)
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.formulas import column_label, explain_matrix
from identifiability.report.algebra.labels import row_label
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.document import Block, Formula
from identifiability.symbolic.nodes import Label
from identifiability.symbolic.values import values_field
from identifiability.symbolic.zeta_values import Value

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class LabelledMatrix(AlgebraResult):
    """A matrix of formulas.

    Index it by a row and a column, each a tuple of names or its text, such as "(1,2)" or "1->2".

    Attributes
    ----------
    name : str
        "A_off", or "A_k" or "B_k" with the order for k.
    graph : Graph
        The graph as it was read.
    orders : tuple of int
        The orders of the equations.
    values : mapping
        The values given, by the symbols that number the nodes by position.
    rows, columns : tuple of tuples of str
        The labels, by node names. A column of A is an edge; all other labels are multi-indices.
    symbols : str
        Whether symbols show "positions" or "names".
    matrix : sympy.ImmutableMatrix
        The entries.
    """

    name: str
    graph: Graph
    orders: tuple[int, ...]
    values: Mapping[str, Value]
    rows: tuple[Label, ...]
    columns: tuple[Label, ...]
    _cells: tuple[tuple[Expression, ...], ...] = field(repr=False)
    _in_parameters: bool = field(repr=False)
    symbols: str = "positions"

    def __getitem__(self, labels: tuple[object, object]) -> sympy.Expr:
        if not isinstance(labels, tuple) or len(labels) != 2:
            raise InputError('Give a row and a column, as in matrix["(1,2)", "1->2"].')
        row = _position(labels[0], self.rows, row_label, "row")
        column = _position(labels[1], self.columns, partial(column_label, self.name), "column")
        return self._cells[row][column].sympy()

    @property
    def matrix(self) -> sympy.ImmutableMatrix:
        import sympy

        converted = {cell: cell.sympy() for cell in set().union(*self._cells)}
        cells = [converted[cell] for row in self._cells for cell in row]
        return sympy.ImmutableMatrix(len(self.rows), len(self.columns), cells)

    def to_dict(self) -> dict[str, Any]:
        texts = {cell: cell.text() for cell in set().union(*self._cells)}
        return {
            **graph_fields(self.graph),
            "name": self.name,
            "orders": list(self.orders),
            "values": self._given(),
            "rows": [list(row) for row in self.rows],
            "columns": [list(column) for column in self.columns],
            "matrix": [[texts[cell] for cell in row] for row in self._cells],
        }

    def _given(self) -> dict[str, str]:
        return values_field(self.values, naming_for(self.graph, self.symbols))

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_matrix(self, extent)


def _position(
    label: object, labels: Sequence[Label], show: Callable[[Label], Formula], side: str
) -> int:
    texts = [show(names).text for names in labels]
    if isinstance(label, tuple | list) and (names := tuple(map(str, label))) in labels:
        return labels.index(names)
    if isinstance(label, str) and texts.count(label) == 1:
        return texts.index(label)
    raise InputError(f"No single {side} has the label {label!r}. {suggest(str(label), texts)}")
