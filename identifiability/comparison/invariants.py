"""A polynomial in the cumulants that vanishes on the target's model and not on the source's.

Take as many rows of the target's system as they hold unknowns. The target's own parameter solves
them, so their determinant vanishes on its model, and with it one of the determinant's factors.
"""

from math import prod
from typing import NamedTuple

from identifiability.certificates.checks.solutions import ModelRing, support
from identifiability.certificates.matching import Matching
from identifiability.comparison.linear_system import LinearSystem, Reach, SourcePoint
from identifiability.generic.circuits import solve_circuit
from identifiability.generic.derivation import Budget, GaveUp, Lemma
from identifiability.model.errors import TooLargeError

_PRODUCTS = 10**6
_MOST_ROWS, _MOST_TERMS = 150, 2000


class Invariant(NamedTuple):
    text: str
    evidence: object


def separating_polynomial(
    system: LinearSystem, point: SourcePoint, on_target: SourcePoint | None
) -> Invariant | None:
    """`point` lies on the source. None if no such minor exists, or none is short enough."""
    matching = Matching(system.model)
    present = set(support(matching))
    for row in system.rows:
        if point.values[row] and row not in present:
            return Invariant(row.symbol, row.symbol)
    if on_target is None or len(system.rows) > _MOST_ROWS:
        return None
    if not (block := _least_block(system, point, system.reach(present))):
        return None
    try:
        lemma = _vanishing_factor(system, matching, block, point, on_target)
    except (GaveUp, TooLargeError):
        return None
    if len(lemma.statement) > _MOST_TERMS:
        return None
    return Invariant(str(lemma.statement), [lemma.evidence()])


def _least_block(system: LinearSystem, point: SourcePoint, reach: Reach) -> Reach:
    """Rows of full rank at the point, of which none can be spared. Those on many nodes go first."""
    block = system.vanishing_block(point, reach)
    for spared in reversed(list(block)):
        if spared in block:
            rest = {row: held for row, held in block.items() if row != spared}
            block = system.vanishing_block(point, rest) or block
    return block


def _vanishing_factor(
    system: LinearSystem,
    matching: Matching,
    block: Reach,
    point: SourcePoint,
    on_target: SourcePoint,
) -> Lemma:
    """Combine the rows so that one unknown is left. Its coefficient then vanishes."""
    here, there = (ModelRing(matching, p.values, p.prime) for p in (point, on_target))
    rows, held = list(block), set().union(*block.values())
    *others, last = columns = [q for q in system.unknowns if q in held]
    matrix = [
        list(column)
        for column in zip(*system.matrix(here.symbols, here.zero, rows, columns), strict=True)
    ]
    values = [[here.value(entry) for entry in column] for column in matrix[:-1]]
    weights = {0: here.zero + 1}
    if others:
        weights = solve_circuit(here, matrix[:-1], values, range(len(rows)), Budget(_PRODUCTS))
    minor = sum((weight * matrix[-1][row] for row, weight in weights.items()), here.zero)
    if len(minor) > 10 * _MOST_TERMS or not here.value(minor):
        raise GaveUp
    vanishing = [factor**power for factor, power in minor.factor()[1] if not there.value(factor)]
    statement = prod(vanishing, start=here.zero + 1)
    facts = tuple(
        (system.rows.index(rows[row]), weight) for row, weight in weights.items() if weight
    )
    return Lemma(statement, minor / statement * here.symbols[last], facts)
