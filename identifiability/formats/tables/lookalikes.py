"""What is given in place of observations, or hides among them, and what to say about it."""

import re
from collections.abc import Sequence

import numpy as np

from identifiability.formats.cells import SAMPLE_ROWS
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_integer, is_number, plain_number
from identifiability.formats.tables.layout import is_index_name, is_word
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import listed

_AS_CSV = "Write the table as CSV, with write.csv in R or to_csv in pandas."
_OBSERVATIONS_NEEDED = (
    "The observations themselves are needed, one in each row, since the estimate uses more than "
    "their covariances."
)
_R_VALUE = r"(?:structure|list|c|data\.frame|matrix)\("
_BEGINNINGS = {
    _R_VALUE: (
        "R code, as dput writes it. In R, write a CSV file with "
        '`write.csv(dget("FILE"), "table.csv")`.'
    ),
    rf"[\w.`\"]+\s*<-\s*{_R_VALUE}": (
        "R code, as dump writes it. In R, write a CSV file with "
        '`write.csv(source("FILE")$value, "table.csv")`.'
    ),
    r"/covariance\b": f"a covariance matrix in Tetrad's format. {_OBSERVATIONS_NEEDED}",
    r"%%MatrixMarket": (
        "a Matrix Market file. In Python, write an npy file with "
        '`numpy.save("table.npy", scipy.sparse.coo_array(scipy.io.mmread("FILE")).toarray())`.'
    ),
    r"(?i:(?:%[^\n]*\n\s*+)*@relation\s)": "Weka's ARFF format. Save it from Weka as CSV.",
    r"(?i:<(?:\?xml|!doctype|html|table|div|style|graphml)\b)": f"HTML or XML. {_AS_CSV}",
    r"\\begin\{": f"LaTeX. {_AS_CSV}",
    r"(?:strict\s+)?(?:digraph|dag)\b[^\n,;]*\{|Graph Nodes:|[^\s,;]+ ?-> ?[^\s,;]+\s*\Z": (
        "a graph, not a table. Give the observations, one in each row."
    ),
}
# What pandas, tibble and R print below a table that they have cut short.
_ABRIDGED = re.compile(r"\n(?:#[^\n]* more (?:rows?|variables?)\b| ?\[ reached [^\n]*omitted)")
_ELLIPSIS = re.compile(r"\s\.\.\.\s.*\n\[[0-9]+ rows x [0-9]+ columns\]", re.DOTALL)
_TIME_NAME = re.compile(
    r"(?:(?:elapsed|pseudo)[ ._]?)?(?:time(?:[ ._]?(?:stamp|point|step))?|date|days?|hours?)"
    r"(?:[ ._]*[(\[].*|[ ._](?:m?s|sec|min|h|hr|d))?"
)
_LONG = 20


def refuse_other_notation(text: str) -> None:
    start, end = text[:2000].lstrip(), text[-2000:]
    for beginning, what in _BEGINNINGS.items():
        if re.match(beginning, start):
            raise InputError(f"This is {what}")
    if _ABRIDGED.search(end) or _ELLIPSIS.search(end):
        raise InputError(f"This is a printed table with rows or columns left out. {_AS_CSV}")


def refuse_matrix_of_variables(rows: list[list[str]]) -> None:
    """Refuse a table whose rows stand for the same variables as its columns."""
    if _is_triangle(rows) or (len(rows) < SAMPLE_ROWS and _is_covariance(rows)):
        raise InputError(f"This is a covariance or correlation matrix. {_OBSERVATIONS_NEEDED}")
    names, labels = rows[0], [row[0] for row in rows[1:]]
    if len(labels) > 1 and labels in (names, names[1:]) and all(map(is_word, labels)):
        raise InputError(
            "The rows and the columns have the same names, as in a covariance matrix or the "
            f"matrix of a graph. {_OBSERVATIONS_NEEDED}"
        )


def _numeric_rows(rows: list[list[str]]) -> list[list[str]]:
    """Without the header and the names of the rows."""
    unlabelled = (row if is_number(row[0]) else row[1:] for row in rows)
    return [row for row in unlabelled if row and is_number(row[-1])]


def _is_triangle(rows: list[list[str]]) -> bool:
    lengths = [len(row) for row in _numeric_rows(rows[:12])]
    # Tetrad puts the size of the sample and then the names above the triangle.
    has_size = len(rows[0]) == 1 and is_integer(rows[0][0]) and lengths[:2] == [1, 1]
    return len(lengths) > 2 and lengths[has_size:] == [*range(1, len(lengths) + 1 - has_size)]


def _is_covariance(rows: list[list[str]]) -> bool:
    numeric = _numeric_rows(rows)
    size = len(numeric[-1]) if numeric else 0
    square = numeric[-size:]
    if size < 2 or len(numeric) > size + 1 or [len(row) for row in square] != [size] * size:
        return False
    cells = [cell for row in square for cell in row]
    mark = "." if all(is_number(cell, ".") for cell in cells) else ","
    if not all(is_number(cell, mark) for cell in cells):
        return False
    matrix = np.array([float(plain_number(cell, mark)) for cell in cells]).reshape(size, size)
    if not (np.abs(matrix) < 1e100).all() or not (matrix % 1).any():
        return False
    is_symmetric = np.allclose(matrix, matrix.T, rtol=1e-9, atol=0)
    return bool(is_symmetric and (np.diag(matrix) > 0).all() and _is_bounded(matrix))


def _is_bounded(matrix: np.ndarray) -> bool:
    """Whether every correlation would lie strictly between -1 and 1."""
    products = np.outer(np.diag(matrix), np.diag(matrix))
    return bool((np.triu(matrix, 1) ** 2 < products).all())


def warn_of_bookkeeping(names: Sequence[str], values: np.ndarray) -> None:
    """Warn of the columns that look like a time or an index."""
    top = values[:_LONG]
    steps, whole = np.diff(top, axis=0), np.count_nonzero(top % 1, axis=0) == 0
    monotone = np.asarray((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0))
    is_long = len(values) >= _LONG
    found: dict[str, list[str]] = {}
    for place, name in enumerate(names):
        column = values[:, place]
        stands_out = is_index_name(name) or (is_long and not whole.all())
        if is_long and monotone[place] and (trend := _trend(column)):
            likeness = f"{trend} from row to row, like a time or an index"
        elif stands_out and whole[place] and _could_count(column):
            likeness = "holds distinct whole numbers, like an index"
        elif _TIME_NAME.fullmatch(name.lower()):
            likeness = "is named like a time"
        else:
            continue
        found.setdefault(likeness, []).append(shown(name))
    for likeness, (first, *others) in found.items():
        more = f" The same goes for {listed(others[:5])}." if others else ""
        warn(
            f"Column {first} {likeness}, but was read as a variable. To leave it out, name the "
            f"others with {option('columns')}.{more}"
        )


def _trend(column: np.ndarray) -> str | None:
    steps = np.diff(column)
    if np.count_nonzero(steps) < 3:  # Such a column marks a group.
        return None
    return "rises" if (steps >= 0).all() else "falls" if (steps <= 0).all() else None


def _could_count(column: np.ndarray) -> bool:
    if len(np.unique(column[:1000])) < len(column[:1000]):
        return False
    is_whole = not (column % 1).any() and np.abs(column).max() < 2**53
    return bool(is_whole and len(np.unique(column)) == len(column))
