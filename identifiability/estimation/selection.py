"""The choice of equations. On a sparse graph it follows the edges.

The rows of far-apart nodes say almost nothing about M, and each adds its noise to the weights.
With every self-loop and diagonal noise, the rows of the two ends of each edge already determine M
up to scale: near a diagonal M, (a, ..., a, b) and (a, b, ..., b) give the edges between a and b,
and (a, b) then gives the ratio of their self-loops.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, islice

from identifiability.estimation.layout import ROWS_FOR_A_PAIR, Equations, Layout, Pair
from identifiability.estimation.reach import determined_part
from identifiability.model.environments import Environment, Quantity
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, multi_indices
from identifiability.model.model import Model

MOST_ROWS = 7000
_ALWAYS_AFFORDED = 300
_ROWS_FOR_AN_EDGE = 12
_OBSERVATIONS_FOR_A_ROW = 10


@dataclass(frozen=True)
class Choice:
    """Rows and pairs to use wherever they hold."""

    rows: list[MultiIndex]
    pairs: list[Pair]
    is_near: bool = False


def everything(model: Model, characteristic: bool) -> Choice:
    rows = [index for order in model.orders for index in multi_indices(model.size, order)]
    return Choice(rows, list(combinations(range(model.size), 2)) if characteristic else [])


def weighable(
    model: Model, known: Mapping[Quantity, float], n: float, *, characteristic: bool
) -> Layout:
    """All the equations if they are few for the edges and for n, and else the nearest ones."""
    size, most = model.size, MOST_ROWS // len(model.environments)
    edges = len(model.graph.arcs)
    bearable = most if edges == size**2 else n / _OBSERVATIONS_FOR_A_ROW
    useful = int(min(_ROWS_FOR_AN_EDGE * edges, bearable))
    budget = min(max(_ALWAYS_AFFORDED, useful), most)
    total = model.fixed_row_count + ROWS_FOR_A_PAIR * characteristic * size * (size - 1) // 2

    def within(limit: int) -> Layout:
        choice = (
            everything(model, characteristic)
            if total <= limit
            else _nearest(model, limit, characteristic)
        )
        return layout_of(model, choice, known)

    if total <= budget or _edges_suffice(model):
        return within(budget)
    if total <= most and not model.graph.hidden:
        near = within(budget)
        reached = determined_part(model, near)
        if reached.entries.keys() == near.entries.keys() and reached.groups == near.groups:
            return near
    return within(most)


def _nearest(model: Model, budget: int, characteristic: bool) -> Choice:
    """Whole rings, so that the choice does not depend on the order of the nodes."""
    graph, per_pair = model.graph, ROWS_FOR_A_PAIR * characteristic
    rows: set[MultiIndex] = set()
    pairs: set[Pair] = set()
    for number, (more_rows, more_pairs) in enumerate(_rings(graph, model.orders)):
        limit = budget + 1 + len(model.free_noise()) if number else 10 * MOST_ROWS
        wider = rows.union(islice(more_rows, limit)), pairs.union(more_pairs)
        if number and len(wider[0]) + per_pair * len(wider[1]) >= limit:
            break
        rows, pairs = wider
    return Choice(
        sorted(rows, key=lambda i: (len(i), i)),
        sorted(pairs) if characteristic else [],
        is_near=True,
    )


def _edges_suffice(model: Model) -> bool:
    graph, higher = model.graph, model.orders[-1] > 2
    is_usual = not (graph.blunt or graph.hidden or graph.missing_self_loops())
    return is_usual and 2 in model.orders and higher and not model.design.measurement_error


def _rings(
    graph: Graph, orders: Collection[int]
) -> Iterator[tuple[Iterator[MultiIndex], Collection[Pair]]]:
    """Rows and pairs, ever further from the edges."""
    links = {tuple(sorted({*link})) for link in (*graph.arcs, *graph.blunt)}
    near = {(a, b) for link in links for a, b in combinations(link, 2)}
    yield _rows_on({*links, *near, *((node,) for node in range(graph.size))}, orders), near
    around: list[list[int]] = [[] for _ in graph.nodes]
    for a, b in sorted(near):
        around[a].append(b)
        around[b].append(a)
    paths = [(a, v, b) for v, ends in enumerate(around) for a, b in combinations(sorted(ends), 2)]
    second = {(a, b) for a, _, b in paths} - near
    yield _rows_on(second, {2} & {*orders}), ()
    yield _rows_on({tuple(sorted(path)) for path in paths} - links, orders), ()
    yield _rows_on(second, {*orders} - {2}), second


def _rows_on(supports: Iterable[MultiIndex], orders: Collection[int]) -> Iterator[MultiIndex]:
    """The multi-indices whose nodes are exactly those of a support."""
    for nodes in supports:
        for order in (order for order in orders if order >= len(nodes)):
            for repeats in combinations_with_replacement(nodes, order - len(nodes)):
                yield tuple(sorted(nodes + repeats))


def layout_of(model: Model, choice: Choice, known: Mapping[Quantity, float]) -> Layout:
    """Keep the chosen equations that say something of M."""
    joined = {pair for index in model.graph.blunt for pair in combinations(sorted({*index}), 2)}
    pairs = [pair for pair in choice.pairs if pair not in joined]
    uses = Counter(quantity for each in model.environments for quantity in each.noise.values())
    free = {quantity for quantity, count in uses.items() if count == 1 and quantity not in known}
    environments = []
    for each in model.environments:
        idle = _idle_nodes(each)
        drift = {arc: quantity for arc, quantity in each.drift.items() if arc[1] not in idle}
        rows = [i for i in choice.rows if each.noise.get(i) not in free and idle.isdisjoint(i)]
        noise = {index: each.noise[index] for index in rows if index in each.noise}
        used = tuple(pair for pair in pairs if idle.isdisjoint(pair))
        environments.append(Equations((*drift,), (*drift.values(),), (*rows,), noise, used))
    blurred, groups = model.design.measurement_error, tuple(map(tuple, model.components))
    return Layout(
        tuple(range(model.size)), tuple(environments), known, blurred, groups, choice.is_near
    )


def _idle_nodes(environment: Environment) -> set[int]:
    """A new self-loop at a node that acts on no other is not determined, and tells nothing."""
    renewed = {arc[0] for arc, quantity in environment.drift.items() if quantity.environment}
    return renewed - {source for source, target in environment.drift if source != target}
