"""Edges that outnumber the equations of order 2 in which they occur.

The edge a -> b occurs in the row (b, j) with the coefficient Σ[a, j], which is zero unless a and j
have a common ancestor. More columns than rows leave a kernel vector on those edges alone.
"""

from collections import Counter
from collections.abc import Sequence
from math import comb

from identifiability.certificates.refusal import require
from identifiability.certificates.schema.limits import MAX_SEARCH_STEPS, Meter
from identifiability.certificates.statement import components, has_diagonal_noise
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc
from identifiability.model.model import Model


def require_excess(model: Model, sets: Sequence[set[Arc]]) -> None:
    if not sets:
        return
    graph, known = model.graph, bool(model.known_noise)
    require(has_diagonal_noise(graph, [2]), "Counting equations needs diagonal noise.")
    children, parents = neighbour_lists(graph.size, graph.arcs)
    home = {node: nodes for nodes in components(model) for node in nodes}
    edges, edge_count = set(graph.arcs), Counter(home[a][0] for a, _ in graph.arcs)
    meter = Meter(MAX_SEARCH_STEPS, "The search for treks")

    def closure(start: list[int], neighbours: list[list[int]]) -> list[int]:
        found, seen = list(start), set(start)
        for node in found:
            meter.charge(len(neighbours[node]))
            found += [other for other in neighbours[node] if other not in seen]
            seen.update(neighbours[node])
        return found

    for columns in sets:
        in_one = columns <= edges and len({home[a][0] for a, _ in columns}) == 1
        require(in_one, "Edges in excess must be edges of one component.")
        nodes = home[min(columns)[0]]
        # With all edges of the component, one kernel vector may be its scaling.
        needed = len(columns) - (not known and len(columns) == edge_count[nodes[0]])
        if needed <= comb(len(nodes) + known, 2):
            rows = {
                (min(b, j), max(b, j))
                for a, b in columns
                for j in closure(closure([a], parents), children)
                if known or j != b
            }
            require(len(rows) < needed, "The edges in excess do not outnumber their equations.")
