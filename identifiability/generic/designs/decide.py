"""The verdict for a design: stability, the local answer, and then what time allows."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from random import Random

from identifiability.certificates.schema.limits import (
    MAX_SYMBOLS,
    count_products,
    design_obstacle,
)
from identifiability.equations.modular_solver import STEP_SECONDS, solving_seconds
from identifiability.generic.derivation import FULL_PRODUCTS, QUICK_PRODUCTS, TERM_SECONDS
from identifiability.generic.designs.arguments import LocalAnswer, local_answer
from identifiability.generic.designs.findings import DesignFindings
from identifiability.generic.designs.groebner import (
    MAX_UNKNOWNS,
    Count,
    count_solutions,
    open_unknowns,
)
from identifiability.generic.designs.kernel_vectors import with_kernel_vectors
from identifiability.generic.designs.msolve import find_msolve
from identifiability.generic.designs.twins import design_twins_in_reach, find_design_twins
from identifiability.generic.findings import NO_SOLUTION, out_of_time
from identifiability.model.errors import InconsistencyError, OutOfTimeError, TooLargeError
from identifiability.model.hypotheses import Theorem
from identifiability.model.model import Model
from identifiability.model.rank_arguments import By, Part
from identifiability.model.verdict import Uncounted
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.runtime.progress import report_progress
from identifiability.stability.joint import decide_joint_stability

_STEPS_FOR_A_PRODUCT = 15
# The most unknowns for a polynomial proof in this process, and for trying one at all.
_QUICK_UNKNOWNS, _MOST_UNKNOWNS = 25, 120
_POINTS_THAT_AGREE, _MOST_POINTS = 2, 4


def decide_design(
    model: Model,
    theorems: tuple[Theorem, ...],
    seed: int,
    deadline: Deadline,
    proof_time: float,
    twins: bool,
) -> DesignFindings:
    findings = DesignFindings(model, theorems)
    try:
        findings = _local_stage(findings, seed, deadline)
    except OutOfTimeError:
        return replace(findings, undecided=out_of_time(deadline))
    # From here on the local answer stands, so running out of time only leaves evidence out.
    if (answer := findings.answer) is None:
        return findings
    search = deadline.at_most(proof_time) if proof_time else None
    if findings.needs_counting:
        findings = replace(findings, count=_count(answer, seed, search))
    if twins and not findings.verdict.positive:
        with suppress(OutOfTimeError):
            findings = _twin_stage(findings, answer, seed, deadline)
    return _proof_stage(findings, answer, search) if search and answer.sampled else findings


def require_affordable(model: Model) -> None:
    if obstacle := design_obstacle(model):
        raise TooLargeError(
            f"This computation is too large: {obstacle}. No theorem covers these assumptions, so "
            "none can take its place. Use lower orders, or check a part of the graph that holds "
            "all the ancestors of the nodes of interest."
        )


def local_seconds(model: Model) -> float:
    """An estimate for `local_answer`, from the sizes alone."""
    solving = sum(solving_seconds(model.size, model.graph.arcs, k) for k in model.orders if k > 1)
    steps = count_products(model) * _STEPS_FOR_A_PRODUCT
    return solving * len(model.environments) + steps * STEP_SECONDS


def _local_stage(findings: DesignFindings, seed: int, deadline: Deadline) -> DesignFindings:
    model = findings.model
    require_affordable(model)
    stability = decide_joint_stability(model, seed=seed, deadline=deadline)
    findings = replace(findings, stability=stability)
    if stability.stable is False:
        return findings
    job = partial(local_answer, model, seed)
    answer = run_job(job, seconds=local_seconds(model), deadline=deadline)
    if answer is None and stability.stable:
        raise InconsistencyError("A stable model gave singular equations. Please report it.")
    return replace(findings, answer=answer, undecided=None if answer else NO_SOLUTION)


def _count(answer: LocalAnswer, seed: int, deadline: Deadline | None) -> Count | Uncounted:
    """The answer on which two random points agree, or that of one if there is no time for more."""
    if open_unknowns(answer) > MAX_UNKNOWNS:
        return Uncounted.TOO_LARGE
    if find_msolve() is None:
        return Uncounted.NOT_INSTALLED
    if deadline is None:
        return Uncounted.NO_TIME
    rng, counts = Random(seed + 1), list[Count | None]()
    try:
        for _ in range(_MOST_POINTS):
            report_progress("counting the solutions with a Gröbner basis")
            counts.append(count := count_solutions(answer, rng, deadline))
            if counts.count(count) == _POINTS_THAT_AGREE:
                return replace(count, points=_POINTS_THAT_AGREE) if count else Uncounted.FAILED
    except OutOfTimeError:
        return counts[0] if len(counts) == 1 and counts[0] else Uncounted.NO_TIME
    return Uncounted.FAILED


def _twin_stage(
    findings: DesignFindings, answer: LocalAnswer, seed: int, deadline: Deadline
) -> DesignFindings:
    drift = findings.stability.drift if findings.stability else None
    if drift is None or not design_twins_in_reach(answer.system):
        return findings
    job, seconds = partial(find_design_twins, answer, drift, seed), (len(answer.values) / 150) ** 3
    return replace(findings, twins=run_job(job, seconds=seconds, deadline=deadline))


def _proof_stage(
    findings: DesignFindings, answer: LocalAnswer, deadline: Deadline
) -> DesignFindings:
    unknowns = len(answer.system.unknown)
    if unknowns > _MOST_UNKNOWNS or len(answer.values) > MAX_SYMBOLS:
        return findings
    if answer.subsystems is None and Part.RANK not in answer.sampled:
        return findings  # Kernel vectors would not bound the dimension in which M moves.
    # The long search is not worth the wait for a detail of a model that is not linear.
    wanted = findings.is_linear or "verdict" in findings.probabilistic_parts
    for products in (QUICK_PRODUCTS, FULL_PRODUCTS) if wanted else (QUICK_PRODUCTS,):
        job = partial(with_kernel_vectors, answer, products)
        seconds = products * TERM_SECONDS if unknowns <= _QUICK_UNKNOWNS else inf
        try:
            answer = run_job(job, seconds=seconds, deadline=deadline)
        except OutOfTimeError:
            return replace(findings, proof_timed_out=True)
        except TooLargeError:
            break
        if any(proof.by is By.KERNEL for proof in answer.proofs.values()):
            break
    return replace(findings, answer=answer)
