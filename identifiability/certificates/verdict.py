"""Certificates of `check`: every key of the claim is derived again from the evidence."""

from typing import Any

from identifiability.certificates.fields import (
    confirm,
    read_assumptions,
    read_graph,
    record,
    require,
)
from identifiability.certificates.ranks import Ranks, verify_ranks
from identifiability.certificates.stability import verify_stability
from identifiability.certificates.twins import verify_twins
from identifiability.model.indices import Arc
from identifiability.model.model import Model

CLAIM_KEYS = (
    "verdict",
    "proof",
    "error_bound",
    "method",
    "nodes",
    "edges",
    "blunt_edges",
    "components",
    "orders",
    "known_noise",
    "stable",
    "rank",
    "rank_all_columns",
    "identified_edges",
    "ratio_classes",
)
_COMPUTED = ("point", "rank", "classes", "rank_all_columns", "twins")


def verify_verdict(claim: dict[str, Any], evidence: dict[str, Any]) -> None:
    record(claim, "The claim", CLAIM_KEYS)
    graph, assumptions, stable = read_graph(claim), read_assumptions(claim), claim["stable"]
    components = len(graph.components(assumptions.orders))
    confirm(claim, "components", components)
    require(stable is None or isinstance(stable, bool), "stable must be true, false or null.")
    by_theorem = stable is not False and "theorem" in evidence
    parts = () if stable is False else ("theorem",) if by_theorem else _COMPUTED
    record(evidence, f"With stable = {stable}, the evidence", ("kind", "stability", *parts))
    verify_stability(graph, stable, evidence["stability"])
    confirm(claim, "method", "theorem" if by_theorem else "computation")

    if stable is False:
        found = {"verdict": "empty_model", "proof": "exact", "error_bound": 0, "rank": None}
        found |= {"rank_all_columns": None, "identified_edges": [], "ratio_classes": []}
    else:
        if by_theorem:
            ranks = _by_theorem(Model(graph, assumptions), evidence["theorem"])
        else:
            ranks = verify_ranks(Model(graph, assumptions), evidence)
        found = _conclusions(Model(graph, assumptions), components, ranks)
    for key, value in found.items():
        confirm(claim, key, value)
    if evidence.get("twins") is not None:
        require(claim["verdict"] == "not_identifiable", "Twins contradict a positive verdict.")
        verify_twins(Model(graph, assumptions), evidence["twins"])


def _conclusions(model: Model, components: int, ranks: Ranks) -> dict[str, Any]:
    def named(arcs: list[Arc]) -> list[list[str]]:
        return [[model.graph.nodes[source], model.graph.nodes[target]] for source, target in arcs]

    dimension = len(model.graph.arcs) - ranks.rank
    if dimension > (0 if model.known_noise else components):
        verdict = "not_identifiable"
    elif model.known_noise:
        verdict = "identifiable"
    else:
        verdict = "up_to_scale" if components == 1 else "up_to_component_scales"
    return {
        "rank": ranks.rank,
        "rank_all_columns": ranks.rank_all_columns,
        "verdict": verdict,
        "proof": "probabilistic" if ranks.error_bound else "exact",
        "error_bound": ranks.error_bound,
        "identified_edges": named(ranks.identified),
        "ratio_classes": [named(edges) for edges in ranks.classes],
    }


def _by_theorem(model: Model, theorem: Any) -> Ranks:
    """Check the hypotheses of a result of Recke and Hansen, and draw its conclusion."""
    orders, known = model.orders, model.known_noise
    require(theorem in ("main", "components", "known_noise"), "The theorem is unknown.")
    require(not model.graph.missing_self_loops(), "The theorem needs every self-loop.")
    blunt_orders, components = {len(index) for index in model.graph.blunt}, model.graph.components()
    if theorem == "known_noise":
        require(
            any(order >= 3 and order not in blunt_orders for order in known),
            "The proposition needs known diagonal noise of some order from 3 up.",
        )
    else:
        require(model.size >= 2, "The theorem needs at least two nodes.")
        require(orders[0] == 2 < orders[-1], "The theorem needs order 2 and a higher order.")
        require(blunt_orders.isdisjoint(orders), "The theorem needs diagonal noise.")
        require(theorem != "main" or len(components) == 1, "The theorem needs a connected graph.")
    arcs = list(model.graph.arcs)
    if known:
        # A known diagonal entry of the noise in each component fixes that component's scale.
        return Ranks(len(arcs), model.size**2, arcs, [arcs])
    component_of = {node: nodes[0] for nodes in components for node in nodes}
    classes: dict[int, list[Arc]] = {}
    for arc in arcs:
        classes.setdefault(component_of[arc[0]], []).append(arc)
    return Ranks(len(arcs) - len(classes), model.size**2 - len(classes), [], [*classes.values()])
