"""The sentences for a graph at order 2 that is decided from small parts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from identifiability.model.indices import arc_label
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed

if TYPE_CHECKING:
    from identifiability.generic.parts.search import Parts

_MOST_FAULTS = 8


def faults(model: Model, parts: Parts) -> str:
    """Which parts fail. One that fails makes the graph fail."""
    nodes, found = model.graph.nodes, []
    for members, ranks in parts.failing:
        edges, needed = len(ranks.kernel.columns), len(ranks.kernel.columns) - bool(model.scalings)
        found.append(
            f"the component of {_names(model, members)} has rank {ranks.kernel.rank:,} on its "
            f"{counted(edges, 'edge')}, where {needed:,} would be needed"
        )
    for arcs, equations in parts.excess:
        found.append(
            f"the {counted(len(arcs), 'edge')} {listed([arc_label(nodes, a) for a in arcs], 8)} "
            f"occur in only {counted(equations, 'equation')}"
        )
    if len(found) > _MOST_FAULTS:
        found[_MOST_FAULTS:] = [f"and {counted(len(found) - _MOST_FAULTS, 'more part')} fail"]
    return f"At fault: {'; '.join(found)}."


def the_rest(model: Model, parts: Parts) -> str:
    """How the nodes that do not fail are settled, or that they are not."""
    if not parts.complete:
        where = f", at {_names(model, parts.unsettled)}" if parts.unsettled else ""
        return f"The other edges are left open{where}, so no rank is given for the whole graph."
    if sum(len(piece.nodes) for piece in parts.failing) == model.size:
        return "There is no other component."
    sizes = [len(block.nodes) for block in parts.blocks]
    means = (
        [f"{counted(len(sizes), 'block')} of up to {max(sizes)} nodes computed"] if sizes else []
    )
    if parts.joins:
        means.append(f"{counted(len(parts.joins), 'node')} on 2-cycles joined one at a time")
    if parts.ties:
        means.append(f"the time scales tied along {counted(len(parts.ties), 'path')}")
    subject = "Theorem D settles the other components" if parts.failing else "Theorem D applies"
    plain = "as they have no 2-cycle" if parts.failing else "as there is no 2-cycle"
    how = f"with {listed(means)}" if means else plain
    return f"{subject}, {how}. It is this package's own, and is not peer-reviewed."


def sentences(model: Model, parts: Parts) -> list[str]:
    return [*([faults(model, parts)] if parts.refutes else []), the_rest(model, parts)]


def no_blocks(model: Model, parts: Parts) -> str:
    return f"no such blocks were found at {_names(model, parts.unsettled or range(model.size))}"


def _names(model: Model, nodes: Sequence[int]) -> str:
    return listed([model.graph.nodes[node] for node in nodes], 8)
