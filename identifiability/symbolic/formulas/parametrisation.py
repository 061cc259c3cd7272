"""The cumulants as rational functions of M and the noise, on python-flint and without sympy.

Grouping multi-indices by the strongly connected components of their nodes makes B_k(M) block
triangular. On a DAG every block is a single entry, and solving it is the trek recursion. Nothing
here has a time limit: run large jobs with `run_job`.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import chain, combinations_with_replacement, product

from flint import fmpq_mat, fmpq_mpoly_ctx

from identifiability.equations.pattern import row_entries
from identifiability.model.connectivity import strong_components
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex, index_label
from identifiability.model.keywords import option
from identifiability.model.symbols import drift_name, noise_name
from identifiability.runtime.progress import report_progress
from identifiability.symbolic.formulas.adjugate import (
    SparseMatrix,
    block_characteristic,
    dot,
    scaled_solution,
    transposed,
)
from identifiability.symbolic.formulas.rational_functions import (
    Polynomial,
    RationalFunction,
    factored,
    over_common_denominator,
    product_of,
    quotient,
    reduced,
)
from identifiability.symbolic.treks.ancestry import Ancestry
from identifiability.symbolic.zeta_values import Value, Weight, WeightRing, variables_of

Block = tuple[int, ...]
"""The sorted components of a multi-index's nodes. A block depends only on smaller blocks."""


