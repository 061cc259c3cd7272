"""The edges that a layout's equations determine without the cumulants of hidden nodes.

A row can be used if each of its products is zero for want of a trek, or else is an edge that is
estimated times an observed cumulant. The kernel of those rows at a random point modulo a prime
says which edges they determine. Leaving out the others loses rows, so that is repeated.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from random import Random

from identifiability.algebra.sparse_kernel import sparse_kernel
from identifiability.equations.assembly import a_entries
from identifiability.estimation.layout import Equations, Layout
from identifiability.generic.designs.system import DesignSystem as DesignSystem
from identifiability.generic.designs.tangent import Tangent, draw_tangent
from identifiability.model.connectivity import linked_groups
from identifiability.model.environments import Environment, Quantity, Role
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.symbolic.treks.ancestry import Ancestry


@dataclass(frozen=True)
class _Row:
    environment: int
    index: MultiIndex
    products: list[tuple[int, Quantity, Quantity]]
    """A count, an edge and a cumulant that is not zero."""
    noise: Quantity | None

    def edges(self) -> Iterator[Quantity]:
        return (weight for _, weight, _ in self.products)


def determined_part(model: Model, layout: Layout) -> Layout:
    """The layout must still have the graph's own positions. No group is left if nothing is."""
    tangent = draw_tangent(DesignSystem(model), Random(0))
    if tangent is None:
        return replace(layout, groups=())
    pairs = zip(model.environments, layout.environments, strict=True)
    rows = _without_hidden_means([row for pair in pairs for row in _rows(*pair)], tangent.system)
    edges = {q for q, arc in layout.entries.items() if not {*arc} & {*model.graph.hidden}}
    while True:
        targets = {quantity.where[1] for quantity in edges if not quantity.environment}
        rows = [r for r in rows if edges.issuperset(r.edges()) and targets.issuperset(r.index)]
        uses = Counter(row.noise for row in rows)
        rows = [r for r in rows if r.noise is None or r.noise in layout.known or uses[r.noise] > 1]
        links = (row.index for row in rows if row.products)
        groups = [tuple(g) for g in linked_groups(model.size, links) if targets.issuperset(g)]
        kept = _tied(groups, _movements(tangent, rows, layout.known))
        if kept == edges:
            break
        edges = kept
    environments = tuple(
        _restricted(environment, equations, edges, rows, groups)
        for environment, equations in zip(model.environments, layout.environments, strict=True)
    )
    return replace(layout, environments=environments).on(groups)


def _rows(environment: Environment, equations: Equations) -> list[_Row]:
    size, number = environment.graph.size, environment.number
    ancestry = Ancestry(size, environment.graph.arcs, environment.noise)
    rows = [_Row(number, index, [], equations.noise.get(index)) for index in equations.rows]
    for row, column, count, index in a_entries(size, equations.rows, equations.arcs):
        if ancestry.has_trek(index):
            cumulant = Quantity(Role.CUMULANT, index, number)
            rows[row].products.append((count, equations.weights[column], cumulant))
    return rows


def _without_hidden_means(rows: list[_Row], system: DesignSystem) -> list[_Row]:
    """What hidden parents add to a mean counts as noise, wherever it is unchanged."""
    model, kept = system.model, []
    hidden = set(model.graph.hidden)
    inputs = Counter(target for source, target in model.graph.arcs if source in hidden)
    for row in rows:
        if len(row.index) > 1 or not inputs[row.index[0]] or 1 in model.known_noise:
            kept.append(row)
            continue
        seen = [product for product in row.products if product[1].where[0] not in hidden]
        means = [cumulant for _, weight, cumulant in row.products if weight.where[0] in hidden]
        is_moved = row.environment and any(mean in system.place for mean in means)
        if len(means) == inputs[row.index[0]] and not is_moved:
            kept.append(replace(row, products=seen))
    return kept


def _movements(
    tangent: Tangent, rows: list[_Row], known: Collection[Quantity]
) -> dict[Quantity, tuple[int, ...]]:
    """dx / x of each edge under each kernel vector. Edges that agree in it have a fixed ratio."""
    model, place, prime = tangent.system.model, tangent.system.place, tangent.prime

    def value(quantity: Quantity) -> int:
        return tangent.values[
            place[quantity if quantity in place else quantity._replace(environment=0)]
        ]

    column: dict[Quantity, int] = {}
    matrix = []
    for row in rows:
        slopes = Counter({row.noise: 1} if row.noise else {})
        for count, weight, cumulant in row.products:
            product = count * value(weight) * value(cumulant)
            slopes.update([] if model.is_given(cumulant) else {cumulant: product})
            slopes[weight] += product
        unknown = ((q, slope) for q, slope in slopes.items() if q not in known)
        matrix.append({column.setdefault(q, len(column)): slope % prime for q, slope in unknown})
    kernel = sparse_kernel(matrix, range(len(column)), prime)
    return {q: tuple(kernel.at(column.get(q, -1))) for row in rows for q in row.edges()}


def _tied(
    groups: list[tuple[int, ...]], movements: dict[Quantity, tuple[int, ...]]
) -> set[Quantity]:
    """In each group the largest class, unless that is one edge with a free scale."""
    kept: set[Quantity] = set()
    for group in groups:
        own = {q: movement for q, movement in movements.items() if q.where[1] in group}
        sizes = Counter(movement for q, movement in own.items() if not q.environment)
        for movement, size in sizes.most_common(1):
            if size > 1 or not any(movement):
                kept.update(q for q in own if own[q] == movement)
    return kept


def _restricted(
    environment: Environment,
    equations: Equations,
    edges: set[Quantity],
    rows: list[_Row],
    groups: list[tuple[int, ...]],
) -> Equations:
    """The row of a pair (i, j) lacks the edge s -> j exactly when s is independent of i."""
    graph = environment.graph
    shared = (pair for index in graph.blunt for pair in combinations(index, 2))
    ancestry = Ancestry(graph.size, graph.arcs, [*graph.noise_support(2), *shared])
    group_of = {node: group for group in groups for node in group}

    def holds(i: int, j: int) -> bool:
        lost = (s for s in ancestry.parents[j] if environment.drift[s, j] not in edges)
        if group_of[i] != group_of[j]:
            return not ancestry.has_trek((i, j))
        return not any(ancestry.has_trek((i, source)) for source in lost)

    drift = {arc: q for arc, q in zip(equations.arcs, equations.weights, strict=True) if q in edges}
    live = {target for _, target in drift}
    own = tuple(
        r.index for r in rows if r.environment == environment.number and live.issuperset(r.index)
    )
    return Equations(
        tuple(drift),
        tuple(drift.values()),
        own,
        {index: equations.noise[index] for index in own if index in equations.noise},
        tuple((i, j) for i, j in equations.pairs if {i, j} <= live and holds(i, j) and holds(j, i)),
    )
