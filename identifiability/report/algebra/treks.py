"""The reports of `treks`: a list, the zeros, or a sum by a trek rule."""

from __future__ import annotations

from typing import TYPE_CHECKING

from identifiability.algebra.expression import Expression
from identifiability.algebra.rationals import exact
from identifiability.model.indices import count_multi_indices
from identifiability.model.keywords import option
from identifiability.model.phrases import counted
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.labels import (
    cumulant_label,
    path_label,
    row_label,
    symbol_legend,
)
from identifiability.report.document import Block, Formula, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.symbolic.treks.listing import Trek, TrekListing
    from identifiability.symbolic.treks.rules import TrekSum
    from identifiability.symbolic.treks.zeros import ZeroPattern


def trek_label(trek: Trek) -> Formula:
    if len(trek.walks) == 2:
        left, right = trek.walks
        blunt = left[0] != right[0]
        signs = ["<-"] * trek.lengths[0] + ["|-|"] * blunt + ["->"] * trek.lengths[1]
        return path_label([*reversed(left), *right[not blunt :]], signs)
    paths = [path_label(walk, ["->"] * (len(walk) - 1)) for walk in trek.walks]
    return Formula("; ".join(p.text for p in paths), r";\ ".join(p.latex for p in paths))


def explain_trek(trek: Trek, extent: Extent) -> list[Block]:
    return [Table((), [[trek_label(trek), extent.formula(trek._monomial())]])]


def explain_listing(result: TrekListing, extent: Extent) -> list[Block]:
    graph = result.graph
    blocks: list[Block] = [
        Heading(f"Treks between {extent.joined([graph.nodes[end] for end in result.ends])}"),
        Paragraph(describe_reading(graph)),
    ]
    if not result.exists:
        zero = extent.equation(cumulant_label(graph, result.ends), Expression("0"))
        return [*blocks, Paragraph("There is no trek, so for all parameters"), zero]
    text = counted(result.count, "trek")
    if result.max_length is not None:
        text += f" of total length at most {result.max_length}"
    loops = f", leaving out steps along self-loops ({option('walk_loops')})."
    text += "." if result.walk_loops else loops
    if result.endless:
        text += f" Cycles make the list endless; {option('max_length')} says where it stops."
    shown = extent.first(result.treks)
    if not extent.fits(result.count, len(shown)):
        text += f" These are the first {len(shown):,}."
    blocks.append(Paragraph(text))
    rows: list[list[str | Formula]] = [
        [str(trek.length), trek_label(trek), extent.formula(trek._monomial())] for trek in shown
    ]
    if rows:
        kind = "trek" if len(result.ends) == 2 else "walks from the top"
        legend = symbol_legend(graph, [len(result.ends)], {}, result.symbols, extent)
        blocks += [legend, Table(["length", kind, "monomial"], rows)]
    return blocks


def explain_zeros(result: ZeroPattern, extent: Extent) -> list[Block]:
    total = count_multi_indices(result.graph.size, result.order)
    summary = f"Distinct entries that no trek reaches: {len(result.zeros):,} of {total:,}."
    if result.zeros:
        labels = extent.joined([row_label(names).text for names in result.zeros], 100)
        summary += f" These are zero for all parameters: {labels}."
    blocks: list[Block] = [
        Heading(f"Zero pattern of the cumulant of order {result.order}"),
        Paragraph(describe_reading(result.graph)),
        Paragraph(summary),
    ]
    if result.order == 2 and extent.fits(result.graph.size, 20):
        zeros, nodes = set(map(frozenset, result.zeros)), result.graph.nodes
        rows = [[a, *("0" if {a, b} in zeros else "*" for b in nodes)] for a in nodes]
        blocks.append(Table(["", *nodes], rows))
    return blocks


def explain_sum(result: TrekSum, extent: Extent) -> list[Block]:
    graph, k = result.graph, len(result.ends)
    label = cumulant_label(graph, tuple(map(graph.position, result.ends)))
    if result.rule == "series":
        label = Formula(label.text + "(s)", label.latex + "(s)")
    scope = "Every trek is in the sum."
    if not result.complete:
        scope = f"The sum stops at total length {result.max_length} ({option('max_length')})."
    # The rules in zeta leave no symbol for the diagonal noise.
    names_noise = result.order is None or any(name.startswith("c") for name in result.values)
    orders = [k] if names_noise or any(len(top) == k for top in graph.blunt) else []
    return [
        Heading(f"The trek rule '{result.rule}' for {label.text}"),
        Paragraph(describe_reading(graph)),
        Paragraph(f"{_statement(result)} {scope}"),
        symbol_legend(graph, orders, result._given(), result.symbols, extent),
        extent.equation(label, result._sum, unfinished=not result.complete),
    ]


def _statement(result: TrekSum) -> str:
    k = len(result.ends)
    adds = "A trek whose walks have lengths l1, l2, ... with total n adds its monomial times"
    if result.rule == "series":
        return (
            "The cumulant at time s of the process started at zero; it tends to the "
            f"stationary one if M is stable. {adds} s^(n+1) / ((n+1) l1! l2! ...)."
        )
    if result.shift is not None:
        s, loop = exact(result.shift), "[a,a]" if result.symbols == "names" else "_a_a"
        condition = (
            f"The spectral radius of Lambda is below {s}, as was checked exactly."
            if result.converges
            else f"The rule holds if the spectral radius of Lambda is below {s}, which "
            f"depends on the symbols; give M numbers ({option('values')}) to have it checked."
        )
        return (
            f"Write M = Lambda - s I with s = {s}, and let l{loop} be m{loop} + s. Treks are those "
            f"of Lambda. {adds} n! / (({k} s)^(n+1) l1! l2! ...). {condition}"
        )
    rate = "zeta" if result.order == k else f"({result.order} zeta / {k})"
    weights = " Every other edge has weight 1." if result.rule == "unit" else ""
    return (
        f"Every self-loop is -1/({result.order} zeta), and treks do not step along them."
        f"{weights} The diagonal noise is 1 unless given. {adds} "
        f"{rate}^(n+1) n! / (l1! l2! ...)."
    )
