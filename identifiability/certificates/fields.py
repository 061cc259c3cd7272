"""What every writer of a certificate or a result puts down in the same way."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from identifiability.model.graph import Graph
from identifiability.model.indices import Arc

FORMAT = 1


def certificate_text(certificate: Mapping[str, Any]) -> str:
    """One line for each part of the claim and of the evidence, so that a person can read it."""

    def section(name: str) -> str:
        parts = (f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in certificate[name].items())
        return f' "{name}": {{\n' + ",\n".join(parts) + "\n }"

    lines = [f' "format": {certificate["format"]}', section("claim"), section("evidence")]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def graph_fields(graph: Graph) -> dict[str, object]:
    """The keys that `schema.claims.read_graph` reads."""
    return {
        "nodes": list(graph.nodes),
        "edges": [list(edge) for edge in graph.edges],
        "blunt_edges": [list(edge) for edge in graph.blunt_edges],
    }


def edge_fields(graph: Graph, arcs: Iterable[Arc]) -> list[list[str]]:
    return [[graph.nodes[source], graph.nodes[target]] for source, target in arcs]


def product_fields(graph: Graph, monomial: Mapping[Arc, int]) -> dict[str, list[list[str]]]:
    """An edge is listed as often as its power says."""
    powers = Counter(monomial)
    return {
        "numerator": edge_fields(graph, (+powers).elements()),
        "denominator": edge_fields(graph, (-powers).elements()),
    }
