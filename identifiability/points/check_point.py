"""The verdict at one exact parameter value."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from identifiability.algebra.rational_kernel import RationalKernel, shortened
from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import FORMAT, graph_fields
from identifiability.certificates.parameters import require_within_limits
from identifiability.fibres.fibre import find_alternative, kernel_at
from identifiability.fibres.parameter import (
    Parameter,
    cumulant_evidence,
    cumulants_of,
    make_parameter,
    noise_entries,
    parameter_evidence,
)
from identifiability.fibres.validity import moment_fault, noise_fault
from identifiability.formats.parameters.exact_values import (
    ExactReader,
    by_order,
    count_rows,
    frame_names,
)
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InconsistencyError, InputError, InputWarning, TooLargeError
from identifiability.model.graph import Graph, Origin
from identifiability.model.indices import Arc, all_arcs, arc_label
from identifiability.model.limits import MAX_DIGITS
from identifiability.model.model import Model
from identifiability.model.tensors import named_cumulants
from identifiability.model.verdict import Verdict
from identifiability.points.examples_and_files import file_content
from identifiability.points.point_result import PointResult, kernel_matrices
from identifiability.points.question import (
    blunt_support,
    float_readings,
    nodes_and_graph,
    require_blunt_edges,
    run_job,
)
from identifiability.points.stability_boundary import instability
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import report_progress
from identifiability.stability import is_stable

_GENERIC = ("verdict", "proof", "rank", "rank_all_columns")
_PROOF_SECONDS = 3.0


def check_point(
    drift: Any,
    noise: Mapping[Any, Any] | None = None,
    *,
    orders: Iterable[int] | None = None,
    known_noise: Iterable[int] = (),
    graph: Any = None,
    nodes: Iterable[str] | None = None,
    self_loops: str = "auto",
    time_limit: float | None = None,
) -> PointResult:
    """Whether the cumulants of one parameter determine it, in exact arithmetic.

    `drift` is M by rows, where M[b][a] belongs to the edge a -> b. It may also be a whole
    Parameter, the Path of a parameter file, or the name of an example such as "two-node". `noise`
    maps each order to the diagonal of C_k, its full array, or its entries by node names. Numbers
    are integers, fractions or strings such as "0.1" and "2/3"; a float is read as the shortest
    decimal that rounds to it. `orders` defaults to those of `noise`, and `graph` to the non-zero
    entries. An unstable M or invalid noise raises InputError with the reason.

    >>> point = check_point([[-2, 1], [1, -2]], noise={2: [1, 1], 3: [1, 1]})
    >>> point.verdict, point.rank_all_columns, point.generic_rank_all_columns, point.exceptional
    ('not_identifiable', 2, 3, True)
    >>> check_point([[-2, 1], [1, -3]], noise={2: [1, 1], 3: [1, 1]}).alternative is None
    True
    """
    deadline = Deadline(time_limit)
    if (content := file_content(drift, "drift", "noise")) is not None:
        drift, noise = content.drift, content.noise if noise is None else noise
        graph = content.graph if graph is None else graph
        nodes = content.nodes if nodes is None else nodes
        known_noise = known_noise or content.known_noise or ()
    elif isinstance(drift, Parameter):
        noise = drift.noise if noise is None else noise
        drift, nodes = drift.drift, drift.nodes if nodes is None else nodes
    tensors = by_order(noise, "the noise")
    assumptions = Assumptions.of(list(tensors) if orders is None else orders, known_noise)
    for order in sorted(set(assumptions.orders) - set(tensors)):
        raise InputError(f"The noise of order {order} is not given. Add it, or drop that order.")
    nodes = frame_names(drift) if nodes is None else nodes
    names, given = nodes_and_graph(count_rows(drift, "M"), nodes, graph, self_loops)
    require_within_limits(Model(Graph(names), assumptions))

    reader = ExactReader(names)
    rows = reader.drift(drift)
    entries = {i: v for k in assumptions.orders for i, v in reader.noise(tensors[k], k).items()}
    parameter = make_parameter(names, rows, entries)
    pattern = _checked_graph(parameter, given)
    _require_valid(parameter)
    result = run_job(examine, Model(pattern, assumptions), parameter, deadline=deadline)
    return replace(result, floats=float_readings(reader))


def _checked_graph(parameter: Parameter, given: Graph | None) -> Graph:
    names, entries = parameter.nodes, noise_entries(parameter)
    arcs = tuple((a, b) for a, b in all_arcs(len(names)) if parameter.drift[b][a])
    if given is None:
        return Graph(names, arcs, blunt_support(entries), Origin("the non-zero entries", "listed"))
    for a, b in sorted(set(arcs) - set(given.arcs)):
        raise InputError(
            f"M[{names[b]},{names[a]}] is not zero, but the graph lacks the edge "
            f"{arc_label(names, (a, b))}. The rows of M are the targets and its columns the "
            f"sources, in the order {', '.join(names)}. Add the edge, or transpose or reorder M."
        )
    require_blunt_edges(given, entries)
    return given


def _require_valid(parameter: Parameter) -> None:
    if not is_stable(parameter.drift):
        raise InputError(
            f"M is not stable: {instability(parameter.drift)}. There is no steady state unless "
            "every eigenvalue has a negative real part. Make the diagonal more negative."
        )
    if fault := noise_fault(parameter.nodes, noise_entries(parameter)):
        raise InputError(
            f"The noise is not valid: {fault}. The model needs C_2 positive definite and no zero "
            "on the diagonal of any C_k. Change the entry, or drop that order."
        )
    if fault := moment_fault(parameter):
        message = f"No Lévy process has this noise: {fault}. The algebra holds all the same."
        warnings.warn(message, InputWarning, stacklevel=3)


def examine(model: Model, parameter: Parameter) -> PointResult:
    """The result for a valid parameter of the graph."""
    report_progress("solving for the exact cumulants")
    cumulants = cumulants_of(parameter)
    scalings = model.scalings

    def fibre(columns: Sequence[Arc]) -> tuple[RationalKernel, Parameter | None]:
        report_progress(f"computing the exact kernel on {len(columns)} columns")
        basis, prime = kernel_at(model, cumulants, columns)
        basis = shortened(basis)
        other = find_alternative(parameter, model, cumulants, columns, basis)
        if (other is None) != (len(basis) == scalings):
            raise InconsistencyError("The kernel at the point does not hold the scalings.")
        return RationalKernel(basis, prime), other

    columns = all_arcs(model.size)
    own, alternative = fibre(model.graph.arcs)
    every, wider = (own, alternative) if len(model.graph.arcs) == len(columns) else fibre(columns)
    found: dict[str, Any] = {
        "verdict": "not_identifiable" if alternative else Verdict.best(scalings).value,
        "proof": "exact",
        "rank": len(model.graph.arcs) - len(own.basis),
        "rank_all_columns": len(columns) - len(every.basis),
    }
    generic, generic_certificate = _generic(model) if wider else (found, None)
    facts = {
        **found,
        **{f"generic_{key}": generic[key] for key in _GENERIC},
        "exceptional": _is_below(found["rank"], generic["rank"]),
        "exceptional_all_columns": _is_below(
            found["rank_all_columns"], generic["rank_all_columns"]
        ),
        "components": len(model.graph.components(model.orders)),
    }

    def rank_evidence(kernel: RationalKernel, other: Parameter | None) -> dict[str, Any]:
        return {
            "prime": kernel.prime,
            "kernel": [list(map(exact, vector)) for vector in kernel.basis],
            "alternative": other and parameter_evidence(other, model.graph),
        }

    claim = {
        **facts,
        **graph_fields(model.graph),
        "orders": list(model.orders),
        "known_noise": list(model.known_noise),
        "parameter": parameter_evidence(parameter, model.graph),
    }
    evidence = {
        "kind": "point",
        "cumulants": cumulant_evidence(cumulants),
        "graph_columns": rank_evidence(own, alternative),
        "all_columns": rank_evidence(every, wider),
    }
    certificate = {
        "format": FORMAT,
        "claim": claim,
        "evidence": {**evidence, "generic": generic_certificate},
    }
    return PointResult(
        **facts,
        graph=model.graph,
        orders=model.orders,
        known_noise=model.known_noise,
        parameter=parameter,
        cumulants=named_cumulants(model.graph.nodes, cumulants),
        kernel=kernel_matrices(model.size, model.graph.arcs, own.basis),
        kernel_all_columns=kernel_matrices(model.size, columns, every.basis),
        alternative=alternative,
        alternative_all_columns=wider,
        certificate=certificate if _fits([claim["parameter"], evidence]) else None,
    )


def _generic(model: Model) -> tuple[dict[str, Any], Any]:
    """What holds at almost every parameter of the graph, with its certificate."""
    from identifiability.generic.check import decide

    try:
        result = decide(model, proof_time=_PROOF_SECONDS, twins=False)
    except TooLargeError:
        return dict.fromkeys(_GENERIC), None
    return {key: getattr(result, key) for key in _GENERIC}, result.certificate


def _is_below(rank: int, generic: int | None) -> bool | None:
    if generic is not None and rank > generic:
        raise InconsistencyError("The rank at the point is above the generic rank.")
    return None if generic is None else rank < generic


def _fits(content: Any) -> bool:
    """Whether every number is short enough for the verifier to read."""
    if isinstance(content, dict | list):
        return all(map(_fits, content.values() if isinstance(content, dict) else content))
    return not isinstance(content, str) or max(map(len, content.split("/"))) <= MAX_DIGITS
