"""A kernel vector in the cumulants, and two parameters with the same cumulants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from identifiability.algebra.rationals import exact
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.report.proofs import steps
from identifiability.report.proofs.frame import CERTIFICATE
from identifiability.report.proofs.notation import Notation, equalities, is_printable

if TYPE_CHECKING:
    from identifiability.appendix.kernel_vectors import KernelVector
    from identifiability.appendix.spectra import Spectrum
    from identifiability.fibres.parameter import Parameter


def vector_entries(vector: KernelVector, notation: Notation) -> list[str]:
    pairs = [
        (notation.entry("V", arc[::-1]), notation.polynomial(vector.entries[arc]))
        for arc in sorted(vector.entries, key=lambda arc: arc[::-1])
    ]
    return [
        "Let $V$ be the matrix on $G$ with the non-zero entries",
        equalities(pairs),
        "Put $V$ in place of $M$ in the rows of $A$, with zero for each cumulant that no trek "
        "reaches. In every row the terms cancel, whatever the other cumulants are. So $V$ is in "
        "the kernel at every parameter.",
    ]


def vector_at_example(vector: KernelVector, model: Model, notation: Notation) -> list[str]:
    numbers = vector.at_example
    differs = "zero"
    if model.scalings:
        differs = "a multiple of $M$" + " on every component" * (model.scalings > 1)
    if not is_printable(numbers.values()):
        return [f"At this parameter $V$ is not {differs}."]
    nodes = range(model.size)
    rows = [[numbers.get((a, b), 0) for a in nodes] for b in nodes]
    return ["At this parameter", notation.matrices({"V": rows}), f"which is not {differs}."]


def twin_values(
    twins: tuple[Parameter, Parameter],
    cumulants: Mapping[MultiIndex, Fraction],
    stable: tuple[Sequence[Spectrum], Sequence[Spectrum]],
    notation: Notation,
) -> list[str]:
    first, second = twins
    if not (steps.can_print(first) and steps.can_print(second)):
        return [f"Two stable parameters with the same cumulants are in {CERTIFICATE}."]
    indices = sorted(first._entries.keys() | second._entries.keys(), key=lambda i: (len(i), i))
    noise = [
        (f"C{mark}" + notation.entry("C", i).removeprefix("C"), exact(one._entries.get(i, 0)))
        for mark, one in (("", first), ("'", second))
        for i in indices
    ]
    lines = [
        "Take the drift matrices",
        notation.matrices({"M": first.drift, "M'": second.drift}),
        "with the noise",
        equalities(noise),
        *steps.why_stable(stable[0], notation),
        *steps.why_stable(stable[1], notation, "M'"),
    ]
    if not is_printable(value for value in cumulants.values() if value):
        return [*lines, f"Both have the same cumulants. They are in {CERTIFICATE}."]
    return [
        *lines,
        "Substituting into the equations shows that both have the non-zero cumulants",
        *steps.cumulant_values(cumulants, notation),
    ]


def family(model: Model) -> str:
    beyond = ", and is no rescaling" if model.scalings else ""
    return (
        "For small $t$ the matrix $M + tV$ is stable, and the noise that the equations give it is "
        f"close to that of $M$, and so is allowed. This parameter has the same cumulants{beyond}."
    )
