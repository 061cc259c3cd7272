"""Search for small sets of changes that cure a model.

A candidate is judged at a glance, from one random point. Those that pass are then given to `check`,
and only its verdict makes them remedies. The budget counts estimated seconds, not real ones, so
that a seed fixes the result.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from math import comb, inf
from random import Random

from identifiability.certificates.schema.limits import MAX_COLUMNS, design_obstacle
from identifiability.generic.check import decide
from identifiability.generic.check_result import CheckResult
from identifiability.generic.cost import estimate_cost
from identifiability.generic.designs.decide import local_seconds
from identifiability.generic.designs.determined import determined_by_chains, locally_determined
from identifiability.generic.designs.stages import linear_chains
from identifiability.generic.designs.system import DesignSystem
from identifiability.generic.designs.tangent import draw_tangent
from identifiability.model.changes import Action, Change, changed, possible_changes
from identifiability.model.connectivity import neighbour_lists, reachable, strong_components
from identifiability.model.determined import Determined
from identifiability.model.errors import OutOfTimeError, TooLargeError
from identifiability.model.hypotheses import deciding_theorem, examine_theorems
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.scalings import open_signs
from identifiability.model.verdict import Verdict
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.runtime.progress import report_progress
from identifiability.stability.joint import decide_joint_stability

Changes = frozenset[Change]
_SECONDS_FOR_AN_EDGE = 2e-5  # To build and screen a graph that a theorem decides.
_SECONDS_FOR_STABILITY = 0.005
_MOST_OF_A_KIND, _MOST_COMBINED = 3, 3
_CANDIDATES_FOR_A_STEP = 6
_QUICK_SECONDS, _QUICK_CURES = 0.3, 2


@dataclass(frozen=True)
class Cure:
    """`minimal` is true if leaving out any one of the changes was seen to undo the cure."""

    changes: tuple[Change, ...]
    model: Model
    result: CheckResult
    minimal: bool


class OutOfBudget(Exception):
    pass


def is_determined(model: Model, found: Determined, edge: Arc) -> bool:
    """By its value, or in units of its target's self-loop, which is its long-run effect."""
    own, loop = next((c for c in found.classes if edge in c), []), (edge[1], edge[1])
    by_ratio = loop in own if loop != edge and loop in model.graph.arcs else len(own) > 1
    return edge in found.edges or (by_ratio and model.all_scalings.time_scales > 0)


def is_cured(result: CheckResult, edge: Arc | None, *, uniquely: bool) -> bool:
    findings = result._findings
    if result.identifiable or (result.verdict == Verdict.LOCALLY_IDENTIFIABLE and not uniquely):
        return True
    found = findings.unique if uniquely else findings.local
    return edge is not None and is_determined(findings.model, found, edge)


