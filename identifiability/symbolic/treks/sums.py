"""Sum treks by dynamic programming.

All the rules rest on one sequence. T_n is the sum of the monomials of the treks of total length n,
each times the multinomial coefficient of its walks' lengths. It is the noise after n applications
of the sum of mode products, so no trek is listed. A rule only says which edges count and what
multiplies T_n.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from math import factorial

from flint import fmpq

from identifiability.algebra.expression import Expression
from identifiability.algebra.rationals import exact, to_fmpq
from identifiability.equations.pattern import row_entries
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    Arc,
    MultiIndex,
    is_diagonal,
)
from identifiability.model.keywords import option
from identifiability.model.symbols import (
    drift_name,
    noise_name,
)
from identifiability.runtime.progress import report_progress
from identifiability.symbolic.formulas.rational_functions import Polynomial, quotient
from identifiability.symbolic.treks.ancestry import Ancestry
from identifiability.symbolic.treks.spectral_radius import radius_is_below
from identifiability.symbolic.treks.walks import DEFAULT_LENGTH, has_endless_treks
from identifiability.symbolic.zeta_values import InZeta, Value, Weight, WeightRing


@dataclass(frozen=True)
class Summed:
    total: Expression
    max_length: int | None
    complete: bool
    converges: bool | None


def sum_treks(
    graph: Graph,
    ends: MultiIndex,
    rule: str,
    order: int | None,
    shift: Fraction | None,
    values: Mapping[str, Value],
    max_length: int | None,
) -> Summed:
    weights = _edge_weights(graph, rule, shift, values)
    noise: dict[MultiIndex, Weight] = {}
    for top in graph.noise_support(len(ends)):
        default: Weight = Fraction(1) if order and is_diagonal(top) else noise_name(top)
        if (weight := values.get(noise_name(top), default)) != 0:
            noise[top] = weight
    converges = True if shift is None else radius_is_below(graph.size, weights, shift)
    if converges is False:
        raise InputError(
            "The rule does not apply: the spectral radius of Lambda = M + s I is not below "
            f"s = {exact(shift or 0)}. If M is stable, a larger {option('shift')} will do."
        )
    ancestry = Ancestry(graph.size, weights, noise)
    if max_length is None and has_endless_treks(ancestry, list(weights), ends):
        max_length = DEFAULT_LENGTH

    above = set().union(*map(ancestry.ancestors, ends))
    noise = {top: weight for top, weight in noise.items() if above.issuperset(top)}
    weights = {arc: weight for arc, weight in weights.items() if arc[1] in above}
    variable = "" if shift is not None else "s" if order is None else "zeta"
    used = [*noise.values(), *weights.values()]
    ring = WeightRing([*used, variable] if variable else used)
    (tops, noise_below), (steps, step_below) = ring.cleared(noise), ring.cleared(weights)
    layers = _layers(ancestry, tuple(sorted(ends)), steps, tops, ring.context.constant(1))
    kept = islice(layers, None if max_length is None else max_length + 1)
    terms = [(n, t * _factor(n, len(ends), order, shift)) for n, t in enumerate(kept, 1)]
    if any(isinstance(weight, InZeta) for weight in used):
        # T_n has been multiplied by step_below^n, so all terms get the last one's denominator.
        x = ring.symbol(variable) if variable else ring.context.constant(1)
        scaled = (t * x**n * step_below ** (len(terms) - n + 1) for n, t in terms)
        below = noise_below * step_below ** len(terms)
        total = quotient(sum(scaled, x * 0), below).expression()
    elif variable:
        total = Expression.power_series(variable, terms)
    else:
        total = Expression.power_series("", [(0, sum(term for _, term in terms))])
    return Summed(total, max_length, next(layers, None) is None, converges)


def _factor(power: int, ends: int, order: int | None, shift: Fraction | None) -> fmpq:
    """The number that multiplies T_(power - 1), beside that power of s or zeta."""
    if shift is not None:
        return 1 / to_fmpq(ends * shift) ** power
    return fmpq(1, factorial(power)) if order is None else fmpq(order, ends) ** power


def _edge_weights(
    graph: Graph, rule: str, shift: Fraction | None, values: Mapping[str, Value]
) -> dict[Arc, Weight]:
    """The non-zero weights of the edges that this rule's treks walk along."""
    weights: dict[Arc, Weight] = {
        arc: Fraction(1) if rule == "unit" else values.get(drift_name(arc), drift_name(arc))
        for arc in graph.arcs
        if arc[0] != arc[1] or rule in ("series", "shift")
    }
    if shift is not None:
        for node in range(graph.size):
            own = weights.get((node, node), Fraction(0))
            weights[node, node] = "l" + own[1:] if isinstance(own, str) else own + shift
    return {arc: weight for arc, weight in weights.items() if weight != 0}


def _layers(
    ancestry: Ancestry,
    index: MultiIndex,
    steps: Mapping[Arc, Polynomial],
    tops: Mapping[MultiIndex, Polynomial],
    one: Polynomial,
) -> Iterator[Polynomial]:
    """T_0, T_1, ..., for as long as a trek of that length or more remains."""
    # The walks are traced backwards: each multi-index carries the weight of getting there.
    front, length = {index: one} if ancestry.has_trek(index) else {}, 0
    while front:
        report_progress("summing treks of length", length)
        yield sum((tops[at] * weight for at, weight in front.items() if at in tops), one * 0)
        following: dict[MultiIndex, Polynomial] = {}
        for at, weight in front.items():
            for arc, count, earlier in row_entries(at, ancestry.parents):
                if ancestry.has_trek(earlier):
                    following[earlier] = count * steps[arc] * weight + following.get(earlier, 0)
        front, length = following, length + 1
