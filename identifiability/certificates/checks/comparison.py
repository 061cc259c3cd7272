"""Certificates of `compare`: each direction's argument, and the examples that go with it."""

from flint import fmpq, fmpq_mat

from identifiability.certificates.checks.exact_parameters import require_valid_environment
from identifiability.certificates.checks.identities import proved_facts
from identifiability.certificates.checks.inclusion import lies_in, sampling_plan
from identifiability.certificates.checks.solutions import ModelRing, is_regular, support
from identifiability.certificates.checks.stability import shown_stable
from identifiability.certificates.matching import UNIT, Matching
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.comparison import (
    Exact,
    ModelPoint,
    NegativeVariance,
    Pair,
    StatedDirection,
)
from identifiability.certificates.schema.limits import MAX_EXACT_RANK_ENTRIES, limit
from identifiability.certificates.statement import has_every_self_loop
from identifiability.model.environments import Quantity, Role
from identifiability.model.inclusion import DIRECTIONS, Reason, Relation
from identifiability.model.verdict import Certainty


def conclusions(directions: list[StatedDirection]) -> dict[str, object]:
    stable = [_shows_stability(direction) for direction in directions]
    holds = [lies_in(direction) for direction in directions]
    for direction, opposite, inside in zip(directions, directions[::-1], holds, strict=True):
        _require_examples(direction, opposite, inside)
    sampled = [d for d in directions if d.argument.by is Reason.SAMPLING]
    return {
        "relation": Relation.of(*holds).value,
        "proof": (Certainty.PROBABILISTIC if sampled else Certainty.EXACT).value,
        "error_bound": sum(sampling_plan(d.source, d.target)[1] for d in sampled),
        "stable": all(stable) or None,
        **{
            key: {
                "holds": inside,
                "by": d.argument.by.value,
                "pair": d.pair is not None,
                "negative_variance": d.negative_variance is not None,
                "polynomial": d.polynomial is not None,
            }
            for key, d, inside in zip(DIRECTIONS, directions, holds, strict=True)
        },
    }


def _shows_stability(direction: StatedDirection) -> bool:
    """Check the point, and say whether one parameter is stable in every environment."""
    source, point = direction.source, direction.point
    if point is not None:
        own = Matching(source)
        solved = not any(
            own.residual(r, point.values, point.values) % point.prime for r in own.rows
        )
        require(solved, "An equation fails at the point.")
        require(is_regular(own, point.values, point.prime), "The point has no unique cumulants.")
        if point.stable:
            _require_valid(own, {q: fmpq(point.values[q]) for q in own.parameters})
    by_pattern = direction.stability and all(shown_stable(*part) for part in direction.stability)
    return bool(by_pattern or has_every_self_loop(source.graph) or (point and point.stable))


def _require_valid(matching: Matching, values: Exact) -> None:
    """Stable in every environment, with noise that lies in the parameter set."""
    for state in matching.states:
        drift = {arc: values[q] for arc, q in state.drift.items()}
        noise = {index: values[q] for index, q in state.noise.items()}
        require_valid_environment(matching.model.size, drift, noise, "a parameter")


def _require_cumulants(matching: Matching, values: Exact, cumulants: Exact) -> Exact:
    _require_valid(matching, values)
    given = values | cumulants | {UNIT: fmpq(1)}
    solved = all(matching.residual(row, given, given) == 0 for row in matching.rows)
    require(solved, "The listed cumulants are not those of a parameter.")
    return given


def _require_examples(direction: StatedDirection, opposite: StatedDirection, inside: bool) -> None:
    *_, pair, negative, polynomial = direction
    require(inside or (pair, negative) == (None, None), "Only an inclusion has a match.")
    require(not inside or polynomial is None, "A separating polynomial contradicts an inclusion.")
    if direction.point is None:
        return
    own, other = Matching(direction.source), Matching(direction.target)
    if pair:
        _require_pair(own, other, pair)
    if negative:
        _require_negative_variance(own, other, negative)
    if polynomial:
        _require_separating(own, other, direction, opposite.point)


def _require_pair(own: Matching, other: Matching, pair: Pair) -> None:
    _require_cumulants(own, pair.source, pair.cumulants)
    _require_cumulants(other, pair.target, pair.cumulants)
    same = all(pair.source.get(q, 0) == pair.target.get(q, 0) for q in own.known | other.known)
    require(same, "The pair differs in noise that is known.")


def _require_negative_variance(own: Matching, other: Matching, shown: NegativeVariance) -> None:
    """A sum of variances with positive weights is zero at every solution, or is below zero."""
    given = _require_cumulants(own, shown.source, shown.cumulants)
    for q, weight in shown.weights.items():
        variance = q.role is Role.NOISE and len(q.where) == 2 and q.where[0] == q.where[1]
        require(weight > 0 and (variance or q == UNIT), "Weights must be positive, on variances.")
    require(shown.weights.keys() - {UNIT}, "No variance has a weight.")
    limit(len(other.rows) * len(other.unknowns), MAX_EXACT_RANK_ENTRIES, "An exact rank")
    rows = [*(other.coefficients(row, given) for row in other.rows), shown.weights]
    matrix = [[row.get(q, fmpq(0)) for q in other.unknowns] for row in rows]
    follows = fmpq_mat(matrix).rank() == fmpq_mat(matrix[:-1]).rank()
    require(follows, "The equations do not force the weighted variances to cancel.")


def _require_separating(
    own: Matching, other: Matching, direction: StatedDirection, on_target: ModelPoint | None
) -> None:
    """A polynomial in what is observed or known is a fact of the target, and not 0 at the point."""
    point, stated = direction.point, direction.polynomial
    assert point is not None and stated is not None
    if isinstance(stated, Quantity):
        separates = point.values[stated] and stated not in support(other)
        require(separates, "The cumulant does not tell the models apart.")
        return
    require(on_target, "A polynomial needs a point of each graph.")
    assert on_target is not None
    ring = ModelRing(other, on_target.values, on_target.prime)
    polynomial = proved_facts(ring, stated)[-1]
    unknown = {q.symbol for q in other.unknowns}
    used = (name for name, power in zip(ring.names, polynomial.degrees(), strict=True) if power > 0)
    require(unknown.isdisjoint(used), "The polynomial involves an unknown parameter.")
    here = ModelRing(other, point.values, point.prime)
    require(here.value(polynomial), "The polynomial vanishes at the point.")
