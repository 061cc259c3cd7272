"""The reports of `cumulants` and `equations`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from identifiability.model.phrases import counted, listed
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.labels import (
    cumulant_label,
    edge_label,
    numbering,
    row_label,
    symbol_legend,
)
from identifiability.report.document import Block, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.symbolic.formulas.cumulant_formulas import CumulantFormulas
    from identifiability.symbolic.formulas.labelled_matrix import LabelledMatrix


def explain_cumulants(result: CumulantFormulas, extent: Extent) -> list[Block]:
    entries, graph = result._all(), result.graph
    shown = extent.first(entries)
    blocks: list[Block] = [
        Heading(f"Cumulants of order {result.order} as rational functions, in lowest terms"),
        Paragraph(describe_reading(graph)),
        symbol_legend(graph, [result.order], result._given(), result.symbols, extent),
        *(extent.equation(cumulant_label(graph, index), entry) for index, entry in shown),
    ]
    if len(shown) < len(entries):
        more = counted(len(entries) - len(shown), "more entry", "more entries")
        blocks.append(Paragraph(f"... and {more}."))
    return blocks


def column_label(matrix_name: str, names: Sequence[str]) -> Formula:
    return edge_label(names) if matrix_name.startswith("A") else row_label(names)


def explain_matrix(result: LabelledMatrix, extent: Extent) -> list[Block]:
    columns = extent.first(result.columns, 16)
    table: list[list[str | Formula]] = [["", *(column_label(result.name, c) for c in columns)]]
    labels = [row_label(names) for names in extent.first(result.rows)]
    for label, cells in zip(labels, result._cells, strict=False):
        table.append([label, *(extent.formula(cell, 150) for cell in cells[: len(columns)])])
    height, width = len(result.rows), len(result.columns)
    title: Block = Heading(f"{result.name}: {height:,} × {width:,}")
    if extent.medium == "notebook":
        letter, index = result.name.split("_")
        latex = rf"{letter}_{{\text{{{index}}}}} \quad ({height} \times {width})"
        title = Formula(result.name, latex)
    blocks = [title, Paragraph(describe_reading(result.graph)), _meaning(result, extent)]
    if result._in_parameters:
        orders = result.orders if result.name.startswith("A") else ()
        blocks.append(symbol_legend(result.graph, orders, result._given(), result.symbols, extent))
    return [*blocks, Table((), table)]


def _meaning(result: LabelledMatrix, extent: Extent) -> Paragraph:
    if result.name.startswith("B"):
        return Paragraph(
            "Each row is an equation, and each column multiplies the cumulant that labels it."
        )
    kept = " whose noise entry is zero or known" if result.name == "A_off" else ""
    text = (
        f"Rows are the equations of order {listed([str(order) for order in result.orders])}{kept}, "
        "and the column a->b multiplies M[b,a]."
    )
    if result.graph.hidden:
        text += " Cumulants of hidden nodes enter too, so the rank does not decide identifiability."
    if result._in_parameters:
        return Paragraph(text)
    by_name = result.symbols == "names"
    symbols = "Sigma[a,b] and K[a,b,c]" if by_name else "Sigma_a_b and K_a_b_c"
    nodes = "a, b and c"
    if extent.medium == "notebook":
        symbols, nodes = "Σᵢⱼ and 𝒦ᵢⱼₖ", "i, j and k"
    return Paragraph(
        f"{text} {symbols} are the cumulants of the nodes {'' if by_name else 'at positions '}"
        f"{nodes}. Those that no trek reaches are 0."
        + numbering(result.graph, result.symbols, extent)
    )
