"""The proof that no matrix on a pattern is stable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from identifiability.model.phrases import listed
from identifiability.report import page
from identifiability.report.proofs.frame import CERTIFICATE
from identifiability.report.proofs.notation import (
    MOST_LISTED,
    Notation,
    bracketed_matrix,
    equalities,
)

if TYPE_CHECKING:
    from identifiability.appendix.spectra import Emptiness
    from identifiability.certificates.schema.stability import HurwitzMinor, Term

_MOST_CHARACTERS = 4000


def proof(found: Emptiness, notation: Notation) -> list[str]:
    size = len(found.nodes)
    if size == 1:
        return [
            f"The node {notation.nodes(found.nodes)} has no self-loop and lies on no cycle. With "
            "the nodes in a suitable order $M$ is block triangular, and this node is a block of "
            "its own, with the entry zero. So zero is an eigenvalue of $M$."
        ]
    lines, name = [], "M"
    if size < len(notation.labels):
        name = "N"
        lines = [
            "The matrix $M$ is block triangular over the strongly connected components of $G$, so "
            f"it is stable only if its block $N$ on the nodes {notation.nodes(found.nodes, 30)} is."
        ]
    lines.append(
        rf"Write $\det(sI - {name}) = s^n + a_1 s^{{n-1}} + \dots + a_n$, with $n = {size}$."
    )
    if found.coefficients and sum(map(len, found.coefficients)) <= _MOST_CHARACTERS:
        texts = enumerate(map(notation.polynomial, found.coefficients))
        lines += ["Then", equalities([(f"a_{{{k}}}", text) for k, text in texts if k])]
    if found.k is not None:
        return [*lines, *_vanishing_coefficient(found.k, size, found.crowded, notation)]
    return [*lines, *_identity(found.terms, size, notation)]


def _vanishing_coefficient(
    k: int, size: int, crowded: Sequence[int], notation: Notation
) -> list[str]:
    cause = "none of these nodes has a self-loop"
    if k > 1:
        cause = f"no disjoint cycles of $G$ cover exactly {k} of these nodes"
    check = f" (see {CERTIFICATE})" if size > 10 and k > 1 else ""
    if 0 < len(crowded) <= MOST_LISTED:
        check = f", since {notation.nodes(crowded)} have too few children there to take one each"
    return [
        "A real polynomial whose roots have negative real parts is a product of factors $s + p$ "
        "and $s^2 + ps + q$ with $p, q > 0$, so all its coefficients are positive. But each term "
        "of $a_k$ is the product of the weights along disjoint cycles that cover $k$ nodes, and "
        f"{cause}{check}. So $a_{{{k}}} = 0$ for every $M$, and none is stable."
    ]


def _identity(terms: Sequence[Term], size: int, notation: Notation) -> list[str]:
    minors = list(dict.fromkeys(minor for term in terms for minor in term.minors))
    larger = [minor for minor in minors if len(minor.rows) > 1]
    names = {minor: _hurwitz_entry(minor.rows[0], minor.columns[0], size) for minor in minors}
    names |= {minor: f"H_{{{number}}}" for number, minor in enumerate(larger, 1)}
    lines = ["Suppose that $M$ is stable. Then every $a_k$ is positive."]
    if larger:
        these = "are these minors" if len(larger) > 1 else "is this minor"
        lines.append(f"So {these} of the Hurwitz matrix $(a_{{2j-i}})$, where $a_0 = 1$:")
        lines += [_determinant(names[minor], minor, size) for minor in larger]
        lines += _why_positive(
            len(larger), [names[minor] for minor in larger if not _is_leading(minor)]
        )
    if any(term.squares for term in terms):
        lines.append(
            "Stability is an open condition, so we may take the weight of every edge to be "
            "non-zero, and its square to be positive."
        )
    products = []
    for term in terms:
        powers = Counter(names[minor] for minor in term.minors)
        powers.update([notation.entry("M", arc[::-1]) for arc in term.squares] * 2)
        factors = (name if n == 1 else f"{name}^{{{n}}}" for name, n in powers.items())
        products.append(" ".join([str(term.weight)] * (term.weight != 1) + [*factors]))
    return [
        *lines,
        "But expanding in the entries of $M$ gives the identity",
        page.display(" + ".join(products) + " = 0,"),
        "whose left side is positive. So no $M$ is stable.",
    ]


def _hurwitz_entry(row: int, column: int, size: int) -> str:
    k = 2 * column - row + 1
    return "1" if k == 0 else f"a_{{{k}}}" if 0 < k <= size else "0"


def _determinant(name: str, minor: HurwitzMinor, size: int) -> str:
    rows = [[_hurwitz_entry(i, j, size) for j in minor.columns] for i in minor.rows]
    matrix, _ = bracketed_matrix(rf"{name} = \det", rows)
    return rf"\[ {matrix} \]"


def _is_leading(minor: HurwitzMinor) -> bool:
    return minor.rows == minor.columns == tuple(range(len(minor.rows)))


def _why_positive(count: int, not_leading: Sequence[str]) -> list[str]:
    criterion = "For a leading minor that is the criterion of Routh and Hurwitz."
    if not not_leading:
        return [criterion]
    return [
        criterion if len(not_leading) < count else "",
        "For "
        f"{listed([f'${name}$' for name in not_leading])} use Routh's continued fraction: a stable "
        "polynomial is a positive multiple of $P_n + P_{n-1}$, where $P_{-1} = 0$, $P_0 = 1$, "
        "$P_k = c_k s P_{k-1} + P_{k-2}$ and $c_k > 0$. Written in the $c_k$, such a minor is a "
        "non-zero polynomial with positive coefficients.",
    ]
