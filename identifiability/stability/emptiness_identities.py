"""Proofs of emptiness by a polynomial identity: positive quantities that always sum to zero.

The Hurwitz matrix of s^n + a_1 s^(n-1) + ... + a_n has a_(2j-i+1) in row i and column j. If the
polynomial is stable, every minor whose diagonal entries are not zero is positive, which the
verifier proves. Stability is an open condition, so every edge weight may be taken as non-zero too,
and then the square of a cycle's weight is positive.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import combinations
from math import gcd
from operator import mul
from random import Random

from flint import fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from identifiability.certificates.schema.stability import HurwitzMinor, Term
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import Arc
from identifiability.runtime.deadline import Deadline
from identifiability.stability.evidence import ZeroSum
from identifiability.stability.hurwitz import hurwitz_minors

_MAX_NODES, _MAX_EXTRA_EDGES = 10, 8
_MAX_PROGRAMMED_NODES = 6
_MAX_MINOR, _MAX_DEGREE = 4, 10
_MAX_TERMS = 200_000


@dataclass(frozen=True)
class _Positive:
    """A polynomial in the edge weights that is positive at every stable matrix without zeros."""

    value: fmpz_mpoly
    degree: int
    minors: tuple[HurwitzMinor, ...] = ()
    squares: tuple[Arc, ...] = ()

    def times(self, other: "_Positive") -> "_Positive":
        return _Positive(
            self.value * other.value,
            self.degree + other.degree,
            self.minors + other.minors,
            self.squares + other.squares,
        )

    def term(self, weight: int) -> Term:
        return Term(weight, list(self.minors), list(self.squares))


def vanishing_minor(size: int, arcs: Sequence[Arc], rng: Random) -> ZeroSum | None:
    """The identity of one term that says a leading Hurwitz minor is always zero."""
    if size > _MAX_NODES or len(arcs) > size + _MAX_EXTRA_EDGES:
        return None
    matrix = fmpz_mat(size, size)
    for source, target in arcs:
        matrix[target, source] = rng.getrandbits(40)
    at_point = list(hurwitz_minors(matrix.charpoly().coeffs()[::-1]))
    order = len(at_point)
    if at_point[-1] != 0 or order > _MAX_MINOR:
        return None
    coefficients = _coefficients(size, _cycle_weights(size, arcs))
    leading = HurwitzMinor(tuple(range(order)), tuple(range(order)))
    minor = _Positive(_minor(coefficients, *leading), order * (order + 1) // 2, (leading,))
    return ZeroSum([minor.term(1)]) if minor.value == 0 else None


def sign_identity(size: int, arcs: Sequence[Arc], deadline: Deadline) -> ZeroSum | None:
    """Look for an identity among products of positive quantities, by linear programming."""
    if size > _MAX_PROGRAMMED_NODES or len(arcs) > size + _MAX_EXTRA_EDGES:
        return None
    cycles = _cycle_weights(size, arcs)
    coefficients = _coefficients(size, cycles)
    factors = [
        _Positive(_minor(coefficients, *minor), degree, minors=(minor,))
        for minor, degree in _irreducible_minors(size)
    ]
    factors += [_Positive(value**2, 2 * len(cycle), squares=cycle) for cycle, value in cycles]
    # Each product remembers its last factor, so that it is formed in one order only.
    by_degree = [[(_Positive(coefficients[0], 0), 0)]]
    for degree in range(1, _MAX_DEGREE + 1):
        deadline.check()
        by_degree.append(
            [
                (product.times(factor), place)
                for place, factor in enumerate(factors)
                if factor.degree <= degree
                for product, last in by_degree[degree - factor.degree]
                if last <= place
            ]
        )
        products = [product for product, _ in by_degree[degree]]
        if sum(len(product.value) for product in products) > _MAX_TERMS:
            return None
        if degree > 2 and (identity := _positive_relation(products)):
            return identity
    return None


def _positive_relation(products: list[_Positive]) -> ZeroSum | None:
    """Floating point chooses the products; their weights are then found exactly."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    places: dict[object, int] = {"total": 0}
    cells = [(0, column, 1.0) for column in range(len(products))]
    for column, product in enumerate(products):
        for monomial, coefficient in product.value.terms():
            cells.append((places.setdefault(monomial, len(places)), column, float(coefficient)))
    rows, columns, values = zip(*cells, strict=True)
    solution = linprog(
        [1.0] * len(products),
        A_eq=coo_array((values, (rows, columns))),
        b_eq=[1.0] + [0.0] * (len(places) - 1),
        method="highs-ds",
    )
    if solution.status != 0:
        return None
    chosen = [product for product, share in zip(products, solution.x, strict=True) if share > 1e-9]
    exact = fmpz_mat(len(places), len(chosen))
    for column, product in enumerate(chosen):
        for monomial, coefficient in product.value.terms():
            exact[places[monomial], column] = coefficient
    kernel, nullity = exact.nullspace()
    weights = [int(kernel[row, 0]) for row in range(len(chosen))]
    if nullity != 1 or any(weight * weights[0] <= 0 for weight in weights):
        return None
    common = gcd(*weights)
    return ZeroSum([p.term(abs(w) // common) for p, w in zip(chosen, weights, strict=True)])


def _cycle_weights(size: int, arcs: Sequence[Arc]) -> list[tuple[tuple[Arc, ...], fmpz_mpoly]]:
    """Each cycle, with the product of its edges' indeterminates."""
    weight = dict(zip(arcs, fmpz_mpoly_ctx.get(("m", len(arcs))).gens(), strict=True))
    children = neighbour_lists(size, arcs)[0]

    def closings(path: list[int]) -> Iterator[tuple[Arc, ...]]:
        for child in children[path[-1]]:
            if child == path[0]:
                yield tuple(zip(path, [*path[1:], child], strict=True))
            elif child > path[0] and child not in path:
                yield from closings([*path, child])

    cycles = (cycle for first in range(size) for cycle in closings([first]))
    return [(cycle, reduce(mul, map(weight.__getitem__, cycle))) for cycle in cycles]


def _coefficients(size: int, cycles: list[tuple[tuple[Arc, ...], fmpz_mpoly]]) -> list[fmpz_mpoly]:
    """1, a_1, ..., a_n, as sums over sets of disjoint cycles."""
    zero = cycles[0][1] * 0
    covered: dict[frozenset[int], fmpz_mpoly] = {frozenset(): zero + 1}
    for cycle, weight in cycles:
        nodes = frozenset(source for source, _ in cycle)
        for others, value in list(covered.items()):
            if nodes.isdisjoint(others):
                covered[nodes | others] = covered.get(nodes | others, zero) - value * weight
    return [sum((v for s, v in covered.items() if len(s) == k), zero) for k in range(size + 1)]


def _minor(
    coefficients: list[fmpz_mpoly], rows: Sequence[int], columns: Sequence[int]
) -> fmpz_mpoly:
    if not rows:
        return coefficients[0]
    total = coefficients[0] * 0
    for place, column in enumerate(columns):
        if 0 <= (k := 2 * column - rows[0] + 1) < len(coefficients):
            rest = _minor(coefficients, rows[1:], [*columns[:place], *columns[place + 1 :]])
            total += (-1) ** place * coefficients[k] * rest
    return total


@cache
def _irreducible_minors(size: int) -> list[tuple[HurwitzMinor, int]]:
    """The distinct positive minors that are not products of others, each with its degree."""
    symbols = fmpz_mpoly_ctx.get(("a", size)).gens()
    coefficients = [symbols[0] ** 0, *symbols]
    found: dict[str, tuple[HurwitzMinor, int]] = {}
    for order in range(1, _MAX_MINOR + 1):
        for rows in combinations(range(size), order):
            for columns in combinations(range(size), order):
                diagonal = [2 * j - i + 1 for i, j in zip(rows, columns, strict=True)]
                if min(diagonal) >= 0 and max(diagonal) <= size and sum(diagonal) <= _MAX_DEGREE:
                    value = _minor(coefficients, rows, columns)
                    if [power for _, power in value.factor()[1]] == [1]:
                        found.setdefault(str(value), (HurwitzMinor(rows, columns), sum(diagonal)))
    return list(found.values())
