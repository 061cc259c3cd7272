"""No argument proves a false answer, even at the special points that a small prime makes common."""

import random
from contextlib import suppress

import pytest
from dense_comparison import lies_in as truly_lies_in
from dense_comparison import random_question

import identifiability as idf
from identifiability.certificates.checks.inclusion import lies_in
from identifiability.certificates.checks.redraw import solve
from identifiability.certificates.checks.solutions import solutions
from identifiability.certificates.matching import UNIT, Matching
from identifiability.certificates.schema.comparison import (
    InclusionArgument,
    ModelPoint,
    StatedDirection,
)
from identifiability.formats.models import read_model
from identifiability.model.environments import Quantity, Role
from identifiability.model.inclusion import Reason

PRIME = 59  # The verifier takes any prime above 2 * 3**3.


def special_point(own, rng):
    values = {q: rng.choice((0, 1, 1, -1, -1, 2)) % PRIME for q in own.parameters} | {UNIT: 1}
    for number, state in enumerate(own.states):
        drift = {arc: values[q] for arc, q in state.drift.items()}
        noise = {index: values[q] for index, q in state.noise.items()}
        for order in state.orders:
            solved = solve(own.model.size, drift, noise, order, PRIME)
            values |= {Quantity(Role.CUMULANT, index, number): v for index, v in solved.items()}
    return ModelPoint(PRIME, values, False)


def accepted_answers(source, target, point):
    """Of the count, and of the minors on all that vanishes at the point and on each one unknown."""
    other = Matching(target)
    basis = solutions(other, point, other.rows, other.unknowns)
    zeros = {q for q in other.unknowns if not any(vector[q] for vector in basis)}
    minors = [(Reason.MINOR, chosen) for chosen in (zeros, *({q} for q in zeros))]
    for by, chosen in [(Reason.COUNT, set()), *minors]:
        argument = InclusionArgument(by, None, [], chosen, [], [], None)
        with suppress(idf.CertificateError):
            yield lies_in(StatedDirection(source, target, [], point, argument, None, None, None))


@pytest.mark.parametrize("questions", [30, pytest.param(400, marks=pytest.mark.slow)])
def test_what_is_accepted_at_a_special_point_is_true(questions):
    seen = set()
    for seed in range(questions):
        rng = random.Random(seed)
        first, second, options = random_question(rng, rng.choice((2, 3)))
        orders, known, interventions = options.values()
        if max(orders) > 3:
            continue
        source = read_model(first, orders, known, interventions=interventions)
        answers = set()
        for _ in range(12):
            with suppress(ZeroDivisionError):
                point = special_point(Matching(source), rng)
                answers.update(accepted_answers(source, source.on(second), point))
        if answers:
            assert answers == {truly_lies_in(first, second, *options.values())}, seed
        seen |= answers
    assert seen == {False, True}
