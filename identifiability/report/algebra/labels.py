"""Rows, edges, paths and cumulants by node name, and the legend of the symbols."""

from collections.abc import Mapping, Sequence

from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex
from identifiability.model.keywords import option
from identifiability.model.symbols import cumulant_name
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.formula_latex import name_latex, node_latex
from identifiability.report.document import Formula, Paragraph

BLUNT_LATEX = r"\mathrel{\vdash\!\dashv}"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def row_label(names: Sequence[str]) -> Formula:
    return Formula(f"({','.join(names)})", f"({','.join(map(node_latex, names))})")


def edge_label(edge: Sequence[str]) -> Formula:
    return Formula("->".join(edge), r" \to ".join(map(node_latex, edge)))


def path_label(parts: Sequence[str], signs: Sequence[str]) -> Formula:
    """Node names with a sign such as -> between each two."""
    spelled = {"->": r" \to ", "<-": r" \leftarrow ", "|-|": f" {BLUNT_LATEX} "}
    text, latex = parts[0], node_latex(parts[0])
    for sign, name in zip(signs, parts[1:], strict=True):
        text, latex = f"{text} {sign} {name}", latex + spelled[sign] + node_latex(name)
    return Formula(text, latex)


def cumulant_label(graph: Graph, index: MultiIndex) -> Formula:
    """Sigma[a,b] or K[a,b,c], by node names."""
    letter = "Sigma" if len(index) == 2 else "K"
    names = [graph.nodes[node] for node in index]
    by_position = name_latex(cumulant_name(index))
    by_name = f"{name_latex(letter)}_{{{','.join(map(node_latex, names))}}}"
    return Formula(f"{letter}[{','.join(names)}]", by_position if is_numbered(graph) else by_name)


def is_numbered(graph: Graph) -> bool:
    return all(name == str(position) for position, name in enumerate(graph.nodes, 1))


def numbering(graph: Graph, symbols: str, extent: Extent) -> str:
    """The key to the positions in symbols, where they differ from the names."""
    if symbols == "names" or is_numbered(graph):
        return ""
    numbers = [f"{position} = {name}" for position, name in enumerate(graph.nodes, 1)]
    return (
        f" In symbols the nodes are numbered: {extent.joined(numbers, 40)}. "
        f"{option('symbols', 'names')} shows their names."
    )


def symbol_legend(
    graph: Graph, orders: Sequence[int], given: Mapping[str, str], symbols: str, extent: Extent
) -> Paragraph:
    typeset, by_name = extent.medium == "notebook", symbols == "names"
    weight, a, b = ("mⱼᵢ", "i", "j") if typeset else ("m[b,a]" if by_name else "m_b_a", "a", "b")
    text = f"{weight} is M[{b},{a}], the weight of the edge {a}->{b}."
    for order in orders:
        plain = f"c{order}[a]" if by_name else f"c{order}_a"
        noise = f"c⁽{str(order).translate(_RAISED)}⁾ᵢ" if typeset else plain
        text += f" {noise} is the diagonal entry of the noise cumulant C_{order} at {a}."
    if any(len(index) in orders for index in graph.blunt):
        text += " A blunt edge's entry lists all its nodes."
    text += numbering(graph, symbols, extent)
    if given:
        text += f" Given: {extent.joined([f'{name} = {value}' for name, value in given.items()])}."
    return Paragraph(text)
