"""A verdict under hidden nodes, errors, experiments or known entries, with its proof."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, cast

from identifiability.algebra.rationals import exact
from identifiability.model.environments import Role
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.model.rank_arguments import By, Part
from identifiability.model.verdict import Verdict
from identifiability.report.proofs import environments, steps
from identifiability.report.proofs.environments import Values, Written, symbol, symbols
from identifiability.report.proofs.frame import CERTIFICATE, chance_of_error, step
from identifiability.report.proofs.generic import GENERIC, determined_in_words
from identifiability.report.proofs.notation import Notation, equalities, is_printable

if TYPE_CHECKING:
    from identifiability.appendix.design_examples import Moving, Solved, Stage
    from identifiability.appendix.spectra import Spectrum
    from identifiability.generic.designs.arguments import LocalAnswer
    from identifiability.generic.designs.findings import DesignFindings

    Spectra = Callable[[Values], Sequence[Spectrum]]

_MOST_ROWS_SHOWN, _MOST_SUMS_SHOWN, _MOST_TERMS = 30, 16, 200


def _up_to(model: Model, notation: Notation) -> str:
    scalings, parts = model.all_scalings, []
    if scalings.time_scales:
        parts.append(counted(scalings.time_scales, "time scale").replace("1 time", "the time"))
        if len(scalings.free_times) < model.size:
            parts[0] += f" of {notation.nodes(scalings.free_times)}"
    if units := scalings.free_units:
        parts.append(f"the unit{'s' * (len(units) > 1)} of {notation.nodes(units)}")
    return f", up to {listed(parts)}" if parts else ""


def statement(findings: DesignFindings, notation: Notation) -> list[str]:
    model = findings.model
    lines = steps.graph_setting(model.graph, notation)
    if findings.answer is not None and not findings.is_linear:
        lines.append("Let no edge have the weight zero.")
    lines += steps.noise_setting(model, notation, "known, of generic value,")
    lines += environments.design_setting(model, notation)
    if findings.verdict is Verdict.EMPTY_MODEL:
        return [*lines, "Then no such $M$ exists: the model is empty."]
    data, up_to = steps.observed(model).replace("the", "the observed", 1), _up_to(model, notation)
    claim = f"$M$ is generically identifiable from {data}{up_to}"
    if findings.verdict is Verdict.NOT_IDENTIFIABLE:
        claim = f"$M$ is not generically identifiable from {data}{up_to.replace(',', ', even', 1)}"
    elif findings.verdict is Verdict.LOCALLY_IDENTIFIABLE:
        claim = f"{data} generically leave only finitely many values of $M${up_to}"
    return [
        *lines,
        f"{'If such an $M$ exists, then' if findings.stable is None else 'Then'} {claim}.",
    ]


def remarks(findings: DesignFindings, notation: Notation) -> list[str]:
    if findings.verdict is Verdict.LOCALLY_IDENTIFIABLE:
        if findings.solutions:
            return [
                rf"A Gr\"obner basis at random points counts {findings.solutions:,} complex "
                "values, of which fewer may be real and stable. That count is not proved."
            ]
        return [] if findings.twins else ["That there is only one value is not claimed."]
    if findings.verdict is not Verdict.NOT_IDENTIFIABLE:
        return []
    how = "identifiable" if findings.is_linear else "determined up to finitely many values"
    sampled = Part.CLASSES in findings.sampled
    return determined_in_words(findings.local.edges, findings.local.classes, how, sampled, notation)


def empty_environment(number: int) -> list[str]:
    return [f"Let $G$ and $M$ be those of environment {number}."] if number else []


def opening(answer: LocalAnswer) -> list[str]:
    system, model = answer.system, answer.system.model
    roles = [system.quantities[place].role for place in system.unknown]
    kinds = {Role.DRIFT: "weight", Role.NOISE: "noise entry", Role.CUMULANT: "unobserved cumulant"}
    counts = [
        counted(roles.count(role), kind, "noise entries" if role is Role.NOISE else None)
        for role, kind in kinds.items()
        if role in roles
    ]
    lines = [
        step("The equations"),
        *environments.equations(model),
        "A cumulant that no trek reaches is zero, and one that an intervention cannot reach does "
        "not change."
        if model.design.interventions
        else "A cumulant that no trek reaches is zero.",
        f"That leaves {counted(len(system.rows), 'equation')}"
        + (f", whose unknowns are {listed(counts)}." if counts else ", and no unknown."),
    ]
    if scalings := model.all_scalings.dimension:
        changes = ["multiplying $M$ and the noise of a component by a positive number"]
        changes += ["multiplying a hidden node by a number"] * bool(model.graph.hidden)
        lines.append(
            f"No observed cumulant is changed by {' or by '.join(changes)}. Those of these changes "
            f"that keep what is known are the \\emph{{scalings}}. They have "
            f"{counted(scalings, 'dimension')}."
        )
    return lines


def _example(model: Model, values: Values, stable: Spectra, notation: Notation) -> list[str]:
    return [
        step("One parameter"),
        "Take",
        *environments.parameter_values(model, values, notation),
        *steps.why_stable(stable(values), notation),
        environments.stable_everywhere(model),
        "Substituting into the equations shows that its cumulants are",
        environments.cumulant_values(values, notation),
    ]


def by_stages(
    findings: DesignFindings, solved: Solved | None, stable: Spectra, notation: Notation
) -> list[str]:
    linear = findings.has_one_solution_exactly
    if solved is not None and not solved.stages:
        return [step("Conclusion"), "Every weight is known, or can be set by a scaling."]
    if solved is None or not _can_print(solved):
        kind = "are linear in" if linear else "have derivatives of full rank in"
        lines = [
            step("The rank"),
            f"The evidence is in {CERTIFICATE}. Once the scalings are "
            f"fixed, it names equations that {kind} the remaining weights and what they depend on, "
            "and one parameter modulo a prime at which the minors of these are not zero.",
        ]
        if "verdict" in findings.probabilistic_parts and findings.sampled and findings.answer:
            bound = findings.answer.sampling_bound
            lines.append(f"Part of it rests on random points. {chance_of_error(bound)}")
    else:
        lines = _example(findings.model, solved.values, stable, notation)
        if solved.gauge:
            lines.append(
                f"A scaling gives {symbols(solved.gauge, notation)} any non-zero "
                f"value{'s' * (len(solved.gauge) > 1)}, so count "
                f"{'these' if solved.gauge[1:] else 'it'} as known."
            )
        for number, stage in enumerate(solved.stages, 1):
            name = f"Stage {number}" if solved.stages[1:] else "One minor"
            lines += [step(name), *_stage(stage, solved.linear, number > 1, notation)]
    return [*lines, step("Conclusion"), *_conclusion(findings, linear)]


def _can_print(solved: Solved) -> bool:
    numbers = [v for stage in solved.stages for row in stage.minor.entries for v in row if v]
    small = all(len(stage.rows) <= _MOST_ROWS_SHOWN for stage in solved.stages)
    return small and is_printable(solved.values.values()) and is_printable(numbers)


def _stage(stage: Stage, linear: bool, later: bool, notation: Notation) -> list[str]:
    names = [environments.equation_name(row, notation) for row in stage.rows]
    sums = list(zip(names, map(notation.polynomial, stage.sums), strict=True))
    lines = ["Count what the earlier stages determine as known."] * later
    if len(sums) <= _MOST_SUMS_SHOWN:
        lines += ["Take the equations with the left sides", equalities(sums), "They involve"]
    else:
        lines.append("The equations that label the rows below involve")
    unknowns = symbols(stage.unknowns, notation)
    how = ", and are linear in these. Their coefficients" if linear else ". Their derivatives"
    columns = [symbol(quantity, notation) for quantity in stage.unknowns]
    return [
        *lines,
        f"no unknown but {unknowns}{how} at this parameter form the matrix",
        *steps.minor_values(stage.minor, names, columns),
    ]


def _conclusion(findings: DesignFindings, linear: bool) -> list[str]:
    generic = (
        "Each such determinant is a rational function of the parameter. It is not zero at one "
        f"parameter, so it is not zero {GENERIC}."
    )
    if linear:
        return [generic, "There the linear equations have one solution, which includes $M$."]
    lines = [
        generic,
        "So these unknowns, and with them $M$, are algebraic functions of what is known and "
        "observed, and generically have finitely many values.",
    ]
    if findings.verdict.positive:
        lines.append(
            r"That there is only one was found with a Gr\"obner basis, computed by msolve at "
            "random parameters modulo a prime. This last step is not a proof, and no bound on its "
            "chance of error is known."
        )
    return lines


def by_kernel(
    answer: LocalAnswer, moving: Moving | None, stable: Spectra, notation: Notation
) -> list[str]:
    model, dimension = answer.system.model, answer.tangent().kernel.dimension
    beyond = " other than by a scaling" if model.all_scalings.drift_dimension else ""
    lines = [
        step("The rank"),
        "Let $J$ be the matrix of the derivatives of the equations by the unknowns. Its kernel "
        f"has dimension at least {dimension:,} at every parameter.",
        *_why_so_large(answer, notation),
    ]
    if moving is None or not is_printable([*moving.values.values(), *moving.vector.values()]):
        lines.append(
            f"At one parameter, given modulo a prime in {CERTIFICATE}, the dimension is exactly "
            f"{dimension:,}, and the kernel holds a vector that moves $M${beyond}."
        )
    else:
        changes = [(_change(q.symbol, notation), exact(v)) for q, v in moving.vector.items()]
        lines += [
            *_example(model, moving.values, stable, notation),
            f"Here elimination shows that the kernel has dimension exactly {dimension:,}. It holds "
            "the vector with the non-zero entries",
            equalities(changes),
            f"which moves $M${beyond}.",
        ]
    return [
        *lines,
        step("Conclusion"),
        f"Both facts then hold {GENERIC}. There the map from the parameter to what is known "
        "and observed has constant rank, so the parameters that fit form a manifold, whose tangent "
        "space is the kernel. A short curve in it keeps $M$ stable and the noise allowed, and "
        f"changes $M${beyond}.",
    ]


def _change(name: str, notation: Notation) -> str:
    return r"\delta " + notation.polynomial(name)


def _why_so_large(answer: LocalAnswer, notation: Notation) -> list[str]:
    system, argument = answer.system, answer.proofs[Part.RANK]
    if argument.by is By.SAMPLING:
        return [
            f"That was so at {answer.trials + 1} random parameters, each modulo its own random "
            f"prime, and no exact proof was found. {chance_of_error(answer.sampling_bound)}"
        ]
    if argument.by is By.COVER:
        gauge = cast(Sequence[str], argument.details["gauge"])
        settled = {*gauge, *argument.details["columns"]}
        rest = {p for p in system.unknown if system.quantities[p].symbol not in settled}
        rows = sum(any(a in rest or b in rest for _, a, b in row) for row in system.rows)
        named = symbols((system.quantities[place] for place in sorted(rest)), notation)
        lines = [
            f"Indeed, the {counted(len(rest), 'unknown')} {named} occur in only "
            f"{counted(rows, 'equation')}, which gives {len(rest) - rows:,}."
        ]
        if gauge:
            fixed = listed([f"${notation.polynomial(name)}$" for name in gauge])
            lines.append(f"The scalings give {len(gauge):,} more, as they move {fixed}.")
        return lines
    scalings = system.model.all_scalings.dimension
    vectors = cast(Sequence[Mapping[str, Written]], argument.details["vectors"])[scalings:]
    besides = "Besides the scalings, it holds" if scalings else "It holds"
    holds = f"{besides} {counted(len(vectors), 'independent vector')} of polynomials"
    if sum(len(entry) for vector in vectors for entry in vector.values()) > _MOST_TERMS:
        return [f"{holds}, which can be found in {CERTIFICATE}."]
    lines = [f"{holds}, with the non-zero entries"]
    for number, vector in enumerate(vectors):
        texts = {name: environments.from_written(entry) for name, entry in vector.items()}
        entries = [(_change(n, notation), notation.polynomial(text)) for n, text in texts.items()]
        lines += ["and"] * bool(number) + [equalities(entries)]
    return [*lines, f"That follows from the equations, by the steps in {CERTIFICATE}."]


def twins(
    model: Model, first: Values, second: Values, stable: Spectra, notation: Notation
) -> list[str]:
    if not is_printable([*first.values(), *second.values()]):
        return []
    observed = {q: value for q, value in first.items() if model.is_given(q)}
    return [
        step("Two parameters that look alike"),
        "For example, take",
        *environments.parameter_values(model, first, notation),
        "and",
        *environments.parameter_values(model, second, notation, "'"),
        *steps.why_stable(stable(first), notation),
        *steps.why_stable(stable(second), notation, "M'"),
        environments.stable_everywhere(model),
        "Both give the observed cumulants",
        environments.cumulant_values(observed, notation),
        "Yet no scaling turns $M$ into $M'$."
        if model.all_scalings.dimension
        else r"Yet $M \neq M'$.",
    ]