class Search:
    """`exhausted` is the size up to which every set was tried."""

    def __init__(
        self, start: CheckResult, edge: Arc | None, seed: int, deadline: Deadline, seconds: float
    ) -> None:
        self._start, self._model, self.edge = start, start._findings.model, edge
        self._seed, self._deadline, self._seconds = seed, deadline, seconds
        # What has finitely many values already needs to become unique.
        self.uniquely = is_cured(start, edge, uniquely=False)
        self._defects: dict[Changes, float] = {}
        self._passed_over: set[Changes] = set()
        self._least_price = min(self._price(self._model), seconds / 10)
        self.cures: list[Cure] = []
        self.exhausted, self.cut_short = 0, False

    def run(self, most: float = inf) -> None:
        """Fill in `cures`, cheapest first, and stop early once there are `most`."""
        try:
            for changes in self._candidates():
                self._confirm(changes)
                if len(self.cures) >= most:
                    break
        except (OutOfBudget, OutOfTimeError):
            self.cut_short = True
        self.rank()

    def is_unique(self, cure: Cure) -> bool:
        return is_cured(cure.result, self.edge, uniquely=True)

    def rank(self) -> None:
        self.cures.sort(
            key=lambda cure: (
                len(cure.changes),
                not self.is_unique(cure),
                [change.cost for change in cure.changes],
            )
        )

    @property
    def tried(self) -> int:
        return len(self._defects) - len(self._passed_over)

    def _candidates(self) -> Iterator[Changes]:
        base: Changes = frozenset()
        if self._start.verdict == Verdict.EMPTY_MODEL:
            for loops in self._stabilising_loops():
                base = base or loops
                yield loops
            if self.cures or not base:
                return
        atoms = list(possible_changes(changed(self._model, base), self.edge))
        yield from (base | {atom} for atom in atoms)
        self.exhausted = 0 if base or self.cut_short else 1
        # Not every study can take every kind of remedy, so each kind gets a try by itself.
        kinds: list[set[Action]] = [{Action.INTERVENE}, {Action.MEASURE, Action.MEASURE_EXACTLY}]
        for actions in [*kinds, set(Action)]:
            if not any(actions.issuperset(c.action for c in cure.changes) for cure in self.cures):
                yield from self._greedily(base, [a for a in atoms if a.action in actions])
        for size in range(2, _MOST_COMBINED + 1):
            if any(len(cure.changes) <= len(base) + size for cure in self.cures):
                return
            yield from (base.union(chosen) for chosen in combinations(atoms, size))
            self.exhausted = size if self.exhausted == size - 1 and not self.cut_short else 0

    def _stabilising_loops(self) -> Iterator[Changes]:
        """The smallest sets of new self-loops after which some parameter is stable."""
        missing = set(self._model.graph.missing_self_loops())
        needed = missing & {
            nodes[0]
            for each in self._model.environments
            for nodes in strong_components(each.graph.size, each.graph.arcs)
            if len(nodes) == 1 and (nodes[0], nodes[0]) not in each.drift
        }
        forced = frozenset(Change(Action.ADD_LOOP, (node,)) for node in needed)
        others = [Change(Action.ADD_LOOP, (node,)) for node in sorted(missing - needed)]
        for size in range(not forced, len(others) + 1):
            if comb(len(others), size) * self._price(self._model) > self._seconds / 3:
                self.cut_short = True
                yield forced.union(others)
                return
            sets = (forced.union(chosen) for chosen in combinations(others, size))
            if stable := [loops for loops in sets if self._defect(loops) < inf]:
                yield from stable
                return

    def _greedily(self, base: Changes, atoms: Sequence[Change]) -> Iterator[Changes]:
        """Add what helps most. A change seldom helps more later, so only the best are retried."""
        chosen, defect = base, self._defect(base)
        gains = {atom: defect - self._defect(base | {atom}) for atom in atoms}
        while gains and defect:
            for atom in sorted(gains, key=lambda a: -gains[a])[:_CANDIDATES_FOR_A_STEP]:
                gains[atom] = defect - self._defect(chosen | {atom})
                if gains[atom] >= max(gains.values()) > 0:
                    break
            else:
                return
            chosen, defect = chosen | {atom}, defect - gains.pop(atom)
        yield chosen

    def _confirm(self, changes: Changes) -> None:
        actions = sorted(change.action for change in changes)
        alike = sum([c.action for c in cure.changes] == actions for cure in self.cures)
        if alike >= _MOST_OF_A_KIND or not changes or self._defect(changes):
            return
        changes, minimal = self._pruned(changes)
        if any(changes == set(cure.changes) for cure in self.cures):
            return
        model = changed(self._model, changes)
        result = decide(model, seed=self._seed, deadline=self._deadline, proof_time=0, twins=False)
        if is_cured(result, self.edge, uniquely=self.uniquely):
            ordered = tuple(sorted(changes, key=lambda change: change.cost))
            self.cures.append(Cure(ordered, model, result, minimal))

    def _pruned(self, changes: Changes) -> tuple[Changes, bool]:
        try:
            while len(changes) > 1:
                costly_first = sorted(changes, key=lambda change: change.cost, reverse=True)
                spare = next((c for c in costly_first if not self._defect(changes - {c})), None)
                if spare is None:
                    break
                changes -= {spare}
        except OutOfBudget:
            self.cut_short = True
            return changes, False
        return changes, all(changes - {change} not in self._passed_over for change in changes)

    def _price(self, model: Model) -> float:
        """The estimated seconds of one glance."""
        stability = _SECONDS_FOR_STABILITY * model.size * bool(model.graph.missing_self_loops())
        if model.is_plain and deciding_theorem(examine_theorems(model)):
            return stability + _SECONDS_FOR_AN_EDGE * len(model.graph.arcs)
        if not design_obstacle(model):
            return stability + local_seconds(model) / 3  # That estimate includes the proofs.
        return stability + estimate_cost(model).seconds if model.is_plain else inf

    def _defect(self, changes: Changes) -> float:
        """How far a changed model is from cured: 0 if it is, and infinite if it is empty."""
        if changes not in self._defects:
            self._deadline.check()
            report_progress("trying changes", self.tried)
            model = changed(self._model, changes)
            # One costly change is passed over, so that cheaper ones are still tried.
            affordable = (price := self._price(model)) <= self._seconds
            self._seconds -= price if affordable else _SECONDS_FOR_AN_EDGE * len(model.graph.arcs)
            if not affordable:
                if self._seconds < self._least_price:
                    raise OutOfBudget
                self._passed_over.add(changes)
                self._defects[changes], self.cut_short = inf, True
                return inf
            job = partial(_glance, model, self.edge, self.uniquely, self._seed, self._start.stable)
            try:
                self._defects[changes] = run_job(job, seconds=price, deadline=self._deadline)
            except TooLargeError:
                self._passed_over.add(changes)
                self._defects[changes], self.cut_short = inf, True
        return self._defects[changes]


