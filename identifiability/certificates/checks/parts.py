"""Order 2 alone, decided from small parts. docs/mathematics/gaussian-parts.md has the proofs,
which are this project's own and are not peer-reviewed.

The kernel consists of the V on the graph for which V Σ + Σ Vᵀ vanishes wherever the noise is zero
or known. It is the direct sum of the kernels of the components.
"""

from collections.abc import Sequence

from identifiability.certificates.checks.conclusions import GenericKernel
from identifiability.certificates.checks.excess import require_excess
from identifiability.certificates.checks.ranks import kernel_by_computation
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.parts import Join, StatedParts, Tie, cut_graph
from identifiability.certificates.statement import (
    components,
    has_diagonal_noise,
    has_every_self_loop,
    scalings,
)
from identifiability.model.connectivity import Partition
from identifiability.model.indices import Arc
from identifiability.model.model import Model


def kernel_by_parts(model: Model, parts: StatedParts, stable: bool | None) -> GenericKernel:
    """Without Theorem D for the rest, all that is shown is that the kernel is too large."""
    require(model.orders == (2,), "A graph is decided by parts at order 2 alone.")
    whole = components(model)
    are_components = {tuple(nodes) for nodes in whole}.issuperset(p.nodes for p in parts.failing)
    require(are_components, "A failing part must be a component, in increasing order.")
    kernels = [kernel_by_computation(piece.model, piece.ranks) for piece in parts.failing]
    free = [_free(piece.model, k) for piece, k in zip(parts.failing, kernels, strict=True)]
    require(all(free), "A part that is given as failing is identifiable.")
    bound = sum(kernel.error_bound for kernel in kernels)
    if not parts.by_theorem:
        require(parts.failing or parts.excess, "No part is shown to fail.")
        require_excess(model, parts.excess)
        return GenericKernel(None, None, [], [], bound)

    uncut = cut_graph(model.graph, parts) == model.graph
    require(stable or uncut, "Theorem D needs a stable matrix on each block.")
    failing = {node for piece in parts.failing for node in piece.nodes}
    sound = [nodes for nodes in whole if nodes[0] not in failing]
    _require_identifiable(model, parts, failing, len(sound))

    # An edge's class is its component's, or the one computed there. Known edges share one.
    label: dict[Arc, object] = dict.fromkeys(model.graph.arcs)
    if not model.known_noise:
        home = {node: nodes[0] for nodes in whole for node in nodes}
        label = {arc: home[arc[0]] for arc in label}
    for (nodes, *_), kernel in zip(parts.failing, kernels, strict=True):
        for edges in (edges for edges in kernel.classes if edges != kernel.identified):
            label.update(dict.fromkeys(((nodes[a], nodes[b]) for a, b in edges), object()))
    classes: dict[object, list[Arc]] = {}
    for arc, key in label.items():
        classes.setdefault(key, []).append(arc)
    rank = len(label) - sum(free) - (0 if model.known_noise else len(whole))
    return GenericKernel(rank, None, classes.get(None, []), list(classes.values()), bound)


def _free(model: Model, kernel: GenericKernel) -> int:
    """The dimensions of the kernel beyond the scalings."""
    assert kernel.rank is not None
    return len(model.graph.arcs) - kernel.rank - scalings(model)


def _require_identifiable(model: Model, parts: StatedParts, failing: set[int], count: int) -> None:
    """Of the `count` components that do not fail."""
    graph, groups = model.graph, Partition(model.size)
    for nodes, block, ranks in parts.blocks:
        identifiable = _free(block, kernel_by_computation(block, ranks)) == 0
        require(identifiable and scalings(block) <= 1, "A block is not identifiable.")
        for node in nodes:
            groups.merge(node, nodes[0])
    edges = set(graph.arcs)
    partners: dict[int, set[int]] = {}
    for a, b in edges:
        if a != b and (b, a) in edges and a not in failing:
            partners.setdefault(a, set()).add(b)
    joining = {join.node for join in parts.joins}
    require(
        all(groups.same(a, b) for a in partners.keys() - joining for b in partners[a] - joining),
        "A 2-cycle joins two blocks.",
    )
    if parts.joins or parts.ties:
        require(has_every_self_loop(graph), "Joins and ties need every self-loop.")
    in_blocks = (node for piece in parts.blocks for node in piece.nodes)
    once = len(joining) == len(parts.joins) and joining.isdisjoint(in_blocks)
    require(once, "A node is in one block, or joins once.")
    if model.known_noise:
        require(not parts.ties, "Known noise needs no ties.")
        _require_joins(edges, partners, parts.joins)
        return
    if parts.joins or parts.ties:
        require(has_diagonal_noise(graph, [2]), "Joins and ties need diagonal noise.")
    _require_joins(edges, partners, [Join(node, pairs[:-1]) for node, pairs in parts.joins])
    _tie_joins(edges, groups, parts.joins)
    _make_ties(edges, groups, parts.ties)
    left = {groups.leader(node) for node in range(model.size) if node not in failing}
    require(len(left) == count, "The ties leave two time scales in one component.")


def _adjacent(edges: set[Arc], a: int, b: int) -> bool:
    return a != b and ((a, b) in edges or (b, a) in edges)


def _require_joins(edges: set[Arc], partners: dict[int, set[int]], joins: Sequence[Join]) -> None:
    """Each earlier partner has an earlier neighbour of its own that is not next to the node."""
    later = {join.node for join in joins}
    for node, pairs in joins:
        earlier = {partner for partner in partners.get(node, ()) if partner not in later}
        require(
            sorted(partner for partner, _ in pairs) == sorted(earlier)
            and len({witness for _, witness in pairs}) == len(pairs),
            "Each earlier partner of a joining node needs a witness of its own.",
        )
        for partner, witness in pairs:
            apart = witness not in later and not _adjacent(edges, witness, node)
            require(apart and _adjacent(edges, witness, partner), "A witness is out of place.")
        later.remove(node)


def _tie_joins(edges: set[Arc], groups: Partition, joins: Sequence[Join]) -> None:
    """A node joins one group, and one more witness r ties its time scale to the group's."""
    for node, pairs in joins:
        require(len(pairs) >= 2, "With unknown noise a join needs one more witness.")
        *others, (anchor, r) = pairs
        (p, q), used = others[0], {member for pair in others for member in pair}
        no_collider = anchor == p or (anchor == q and ((q, p) in edges or (q, r) in edges))
        apart = r not in used and not _adjacent(edges, r, node)
        require(no_collider and apart and _adjacent(edges, anchor, r), "A witness is out of place.")
        together = all(groups.same(member, r) for member in used)
        require(together, "The partners and witnesses of a joining node must be in one group.")
        groups.merge(node, r)


def _make_ties(edges: set[Arc], groups: Partition, ties: Sequence[Tie]) -> None:
    """The three nodes induce a path, and not both of its edges point at the middle."""
    for outer, middle, inner in ties:
        require(
            groups.same(middle, inner)
            and _adjacent(edges, outer, middle)
            and _adjacent(edges, middle, inner)
            and outer != inner
            and not _adjacent(edges, outer, inner)
            and ((middle, outer) in edges or (middle, inner) in edges),
            "A tie is not a path without a collider that leaves a group.",
        )
        groups.merge(outer, middle)
