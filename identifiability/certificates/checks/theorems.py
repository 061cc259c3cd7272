"""The hypotheses of the theorems that a certificate may lean on. Their proofs are trusted."""

from identifiability.certificates.checks.conclusions import GenericKernel, scalings_alone
from identifiability.certificates.refusal import require
from identifiability.certificates.statement import (
    components,
    has_diagonal_noise,
    has_every_self_loop,
)
from identifiability.model.model import Model


def kernel_by_theorem(model: Model, theorem: str) -> GenericKernel:
    """By a result of Recke and Hansen, or by Theorem B or C of docs/mathematics/theorems.md.

    Those two need a stable matrix in place of the self-loops. A verdict is about a model that has
    one: the claim's `stable` says whether that is proved or assumed.
    """
    graph, orders = model.graph, model.orders
    if theorem in ("main", "components", "known_noise"):
        require(has_every_self_loop(graph), "The theorem needs every self-loop.")
    if theorem == "known_noise":
        require(
            any(order >= 3 and has_diagonal_noise(graph, [order]) for order in model.known_noise),
            "The proposition needs known diagonal noise of some order from 3 up.",
        )
    else:
        require(orders[0] == 2 < orders[-1], "The theorem needs order 2 and a higher order.")
        require(has_diagonal_noise(graph, orders), "The theorem needs diagonal noise.")
    if theorem == "theorem_b":
        require(3 in orders, "Theorem B needs order 3.")
    if theorem == "theorem_c":
        require(orders[-1] >= 4, "Theorem C needs an order from 4 up.")
    if theorem in ("main", "components"):
        require(model.size >= 2, "The theorem needs at least two nodes.")
    if theorem == "main":
        require(len(components(model)) == 1, "The theorem needs a connected graph.")
    return scalings_alone(model)
