"""The paper's examples and results on identifiability."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import sympy

from identifiability.certificates.verifier import verify
from identifiability.generic.check import check
from identifiability.reproduction.comparison import Comparison, exactly, in_every_case, misprint
from identifiability.symbolic.formulas.cumulant_formulas import cumulants
from identifiability.symbolic.formulas.labelled_matrices import a_matrix, a_off, b_matrix
from identifiability.symbolic.proofs.components import components_proof
from identifiability.symbolic.proofs.known_noise import known_noise_proof
from identifiability.symbolic.proofs.zeta import zeta_determinant

ZETA = sympy.Symbol("zeta")


def _verified(graph: str, **assumptions: Any) -> dict[str, Any]:
    """The claim of a computation, never of the theorem under test, once the verifier accepts it."""
    certificate = check(graph, method="computation", **assumptions).certificate
    assert certificate is not None
    return verify(certificate)


def at_zeta(graph: str, index: str, order: int = 3) -> sympy.Expr:
    """A cumulant where the proof evaluates it: unit edges and noise, and -1/(rζ) on the loops."""
    formula = cumulants(graph, order=len(index))[tuple(index)]
    loops = {sympy.Symbol(f"m_{i}_{i}"): -1 / (order * ZETA) for i in range(1, 10)}
    return sympy.expand(formula.subs(dict.fromkeys(formula.free_symbols, 1) | loops))


def two_node_example() -> Iterator[Comparison]:
    s11, s12, s22 = sympy.symbols("Sigma_1_1 Sigma_1_2 Sigma_2_2")
    k111, k112, k122, k222 = sympy.symbols("K_1_1_1 K_1_1_2 K_1_2_2 K_2_2_2")
    printed_rows = {
        "11": [2 * s11, 0, 2 * s12, 0],
        "12": [s12, s11, s22, s12],
        "22": [0, 2 * s12, 0, 2 * s22],
        "111": [3 * k111, 0, 3 * k112, 0],
        "112": [2 * k112, k111, 2 * k122, k112],
        "122": [k122, 2 * k112, k222, 2 * k122],
        "222": [0, 3 * k122, 0, 3 * k222],
    }
    stacked = [row for k in (2, 3) for row in a_matrix("two-cycle", order=k).matrix.tolist()]
    rows = dict(zip(printed_rows, stacked, strict=True))
    for label, printed in printed_rows.items():
        yield exactly(f"row ({label}) of A", printed, rows[label])
    note = "The case formulas for A_2 and A_3 drop the edge's source; the general one has it."
    yield misprint("A_2 at (11), 2->1, by cases", 2 * s11, 2 * s12, rows["11"][2], note)
    yield misprint("A_3 at (111), 2->1, by cases", 3 * k111, 3 * k112, rows["111"][2], note)

    z, half = ZETA, sympy.Rational(3, 2)
    printed_cumulants = {
        "11": half * z,
        "12": half**2 * z**2,
        "22": half * z + 2 * half**3 * z**3,
        "111": z,
        "112": z**2,
        "122": 2 * z**3,
        "222": z + 6 * z**4,
    }
    for index, printed in printed_cumulants.items():
        yield exactly(f"cumulant ({index}) for the edge 1->2", printed, at_zeta("1->2", index))
    yield misprint(
        "cumulant (112) for the printed M",
        z**2,
        2 * z**3,
        at_zeta("2->1", "112"),
        "The printed M and its figure have the edge 2->1; the printed cumulants belong to 1->2.",
    )
    yield misprint(
        "determinant of A_off without 1->1",
        half * z**7 + 3 * z**4 / 4,
        3 * z**4 / 4 - 3 * z**5 - 3 * z**7,
        zeta_determinant("1->2", full=True).polynomial,
        "The lowest term is right, and so is the conclusion.",
    )
    yield exactly("generic rank of A_off", 3, _verified("two-cycle")["rank"])


def main_theorem() -> Iterator[Comparison]:
    for order in (3, 4, 5):
        claim = _verified("first-figure", orders=(2, order))
        found = claim["rank_all_columns"], claim["verdict"]
        yield exactly(f"first figure, r = {order}: rank, verdict", (15, "up_to_scale"), found)
    for graph in ("missing-one-loop", "missing-two-loops"):
        claim = _verified(graph)
        found = claim["stable"], claim["verdict"]
        yield exactly(f"{graph}: stable, verdict", (True, "up_to_scale"), found)


def gaussian_counterexample() -> Iterator[Comparison]:
    gaussian = _verified("gaussian-counterexample", orders=(2,), known_noise=(2,))
    yield exactly("from the covariance, noise known", "not_identifiable", gaussian["verdict"])
    yield exactly(
        "with third cumulants", "up_to_scale", _verified("gaussian-counterexample")["verdict"]
    )


def components_corollary() -> Iterator[Comparison]:
    for graph, size, count in (("1->2, 3", 3, 2), ("1->2, 3->4, 5", 5, 3), ("1, 2, 3, 4", 4, 4)):
        found = _verified(graph)["rank_all_columns"]
        yield exactly(f"rank d^2 - m for {graph}", size**2 - count, found)
    yield misprint(
        "block ranks for 1->2, 3->4, 5",
        (1, 1, 0),
        (3, 3, 0),
        components_proof("1->2, 3->4, 5").block_ranks,
        "The proof prints |S| - 1 and d - m for |S|^2 - 1 and d^2 - m.",
    )


def known_noise_proposition() -> Iterator[Comparison]:
    graphs = ("first-figure", "gaussian-counterexample", "two-cycle", "1->2, 3->4, 5")
    verdicts = [
        _verified(graph, orders=(order,), known_noise=(order,))["verdict"]
        for graph, order in product(graphs, (3, 4))
    ]
    yield in_every_case("identifiable with C_r known", [v == "identifiable" for v in verdicts])
    m1, m2, c1, c2 = sympy.symbols("m_1_1 m_2_2 c3_1 c3_2")
    first, second = -c1 / (3 * m1), -c2 / (3 * m2)
    yield exactly(
        "determinant at a diagonal M, for 1->2",
        first * (3 * first) * (3 * second),
        known_noise_proof("1->2").determinant,
    )


def covariance_corollary() -> Iterator[Comparison]:
    """The corollary rests on the derivative of A vec(M) in the cumulants being B(M)."""
    blocks = [b_matrix("two-cycle", order=order) for order in (2, 3)]
    labels = [label for block in blocks for label in block.rows]
    whole, a = sympy.diag(*(block.matrix for block in blocks)), a_off("two-cycle")
    unknowns = sympy.symbols("Sigma_1_1 Sigma_1_2 Sigma_2_2 K_1_1_1 K_1_1_2 K_1_2_2 K_2_2_2")
    drift = sympy.Matrix(sympy.symbols("m_1_1 m_2_1 m_1_2 m_2_2"))
    derivative = (a.matrix * drift).jacobian(unknowns)
    same = [derivative[row, :] == whole[labels.index(name), :] for row, name in enumerate(a.rows)]
    yield in_every_case("rows of the derivative of A vec(M) are rows of B(M)", same)
    yield misprint(
        "rows of B_2 and B_3 in the corollary, d = 2",
        whole.rows,
        3,
        derivative.rows,
        "Only the rows that A has enter, also when A is all of A_off.",
    )
