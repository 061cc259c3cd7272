"""The generic verdict for a graph: by a theorem, from small parts, or by exact computation."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from identifiability.fibres.twins import find_twins, twin_seconds
from identifiability.formats.graphs.loading import ReadingOptions, read_graph
from identifiability.formats.models import Edges, Interventions, Names, read_model
from identifiability.generic.check_result import CheckResult
from identifiability.generic.cost import Cost, estimate_cost
from identifiability.generic.derivation import (
    FULL_PRODUCTS,
    PROOF_SECONDS,
    QUICK_PRODUCTS,
    TERM_SECONDS,
)
from identifiability.generic.findings import NO_SOLUTION, Findings, out_of_time
from identifiability.generic.ranks import GenericRanks, compute_ranks, with_kernel_proofs
from identifiability.model.arguments import checked_proof_time, whole_number
from identifiability.model.errors import (
    InconsistencyError,
    InputError,
    OutOfTimeError,
    TooLargeError,
)
from identifiability.model.hypotheses import deciding_theorem, examine_theorems, own_theorems
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Part
from identifiability.model.verdict import Verdict
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import MAX_SECONDS, QUICK_SECONDS, run_job, runs_here
from identifiability.stability import decide_stability

if TYPE_CHECKING:
    from identifiability.formats.graphs.loading import GraphLike

METHODS = ("auto", "computation", "theorem")
_QUICK_MATRIX_ENTRIES = 3000


def check(
    graph: "GraphLike",
    *,
    orders: Iterable[int] | None = None,
    known_noise: Iterable[int] = (),
    hidden: Names = (),
    measurement_error: Names | bool = (),
    interventions: Interventions = (),
    known_edges: Edges = (),
    equal_noise: Iterable[int] = (),
    method: str = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    proof_time: float = PROOF_SECONDS,
    **reading: Unpack[ReadingOptions],
) -> CheckResult:
    """Decide whether the observed cumulants determine a generic drift matrix of a graph.

    The drift matrix M is *identifiable* if, for almost every parameter value, no other matrix on
    the graph gives the same observations. A steady state does not show how fast the process runs,
    nor the unit of a hidden node, so the verdict is up to those scalings where they are free.

    Parameters
    ----------
    graph : str, Path, Graph or networkx graph
        Anything that `read_graph` reads. The edge a -> b is the entry M[b, a].
    orders : iterable of int, optional
        The orders of the observed cumulants; 1 is the mean. The default is (2, 3), and
        (1, 2, 3) with interventions.
    known_noise : iterable of int, optional
        The orders whose noise cumulant is known, at a generic value.
    hidden : iterable of str, optional
        Nodes that are not measured, beside those that the graph marks as hidden.
    measurement_error : iterable of str or True, optional
        Nodes that are measured with independent errors. True is every observed node.
    interventions : iterable of (kind, nodes), optional
        Each adds an environment to the untouched system. The kind "shift" changes the mean
        input of its nodes and "noise" their noise; "cut" removes the edges into them; "hard"
        removes those and changes their self-loops and noise.
    known_edges : iterable of (from, to), optional
        Edges whose weight is known, at a generic value.
    equal_noise : iterable of int, optional
        The orders whose noise cumulant has one unknown number all along its diagonal.
    method : {"auto", "computation", "theorem"}, optional
        "auto" computes when that is quick, and otherwise uses a theorem that applies.
    seed : int, optional
        Fixes the random points, and so the certificate.
    time_limit : float, optional
        Seconds after which the verdict is "undecided".
    proof_time : float, optional
        Seconds to spend on an exact proof of what random points show, and on counting the
        solutions of a locally identifiable model. 0 skips both.
    **reading
        The keywords of `read_graph`: `self_loops`, `format`, `matrix`, `undirected`,
        `bidirected`, `header` and `encoding`.

    Returns
    -------
    CheckResult

    Raises
    ------
    InputError
        If the graph cannot be read, a name is unknown, or the assumptions contradict each other.
    TooLargeError
        If the computation is past a limit and no theorem can take its place.

    References
    ----------
    C. O. Recke and N. R. Hansen, Identifiability and Estimation in Continuous Lyapunov Models.

    Examples
    --------
    >>> result = check("1->2, 2->1")
    >>> result.verdict, result.proof, result.rank
    ('up_to_scale', 'exact', 3)
    >>> check("1->2, 2->1", orders=(2,), known_noise=(2,)).verdict
    'not_identifiable'
    >>> check("h->x->y, h->y", hidden=["h"]).free_dimensions
    3
    """
    deadline = Deadline(time_limit)
    model = read_model(
        read_graph(graph, **reading),
        orders,
        known_noise,
        hidden=hidden,
        measurement_error=measurement_error,
        interventions=interventions,
        known_edges=known_edges,
        equal_noise=equal_noise,
    )
    return decide(model, method=method, seed=seed, deadline=deadline, proof_time=proof_time)


def decide(
    model: Model,
    *,
    method: str = "auto",
    seed: int = 0,
    deadline: Deadline | None = None,
    proof_time: float = PROOF_SECONDS,
    twins: bool = True,
) -> CheckResult:
    """`check`, for a graph that is taken exactly as it is."""
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}. Use auto, computation or theorem.")
    seed = whole_number(seed, "The seed", 0)
    proof_time = checked_proof_time(proof_time)
    deadline = deadline or Deadline()
    findings = Findings(model, examine_theorems(model))
    if method == "theorem" and not model.is_plain:
        raise _no_theorem(findings)
    if not model.is_plain:
        from identifiability.generic.designs.decide import decide_design

        return CheckResult._of(
            decide_design(model, findings.theorems, seed, deadline, proof_time, twins)
        )
    try:
        findings = _rank_stage(findings, method, seed, deadline, proof_time)
    except OutOfTimeError:
        findings = replace(_with_own_theorems(findings), undecided=out_of_time(deadline))
    # From here on the verdict stands, so running out of time only leaves evidence out.
    if twins:
        with suppress(OutOfTimeError):
            findings = _twin_stage(findings, seed, deadline)
    if findings.ranks and findings.ranks.sampled and proof_time:
        ranks, timed_out = _proved(model, findings.ranks, deadline.at_most(proof_time))
        findings = replace(findings, ranks=ranks, proof_timed_out=timed_out)
    return CheckResult._of(findings)


def _rank_stage(
    findings: Findings, method: str, seed: int, deadline: Deadline, proof_time: float
) -> Findings:
    model = findings.model
    hopeful = _with_own_theorems(findings, no_blocks=None)
    if method == "theorem" and deciding_theorem(hopeful.theorems) is None:
        raise _no_theorem(hopeful)
    stability = decide_stability(model.graph, seed=seed, deadline=deadline)
    findings = _with_own_theorems(replace(findings, stability=stability))
    if stability.stable is False:
        return findings
    cost = estimate_cost(model)
    computes = method == "computation" or (method == "auto" and cost.seconds <= QUICK_SECONDS)
    if model.orders == (2,):
        findings = _parts_stage(findings, method, cost, seed, deadline, proof_time)
        if findings.parts:
            return findings
    theorem = deciding_theorem(findings.theorems)
    if theorem and not computes:
        return replace(findings, theorem=theorem)
    if method == "theorem":
        raise _no_theorem(findings)

    _refuse_if_too_large(findings, cost, deadline)
    ranks = _compute(model, cost, seed, deadline)
    if ranks is None:
        if stability.stable:
            raise InconsistencyError("A stable pattern gave singular equations. Please report it.")
        return replace(findings, undecided=NO_SOLUTION)
    # Theorem D says nothing about the entries of M off the graph.
    wide = model.orders == (2,) or ranks.rank_all_columns in (None, model.size**2 - model.scalings)
    if theorem and not (wide and ranks.kernel.dimension == model.scalings):
        raise InconsistencyError(
            f"{theorem.name} applies, but the computed ranks {ranks.kernel.rank} and "
            f"{ranks.rank_all_columns} contradict it. No verdict is given. Please report this."
        )
    return replace(findings, ranks=ranks)


def _with_own_theorems(findings: Findings, no_blocks: str | None = "none were sought") -> Findings:
    papers = (theorem for theorem in findings.theorems if not theorem.own)
    own = own_theorems(findings.model, findings.stable, no_blocks)
    return replace(findings, theorems=(*papers, *own))


def _parts_stage(
    findings: Findings, method: str, cost: Cost, seed: int, deadline: Deadline, proof_time: float
) -> Findings:
    """Examine Theorem D. The result has `parts` if they, and no computation, give the verdict."""
    from identifiability.generic.parts.search import PartSearch
    from identifiability.report.parts import no_blocks

    model, stability = findings.model, findings.stability
    assert stability is not None
    search = PartSearch(model, stability, seed, deadline)

    until = deadline.at_most(proof_time) if proof_time else None

    def prove(component: Model, ranks: GenericRanks) -> GenericRanks:
        return _proved(component, ranks, until)[0] if until else ranks

    if method == "auto" and cost.seconds > QUICK_SECONDS:
        search.examine(QUICK_SECONDS, prove)
        if not search.parts.refutes and len(model.components) > 1:
            search.examine(MAX_SECONDS, prove)
    parts = search.parts
    trivial = any(len(block.nodes) == model.size for block in parts.blocks)
    failure = None if parts.complete and not trivial else no_blocks(model, parts)
    findings = _with_own_theorems(findings, "a part fails" if parts.refutes else failure)
    computes = method == "computation" or (method == "auto" and cost.seconds <= QUICK_SECONDS)
    if computes or (failure and not parts.refutes):
        return findings
    theorem = findings.theorems[-1] if parts.complete else None
    return replace(findings, parts=parts, theorem=theorem, stability=parts.stability)


def _compute(model: Model, cost: Cost, seed: int, deadline: Deadline) -> GenericRanks | None:
    def ranks_on(all_columns: bool) -> GenericRanks | None:
        job = partial(compute_ranks, model, all_columns, seed)
        return run_job(job, seconds=cost.seconds, deadline=deadline)

    if deadline.seconds is None or runs_here(cost.seconds, deadline):
        return ranks_on(cost.all_columns)
    # A deficient rank takes longer than estimated, so secure the verdict before the second rank.
    ranks = ranks_on(False)
    if cost.all_columns:
        with suppress(OutOfTimeError):
            ranks = ranks_on(True)
    return ranks


def _no_theorem(findings: Findings) -> InputError:
    return InputError(
        f"No theorem applies to this graph. {_why_no_theorem(findings)} "
        "Use the method auto or computation."
    )


def _why_no_theorem(findings: Findings) -> str:
    top = findings.model.orders[-1]
    own = "theorem_d" if top == 2 else "theorem_b" if top == 3 else "theorem_c"
    general = (t for t in findings.theorems if t.key in ("components", "known_noise", own))
    return " ".join(f"{theorem.name}: {theorem.failures()}." for theorem in general)


def _refuse_if_too_large(findings: Findings, cost: Cost, deadline: Deadline) -> None:
    obstacle, remedy = cost.obstacle, "Use lower orders, or check one component at a time."
    if obstacle is None and cost.seconds > MAX_SECONDS and deadline.seconds is None:
        obstacle = f"it would take about {cost.seconds / 3600:,.0f} hours"
        remedy += " A time limit makes it start all the same."
    if obstacle is None:
        return
    if deciding_theorem(findings.theorems):
        remedy = "A theorem applies: use the method auto or theorem."
    else:
        remedy += f" No theorem can take its place. {_why_no_theorem(findings)}"
    raise TooLargeError(f"This computation is too large: {obstacle}. {remedy}")


def _twin_stage(findings: Findings, seed: int, deadline: Deadline) -> Findings:
    model, stability = findings.model, findings.stability
    if findings.verdict is not Verdict.NOT_IDENTIFIABLE or not findings.twins_in_reach:
        return findings
    if findings.ranks is None or stability is None or stability.drift is None:
        return findings
    job = partial(find_twins, model, stability.drift, rank=findings.ranks.kernel.rank, seed=seed)
    return replace(findings, twins=run_job(job, seconds=twin_seconds(model), deadline=deadline))


def _proved(model: Model, ranks: GenericRanks, deadline: Deadline) -> tuple[GenericRanks, bool]:
    """With exact proofs in place of sampling where they are found, and whether time ran out."""
    for part, covers, columns in (
        (Part.RANK, {Part.RANK, Part.CLASSES}, len(model.graph.arcs)),
        (Part.ALL_COLUMNS, {Part.ALL_COLUMNS}, model.size**2),
    ):
        small = model.fixed_row_count * columns <= _QUICK_MATRIX_ENTRIES
        for products in (QUICK_PRODUCTS, FULL_PRODUCTS) if small else (FULL_PRODUCTS,):
            if covers.isdisjoint(ranks.sampled):
                break
            job = partial(with_kernel_proofs, model, ranks, part, products)
            try:
                ranks = run_job(job, seconds=products * TERM_SECONDS, deadline=deadline)
            except OutOfTimeError:
                return ranks, True
            except TooLargeError:
                break
    return ranks, False
