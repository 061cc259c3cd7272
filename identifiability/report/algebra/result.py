"""What every result in symbols offers: a summary, the whole text, and LaTeX."""

from abc import abstractmethod

from identifiability.model.keywords import as_keyword, current_spelling, option
from identifiability.report import page
from identifiability.report.algebra.extent import Extent, Medium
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


class AlgebraResult(Result):
    """A result whose str and notebook view summarise what `text` and `latex` give whole."""

    @abstractmethod
    def _blocks(self, extent: Extent) -> list[Block]: ...

    def _document(self, medium: Medium = "text") -> Document:
        extent = Extent(whole=False, medium=medium)
        blocks = self._blocks(extent)
        return [*blocks, Paragraph(_summary_note("text()"))] if extent.shortened else blocks

    def _repr_html_(self) -> str:
        return as_html(self._document("notebook"))

    def text(self) -> str:
        """The whole result as plain text."""
        return as_text(self._blocks(Extent(whole=True)))

    def latex(self, *, whole: bool = True, standalone: bool = False) -> str:
        """The result for LaTeX with amsmath.

        Parameters
        ----------
        whole : bool
            False shortens long formulas and lists, and says so on the page.
        standalone : bool
            Give a document that compiles by itself.

        Returns
        -------
        str
            A proof is prose. Other results are formulas and tables to paste into your own text,
            so their explanations are comments, unless `standalone` is given.
        """
        extent = Extent(whole, "page")
        parts = self._latex_parts(extent, standalone)
        if extent.shortened:  # A shortened table must not pass for the whole.
            parts.append(rf"\[ \text{{{latex_text(_summary_note('latex()'))}}} \]")
        return page.standalone("\n".join(parts)) if standalone else "\n".join(parts)

    def _latex_parts(self, extent: Extent, with_prose: bool) -> list[str]:
        return [_block_latex(block, with_prose) for block in self._blocks(extent)]


def _summary_note(method: str) -> str:
    whole = method if current_spelling() is as_keyword else f"{option('out')} FILE"
    return f"This is a summary. {whole} gives everything."


def _block_latex(block: Block, with_prose: bool) -> str:
    if isinstance(block, Formula):
        return page.display(block.latex)
    if isinstance(block, Table):
        return page.table_latex(block)
    assert isinstance(block, Heading | Paragraph | Bullets)
    lines = block.items if isinstance(block, Bullets) else [block.text]
    if not with_prose:
        return "\n".join("% " + page.folded(terminal_text(line), "\n% ") for line in lines)
    text = "\n\n".join(page.folded(latex_text(line)) for line in lines)
    return rf"\subsection*{{{text}}}" if isinstance(block, Heading) else f"\n{text}\n"
