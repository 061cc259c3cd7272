"""What a design determines of M: edges, ratios, and products through hidden nodes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice

from identifiability.generic.designs.stages import Chain, proves
from identifiability.generic.designs.system import DesignSystem
from identifiability.generic.designs.tangent import Tangent
from identifiability.model.connectivity import linked_groups, neighbour_lists
from identifiability.model.determined import Determined
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.scalings import Monomial

Test = Callable[[Monomial], bool]
MOST_PRODUCTS = 200
_MOST_PATHS, _MOST_STEPS = 2_000, 20_000  # The shortest paths come first.


def locally_determined(tangent: Tangent) -> Determined:
    system = tangent.system
    classes = [
        [_arc(system, place) for place in members]
        for members in tangent.classes(system.edges.values())
    ]
    return _read_off(system.model.graph, classes, tangent.fixes)


def determined_by_chains(system: DesignSystem, chains: Iterable[Chain]) -> Determined:
    model, reached = system.model, [chain.edges(system) for chain in chains]
    arcs, tied = model.graph.arcs, dict[object, list[int]]()
    for number, arc in enumerate(arcs):
        weight = model.all_scalings.weight(system.quantities[system.edges[arc]])
        for chain, edges in enumerate(reached):
            if arc in edges:
                tied.setdefault((chain, weight) if any(weight) else None, []).append(number)
    classes = [[arcs[n] for n in group] for group in linked_groups(len(arcs), tied.values())]
    return _read_off(model.graph, classes, lambda monomial: proves(system, reached, monomial))


def refined(graph: Graph, local: Determined, is_unique: Test) -> Determined:
    """The part of what is locally determined that passes a test of uniqueness."""
    classes: list[list[Arc]] = []
    for members in local.classes:
        parts: list[list[Arc]] = []
        for arc in members:
            part = next((part for part in parts if is_unique({arc: 1, part[0]: -1})), None)
            parts.append([arc]) if part is None else part.append(arc)
        classes += parts
    return _read_off(graph, sorted(classes), is_unique)


def _arc(system: DesignSystem, place: int) -> Arc:
    source, target = system.quantities[place].where
    return source, target


def _read_off(graph: Graph, classes: list[list[Arc]], holds: Test) -> Determined:
    edges = sorted(arc for members in classes if holds({members[0]: 1}) for arc in members)
    return Determined(edges, classes, list(islice(_products(graph, classes, holds), MOST_PRODUCTS)))


def _products(graph: Graph, classes: list[list[Arc]], holds: Test) -> Iterator[dict[Arc, int]]:
    """Each path through hidden nodes, by itself or in units of a rate, and pairs of siblings."""
    arcs = set(graph.arcs)
    rates = [members[0] for members in classes if len(members) > 1]
    for path in islice(_hidden_paths(graph), _MOST_PATHS):
        nodes = [target for _, target in path] + [path[0][0]]
        loops = [(node, node) for node in nodes if (node, node) in arcs]
        forms = [Counter(path) for _ in range(1 + len(loops) + len(rates))]
        for form, unit in zip(forms[1:], [*loops, *rates], strict=True):
            form[unit] -= len(path)
        apart = (dict(form) for form in forms if all(form[arc] == 1 for arc in path))
        yield from islice(filter(holds, apart), 1)
    for node in graph.hidden:
        for side in (0, 1):
            siblings = [arc for arc in graph.arcs if arc[side] == node != arc[1 - side]]
            for first, second in islice(combinations(siblings, 2), MOST_PRODUCTS):
                yield from filter(holds, ({first: 1, second: -1}, {first: 1, second: 1}))


def _hidden_paths(graph: Graph) -> Iterator[list[Arc]]:
    """Paths between measured nodes through hidden ones, and cycles of hidden nodes."""
    hidden, children = set(graph.hidden), neighbour_lists(graph.size, graph.arcs)[0]
    walks = [[a, b] for a, b in graph.arcs if b in hidden and (a not in hidden or a < b)]
    for walk in islice(walks, _MOST_STEPS):
        start = walk[0]
        for node in children[walk[-1]]:
            if (node == start) if start in hidden else (node not in hidden):
                yield list(zip(walk, [*walk[1:], node], strict=True))
            elif node in hidden and node not in walk and (start not in hidden or node > start):
                walks.append([*walk, node])
