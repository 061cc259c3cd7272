"""The proof of the main theorem for one graph, as a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from identifiability.algebra.expression import Expression
from identifiability.algebra.rationals import exact
from identifiability.certificates.checks.proof import verdict_fields
from identifiability.certificates.fields import FORMAT
from identifiability.model.assumptions import Assumptions
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    MultiIndex,
)
from identifiability.model.model import Model
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.paper_proofs import explain_zeta
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.document import Block
from identifiability.report.proofs.paper import zeta_prose
from identifiability.symbolic.nodes import Label
from identifiability.symbolic.proofs.polytree import PolytreeMinor

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class LeibnizTerm:
    """A permutation of the lowest degree: row i takes the column at position `columns[i]`."""

    columns: tuple[int, ...]
    coefficient: Fraction


@dataclass(frozen=True)
class ZetaProof(AlgebraResult):
    """A minor of A_off that is a non-zero polynomial in zeta.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    order : int
        The higher order r.
    node_order : tuple of str
        The nodes, in a topological order of the polytree.
    polytree : tuple of pairs of str
        The edges of the spanning polytree.
    dropped : str
        The node whose self-loop column is left out.
    q : int
        How many edges of the polytree point towards `dropped`.
    lowest_degree : int
        The degree of the determinant's lowest term.
    lowest_coefficient : sympy.Rational
        Its coefficient.
    polynomial : sympy.Expr or None
        The whole determinant in the symbol zeta, if `full` asked for it.
    permutations : tuple or None
        The Leibniz terms of the lowest degree, each with its `columns` and `coefficient`. None
        above six nodes.
    checks : mapping
        The independent computations with which the lowest term agrees.
    rows, columns : tuple of tuples of str
        The minor's labels by node names, in the order that fixes its sign.
    blocks : dict
        The paper's R1 to R4 and C1 to C4. The n-th members of R1, R2, C1 and C2 belong to the
        n-th edge of the polytree.
    entry_degrees : tuple of dict
        For each row, the lowest degree of each non-zero entry, by the column's position.
    minor : sympy.ImmutableSparseMatrix
        The minor.
    certificate : dict
        What `verify` rechecks.
    """

    graph: Graph
    order: int
    node_order: tuple[str, ...]
    polytree: tuple[tuple[str, str], ...]
    dropped: str
    q: int
    lowest_degree: int
    permutations: tuple[LeibnizTerm, ...] | None = field(repr=False)
    checks: Mapping[str, bool] = field(repr=False)
    _coefficient: Fraction = field(repr=False)
    _terms: tuple[tuple[int, Fraction], ...] | None = field(repr=False)

    @property
    def lowest_coefficient(self) -> sympy.Rational:
        return Expression.number(self._coefficient).sympy()

    @property
    def polynomial(self) -> sympy.Expr | None:
        if self._terms is None:
            return None
        return Expression.power_series("zeta", [(n, exact(c)) for n, c in self._terms]).sympy()

    @cached_property
    def rows(self) -> tuple[Label, ...]:
        return self._named(self._layout().rows)

    @cached_property
    def columns(self) -> tuple[Label, ...]:
        return self._named(self._layout().columns)

    @cached_property
    def blocks(self) -> dict[str, tuple[Label, ...]]:
        layout = self._layout()
        both: dict[str, Sequence[MultiIndex]] = {**layout.row_blocks, **layout.column_blocks}
        return {name: self._named(members) for name, members in both.items()}

    @cached_property
    def entry_degrees(self) -> tuple[dict[int, int], ...]:
        layout = self._layout()
        return tuple(map(layout.lowest_degrees, layout.rows))

    @property
    def minor(self) -> sympy.ImmutableSparseMatrix:
        import sympy

        cells = {place: cell.sympy() for place, cell in self._cells().items()}
        return sympy.ImmutableSparseMatrix(len(self.rows), len(self.columns), cells)

    @property
    def certificate(self) -> dict[str, Any]:
        terms = self._terms
        claim = {
            **verdict_fields(Model(self.graph, Assumptions((2, self.order)))),
            "lowest_degree": self.lowest_degree,
            "lowest_coefficient": exact(self._coefficient),
            "polynomial": None if terms is None else [[n, exact(c)] for n, c in terms],
        }
        evidence = {"kind": "proof", "proof": "zeta", **self._choices()}
        return {"format": FORMAT, "claim": claim, "evidence": evidence}

    def to_dict(self) -> dict[str, Any]:
        permutations = self.permutations and [
            {"columns": list(term.columns), "coefficient": exact(term.coefficient)}
            for term in self.permutations
        ]
        return {
            **self.certificate["claim"],
            **self._choices(),
            "order": self.order,
            "q": self.q,
            "rows": list(map(list, self.rows)),
            "columns": list(map(list, self.columns)),
            "blocks": {name: list(map(list, members)) for name, members in self.blocks.items()},
            "permutations": permutations,
            "checks": dict(self.checks),
        }

    def _choices(self) -> dict[str, Any]:
        return {
            "node_order": list(self.node_order),
            "polytree": list(map(list, self.polytree)),
            "dropped": self.dropped,
        }

    def _layout(self) -> PolytreeMinor:
        place = {name: position for position, name in enumerate(self.node_order)}
        tree = [(place[source], place[target]) for source, target in self.polytree]
        return PolytreeMinor(len(place), tree, self.order, place[self.dropped])

    def _named(self, indices: Sequence[Sequence[int]]) -> tuple[Label, ...]:
        return tuple(tuple(self.node_order[node] for node in index) for index in indices)

    def _cells(self) -> dict[tuple[int, int], Expression]:
        layout = self._layout()
        return {
            (position, column): Expression.power_series("zeta", enumerate(entry.coeffs()))
            for position, row in enumerate(layout.rows)
            for column, entry in sorted(layout.polynomials(row).items())
        }

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_zeta(self, extent)

    def _latex_parts(self, extent: Extent, with_prose: bool) -> list[str]:
        return zeta_prose(self, extent)
