"""The verdict at one exact parameter, as a proposition with its proof."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from identifiability.algebra.minors import Minor
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.report.proofs import steps
from identifiability.report.proofs.frame import CERTIFICATE, step
from identifiability.report.proofs.notation import Notation, is_printable

if TYPE_CHECKING:
    from identifiability.appendix.spectra import Spectrum
    from identifiability.points.point_result import PointResult


def title(point: PointResult) -> str:
    if point.alternative is not None:
        return "Two parameters with the same cumulants"
    return "Identifiability at one parameter"


def _source(point: PointResult) -> str:
    return (
        CERTIFICATE if point.certificate else r"the output of \texttt{identifiability check-point}"
    )


def statement(model: Model, point: PointResult, notation: Notation) -> list[str]:
    lines = [*steps.graph_setting(model.graph, notation), *steps.noise_setting(model, notation)]
    if steps.can_print(point.parameter):
        lines += ["Take", *steps.parameter_values(point.parameter, notation)]
    else:
        lines.append(f"Take the parameter in {_source(point)}.")
    if point.alternative is None:
        claim = f"{steps.observed(model)} determine this parameter{steps.up_to(model)}"
    else:
        scale = ", even up to scale" if model.scalings else ""
        claim = f"{steps.observed(model)} do not determine this parameter{scale}"
    return [*lines, f"Then {claim}."]


def opening(
    model: Model,
    point: PointResult,
    cumulants: Mapping[MultiIndex, Fraction],
    stable: Sequence[Spectrum],
    notation: Notation,
) -> list[str]:
    lines = [*steps.equations(model), step("The cumulants"), *steps.why_stable(stable, notation)]
    if not is_printable(value for value in cumulants.values() if value):
        return [*lines, f"Its cumulants are too long to print. They are in {_source(point)}."]
    return [
        *lines,
        "Substituting into the equations shows that its non-zero cumulants are",
        *steps.cumulant_values(cumulants, notation),
    ]


def by_minor(
    model: Model, point: PointResult, minor: Minor | None, notation: Notation
) -> list[str]:
    lines = [step("The rank")]
    if minor and minor.rows and is_printable(v for row in minor.entries for v in row if v):
        rows = list(map(notation.row, model.fixed_rows()))
        columns = list(map(notation.edge, model.graph.arcs))
        lines += [
            "At these cumulants $A$ has the submatrix",
            *steps.minor_values(minor, rows, columns),
        ]
    elif point.rank:
        lines.append(f"Exact elimination gives the rank of $A$; see {_source(point)}.")
    conclusion = f"So $A$ has rank {point.rank:,}, and {steps.kernel_in_words(model)}."
    return [*lines, conclusion + steps.positive_factors(model)]


def by_alternative(point: PointResult, stable: Sequence[Spectrum], notation: Notation) -> list[str]:
    assert point.alternative is not None
    lines = [step("Another parameter")]
    differs = "is not $M$" if point.known_noise else "is no rescaling of $M$"
    if not steps.can_print(point.alternative):
        return [
            *lines,
            f"A stable parameter with the same cumulants, whose drift matrix {differs}, is in "
            f"{_source(point)}.",
        ]
    return [
        *lines,
        "Take",
        *steps.parameter_values(point.alternative, notation, "'"),
        *steps.why_stable(stable, notation, "M'"),
        f"The same cumulants solve its equations, and $M'$ {differs}.",
    ]


def remarks(point: PointResult, notation: Notation) -> list[str]:
    lines = []
    if point.exceptional:
        how = " (found at random points)" if point.generic_proof != "exact" else ""
        lines.append(
            f"The parameter is exceptional: $A$ has rank {point.rank:,} here, and generic rank "
            f"{point.generic_rank:,}{how}."
        )
    other = point.alternative_all_columns
    if other is not None and point.alternative is None and steps.can_print(other):
        lines += [
            "The graph must be known. With other edges, the same cumulants belong to",
            *steps.parameter_values(other, notation, "'"),
        ]
    return lines
