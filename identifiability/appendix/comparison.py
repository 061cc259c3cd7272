"""The written proofs of a comparison: a proposition for each direction."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from random import Random
from re import findall
from typing import cast

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from identifiability.algebra.minors import Minor
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.appendix.design_examples import with_whole_cumulants
from identifiability.appendix.figures import figure
from identifiability.appendix.minors import largest_minor
from identifiability.appendix.spectra import spectra_at
from identifiability.certificates.checks.solutions import support
from identifiability.certificates.matching import UNIT, Matching
from identifiability.comparison.evidence import Direction
from identifiability.comparison.inclusion import Count, counted_solutions
from identifiability.comparison.matches import examples_in_reach
from identifiability.comparison.results import GraphComparison
from identifiability.comparison.sides import Values
from identifiability.model.environments import Quantity, Role
from identifiability.model.inclusion import Reason
from identifiability.report.proofs import comparison as prose
from identifiability.report.proofs.frame import Proposition, as_document, as_fragment
from identifiability.report.proofs.notation import Notation


@dataclass(frozen=True)
class Witness:
    """A stable parameter of the source with its cumulants, and what is not zero there.

    That is the separating polynomial, or else a minor of the target's equations.
    """

    values: dict[Quantity, Fraction]
    polynomial_value: Fraction | None
    minor: Minor | None
    rows: list[Quantity]
    columns: list[Quantity]


def comparison_latex(result: GraphComparison, *, standalone: bool) -> str:
    notation = Notation.of(result.first, max(result._model.orders))
    propositions = []
    for number, direction in enumerate(result._directions):
        own, other = ("H", "G") if number else ("G", "H")
        writer = prose.DirectionProof(direction, own, other, notation, spectra_at)
        setting = [prose.SAME_SETTING] if number else prose.setting(result, notation)
        proof = [] if number else prose.equations(result._model)
        proof += writer.argument(_witness(direction), _count(direction))
        propositions.append(
            Proposition(
                [*setting, writer.claim()], proof, writer.remarks(), bool(direction.error_bound)
            )
        )
    if not standalone:
        return as_fragment(*propositions)
    drawn = (figure(graph, notation, share=0.42) for graph in (result.first, result.second))
    figures = [f"${name}$~{tikz}" for name, tikz in zip("GH", drawn, strict=True) if tikz]
    return as_document(prose.title(result), figures, *propositions)


def _witness(direction: Direction) -> Witness | None:
    source, target, point = direction.source, direction.target, direction.finding.point
    is_shown = point is not None and point.stable and not direction.finding.holds
    if point is None or not is_shown or not examples_in_reach(source, target):
        return None

    def solved(parameter: Values) -> dict[Quantity, Fraction]:
        own = {q: Fraction(parameter[q]) for q in source.model.parameters}
        return with_whole_cumulants(own | source.exact_cumulants(own))

    rng = Random(0)
    small = (source.stable_parameter(rng, spread) for spread in (1, 2, 2, 3, 3))
    points = map(solved, filter(None, chain(small, [point.values])))
    if direction.invariant is not None and prose.is_short(direction.invariant.text):
        found = ((values, _evaluated(direction.invariant.text, values)) for values in points)
        return next(
            (Witness(values, value, None, [], []) for values, value in found if value), None
        )
    if direction.finding.reason is not Reason.MINOR:
        return None
    named = cast(list[str], direction.finding.details["unknowns"])
    columns = [q for q in target.system.unknowns if q.symbol in named]
    reach = target.system.reach(support(Matching(source.model)))
    rows = [row for row in target.system.rows if row in reach and reach[row] <= set(columns)]
    weights = {q for q in target.system.unknowns if q.role is Role.DRIFT}
    if UNIT in columns or weights <= set(columns):
        # The argument then needs no noise to vanish, and an entry in one row only uses that row up.
        noise = (q for q in columns if q.role is Role.NOISE and q != UNIT)
        spare = {q for q in noise if sum(q in reach[row] for row in rows) == 1}
        rows = [row for row in rows if spare.isdisjoint(reach[row])]
        columns = [q for q in columns if q not in spare]
    for values in points:
        matrix = target.system.matrix(values | {UNIT: Fraction(1)}, Fraction(0), rows, columns)
        if len((minor := largest_minor(matrix)).rows) == len(columns):
            return Witness(values, None, minor, rows, columns)
    return None


def _evaluated(text: str, values: dict[Quantity, Fraction]) -> Fraction:
    names = sorted(set(findall(r"[a-z]\w*", text)))
    by_name = {quantity.symbol: to_fmpq(value) for quantity, value in values.items()}
    polynomial = fmpq_mpoly(text, fmpq_mpoly_ctx.get(names, "lex"))
    return to_fraction(polynomial(*(by_name.get(name, to_fmpq(0)) for name in names)))


def _count(direction: Direction) -> Count | None:
    system, point = direction.target.system, direction.finding.point
    if direction.finding.reason is not Reason.COUNT or point is None:
        return None
    reach = system.reach(support(Matching(direction.source.model)))
    return counted_solutions(direction.source.model, system, reach, point)
