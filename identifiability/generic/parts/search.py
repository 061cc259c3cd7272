"""Settle each component by blocks, by its own computation, or by edges in excess."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from identifiability.certificates.schema.parts import Join, Tie
from identifiability.generic.cost import estimate_cost
from identifiability.generic.parts.blocks import MAX_BLOCK_NODES, Blocks
from identifiability.generic.parts.excess import Excess, edges_in_excess
from identifiability.generic.parts.joins import settle_two_cycles
from identifiability.generic.parts.pieces import Piece, Pieces
from identifiability.generic.parts.ties import settle_time_scales
from identifiability.generic.ranks import GenericRanks
from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.runtime.deadline import Deadline
from identifiability.stability import Stability, decide_stability

_ALWAYS_PROVED_NODES = 6  # Larger components get exact proofs only until one of them refutes.
Prover = Callable[[Model, GenericRanks], GenericRanks]


@dataclass
class Parts:
    """`unsettled` are the nodes at which the search stopped, in components with no answer.

    `stability` is that of the graph without the edges that enter or leave a block.
    """

    stability: Stability
    blocks: list[Piece] = field(default_factory=list)
    joins: list[Join] = field(default_factory=list)
    ties: list[Tie] = field(default_factory=list)
    failing: list[Piece] = field(default_factory=list)
    excess: list[Excess] = field(default_factory=list)
    unsettled: list[int] = field(default_factory=list)

    @property
    def refutes(self) -> bool:
        return bool(self.failing or self.excess)

    @property
    def complete(self) -> bool:
        """Whether the kernel of every component is known."""
        return not (self.unsettled or self.excess)

    def evidence(self) -> dict[str, object]:
        failing = [piece.evidence() for piece in self.failing]
        if not self.complete:
            return {"failing": failing, "excess": [excess.edges for excess in self.excess]}
        blocks = [piece.evidence() for piece in self.blocks]
        return {"failing": failing, "blocks": blocks, "joins": self.joins, "ties": self.ties}


class PartSearch:
    """It starts with what blocks alone settle. `examine` goes on with the other components."""

    def __init__(self, model: Model, stability: Stability, seed: int, deadline: Deadline) -> None:
        self._pieces, self._stability = Pieces(model, seed, deadline), stability
        self._parts, self._open = Parts(stability), list[tuple[list[int], list[int]]]()
        blocks, clusters = Blocks(self._pieces), dict[int, list[list[int]]]()
        home = {node: nodes[0] for nodes in model.components for node in nodes}
        for cluster in blocks.clusters:
            clusters.setdefault(home[cluster[0]], []).append(cluster)
        self._diagonal = all(len(index) != 2 for index in model.graph.blunt)
        for nodes in sorted(model.components, key=len):
            if left := self._by_blocks(blocks, nodes, clusters.get(nodes[0], [])):
                self._open.append((nodes, left))
        self._cut_stability()

    @property
    def parts(self) -> Parts:
        """An exact refutation does not wait on components that only random points refute."""
        parts = self._parts
        unsettled = [node for _, left in self._open for node in left]
        exact = [piece for piece in parts.failing if not piece.ranks.sampled]
        sampled = [piece for piece in parts.failing if piece.ranks.sampled]
        if not exact and not parts.excess:
            exact, sampled = sampled[:1], sampled[1:]
        unsettled += [node for piece in sampled for node in piece.nodes]
        parts = replace(parts, failing=exact, unsettled=sorted(unsettled))
        return parts if parts.complete else replace(parts, stability=self._stability)

    def examine(self, seconds: float, prove: Prover) -> None:
        """Compute the components that take up to this long, and count equations in the others."""
        pieces, parts, still_open, spent = self._pieces, self._parts, [], 0.0
        proved: dict[Model, GenericRanks] = {}
        for nodes, left in self._open:
            induced = pieces.induced(nodes)
            cost = estimate_cost(induced).seconds
            # Once the verdict is known, further components get that long all together.
            quick = cost + spent * parts.refutes <= seconds or induced in proved
            ranks = pieces.ranks(induced) if quick else None
            if ranks and ranks.kernel.dimension == induced.scalings:
                parts.blocks.append(Piece(nodes, ranks))
                continue
            ranks, small = proved.get(induced, ranks), len(nodes) <= _ALWAYS_PROVED_NODES
            if ranks and induced not in proved:
                spent += cost
                ranks = proved[induced] = prove(induced, ranks) if small else ranks
            counts = self._diagonal and (ranks is None or ranks.sampled)
            if excess := edges_in_excess(pieces, nodes) if counts else []:
                parts.excess += excess
            elif ranks:
                exact_enough = small or parts.refutes
                parts.failing.append(Piece(nodes, ranks if exact_enough else prove(induced, ranks)))
            else:
                still_open.append((nodes, left))
        self._open = still_open

    def _by_blocks(self, blocks: Blocks, nodes: list[int], clusters: list[list[int]]) -> list[int]:
        """The nodes of one component that are left open."""
        known, pieces = bool(self._pieces.model.known_noise), self._pieces
        if len(nodes) == 1 or (known and not clusters):
            return []
        if not known and (pieces.loopless or not self._diagonal):
            return nodes
        if len(nodes) <= MAX_BLOCK_NODES and blocks.freedom(nodes) > 0:
            return clusters[0] if known else nodes  # It fails, so no blocks will be found.
        ties: list[Tie] = []
        if known:
            joins, left = settle_two_cycles(blocks, clusters)
        else:
            joins, ties, left = settle_time_scales(blocks, nodes, clusters)
        if not left:
            self._parts.blocks += blocks.within(nodes)
            self._parts.joins += joins
            self._parts.ties += ties
        return left

    def _cut_stability(self) -> None:
        """Where blocks take away the cycles that a node needs, give them up."""
        pieces, parts = self._pieces, self._parts
        if not parts.blocks or not pieces.loopless:
            return
        graph = pieces.model.graph
        block = {node: piece.nodes[0] for piece in parts.blocks for node in piece.nodes}
        cut = Graph(
            graph.nodes, tuple((a, b) for a, b in graph.arcs if block.get(a) == block.get(b))
        )
        stability = decide_stability(cut, seed=pieces.seed, deadline=pieces.deadline)
        if stability.stable:
            parts.stability = stability
        else:
            lefts = ((nodes, [a for a in nodes if a in block]) for nodes in pieces.model.components)
            self._open += [(nodes, left) for nodes, left in lefts if left]
            parts.blocks = []
