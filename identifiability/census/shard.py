"""One shard of a census: which graphs it holds, and the JSON record of their verdicts."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations

from identifiability.census.classify import (
    STABILITY_UNKNOWN,
    Classifier,
    Outcome,
    Question,
    classify_alone,
)
from identifiability.census.patterns import MAX_SIZE, patterns_on
from identifiability.census.stream import parse_line
from identifiability.formats.graphs import digraph6
from identifiability.model.assumptions import Assumptions
from identifiability.model.connectivity import neighbour_lists, reachable
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, set_bits
from identifiability.model.verdict import Verdict

LISTED = (Verdict.NOT_IDENTIFIABLE.value, Verdict.UNDECIDED.value, STABILITY_UNKNOWN)
GAUSSIAN = Assumptions((2,), (2,))


@dataclass(frozen=True)
class CensusSelection:
    """Which graphs count. `max_edges` includes self-loops."""

    self_loops: str
    non_simple: bool = False
    max_edges: int | None = None

    def admits(self, arcs: list[Arc]) -> bool:
        present = set(arcs)
        if self.max_edges is not None and len(arcs) > self.max_edges:
            return False
        return not self.non_simple or any(a != b and (b, a) in present for a, b in arcs)


def count_extensions(
    size: int, selection: CensusSelection, question: Question, parent: int
) -> dict[str, object]:
    """The connected graphs that leave `parent` when their last node is removed."""
    patterns, tally = patterns_on(size), _Tally(selection, question)
    for mask in patterns.extensions(parent):
        if patterns.is_connected(mask):
            tally.add_small(size, mask, patterns.all_loops)
    return tally.record()


def count_lines(
    selection: CensusSelection, question: Question, lines: list[str]
) -> dict[str, object]:
    """The graphs on these lines of digraph6."""
    tally = _Tally(selection, question)
    for line in lines:
        graph = parse_line(line)
        if selection.self_loops != "any":
            graph = Graph.numbered(graph.size, graph.arcs).with_self_loops(selection.self_loops)
        if graph.size <= MAX_SIZE:
            tally.add_small(graph.size, *patterns_on(graph.size).encode(graph.arcs))
        elif selection.admits(list(graph.arcs)):
            tally.add_alone(graph)
    return tally.record()


def passes_trek_count(graph: Graph) -> bool:
    """Whether there are no more edges than entries of Σ that a trek can make non-zero."""
    parents = neighbour_lists(graph.size, graph.arcs)[1]
    ancestors = [reachable(node, parents) for node in range(graph.size)]
    joined = sum(not first.isdisjoint(second) for first, second in combinations(ancestors, 2))
    return len(graph.arcs) <= graph.size + joined


class _Tally:
    def __init__(self, selection: CensusSelection, question: Question) -> None:
        self._selection, self._question = selection, question
        self._classifiers: dict[int, Classifier] = {}
        self._counts: Counter[tuple[int, Outcome]] = Counter()
        self._listed: dict[str, list[str]] = {verdict: [] for verdict in LISTED}
        self._passing = 0

    def add_small(self, size: int, mask: int, loops: int) -> None:
        """Count a graph with these self-loops, or with every choice if any are allowed."""
        patterns, selection = patterns_on(size), self._selection
        if not selection.admits(patterns.arcs(mask)):
            return
        family = patterns.loop_choices(mask) if selection.self_loops == "any" else 1 << loops
        if selection.max_edges is not None:
            room = selection.max_edges - mask.bit_count()
            family = sum(1 << choice for choice in set_bits(family) if choice.bit_count() <= room)
        if not patterns.is_connected(mask):
            for choice in set_bits(family):
                self.add_alone(patterns.graph(mask, choice))
            return
        if size not in self._classifiers:
            self._classifiers[size] = Classifier(size, self._question)
        for outcome, part in self._classifiers[size].classify(mask, family):
            for choice in set_bits(part):
                self._counts[choice.bit_count(), outcome] += 1
                if outcome.verdict in LISTED:
                    self._list(patterns.graph(mask, choice), outcome)

    def add_alone(self, graph: Graph) -> None:
        outcome = classify_alone(graph, self._question)
        self._counts[graph.size - len(graph.missing_self_loops()), outcome] += 1
        if outcome.verdict in LISTED:
            self._list(graph, outcome)

    def _list(self, graph: Graph, outcome: Outcome) -> None:
        self._listed[outcome.verdict].append(digraph6.write(graph, mark_listed=False).strip())
        if outcome.verdict == Verdict.NOT_IDENTIFIABLE and self._question.assumptions == GAUSSIAN:
            self._passing += passes_trek_count(graph)

    def record(self) -> dict[str, object]:
        counts = [
            {"self_loops": loops, **outcome._asdict(), "graphs": count}
            for (loops, outcome), count in sorted(self._counts.items())
        ]
        return {"counts": counts, **self._listed, "failures_passing_trek_count": self._passing}