class Parametrisation:
    """The cumulants of some orders of one graph. Entries are computed on request and kept.

    `values` fixes parameters by name (m_2_1, c3_1). `ring` has a variable for each of the others;
    `drift` and `noise` hold the non-zero parameters as its elements, each times a common
    denominator if values in zeta have one. Given `nodes`, only their ancestors' parameters enter
    the ring, and only cumulants of those ancestors may be asked for.

    >>> from fractions import Fraction
    >>> graph = Graph.numbered(2, [(0, 0), (0, 1), (1, 1)])
    >>> entry = Parametrisation(graph, [2], {"c2_1": Fraction(2)}).entries([(0, 1)])[0, 1]
    >>> entry.numerator, sorted(entry.factors)
    (m_2_1, ['m_1_1', 'm_1_1 + m_2_2'])
    """

    def __init__(
        self,
        graph: Graph,
        orders: Iterable[int],
        values: Mapping[str, Value] | None = None,
        nodes: Iterable[int] | None = None,
    ) -> None:
        self.graph = graph
        self._values = values or {}
        arcs = [arc for arc in graph.arcs if self._values.get(drift_name(arc)) != 0]
        support = chain.from_iterable(map(graph.noise_support, orders))
        tops = [index for index in support if self._values.get(noise_name(index)) != 0]
        self.ancestry = Ancestry(graph.size, arcs, tops)
        if nodes is not None:
            kept = set().union(*map(self.ancestry.ancestors, set(nodes)))
            arcs = [arc for arc in arcs if arc[1] in kept]
            tops = [index for index in tops if kept.issuperset(index)]
        self._arcs = sorted(arcs, key=lambda arc: arc[::-1])
        self._drift_weights = {arc: self._weight(drift_name(arc)) for arc in self._arcs}
        self._noise_weights = {top: self._weight(noise_name(top)) for top in tops}
        self._components = strong_components(graph.size, arcs)
        self._component_of = {n: c for c, members in enumerate(self._components) for n in members}
        self._solved: dict[MultiIndex, RationalFunction] = {}

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return variables_of([*self._drift_weights.values(), *self._noise_weights.values()])

    @cached_property
    def ring(self) -> fmpq_mpoly_ctx:
        return WeightRing(self.variables).context

    @cached_property
    def _cleared_drift(self) -> tuple[dict[Arc, Polynomial], Polynomial]:
        return WeightRing(self.variables).cleared(self._drift_weights)

    @cached_property
    def _cleared_noise(self) -> tuple[dict[MultiIndex, Polynomial], Polynomial]:
        return WeightRing(self.variables).cleared(self._noise_weights)

    @property
    def drift(self) -> dict[Arc, Polynomial]:
        return self._cleared_drift[0]

    @property
    def noise(self) -> dict[MultiIndex, Polynomial]:
        return self._cleared_noise[0]

    def entries(self, indices: Iterable[MultiIndex]) -> dict[MultiIndex, RationalFunction]:
        """The cumulants at these sorted multi-indices, in lowest terms.

        Only the blocks that they depend on are solved. A singular one raises InputError.
        """
        asked = list(indices)
        plan = self._plan(asked)
        for done, block in enumerate(sorted(plan)):
            report_progress("solving the Lyapunov equation, block", done + 1, len(plan))
            self._solve(block, plan[block])
        zero = RationalFunction(self.ring.constant(0), {})
        found = {index: self._solved.get(index, zero) for index in asked}
        speed, size = self._cleared_drift[1], self._cleared_noise[1]
        if speed == size:
            return found
        # The cumulants have degree -1 in M and degree 1 in the noise.
        return {i: quotient(f.numerator * speed, size, f.factors) for i, f in found.items()}

    def _weight(self, name: str) -> Weight:
        return self._values.get(name, name)

    def _members(self, block: Block) -> list[MultiIndex]:
        parts = [
            combinations_with_replacement(self._components[component], repeats)
            for component, repeats in Counter(block).items()
        ]
        return [tuple(sorted(chain(*pieces))) for pieces in product(*parts)]

    def _plan(self, asked: list[MultiIndex]) -> dict[Block, set[MultiIndex]]:
        """The unsolved entries that a trek reaches and that the answer needs, by block."""
        plan: dict[Block, set[MultiIndex]] = {}
        pending = list(asked)
        while pending:
            index = pending.pop()
            block = tuple(sorted(self._component_of[node] for node in index))
            if block not in plan:
                if index in self._solved or not self.ancestry.has_trek(index):
                    continue
                plan[block] = set()
                members = set(self._members(block))
                for row in members:
                    used = (cumulant for *_, cumulant in row_entries(row, self.ancestry.parents))
                    pending += (cumulant for cumulant in used if cumulant not in members)
            if index not in self._solved:
                plan[block].add(index)
        return plan

    def _solve(self, block: Block, wanted: Collection[MultiIndex]) -> None:
        place = {index: position for position, index in enumerate(self._members(block))}
        zero = self.ring.constant(0)
        matrix, right = [], []
        for index in place:
            row: dict[int, Polynomial] = {}
            known = [RationalFunction(self.noise.get(index, zero), {})]
            for arc, count, cumulant in row_entries(index, self.ancestry.parents):
                weight = count * self.drift[arc]
                if cumulant in place:
                    row[place[cumulant]] = row.get(place[cumulant], zero) + weight
                elif above := self._solved.get(cumulant):
                    known.append(RationalFunction(weight * above.numerator, above.factors))
            numerators, factors = over_common_denominator(known)
            matrix.append(list(row.items()))
            right.append(RationalFunction(sum(numerators, zero), factors))
        numerators, factors = over_common_denominator(right)
        rows = [place[index] for index in wanted]
        try:
            solution, denominator = self._block_solution(block, matrix, numerators, rows)
        except ZeroDivisionError:
            raise self._singular(min(wanted)) from None
        constant, own_factors = factored(denominator)
        factors = product_of(factors, own_factors)
        for index, numerator in zip(wanted, solution, strict=True):
            self._solved[index] = reduced(numerator / constant, factors)

    def _block_solution(
        self, block: Block, matrix: SparseMatrix, right: list[Polynomial], rows: list[int]
    ) -> tuple[list[Polynomial], Polynomial]:
        """Some rows of the solution of matrix x + right = 0: numerators and one denominator."""
        one, size = self.ring.constant(1), len(matrix)
        if all(entry.is_constant() for row in matrix for _, entry in row):
            return _solve_numbers(matrix, right, rows), one
        if size == 1:
            return [-right[0]], matrix[0][0][1]
        parts = [(self._drift_on(component), n) for component, n in Counter(block).items()]
        characteristic = block_characteristic(parts, size, one)
        if characteristic[-1].is_zero():
            raise ZeroDivisionError
        if len(rows) > 1:
            solution = scaled_solution(matrix, characteristic, right)
            return [solution[row] for row in rows], characteristic[-1]
        # One row of the adjugate is free of the parameters upstream, so it is much smaller.
        unit = [one * int(row == rows[0]) for row in range(size)]
        weights = scaled_solution(transposed(matrix), characteristic, unit)
        return [dot(weights, right)], characteristic[-1]

    def _drift_on(self, component: int) -> SparseMatrix:
        place = {node: position for position, node in enumerate(self._components[component])}
        return [
            [(place[a], self.drift[a, b]) for a in self.ancestry.parents[b] if a in place]
            for b in place
        ]

    def _singular(self, index: MultiIndex) -> InputError:
        cause, remedy = (
            ("with these values", "Choose other values, or add self-loops if some are missing.")
            if any(drift_name(arc) in self._values for arc in self.graph.arcs)
            else (
                "for this graph",
                f"Add self-loops ({option('self_loops', 'all')}), or see `check`.",
            )
        )
        return InputError(
            f"The Lyapunov equation does not determine the cumulant "
            f"{index_label(self.graph.nodes, index)}: B_{len(index)}(M) is singular {cause}, "
            f"so M cannot be stable. {remedy}"
        )


def _solve_numbers(
    matrix: SparseMatrix, right: list[Polynomial], rows: list[int]
) -> list[Polynomial]:
    """Solve for a matrix of numbers, by the columns of its inverse that `right` uses."""
    ring, size = right[0].context(), len(matrix)
    numbers = fmpq_mat(size, size)
    for position, row in enumerate(matrix):
        for column, entry in row:
            numbers[position, column] = entry.leading_coefficient()
    sources = [position for position, entry in enumerate(right) if not entry.is_zero()]
    units = fmpq_mat(size, len(sources) + 1)  # The spare column keeps the matrix from being empty.
    for column, position in enumerate(sources):
        units[position, column] = -1
    inverse = numbers.solve(units)
    return [
        sum((right[at] * inverse[row, n] for n, at in enumerate(sources)), ring.constant(0))
        for row in rows
    ]
