"""The largest non-zero minors of A on a graph, as factored polynomials in its parameters."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations, product
from typing import NamedTuple

from identifiability.equations.assembly import a_entries
from identifiability.model.connectivity import strong_components
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc, MultiIndex, is_diagonal, multi_indices
from identifiability.model.model import Model
from identifiability.model.symbols import drift_name, noise_name
from identifiability.runtime.progress import report_progress
from identifiability.symbolic.formulas.parametrisation import Parametrisation
from identifiability.symbolic.formulas.rational_functions import (
    Polynomial,
    RationalFunction,
    factored,
    over_common_denominator,
    product_of,
    reduced,
)

MAX_MINORS = 5_000
_LARGEST_PRINCIPAL = 4
Terms = tuple[tuple[tuple[int, ...], int], ...]
"""A polynomial that can leave its process: exponents and coefficient of each term."""
Vector = dict[int, RationalFunction]
Wedge = dict[tuple[int, ...], RationalFunction]
"""The non-zero maximal minors of some vectors, by the positions that they use."""


class FactoredMinor(NamedTuple):
    rows: tuple[MultiIndex, ...]
    columns: tuple[Arc, ...]
    powers: dict[str, int]


class Minors(NamedTuple):
    rank: int
    variables: tuple[str, ...]
    factors: dict[str, Terms]
    minors: list[FactoredMinor]


def factored_minors(model: Model, columns: Sequence[Arc], values: Mapping[str, Fraction]) -> Minors:
    """The generic rank r, and minors of size r that all vanish exactly where the rank is lower.

    Factors that are zero at no valid parameter are left out. So is the factor that a minor owes to
    its choice of columns, when that is only an entry of M: the kernel then holds the scalings
    alone, and one choice of columns speaks for all.
    """
    formulas = Parametrisation(model.graph, model.orders, values)
    indices = [index for order in model.orders for index in multi_indices(model.size, order)]
    cumulants = formulas.entries(indices)
    rows = model.fixed_rows()
    by_column: dict[Arc, Vector] = {arc: {} for arc in columns}
    for row, column, count, cumulant in a_entries(model.size, rows, columns):
        entry = cumulants[cumulant]
        by_column[columns[column]][row] = RationalFunction(count * entry.numerator, entry.factors)

    one = formulas.ring.constant(1)
    pivots, by_rows = _wedge(list(by_column.values()), one)
    scalings = model.scalings
    if len(columns) - len(pivots) == scalings:
        spare = [arc for place, arc in enumerate(columns) if place not in pivots]
        # A node by itself spans its scaling with a column of zeros, and leaves no factor.
        alone = {group[0] for group in model.graph.components(model.orders) if len(group) == 1}
        owed = reduce(
            lambda a, arc: a * formulas.drift[arc], (e for e in spare if e[1] not in alone), one
        )
        by_columns = {pivots: one}
    else:
        # In a matrix of rank r, each minor of size r is a row part times a column part.
        cheapest = min(by_rows, key=lambda chosen: len(by_rows[chosen].numerator))
        vectors = list(enumerate(by_column.values()))
        across = [{j: column[i] for j, column in vectors if i in column} for i in cheapest]
        by_columns = _cleared(_wedge(across, one)[1])
        common = reduce(lambda a, b: a.gcd(b), by_columns.values())
        by_columns = {chosen: minor / common for chosen, minor in by_columns.items()}
        owed = by_columns[pivots]
    _require_few(len(by_rows) * len(by_columns))

    splitter = _Splitter(formulas, {key for entry in cumulants.values() for key in entry.factors})
    if 2 in model.orders:
        splitter.excuse(_principal_minors(model.size, cumulants, one))
    column_parts = {chosen: splitter.powers(minor) for chosen, minor in by_columns.items()}
    minors = []
    for done, (chosen, minor) in enumerate(sorted(by_rows.items())):
        report_progress("factoring minors", done, len(by_rows))
        # What is owed and does not divide the numerator has cancelled against the denominator.
        part = splitter.powers(minor.numerator / minor.numerator.gcd(owed))
        minors += [
            FactoredMinor(
                tuple(rows[i] for i in chosen), tuple(columns[j] for j in used), part + powers
            )
            for used, powers in sorted(column_parts.items())
        ]
    return Minors(len(pivots), formulas.variables, splitter.factors, minors)


def _require_few(count: int) -> None:
    if count > MAX_MINORS:
        raise TooLargeError(
            f"This needs over {MAX_MINORS:,} minors. Use a smaller graph or fewer orders, or test "
            "single values with check-point."
        )


def _cleared(minors: Wedge) -> dict[tuple[int, ...], Polynomial]:
    return dict(zip(minors, over_common_denominator(list(minors.values()))[0], strict=True))


def _principal_minors(
    size: int, cumulants: Mapping[MultiIndex, RationalFunction], one: Polynomial
) -> Iterator[Polynomial]:
    """Those of the covariance, which is positive definite at every valid parameter."""
    for length in range(1, min(size, _LARGEST_PRINCIPAL) + 1):
        for nodes in combinations(range(size), length):
            block = [{j: cumulants[min(i, j), max(i, j)] for j in nodes} for i in nodes]
            if minor := _wedge(block, one)[1].get(nodes):
                yield minor.numerator


def _wedge(vectors: Sequence[Vector], one: Polynomial) -> tuple[tuple[int, ...], Wedge]:
    """The first independent vectors and all their maximal minors, by one Laplace expansion."""
    kept: list[int] = []
    minors: Wedge = {(): RationalFunction(one, {})}
    for number, vector in enumerate(vectors):
        plan: dict[tuple[int, ...], list[tuple[tuple[int, ...], int]]] = {}
        for chosen, place in product(minors, vector):
            if place not in chosen and vector[place].numerator != 0:
                plan.setdefault(tuple(sorted((*chosen, place))), []).append((chosen, place))
        _require_few(len(plan))
        wider: Wedge = {}
        for done, (key, pairs) in enumerate(plan.items()):
            report_progress(f"expanding the minors of size {len(key)}", done, len(plan))
            terms = [
                RationalFunction(
                    (-1) ** key.index(place) * vector[place].numerator * minors[chosen].numerator,
                    product_of(vector[place].factors, minors[chosen].factors),
                )
                for chosen, place in pairs
            ]
            numerators, factors = over_common_denominator(terms)
            if (total := sum(numerators)) != 0:
                wider[key] = reduced(total, factors)
        if wider:
            minors = wider
            kept.append(number)
    return tuple(kept), minors


class _Splitter:
    """Factors polynomials, and keeps only the factors that can vanish at a valid parameter."""

    def __init__(self, model: Parametrisation, denominators: Iterable[str]) -> None:
        graph = model.graph
        diagonal = [index for index in model.noise if is_diagonal(index)]
        # The denominators divide det B_k(M), which is not zero when M is stable.
        self._harmless = {*denominators, *map(noise_name, diagonal)}
        acyclic = [c[0] for c in strong_components(graph.size, graph.arcs) if len(c) == 1]
        signs = {drift_name((node, node)): -1 for node in acyclic}
        signs |= {noise_name(index): 1 for index in diagonal if len(index) == 2}
        self._signs = [signs.get(name, 0) for name in model.variables]
        self.factors: dict[str, Terms] = {}

    def excuse(self, never_zero: Iterable[Polynomial]) -> None:
        self._harmless.update(key for value in never_zero for key in factored(value)[1])

    def powers(self, polynomial: Polynomial) -> Counter[str]:
        found: Counter[str] = Counter()
        for key, (factor, power) in factored(polynomial)[1].items():
            if key not in self.factors and key not in self._harmless:
                terms = tuple((tuple(map(int, e)), int(c.numerator)) for e, c in factor.terms())
                if self._has_one_sign(terms):
                    self._harmless.add(key)
                else:
                    self.factors[key] = terms
            if key in self.factors:
                found[key] = power
        return found

    def _has_one_sign(self, terms: Terms) -> bool:
        """Whether the known signs of the variables keep all terms on one side, and one off zero."""
        sides, strict = set(), False
        for exponents, coefficient in terms:
            used = [
                (sign, power) for sign, power in zip(self._signs, exponents, strict=True) if power
            ]
            if any(sign == 0 and power % 2 for sign, power in used):
                return False
            sides.add((coefficient < 0) ^ (sum(power for sign, power in used if sign < 0) % 2 == 1))
            strict = strict or all(sign for sign, _ in used)
        return strict and len(sides) == 1
