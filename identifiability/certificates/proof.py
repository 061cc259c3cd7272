"""Recheck the paper's three proofs: by zeta, by components, and with known noise.

Each exhibits a non-zero minor of the equations on all d^2 columns, which bounds the rank from
below. With known noise that is the full rank. Otherwise M on each component is a kernel vector,
as no cumulant joins two components, which bounds the rank from above. These vectors lie on the
graph's own columns, so they settle that rank too. Every self-loop is present, so -I is stable.
"""

from collections.abc import Iterable
from itertools import combinations, permutations
from typing import Any

from identifiability.certificates.fields import (
    confirm,
    graph_fields,
    integer,
    rational,
    read_assumptions,
    read_graph,
    record,
    require,
    sequence,
)
from identifiability.certificates.proof_minors import (
    diagonal_determinant,
    is_determinant,
    lowest_term,
    require_affordable,
)
from identifiability.model.connectivity import linked_groups
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, all_arcs
from identifiability.model.model import Model

_TREE_KEYS = ("node_order", "polytree", "dropped")
_OWN_KEYS = {
    "zeta": ("lowest_degree", "lowest_coefficient", "polynomial"),
    "components": ("lowest_terms", "mixed_rank"),
    "known_noise": ("witness_determinant",),
}
MAX_PROOF_NODES = 300


def verdict_fields(model: Model) -> dict[str, Any]:
    """What the proofs establish, in the keys of `check`."""
    components = model.graph.components(model.orders)
    edges = graph_fields(model.graph)["edges"]
    home = {node: number for number, members in enumerate(components) for node in members}
    classes: list[list[Any]] = [[] for _ in components]
    for (source, _), edge in zip(model.graph.arcs, edges, strict=True):
        classes[home[source]].append(edge)
    known = bool(model.known_noise)
    scales = 0 if known else len(components)
    return {
        "verdict": ("identifiable", "up_to_scale", "up_to_component_scales")[min(scales, 2)],
        "proof": "exact",
        "error_bound": 0,
        "method": "computation",
        **graph_fields(model.graph),
        "components": len(components),
        "orders": list(model.orders),
        "known_noise": list(model.known_noise),
        "stable": True,
        "rank": len(edges) - scales,
        "rank_all_columns": model.size**2 - scales,
        "identified_edges": edges if known else [],
        "ratio_classes": [edges] if known else classes,
    }


def verify_proof(claim: dict[str, Any], evidence: dict[str, Any]) -> None:
    name = evidence.get("proof")
    require(name in list(_OWN_KEYS), f"The proof must be one of {', '.join(_OWN_KEYS)}.")
    shared = verdict_fields(Model(Graph(("1",))))
    record(claim, "The claim", [*shared, *_OWN_KEYS[str(name)]])
    graph, assumptions = read_graph(claim), read_assumptions(claim)
    require_affordable(graph.size, MAX_PROOF_NODES, "nodes")
    order = assumptions.orders[-1]
    require(order >= 3, "These proofs need an order of at least 3.")
    require(not graph.missing_self_loops(), "These proofs need every self-loop.")
    diagonal = all(len(index) not in assumptions.orders for index in graph.blunt)
    require(diagonal, "These proofs need diagonal noise.")
    confirm(claim, "orders", [order] if name == "known_noise" else [2, order])
    confirm(claim, "known_noise", [order] if name == "known_noise" else [])
    for key, value in verdict_fields(Model(graph, assumptions)).items():
        confirm(claim, key, value)

    if name == "zeta":
        _verify_zeta(claim, evidence, graph, order)
    elif name == "components":
        _verify_components(claim, evidence, graph, order)
    else:
        record(evidence, "The evidence", ("kind", "proof"))
        determinant = diagonal_determinant(graph.size, all_arcs(graph.size), order)
        require(determinant != 0, "The witness minor is zero.")
        confirm(claim, "witness_determinant", str(determinant))


def _verify_zeta(claim: dict[str, Any], evidence: dict[str, Any], graph: Graph, order: int) -> None:
    record(evidence, "The evidence", ("kind", "proof", *_TREE_KEYS))
    require(graph.size >= 2, "The zeta proof needs two nodes or more.")
    minor = _read_minor(evidence, graph, range(graph.size), order)
    degree, coefficient = lowest_term(*minor)
    require(coefficient != 0, "The lowest terms of the minor cancel.")
    confirm(claim, "lowest_degree", degree)
    confirm(claim, "lowest_coefficient", str(coefficient))
    if claim["polynomial"] is not None:
        terms = {}
        for term in sequence(claim["polynomial"], "polynomial"):
            power, value = sequence(term, "A term of the polynomial", 2)
            power = integer(power, "A power of zeta", 0, 10**6)
            require(power not in terms, "The polynomial lists a power twice.")
            terms[power] = rational(value, "A coefficient")
        require(is_determinant(terms, *minor), "The polynomial is not the minor's determinant.")


def _verify_components(
    claim: dict[str, Any], evidence: dict[str, Any], graph: Graph, order: int
) -> None:
    record(evidence, "The evidence", ("kind", "proof", "blocks"))
    components = graph.components()
    blocks = sequence(evidence["blocks"], "blocks", len(components))
    terms = []
    for block, members in zip(blocks, components, strict=True):
        minor = _read_minor(record(block, "A block", _TREE_KEYS), graph, members, order)
        degree, coefficient = lowest_term(*minor)
        require(coefficient != 0, "The lowest terms of a component's minor cancel.")
        terms.append([degree, str(coefficient)])
    confirm(claim, "lowest_terms", terms)
    mixed = [(t, s) for one, other in permutations(components, 2) for t in one for s in other]
    require(diagonal_determinant(graph.size, mixed, order) != 0, "The mixed minor is zero.")
    confirm(claim, "mixed_rank", len(mixed))


def _read_minor(
    evidence: dict[str, Any], graph: Graph, members: Iterable[int], order: int
) -> tuple[int, list[Arc], list[tuple[int, ...]], list[Arc], int]:
    """The size, the polytree, the rows, the columns and r, with nodes numbered as listed."""
    names = sequence(evidence["node_order"], "node_order")
    expected = sorted(graph.nodes[node] for node in members)
    listed_once = all(isinstance(name, str) for name in names) and sorted(names) == expected
    require(listed_once, "node_order must list each node of the component once.")
    require(evidence["dropped"] in names, "dropped must name a node of the component.")
    size, dropped, edges = len(names), names.index(evidence["dropped"]), set(graph.edges)
    tree = []
    for edge in sequence(evidence["polytree"], "polytree", size - 1):
        source, target = sequence(edge, "An edge of the polytree", 2)
        known = source in names and target in names and (source, target) in edges
        require(known, "The polytree has an edge that the component lacks.")
        tree.append((names.index(source), names.index(target)))
    require(all(i < j for i, j in tree), "node_order must put parents before their children.")
    require(len(linked_groups(size, tree)) == 1, "The polytree must connect its nodes.")
    pairs = list(combinations(range(size), 2))
    higher = [(i,) + (j,) * (order - 1) for i, j in pairs]
    higher += [(i,) * (order - 1) + (j,) for i, j in tree]
    columns = [arc for arc in all_arcs(size) if arc != (dropped, dropped)]
    return size, tree, [*pairs, *sorted(higher)], columns, order
