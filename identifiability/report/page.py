"""Formulas and tables that stay on a page of LaTeX, with no package but amsmath.

TeX breaks neither a display nor an array, so widths are estimated here, generously, in ems.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from math import ceil

from identifiability.report.document import Formula, Table
from identifiability.report.escaping import in_standard_fonts, latex_text

PAGE_WIDTH = 32.0
"""The text of the article class is 33 to 34.5 ems wide."""
_COLUMN_GAP = 1.0
_SMALL, _SMALL_GAP = 0.86, 0.6
_SMALL_TYPE = r"\mbox{\footnotesize\setlength{\arraycolsep}{3pt}\("
_MOST_ROWS = 26
_TERMS_IN_A_PARAGRAPH = 200
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_WIDTHS = {
    **dict.fromkeys("0123456789", 0.5),
    **dict.fromkeys("()[].,;:!'~ ", 0.4),
    **dict.fromkeys("+-", 1.25),
    **dict.fromkeys("mwMW", 1.0),
    **dict.fromkeys(["=", r"\to", r"\leftarrow", r"\cdots", r"\det", r"\quad", r"\neq"], 1.6),
    **dict.fromkeys([r"\left", r"\right", r"\allowbreak", r"\mathcal", r"\ensuremath"], 0.1),
    **dict.fromkeys([r"\text", r"\mathrm", r"\mathbf"], 0.0),
}


def width(latex: str) -> float:
    """About how wide this mathematics is. Past several pages' width it is only a lower bound."""
    total = _group_width(token[0] for token in islice(_TOKEN.finditer(latex), 4000))
    return total - 0.45 * latex.startswith("-")  # A sign has no space around it.


def _group_width(tokens: Iterator[str], in_text: bool = False) -> float:
    total = 0.0
    while (token := next(tokens, "}")) != "}":
        total += _atom_width(token, tokens, in_text)
    return total


def _atom_width(token: str, tokens: Iterator[str], in_text: bool) -> float:
    def argument(text: bool = in_text) -> float:
        return _atom_width(next(tokens, " "), tokens, text)

    if token == "{":
        return _group_width(tokens, in_text)
    if token in ("^", "_"):
        return 0.8 * argument()
    if token in (r"\frac", r"\tfrac"):
        return max(argument(), argument()) + 0.3
    if token == r"\text":
        return argument(text=True)
    if token == " " and not in_text:
        return 0.0
    return _WIDTHS.get(token, 0.8 if token.isupper() or len(token) > 1 else 0.55)


def folded(line: str, line_break: str = "\n") -> str:
    """Break a long line of source at spaces: TeX refuses one that overfills its buffer."""
    return re.sub(r"(.{1,1000})(?: |$)", rf"\1{line_break}", line).removesuffix(line_break)


def display(latex: str) -> str:
    """A formula on its own line, or as running text if it is too wide for one."""
    if width(latex) <= PAGE_WIDTH:
        return rf"\[ {latex} \]"
    return f"\\begin{{flushleft}}\n{running(latex)}\n\\end{{flushleft}}"


def running(latex: str) -> str:
    """Mathematics in a paragraph. TeX holds a paragraph in memory, so each is kept short."""
    latex = re.sub(r"([0-9]{12})(?=[0-9]{4})", r"\1\\allowbreak ", latex)
    left, equals, right = latex.rpartition(" = ")
    terms, step = re.split(r" (?=[+-] )", right), _TERMS_IN_A_PARAGRAPH
    pieces = [" ".join(terms[start : start + step]) for start in range(0, len(terms), step)]
    return "$" + folded(left + equals) + "$\\par\n${}".join(map(folded, pieces)) + "$"


def cell_latex(cell: str | Formula) -> str:
    if isinstance(cell, Formula):
        return cell.latex
    return rf"\text{{{latex_text(cell)}}}" if cell else ""


