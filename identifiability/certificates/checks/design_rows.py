"""The equations of every environment, their Jacobian, and its kernel modulo a prime.

Each equation is a sum of products: an edge times a cumulant, or a noise entry alone. A cumulant
with no trek is zero, and is left out. One that no intervened node leads to solves the equations
of the untouched system, so it is the same quantity.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from flint import nmod_mat, nmod_poly

from identifiability.certificates.checks.covers import trek_support
from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.statement import rows_of_order
from identifiability.model.connectivity import neighbour_lists, reachable
from identifiability.model.design import Kind
from identifiability.model.environments import Environment, Quantity, Role, edge
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model

Row = list[tuple[str, ...]]
Jacobian = list[dict[str, int]]
Kernel = dict[str, list[int]]
"""For each column, its entry in every vector of a basis."""


class DesignRows:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.quantities = {quantity.symbol: quantity for quantity in model.parameters}
        self.parameters = list(self.quantities)
        self.edges = {arc: edge(arc).symbol for arc in model.graph.arcs}
        self.cumulants: list[dict[MultiIndex, str]] = []
        self.rows: list[Row] = []
        for environment in model.environments:
            own = self._name_cumulants(environment)
            drift = {arc: quantity.symbol for arc, quantity in environment.drift.items()}
            self.rows += self._equations(environment, drift, own)
        self.unknown = {name for name, q in self.quantities.items() if not model.is_given(q)}

    def _name_cumulants(self, environment: Environment) -> list[MultiIndex]:
        action, size = environment.intervention, self.model.size
        children = neighbour_lists(size, environment.graph.arcs)[0]
        targets = range(size) if action is None else action.nodes
        downstream = set().union(*(reachable(node, children) for node in targets))
        names, own = {}, []
        for index in sorted(trek_support(environment.graph, self.model.orders)):
            only_means = action is not None and action.kind is Kind.SHIFT
            if downstream.isdisjoint(index) or (only_means and len(index) > 1):
                names[index] = self.cumulants[0][index]
            else:
                quantity = Quantity(Role.CUMULANT, index, environment.number)
                names[index] = quantity.symbol
                self.quantities[names[index]] = quantity
                own.append(index)
        self.cumulants.append(names)
        return own

    def _equations(
        self, environment: Environment, drift: Mapping[Arc, str], indices: Iterable[MultiIndex]
    ) -> list[Row]:
        equations, names = Equations(self.model.size, drift), self.cumulants[environment.number]
        rows = []
        for index in indices:
            row: Row = [
                (drift[arc], names[k]) for arc, k in equations.products(index) if k in names
            ]
            if index in environment.noise:
                row.append((environment.noise[index].symbol,))
            rows.append(row)
        return rows

    @cached_property
    def differences(self) -> list[tuple[Row, Row]]:
        """Each experiment's equation beside the untouched one, without the products of both."""
        cumulants = [q for q in self.quantities.values() if q.role is Role.CUMULANT]
        sums = dict(zip(cumulants, map(Counter, self.rows), strict=True))
        pairs = ((sums[q], sums.get(q._replace(environment=0))) for q in sums if q.environment)
        return [([*(a - b).elements()], [*(b - a).elements()]) for a, b in pairs if b and a & b]

    def on_all_columns(self, complete: Model) -> list[Row]:
        """Every equation, with the edges of the same model on the complete graph."""
        model = self.model
        indices = [index for order in model.orders for index in rows_of_order(model.size, order)]
        return [
            row
            for each in complete.environments
            for row in self._equations(each, {a: q.symbol for a, q in each.drift.items()}, indices)
        ]


def is_linear(row: Row, unknown: Collection[str]) -> bool:
    return all(sum(name in unknown for name in product) < 2 for product in row)


def unknowns_in(row: Row, unknown: Collection[str]) -> set[str]:
    return {name for product in row for name in product if name in unknown}


def jacobian(
    rows: Iterable[Row], values: Mapping[str, int], columns: Collection[str], prime: int
) -> Jacobian:
    """Its non-zero entries. A quantity without a value is zero."""
    matrix = []
    for row in rows:
        entries: dict[str, int] = {}
        for product in row:
            for place, name in enumerate(product):
                if name in columns:
                    cofactor = values.get(product[1 - place], 0) if len(product) == 2 else 1
                    entries[name] = entries.get(name, 0) + cofactor
        matrix.append({name: value % prime for name, value in entries.items() if value % prime})
    return matrix


def kernel(matrix: Jacobian, columns: Iterable[str], prime: int) -> Kernel:
    """Write each column in terms of a few free ones, and solve the other rows for those.

    A vector of coefficients is held as a polynomial, for quick sums.
    """
    holders: dict[str, list[int]] = {name: [] for name in sorted(columns)}
    for number, row in enumerate(matrix):
        for name in row:
            holders[name].append(number)
    missing = [len(row) for row in matrix]
    queue = [(count, number) for number, count in enumerate(missing)]
    heapify(queue)
    zero, free = nmod_poly([], prime), 0
    written: dict[str, nmod_poly] = {}
    conditions = []
    done = set()
    while queue:
        count, number = heappop(queue)
        if number in done or count != missing[number]:
            continue
        row = matrix[number]
        if count <= 1:
            done.add(number)
            total = sum((written[n] * value for n, value in row.items() if n in written), zero)
            if count == 0:
                conditions += [total] if total else []
                continue
        name = max((n for n in row if n not in written), key=lambda n: len(holders[n]))
        if count == 1:
            written[name] = total * -pow(row[name], -1, prime)
        else:
            written[name], free = nmod_poly([0] * free + [1], prime), free + 1
        for holder in holders[name]:
            missing[holder] -= 1
            heappush(queue, (missing[holder], holder))
    for name in (name for name in holders if name not in written):
        written[name], free = nmod_poly([0] * free + [1], prime), free + 1
    padded, nullity = _matrix(conditions, free, prime).nullspace()
    entries = [padded[i, j] for i in range(free) for j in range(nullity)]
    basis = _matrix(list(written.values()), free, prime) * nmod_mat(free, nullity, entries, prime)
    return {name: [int(basis[i, j]) for j in range(nullity)] for i, name in enumerate(written)}


def _matrix(vectors: Sequence[nmod_poly], width: int, prime: int) -> nmod_mat:
    matrix = nmod_mat(len(vectors), width, prime)
    for row, vector in enumerate(vectors):
        for column, value in enumerate(vector.coeffs()):
            matrix[row, column] = value
    return matrix


def dimension(vectors: Kernel, prime: int, names: Iterable[str] | None = None) -> int:
    """Of the kernel, or of its projection on some columns."""
    if names is None:
        return len(next(iter(vectors.values()), []))
    rows = [vectors[name] for name in names if name in vectors]
    return nmod_mat(rows, prime).rank() if rows and rows[0] else 0
