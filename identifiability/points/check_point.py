"""The verdict at one exact parameter value."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, Unpack

from identifiability.certificates.schema.limits import require_within_limits
from identifiability.fibres.parameter import (
    Parameter,
    make_parameter,
    noise_entries,
)
from identifiability.fibres.validity import moment_fault, noise_fault
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions
from identifiability.formats.parameters.exact_values import (
    ExactReader,
    by_order,
    count_rows,
    frame_names,
)
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError, InputWarning
from identifiability.model.graph import Graph, Origin
from identifiability.model.indices import all_arcs, arc_label
from identifiability.model.model import Model
from identifiability.points.examination import examine
from identifiability.points.examples_and_files import file_content
from identifiability.points.point_result import PointResult
from identifiability.points.question import (
    blunt_support,
    float_readings,
    longest_bits,
    nodes_and_graph,
    observed_graph,
    point_seconds,
    require_blunt_edges,
)
from identifiability.points.stability_boundary import instability
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.stability import is_stable


def check_point(
    drift: Any,
    noise: Mapping[Any, Any] | None = None,
    *,
    orders: Iterable[int] | None = None,
    known_noise: Iterable[int] = (),
    graph: GraphLike | None = None,
    nodes: Iterable[str] | None = None,
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> PointResult:
    """Whether the cumulants of one parameter determine it, in exact arithmetic.

    Numbers are integers, fractions or strings such as "0.1" and "2/3". A float is read as the
    shortest decimal that rounds to it.

    Parameters
    ----------
    drift : matrix, Parameter, Path or str
        M by rows, where M[b][a] belongs to the edge a -> b. Or a whole Parameter, the Path of a
        parameter file, or the name of an example such as "two-node".
    noise : mapping, optional
        For each order, the diagonal of C_k, its full array, or its entries by node names.
    orders : iterable of int, optional
        The orders of the cumulants that are observed. By default, those of `noise`.
    known_noise : iterable of int
        The orders whose noise is known.
    graph : graph, optional
        The edges that may be non-zero. By default, those that are.
    nodes : iterable of str, optional
        The names of the rows of M. By default the graph's, or "1", "2", ...
    time_limit : float, optional
        Seconds after which to give up.
    **reading
        How to read `graph`: the keywords of `read_graph`, such as `self_loops`.

    Returns
    -------
    PointResult
        The verdict, the ranks and kernels, an alternative if there is one, and a certificate.

    Raises
    ------
    InputError
        If M is not stable, the noise is not valid, either does not fit the graph, or the graph
        has hidden nodes.
    OutOfTimeError
        At the time limit.

    Examples
    --------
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
    given = observed_graph(graph, reading, "check_point")
    names, given = nodes_and_graph(count_rows(drift, "M"), nodes, given)
    require_within_limits(Model(Graph(names), assumptions))

    reader = ExactReader(names)
    rows = reader.drift(drift)
    entries = {i: v for k in assumptions.orders for i, v in reader.noise(tensors[k], k).items()}
    parameter = make_parameter(names, rows, entries)
    pattern = _checked_graph(parameter, given)
    model = Model(pattern, assumptions)
    seconds = point_seconds(model, longest_bits(chain(*parameter.drift, entries.values())))
    # The test of stability is a small part of the work, unless the numbers are very long.
    run_job(
        partial(_require_valid, parameter),
        seconds=seconds / model.cumulant_count**2,
        deadline=deadline,
    )
    if fault := moment_fault(parameter):
        message = f"No Lévy process has this noise: {fault}. The algebra holds all the same."
        warnings.warn(message, InputWarning, stacklevel=2)
    result = run_job(
        partial(examine, model, parameter, deadline), seconds=seconds, deadline=deadline
    )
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
