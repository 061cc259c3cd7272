"""The reports of `zeta`: the paper's three proofs, carried out for one graph."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import TYPE_CHECKING

from identifiability.algebra.expression import Expression
from identifiability.algebra.rationals import exact
from identifiability.model.graph import Graph
from identifiability.model.phrases import counted
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.labels import (
    cumulant_label,
    edge_label,
    row_label,
    symbol_legend,
)
from identifiability.report.document import Block, Bullets, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.symbolic.proofs.components import ComponentsProof
    from identifiability.symbolic.proofs.diagonal_minor import Pivot
    from identifiability.symbolic.proofs.known_noise import KnownNoiseProof
    from identifiability.symbolic.proofs.zeta_result import LeibnizTerm, ZetaProof

_MOST_NODES_FOR_DEGREES = 4
MOST_NODES_FOR_ENTRIES = 20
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


def explain_zeta(proof: ZetaProof, extent: Extent) -> list[Block]:
    d, r = proof.graph.size, proof.order
    edges = extent.joined([edge_label(edge).text for edge in proof.polytree])
    return [
        Heading(f"The main theorem's proof, for orders 2 and r = {r}"),
        Paragraph(describe_reading(proof.graph)),
        Heading("1. A point of the model"),
        Paragraph(
            f"Spanning polytree: {edges}. Order of the nodes: "
            f"{extent.joined(proof.node_order)}. Give its edges weight 1, the self-loops "
            f"-1/({r} zeta), all other edges 0, and take identity noise. Every cumulant is "
            "then a polynomial in zeta."
        ),
        Heading(f"2. A minor of A_off of size d² - 1 = {d * d - 1:,}"),
        Paragraph(
            f"The column {proof.dropped}->{proof.dropped} is dropped. q = {proof.q} counts the "
            f"edges of the polytree that point towards {proof.dropped}."
        ),
        _block_table(proof, extent),
        *_minor_blocks(proof, extent),
        Heading("3. The lowest term of its determinant"),
        *_lowest_blocks(proof, extent),
        Heading("4. Checks"),
        Bullets(_check_lines(proof)),
        Heading("Conclusion"),
        Paragraph(
            f"The determinant is not the zero polynomial, so A_off has generic rank "
            f"{d * d - 1:,}, and M is generically identifiable up to scale."
        ),
    ]


def lowest_term(proof: ZetaProof, extent: Extent) -> Formula:
    d, r, degree = proof.graph.size, proof.order, proof.lowest_degree
    number = exact(proof._coefficient)
    if len(number) <= 30 if extent.medium == "page" else extent.fits(len(number), 60):
        return extent.formula(Expression.power_series("zeta", [(degree, number)]))
    # The closed form has been checked against the number, and it is shorter.
    sign, pairs = "-" if proof._coefficient < 0 else "", comb(d, 2)
    return Formula(
        f"{sign}({r}/2)^{pairs}*({r - 2}/2)^{d - 1}*zeta^{degree}",
        rf"{sign}({r}/2)^{{{pairs}}} ({r - 2}/2)^{{{d - 1}}} \zeta^{{{degree}}}",
    )


def _block_table(proof: ZetaProof, extent: Extent) -> Table:
    rows = []
    for name, members in proof.blocks.items():
        label = row_label if name.startswith("R") else edge_label
        shown = extent.joined([label(member).text for member in members], 6)
        rows.append([name, f"{len(members):,}", _BLOCK_MEANINGS[name], shown])
    return Table(["block", "size", "kind", "members"], rows)


def minor_table(proof: ZetaProof, extent: Extent) -> Table:
    cells, width = proof._cells(), len(proof.columns)
    table: list[list[str | Formula]] = [["", *map(edge_label, proof.columns)]]
    for i, row in enumerate(proof.rows):
        entries = (cells.get((i, j), Expression("0")) for j in range(width))
        table.append([row_label(row), *map(extent.formula, entries)])
    return Table((), table)


def entry_table(proof: ZetaProof, extent: Extent) -> Table:
    entries = [
        [row_label(proof.rows[i]), edge_label(proof.columns[j]), extent.formula(entry)]
        for (i, j), entry in proof._cells().items()
    ]
    return Table(["row", "column", "non-zero entry"], entries)


def degree_table(proof: ZetaProof) -> Table:
    table: list[list[str | Formula]] = [["", *map(edge_label, proof.columns)]]
    for row, degrees in zip(proof.rows, proof.entry_degrees, strict=True):
        cells = (str(degrees.get(j, ".")) for j in range(len(proof.columns)))
        table.append([row_label(row), *cells])
    return Table((), table)


def _minor_blocks(proof: ZetaProof, extent: Extent) -> list[Block]:
    size = proof.graph.size
    if size > MOST_NODES_FOR_ENTRIES:
        return [Paragraph("The entries are too many to write; Python has them as `minor`.")]
    if size == 2:
        return [minor_table(proof, extent)]
    if extent.fits(size, 2):
        return [entry_table(proof, extent)]
    if size > _MOST_NODES_FOR_DEGREES:
        return []
    introduction = Paragraph("The lowest degree of each entry, with a dot for zero:")
    return [introduction, degree_table(proof)]


def _lowest_blocks(proof: ZetaProof, extent: Extent) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(
            "A minimum-weight matching on the entries' lowest degrees shows that no Leibniz "
            f"term has a degree below {proof.lowest_degree:,}. The terms of that degree add up "
            "to the determinant of the entries that such matchings use. They do not cancel:"
        ),
        lowest_term(proof, extent),
    ]
    if proof.permutations is not None:
        introduction = (
            f"{counted(len(proof.permutations), 'permutation')} contribute. All match R3 with C3 "
            "and R4 with C4. The other rows take these columns:"
        )
        blocks += [Paragraph(introduction), permutation_table(proof, proof.permutations, extent)]
    if proof._terms is not None:
        count, degree = counted(len(proof._terms), "term"), proof._terms[-1][0]
        introduction = f"The whole determinant has {count} and degree {degree}:"
        blocks += [Paragraph(introduction), whole_determinant(proof, extent)]
    return blocks


def whole_determinant(proof: ZetaProof, extent: Extent) -> Formula:
    terms = proof._terms or ()
    shown = extent.first(terms, 12 if len(terms) <= 12 else 3)
    series = Expression.power_series("zeta", [(power, exact(value)) for power, value in shown])
    return extent.equation(Formula("det", r"\det A"), series, unfinished=len(shown) < len(terms))


def permutation_table(proof: ZetaProof, terms: Sequence[LeibnizTerm], extent: Extent) -> Table:
    varying = [i for i in range(len(proof.rows)) if len({t.columns[i] for t in terms}) > 1]
    table: list[list[str | Formula]] = [
        ["", *(row_label(proof.rows[i]) for i in varying), "coefficient"]
    ]
    for number, term in enumerate(extent.first(terms, 16), 1):
        taken = [edge_label(proof.columns[term.columns[i]]) for i in varying]
        table.append([str(number), *taken, extent.formula(Expression.number(term.coefficient))])
    return Table((), table)


def _check_lines(proof: ZetaProof) -> list[str]:
    wording = {
        "closed_form": "The closed form ±(r/2)^(d(d-1)/2) (r/2 - 1)^(d-1) zeta^((d-1)(d+2))",
        "summation_lemma": f"The sum in the summation lemma, with q = {proof.q},",
        "permutations": "The sum over the permutations",
        "full_determinant": "The lowest term of the whole determinant",
    }
    return [f"{wording[name]} agrees." for name in proof.checks]


def pivot_table(graph: Graph, pivots: Sequence[Pivot], extent: Extent) -> Table:
    rows = []
    for pivot in extent.first(pivots, 16):
        entry = cumulant_label(graph, pivot.column[:1] * len(pivot.row))
        if pivot.count > 1:
            entry = Formula(f"{pivot.count}*{entry.text}", f"{pivot.count} {entry.latex}")
        row, column = ([graph.nodes[node] for node in side] for side in (pivot.row, pivot.column))
        rows.append([row_label(row), edge_label(column), entry])
    return Table(["row", "column", "entry"], rows)


def component_table(proof: ComponentsProof, extent: Extent) -> Table:
    rows: list[list[str | Formula]] = []
    for names, own in zip(extent.first(proof.components), proof.proofs, strict=False):
        size = len(names) ** 2
        term = lowest_term(own, extent) if own else "(a single node has no row)"
        rows.append([extent.joined(names, 6), f"{size:,}", f"{size - 1:,}", term])
    return Table(["component", "columns", "rank", "lowest term of its minor"], rows)


def explain_components(proof: ComponentsProof, extent: Extent) -> list[Block]:
    count = len(proof.components)
    blocks: list[Block] = [
        Heading(f"The proof by components, for orders 2 and r = {proof.order}"),
        Paragraph(describe_reading(proof.graph)),
        Heading("1. A block for each component"),
        Paragraph(
            "No trek joins two components, so A_off is block diagonal: a block for each "
            "component, and a mixed block whose rows and columns meet several. A component's "
            "part of M lies in the kernel of its block. The zeta proof shows that nothing "
            "else does:"
        ),
        component_table(proof, extent),
    ]
    if proof._mixed:
        blocks += [
            Heading("2. The mixed block"),
            Paragraph(
                "Take the row (t...t s) for each column t->s between two components. For a "
                "diagonal M this minor is diagonal, and its entries are not zero, so the "
                f"block has full rank {proof.mixed_rank:,}."
            ),
            pivot_table(proof.graph, proof._mixed, extent),
        ]
    scales = "scale" if count == 1 else f"a scale for each of the {count:,} components"
    conclusion = (
        f"A_off has generic rank d² - {count:,} = {proof.rank_all_columns:,}, and M is "
        f"generically identifiable up to {scales}."
    )
    return [*blocks, Heading("Conclusion"), Paragraph(conclusion)]


def explain_known_noise(proof: KnownNoiseProof, extent: Extent) -> list[Block]:
    r, edges = proof.order, len(proof._pivots)
    noise, loop = ("[a]", "[a,a]") if proof.symbols == "names" else ("_a", "_a_a")
    blocks: list[Block] = [
        Heading(f"The proof for known noise of order r = {r}"),
        Paragraph(describe_reading(proof.graph)),
        symbol_legend(proof.graph, [r], {}, proof.symbols, extent),
        Heading("1. A point of the model"),
        Paragraph(
            "Let M be diagonal with negative entries. No trek joins two nodes, so the only "
            f"non-zero cumulants are K[a,...,a] = -c{r}{noise}/({r}*m{loop})."
        ),
        Heading(f"2. A minor of A_{r} of size {edges:,}"),
        Paragraph("Take the row (t...t s) for each edge t->s. The minor is diagonal:"),
        pivot_table(proof.graph, proof._pivots, extent),
    ]
    if extent.fits(proof.graph.size, 20):
        blocks.append(extent.equation(Formula("det", r"\det"), proof._determinant()))
    conclusion = (
        f"If C_{r} is known and has no zero on its diagonal, A_{r} has generic rank {edges:,} "
        f"on the {counted(edges, 'edge')}, and M is generically identifiable. The same choice "
        f"of rows is diagonal on all {proof.graph.size**2:,} columns, so the graph is too."
    )
    return [*blocks, Heading("Conclusion"), Paragraph(conclusion)]
