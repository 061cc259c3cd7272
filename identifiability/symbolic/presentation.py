"""How algebra is shown: summarised on a screen, whole in a file, as text or as LaTeX."""

import re
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Literal, TypeVar

from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex
from identifiability.model.phrases import listed
from identifiability.report.document import (
    Block,
    Bullets,
    Document,
    Formula,
    Heading,
    Paragraph,
    Table,
)
from identifiability.report.escaping import latex_text, terminal_text
from identifiability.report.render import as_html, as_text
from identifiability.report.result import Result
from identifiability.symbolic.expression import Expression, name_latex, number_text
from identifiability.symbolic.symbols import cumulant_name

T = TypeVar("T")
_LONGEST_POLYNOMIAL = 600
_MOST_ITEMS = 40
# About this many characters of plain text fill the width of a page once they are typeset.
_LONGEST_DISPLAY = 120
_TERMS_IN_A_PARAGRAPH = 200
_SUMMARY_NOTE = "This is a summary. --out FILE, or text() in Python, gives everything."
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
Medium = Literal["text", "page", "notebook"]


class Extent:
    """Shortens what is long, unless all is wanted, and remembers that it did."""

    def __init__(self, whole: bool, medium: Medium = "text") -> None:
        self.whole, self.medium, self.shortened = whole, medium, False

    def first(self, items: Sequence[T], most: int = _MOST_ITEMS) -> Sequence[T]:
        return items if self.fits(len(items), most) else items[:most]

    def fits(self, size: int, most: int) -> bool:
        fitting = self.whole or size <= most
        self.shortened |= not fitting
        return fitting

    def joined(self, items: Sequence[str], most: int = 12) -> str:
        return listed(items, len(self.first(items, most))) or "none"

    def formula(self, expression: Expression, longest: int = _LONGEST_POLYNOMIAL) -> Formula:
        if self.whole:
            # The LaTeX of a long formula costs more than computing the formula.
            return Formula(expression.text(), "" if self.medium == "text" else expression.latex())
        self.shortened |= expression.is_longer_than(longest)
        return Formula(expression.text(longest), expression.latex(longest))

    def equation(self, left: Formula, expression: Expression) -> Formula:
        right = self.formula(expression)
        text, latex = f"{left.text} = {right.text}", right.latex
        if self.medium == "page" and len(text) > _LONGEST_DISPLAY:
            latex = expression.latex(None if self.whole else _LONGEST_POLYNOMIAL, breakable=True)
        return Formula(text, f"{left.latex} = {latex}")


class AlgebraResult(Result):
    """A result whose str and notebook view summarise what `text` and `latex` give whole."""

    @abstractmethod
    def _blocks(self, extent: Extent) -> list[Block]: ...

    def _document(self, medium: Medium = "text") -> Document:
        extent = Extent(whole=False, medium=medium)
        blocks = self._blocks(extent)
        if extent.shortened:
            # A page has no prose, and a shortened table must not pass for the whole.
            typeset = Formula(_SUMMARY_NOTE, _cell_latex(_SUMMARY_NOTE))
            blocks.append(typeset if medium == "page" else Paragraph(_SUMMARY_NOTE))
        return blocks

    def _repr_html_(self) -> str:
        return as_html(self._document("notebook"))

    def text(self) -> str:
        """The whole result as plain text."""
        return as_text(self._blocks(Extent(whole=True)))

    def latex(self, *, whole: bool = True) -> str:
        """The formulas and tables for LaTeX with amsmath. The prose becomes comments."""
        document = self._blocks(Extent(True, "page")) if whole else self._document("page")
        return "\n".join(map(_block_latex, document))


def _block_latex(block: Block) -> str:
    match block:
        case Heading(text) | Paragraph(text):
            return "% " + _folded(terminal_text(text), "\n% ")
        case Bullets(items):
            return "\n".join("% - " + terminal_text(item) for item in items)
        case Formula(text, latex) if len(text) > _LONGEST_DISPLAY:
            return _paragraphs_latex(latex)
        case Formula(_, latex):
            return rf"\[ {latex} \]"
        case Table(header, rows):
            lines = [" & ".join(map(_cell_latex, row)) for row in [header, *rows] if row]
            body = " \\\\\n".join(map(_folded, lines))
            columns = "l" * len(header or rows[0])
            return f"\\[ \\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}} \\]"


