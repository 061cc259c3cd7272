"""A kernel vector in the cumulants, and two parameters with the same cumulants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from identifiability.algebra.rationals import exact
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.report.proofs import steps
from identifiability.report.proofs.frame import CERTIFICATE
from identifiability.report.proofs.notation import Notation, equalities, is_printable

if TYPE_CHECKING:
    from flint import fmpz_mpoly

    from identifiability.appendix.kernel_vectors import KernelVector
    from identifiability.appendix.spectra import Spectrum
    from identifiability.fibres.parameter import Parameter
    from identifiability.generic.derivation import Lemma


def vector_entries(vector: KernelVector, notation: Notation) -> list[str]:
    pairs = [
        (notation.entry("V", arc[::-1]), notation.polynomial(vector.entries[arc]))
        for arc in sorted(vector.entries, key=lambda arc: arc[::-1])
    ]
    return ["Let $V$ be the matrix on $G$ with the non-zero entries", equalities(pairs)]


def why_in_kernel(vector: KernelVector, notation: Notation) -> list[str]:
    opening = "Put $V$ in place of $M$ in the rows of $A$."
    if not vector.residues:
        return [f"{opening} In each row the terms cancel, whatever the cumulants are."]
    opening += f" The terms cancel in every row but {notation.rows(vector.residues)}."
    if vector.steps is None:
        return [
            f"{opening} What is left there vanishes once the cumulants are written in the "
            "parameters. That was checked by exact polynomial algebra, and is too long to print."
        ]
    facts = [*vector.equations.values(), *(step.statement for step in vector.steps)]
    names = [notation.entry("E", row) for row in vector.equations]
    names += [f"g_{{{number + 1}}}" for number in range(len(vector.steps))]
    left = [facts.index(residue) for residue in vector.residues.values()]
    cited = {fact for step in vector.steps for fact, _ in step.combination} | set(left)
    first_step = len(vector.equations)
    shown = [at for at in range(len(facts)) if at in cited or at >= first_step]
    lines = [
        f"{opening} There they leave {listed([f'${names[at]}$' for at in left], len(left))}. Here "
        "$E$ is the left side of a Lyapunov equation, which is zero, and",
        equalities([(names[at], notation.polynomial(facts[at])) for at in shown]),
    ]
    if not vector.steps:
        return lines
    derived = zip(names[first_step:], vector.steps, strict=True)
    lines += [
        "Each $g$ is zero on the model in turn, because",
        equalities([_deduction(name, step, names, notation) for name, step in derived]),
    ]
    if any(not step.multiplier.is_constant() for step in vector.steps):
        lines.append(
            "The factors on the left are not zero at the parameter below. They are rational "
            "functions of the parameter, so they can be cancelled."
        )
    return lines


def _deduction(name: str, step: Lemma, names: Sequence[str], notation: Notation) -> tuple[str, str]:
    def times(factor: fmpz_mpoly, fact: str) -> str:
        text = notation.polynomial(factor)
        if len(factor) > 1:
            return f"({text}) {fact}"
        return f"{text.removesuffix('1') if text in ('1', '-1') else text} {fact}".strip()

    right = " + ".join(times(factor, names[fact]) for fact, factor in step.combination)
    return times(step.multiplier, name), right.replace("+ -", "- ")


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
