"""The equations of every environment, as one system of polynomials in numbered quantities.

A row is a sum of terms count * x[a] * x[b]: an edge times a cumulant, or a noise entry times one.
Two reductions hold at every parameter, so they are made once. A cumulant with no trek is zero. A
cumulant that no intervened node leads to is that of the untouched system.
"""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from identifiability.equations.assembly import a_entries
from identifiability.model.connectivity import neighbour_lists, reachable
from identifiability.model.environments import Environment, Quantity, Role, edge
from identifiability.model.indices import MultiIndex, multi_indices
from identifiability.model.model import Model
from identifiability.symbolic.treks.ancestry import Ancestry

Term = tuple[int, int, int]
Row = list[Term]
ONE = -1
"""The place of the constant 1, with which every list of values ends."""


class DesignSystem:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.quantities = list(model.parameters)
        self.place = {quantity: place for place, quantity in enumerate(self.quantities)}
        self.rows: list[Row] = []
        base: dict[MultiIndex, int] = {}
        for environment in model.environments:
            cumulants = self._add(environment, base)
            base = base or cumulants
        self.unknown = {place for q, place in self.place.items() if not model.is_given(q)}
        self.edges = {arc: self.place[edge(arc)] for arc in model.graph.arcs}

    def _add(self, environment: Environment, base: dict[MultiIndex, int]) -> dict[MultiIndex, int]:
        """Add an environment's own cumulants, and the row of each."""
        size, arcs = self.model.size, environment.graph.arcs
        ancestry = Ancestry(size, arcs, environment.noise)
        cumulants: dict[MultiIndex, int] = {}
        own: list[MultiIndex] = []
        for order in self.model.orders:
            changed = _changed_nodes(environment, order)
            for index in multi_indices(size, order):
                if changed.isdisjoint(index):
                    if index in base:
                        cumulants[index] = base[index]
                elif ancestry.has_trek(index):
                    quantity = Quantity(Role.CUMULANT, index, environment.number)
                    cumulants[index] = self.place[quantity] = len(self.quantities)
                    self.quantities.append(quantity)
                    own.append(index)
        noise = environment.noise
        rows = [[(1, self.place[noise[i]], ONE)] if i in noise else [] for i in own]
        weights = [self.place[environment.drift[arc]] for arc in arcs]
        for row, column, count, index in a_entries(size, own, arcs):
            if index in cumulants:
                rows[row].append((count, weights[column], cumulants[index]))
        self.rows += rows
        return cumulants

    @property
    def is_linear(self) -> bool:
        """Then the parameters that fit form an affine space, and local is global."""
        return all(is_linear_in(row, self.unknown) for row in self.rows)

    def symbols(self, places: Iterable[int]) -> list[str]:
        return [self.quantities[place].symbol for place in places]

    @cached_property
    def differences(self) -> list[Row]:
        """An experiment's row less the untouched one, where a term that is not linear cancels.

        A confounder that the experiment does not reach drops out this way.
        """
        untouched: dict[MultiIndex, set[Term]] = {}
        found = []
        cumulants = self.quantities[len(self.model.parameters) :]
        for (_, index, environment), row in zip(cumulants, self.rows, strict=True):
            if not environment:
                untouched[index] = set(row)
            elif not is_linear_in(
                [*(shared := untouched.get(index, set()) & set(row))], self.unknown
            ):
                before = sorted((-count, a, b) for count, a, b in untouched[index] - shared)
                found.append([term for term in row if term not in shared] + before)
        return found

    def drift_and_noise(self) -> list[int]:
        """The untouched system's parameters, apart from its noise of order 1."""
        parameters = enumerate(self.model.parameters)
        return [place for place, q in parameters if not q.environment and len(q.where) > 1]

    def gauge(self, preferred: Iterable[int]) -> list[int]:
        """The first of these places that a scaling can set to any values, all at once."""
        chosen = self.model.all_scalings.independent(self.quantities[p] for p in preferred)
        return [self.place[quantity] for quantity in chosen]


def _changed_nodes(environment: Environment, order: int) -> set[int]:
    size, action = environment.graph.size, environment.intervention
    if action is None:
        return set(range(size))
    if not (action.kind.removes_edges or action.kind.renews_noise(order)):
        return set()
    children = neighbour_lists(size, environment.graph.arcs)[0]
    return set().union(*(reachable(node, children) for node in action.nodes))


def is_linear_in(row: Row, unknown: Collection[int]) -> bool:
    return not any(a in unknown and b in unknown for _, a, b in row)


def derivatives(
    rows: Iterable[Row], values: Sequence[int], unknown: Collection[int], prime: int
) -> list[dict[int, int]]:
    """The Jacobian. A row has a key for each unknown that it involves, even if the value is 0."""
    matrix = []
    for row in rows:
        entries: dict[int, int] = {}
        for count, a, b in row:
            if a in unknown:
                entries[a] = (entries.get(a, 0) + count * values[b]) % prime
            if b in unknown:
                entries[b] = (entries.get(b, 0) + count * values[a]) % prime
        matrix.append(entries)
    return matrix


def exact_jacobian(
    rows: Sequence[Row], values: Sequence[Fraction], columns: Sequence[int]
) -> list[list[Fraction]]:
    """The Jacobian over the rationals, dense, in these columns."""
    at = {place: column for column, place in enumerate(columns)}
    matrix = [[Fraction(0)] * len(columns) for _ in rows]
    for entries, row in zip(matrix, rows, strict=True):
        for count, a, b in row:
            for place, other in ((a, b), (b, a)):
                if place in at:
                    entries[at[place]] += count * values[other]
    return matrix


def places_in(row: Row) -> set[int]:
    return {place for _, *pair in row for place in pair}