def _paragraphs_latex(latex: str) -> str:
    """A long formula as running text. TeX holds a paragraph in memory, so each is kept short."""
    left, equals, right = latex.rpartition(" = ")
    terms, step = re.split(r" (?=[+-] )", right), _TERMS_IN_A_PARAGRAPH
    pieces = [" ".join(terms[start : start + step]) for start in range(0, len(terms), step)]
    body = left + equals + "$\\par\n${}".join(map(_folded, pieces))
    return f"\\begin{{flushleft}}\n${body}$\n\\end{{flushleft}}"


def _folded(line: str, line_break: str = "\n") -> str:
    """Break a long line of source at spaces: TeX refuses one that overfills its buffer."""
    return re.sub(r"(.{1,1000})(?: |$)", rf"\1{line_break}", line).removesuffix(line_break)


def _cell_latex(cell: str | Formula) -> str:
    if isinstance(cell, Formula):
        return cell.latex
    return rf"\text{{{latex_text(cell)}}}" if cell else ""


def _node_latex(name: str) -> str:
    return name if name.isascii() and name.isdigit() else rf"\text{{{latex_text(name)}}}"


def row_label(names: Sequence[str]) -> Formula:
    return Formula(f"({','.join(names)})", f"({','.join(map(_node_latex, names))})")


def edge_label(edge: Sequence[str]) -> Formula:
    return Formula("->".join(edge), r" \to ".join(map(_node_latex, edge)))


def path_label(parts: Sequence[str], signs: Sequence[str]) -> Formula:
    """Node names with a sign such as -> between each two."""
    spelled = {"->": r" \to ", "<-": r" \leftarrow ", "|-|": r" \mathrel{\vdash\!\dashv} "}
    text, latex = parts[0], _node_latex(parts[0])
    for sign, name in zip(signs, parts[1:], strict=True):
        text, latex = f"{text} {sign} {name}", latex + spelled[sign] + _node_latex(name)
    return Formula(text, latex)


def cumulant_label(graph: Graph, index: MultiIndex) -> Formula:
    """Sigma[a,b] or K[a,b,c], by node names."""
    letter = "Sigma" if len(index) == 2 else "K"
    names = names_at(graph, index)
    by_position = name_latex(cumulant_name(index))
    by_name = f"{name_latex(letter)}_{{{','.join(map(_node_latex, names))}}}"
    return Formula(f"{letter}[{','.join(names)}]", by_position if _is_numbered(graph) else by_name)


def names_at(graph: Graph, positions: Sequence[int]) -> tuple[str, ...]:
    return tuple(graph.nodes[position] for position in positions)


def _is_numbered(graph: Graph) -> bool:
    return all(name == str(position) for position, name in enumerate(graph.nodes, 1))


def symbol_legend(
    graph: Graph, orders: Sequence[int], values: Mapping[str, Fraction], extent: Extent
) -> Paragraph:
    typeset = extent.medium == "notebook"
    weight, a, b = ("mⱼᵢ", "i", "j") if typeset else ("m_b_a", "a", "b")
    text = f"{weight} is M[{b},{a}], the weight of the edge {a}->{b}."
    for order in orders:
        noise = f"c⁽{str(order).translate(_RAISED)}⁾ᵢ" if typeset else f"c{order}_a"
        text += f" {noise} is the diagonal entry of the noise cumulant C_{order} at {a}."
    if any(len(index) in orders for index in graph.blunt):
        text += " A blunt edge's entry lists all its nodes."
    if not _is_numbered(graph):
        numbers = [f"{position} = {name}" for position, name in enumerate(graph.nodes, 1)]
        text += f" In symbols the nodes are numbered: {extent.joined(numbers, 40)}."
    if values:
        given = [f"{name} = {number_text(value)}" for name, value in values.items()]
        text += f" Given: {extent.joined(given)}."
    return Paragraph(text)


def values_field(values: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: number_text(value) for name, value in values.items()}
