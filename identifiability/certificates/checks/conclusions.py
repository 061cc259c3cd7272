"""From what is known of the generic kernel to the keys of a verdict."""

from collections.abc import Sequence
from typing import NamedTuple

from identifiability.certificates.fields import edge_fields
from identifiability.certificates.statement import components
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.verdict import Certainty, Verdict


class GenericKernel(NamedTuple):
    """The ranks, the edges that the kernel fixes, and those whose ratios it fixes.

    With no rank, all that is known is that the kernel is larger than the scalings.
    """

    rank: int | None
    rank_all_columns: int | None
    identified: Sequence[Arc]
    classes: Sequence[Sequence[Arc]]
    error_bound: float = 0


def scalings_alone(model: Model) -> GenericKernel:
    """The kernel that holds nothing else, even on all d^2 columns."""
    arcs = model.graph.arcs
    if model.known_noise:
        # A known diagonal entry of the noise in each component fixes that component's scale.
        return GenericKernel(len(arcs), model.size**2, arcs, [arcs])
    parts = components(model)
    home = {node: number for number, nodes in enumerate(parts) for node in nodes}
    classes: list[list[Arc]] = [[] for _ in parts]
    for arc in arcs:
        classes[home[arc[0]]].append(arc)
    return GenericKernel(len(arcs) - len(parts), model.size**2 - len(parts), [], classes)


def verdict_of(dimension: int, scalings: int) -> Verdict:
    """For a kernel of this dimension on the graph's own columns."""
    if dimension > scalings:
        return Verdict.NOT_IDENTIFIABLE
    if scalings == 0:
        return Verdict.IDENTIFIABLE
    return Verdict.UP_TO_SCALE if scalings == 1 else Verdict.UP_TO_COMPONENT_SCALES


def verdict_keys(model: Model, kernel: GenericKernel | None) -> dict[str, object]:
    """`kernel` is None for an empty model."""
    count = len(components(model))
    verdict, bound = Verdict.EMPTY_MODEL, kernel.error_bound if kernel else 0
    if kernel and kernel.rank is None:
        verdict = Verdict.NOT_IDENTIFIABLE
    elif kernel and kernel.rank is not None:
        verdict = verdict_of(len(model.graph.arcs) - kernel.rank, 0 if model.known_noise else count)
    return {
        "components": count,
        "rank": kernel.rank if kernel else None,
        "rank_all_columns": kernel.rank_all_columns if kernel else None,
        "verdict": verdict.value,
        "proof": (Certainty.PROBABILISTIC if bound else Certainty.EXACT).value,
        "error_bound": bound,
        "identified_edges": edge_fields(model.graph, kernel.identified) if kernel else [],
        "ratio_classes": [edge_fields(model.graph, edges) for edges in kernel.classes]
        if kernel
        else [],
    }
