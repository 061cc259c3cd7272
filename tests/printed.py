"""Read the numbers back from a written proof, and recompute them from the definitions."""

import re
from fractions import Fraction
from itertools import combinations_with_replacement, product

import sympy

_ARRAY = r"\\begin\{array\}\{[^}]*\}\n(.*?)\n\\end\{array\}"
_LETTERS = {r"\mathcal{K}": "K", r"\Sigma": "K", r"\mu": "K"}


def formula(latex):
    """Sums of products, in symbols such as M12, K112, a3 and K12e1. Nodes are single digits."""
    latex = re.sub(r"(?<=\d)\\allowbreak (?=\d)", "", latex).replace(r"\allowbreak", "")
    for letter, name in _LETTERS.items():
        latex = latex.replace(letter, name)
    latex = re.sub(r"\^\{\((\d+)\)\}_\{(\d+)\}", r"_{\2e\1}", latex)
    latex = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)", re.sub(r"_\{(\w+)\}", r"\1", latex))
    latex = re.sub(r"\^\{(\d+)\}", r"**\1", latex.replace("'", "p").replace(r"\cdot", ""))
    latex = re.sub(r"(?<=[\w)])\s+(?=[\w(])", "*", latex.strip())
    names = {name: sympy.Symbol(name) for name in re.findall(r"[A-Za-z]\w*", latex)}
    return sympy.parse_expr(latex, names)


def is_equality(line):
    return line.count("=") == 1 and r"\neq" not in line


def equalities(text):
    """Every pair of a left side and a right side in the lists of a proof."""
    pairs = []
    for block in re.findall(r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", text, re.DOTALL):
        cells = re.split(r" & | \\\\\n", block)
        pairs += [tuple(map(formula, cell.split(" &= "))) for cell in cells]
    for block in re.findall(r"\\begin\{flushleft\}\n(.*?)\n\\end\{flushleft\}", text, re.DOTALL):
        lines = (line.replace("$", "") for line in block.split("\\par\\smallskip\n"))
        pairs += [tuple(map(formula, line.split(" = "))) for line in lines if is_equality(line)]
    return pairs


def values(text, letter):
    """The entries listed under one letter, by positions from 0."""
    return {
        tuple(int(digit) - 1 for digit in match[1]): right
        for left, right in equalities(text)
        if (match := re.fullmatch(letter + r"(\d+)", str(left)))
    }


def _cells(body):
    return [line.split(" & ") for line in re.split(r" \\\\(?: \\hline|\[3pt\])?\n", body)]


def matrix(text, name):
    body = re.search(re.escape(name) + r" = (?:\\det)?\\left\(" + _ARRAY, text, re.DOTALL)[1]
    return sympy.Matrix([list(map(formula, row)) for row in _cells(body)])


def labelled_table(text):
    """The row labels, the column labels and the entries of a table, from all its pieces."""
    cells, rows, columns = {}, {}, {}
    for body in re.findall(_ARRAY, text, re.DOTALL):
        head, *lines = _cells(body)
        for label, *entries in lines if head[0] == "" else ():
            for column, entry in zip(head[1:], entries, strict=True):
                rows[label] = columns[column] = None
                cells[label, column] = formula(entry)
    return list(rows), list(columns), sympy.Matrix([[cells[r, c] for c in columns] for r in rows])


def positions(label):
    return tuple(int(digit) - 1 for digit in re.findall(r"\d", label))


def mode_sum(drift, tensor, index):
    """The left side of one Lyapunov equation, without its noise."""
    return sum(
        drift[node, a] * tensor.get(tuple(sorted((*index[:place], a, *index[place + 1 :]))), 0)
        for (place, node), a in product(enumerate(index), range(drift.rows))
    )


def indices(size, orders):
    return [i for order in orders for i in combinations_with_replacement(range(size), order)]


def solves(drift, noise, cumulants, orders):
    rows = indices(drift.rows, orders)
    return all(mode_sum(drift, cumulants, row) + noise.get(row, 0) == 0 for row in rows)


def solve(drift, noise, orders):
    """By elimination on the equations as they are written."""
    found = {}
    for order in orders:
        rows = indices(drift.rows, [order])
        operator = sympy.Matrix([[mode_sum(drift, {c: 1}, row) for c in rows] for row in rows])
        right = sympy.Matrix([-noise.get(row, 0) for row in rows])
        solution = operator.to_DM().to_field().lu_solve(right.to_DM().to_field()).to_Matrix()
        found.update(zip(rows, solution, strict=True))
    return found


def unit(size, source, target):
    return sympy.Matrix(size, size, lambda b, a: int((a, b) == (source, target)))


def is_stable(drift):
    """By Lyapunov's criterion, which the proofs do not use."""
    size = drift.rows
    sigma = solve(drift, {(node, node): 1 for node in range(size)}, [2])
    covariance = sympy.Matrix(size, size, lambda a, b: sigma[min(a, b), max(a, b)])
    return all(covariance[:n, :n].det() > 0 for n in range(1, size + 1))


def as_fractions(rows):
    return tuple(tuple(Fraction(str(value)) for value in row) for row in rows.tolist())
