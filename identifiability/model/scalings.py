"""The changes of units that no cumulant can show.

Run a component t times as fast, and multiply each hidden node v by u[v]. Then

    M[b, a]  becomes  t u[b] / u[a] M[b, a],
    C[i, j, ...]  becomes  t u[i] u[j] ... C[i, j, ...],
    K[i, j, ...]  becomes  u[i] u[j] ... K[i, j, ...],

and every observed cumulant stays. The *scalings* are those changes that keep what is known. In
logarithms they form a vector space, and a quantity's *weight* lists its exponent under each
vector of a basis.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from flint import fmpz_mat

from identifiability.model.environments import Quantity, Role, edge
from identifiability.model.indices import Arc
from identifiability.model.verdict import Verdict

if TYPE_CHECKING:
    from identifiability.model.model import Model

Weight = tuple[int, ...]
Monomial = Mapping[Arc, int]
"""A product of powers of edges."""


def _rank(rows: Sequence[Sequence[int]]) -> int:
    return fmpz_mat([list(row) for row in set(map(tuple, rows))]).rank() if rows else 0


class Scalings:
    def __init__(self, model: Model) -> None:
        self._arcs = model.graph.arcs
        times = len(model.components)
        self._time = {node: n for n, nodes in enumerate(model.components) for node in nodes}
        self._unit = {node: times + n for n, node in enumerate(model.graph.hidden)}
        width = times + len(self._unit)
        constraints = [[0] * width]
        for terms in self._constraints(model, width):
            constraints.append([0] * width)
            for place, power in terms:
                constraints[-1][place] += power
        basis, self.dimension = fmpz_mat(constraints).nullspace()
        self._weights = [
            tuple(int(basis[place, n]) for n in range(self.dimension)) for place in range(width)
        ]
        self.time_scales = _rank(self._weights[:times])
        self.free_units = [node for node, place in self._unit.items() if any(self._weights[place])]
        self.free_times = sorted(v for v, place in self._time.items() if any(self._weights[place]))

    @property
    def best_verdict(self) -> Verdict:
        """One time scale is a scale of all of M only if no known edge holds a component still."""
        if 0 < len(self.free_times) < len(self._time):
            return Verdict.UP_TO_COMPONENT_SCALES
        return Verdict.best(self.time_scales)

    def _constraints(self, model: Model, width: int) -> Iterator[list[tuple[int, int]]]:
        if model.known_noise:
            yield from ([(place, 1)] for place in range(width))
        if model.design.equal_noise:
            yield from ([(place, 1)] for place in self._unit.values())
            yield from ([(0, 1), (place, -1)] for place in set(self._time.values()))
        yield from (self._exponents(edge(arc)) for arc in model.design.known_edges)

    def _exponents(self, quantity: Quantity) -> list[tuple[int, int]]:
        role, nodes, _ = quantity
        powers = (-1, 1) if role is Role.DRIFT else (1,) * len(nodes)
        terms = [(self._unit[v], n) for v, n in zip(nodes, powers, strict=True) if v in self._unit]
        return terms if role is Role.CUMULANT else [*terms, (self._time[nodes[0]], 1)]

    def weight(self, quantity: Quantity) -> Weight:
        terms = self._exponents(quantity)
        return tuple(
            sum(power * self._weights[place][n] for place, power in terms)
            for n in range(self.dimension)
        )

    def rank(self, quantities: Iterable[Quantity]) -> int:
        """In how many dimensions the scalings move these quantities."""
        return _rank([self.weight(quantity) for quantity in quantities]) if self.dimension else 0

    @property
    def drift_dimension(self) -> int:
        return self.rank(map(edge, self._arcs))

    def keeps(self, monomial: Monomial) -> bool:
        """Whether every scaling leaves the monomial as it is."""
        weights = [(self.weight(edge(arc)), power) for arc, power in monomial.items()]
        return not any(sum(w[n] * power for w, power in weights) for n in range(self.dimension))

    def invariants(self) -> list[dict[Arc, int]]:
        """Monomials that all agree on two matrices just when a scaling relates those."""
        first: dict[Weight, Arc] = {}
        ratios = []
        for arc in self._arcs:
            if (other := first.setdefault(self.weight(edge(arc)), arc)) != arc:
                ratios.append({arc: 1, other: -1})
        # The transform is unimodular, so its rows span every integer relation among the weights.
        reduced, transform = fmpz_mat([[*weight, 0] for weight in first]).hnf(True)
        relations = (
            r for r, left in zip(transform.tolist(), reduced.tolist(), strict=True) if not any(left)
        )
        products = [zip(first.values(), relation, strict=True) for relation in relations]
        return ratios + [{arc: int(power) for arc, power in each if power} for each in products]

    def independent(self, quantities: Iterable[Quantity]) -> list[Quantity]:
        """The first quantities that a scaling can set to any values, all at once: a *gauge*."""
        chosen: list[Quantity] = []
        seen: set[Weight] = set()
        for quantity in quantities:
            if len(chosen) == self.dimension:
                break
            if (weight := self.weight(quantity)) not in seen:
                seen.add(weight)
                if self.rank([*chosen, quantity]) > len(chosen):
                    chosen.append(quantity)
        return chosen


def open_signs(model: Model) -> list[int]:
    """Hidden nodes whose unit only even orders fix, so that their edges can all turn their sign."""
    graph, design = model.graph, model.design
    if any(order % 2 for order in (*model.known_noise, *design.equal_noise)) or graph.blunt:
        return []
    linked = {node for a, b in graph.arcs if a != b for node in (a, b)}
    signed = {node for a, b in design.known_edges if a != b for node in (a, b)}
    return sorted(linked.intersection(graph.hidden) - signed - set(model.all_scalings.free_units))
