"""Everything that was found out about one graph, and the verdict that follows from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from identifiability.certificates.checks.redraw import can_redraw
from identifiability.fibres.twins import Twins, twins_in_reach
from identifiability.generic.ranks import GenericRanks
from identifiability.model.determined import Determined
from identifiability.model.graph import Graph
from identifiability.model.hypotheses import Theorem
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Part
from identifiability.model.verdict import Verdict
from identifiability.runtime.deadline import Deadline
from identifiability.stability import Stability

if TYPE_CHECKING:
    from identifiability.generic.parts.search import Parts

NO_SOLUTION = (
    "The equations had no unique solution at any random point, so the model is almost surely "
    "empty, but no proof of that was found."
)


def out_of_time(deadline: Deadline) -> str:
    return f"The time limit of {deadline.seconds:g} s was reached. Raise it to go further."


@dataclass(frozen=True)
class Findings:
    """A verdict rests on `ranks`, `parts` or `theorem`, or on `stability` for an empty model.

    With `parts`, `theorem` is Theorem D if that settles all components that do not fail.
    """

    is_design: ClassVar[Literal[False]] = False
    model: Model
    theorems: tuple[Theorem, ...]
    stability: Stability | None = None
    theorem: Theorem | None = None
    ranks: GenericRanks | None = None
    parts: "Parts | None" = None
    twins: Twins | None = None
    undecided: str | None = None
    proof_timed_out: bool = False

    @property
    def graph(self) -> Graph:
        return self.model.graph

    @property
    def scalings(self) -> int:
        return self.model.scalings

    @property
    def stable(self) -> bool | None:
        return self.stability.stable if self.stability else None

    @property
    def rank(self) -> int | None:
        if self.parts and self.theorem:
            free = sum(p.ranks.kernel.dimension - bool(self.scalings) for p in self.parts.failing)
            return len(self.graph.arcs) - self.scalings - free
        if self.theorem:
            return len(self.graph.arcs) - self.scalings
        return self.ranks.kernel.rank if self.ranks else None

    @property
    def rank_all_columns(self) -> int | None:
        if self.theorem and not self.parts:
            return self.graph.size**2 - self.scalings
        return self.ranks.rank_all_columns if self.ranks else None

    @property
    def verdict(self) -> Verdict:
        if self.parts and self.parts.refutes:
            return Verdict.NOT_IDENTIFIABLE
        if self.rank is None:
            return Verdict.UNDECIDED if self.undecided else Verdict.EMPTY_MODEL
        if len(self.graph.arcs) - self.rank > self.scalings:
            return Verdict.NOT_IDENTIFIABLE
        return Verdict.best(self.scalings)

    @cached_property
    def identified(self) -> list[Arc]:
        if self.theorem:
            return self._classes_by_theorem.get(None, [])
        return self.ranks.kernel.vanishing() if self.ranks else []

    @cached_property
    def classes(self) -> list[list[Arc]]:
        if self.theorem:
            return list(self._classes_by_theorem.values())
        return self.ranks.classes if self.ranks else []

    @cached_property
    def _classes_by_theorem(self) -> dict[object, list[Arc]]:
        """By component, or as computed in one that fails. None is the key of determined values."""
        home = {node: nodes[0] for nodes in self.model.scaling_groups for node in nodes}
        computed: dict[Arc, Arc] = {}
        for nodes, ranks in self.parts.failing if self.parts else ():
            for arcs in (arcs for arcs in ranks.classes if arcs != ranks.kernel.vanishing()):
                own = [(nodes[a], nodes[b]) for a, b in arcs]
                computed.update(dict.fromkeys(own, own[0]))
        classes: dict[object, list[Arc]] = {}
        for arc in self.graph.arcs:
            classes.setdefault(computed.get(arc, home.get(arc[0])), []).append(arc)
        return classes

    @property
    def computations(self) -> list[GenericRanks]:
        """Those whose upper bounds the verdict rests on."""
        if self.parts:
            return [piece.ranks for piece in self.parts.failing]
        return [self.ranks] if self.ranks else []

    @cached_property
    def unique(self) -> Determined:
        return Determined(self.identified, self.classes, [])

    @property
    def local(self) -> Determined:
        """The equations are linear in M, so local is global."""
        return self.unique

    @property
    def method(self) -> str:
        return "theorem" if self.theorem else "computation"

    @property
    def free_dimensions(self) -> int | None:
        return None if self.rank is None else len(self.graph.arcs) - self.rank - self.scalings

    @property
    def solutions(self) -> int | None:
        return 1 if self.verdict.positive else None

    @property
    def noise_identified(self) -> bool | None:
        """M and the cumulants give the noise."""
        answered = self.verdict not in (Verdict.EMPTY_MODEL, Verdict.UNDECIDED)
        return self.verdict.positive if answered else None

    @property
    def error_bound(self) -> float:
        return sum(ranks.error_bound for ranks in self.computations)

    @property
    def probabilistic_parts(self) -> list[str]:
        """The claim's keys that rest on random points. The classes are read off the kernel."""
        keys = {
            Part.RANK: ["verdict", "rank", "identified_edges", "ratio_classes"],
            Part.CLASSES: ["identified_edges", "ratio_classes"],
            Part.ALL_COLUMNS: ["rank_all_columns"],
        }
        sampled = [part for ranks in self.computations for part in ranks.sampled]
        return list(dict.fromkeys(key for part in sampled for key in keys[part]))

    @property
    def unchecked(self) -> list[str]:
        """`verify` rechecks every key."""
        return []

    @property
    def twins_in_reach(self) -> bool:
        return twins_in_reach(self.model)

    @property
    def can_be_redrawn(self) -> bool:
        """Whether `verify` will test the sampled ranks at points of its own."""
        own = self.rank_all_columns is None
        return can_redraw(self.model, len(self.graph.arcs) if own else self.graph.size**2)

    def evidence(self) -> dict[str, Any]:
        assert self.stability is not None
        evidence: dict[str, Any] = {"kind": "verdict", "stability": self.stability.evidence}
        if self.theorem:
            evidence["theorem"] = self.theorem.key
        if self.parts:
            evidence["parts"] = self.parts.evidence()
        elif self.ranks:
            evidence |= self.ranks.evidence()
            evidence["twins"] = self.twins.evidence if self.twins else None
        return evidence
