"""The sentences of `check`'s report for a design."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from identifiability.model.keywords import option
from identifiability.model.phrases import counted
from identifiability.model.rank_arguments import By, Part
from identifiability.model.verdict import Uncounted, Verdict
from identifiability.report.design import describe_intervention, node_names, sign_sentence

if TYPE_CHECKING:
    from identifiability.generic.designs.arguments import LocalAnswer
    from identifiability.generic.designs.findings import DesignFindings

_UNCOUNTED = {
    Uncounted.NOT_INSTALLED: 'To count the values, install msolve: pip install ".[groebner]".',
    Uncounted.TOO_LARGE: "The model is too large for a Gröbner basis to count the values.",
    Uncounted.FAILED: "A Gröbner basis could not count the values.",
}
_BOUNDS = {
    By.SCALINGS: "Only the scalings keep them, so no point does better.",
    By.COVER: "No point does better: some unknowns outnumber the equations that hold them.",
    By.KERNEL: "No point does better: vectors of polynomials span the kernel identically.",
}


def scalings_phrase(findings: DesignFindings) -> str:
    """As in " up to one time scale and the unit of h", or nothing."""
    scalings = findings.model.all_scalings
    times = scalings.time_scales
    parts = ["one time scale" if times == 1 else f"{times:,} time scales"] if times else []
    if parts and len(scalings.free_times) < findings.model.size:
        parts[0] += f" for {node_names(findings.model, scalings.free_times)}"
    if units := scalings.free_units:
        parts.append(f"the unit{'s' * (len(units) > 1)} of {node_names(findings.model, units)}")
    tied = ", which known edges tie together" * (scalings.dimension < times + len(units))
    return f" up to {' and '.join(parts)}{tied}" if parts else ""


def meaning(findings: DesignFindings) -> str:
    up_to, free = scalings_phrase(findings), findings.free_dimensions
    if free:
        beyond = " beyond the scalings" if up_to else ""
        return (
            "Different drift matrices M give the same observations: through almost every parameter "
            f"value runs a family of them with {counted(free, 'dimension')}{beyond}."
        )
    if findings.verdict.positive:
        fit = f"the observations determine the drift matrix M{up_to}."
        noise = (
            "They determine the noise too."
            if findings.noise_identified
            else "The noise is not determined."
        )
        return f"For almost every parameter value, {fit} {noise}"
    count = findings.solutions
    several = f"{count:,} complex drift matrices" if count else "finitely many drift matrices"
    caveat = "Some may not be real, or not stable." if count else "One alone is not shown."
    noise = (
        "Each determines its noise."
        if findings.noise_identified
        else "The noise is not determined."
    )
    caveat += sign_sentence(findings.model)
    fit = f"{several} fit{',' * bool(up_to)}{up_to}"
    return f"For almost every parameter value, {fit}. {caveat} {noise}"


def emptiness(findings: DesignFindings) -> str:
    assert findings.stability is not None
    action = findings.model.environments[findings.stability.environment].intervention
    when = f"When {describe_intervention(findings.model, action)}, no" if action else "No"
    return f"{when} matrix with the graph's zeros is stable, so there is no steady state."


def stability_sentence(findings: DesignFindings) -> str:
    stability = findings.stability
    assert stability is not None
    if stability.basis is None:
        if stability.stable:
            return "The certificate has a matrix that is stable in every environment."
        return "No matrix was found that is stable in every environment at once."
    pattern, own = stability.basis
    if stability.stable and len(pattern.arcs) < len(findings.graph.arcs):
        return f"Leave out the edges that are ever cut. {own.explanation}"
    return own.explanation


def reason(findings: DesignFindings, answer: LocalAnswer) -> str:
    kind = "linear equations" if findings.is_linear else "equations, linearised at a random point,"
    moves = counted(answer.drift_dimension, "dimension")
    scalings = answer.drift_dimension - answer.free_dimensions
    if not answer.drift_dimension:
        text = f"The {kind} do not let M move."
    else:
        share = "all of that" if not answer.free_dimensions else f"{scalings or 'none'}"
        text = f"The {kind} let M move in {moves}, and the scalings explain {share}."
    if findings.has_one_solution_exactly and not findings.is_linear:
        text += " Solving them in linear stages leaves one solution."
    doubt = [stability_sentence(findings)] if findings.stable is None else []
    return " ".join([text, *_counting(findings), *doubt])


def _counting(findings: DesignFindings) -> Iterator[str]:
    if findings.count is Uncounted.NO_TIME:
        yield f"There was no time to count the values; {option('proof_time')} gives more."
    elif isinstance(findings.count, Uncounted):
        yield _UNCOUNTED[findings.count]
    elif findings.count is not None:
        points = counted(findings.count.points, "random point")
        if findings.solutions == 1:
            yield f"A Gröbner basis has one solution, at {points}."
        else:
            yield f"A Gröbner basis counts the values, at {points}."


def evidence_sentences(findings: DesignFindings, answer: LocalAnswer) -> Iterator[str]:
    system, rank = answer.system, answer.proofs.get(Part.RANK)
    yield (
        f"There are {counted(len(system.rows), 'equation')} in "
        f"{counted(len(system.unknown), 'unknown')}: edges, noise entries and unobserved "
        f"cumulants. Their Jacobian was taken at one point modulo the prime {answer.prime}. "
        + (_BOUNDS.get(rank.by, "") if rank else "")
    ).strip()
    yield reason(findings, answer)
    if answer.proofs[Part.CLASSES].by is By.SUBSYSTEMS:
        yield "What is determined has a subsystem of full rank, or is kept by the kernel's vectors."
    if findings.sampled:
        note = f"The answer was the same at {answer.trials} more random points."
        if findings.proof_timed_out:
            note += f" The search for an exact proof ran out of time; see {option('proof_time')}."
        yield note
    if findings.rank_all_columns is not None:
        yield "With every entry of M unknown the answer is the same, so the graph is revealed too."
    if findings.unchecked:
        yield (
            f"`verify` does not repeat the Gröbner bases, on which these keys rest: "
            f"{', '.join(findings.unchecked)}. No useful bound on their chance of error is known."
        )
    if findings.verdict is Verdict.LOCALLY_IDENTIFIABLE:
        yield "Only matrices with no zero on an edge are counted."
