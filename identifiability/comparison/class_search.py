"""The class of a graph by ranks: among all candidates if they are few, and else among neighbours.

The solutions on all columns are found once at each of a few points. A candidate's model holds the
graph's when some regular solution is zero on the edges that the candidate lacks.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product
from math import comb, prod
from random import Random

from flint import nmod_mat

from identifiability.algebra.prime_fields import null_basis
from identifiability.certificates.checks.inclusion import sampling_plan
from identifiability.certificates.checks.solutions import support
from identifiability.certificates.matching import Matching
from identifiability.comparison.inclusion import best_answer, holds_at_best, random_point
from identifiability.comparison.linear_system import LinearSystem, SourcePoint
from identifiability.comparison.sides import Side
from identifiability.model.connectivity import strong_components
from identifiability.model.environments import Quantity, Role
from identifiability.model.indices import Arc, all_arcs
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress

MAX_CANDIDATES = 200_000
"""Enough for every graph on five nodes: there are at most 184,756 with a given number of edges."""
# All columns cost the cube of their number, and each solution on them costs every candidate more.
_MOST_NODES_FOR_ALL_COLUMNS, _MOST_SOLUTIONS = 40, 70
_NEIGHBOURS_TIMES_ROWS = 150_000

Edges = frozenset[Arc]
"""The edges between distinct nodes."""


@dataclass(frozen=True)
class Listing:
    """`candidates` counts the graphs examined, and `unsettled` the members left out because their
    stability is unknown. `method` and `stopped` are as in `EquivalenceClass`."""

    members: list[Edges]
    method: str
    candidates: int = 0
    error_bound: float = 0
    stopped: bool = False
    unsettled: int = 0


def proper_edges(arcs: Iterable[Arc]) -> Edges:
    return frozenset((a, b) for a, b in arcs if a != b)


def with_edges(model: Model, edges: Iterable[Arc]) -> Model:
    loops = [(a, b) for a, b in model.graph.arcs if a == b]
    return model.on(replace(model.graph, arcs=(*loops, *edges)))


class _AllSolutions:
    """A basis of the solutions with every edge allowed, at one point."""

    def __init__(self, system: LinearSystem, point: SourcePoint) -> None:
        basis = system.solutions(point)
        self.dimension, self._system, self._prime = len(basis), system, point.prime
        self._rows = {q: [vector.get(q, 0) for vector in basis] for q in system.unknowns}
        self._by_edge = {q.where: row for q, row in self._rows.items() if q.role is Role.DRIFT}
        self._basis = nmod_mat(list(self._rows.values()), point.prime)

    def without(self, absent: Collection[Arc], rng: Random) -> tuple[int, bool]:
        """The dimension of the solutions that lack these edges, and whether one is regular."""
        entries = [value for arc in absent for value in self._by_edge[arc]]
        kept = null_basis(nmod_mat(len(absent), self.dimension, entries, self._prime))
        if not (left := kept.ncols()):
            return 0, False
        weights = nmod_mat([[rng.randrange(self._prime)] for _ in range(left)], self._prime)
        solution = map(int, (self._basis * (kept * weights)).entries())
        return left, self._system.is_regular(
            dict(zip(self._rows, solution, strict=True)), self._prime
        )


class ClassSearch:
    def __init__(self, side: Side, acyclic: bool, most: int, seed: int) -> None:
        self._side, self._acyclic, self._most, self._rng = side, acyclic, most, Random(seed)
        model = side.model
        self._own, self._every = proper_edges(model.graph.arcs), proper_edges(all_arcs(model.size))
        self._widest = with_edges(model, self._every)
        # One more trial than a single comparison needs pays for the many candidates.
        trials, bound = sampling_plan(model, self._widest)
        self._trials, self._bound = trials + 1, bound ** ((trials + 1) / trials)
        self._points = [random_point(side, self._rng)]
        self._solutions: list[_AllSolutions] = []
        self._unsettled = 0

    def run(self) -> Listing:
        model = self._side.model
        plain = model.orders == (2,) and len(model.environments) == 1
        wide = plain and comb(model.size, 2) > _MOST_SOLUTIONS
        if wide or model.size > _MOST_NODES_FOR_ALL_COLUMNS:
            return self._among_neighbours()
        dimension = next(self._all_solutions()).dimension
        # The solutions are then the scalings, which use every edge. A DAG with more edges has no
        # other solutions either, unless it joins components.
        if dimension == max(1, model.scalings) and (dimension == 1 or not self._acyclic):
            return Listing([self._own], "rank")
        if dimension > _MOST_SOLUTIONS:
            return self._among_neighbours()
        needed = frozenset(arc for arc in sorted(self._own) if not self._holds_without([arc]))
        count, candidates = self._candidates(needed, self._possible() - needed)
        if count > MAX_CANDIDATES:
            return self._among_neighbours()
        members, done = [self._own], 0
        for done, edges in enumerate(candidates, 1):
            report_progress("testing graphs", done, None if self._acyclic else count)
            inside = edges != self._own and self._holds_without(self._every - edges)
            if inside and self._is_member(Side(with_edges(model, edges))):
                if len(members) == self._most:
                    return self._listing(members, "search", done, stopped=True)
                members.append(edges)
        return self._listing(members, "search", done)

    def _listing(
        self, members: list[Edges], method: str, done: int, stopped: bool = False
    ) -> Listing:
        tests = 2 * done + len(self._own)
        return Listing(members, method, done, tests * self._bound, stopped, self._unsettled)

    def _each_point(self) -> Iterator[SourcePoint]:
        for trial in range(self._trials):
            if trial == len(self._points):
                self._points.append(random_point(self._side, self._rng))
            yield self._points[trial]

    def _all_solutions(self) -> Iterator[_AllSolutions]:
        for trial, point in enumerate(self._each_point()):
            if trial == len(self._solutions):
                self._solutions.append(_AllSolutions(LinearSystem(self._widest), point))
            yield self._solutions[trial]

    def _holds_without(self, absent: Collection[Arc]) -> bool:
        return best_answer(each.without(absent, self._rng) for each in self._all_solutions())

    def _possible(self) -> Edges:
        """With every self-loop, an edge makes the cumulants on its two ends non-zero."""
        model = self._side.model
        if model.graph.missing_self_loops():
            return self._every
        present = set(support(Matching(model)))
        return self._own | {
            (a, b)
            for a, b in self._every
            if all(
                Quantity(Role.CUMULANT, tuple(sorted((a, *[b] * (order - 1))))) in present
                for order in model.orders
            )
        }

    def _candidates(self, needed: Edges, free: Edges) -> tuple[int, Iterator[Edges]]:
        """At most how many candidates have the needed edges, and those candidates."""
        if not self._acyclic:
            more = len(self._own) - len(needed)
            return comb(len(free), more), (
                needed.union(c) for c in combinations(sorted(free), more)
            )
        options: dict[frozenset[int], list[Arc | None]] = {}
        for a, b in sorted(free):
            if (b, a) not in needed:
                options.setdefault(frozenset((a, b)), [None]).append((a, b))
        graphs = (needed.union(filter(None, chosen)) for chosen in product(*options.values()))
        return prod(map(len, options.values())), filter(self._is_allowed, graphs)

    def _is_allowed(self, edges: Edges) -> bool:
        size = self._side.model.size
        return not self._acyclic or len(strong_components(size, edges)) == size

    def _is_member(self, other: Side) -> bool:
        """Given that the graph's model lies in the other's."""
        if other.stable is False:
            return False
        points = (random_point(other, self._rng) for _ in range(self._trials))
        if not holds_at_best(self._side.system, points, self._rng):
            return False
        self._unsettled += other.stable is None
        return bool(other.stable)

    def _among_neighbours(self) -> Listing:
        """Turn one edge of a member round, or move it, for as long as the budget lasts."""
        model, members, seen = self._side.model, [self._own], {self._own}
        budget = max(len(self._own), _NEIGHBOURS_TIMES_ROWS // len(self._side.system.rows))
        for neighbours in (self._turned, self._moved):
            for member in members:
                for edges in neighbours(member):
                    if edges in seen or not self._is_allowed(edges):
                        continue
                    if len(seen) > budget:
                        return self._listing(members, "neighbours", len(seen) - 1)
                    seen.add(edges)
                    report_progress("testing neighbouring graphs", len(seen), budget)
                    other = Side(with_edges(model, edges))
                    if holds_at_best(
                        other.system, self._each_point(), self._rng
                    ) and self._is_member(other):
                        if len(members) == self._most:
                            return self._listing(members, "neighbours", len(seen) - 1, stopped=True)
                        members.append(edges)
        return self._listing(members, "neighbours", len(seen) - 1)

    def _turned(self, edges: Edges) -> Iterator[Edges]:
        return (edges - {(a, b)} | {(b, a)} for a, b in sorted(edges) if (b, a) not in edges)

    def _moved(self, edges: Edges) -> Iterator[Edges]:
        return (
            edges - {old} | {new}
            for old, new in product(sorted(edges), sorted(self._every - edges))
        )