def quick_cures(start: CheckResult) -> list[Cure]:
    """The first one or two, if they take no noticeable time to find."""
    search = Search(start, None, 0, Deadline(), _QUICK_SECONDS)
    search.run(most=_QUICK_CURES)
    return search.cures


def _glance(
    model: Model, edge: Arc | None, uniquely: bool, seed: int, was_stable: bool | None
) -> float:
    stable = decide_joint_stability(model, seed=seed).stable
    if stable is False or (stable is None and was_stable is not None):
        return inf
    if model.is_plain and deciding_theorem(examine_theorems(model)):
        return 0
    if edge is None and (silent := _silent_nodes(model)):
        return silent * MAX_COLUMNS  # More than any other fault, so that it is mended first.
    if uniquely and edge is None and open_signs(model):
        return 1
    if design_obstacle(model):
        result = decide(model, seed=seed, proof_time=0, twins=False)
        return 0 if is_cured(result, edge, uniquely=uniquely) else result.free_dimensions or 1
    system = DesignSystem(model)
    if (tangent := draw_tangent(system, Random(seed))) is None:
        return inf
    if uniquely and not system.is_linear:
        chains = linear_chains(tangent)
        whole = len(chains[0].edges(system)) == len(system.edges)
        part = edge and is_determined(model, determined_by_chains(system, chains), edge)
        return 0 if whole or part else 1
    if edge and tangent.free_dimensions and is_determined(model, locally_determined(tangent), edge):
        return 0
    return tangent.free_dimensions


def _silent_nodes(model: Model) -> int:
    """How many hidden nodes lead to no measured one, so that their rate leaves no trace."""
    graph = model.graph
    children = neighbour_lists(graph.size, graph.arcs)[0]
    fed = {b for a, b in graph.arcs if a != b}.intersection(graph.hidden)
    rated = (v for v in fed if v in children[v] and (v, v) not in model.design.known_edges)
    return sum(reachable(node, children).issubset(graph.hidden) for node in rated)
