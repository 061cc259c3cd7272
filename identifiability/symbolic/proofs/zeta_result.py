"""The proof of the main theorem for one graph, as a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import comb
from typing import Any

from identifiability.algebra.rationals import to_fmpq
from identifiability.certificates.checks.proof import verdict_fields
from identifiability.certificates.fields import FORMAT
from identifiability.model.assumptions import Assumptions
from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.model.phrases import counted
from identifiability.report.document import Block, Bullets, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading
from identifiability.symbolic.expression import Expression, number_text
from identifiability.symbolic.presentation import AlgebraResult, Extent, edge_label, row_label
from identifiability.symbolic.proofs.polytree import PolytreeMinor

Label = tuple[str, ...]
_MOST_NODES_FOR_DEGREES = 4
_MOST_NODES_FOR_ENTRIES = 20
_BLOCK_MEANINGS = {
    "R1": "order 2, edges of the polytree",
    "R2": "order r, (i...i j) for edges i->j",
    "R3": "order 2, other pairs",
    "R4": "order r, (i j...j) for i before j",
    "C1": "edges of the polytree",
    "C2": "self-loops",
    "C3": "other edges along the order",
    "C4": "edges against the order",
}


@dataclass(frozen=True)
class LeibnizTerm:
    """A permutation of the lowest degree: row i takes the column at position `columns[i]`."""

    columns: tuple[int, ...]
    coefficient: Fraction


@dataclass(frozen=True)
class ZetaProof(AlgebraResult):
    """A minor of A_off that is a non-zero polynomial in zeta.

    `rows` and `columns` label the minor by node names, in the order that fixes its sign. `dropped`
    is the node whose self-loop column is left out, and `q` counts the edges of the polytree that
    point towards it. `permutations` is None above six nodes. `checks` names the comparisons made.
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
    def lowest_coefficient(self) -> Any:
        """A sympy Rational."""
        return Expression.number(self._coefficient).sympy()

    @property
    def polynomial(self) -> Any:
        """The whole determinant in the sympy symbol zeta, or None if it was not asked for."""
        return None if self._terms is None else _in_zeta(self._terms).sympy()

    @cached_property
    def rows(self) -> tuple[Label, ...]:
        return self._named(self._layout().rows)

    @cached_property
    def columns(self) -> tuple[Label, ...]:
        return self._named(self._layout().columns)

    @cached_property
    def blocks(self) -> dict[str, tuple[Label, ...]]:
        """R1 to R4 and C1 to C4. The n-th members of R1, R2, C1 and C2 belong to the n-th edge."""
        layout = self._layout()
        both: dict[str, Any] = {**layout.row_blocks, **layout.column_blocks}
        return {name: self._named(members) for name, members in both.items()}

    @cached_property
    def entry_degrees(self) -> tuple[dict[int, int], ...]:
        """For each row, the lowest degree of each non-zero entry, by the column's position."""
        layout = self._layout()
        return tuple(map(layout.lowest_degrees, layout.rows))

    @property
    def minor(self) -> Any:
        """The minor as a sympy matrix."""
        import sympy

        cells = {place: cell.sympy() for place, cell in self._cells().items()}
        return sympy.ImmutableSparseMatrix(len(self.rows), len(self.columns), cells)

    @property
    def certificate(self) -> dict[str, Any]:
        """What `verify` rechecks."""
        terms = self._terms
        claim = {
            **verdict_fields(Model(self.graph, Assumptions((2, self.order)))),
            "lowest_degree": self.lowest_degree,
            "lowest_coefficient": number_text(self._coefficient),
            "polynomial": None if terms is None else [[n, number_text(c)] for n, c in terms],
        }
        evidence = {"kind": "proof", "proof": "zeta", **self._choices()}
        return {"format": FORMAT, "claim": claim, "evidence": evidence}

    def to_dict(self) -> dict[str, Any]:
        permutations = self.permutations and [
            {"columns": list(term.columns), "coefficient": number_text(term.coefficient)}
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

    def _lowest_term_formula(self, extent: Extent) -> Formula:
        d, r, degree = self.graph.size, self.order, self.lowest_degree
        if extent.fits(len(number_text(self._coefficient)), 60):
            return extent.formula(_in_zeta([(degree, self._coefficient)]))
        # The closed form has been checked against the number, and it is shorter.
        sign, pairs = "-" if self._coefficient < 0 else "", comb(d, 2)
        return Formula(
            f"{sign}({r}/2)^{pairs}*({r - 2}/2)^{d - 1}*zeta^{degree}",
            rf"{sign}({r}/2)^{{{pairs}}} ({r - 2}/2)^{{{d - 1}}} \zeta^{{{degree}}}",
        )

    def _blocks(self, extent: Extent) -> list[Block]:
        d, r = self.graph.size, self.order
        edges = extent.joined([edge_label(edge).text for edge in self.polytree])
        return [
            Heading(f"The main theorem's proof, for orders 2 and r = {r}"),
            Paragraph(describe_reading(self.graph)),
            Heading("1. A point of the model"),
            Paragraph(
                f"Spanning polytree: {edges}. Order of the nodes: "
                f"{extent.joined(self.node_order)}. Give its edges weight 1, the self-loops "
                f"-1/({r} zeta), all other edges 0, and take identity noise. Every cumulant is "
                "then a polynomial in zeta."
            ),
            Heading(f"2. A minor of A_off of size d² - 1 = {d * d - 1:,}"),
            Paragraph(
                f"The column {self.dropped}->{self.dropped} is dropped. q = {self.q} counts the "
                f"edges of the polytree that point towards {self.dropped}."
            ),
            self._block_table(extent),
            *self._minor_blocks(extent),
            Heading("3. The lowest term of its determinant"),
            *self._lowest_blocks(extent),
            Heading("4. Checks"),
            Bullets(self._check_lines()),
            Heading("Conclusion"),
            Paragraph(
                f"The determinant is not the zero polynomial, so A_off has generic rank "
                f"{d * d - 1:,}, and M is generically identifiable up to scale."
            ),
        ]

    def _block_table(self, extent: Extent) -> Table:
        rows = []
        for name, members in self.blocks.items():
            label = row_label if name.startswith("R") else edge_label
            shown = extent.joined([label(member).text for member in members], 6)
            rows.append([name, f"{len(members):,}", _BLOCK_MEANINGS[name], shown])
        return Table(["block", "size", "kind", "members"], rows)

    def _minor_blocks(self, extent: Extent) -> list[Block]:
        size = self.graph.size
        if size > _MOST_NODES_FOR_ENTRIES:
            return [Paragraph("The entries are too many to write; Python has them as `minor`.")]
        rows, columns = list(map(row_label, self.rows)), list(map(edge_label, self.columns))
        table: list[list[str | Formula]] = [["", *columns]]
        if size == 2:
            cells = self._cells()
            for i, label in enumerate(rows):
                table.append([label, *(extent.formula(cells[i, j]) for j in range(len(columns)))])
            return [Table((), table)]
        if extent.fits(size, 2):
            entries = [
                [rows[i], columns[j], extent.formula(e)] for (i, j), e in self._cells().items()
            ]
            return [Table(["row", "column", "non-zero entry"], entries)]
        if size > _MOST_NODES_FOR_DEGREES:
            return []
        for label, degrees in zip(rows, self.entry_degrees, strict=True):
            table.append([label, *(str(degrees.get(j, ".")) for j in range(len(columns)))])
        return [
            Paragraph("The lowest degree of each entry, with a dot for zero:"),
            Table((), table),
        ]

    def _lowest_blocks(self, extent: Extent) -> list[Block]:
        blocks: list[Block] = [
            Paragraph(
                "A minimum-weight matching on the entries' lowest degrees shows that no Leibniz "
                f"term has a degree below {self.lowest_degree:,}. The terms of that degree add up "
                "to the determinant of the entries that such matchings use. They do not cancel:"
            )
        ]
        blocks.append(self._lowest_term_formula(extent))
        if self.permutations is not None:
            blocks += self._permutation_blocks(self.permutations, extent)
        if self._terms is not None:
            count, degree = counted(len(self._terms), "term"), self._terms[-1][0]
            shown = extent.first(self._terms, 12 if len(self._terms) <= 12 else 3)
            start = extent.equation(Formula("det", r"\det"), _in_zeta(shown))
            if len(shown) < len(self._terms):
                start = Formula(start.text + " + ...", start.latex + r" + \cdots")
            blocks += [Paragraph(f"The whole determinant has {count} and degree {degree}:"), start]
        return blocks

    def _permutation_blocks(self, terms: Sequence[LeibnizTerm], extent: Extent) -> list[Block]:
        varying = [i for i in range(len(self.rows)) if len({t.columns[i] for t in terms}) > 1]
        table: list[list[str | Formula]] = [
            [*(row_label(self.rows[i]) for i in varying), "coefficient"]
        ]
        for term in extent.first(terms, 16):
            taken = [edge_label(self.columns[term.columns[i]]) for i in varying]
            table.append([*taken, extent.formula(Expression.number(term.coefficient))])
        introduction = (
            f"{counted(len(terms), 'permutation')} contribute. All match R3 with C3 and R4 with "
            "C4. The other rows take these columns:"
        )
        return [Paragraph(introduction), Table((), table)]

    def _check_lines(self) -> list[str]:
        wording = {
            "closed_form": "The closed form ±(r/2)^(d(d-1)/2) (r/2 - 1)^(d-1) zeta^((d-1)(d+2))",
            "summation_lemma": f"The sum in the summation lemma, with q = {self.q},",
            "permutations": "The sum over the permutations",
            "full_determinant": "The lowest term of the whole determinant",
        }
        return [f"{wording[name]} agrees." for name in self.checks]


def _in_zeta(terms: Sequence[tuple[int, Fraction]]) -> Expression:
    return Expression.power_series("zeta", ((power, to_fmpq(value)) for power, value in terms))
