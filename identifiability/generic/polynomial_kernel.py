"""Find a basis of the generic kernel made of polynomials in M and the cumulants.

The kernel at one random point shows where to look: which edges move together, and which small
sets of them carry a kernel vector. Each such set is then solved with the cumulants as symbols.
"""

from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly

from identifiability.algebra.prime_fields import from_rows, pivot_columns
from identifiability.certificates.checks.identities import Symbols, kernel_dimension, obligations
from identifiability.certificates.schema.polynomials import read_kernel_vectors
from identifiability.equations.assembly import a_matrix
from identifiability.generic.derivation import Budget, Derivation, GaveUp, Lemma
from identifiability.generic.kernels import Kernel
from identifiability.generic.random_points import ModularPoint
from identifiability.model.errors import TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Argument, By
from identifiability.runtime.progress import report_progress

Vector = dict[Arc, fmpz_mpoly]


def prove_kernel(
    model: Model,
    point: ModularPoint,
    kernel: Kernel,
    products: int,
    with_classes: bool,
) -> Argument | None:
    """Evidence that the verifier has accepted, or None if none is found within the budget."""
    classes = kernel.ratio_classes(point) if with_classes else []
    try:
        symbols = Symbols(model, point.for_verifier())
        vectors = _kernel_vectors(model.graph, symbols, point, kernel, Budget(products))
        goals = [goal for v in vectors for goal in obligations(symbols, v, classes)]
        evidence = _evidence(model.graph, symbols, vectors, _derive(symbols, goals, products))
        fresh = Symbols(model, point.for_verifier())
        fixed = kernel.vanishing() if with_classes else []
        proof = read_kernel_vectors(model.graph, evidence, kernel.columns)
        spanned = kernel_dimension(fresh, proof, kernel.columns, classes, fixed)
    except (GaveUp, TooLargeError):
        return None
    if spanned != kernel.dimension:
        return None
    return Argument(By.KERNEL, {key: evidence[key] for key in ("vectors", "lemmas")})


def _derive(symbols: Symbols, goals: list[fmpz_mpoly], products: int) -> list[Lemma]:
    # Solving for M first is mostly far cheaper; solving for the cumulants always leads on.
    for drift_first in (True, False):
        derivation = Derivation(symbols, Budget(products), drift_first)
        try:
            places = []
            for done, goal in enumerate(sorted(goals, key=len)):
                report_progress("proving identities", done, len(goals))
                places.append(derivation.prove(goal))
        except GaveUp:
            continue
        return derivation.needed_for(places)
    raise GaveUp


def _kernel_vectors(
    graph: Graph, symbols: Symbols, point: ModularPoint, kernel: Kernel, budget: Budget
) -> list[Vector]:
    """Each class of edges that moves as one becomes a single unknown, a multiple of its M."""
    still = set(kernel.vanishing())
    one = symbols.zero + 1
    directions = [
        {arc: symbols.drift[arc] if len(arcs) > 1 else one for arc in arcs}
        for arcs in kernel.ratio_classes(point)
        if arcs[0] not in still
    ]
    place = {arc: position for position, arc in enumerate(kernel.columns)}
    matrix = [
        [sum((row[place[arc]] * w for arc, w in way.items()), symbols.zero) for way in directions]
        for row in a_matrix(graph.size, symbols.cumulants, symbols.rows, kernel.columns)
    ]
    values = [[symbols.value(entry) if entry else 0 for entry in row] for row in matrix]

    vectors = _scalings(graph, symbols, values, directions, point.prime)
    circuits = _circuits(values, point.prime)
    chosen = _completing(vectors, circuits, point.prime)
    found = [
        {arc: symbols.drift[arc] for g, v in enumerate(vector) if v for arc in directions[g]}
        for vector in vectors
    ]
    for done, circuit in enumerate(chosen):
        report_progress("finding kernel vectors", done, len(chosen))
        support = [column for column, value in enumerate(circuit) if value]
        weights = _solve_circuit(symbols, matrix, values, support, budget)
        found.append(
            {arc: weights[g] * weight for g in support for arc, weight in directions[g].items()}
        )
    return found


def _scalings(
    graph: Graph, symbols: Symbols, values: list[list[int]], directions: list[Vector], prime: int
) -> list[list[int]]:
    """The parts of M, one component each, that are in the kernel: they need no solving."""
    found = []
    for nodes in graph.components({len(row) for row in symbols.rows}):
        vector = [
            symbols.value(symbols.drift[arc] / weight)
            if arc in symbols.drift and arc[0] in nodes
            else 0
            for arc, weight in (next(iter(way.items())) for way in directions)
        ]
        within = all(
            (arc[0] in nodes) == bool(v)
            for way, v in zip(directions, vector, strict=True)
            for arc in way
            if arc in symbols.drift
        )
        image = (sum(a * v for a, v in zip(row, vector, strict=True)) % prime for row in values)
        if within and any(vector) and not any(image):
            found.append(vector)
    return found


