"""A generic verdict as a proposition, and its proofs: by a minor, by twins or by a theorem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from identifiability.algebra.minors import Minor, ModularMinor
from identifiability.model.hypotheses import Theorem
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.model.rank_arguments import By, Part
from identifiability.model.verdict import Verdict
from identifiability.report.proofs import kernel, steps
from identifiability.report.proofs.frame import CERTIFICATE, PAPER, chance_of_error, step
from identifiability.report.proofs.notation import Notation, prose

if TYPE_CHECKING:
    from identifiability.appendix.examples import Example
    from identifiability.appendix.kernel_vectors import KernelVector
    from identifiability.appendix.spectra import Spectrum
    from identifiability.generic.findings import Findings

GENERIC = "outside a proper algebraic subset of the parameters"
_MOST_CLASSES, _MOST_EDGES = 12, 30


def title(verdict: Verdict) -> str:
    if verdict is Verdict.EMPTY_MODEL:
        return "A graph with no stable drift matrix"
    if verdict is Verdict.NOT_IDENTIFIABLE:
        return "A continuous Lyapunov model that is not identifiable"
    return "Identifiability of a continuous Lyapunov model"


def statement(findings: Findings, notation: Notation) -> list[str]:
    model = findings.model
    lines = steps.graph_setting(model.graph, notation)
    if findings.verdict is Verdict.EMPTY_MODEL:
        return [*lines, "Then no such $M$ exists: the model is empty."]
    lines += steps.noise_setting(model, notation, "known, of generic value,")
    opening = "If such an $M$ exists, then" if findings.stable is None else "Then"
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        scale = ", even up to scale" if model.scalings else ""
        claim = f"$M$ is not generically identifiable from {steps.observed(model)}{scale}"
    else:
        subject = "$M$ and the noise cumulants are" if model.scalings else "$M$ is"
        claim = f"{subject} generically identifiable from {steps.observed(model)}"
        claim += steps.up_to(model)
    return [*lines, f"{opening} {claim}."]


def determined_in_words(
    edges: list[Arc], classes: Sequence[list[Arc]], how: str, sampled: bool, notation: Notation
) -> list[str]:
    """What a negative verdict leaves determined."""
    tied = [arcs for arcs in classes if len(arcs) > 1 and arcs != edges][:_MOST_CLASSES]
    subject = "The weights of {} are" if edges[1:] else "The weight of {} is"
    lines = [f"{subject.format(notation.edges(edges, _MOST_EDGES))} {how}."] if edges else []
    lines += [f"The ratios among {notation.edges(arcs, _MOST_EDGES)} are {how}." for arcs in tied]
    basis = "rests on random points, as recorded in" if sampled else "is proved in"
    return [*lines, f"This {basis} {CERTIFICATE}."] if lines else []


def remarks(findings: Findings, notation: Notation) -> list[str]:
    lines = []
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        sampled = "ratio_classes" in findings.probabilistic_parts
        lines = determined_in_words(
            findings.identified, findings.classes, "identifiable", sampled, notation
        )
    if findings.rank is not None and any(len(index) > 2 for index in findings.graph.blunt):
        lines.append(
            "The noise cumulants range over an open set of tensors with these zeros, whether or "
            r"not some L\'evy process has them."
        )
    return lines


def by_minor(
    model: Model, example: Example, stable: Sequence[Spectrum], notation: Notation
) -> list[str]:
    rank = len(example.minor.rows)
    lines = steps.equations(model)
    if not rank:
        return [*lines, "There is no other vector, as there are no more edges."]
    lines += [
        f"It remains to show that $A$ has rank {rank:,}: then {steps.kernel_in_words(model)}.",
        step("One parameter"),
        "Take",
        *steps.parameter_values(example.parameter, notation),
        *steps.why_stable(stable, notation),
    ]
    rows = list(map(notation.row, model.fixed_rows()))
    columns = list(map(notation.edge, model.graph.arcs))
    if example.cumulants is not None and isinstance(example.minor, Minor):
        lines += [
            "Substituting into the equations shows that its non-zero cumulants are",
            *steps.cumulant_values(example.cumulants, notation),
            step("One minor"),
            *steps.rows_in_symbols(example.equations, notation),
            "At this parameter $A$ has the submatrix",
            *steps.minor_values(example.minor, rows, columns),
        ]
    elif isinstance(example.minor, ModularMinor):
        lines += [step("One minor"), *_modular_minor(model, example.minor, notation)]
    return [
        *lines,
        step("Conclusion"),
        "The cumulants are rational functions of $M$ and the noise, and so is this minor. It is "
        f"not zero at one parameter, so it is not zero {GENERIC}. There $A$ has rank {rank:,}, "
        f"and {steps.kernel_in_words(model)}.{steps.positive_factors(model)}",
    ]


def _modular_minor(model: Model, minor: ModularMinor, notation: Notation) -> list[str]:
    rows = model.fixed_rows()
    dropped = [arc for at, arc in enumerate(model.graph.arcs) if at not in minor.columns]
    columns = f"all columns but {notation.edges(dropped)}" if dropped else "all columns"
    return [
        "The cumulants of this parameter are too many or too long to print, so this step is for a "
        f"computer. Solve the equations modulo the prime {minor.prime}. Take the rows "
        f"{notation.rows([rows[at] for at in minor.rows])} of $A$, and {columns}, ordered by the "
        f"edge's source and then by its target. The determinant is {minor.determinant} modulo that "
        "prime, so it is not zero."
    ]


def by_theorem(findings: Findings, theorem: Theorem) -> list[str]:
    assert findings.stability is not None
    model = findings.model
    checked = listed([prose(hypothesis.statement) for hypothesis in theorem.hypotheses])
    lines = [
        prose(findings.stability.explanation),
        f"The model has {checked}. These are the hypotheses of the {prose(theorem.name.lower())} "
        f"in {PAPER}. By that result, the Lyapunov equations whose noise entry is zero or known "
        "generically determine $M$"
        + (", up to a factor for each component." * (not model.known_noise) or "."),
    ]
    if model.known_noise and theorem.key != "known_noise":
        lines.append("It leaves a factor for each component, and the known noise fixes those.")
    return [*lines, "The other equations then give the unknown noise."]


def by_certificate(findings: Findings, notation: Notation) -> list[str]:
    assert findings.stability is not None
    model, edges = findings.model, len(findings.graph.arcs)
    lines = [*steps.equations(model), step("The rank"), prose(findings.stability.explanation)]
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        return [*lines, *_rank_bound(findings), step("Conclusion"), _any_vector(findings)]
    return [
        *lines,
        f"The evidence for the rest is too long to print. It is in {CERTIFICATE}: one parameter, "
        f"with its cumulants modulo a prime, at which $A$ has rank {edges - model.scalings:,}. The "
        "minors of $A$ are rational functions of $M$ and the noise, so the rank is no lower "
        f"{GENERIC}. There {steps.kernel_in_words(model)}.{steps.positive_factors(model)}",
    ]


def _rank_bound(findings: Findings) -> list[str]:
    ranks, rank = findings.ranks, findings.rank
    assert ranks is not None and rank is not None
    argument, bound = ranks.proofs[Part.RANK], f"The rank of $A$ is at most {rank:,}"
    if argument.by is By.ROWS:
        return [f"{bound}, the number of its rows."]
    if argument.by is By.SAMPLING:
        return [
            f"The rank of $A$ was {rank:,} at a random parameter, and no higher at {ranks.trials} "
            "more, each modulo its own random prime. No exact proof was found that it is never "
            f"higher. {chance_of_error(ranks.error_bound)}"
        ]
    if argument.by is By.COVER:
        rows = counted(len(argument.details["rows"]), "row")
        reason = (
            f"a cumulant that no trek reaches is zero, and without {rows} these zeros split $A$ "
            "into smaller blocks"
        )
    else:
        vectors = counted(len(argument.details["vectors"]), "independent vector")
        reason = f"its kernel holds {vectors} of polynomials in $M$ and the cumulants"
    return [f"{bound}, because {reason}. The details are in {CERTIFICATE}."]


def _any_vector(findings: Findings) -> str:
    model = findings.model
    dimension = len(model.graph.arcs) - (findings.rank or 0)
    beyond = " that is no rescaling" if model.scalings else " other than zero"
    return (
        f"So at every parameter the kernel has dimension at least {dimension:,}, and holds a "
        f"matrix $V${beyond}. {kernel.family(model)}"
    )


def by_twins(
    findings: Findings,
    vector: KernelVector | None,
    cumulants: Mapping[MultiIndex, Fraction],
    stable: tuple[Sequence[Spectrum], Sequence[Spectrum]],
    notation: Notation,
) -> list[str]:
    model, twins = findings.model, findings.twins
    assert twins is not None
    lines = steps.equations(model)
    pair = [
        step("Two parameters that look alike"),
        *kernel.twin_values((twins.first, twins.second), cumulants, stable, notation),
    ]
    if vector is None:
        bound = [step("The rank"), *_rank_bound(findings)]
        return [*lines, *bound, *pair, step("Conclusion"), _any_vector(findings)]
    return [
        *lines,
        step("A vector in the kernel"),
        *kernel.vector_entries(vector, notation),
        *pair,
        *kernel.vector_at_example(vector, model, notation),
        step("Conclusion"),
        "The entries of $V$ are rational functions of $M$ and the noise, so the same holds "
        f"{GENERIC}. {kernel.family(model)}",
    ]
