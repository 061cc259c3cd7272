"""`estimate`: from a table to a drift matrix with its uncertainty."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from identifiability.estimation.diagnostics import (
    estimate_warnings,
    gaussian_warnings,
    independence_warnings,
    outlier_warnings,
    require_usable,
)
from identifiability.estimation.estimate_result import Estimate
from identifiability.estimation.fitting import Fit
from identifiability.estimation.moments import sample_cumulants
from identifiability.estimation.problem import Problem
from identifiability.formats.graphs.draft import Reading
from identifiability.formats.graphs.loading import read_graph
from identifiability.formats.tables.data_table import DataTable, read_table
from identifiability.generic.check import check
from identifiability.generic.check_result import CheckResult
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import all_arcs
from identifiability.model.keywords import option
from identifiability.model.phrases import listed
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.simulation.arrays import Array, per_node, require_room
from identifiability.simulation.sample_files import given_names
from identifiability.simulation.threads import one_thread

if TYPE_CHECKING:
    from identifiability.formats.graphs.loading import GraphLike, ReadingOptions


def estimate(
    data: Any,
    graph: GraphLike | None = None,
    *,
    method: str = "efficient",
    orders: Iterable[int] = (2, 3),
    rows: str = "all",
    known_noise: Mapping[int, Any] | None = None,
    level: float = 0.95,
    nodes: Iterable[str] | None = None,
    columns: Iterable[str] | None = None,
    drop_missing: bool = False,
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Estimate:
    """Estimate the drift matrix M from independent observations of the steady state.

    Parameters
    ----------
    data : array_like, data frame, path or DataTable
        One observation in each row.
    graph : graph-like, optional
        Fixes the other entries of M at zero. Its nodes pick the columns by name.
    method : str, default "efficient"
        - "efficient": weighted equations from the cumulants and the characteristic function. It
          assumes that noise coordinates which no blunt edge joins are independent.
        - "weighted": the same weighting on the cumulant equations alone.
        - "paper": the least singular value estimator of Recke and Hansen.
        - "trace", "two-step" and "two-step-shrunk": the variants in their Julia package.
    orders : iterable of int, default (2, 3)
        The cumulant orders to use.
    rows : {"all", "minimal"}
        "minimal" keeps only the cumulant equations of the paper's proof.
    known_noise : mapping, optional
        From an order to the diagonal of that noise cumulant, or to the whole tensor. It makes the
        scale absolute.
    level : float, default 0.95
        Of the intervals.
    nodes : iterable of str, optional
        Names for all the columns, in order, of data that have none.
    columns : iterable of str, optional
        The columns to use when there is no graph.
    drop_missing : bool, default False
        Whether to leave out the rows that have a missing value.
    time_limit : float, optional
        Seconds after which to give up with `OutOfTimeError`.
    **reading
        How to read the graph, as for `read_graph`. `header` and `encoding` apply to the data too.

    Returns
    -------
    Estimate

    Raises
    ------
    InputError
        If the data cannot be used, or `check` does not find the graph identifiable.

    Warns
    -----
    EstimationWarning
        For each reason not to rely on the estimate.

    Examples
    --------
    >>> from identifiability import simulate
    >>> data = simulate([[-1, 0], [2, -2]], 20_000, seed=1)
    >>> (3 * estimate(data, "1 -> 2").drift).round(1).tolist()
    [[-1.0, 0.0], [2.0, -2.0]]

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".
    """
    level = float(per_node(level, 1, "The level")[0])
    if not 0 < level < 1:
        raise InputError(f"The level is {level:g}. Give a probability, such as 0.95.")
    Reading(**reading)  # A mistyped option is refused even without a graph.
    deadline = Deadline(time_limit)
    with deadline.enforced():
        given = None if graph is None else read_graph(graph, **reading)
        table = read_columns(
            data,
            wanted_columns(given, columns),
            nodes,
            drop_missing=drop_missing,
            header=reading.get("header"),
            encoding=reading.get("encoding"),
        )
        problem = Problem.of(given or _complete_graph(table), method, orders, rows, known_noise)
        verdict = _require_identifiable(problem, deadline, is_given=given is not None)
        require_usable(table.values, problem.graph.nodes, len(problem.graph.arcs))
        job = partial(_fitted, problem, table, level, verdict)
        result = run_job(job, seconds=problem.longest_step, deadline=deadline)
    for caution in result.warnings:
        warnings.warn(caution, stacklevel=2)
    return result


@one_thread()
def _fitted(
    problem: Problem, table: DataTable, level: float, verdict: CheckResult | None
) -> Estimate:
    names, values = problem.graph.nodes, table.values
    fit = Fit(problem, [values])
    covariance, weak = fit.uncertainty()
    fit_test = fit.fit_test()
    noise = {
        order: _noise(problem, fit.drift, values, order) for order in {2, *problem.model.orders}
    }
    cautions = (
        *estimate_warnings(names, fit.drift, np.diag(noise[2]), weak, fit_test),
        *outlier_warnings(values, names),
        *independence_warnings(problem, values),
        *gaussian_warnings(problem, values),
    )
    used = {order: noise[order] for order in problem.model.orders}
    return Estimate(
        nodes=names,
        drift=fit.drift,
        standard_errors=fit.as_matrix(np.sqrt(np.diag(covariance).clip(0))),
        covariance=covariance,
        level=level,
        noise={order: tensor[(np.arange(len(names)),) * order] for order, tensor in used.items()},
        blunt_noise={
            edge: float(used[len(index)][index])
            for edge, index in zip(problem.graph.blunt_edges, problem.graph.blunt, strict=True)
            if len(index) in used
        },
        fit_test=fit_test,
        warnings=cautions,
        method=problem.method,
        orders=problem.model.orders,
        known_noise=problem.model.known_noise,
        rows="minimal" if problem.minimal else "all",
        n=len(values),
        standard_deviations=values.std(axis=0),
        dropped_rows=table.dropped_rows,
        equations=fit.equations,
        graph=problem.graph,
        check=verdict,
        _reading=table.description,
    )


def wanted_columns(graph: Graph | None, columns: Iterable[str] | None) -> list[str] | None:
    """The columns to read: the graph's nodes in its order, or else those asked for."""
    asked = (
        None if columns is None else [columns] if isinstance(columns, str) else [*map(str, columns)]
    )
    if graph is None:
        return asked
    if asked is not None and (odd := sorted(set(asked) ^ set(graph.nodes))):
        raise InputError(
            f"The columns and the graph's nodes differ in {listed([*map(repr, odd)])}. The graph "
            f"picks its columns by name, so leave out {option('columns')}."
        )
    return list(graph.nodes)


