"""Whether `check` lets a problem be estimated."""

from identifiability.estimation.problem import Problem
from identifiability.generic.check import check
from identifiability.generic.check_result import CheckResult
from identifiability.model.errors import InputError
from identifiability.model.hypotheses import deciding_theorem, examine_theorems
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.model.verdict import Verdict
from identifiability.runtime.deadline import Deadline

_QUICK_NODES, _COMPUTED_NODES = 12, 30
_SEE = "Run `identifiability check` on the graph for the details."


def require_identifiable(
    problem: Problem, deadline: Deadline, *, is_given: bool
) -> CheckResult | None:
    """The verdict on a given graph. With hidden nodes, a part of the edges is enough."""
    model = problem.model
    if len(problem.observed) == 1 and not problem.known:
        raise InputError("One variable's drift is all scale. Give more columns, or known noise.")
    orders = [order for order in model.orders if order > 1]
    is_seen = not (model.graph.hidden or model.design.measurement_error)
    if is_seen and not is_given and 2 in orders and len(orders) > 1:
        return None  # The paper's main theorem covers the complete graph.
    is_same = not (model.design.known_edges or model.graph.missing_self_loops())
    if is_seen and orders and not model.is_plain and (is_same or model.size > _QUICK_NODES):
        # Experiments and known edges only add equations, and the plain check is far quicker.
        plain = Model.of(model.graph, orders, set(model.known_noise) - {1})
        if Verdict((result := _check(plain, deadline)).verdict).positive:
            return result if is_given else None
    result = _check(model, deadline)
    if result.verdict == Verdict.EMPTY_MODEL:
        raise InputError(
            "No stable matrix has this graph, so there is nothing to estimate. "
            f"Add self-loops. {_SEE}"
        )
    if result.verdict == Verdict.UNDECIDED:
        raise InputError(f"It is undecided whether this graph is identifiable. {_SEE}")
    if result.verdict == Verdict.NOT_IDENTIFIABLE and not model.graph.hidden:
        subject = "This graph" if is_given else "A full drift matrix"
        why = (
            f": the equations have rank {result.rank} on {len(result.edges)} edges, so"
            if model.is_plain and result.rank is not None
            else ", under these assumptions:"
        )
        raise InputError(
            f"{subject} is not identifiable from cumulants of order "
            f"{listed([*map(str, model.orders)])}, not even up to scale{why} many matrices fit any "
            "amount of data equally well. Add an order, known noise, or a graph with fewer edges. "
            + _SEE
            * is_given
        )
    return result if is_given else None


def _check(model: Model, deadline: Deadline) -> CheckResult:
    deadline.check()
    is_covered = model.is_plain and deciding_theorem(examine_theorems(model))
    result = check(
        model.graph,
        orders=model.orders,
        known_noise=model.known_noise,
        method="theorem" if is_covered and model.size > _COMPUTED_NODES else "auto",
        self_loops="listed",
        time_limit=max(deadline.remaining(), 1e-9),
        **({} if model.is_plain else {"proof_time": 0, **model.design_fields()}),  # type: ignore[arg-type]
    )
    deadline.check()
    return result
