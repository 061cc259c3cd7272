"""The small models that sets of nodes induce, and their ranks."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from identifiability.generic.cost import estimate_cost
from identifiability.generic.ranks import GenericRanks, compute_ranks
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job


class Piece(NamedTuple):
    """`ranks` are those of the induced model, whose nodes are numbered in the order of `nodes`."""

    nodes: Sequence[int]
    ranks: GenericRanks

    def evidence(self) -> dict[str, object]:
        own = self.ranks.evidence()
        return {
            "nodes": list(self.nodes),
            **{key: own[key] for key in ("point", "rank", "classes")},
        }


class Pieces:
    """A graph as sets of neighbours, which leave out self-loops."""

    def __init__(self, model: Model, seed: int, deadline: Deadline) -> None:
        self.model, self.seed, self.deadline = model, seed, deadline
        self.children: list[set[int]] = [set() for _ in model.graph.nodes]
        self.neighbours: list[set[int]] = [set() for _ in model.graph.nodes]
        self.loopless = set(model.graph.missing_self_loops())
        for a, b in model.graph.arcs:
            if a != b:
                self.children[a].add(b)
                self.neighbours[a].add(b)
                self.neighbours[b].add(a)
        self._blunt: dict[int, list[MultiIndex]] = {}
        for index in model.graph.blunt:
            self._blunt.setdefault(index[0], []).append(index)
        self._ranks: dict[Model, GenericRanks | None] = {}

    def partners(self, node: int) -> list[int]:
        """The nodes on a 2-cycle with this one."""
        return sorted(other for other in self.children[node] if node in self.children[other])

    def induced(self, nodes: Sequence[int]) -> Model:
        at = {node: place for place, node in enumerate(nodes)}
        inside = set(nodes)
        arcs = [(at[a], at[b]) for a in nodes for b in self.children[a] & inside]
        arcs += [(at[a], at[a]) for a in nodes if a not in self.loopless]
        blunt = (i for a in nodes for i in self._blunt.get(a, ()) if inside.issuperset(i))
        renamed = [tuple(at[node] for node in index) for index in blunt]
        return self.model.on(Graph.numbered(len(nodes), arcs, renamed))

    def ranks(self, induced: Model) -> GenericRanks | None:
        """On its own edges. None if its equations are singular."""
        if induced not in self._ranks:
            job = partial(compute_ranks, induced, False, self.seed)
            seconds = estimate_cost(induced).seconds
            self._ranks[induced] = run_job(job, seconds=seconds, deadline=self.deadline)
        return self._ranks[induced]
