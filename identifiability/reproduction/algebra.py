"""The paper's trek rules, and the lemmas behind its main proof."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import comb

import sympy

from identifiability.model.graph import Graph
from identifiability.points.exact_solution import solve_lyapunov
from identifiability.reproduction.comparison import (
    Comparison,
    closely,
    exactly,
    in_every_case,
    misprint,
)
from identifiability.reproduction.identification import ZETA, at_zeta
from identifiability.symbolic.formulas.cumulant_formulas import cumulants
from identifiability.symbolic.formulas.labelled_matrices import b_matrix
from identifiability.symbolic.proofs.zeta import lemma_sum, zeta_determinant
from identifiability.symbolic.treks.rules import trek_rule
from identifiability.symbolic.treks.zeros import has_trek


def _oriented_trees(size: int) -> Iterator[Graph]:
    """Every oriented tree of this size up to isomorphism, some more than once."""
    for anchors in product(*(range(node) for node in range(1, size))):
        for flips in product((1, -1), repeat=size - 1):
            arcs = [
                (a, node)[::f] for node, (a, f) in enumerate(zip(anchors, flips, strict=True), 1)
            ]
            yield Graph.numbered(size, [(source, target) for source, target in arcs])


def lowest_term() -> Iterator[Comparison]:
    for size, order in product((2, 3, 4), (3, 4, 5)):
        half = sympy.Rational(order, 2)
        published = half ** comb(size, 2) * (half - 1) ** (size - 1)
        proofs = [zeta_determinant(tree, order=order) for tree in _oriented_trees(size)]
        found = {abs(proof.lowest_coefficient) * ZETA**proof.lowest_degree for proof in proofs}
        yield exactly(
            f"up to sign, all trees with d = {size}, r = {order}",
            [published * ZETA ** ((size - 1) * (size + 2))],
            sorted(found, key=str),
        )
    yield exactly(
        "summation lemma, d = 6, q = 3, r = 5", -(Fraction(3, 2) ** 5), lemma_sum(6, 3, 5)
    )
    yield in_every_case(
        "summation lemma, d <= 12, r <= 7",
        [
            lemma_sum(d, q, r) == (Fraction(r, 2) - 1) ** (d - 1) * (-1) ** q
            for d, r in product(range(1, 13), range(3, 8))
            for q in range(d)
        ],
    )


def _series_solves_the_flow(graph: str, order: int, length: int = 4) -> bool:
    """K(s) is the solution of K' = B(M) K + C that starts at zero."""
    s, operator = sympy.Symbol("s"), b_matrix(graph, order=order)
    indices = operator.rows
    series = sympy.Matrix([trek_rule(graph, i, max_length=length).expression for i in indices])
    noise = [
        sympy.Symbol(f"c{order}_{index[0]}") if len(set(index)) == 1 else 0 for index in indices
    ]
    residual = series.diff(s) - operator.matrix * series - sympy.Matrix(noise)
    low = [sympy.expand(entry).coeff(s, n) for entry in residual for n in range(length + 1)]
    return not any(low) and not any(series.subs(s, 0))


def _weighted_dag_rule_holds(graph: str, index: str) -> bool:
    formula = cumulants(graph, order=len(index), values={"c*": 1})[tuple(index)]
    loops = {sympy.Symbol(f"m_{i}_{i}"): -1 / (3 * ZETA) for i in (1, 2, 3)}
    total = trek_rule(graph, tuple(index), rule="zeta", order=3).expression
    return bool(sympy.cancel(formula.subs(loops) - total) == 0)


def trek_rules() -> Iterator[Comparison]:
    """Each rule's sum stands in the published column, and the equation's solution beside it."""
    flows = [_series_solves_the_flow("two-cycle", order) for order in (2, 3, 4)]
    yield in_every_case("the series for K(s) solves K' = B K + C", flows)

    drift = [["-9/10", "1/5"], ["1/4", "-11/10"]]
    values = {f"m_{i + 1}_{j + 1}": drift[i][j] for i in (0, 1) for j in (0, 1)} | {"c*": "1"}
    for index in ("12", "112", "1122"):
        total = trek_rule("two-cycle", tuple(index), rule="shift", values=values, max_length=30)
        solved = solve_lyapunov(drift, 1, order=len(index))[tuple(index)]
        yield closely(
            f"rule for M = Lambda - I, entry ({index})", float(total.expression), float(solved)
        )

    dag, indices = "1->2, 2->3, 1->3", ("13", "33", "123", "233", "333")
    yield in_every_case(
        "rule for a weighted DAG", [_weighted_dag_rule_holds(dag, i) for i in indices]
    )
    for index in ("23", "123"):
        total = trek_rule(dag, tuple(index), rule="unit", order=3)
        yield exactly(
            f"rule for unit weights, entry ({index})", total.expression, at_zeta(dag, index)
        )
    collider = "1->3, 2->3"
    yield exactly(
        f"{collider}: a trek for (1,2), and Sigma_12",
        (False, 0),
        (has_trek(collider, ["1", "2"]), cumulants(collider)["1", "2"]),
    )
    yield misprint(
        "a trek between 1 and 2 in the first figure",
        False,
        True,
        has_trek("first-figure", ["1", "2"]),
        "1->3->2 is one.",
    )