def read_columns(
    data: Any, wanted: list[str] | None, nodes: Iterable[str] | None, **reading: Any
) -> DataTable:
    """The wanted columns. With `nodes`, the whole table is read and named first."""
    if nodes is None:
        return read_table(data, columns=wanted, **reading)
    whole = read_table(data, **reading)
    named = replace(whole, names=given_names(whole.names, nodes, "the data"))
    if wanted is None:
        return named
    return replace(read_table(named, columns=wanted), description=whole.description)


def _complete_graph(table: DataTable) -> Graph:
    size = len(table.names)
    require_room(size**4, "The covariance of the estimate", "Give a graph, or fewer columns.")
    return Graph(table.names, tuple(all_arcs(size)))


def _require_identifiable(
    problem: Problem, deadline: Deadline, *, is_given: bool
) -> CheckResult | None:
    orders, known = problem.model.orders, problem.model.known_noise
    if problem.graph.size == 1 and not known:
        raise InputError("One variable's drift is all scale. Give more columns, or known noise.")
    if not is_given and orders[0] == 2 and len(orders) > 1:
        return None  # The paper's main theorem covers the complete graph.
    deadline.check()
    result = check(
        problem.graph,
        orders=orders,
        known_noise=known,
        self_loops="listed",
        time_limit=deadline.remaining(),
    )
    deadline.check()
    see = "Run `identifiability check` on the graph for the details."
    if result.verdict == "empty_model":
        raise InputError(
            "No stable matrix has this graph, so there is nothing to estimate. "
            f"Add self-loops. {see}"
        )
    if result.verdict == "undecided":
        raise InputError(f"It is undecided whether this graph is identifiable. {see}")
    if result.verdict == "not_identifiable":
        subject = "This graph" if is_given else "A full drift matrix"
        raise InputError(
            f"{subject} is not identifiable from cumulants of order "
            f"{listed([*map(str, orders)])}, not even up to scale: the equations have rank "
            f"{result.rank} on {len(result.edges)} edges, so many matrices fit any amount of data "
            "equally well. Add an order, known noise, or a graph with fewer edges. "
            + (see if is_given else "")
        )
    return result if is_given else None


def _noise(problem: Problem, drift: Array, values: Array, order: int) -> Array:
    """The noise cumulant that the drift implies. Where it is known, the known values."""
    product = np.tensordot(drift, sample_cumulants(values, order=order), axes=1)
    noise = -np.sum([product.swapaxes(0, axis) for axis in range(order)], axis=0)
    for (_, index, _), value in problem.known.items():
        if len(index) == order:
            noise[index] = value
    return noise
