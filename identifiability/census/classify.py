"""The verdicts of many related graphs, with as few rank computations as possible.

A matrix on a subgraph is a matrix on the graph. So a stable matrix, or a point at which all d²
columns have full rank, settles every graph that contains its edges. What this cannot prove
goes to `decide`, the engine of `check`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Final, Literal, NamedTuple

from identifiability.census.full_rank import full_rank_test
from identifiability.census.patterns import patterns_on
from identifiability.census.screening import Screening, screen
from identifiability.generic.check import decide
from identifiability.model.assumptions import Assumptions
from identifiability.model.connectivity import strong_components
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, all_arcs, count_multi_indices, set_bits
from identifiability.model.model import Model
from identifiability.model.verdict import Certainty, Verdict
from identifiability.stability import decide_stability

STABILITY_UNKNOWN: Final = "stability_unknown"
# Past this many cumulants of one order, the structured solvers of `decide` are faster.
_MAX_DENSE_CUMULANTS = 500


class Outcome(NamedTuple):
    """`recoverable` says that the rank on all d² columns is full."""

    verdict: Verdict | Literal["stability_unknown"]
    exact: bool = True
    recoverable: bool = False


@dataclass(frozen=True)
class Question:
    assumptions: Assumptions
    seed: int
    proof_time: float


def classify_alone(graph: Graph, question: Question) -> Outcome:
    model = Model(graph, question.assumptions)
    result = decide(model, seed=question.seed, proof_time=question.proof_time, twins=False)
    if result.stable is None:
        return Outcome(STABILITY_UNKNOWN)
    recoverable = result.rank_all_columns == graph.size**2 - model.scalings
    return Outcome(Verdict(result.verdict), result.proof == Certainty.EXACT, recoverable)


class Classifier:
    """Classifies connected graphs of one size. It keeps its proofs, so use one per shard."""

    def __init__(self, size: int, question: Question) -> None:
        assumptions = question.assumptions
        self._patterns, self._question, self._rng = (
            patterns_on(size),
            question,
            Random(question.seed),
        )
        dense = count_multi_indices(size, max(assumptions.orders)) <= _MAX_DENSE_CUMULANTS
        self._test = full_rank_test(size, assumptions) if dense else None
        self._success = Verdict.best(0 if assumptions.known_noise else 1)
        self._screenings: dict[int, Screening] = {}
        # For each mask, the family of self-loops that is proved stable, or of full rank.
        self._stable: dict[int, int] = {}
        self._recoverable: dict[int, int] = {}

    def classify(self, mask: int, family: int) -> Iterator[tuple[Outcome, int]]:
        """Split a family of self-loops into parts, each with its outcome."""
        stable, unknown = self._stability(mask, family)
        recoverable = self._full_rank(mask, stable)
        yield Outcome(Verdict.EMPTY_MODEL), family & ~stable & ~unknown
        yield Outcome(STABILITY_UNKNOWN), unknown
        yield Outcome(self._success, recoverable=True), recoverable
        for loops in set_bits(stable & ~recoverable):
            yield self._on_own_columns(mask, loops), 1 << loops

    def _screen(self, mask: int) -> Screening:
        if mask not in self._screenings:
            self._screenings[mask] = screen(self._patterns.size, mask)
        return self._screenings[mask]

    def _stability(self, mask: int, family: int) -> tuple[int, int]:
        screening, patterns = self._screen(mask), self._patterns
        stable, unknown = screening.stable | _inherited(self._stable, mask), 0
        for loops in set_bits(family & screening.possible & ~stable):
            if stable >> loops & 1:
                continue
            answer = _is_stable(patterns.size, patterns.arcs(mask, loops), self._question.seed)
            if answer:
                stable |= patterns.supersets[loops]
                self._stable[mask] = stable
            elif answer is None:
                unknown |= 1 << loops
        return stable & family, unknown

    def _full_rank(self, mask: int, family: int) -> int:
        patterns, columns = self._patterns, all_arcs(self._patterns.size)
        if self._test is None or len(columns) > self._test.most_columns:
            return 0
        proved = _inherited(self._recoverable, mask)
        for loops in set_bits(family & ~proved):
            if proved >> loops & 1:
                continue
            for core in dict.fromkeys([self._thinned(mask, loops), mask]):
                if self._test.proves(patterns.arcs(core, loops), columns, self._rng):
                    proved |= patterns.supersets[loops]
                    known = self._recoverable.get(core, 0)
                    self._recoverable[core] = known | patterns.supersets[loops]
                    break
        return proved & family

    def _thinned(self, mask: int, loops: int) -> int:
        """Drop edges at the last node, where a shard's graphs differ, to settle more of them."""
        for place in set_bits(mask % (1 << self._patterns.last_node_bits)):
            fewer = mask ^ (1 << place)
            if self._screen(fewer).possible >> loops & 1 and self._patterns.is_connected(fewer):
                mask = fewer
        return mask

    def _on_own_columns(self, mask: int, loops: int) -> Outcome:
        arcs = self._patterns.arcs(mask, loops)
        if self._test is not None:
            if len(arcs) > self._test.most_columns:
                return Outcome(Verdict.NOT_IDENTIFIABLE)
            # With rows enough for all columns, `decide` must also settle whether they are full.
            too_few_rows = self._patterns.size**2 > self._test.most_columns
            if too_few_rows and self._test.proves(arcs, arcs, self._rng):
                return Outcome(self._success)
        return classify_alone(self._patterns.graph(mask, loops), self._question)


def _inherited(proved: dict[int, int], mask: int) -> int:
    family = 0
    for core, loops in proved.items():
        if core & mask == core:
            family |= loops
    return family


def _is_stable(size: int, arcs: list[Arc], seed: int) -> bool | None:
    """As `decide_stability`, but the small components that many graphs share are remembered."""
    answers = set()
    for nodes in strong_components(size, arcs):
        at = {node: place for place, node in enumerate(nodes)}
        inside = frozenset((at[a], at[b]) for a, b in arcs if a in at and b in at)
        settle = _is_small_component_stable if len(nodes) < size else _is_component_stable
        answers.add(settle(len(nodes), inside, seed))
    return False if False in answers else None if None in answers else True


def _is_component_stable(size: int, arcs: frozenset[Arc], seed: int) -> bool | None:
    return decide_stability(Graph.numbered(size, arcs), seed=seed).stable


_is_small_component_stable = lru_cache(maxsize=1024)(_is_component_stable)
