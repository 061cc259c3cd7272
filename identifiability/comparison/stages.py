"""The stages of a comparison: the answers, then exact proofs of them, then examples."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random

from identifiability.certificates.checks.solutions import support
from identifiability.certificates.matching import Matching
from identifiability.certificates.schema.limits import MAX_SYMBOLS
from identifiability.comparison.evidence import Direction
from identifiability.comparison.identity import by_identity
from identifiability.comparison.inclusion import Finding, by_edges, by_ranks, theorem_applies
from identifiability.comparison.invariants import Invariant, separating_polynomial
from identifiability.comparison.matches import examples_in_reach, find_matches
from identifiability.comparison.questions import point_seconds, refuse_if_too_large
from identifiability.comparison.sides import Side
from identifiability.fibres.twins import twin_seconds
from identifiability.generic.derivation import FULL_PRODUCTS, QUICK_PRODUCTS, TERM_SECONDS
from identifiability.model.errors import InconsistencyError, OutOfTimeError, TooLargeError
from identifiability.model.inclusion import Reason
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import QUICK_SECONDS, run_job

_QUICK_ROWS = 60


def both_directions(
    first: Side, second: Side, seed: int, deadline: Deadline, proof_time: float
) -> list[Direction]:
    pairs = (first, second), (second, first)
    found = [_with_point(Direction(*pair, _decide(*pair, seed, deadline)), seed) for pair in pairs]
    # From here on the relation stands, so running out of time only leaves evidence out.
    for place in (0, 1):
        with suppress(OutOfTimeError, TooLargeError):
            sampled = found[place].finding.reason is Reason.SAMPLING
            if sampled and proof_time and not _invariant(found[place], found[1 - place], deadline):
                found[place] = _with_identity(found[place], seed, deadline.at_most(proof_time))
    # A polynomial is tied to the points of both directions, which are final only now.
    for place in (0, 1):
        with suppress(OutOfTimeError, TooLargeError):
            found[place] = _with_examples(found[place], found[1 - place], seed, deadline)
    return found


def _decide(source: Side, target: Side, seed: int, deadline: Deadline) -> Finding:
    if found := by_edges(source.model, target.model):
        return found
    seconds = point_seconds(source.model, target.model)
    by_theorem = theorem_applies(source.model) and theorem_applies(target.model)
    if by_theorem and seconds > 2 * QUICK_SECONDS:
        return Finding(False, Reason.THEOREM)
    refuse_if_too_large(source.model, seconds, deadline)
    found = run_job(partial(by_ranks, source, target, seed), seconds=seconds, deadline=deadline)
    if by_theorem and found.holds:
        raise InconsistencyError("The ranks contradict Theorems B and C. Please report this.")
    if by_theorem and found.reason is Reason.SAMPLING:
        return Finding(False, Reason.THEOREM, found.point)
    return found


def _with_point(direction: Direction, seed: int) -> Direction:
    """An answer by edges alone gets a point too, where that is cheap and has a use."""
    source, target, found = direction.source, direction.target, direction.finding
    useful = examples_in_reach(source, target) or not found.holds
    if found.point or not useful or point_seconds(source.model, target.model) > QUICK_SECONDS:
        return direction
    return replace(direction, finding=replace(found, point=source.stable_point(Random(seed), 9)))


def _with_identity(direction: Direction, seed: int, deadline: Deadline) -> Direction:
    source, target, holds = direction.source, direction.target, direction.finding.holds
    if len(support(Matching(source.model))) > MAX_SYMBOLS:
        return direction
    small = len(source.system.rows) <= _QUICK_ROWS
    for products in (QUICK_PRODUCTS, FULL_PRODUCTS) if small else (FULL_PRODUCTS,):
        job = partial(by_identity, source, target, holds, products, seed)
        if proved := run_job(job, seconds=products * TERM_SECONDS, deadline=deadline):
            return replace(direction, finding=proved)
    return direction


def _invariant(direction: Direction, opposite: Direction, deadline: Deadline) -> Invariant | None:
    found = direction.finding
    if found.holds or found.point is None or found.reason is Reason.KNOWN_NOISE:
        return None
    job = partial(
        separating_polynomial, direction.target.system, found.point, opposite.finding.point
    )
    return run_job(job, seconds=len(direction.source.system.rows) * 1e-3, deadline=deadline)


def _with_examples(
    direction: Direction, opposite: Direction, seed: int, deadline: Deadline
) -> Direction:
    source, target, found = direction.source, direction.target, direction.finding
    sampled, small = found.reason is Reason.SAMPLING, examples_in_reach(source, target)
    if (small or sampled) and (invariant := _invariant(direction, opposite, deadline)):
        proved = Finding(False, Reason.POLYNOMIAL, found.point) if sampled else found
        return replace(direction, finding=proved, invariant=invariant)
    if small and found.point and found.holds and found.reason is not Reason.SUBGRAPH:
        seconds = twin_seconds(source.model) * len(source.model.environments) ** 2
        job = partial(find_matches, source, target, direction.always_valid, seed)
        return replace(direction, matches=run_job(job, seconds=seconds, deadline=deadline))
    return direction
