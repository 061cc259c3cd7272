"""Find a basis of the generic kernel made of polynomials in M and the cumulants.

The kernel at one random point shows where to look: which edges move together, and which small
sets of them carry a kernel vector. Each such set is then solved with the cumulants as symbols.
"""

from typing import Any

from flint import fmpz_mpoly

from identifiability.certificates.checks.identities import Symbols, kernel_dimension, obligations
from identifiability.certificates.schema.polynomials import read_kernel_vectors
from identifiability.equations.assembly import a_matrix
from identifiability.generic.circuits import completing, kernel_circuits, solve_circuit
from identifiability.generic.derivation import Budget, GaveUp, Lemma, derive, written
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
        evidence = _evidence(model.graph, symbols, vectors, derive(symbols, goals, products))
        fresh = Symbols(model, point.for_verifier())
        fixed = kernel.vanishing() if with_classes else []
        proof = read_kernel_vectors(model.graph, evidence, kernel.columns)
        spanned = kernel_dimension(fresh, proof, kernel.columns, classes, fixed)
    except (GaveUp, TooLargeError):
        return None
    if spanned != kernel.dimension:
        return None
    return Argument(By.KERNEL, {key: evidence[key] for key in ("vectors", "lemmas")})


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
    circuits = kernel_circuits(values, point.prime)
    chosen = completing(vectors, circuits, point.prime)
    found = [
        {arc: symbols.drift[arc] for g, v in enumerate(vector) if v for arc in directions[g]}
        for vector in vectors
    ]
    for done, circuit in enumerate(chosen):
        report_progress("finding kernel vectors", done, len(chosen))
        support = [column for column, value in enumerate(circuit) if value]
        weights = solve_circuit(symbols, matrix, values, support, budget)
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


def _evidence(
    graph: Graph, symbols: Symbols, vectors: list[Vector], lemmas: list[Lemma]
) -> dict[str, Any]:
    return {
        "by": "kernel",
        "vectors": [
            [[graph.nodes[a], graph.nodes[b], written(vector[a, b])] for a, b in sorted(vector)]
            for vector in vectors
        ],
        "lemmas": [lemma.evidence() for lemma in lemmas],
    }