def table_latex(table: Table) -> str:
    """Arrays that each fit the page. A table that starts with an empty cell has a head row."""
    rows = [table.header, *table.rows] if table.header else list(table.rows)
    has_head = bool(table.header) or (len(rows) > 1 and rows[0][0] == "")
    cells = [list(map(cell_latex, row)) for row in rows]
    natural = [max(map(width, set(column))) for column in zip(*cells, strict=True)]
    small = sum(natural) + _COLUMN_GAP * len(natural) > PAGE_WIDTH
    widths = [_SMALL * w + _SMALL_GAP if small else w + _COLUMN_GAP for w in natural]
    if widths[0] + max(widths[1:], default=0) > PAGE_WIDTH:
        return _as_lines(rows, has_head)
    opening, closing = (_SMALL_TYPE, r"\)}") if small else ("", "")
    head, body = (cells[:1], cells[1:]) if has_head else ([], cells)
    return "\n".join(
        rf"\[ {opening}{_array(head, body[start : start + _MOST_ROWS], columns)}{closing} \]"
        for columns in _column_groups(widths)
        for start in range(0, len(body) or 1, _MOST_ROWS)
    )


def _column_groups(widths: Sequence[float]) -> list[list[int]]:
    """Each group repeats the first column, which labels the rows."""
    groups, rest = [[0]], sum(widths[1:])
    even_share = widths[0] + rest / (ceil(rest / (PAGE_WIDTH - widths[0] + 1e-9)) or 1)
    for column in range(1, len(widths)):
        used = sum(widths[taken] for taken in groups[-1])
        if used + widths[column] > PAGE_WIDTH or used > even_share:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _array(head: Sequence[list[str]], body: Sequence[list[str]], columns: Sequence[int]) -> str:
    def line(row: list[str]) -> str:
        # After \\, a bracket would be read as an option, and a star as a variant.
        text = " & ".join(row[column] for column in columns)
        return folded("{}" + text if text[:1] in ("[", "*") else text)

    tall = any(r"\frac" in row[column] for row in body for column in columns)
    top = "".join(line(row) + " \\\\ \\hline\n" for row in head)
    lines = (" \\\\[3pt]\n" if tall else " \\\\\n").join(map(line, body))
    is_matrix = bool(head) and not head[0][0]
    shape = "l|" + "c" * (len(columns) - 1) if is_matrix else "l" * len(columns)
    return f"\\begin{{array}}{{{shape}}}\n{top}{lines}\n\\end{{array}}"


def _as_lines(rows: Sequence[Sequence[str | Formula]], has_head: bool) -> str:
    """For cells too wide for any column: a paragraph for each row, with each cell's heading."""

    def inline(cell: str | Formula) -> str:
        return running(cell.latex) if isinstance(cell, Formula) else folded(latex_text(cell))

    names = rows[0] if has_head else [""] * len(rows[0])
    paragraphs = []
    for row in rows[has_head:]:
        parts = [
            (f"{inline(name)}: " if name else "") + inline(cell)
            for name, cell in zip(names, row, strict=True)
        ]
        paragraphs.append(";\n".join(parts) + r"\par\smallskip")
    return "\n".join([r"\begin{flushleft}", *paragraphs, r"\end{flushleft}"])


def standalone(body: str, *preamble: str) -> str:
    """A document that compiles by itself, with pdfLaTeX, LuaLaTeX or XeLaTeX."""
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage[a4paper, margin=3.2cm]{geometry}",
            r"\usepackage{amsmath}",
            *preamble,
            *_stand_ins(body),
            r"\setlength{\emergencystretch}{4em}",
            r"\begin{document}",
            body,
            r"\end{document}",
        ]
    )


def _stand_ins(body: str) -> list[str]:
    """pdfLaTeX stops at a character that its fonts lack, so such a one is shown by its code."""
    codes = [f"{ord(c):04X}" for c in sorted(set(body)) if not in_standard_fonts(c)]
    lines = [rf"\DeclareUnicodeCharacter{{{code}}}{{{{[U+{code}]}}}}" for code in codes]
    return [r"\ifdefined\Umathchar\else", *lines, r"\fi"] if lines else []
