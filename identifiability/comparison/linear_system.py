"""The equations of one graph, as a linear system in its parameters at any given cumulants.

The unknowns are the edges and the unknown noise of every environment. Known noise stands in the
column of one more unknown, `UNIT`, so that the system is homogeneous. A row is named by its
cumulant. A solution is *regular* if `UNIT` is not zero and every operator B_k is invertible: it is
then a parameter, perhaps not a stable one, with exactly the given cumulants.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from random import Random
from typing import NamedTuple, TypeVar

from flint import fmpz_mpoly, nmod_mat

from identifiability.algebra.prime_fields import from_rows, null_basis
from identifiability.certificates.matching import UNIT
from identifiability.equations.assembly import a_entries
from identifiability.equations.eigenvalue_sums import has_unique_solution
from identifiability.fibres.parameter import drift_rows
from identifiability.model.design import Kind
from identifiability.model.environments import Environment, Quantity, Role
from identifiability.model.indices import multi_indices
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress

T = TypeVar("T", int, Fraction, fmpz_mpoly)
Vector = dict[Quantity, int]
"""A solution modulo a prime, by its non-zero entries."""
Reach = dict[Quantity, set[Quantity]]
"""For each row, the unknowns whose coefficient can be non-zero."""

_SPARE_ROWS = 40


class SourcePoint(NamedTuple):
    """Integer parameters of a graph, `UNIT` = 1, and their cumulants modulo a prime."""

    prime: int
    values: dict[Quantity, int]
    stable: bool


class LinearSystem:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.unknowns = [q for q in model.parameters if not model.is_given(q)]
        self.unknowns += [UNIT] if model.known_noise else []

    def orders_of(self, environment: Environment) -> tuple[int, ...]:
        """A shift moves only the mean, so its other equations would repeat the untouched ones."""
        action = environment.intervention
        shifted = action is not None and action.kind is Kind.SHIFT
        return tuple(order for order in self.model.orders if order == 1 or not shifted)

    @cached_property
    def rows(self) -> list[Quantity]:
        return [
            Quantity(Role.CUMULANT, index, each.number)
            for each in self.model.environments
            for order in self.orders_of(each)
            for index in multi_indices(self.model.size, order)
        ]

    @cached_property
    def _telling_rows_first(self) -> list[Quantity]:
        """Those on one node or on two adjacent ones mostly settle the rank."""
        adjacent = {*self.model.graph.arcs, *((b, a) for a, b in self.model.graph.arcs)}

        def rank(row: Quantity) -> tuple[int, bool]:
            count = len(set(row.where))
            return count, count > 1 and (row.where[0], row.where[-1]) not in adjacent

        return sorted(self.rows, key=rank)

    def terms(self, rows: Sequence[Quantity]) -> Iterator[tuple[int, Quantity, int, Quantity]]:
        """(row, unknown, count, factor): the unknown's coefficient has the term count * factor."""
        start = 0
        for number, group in groupby(rows, lambda row: row.environment):
            each, indices = self.model.environments[number], [row.where for row in group]
            arcs = each.graph.arcs
            for row, column, count, index in a_entries(self.model.size, indices, arcs):
                factor = Quantity(Role.CUMULANT, index, number)
                yield start + row, each.drift[arcs[column]], count, factor
            for row, index in enumerate(indices, start):
                if noise := each.noise.get(index):
                    known = self.model.is_given(noise)
                    yield (row, UNIT, 1, noise) if known else (row, noise, 1, UNIT)
            start += len(indices)

    def matrix(
        self,
        given: Mapping[Quantity, T],
        zero: T,
        rows: Sequence[Quantity],
        columns: Sequence[Quantity],
    ) -> list[list[T]]:
        """For any kind of number. What `given` lacks is zero."""
        place = {unknown: n for n, unknown in enumerate(columns)}
        matrix = [[zero] * len(columns) for _ in rows]
        for row, unknown, count, factor in self.terms(rows):
            if unknown in place and factor in given:
                matrix[row][place[unknown]] = count * given[factor]
        return matrix

    def reach(self, present: Collection[Quantity]) -> Reach:
        """Given which quantities can be non-zero. Rows that hold no unknown are left out."""
        given, found = {UNIT, *present}, Reach()
        for row, unknown, _, factor in self.terms(self._telling_rows_first):
            if factor in given:
                found.setdefault(self._telling_rows_first[row], set()).add(unknown)
        return found

    def solutions(self, point: SourcePoint, within: Reach | None = None) -> list[Vector]:
        """A basis of the solutions, or of those of some rows in the unknowns that they hold."""
        rows, columns = self._telling_rows_first, self.unknowns
        if within is not None:
            held = set().union(*within.values())
            rows, columns = list(within), [q for q in columns if q in held]
        place, basis = {unknown: n for n, unknown in enumerate(columns)}, None
        step = len(columns) + _SPARE_ROWS
        for start in range(0, len(rows), step):
            if start:
                report_progress("solving the other graph's equations", start, len(rows))
            batch = rows[start : start + step]
            matrix = nmod_mat(len(batch), len(columns), point.prime)
            for row, unknown, count, factor in self.terms(batch):
                if unknown in place and (value := point.values.get(factor)):
                    matrix[row, place[unknown]] = count * value % point.prime
            basis = null_basis(matrix) if basis is None else basis * null_basis(matrix * basis)
            if not basis.ncols():
                break
        vectors = [] if basis is None else basis.transpose().tolist()
        return [{q: int(v) for q, v in zip(columns, row, strict=True) if v} for row in vectors]

    def spans_regular(
        self, basis: Sequence[Mapping[Quantity, int]], prime: int, rng: Random
    ) -> bool:
        """Whether a random combination is regular. True is certain."""
        total = dict.fromkeys(self.unknowns, 0)
        for vector in basis:
            weight = rng.randrange(prime)
            for unknown, value in vector.items():
                total[unknown] += weight * value
        return bool(basis) and self.is_regular(total, prime)

    def is_regular(self, values: Mapping[Quantity, int], prime: int) -> bool:
        if self.model.known_noise and not values[UNIT] % prime:
            return False
        for each in self.model.environments:
            weights = {arc: values[q] for arc, q in each.drift.items()}
            drift = from_rows(drift_rows(self.model.size, weights), prime)
            if not all(has_unique_solution(drift, order) for order in self.orders_of(each)):
                return False
        return True

    def vanishing_block(self, point: SourcePoint, reach: Reach) -> Reach:
        """The largest set of rows that has full rank on the unknowns that it can hold."""
        while basis := self.solutions(point, reach):
            moving = set().union(*basis)
            reach = {row: held for row, held in reach.items() if held.isdisjoint(moving)}
        return reach
