"""The parameters of one graph that solve its equations at a point of another graph's model."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from random import SystemRandom

from flint import nmod_mat

from identifiability.certificates.checks.covers import trek_support
from identifiability.certificates.checks.identities import Ring
from identifiability.certificates.checks.modular import drift_matrix, no_eigenvalues_cancel
from identifiability.certificates.matching import UNIT, Matching
from identifiability.certificates.schema.comparison import ModelPoint
from identifiability.model.connectivity import neighbour_lists, reachable
from identifiability.model.environments import Quantity, Role

Vector = Mapping[Quantity, int]


def support(own: Matching) -> list[Quantity]:
    """The quantities that can be non-zero on a model: its parameters, and cumulants with a trek."""
    cumulants = (
        Quantity(Role.CUMULANT, index, number)
        for number, state in enumerate(own.states)
        for index in sorted(trek_support(state.graph, state.orders))
    )
    return [*own.parameters, *cumulants]


def reach(other: Matching, present: Collection[Quantity]) -> dict[Quantity, set[Quantity]]:
    """For each row, the unknowns whose coefficient can be non-zero."""
    given = {UNIT, *present}
    return {row: {q for q, factor in other.terms(row) if factor in given} for row in other.rows}


def solutions(
    other: Matching, point: ModelPoint, rows: Iterable[Quantity], unknowns: Sequence[Quantity]
) -> list[Vector]:
    """A basis of the kernel of these rows on these unknowns. Rows on few nodes tell the most."""
    ordered = sorted(rows, key=lambda row: len(set(row.where)))
    place, prime, step = {q: n for n, q in enumerate(unknowns)}, point.prime, 256 + len(unknowns)
    basis = nmod_mat(len(place), len(place), prime)
    for column in place.values():
        basis[column, column] = 1
    for start in range(0, len(ordered), step):
        if not basis.ncols():
            break
        batch = ordered[start : start + step]
        matrix = nmod_mat(len(batch), len(place), prime)
        for number, row in enumerate(batch):
            for unknown, entry in other.coefficients(row, point.values).items():
                if unknown in place:
                    matrix[number, place[unknown]] = entry % prime
        padded, left = (matrix * basis).nullspace()
        kept = [padded[i, j] for i in range(basis.ncols()) for j in range(left)]
        basis *= nmod_mat(basis.ncols(), left, kept, prime)
    return [dict(zip(unknowns, map(int, v), strict=True)) for v in basis.transpose().tolist()]


def is_regular(matching: Matching, values: Vector, prime: int) -> bool:
    """Whether a solution is a parameter: it has the known noise, and invertible operators."""
    if matching.known and not values[UNIT] % prime:
        return False
    for state in matching.states:
        drift = {arc: values[q] % prime for arc, q in state.drift.items()}
        matrix = drift_matrix(matching.model.size, drift, prime)
        if not all(no_eigenvalues_cancel(matrix, order) for order in state.orders):
            return False
    return True


def spans_a_parameter(other: Matching, vectors: Sequence[Vector], prime: int) -> bool:
    """True is certain. False rests on one random combination."""
    weighted = [(SystemRandom().randrange(prime), vector) for vector in vectors]
    values = {q: sum(w * vector.get(q, 0) for w, vector in weighted) for q in other.unknowns}
    return is_regular(other, values, prime)


def cannot_vanish(other: Matching, zeros: Collection[Quantity], point: ModelPoint) -> bool:
    """Whether no parameter with these zeros has the point's cumulants, or generic ones.

    Its known noise would be wrong, or det M would be zero, or no noise would reach a node whose
    own cumulant is not zero.
    """
    if UNIT in zeros:
        return True
    size = other.model.size
    for number, state in enumerate(other.states):
        arcs = [arc for arc, q in state.drift.items() if q not in zeros]
        children, parents = neighbour_lists(size, arcs)
        if state.orders and not _has_cycle_cover(children):
            return True
        for node, order in ((node, order) for node in range(size) for order in state.orders):
            above = reachable(node, parents)
            noises = (q for i, q in state.noise.items() if len(i) == order and above.issuperset(i))
            own = Quantity(Role.CUMULANT, (node,) * order, number)
            if point.values[own] and all(q in zeros for q in noises):
                return True
    return False


def _has_cycle_cover(children: list[list[int]]) -> bool:
    if not all(children):
        return False
    if all(node in ends for node, ends in enumerate(children)):
        return True
    import networkx as nx

    tails = [~node for node in range(len(children))]
    ends = nx.Graph([(~node, child) for node, row in enumerate(children) for child in row])
    return len(nx.bipartite.maximum_matching(ends, tails)) == 2 * len(children)


class ModelRing(Ring):
    """Polynomials in a model's parameters and cumulants. Every row of the model is a fact."""

    def __init__(self, own: Matching, values: Vector, prime: int) -> None:
        present = support(own)
        super().__init__({q.symbol: values.get(q, 0) for q in present}, prime, len(own.parameters))
        self.symbols = dict(zip(present, self.ring.gens(), strict=True)) | {UNIT: self.zero + 1}
        self.equations = {
            row: self.zero + own.residual(row, self.symbols, self.symbols) for row in own.rows
        }
