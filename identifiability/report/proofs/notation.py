"""How a proof writes a graph's nodes, edges and symbols, and its lists and matrices of numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from identifiability.algebra.rationals import exact
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.phrases import listed
from identifiability.report import page
from identifiability.report.algebra.formula_latex import node_latex, polynomial_latex
from identifiability.report.algebra.labels import edge_label, row_label
from identifiability.report.document import Formula, Table
from identifiability.report.escaping import in_standard_fonts, latex_text

MOST_LISTED = 200
_LONGEST_SUBSCRIPT = 24
_MOST_NODES_IN_SUBSCRIPTS = 16
_MOST_DIGITS = 4000
_MOST_MATRIX_ROWS = 20
_CUMULANT_LETTERS = {1: "mu", 2: "Sigma"}


@dataclass(frozen=True)
class Notation:
    """`labels` are the nodes' names, or numbers where names would make subscripts unreadable."""

    names: tuple[str, ...]
    labels: tuple[str, ...]

    @classmethod
    def of(cls, graph: Graph, order: int) -> Notation:
        repeats = order if graph.size <= _MOST_NODES_IN_SUBSCRIPTS else 1
        is_short = max(map(len, graph.nodes)) * repeats <= _LONGEST_SUBSCRIPT
        written = "".join(map(latex_text, graph.nodes))
        if is_short and all(map(in_standard_fonts, written)) and "," not in written:
            return cls(graph.nodes, graph.nodes)
        return cls(graph.nodes, tuple(str(number + 1) for number in range(graph.size)))

    def node(self, node: int) -> str:
        return node_latex(self.labels[node])

    def nodes(self, nodes: Iterable[int], most: int = MOST_LISTED) -> str:
        return listed([f"${self.node(node)}$" for node in nodes], most)

    def key(self) -> str:
        """The nodes, with their names if they are numbered."""
        if self.labels == self.names:
            return self.nodes(range(len(self.names)))
        pairs = zip(self.labels, self.names, strict=True)
        return listed([f"${label}$ ({prose(name)})" for label, name in pairs], MOST_LISTED)

    def edge(self, arc: Arc) -> str:
        return edge_label([self.labels[node] for node in arc]).latex

    def edges(self, arcs: Iterable[Arc], most: int = MOST_LISTED) -> str:
        return listed([f"${{{self.edge(arc)}}}$" for arc in arcs], most)

    def row(self, index: MultiIndex) -> str:
        return row_label([self.labels[node] for node in index]).latex

    def rows(self, indices: Iterable[MultiIndex]) -> str:
        return listed([f"${self.row(index)}$" for index in indices], MOST_LISTED)

    def entry(self, letter: str, index: Sequence[int]) -> str:
        """A digit after the letter becomes a superscript."""
        return polynomial_latex(letter + "".join(f"_{node + 1}" for node in index), self.labels)

    def cumulant(self, index: MultiIndex, environment: int = 0) -> str:
        return self.entry(f"{_CUMULANT_LETTERS.get(len(index), 'K')}{environment or ''}", index)

    def polynomial(self, polynomial: object) -> str:
        """One in m_b_a or M_b_a, and the cumulants k_i_j..., by positions from 1."""

        def renamed(match: re.Match[str]) -> str:
            cumulant = _CUMULANT_LETTERS.get(match[2].count("_"), "K")
            return {"m": "M", "c": "C", "k": cumulant}[match[1]] + (match[3] or "") + match[2]

        text = re.sub(r"\b([mck])((?:_[0-9]+)+)(?:_e([0-9]+))?", renamed, str(polynomial))
        return polynomial_latex(text, self.labels, breakable=True)

    def matrices(self, named: Mapping[str, Sequence[Sequence[int | Fraction]]]) -> str:
        """Square matrices side by side, or one above the other, or else by their entries."""
        texts = {name: [list(map(exact, row)) for row in rows] for name, rows in named.items()}
        arrays = {name: bracketed_matrix(f"{name} = ", rows) for name, rows in texts.items()}
        if sum(width + 2 for _, width in arrays.values()) - 2 <= page.PAGE_WIDTH:
            return "\\[ " + ", \\qquad\n".join(latex for latex, _ in arrays.values()) + " \\]"
        return "\n".join(
            rf"\[ {latex} \]" if width <= page.PAGE_WIDTH else self._by_entries(name, texts[name])
            for name, (latex, width) in arrays.items()
        )

    def _by_entries(self, name: str, rows: Sequence[Sequence[str]]) -> str:
        entries = [
            (name + self.entry("M", (b, a)).removeprefix("M"), value)
            for b, row in enumerate(rows)
            for a, value in enumerate(row)
            if value != "0"
        ]
        return f"{equalities(entries)}\n(all other entries of ${name}$ are zero)"


def prose(text: str) -> str:
    """Plain text in which even a very long name can break across lines."""
    pieces = re.split(r"(?<=\S{16})(?=\S{8})", text)
    if len(pieces) == 1:
        return latex_text(text)
    return "\\allowbreak{}".join(map(latex_text, pieces))


def is_printable(numbers: Iterable[int | Fraction]) -> bool:
    """Whether these numbers take no more than about a page."""
    bits = (n.numerator.bit_length() + n.denominator.bit_length() for n in numbers)
    return sum(0.3 * size + 10 for size in bits) <= _MOST_DIGITS


def bracketed_matrix(before: str, rows: Sequence[Sequence[str]]) -> tuple[str, float]:
    """The matrix and its width, which is infinite if it is too tall for a page."""
    widths = [max(map(page.width, column)) + 1 for column in zip(*rows, strict=True)]
    body = " \\\\\n".join(" & ".join(row) for row in rows)
    latex = (
        f"{before}\\left(\\begin{{array}}{{{'r' * len(widths)}}}\n{body}\n\\end{{array}}\\right)"
    )
    width = page.width(before) + sum(widths) + 1.5
    return latex, width if len(rows) <= _MOST_MATRIX_ROWS else float("inf")


def labelled_matrix(
    rows: Sequence[str], columns: Sequence[str], cells: Sequence[Sequence[str]]
) -> str:
    def formulas(texts: Iterable[str]) -> list[str | Formula]:
        return [Formula("", text) for text in texts]

    body = [formulas([label, *line]) for label, line in zip(rows, cells, strict=True)]
    return page.table_latex(Table((), [["", *formulas(columns)], *body]))


def equalities(pairs: Sequence[tuple[str, str]]) -> str:
    """Left sides with their values, in as many columns as fit. Pages may break between lines."""
    if not pairs:
        return "(there is none)"
    lefts, rights = (max(map(page.width, side)) for side in zip(*pairs, strict=True))
    count = int((page.PAGE_WIDTH + 1.5) // (lefts + rights + 3.1))
    if not count:
        lines = (page.running(f"{left} = {right}") for left, right in pairs)
        return "\\begin{flushleft}\n" + "\\par\\smallskip\n".join(lines) + "\n\\end{flushleft}"
    height = -(-len(pairs) // count)
    count = -(-len(pairs) // height)
    cells = [f"{left} &= {right}" for left, right in pairs]
    body = " \\\\\n".join(" & ".join(cells[at : at + count]) for at in range(0, len(cells), count))
    return f"{{\\allowdisplaybreaks\\begin{{align*}}\n{body}\n\\end{{align*}}}}%"
