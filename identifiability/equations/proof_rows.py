"""The d² - 1 rows of A_off that Recke and Hansen's proof of the main theorem selects.

The proof takes any spanning polytree and any topological order of it, and the rows depend on both.
This module makes the package's one choice.
"""

import heapq
from collections.abc import Sequence
from itertools import combinations

from identifiability.model.connectivity import neighbour_lists
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex


def spanning_polytree(size: int, arcs: Sequence[Arc]) -> list[Arc]:
    """The edges by which a breadth-first search reaches each node; one tree for each component."""
    children, parents = neighbour_lists(size, arcs)
    seen: set[int] = set()
    tree = []
    for root in range(size):
        reached = [] if root in seen else [root]
        seen.add(root)
        for node in reached:
            forwards = [(child, (node, child)) for child in children[node]]
            for other, arc in forwards + [(parent, (parent, node)) for parent in parents[node]]:
                if other not in seen:
                    seen.add(other)
                    reached.append(other)
                    tree.append(arc)
    return sorted(tree)


def topological_order(size: int, tree: Sequence[Arc]) -> list[int]:
    """Parents before children, and otherwise the nodes' own order."""
    children, parents = neighbour_lists(size, tree)
    waiting = [len(above) for above in parents]
    ready, order = [node for node in range(size) if not waiting[node]], []
    while ready:
        order.append(heapq.heappop(ready))
        for child in children[order[-1]]:
            waiting[child] -= 1
            if not waiting[child]:
                heapq.heappush(ready, child)
    return order


def row_blocks(
    nodes: Sequence[int], tree: Sequence[Arc], order: int
) -> dict[str, list[MultiIndex]]:
    """The paper's R1 to R4, for the nodes in a topological order of the polytree."""
    pairs, edges = list(combinations(nodes, 2)), set(tree)
    blocks: dict[str, Sequence[MultiIndex]] = {
        "R1": tree,
        "R2": [(i,) * (order - 1) + (j,) for i, j in tree],
        "R3": [pair for pair in pairs if pair not in edges],
        "R4": [(i,) + (j,) * (order - 1) for i, j in pairs],
    }
    return {name: [tuple(sorted(row)) for row in rows] for name, rows in blocks.items()}


def proof_rows(graph: Graph, order: int) -> list[MultiIndex]:
    """The rows of orders 2 and `order` by the graph's own positions, sorted within each order."""
    tree = spanning_polytree(graph.size, graph.arcs)
    blocks = row_blocks(topological_order(graph.size, tree), tree, order)
    return sorted(blocks["R1"] + blocks["R3"]) + sorted(blocks["R2"] + blocks["R4"])