def _circuits(values: list[list[int]], prime: int) -> list[list[int]]:
    """Kernel vectors of minimal support, for several orders of the columns, smallest first."""
    width, found = len(values[0]), {}
    for start in range(width):
        order = [*range(start, width), *range(start)]
        padded, nullity = from_rows([[row[c] for c in order] for row in values], prime).nullspace()
        for n in range(nullity):
            vector = [int(padded[(column - start) % width, n]) for column in range(width)]
            found[tuple(bool(value) for value in vector)] = vector
    return [found[support] for support in sorted(found, key=lambda s: (sum(s), s))]


def _completing(start: list[list[int]], others: list[list[int]], prime: int) -> list[list[int]]:
    """The first of the others that complete `start` to a basis of their joint span."""
    pivots = pivot_columns(from_rows(start + others, prime).transpose())
    return [others[pivot - len(start)] for pivot in pivots if pivot >= len(start)]


def _solve_circuit(
    symbols: Symbols,
    matrix: list[list[fmpz_mpoly]],
    values: list[list[int]],
    support: Sequence[int],
    budget: Budget,
) -> dict[int, fmpz_mpoly]:
    """The one kernel vector on these columns, from the sparsest rows that determine it."""
    order = sorted(range(len(matrix)), key=lambda r: sum(len(matrix[r][c]) for c in support))
    sample = from_rows([[values[r][c] for r in order] for c in support], symbols.prime)
    rows = [
        {c: matrix[order[pivot]][c] for c in support if not matrix[order[pivot]][c].is_zero()}
        for pivot in pivot_columns(sample)
    ]
    solved = []
    while rows:
        column, pivot_row = _cheapest_pivot(symbols, rows)
        rows = [
            _eliminate(row, pivot_row, column, budget) if column in row else row
            for row in rows
            if row is not pivot_row
        ]
        solved.append((column, pivot_row))

    (free,) = set(support) - {column for column, _ in solved}
    weights = {free: symbols.zero + 1}
    for column, row in reversed(solved):
        known = sum(
            (budget.times(a, weights[c]) for c, a in row.items() if c != column), symbols.zero
        )
        common = budget.gcd(row[column], known)
        scale = row[column] / common
        weights = {c: budget.times(weight, scale) for c, weight in weights.items()}
        weights[column] = -known / common
    return weights


def _cheapest_pivot(
    symbols: Symbols, rows: list[dict[int, fmpz_mpoly]]
) -> tuple[int, dict[int, fmpz_mpoly]]:
    """Markowitz's rule, weighted by terms, among entries that do not vanish on the model."""
    down: dict[int, int] = {}
    for row in rows:
        for column, entry in row.items():
            down[column] = down.get(column, 0) + len(entry)
    choices = [
        ((across - len(entry)) * (down[column] - len(entry)) * len(entry), len(entry), r, column)
        for r, row in enumerate(rows)
        for across in [sum(map(len, row.values()))]
        for column, entry in row.items()
    ]
    return next((c, rows[r]) for *_, r, c in sorted(choices) if symbols.value(rows[r][c]))


def _eliminate(
    row: dict[int, fmpz_mpoly], pivot_row: dict[int, fmpz_mpoly], column: int, budget: Budget
) -> dict[int, fmpz_mpoly]:
    common = budget.gcd(row[column], pivot_row[column])
    keep, take, zero = pivot_row[column] / common, row[column] / common, common * 0
    combined = {
        c: budget.times(keep, row.get(c, zero)) - budget.times(take, pivot_row.get(c, zero))
        for c in sorted((row.keys() | pivot_row.keys()) - {column})
    }
    content = zero
    for entry in sorted(combined.values(), key=len):
        if not content.is_one():
            content = budget.gcd(content, entry)
    return {c: entry / content for c, entry in combined.items() if not entry.is_zero()}


def _evidence(
    graph: Graph, symbols: Symbols, vectors: list[Vector], lemmas: list[Lemma]
) -> dict[str, Any]:
    def written(polynomial: fmpz_mpoly) -> dict[str, str]:
        terms = {}
        for exponents, coefficient in polynomial.terms():
            powers = zip(symbols.names, exponents, strict=True)
            monomial = "*".join(name if e == 1 else f"{name}^{e}" for name, e in powers if e)
            terms[monomial or "1"] = str(coefficient)
        return terms

    return {
        "by": "kernel",
        "vectors": [
            [[graph.nodes[a], graph.nodes[b], written(vector[a, b])] for a, b in sorted(vector)]
            for vector in vectors
        ],
        "lemmas": [
            {
                "statement": written(lemma.statement),
                "multiplier": written(lemma.multiplier),
                "combination": [[fact, written(factor)] for fact, factor in lemma.combination],
            }
            for lemma in lemmas
        ],
    }
