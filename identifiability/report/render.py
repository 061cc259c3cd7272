"""Show a document on a terminal or in a notebook."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from itertools import zip_longest
from typing import NamedTuple

from identifiability.report.document import (
    Block,
    Bullets,
    Document,
    Formula,
    Heading,
    Matrices,
    Matrix,
    Paragraph,
    Table,
)
from identifiability.report.escaping import terminal_text

WIDTH = 96
_GAP = "    "
_ANSI = {None: "1", "good": "1;32", "bad": "1;31", "neutral": "1;33"}
# A bar beside the heading, not coloured letters, reads on light and dark pages alike.
_CSS = {"good": "#009e73", "bad": "#d55e00", "neutral": "#e69f00"}


class Screen(NamedTuple):
    width: int = WIDTH
    colour: bool = False


_screen: ContextVar[Screen | None] = ContextVar("screen", default=None)


@contextmanager
def shown_on(screen: Screen) -> Iterator[None]:
    """Lay out `str(result)` for this screen. Text for files is not affected."""
    token = _screen.set(screen)
    try:
        yield
    finally:
        _screen.reset(token)


def current_screen() -> Screen:
    return _screen.get() or Screen()


def as_text(document: Document, screen: Screen | None = None) -> str:
    screen, parts = screen or Screen(), []
    for block in document:
        parts += [_block_text(block, screen), "\n" if isinstance(block, Heading) else "\n\n"]
    return "".join(parts[:-1])


def as_html(document: Document) -> str:
    return "<div>\n" + "\n".join(_block_html(block) for block in document) + "\n</div>"


def wrapped(text: str, width: int, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        terminal_text(text),
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _block_text(block: Block, screen: Screen) -> str:
    match block:
        case Heading(text, tone):
            # A heading stays on one line, for scripts that read it, unless the screen is narrow.
            text = wrapped(text, screen.width) if screen.width < WIDTH else terminal_text(text)
            return f"\x1b[{_ANSI[tone]}m{text}\x1b[0m" if screen.colour else text
        case Paragraph(text):
            return wrapped(text, screen.width)
        case Bullets(items):
            return "\n".join(wrapped(item, screen.width, "  - ", "    ") for item in items)
        case Formula(text, _):
            return "  " + terminal_text(text)
        case Table():
            return _table_text(block, screen.width)
        case Matrices(items):
            return _side_by_side([_matrix_lines(matrix) for matrix in items], screen.width)


def _cell_text(cell: str | Formula) -> str:
    return terminal_text(cell if isinstance(cell, str) else cell.text)


def _columns(text: str) -> int:
    """How many columns of a terminal the text fills."""
    if text.isascii():
        return len(text)
    spacing = (sign for sign in text if not unicodedata.combining(sign))
    return sum(2 if unicodedata.east_asian_width(sign) in "WF" else 1 for sign in spacing)


def _left(text: str, width: int) -> str:
    return text + " " * (width - _columns(text))


def _right(text: str, width: int) -> str:
    return " " * (width - _columns(text)) + text


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(_columns, column)) for column in zip(*rows, strict=True)]


def _table_text(table: Table, width: int) -> str:
    """A last column of prose wraps within itself. Numbers and formulas are never broken."""
    given = ([table.header] if table.header else []) + list(table.rows)
    rows = [[_cell_text(cell) for cell in row] for row in given]
    widths, lines = _widths(rows), []
    start = 2 + sum(column + 2 for column in widths[:-1])
    for row, cells in zip(rows, given, strict=True):
        last = row[-1]
        if isinstance(cells[-1], str) and 20 <= width - start < len(last):
            last = wrapped(last, width - start).replace("\n", "\n" + " " * start)
        lines.append("  " + "  ".join([*map(_left, row[:-1], widths), last]).rstrip())
    return "\n".join(lines)


def _matrix_lines(matrix: Matrix) -> list[str]:
    names = [terminal_text(name) for name in matrix.names]
    rows = [[_cell_text(cell) for cell in row] for row in matrix.rows]
    widths = _widths([names, *rows] if names else rows)
    margin = max(map(_columns, names), default=-1) + 1
    lines = [terminal_text(matrix.title)]
    if names:
        lines.append(" " * (margin + 2) + "  ".join(map(_right, names, widths)))
    for name, row in zip_longest(names, rows, fillvalue=""):
        lines.append(f"{_left(name, margin)}[ {'  '.join(map(_right, row, widths))} ]")
    return lines


def _side_by_side(boxes: list[list[str]], width: int) -> str:
    widths = [max(map(_columns, box)) for box in boxes]
    if 2 + sum(widths) + len(_GAP) * (len(boxes) - 1) > width:
        return "\n\n".join("\n".join("  " + line for line in box) for box in boxes)
    rows = zip_longest(*boxes, fillvalue="")
    return "\n".join("  " + _GAP.join(map(_left, row, widths)).rstrip() for row in rows)


def _inline_html(content: str | Formula) -> str:
    if isinstance(content, Formula):
        return rf"\({escape(content.latex)}\)"
    text = escape(terminal_text(content))
    if "$" in text or "\\" in text:
        # MathJax does not match a delimiter across elements, nor inside these classes.
        return f'<span class="tex2jax_ignore mathjax_ignore">{text}</span>'
    return text


def _block_html(block: Block) -> str:
    match block:
        case Heading(text, tone):
            bar = tone and f' style="border-left:4px solid {_CSS[tone]};padding-left:.5em"'
            return f"<h4{bar or ''}>{_inline_html(text)}</h4>"
        case Paragraph(text):
            return f"<p>{_inline_html(text)}</p>"
        case Bullets(items):
            return "<ul>" + "".join(f"<li>{_inline_html(item)}</li>" for item in items) + "</ul>"
        case Formula(_, latex):
            return f"<p>$${escape(latex)}$$</p>"
        case Table(header, rows):
            lines = ["".join(f"<th>{_inline_html(cell)}</th>" for cell in header)] if header else []
            lines += ["".join(f"<td>{_inline_html(cell)}</td>" for cell in row) for row in rows]
            return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
        case Matrices(items):
            style = "display:flex;flex-wrap:wrap;gap:1em 3em"
            return f'<div style="{style}">{"".join(map(_matrix_html, items))}</div>'


def _matrix_html(matrix: Matrix) -> str:
    names = [f"<th>{_inline_html(name)}</th>" for name in matrix.names]
    lines = ["<th></th>" + "".join(names)] if names else []
    for name, row in zip(names or [""] * len(matrix.rows), matrix.rows, strict=True):
        lines.append(name + "".join(f"<td>{_inline_html(cell)}</td>" for cell in row))
    caption = f"<caption>{_inline_html(matrix.title)}</caption>"
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table style="text-align:right;margin:0">{caption}{body}</table>'
