"""Everything that was found out about a design, and the verdict that follows from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

from identifiability.generic.designs.arguments import LocalAnswer
from identifiability.generic.designs.determined import determined_by_chains
from identifiability.generic.designs.groebner import Count
from identifiability.generic.designs.twins import DesignTwins
from identifiability.model.determined import Determined
from identifiability.model.graph import Graph
from identifiability.model.hypotheses import Theorem
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Part, design_keys_resting_on
from identifiability.model.verdict import Uncounted, Verdict
from identifiability.stability.joint import JointStability

NOTHING = Determined([], [], [])


@dataclass(frozen=True)
class DesignFindings:
    is_design: ClassVar[Literal[True]] = True
    model: Model
    theorems: tuple[Theorem, ...]
    stability: JointStability | None = None
    answer: LocalAnswer | None = None
    count: Count | Uncounted | None = None
    twins: DesignTwins | None = None
    undecided: str | None = None
    proof_timed_out: bool = False

    @property
    def graph(self) -> Graph:
        return self.model.graph

    @property
    def stable(self) -> bool | None:
        return self.stability.stable if self.stability else None

    @cached_property
    def is_linear(self) -> bool:
        return self.answer is not None and self.answer.system.is_linear

    @property
    def local(self) -> Determined:
        """What has finitely many values."""
        return self.answer.determined if self.answer else NOTHING

    @cached_property
    def proved_unique(self) -> Determined:
        """What linear algebra shows to have one value."""
        if self.answer is None or self.is_linear:
            return self.local
        return determined_by_chains(self.answer.system, self.answer.unique)

    @cached_property
    def has_one_solution_exactly(self) -> bool:
        if self.answer is None or self.answer.free_dimensions:
            return False
        system = self.answer.system
        return self.is_linear or len(self.answer.unique[0].edges(system)) == len(system.edges)

    @property
    def needs_counting(self) -> bool:
        """Whether something is locally determined that linear stages do not show to be unique."""
        if self.answer is None or self.is_linear or self.has_one_solution_exactly:
            return False
        return not self.answer.free_dimensions or self.proved_unique != self.local

    @property
    def unique(self) -> Determined:
        return self.count.unique if isinstance(self.count, Count) else self.proved_unique

    @property
    def solutions(self) -> int | None:
        if self.has_one_solution_exactly:
            return 1
        return self.count.solutions if isinstance(self.count, Count) else None

    @property
    def free_dimensions(self) -> int | None:
        return self.answer.free_dimensions if self.answer else None

    @property
    def verdict(self) -> Verdict:
        if self.answer is None:
            return Verdict.UNDECIDED if self.undecided else Verdict.EMPTY_MODEL
        if self.answer.free_dimensions:
            return Verdict.NOT_IDENTIFIABLE
        if self.solutions == 1:
            return self.model.all_scalings.best_verdict
        return Verdict.LOCALLY_IDENTIFIABLE

    @property
    def sampled(self) -> list[Part]:
        return self.answer.sampled if self.answer else []

    @property
    def unchecked(self) -> list[str]:
        """The keys that rest on Gröbner bases, which `verify` does not recompute."""
        if not isinstance(self.count, Count):
            return []
        unique, proved = self.unique, self.proved_unique
        assert self.answer is not None
        more = {
            "verdict": self.solutions == 1,
            "solutions": self.solutions is not None,
            "identified_edges": unique.edges != proved.edges,
            "ratio_classes": unique.classes != proved.classes,
            "identified_products": not all(map(self.answer.proves_unique, unique.products)),
        }
        return [key for key, claimed in more.items() if claimed]

    @property
    def probabilistic_parts(self) -> list[str]:
        if self.answer is None:
            return []
        free, noise = self.answer.free_dimensions, self.answer.fixes_noise
        keys = design_keys_resting_on(self.sampled, free=free, noise=noise, linear=self.is_linear)
        return list(dict.fromkeys([*keys, *self.unchecked]))

    @property
    def error_bound(self) -> float | None:
        """None where Gröbner bases enter: no useful bound is known for those."""
        if self.unchecked or self.undecided:
            return None
        return self.answer.sampling_bound if self.answer and self.sampled else 0

    @property
    def rank(self) -> int | None:
        return len(self.graph.arcs) - self.answer.drift_dimension if self.answer else None

    @property
    def rank_all_columns(self) -> int | None:
        if self.answer is None or Part.ALL_COLUMNS not in self.answer.proofs:
            return None
        return self.model.size**2 - self.answer.drift_dimension

    @property
    def noise_identified(self) -> bool | None:
        return self.answer.fixes_noise if self.answer else None

    @property
    def method(self) -> str:
        return "computation"

    def evidence(self) -> dict[str, object]:
        assert self.stability is not None
        evidence: dict[str, object] = {"kind": "design", "stability": self.stability.evidence}
        if (answer := self.answer) is None:
            return evidence
        system, proofs = answer.system, answer.proofs
        values = {q.symbol: str(v) for q, v in zip(system.quantities, answer.values, strict=False)}
        count = self.count if self.unchecked else None
        return evidence | {
            "point": {"prime": str(answer.prime), "values": values},
            **{part.value: proofs[part].evidence() if part in proofs else None for part in Part},
            "unique": [chain.evidence(system) for chain in answer.unique],
            "groebner": {"points": count.points} if isinstance(count, Count) else None,
            "twins": self.twins.evidence if self.twins else None,
        }
