"""Rational parameters of the source, with a valid match in the target or a proof that none is.

A solution of the target's equations need not be a process: it may be unstable, or have a negative
variance. The variances are linear on the solutions. So by Gordan's theorem either some solution
makes them all positive, or a sum of them with positive weights is zero at every solution.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import NamedTuple

from flint import fmpq_mat, fmpz_mat

from identifiability.algebra.rational_kernel import Vector, primitive, rational_kernel, shortened
from identifiability.algebra.rationals import to_fraction
from identifiability.certificates.matching import UNIT
from identifiability.comparison.inclusion import random_point
from identifiability.comparison.sides import Side, Values
from identifiability.fibres.twins import twins_in_reach
from identifiability.fibres.validity import noise_fault
from identifiability.model.environments import Quantity, Role
from identifiability.model.indices import is_diagonal
from identifiability.model.limits import MAX_DIGITS
from identifiability.runtime.progress import report_progress

_MOST_ROWS = 275
_MOST_DRAWS, _FEWEST_DRAWS, _DRAWS_TIMES_ROWS = 40, 4, 800
_SMALL_COMBINATIONS = 30
_LONGEST_BITS = 3 * MAX_DIGITS


class MatchExample(NamedTuple):
    """A parameter of the source. `found` is its match, or the weights that rule one out."""

    parameter: Values
    cumulants: Values
    found: Values

    @property
    def bits(self) -> int:
        numbers = [v for part in self for v in part.values()]
        return max(max(abs(v.numerator), v.denominator).bit_length() for v in numbers)


@dataclass(frozen=True)
class Matches:
    pair: MatchExample | None = None
    negative: MatchExample | None = None
    tried: int = 0
    matched: int = 0


def examples_in_reach(source: Side, target: Side) -> bool:
    small = twins_in_reach(source.model) and twins_in_reach(target.model)
    return small and len(source.system.rows) <= _MOST_ROWS


def find_matches(source: Side, target: Side, always_valid: bool, seed: int) -> Matches:
    """Try random stable parameters at which the solutions have their generic dimension."""
    rng, system = Random(seed), target.system
    dimension = len(system.solutions(random_point(source, rng)))
    draws = min(_MOST_DRAWS, max(_FEWEST_DRAWS, _DRAWS_TIMES_ROWS // len(system.rows)))
    pairs, negatives, zeros, tried = (
        list[MatchExample](),
        list[MatchExample](),
        list[MatchExample](),
        0,
    )
    for draw in range(draws):
        report_progress("matching parameters", draw, draws)
        parameter = source.stable_parameter(rng, 2 + draw % 10 if draws > 10 else 3 + 3 * draw)
        if parameter is None:
            break
        cumulants = source.exact_cumulants(parameter)
        given = {q: Fraction(v) for q, v in (parameter | {UNIT: 1}).items()} | cumulants
        rows = system.matrix(given, Fraction(0), system.rows, system.unknowns)
        basis = shortened(rational_kernel(rows, len(system.unknowns)).basis)
        if len(basis) != dimension:
            continue
        tried += 1
        match, weights = _match_or_weights(target, basis, given, rng)
        refuted = zeros if weights and len(weights) == 1 else negatives
        for found, examples in ((match, pairs), (weights, refuted)):
            if (
                found
                and (example := MatchExample(parameter, cumulants, found)).bits <= _LONGEST_BITS
            ):
                examples.append(example)
        if pairs and (negatives or always_valid) and draw >= draws // 4:
            break
    # One variance may vanish by accident, so that is shown only where no match was ever valid.
    negatives = negatives or ([] if pairs else zeros)
    pair, negative = (
        min(found, key=lambda e: e.bits, default=None) for found in (pairs, negatives)
    )
    return Matches(pair, negative, tried, len(pairs))


def _match_or_weights(
    target: Side, basis: list[Vector], given: Values, rng: Random
) -> tuple[Values | None, Values | None]:
    unknowns = target.system.unknowns
    by_unknown = dict(zip(unknowns, map(list, zip(*basis, strict=True)), strict=True))
    positive = {q: row for q, row in by_unknown.items() if q == UNIT or _is_variance(q)}

    def valid(combinations: Iterator[Sequence[int]]) -> Values | None:
        for weights in combinations:
            if all(_dot(row, weights) > 0 for row in positive.values()):
                solution = {q: _dot(row, weights) for q, row in by_unknown.items()}
                if (match := _as_parameter(target, solution, given)) is not None:
                    return match
        return None

    def guesses() -> Iterator[Sequence[int]]:
        for _ in range(_SMALL_COMBINATIONS):
            yield [rng.randint(-2, 2) for _ in basis]
        yield from _rounded(
            _nearest(list(by_unknown.values()), [given.get(q, 0) for q in unknowns])
        )

    if (match := valid(guesses())) or not positive.keys() - {UNIT}:
        return match, None
    weights, aim = _gordan(list(positive.values()))
    if weights is None:
        return valid(_rounded(_nearest(list(positive.values()), aim))), None
    shown = {q: weight for q, weight in zip(positive, weights, strict=True) if weight}
    return None, shown if shown.keys() - {UNIT} else None


def _is_variance(quantity: Quantity) -> bool:
    role, where, _ = quantity
    return role is Role.NOISE and len(where) == 2 and is_diagonal(where)


def _dot(row: Sequence[int], weights: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(row, weights, strict=True))


def _as_parameter(target: Side, solution: dict[Quantity, int], given: Values) -> Values | None:
    """The solution with the known noise, if it is stable and its noise is allowed."""
    scale, model = solution.get(UNIT, 1), target.model
    values = {
        q: Fraction(solution[q], scale) if q in solution else Fraction(given.get(q, 0))
        for q in model.parameters
    }
    for each in model.environments:
        noise = {index: values[q] for index, q in each.noise.items() if len(index) > 1}
        even = (
            value for index, value in noise.items() if is_diagonal(index) and len(index) % 2 == 0
        )
        if noise_fault(model.graph.nodes, noise) or any(value < 0 for value in even):
            return None
    return values if target.is_stable(values) else None


def _nearest(rows: list[Vector], aim: Sequence[int | Fraction]) -> Vector:
    """A positive multiple of an x that brings rows · x nearest to the aim."""
    matrix, width = fmpz_mat(rows), len(rows[0])
    extended = fmpz_mat([[*row, value] for row, value in zip(rows, primitive(aim), strict=True)])
    reduced, rank = fmpq_mat(matrix.transpose() * extended).rref()
    x = [Fraction(0)] * width
    for row in reduced.tolist()[:rank]:
        x[next(column for column, value in enumerate(row) if value)] = to_fraction(row[-1])
    return primitive(x)


def _rounded(weights: Vector) -> Iterator[Vector]:
    """Ever closer to the direction of the weights, since short numbers read best."""
    largest = max(map(abs, weights)) or 1
    for scale in (3, 10, 30, 100, 10**3, 10**4, 10**6, 10**10, 10**20):
        yield [round(Fraction(weight * scale, largest)) for weight in weights]
    yield weights


def _gordan(rows: list[Vector]) -> tuple[Vector | None, list[Fraction]]:
    """Weights ≥ 0 that combine the rows to zero exactly, or else a positive aim for rows · x.

    Floating point finds the point of the rows' convex hull that is nearest to zero.
    """
    import numpy as np
    from scipy.linalg import orth
    from scipy.optimize import nnls

    sizes = [max(map(abs, row)) or 1 for row in rows]
    space = orth(np.array([[v / size for v in row] for row, size in zip(rows, sizes, strict=True)]))
    shares = nnls(np.vstack([space.T, np.ones(len(rows))]), np.eye(space.shape[1] + 1)[-1])[0]
    used = [place for place, share in enumerate(shares) if share > 1e-12]
    for combination in rational_kernel(
        list(zip(*(rows[p] for p in used), strict=True)), len(used)
    ).basis:
        if min(combination) >= 0:
            weights = dict(zip(used, combination, strict=True))
            return [weights.get(place, 0) for place in range(len(rows))], []
    aim = space @ (space.T @ shares)
    return None, [
        Fraction(float(f"{value:.3g}")).limit_denominator(10**9) * size
        for value, size in zip(aim, sizes, strict=True)
    ]
