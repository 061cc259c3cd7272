"""The paper's two other proofs: the blocks of a disconnected graph, and known noise."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations
from math import prod
from typing import Any

from identifiability.certificates.checks.proof import verdict_fields
from identifiability.certificates.fields import FORMAT
from identifiability.equations.pattern import row_terms, with_node
from identifiability.formats.graphs.loading import GraphLike, read_graph
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InconsistencyError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex, all_arcs, is_diagonal
from identifiability.model.model import Model
from identifiability.model.phrases import counted
from identifiability.report.document import Block, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading
from identifiability.symbolic.expression import Expression, number_text
from identifiability.symbolic.limits import MEMORY_LIMIT, TIME_LIMIT, Limits
from identifiability.symbolic.presentation import (
    AlgebraResult,
    Extent,
    cumulant_label,
    edge_label,
    names_at,
    row_label,
    symbol_legend,
)
from identifiability.symbolic.proofs.requirements import higher_order, require_theorem
from identifiability.symbolic.proofs.zeta import prove
from identifiability.symbolic.proofs.zeta_result import Label, ZetaProof
from identifiability.symbolic.symbols import drift_name, noise_name


@dataclass(frozen=True)
class _Pivot:
    """The only non-zero entry of a row of A_r when M is diagonal: count * K[t,...,t]."""

    row: MultiIndex
    column: Arc
    count: int


def _pivots(columns: Sequence[Arc], order: int) -> tuple[_Pivot, ...]:
    """The minor with the row (t...t s) for each column t -> s, found to be diagonal.

    With M and the noise diagonal no trek joins two nodes, so only diagonal cumulants remain.
    """
    pivots = []
    for column in columns:
        row = with_node((column[0],) * (order - 1), column[1])
        entries = [
            _Pivot(row, (rest[0], target), count)
            for target, count, rest in row_terms(row)
            if is_diagonal(rest)
        ]
        if [entry.column for entry in entries] != [column]:
            raise InconsistencyError(
                "The witness minor is not diagonal, against the paper's proof."
            )
        pivots += entries
    return tuple(pivots)


def _pivot_table(graph: Graph, pivots: Sequence[_Pivot], extent: Extent) -> Table:
    rows = []
    for pivot in extent.first(pivots, 16):
        entry = cumulant_label(graph, pivot.column[:1] * len(pivot.row))
        if pivot.count > 1:
            entry = Formula(f"{pivot.count}*{entry.text}", f"{pivot.count} {entry.latex}")
        row, column = names_at(graph, pivot.row), names_at(graph, pivot.column)
        rows.append([row_label(row), edge_label(column), entry])
    return Table(["row", "column", "entry"], rows)


@dataclass(frozen=True)
class ComponentsProof(AlgebraResult):
    """A_off split into a block for each component and a mixed block, with the rank of each.

    `proofs` has the zeta proof of each component, or None for a single node.
    """

    graph: Graph
    order: int
    components: tuple[Label, ...]
    proofs: tuple[ZetaProof | None, ...] = field(repr=False)
    _mixed: tuple[_Pivot, ...] = field(repr=False)

    @property
    def block_ranks(self) -> tuple[int, ...]:
        return tuple(len(proof.rows) if proof else 0 for proof in self.proofs)

    @property
    def mixed_rank(self) -> int:
        return len(self._mixed)

    @property
    def rank_all_columns(self) -> int:
        return sum(self.block_ranks) + self.mixed_rank

    @property
    def certificate(self) -> dict[str, Any]:
        """What `verify` rechecks."""
        claim = {
            **verdict_fields(Model(self.graph, Assumptions((2, self.order)))),
            # A single node's minor is empty, and its determinant is 1.
            "lowest_terms": [
                [proof.lowest_degree, number_text(proof._coefficient)] if proof else [0, "1"]
                for proof in self.proofs
            ],
            "mixed_rank": self.mixed_rank,
        }
        blocks = [
            proof._choices()
            if proof
            else {"node_order": [*names], "polytree": [], "dropped": names[0]}
            for names, proof in zip(self.components, self.proofs, strict=True)
        ]
        evidence = {"kind": "proof", "proof": "components", "blocks": blocks}
        return {"format": FORMAT, "claim": claim, "evidence": evidence}

    def to_dict(self) -> dict[str, Any]:
        certificate = self.certificate
        return {
            **certificate["claim"],
            "order": self.order,
            "blocks": certificate["evidence"]["blocks"],
            "block_ranks": list(self.block_ranks),
        }

    def _blocks(self, extent: Extent) -> list[Block]:
        count = len(self.components)
        rows: list[list[str | Formula]] = []
        for names, proof in zip(extent.first(self.components), self.proofs, strict=False):
            size = len(names) ** 2
            term = proof._lowest_term_formula(extent) if proof else "(a single node has no row)"
            rows.append([extent.joined(names, 6), f"{size:,}", f"{size - 1:,}", term])
        blocks: list[Block] = [
            Heading(f"The proof by components, for orders 2 and r = {self.order}"),
            Paragraph(describe_reading(self.graph)),
            Heading("1. A block for each component"),
            Paragraph(
                "No trek joins two components, so A_off is block diagonal: a block for each "
                "component, and a mixed block whose rows and columns meet several. A component's "
                "part of M lies in the kernel of its block. The zeta proof shows that nothing "
                "else does:"
            ),
            Table(["component", "columns", "rank", "lowest term of its minor"], rows),
        ]
        if self._mixed:
            blocks += [
                Heading("2. The mixed block"),
                Paragraph(
                    "Take the row (t...t s) for each column t->s between two components. For a "
                    "diagonal M this minor is diagonal, and its entries are not zero, so the "
                    f"block has full rank {self.mixed_rank:,}."
                ),
                _pivot_table(self.graph, self._mixed, extent),
            ]
        scales = "scale" if count == 1 else f"a scale for each of the {count:,} components"
        conclusion = (
            f"A_off has generic rank d² - {count:,} = {self.rank_all_columns:,}, and M is "
            f"generically identifiable up to {scales}."
        )
        return [*blocks, Heading("Conclusion"), Paragraph(conclusion)]


def components_proof(
    graph: GraphLike,
    *,
    order: int = 3,
    self_loops: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
) -> ComponentsProof:
    """Prove for a graph with m components that A_off has generic rank d^2 - m.

    >>> proof = components_proof("1->2, 3->4, 5")
    >>> proof.block_ranks, proof.mixed_rank, proof.rank_all_columns
    ((3, 3, 0), 16, 22)
    """
    limits, order = Limits(time_limit, memory_limit), higher_order(order)
    read = read_graph(graph, self_loops=self_loops)
    require_theorem(Model.of(read, (2, order)), "components")
    small = max(map(len, read.components())) <= 30
    return limits.run(
        _by_components, read, order, small=small, remedy="Use `identifiability check`"
    )


def _by_components(graph: Graph, order: int) -> ComponentsProof:
    components, proofs = graph.components(), []
    for members in components:
        place = {node: position for position, node in enumerate(members)}
        arcs = tuple((place[a], place[b]) for a, b in graph.arcs if a in place)
        part = Graph(names_at(graph, members), arcs)
        proofs.append(prove(part, order) if part.size > 1 else None)
    mixed = sorted((t, s) for one, other in permutations(components, 2) for t in one for s in other)
    names = tuple(names_at(graph, members) for members in components)
    return ComponentsProof(graph, order, names, tuple(proofs), _pivots(mixed, order))


@dataclass(frozen=True)
class KnownNoiseProof(AlgebraResult):
    """A minor of A_r on the graph's edges that is diagonal and non-zero when M is diagonal."""

    graph: Graph
    order: int
    _pivots: tuple[_Pivot, ...] = field(repr=False)
    _witness_determinant: Fraction = field(repr=False)

    @property
    def rows(self) -> tuple[Label, ...]:
        return tuple(names_at(self.graph, pivot.row) for pivot in self._pivots)

    @property
    def columns(self) -> tuple[Label, ...]:
        return tuple(names_at(self.graph, pivot.column) for pivot in self._pivots)

    @property
    def determinant(self) -> Any:
        """The minor's determinant in sympy, in the diagonals of M and of the noise."""
        return self._determinant().sympy()

    @property
    def certificate(self) -> dict[str, Any]:
        """What `verify` rechecks."""
        claim = {
            **verdict_fields(Model(self.graph, Assumptions((self.order,), (self.order,)))),
            "witness_determinant": number_text(self._witness_determinant),
        }
        return {
            "format": FORMAT,
            "claim": claim,
            "evidence": {"kind": "proof", "proof": "known_noise"},
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.certificate["claim"],
            "order": self.order,
            "rows": list(map(list, self.rows)),
            "columns": list(map(list, self.columns)),
            "determinant": self._determinant().text(),
        }

    def _determinant(self) -> Expression:
        powers = Counter(pivot.column[0] for pivot in self._pivots).items()
        constant = prod(Fraction(-pivot.count, self.order) for pivot in self._pivots)
        above = tuple((noise_name((node,) * self.order), power) for node, power in powers)
        below = tuple((drift_name((node, node)), power) for node, power in powers)
        return Expression(number_text(constant), above, below)

    def _blocks(self, extent: Extent) -> list[Block]:
        r, edges = self.order, len(self._pivots)
        blocks: list[Block] = [
            Heading(f"The proof for known noise of order r = {r}"),
            Paragraph(describe_reading(self.graph)),
            symbol_legend(self.graph, [r], {}, extent),
            Heading("1. A point of the model"),
            Paragraph(
                "Let M be diagonal with negative entries. No trek joins two nodes, so the only "
                f"non-zero cumulants are K[a,...,a] = -c{r}_a/({r}*m_a_a)."
            ),
            Heading(f"2. A minor of A_{r} of size {edges:,}"),
            Paragraph("Take the row (t...t s) for each edge t->s. The minor is diagonal:"),
            _pivot_table(self.graph, self._pivots, extent),
        ]
        if extent.fits(self.graph.size, 20):
            blocks.append(extent.equation(Formula("det", r"\det"), self._determinant()))
        conclusion = (
            f"If C_{r} is known and has no zero on its diagonal, A_{r} has generic rank {edges:,} "
            f"on the {counted(edges, 'edge')}, and M is generically identifiable. The same choice "
            f"of rows is diagonal on all {self.graph.size**2:,} columns, so the graph is too."
        )
        return [*blocks, Heading("Conclusion"), Paragraph(conclusion)]


def known_noise_proof(
    graph: GraphLike, *, order: int = 3, self_loops: str = "auto"
) -> KnownNoiseProof:
    """Prove that one order r >= 3 identifies M when C_r is known, diagonal and without zeros there.

    >>> known_noise_proof("1->2").determinant
    -c3_1**2*c3_2/(3*m_1_1**2*m_2_2)
    """
    order = higher_order(order)
    read = read_graph(graph, self_loops=self_loops)
    require_theorem(Model.of(read, order, order), "known_noise")
    # At M = -I/r with identity noise, every diagonal cumulant is 1.
    on_all_columns = prod(pivot.count for pivot in _pivots(all_arcs(read.size), order))
    return KnownNoiseProof(read, order, _pivots(read.arcs, order), Fraction(on_all_columns))
