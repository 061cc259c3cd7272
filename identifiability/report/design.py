"""The assumptions of a design, and what it determines, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from identifiability.model.design import Intervention, Kind
from identifiability.model.determined import Determined
from identifiability.model.indices import Arc, arc_label
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.model.scalings import Monomial, open_signs

_MOST_CLASSES, _MOST_PRODUCTS = 8, 6
_ACTIONS = {
    Kind.SHIFT: "the mean input to {} is shifted by an unknown amount",
    Kind.NOISE: "the noise at {} is changed in an unknown way",
    Kind.CUT: "the edges into {} are cut",
    Kind.HARD: "the edges into {} are cut, and the self-loop and noise there are changed",
}


def node_names(model: Model, nodes: Sequence[int]) -> str:
    return listed([model.graph.nodes[node] for node in nodes])


def edge_names(nodes: Sequence[str], arcs: Sequence[Arc]) -> str:
    return listed([arc_label(nodes, arc) for arc in arcs], 24)


def describe_intervention(model: Model, intervention: Intervention) -> str:
    return _ACTIONS[intervention.kind].format(node_names(model, intervention.nodes))


def design_sentences(model: Model) -> Iterator[str]:
    """Everything that is assumed beyond the graph, the orders and the known noise."""
    graph, design = model.graph, model.design
    if graph.hidden:
        verb = "is" if len(graph.hidden) == 1 else "are"
        yield f"{node_names(model, graph.hidden)} {verb} hidden."
    if blurred := design.measurement_error:
        every = len(blurred) == graph.size - len(graph.hidden) > 1
        subject = "Every observed node" if every else node_names(model, blurred)
        verb = "is" if every or len(blurred) == 1 else "are"
        varying = ", which may differ between experiments" * bool(design.interventions)
        yield f"{subject} {verb} measured with independent error{varying}."
    if design.known_edges:
        weights = "weight of {} is" if len(design.known_edges) == 1 else "weights of {} are"
        yield f"The {weights.format(edge_names(graph.nodes, design.known_edges))} known."
    if design.equal_noise:
        yield f"The noise of {orders_phrase(design.equal_noise)} is the same at every node."
    if design.interventions:
        actions = [describe_intervention(model, each) for each in design.interventions]
        more = f"; and {len(actions) - 8:,} more" if len(actions) > 8 else ""
        experiments = counted(len(actions), "experiment")
        listing = "; ".join(actions[:8]) + more
        yield f"The system is observed untouched and in {experiments}: {listing}."
    if 1 not in model.orders and any(each.kind is Kind.SHIFT for each in design.interventions):
        yield "A shift changes only the means, so it shows nothing without order 1."


def sign_sentence(model: Model) -> str:
    nodes = open_signs(model)
    return f" The noise fixes the unit of {node_names(model, nodes)} only up to sign." * bool(nodes)


def product_text(nodes: Sequence[str], monomial: Monomial) -> str:
    """As in (z->h)(h->x) / (h->h)^2."""

    def side(powers: Counter[Arc]) -> str:
        factors = ((arc_label(nodes, arc), power) for arc, power in powers.items())
        return "".join(
            f"({label})" + (f"^{power}" if power > 1 else "") for label, power in factors
        )

    above, below = side(+Counter(monomial)), side(-Counter(monomial))
    return f"{above or 1} / {below}" if below else above


def determined_phrases(
    nodes: Sequence[str], found: Determined, apart_from: Determined | None = None
) -> list[str]:
    """Noun phrases for values, ratios and products, without those of a smaller answer."""
    edges, classes, products = (
        (apart_from.edges, apart_from.classes, apart_from.products) if apart_from else ([], [], [])
    )
    values = [arc for arc in found.edges if arc not in edges]
    tied = [c for c in found.classes if len(c) > 1 and c not in classes and c[0] not in found.edges]
    phrases = [f"the value of {edge_names(nodes, values)}"] if values else []
    phrases += [f"the ratios among {edge_names(nodes, arcs)}" for arcs in tied[:_MOST_CLASSES]]
    if len(tied) > _MOST_CLASSES:
        phrases.append(f"the ratios in {len(tied) - _MOST_CLASSES:,} more classes")
    # A ratio of two edges is in its class already, and so is a product of known values.
    own = [
        product_text(nodes, product)
        for product in found.products
        if product not in products
        and sorted(product.values()) != [-1, 1]
        and not set(found.edges).issuperset(product)
    ]
    return phrases + ([listed(own, _MOST_PRODUCTS)] if own else [])
