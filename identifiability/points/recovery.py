"""From exact cumulants back to the parameter."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Unpack

from identifiability.algebra.rational_kernel import Vector, primitive, shortened
from identifiability.certificates.schema.limits import require_within_limits
from identifiability.fibres.fibre import find_alternative, kernel_at
from identifiability.fibres.parameter import (
    Entries,
    Parameter,
    cumulants_of,
    drift_rows,
    make_parameter,
    noise_entries,
)
from identifiability.fibres.validity import noise_fault, non_positive_direction, second_order
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions
from identifiability.formats.parameters.exact_values import (
    ExactReader,
    by_order,
    count_rows,
    frame_names,
    is_flat,
    named_entries,
)
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InconsistencyError, InputError
from identifiability.model.graph import Graph, Origin
from identifiability.model.indices import Arc, all_arcs, count_multi_indices, index_label
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.model.verdict import Verdict
from identifiability.points.examples_and_files import file_content, known_noise_in
from identifiability.points.fitting import Failure, Solutions, find_fit, no_fit
from identifiability.points.point_result import kernel_matrices
from identifiability.points.question import (
    blunt_support,
    float_readings,
    longest_bits,
    nodes_and_graph,
    observed_graph,
    point_seconds,
    require_blunt_edges,
)
from identifiability.points.recovery_result import Recovery
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job, runs_here

_SEARCH_FACTOR = 10  # Choosing among many fits can take this much longer than the kernel.


def recover(
    cumulants: Any,
    *,
    graph: GraphLike | None = None,
    nodes: Iterable[str] | None = None,
    orders: Iterable[int] | None = None,
    known_noise: Mapping[Any, Any] | None = None,
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Recovery:
    """The parameters of a graph that have exactly these cumulants, or a proof that none has.

    A scale that is free is fixed so that the diagonal of M averages -1.

    Parameters
    ----------
    cumulants : mapping or Path
        For each order a full array, its distinct entries by sorted index, or its entries by node
        names. Or the Path of a file that holds them.
    graph : graph, optional
        The edges that may be non-zero. By default, all.
    nodes : iterable of str, optional
        The names of the variables. By default those of the cumulants or the graph, or "1", "2", ...
    orders : iterable of int, optional
        The orders to use. By default, all that are given.
    known_noise : mapping, optional
        The noise of each order at which it is known, as `check_point` takes it.
    time_limit : float, optional
        Seconds after which to give up.
    **reading
        How to read `graph`: the keywords of `read_graph`, such as `self_loops`.

    Returns
    -------
    Recovery
        A fit and what all fits share, or the reason why there is none.

    Raises
    ------
    InputError
        If a cumulant is missing, the known noise is not valid, or the graph has hidden nodes.
    OutOfTimeError
        At the time limit.

    Examples
    --------
    >>> cumulants = {2: [[1, "1/2"], ["1/2", "3/2"]], 3: [1, "1/3", "2/9", "11/9"]}
    >>> found = recover(cumulants)
    >>> found.verdict, found.parameter.to_dict()["drift"]
    ('up_to_scale', [['-1', '0'], ['1', '-1']])
    >>> recover(cumulants, graph="2->1").verdict
    'no_fit'
    """
    deadline = Deadline(time_limit)
    if (content := file_content(cumulants, "cumulants")) is not None:
        cumulants = content.cumulants
        graph = content.graph if graph is None else graph
        nodes = content.nodes if nodes is None else nodes
        known_noise = known_noise_in(content) if known_noise is None else known_noise
    tensors = by_order(cumulants, "the cumulants")
    noise = by_order({} if known_noise in (None, ()) else known_noise, "the known noise")
    assumptions = Assumptions.of(list(tensors) if orders is None else orders, list(noise))
    for order in sorted(set(assumptions.orders) - set(tensors)):
        raise InputError(f"The cumulants of order {order} are not given. Add them, or drop it.")
    size, carried = _shape(tensors[assumptions.orders[0]], assumptions.orders[0])
    given = observed_graph(graph, reading, "recover")
    names, given = nodes_and_graph(size, carried if nodes is None else nodes, given)
    require_within_limits(Model(Graph(names), assumptions))

    reader = ExactReader(names)
    values = {i: v for k in assumptions.orders for i, v in reader.cumulants(tensors[k], k).items()}
    known = {i: v for k, tensor in noise.items() for i, v in reader.noise(tensor, k).items()}
    if fault := noise_fault(names, known):
        raise InputError(f"The known noise is not valid: {fault}. Correct it, or leave it unknown.")
    origin = Origin("the complete graph", "listed")
    pattern = given or Graph(names, tuple(all_arcs(len(names))), blunt_support(known), origin)
    require_blunt_edges(pattern, known)
    model = Model(pattern, assumptions)
    # A cumulant is about as many times longer than the parameter as there are cumulants.
    bits = longest_bits(values.values()) / model.cumulant_count
    seconds = point_seconds(model, bits)
    kernel = _kernel(model, values) if runs_here(seconds, deadline) else None
    if kernel is None or len(kernel) > model.scalings:
        seconds *= _SEARCH_FACTOR
    job = partial(_recover, model, values, known, kernel)
    result = run_job(job, seconds=seconds, deadline=deadline)
    return replace(result, floats=float_readings(reader))


def _shape(tensor: Any, order: int) -> tuple[int, list[str] | None]:
    """The number of nodes of a tensor, and their names if it carries any."""
    what = f"K_{order}"
    if (named := named_entries(tensor, what)) is not None:
        names = list(dict.fromkeys(name for index, _ in named for name in index))
        return len(names), names
    length = size = count_rows(tensor, what)
    if is_flat(tensor):
        size = next(d for d in range(length + 1) if count_multi_indices(d, order) >= length)
    return size, frame_names(tensor)


def _kernel(model: Model, cumulants: Entries) -> list[Vector]:
    return shortened(kernel_at(model, cumulants, model.graph.arcs).basis)


def _recover(
    model: Model, cumulants: Entries, known: Entries, kernel: list[Vector] | None
) -> Recovery:
    kernel = _kernel(model, cumulants) if kernel is None else kernel
    result = Recovery(
        verdict=Verdict.UNDECIDED.value,
        graph=model.graph,
        orders=model.orders,
        known_noise=model.known_noise,
        rank=len(model.graph.arcs) - len(kernel),
        kernel=kernel_matrices(model.size, model.graph.arcs, kernel),
    )
    found = _fit(model, cumulants, known, kernel)
    if isinstance(found, Failure):
        return replace(result, verdict=found.verdict, reason=found.reason)
    if cumulants_of(found) != cumulants:
        raise InconsistencyError("The recovered parameter does not have the given cumulants.")
    other = find_alternative(found, model, cumulants, model.graph.arcs, kernel)

    def names(arcs: Iterable[Arc]) -> tuple[tuple[str, str], ...]:
        return tuple((model.graph.nodes[a], model.graph.nodes[b]) for a, b in arcs)

    fixed = (arc for place, arc in enumerate(model.graph.arcs) if not any(v[place] for v in kernel))
    return replace(
        result,
        verdict=(Verdict.NOT_IDENTIFIABLE if other else Verdict.best(model.scalings)).value,
        parameter=found,
        alternative=other,
        identified_edges=names(fixed),
        ratio_classes=tuple(map(names, _ratio_classes(model.graph, found, kernel))),
    )


def _ratio_classes(graph: Graph, found: Parameter, kernel: list[Vector]) -> list[list[Arc]]:
    """Edges that are proportional over all solutions. One that is always zero is in no class."""
    classes: dict[tuple[int, ...], list[Arc]] = {}
    for place, (a, b) in enumerate(graph.arcs):
        form = primitive([found.drift[b][a], *(vector[place] for vector in kernel)])
        if any(form):
            classes.setdefault(max(tuple(form), tuple(-x for x in form)), []).append((a, b))
    return list(classes.values())


def _fit(
    model: Model, cumulants: Entries, known: Entries, kernel: list[Vector]
) -> Parameter | Failure:
    """Components are independent, so each is fitted, and scaled, by itself."""
    if 2 in model.orders and non_positive_direction(second_order(model.size, cumulants)):
        return no_fit("the covariance is not positive definite")
    groups = model.components
    group_of = {node: number for number, group in enumerate(groups) for node in group}
    for index, value in cumulants.items():
        if value and len({group_of[node] for node in index}) > 1:
            label = f"K_{len(index)}{index_label(model.graph.nodes, index)}"
            return no_fit(f"{label} is not zero, but its nodes lie in different components")

    drift: dict[Arc, Fraction] = {}
    noise: Entries = {}
    failures = []
    # With one component and no known noise, a kernel that is a line holds all the solutions.
    line = kernel if len(groups) == len(kernel) == 1 and not model.known_noise else None
    for group in groups:
        at = {node: place for place, node in enumerate(group)}
        part = Graph(
            tuple(model.graph.nodes[node] for node in group),
            tuple((at[a], at[b]) for a, b in model.graph.arcs if a in at),
            tuple(_restricted(dict.fromkeys(model.graph.blunt, Fraction(0)), at)),
        )
        solutions = Solutions(
            model.on(part), _restricted(cumulants, at), _restricted(known, at), line
        )
        found = find_fit(solutions)
        if isinstance(found, Failure):
            where = f"on the component {listed(part.nodes, most=4)}, " if len(groups) > 1 else ""
            failures.append(found._replace(reason=where + found.reason))
            continue
        drift.update({(group[a], group[b]): found.drift[b][a] for a, b in part.arcs})
        noise.update({tuple(group[i] for i in k): v for k, v in noise_entries(found).items()})
    if failures:
        return max(failures, key=lambda failure: failure.proved)
    return make_parameter(model.graph.nodes, drift_rows(model.size, drift), noise)


def _restricted(entries: Entries, at: Mapping[int, int]) -> Entries:
    inside = (index for index in entries if all(node in at for node in index))
    return {tuple(at[node] for node in index): entries[index] for index in inside}
