"""The paper's proof for a graph with several components."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from itertools import permutations
from typing import Any, Unpack

from identifiability.algebra.rationals import exact
from identifiability.certificates.checks.proof import verdict_fields
from identifiability.certificates.fields import FORMAT
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import Assumptions
from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.paper_proofs import explain_components
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.document import Block
from identifiability.report.proofs.paper import components_prose
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
)
from identifiability.symbolic.nodes import Label, names_at
from identifiability.symbolic.proofs.diagonal_minor import Pivot, diagonal_minor
from identifiability.symbolic.proofs.requirements import higher_order, require_theorem
from identifiability.symbolic.proofs.zeta import prove
from identifiability.symbolic.proofs.zeta_result import ZetaProof


@dataclass(frozen=True)
class ComponentsProof(AlgebraResult):
    """A_off split into a block for each component and a mixed block, with the rank of each.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    order : int
        The higher order r.
    components : tuple of tuples of str
        The nodes of each component.
    proofs : tuple
        The `ZetaProof` of each component, or None for a single node.
    block_ranks : tuple of int
        The rank of each component's block.
    mixed_rank : int
        The rank of the block whose rows and columns meet several components.
    rank_all_columns : int
        The sum of these ranks.
    certificate : dict
        What `verify` rechecks.
    """

    graph: Graph
    order: int
    components: tuple[Label, ...]
    proofs: tuple[ZetaProof | None, ...] = field(repr=False)
    _mixed: tuple[Pivot, ...] = field(repr=False)

    @property
    def block_ranks(self) -> tuple[int, ...]:
        return tuple(len(proof.rows) if proof else 0 for proof in self.proofs)

    @property
    def mixed_rank(self) -> int:
        return len(self._mixed)

    @property
    def rank_all_columns(self) -> int:
        return sum(self.block_ranks) + self.mixed_rank

    @property
    def certificate(self) -> dict[str, Any]:
        claim = {
            **verdict_fields(Model(self.graph, Assumptions((2, self.order)))),
            # A single node's minor is empty, and its determinant is 1.
            "lowest_terms": [
                [proof.lowest_degree, exact(proof._coefficient)] if proof else [0, "1"]
                for proof in self.proofs
            ],
            "mixed_rank": self.mixed_rank,
        }
        blocks = [
            proof._choices()
            if proof
            else {"node_order": [*names], "polytree": [], "dropped": names[0]}
            for names, proof in zip(self.components, self.proofs, strict=True)
        ]
        evidence = {"kind": "proof", "proof": "components", "blocks": blocks}
        return {"format": FORMAT, "claim": claim, "evidence": evidence}

    def to_dict(self) -> dict[str, Any]:
        certificate = self.certificate
        return {
            **certificate["claim"],
            "order": self.order,
            "blocks": certificate["evidence"]["blocks"],
            "block_ranks": list(self.block_ranks),
        }

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_components(self, extent)

    def _latex_parts(self, extent: Extent, with_prose: bool) -> list[str]:
        return components_prose(self, extent)


def components_proof(
    graph: GraphLike,
    *,
    order: int = 3,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> ComponentsProof:
    """Prove for a graph with m components that A_off has generic rank d^2 - m.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The higher order r.
    time_limit : float or None
        Seconds for each computation, past which `OutOfTimeError` is raised.
    memory_limit : float or None
        Gigabytes, past which `TooLargeError` is raised. With both limits None, the work is done
        in the calling process.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    ComponentsProof

    Raises
    ------
    InputError
        If a hypothesis fails. The message names each that does.

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".

    Examples
    --------
    >>> proof = components_proof("1->2, 3->4, 5")
    >>> proof.block_ranks, proof.mixed_rank, proof.rank_all_columns
    ((3, 3, 0), 16, 22)
    """
    limits, order = Limits(time_limit, memory_limit), higher_order(order)
    read = read_graph(graph, **reading)
    require_theorem(Model.of(read, (2, order)), "components")
    small = max(map(len, read.components())) <= 30 and read.size <= 100
    return limits.run(partial(_by_components, read, order), small=small, remedy="Use `check`")


def _by_components(graph: Graph, order: int) -> ComponentsProof:
    components, proofs = graph.components(), []
    for members in components:
        place = {node: position for position, node in enumerate(members)}
        arcs = tuple((place[a], place[b]) for a, b in graph.arcs if a in place)
        part = Graph(names_at(graph, members), arcs)
        proofs.append(prove(part, order) if part.size > 1 else None)
    mixed = sorted((t, s) for one, other in permutations(components, 2) for t in one for s in other)
    names = tuple(names_at(graph, members) for members in components)
    return ComponentsProof(graph, order, names, tuple(proofs), diagonal_minor(mixed, order))
