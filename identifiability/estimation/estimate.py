"""`estimate`: from a table to a drift matrix with its uncertainty."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any, Unpack

from identifiability.estimation.assessment import assess
from identifiability.estimation.diagnostics import require_usable
from identifiability.estimation.estimate_result import Estimate
from identifiability.estimation.observations import Assignments, read_observations, wanted_columns
from identifiability.estimation.problem import Problem
from identifiability.estimation.verdicts import require_identifiable
from identifiability.formats.graphs.draft import Reading
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.formats.messages import located
from identifiability.formats.models import Interventions, Names, read_model
from identifiability.formats.parameters.edge_weights import EdgeWeights
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import all_arcs
from identifiability.model.keywords import option
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.simulation.arrays import per_node, require_room


def estimate(
    data: Any,
    graph: GraphLike | None = None,
    *,
    method: str = "efficient",
    orders: Iterable[int] | None = None,
    rows: str = "all",
    known_noise: Mapping[int, Any] | None = None,
    known_edges: EdgeWeights = (),
    hidden: Names = (),
    measurement_error: Names | bool = (),
    environments: Assignments = (),
    indicators: Assignments = (),
    interventions: Interventions = (),
    log: bool = False,
    level: float = 0.95,
    nodes: Iterable[str] | None = None,
    columns: Iterable[str] | None = None,
    drop_missing: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    transpose: bool = False,
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Estimate:
    """Estimate the drift matrix M from independent observations of the steady state.

    Parameters
    ----------
    data : array_like, data frame, path or DataTable
        One observation in each row, of the untouched system unless an indicator says otherwise.
    graph : graph-like, optional
        Fixes the other entries of M at zero. Its nodes pick the columns by name.
    method : str, default "efficient"
        - "efficient": weighted equations from the cumulants and the characteristic function. It
          assumes that noise coordinates which no blunt edge joins are independent.
        - "weighted": the same weighting on the cumulant equations alone.
        - "paper": the least singular value estimator of Recke and Hansen.
        - "trace", "two-step" and "two-step-shrunk": the variants in their Julia package.
    orders : iterable of int, optional
        The cumulant orders to use; 1 is the mean. The default is (2, 3), and (1, 2, 3) with
        several environments.
    rows : {"all", "minimal"}
        "minimal" keeps only the cumulant equations of the paper's proof.
    known_noise : mapping, optional
        From an order to the diagonal of that noise cumulant, or to the whole tensor. It makes the
        scale absolute.
    known_edges : mapping, optional
        Entries of M that are known, as in ``{("x", "x"): -1}`` or ``"x->x=-1, x->y=0.5"``. They
        make the scale of their component absolute.
    hidden : iterable of str, optional
        Nodes of the graph that are not measured, besides those that it marks. Only the edges that
        linear equations determine are estimated.
    measurement_error : iterable of str or True, optional
        The nodes whose values have independent errors added, of any distribution.
    environments : mapping or list, optional
        More samples, each with what was done: ``[(table, "cut:x"), (path, "noise", ["x", "y"])]``
        or ``{path: "cut:x"}``. The kinds are "shift", "noise", "cut" and "hard", as for `check`.
    indicators : mapping, optional
        Columns of `data` that are 1 in the rows of an intervention, as in ``{"drug": "cut:x"}``.
    interventions : list of (kind, nodes), optional
        For what `simulate` gives: `data` is a list of the untouched sample and one for each of
        these, or a table whose indicator columns are called "cut:x" and so on.
    log : bool, default False
        Whether to take the natural logarithm of every variable.
    level : float, default 0.95
        Of the intervals.
    nodes : iterable of str, optional
        Names for all the columns, in order, of data that have none.
    columns : iterable of str, optional
        The columns to use when there is no graph.
    drop_missing : bool, default False
        Whether to leave out the rows that have a missing value.
    sheet, decimal, transpose
        How to read the data, as for `read_table`.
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
        given = _given_graph(graph, hidden, reading)
        observed = [v for v in given.nodes if v not in given.hidden_nodes] if given else None
        found = read_observations(
            data,
            wanted_columns(observed, columns),
            graph=given,
            nodes=nodes,
            environments=environments,
            indicators=indicators,
            interventions=interventions,
            log=log,
            drop_missing=drop_missing,
            sheet=sheet,
            decimal=decimal,
            transpose=transpose,
            header=reading.get("header"),
            encoding=reading.get("encoding"),
        )
        problem = Problem.of(
            given or _complete_graph(found.names),
            method,
            orders,
            rows,
            known_noise,
            measurement_error=measurement_error,
            interventions=found.interventions,
            known_edges=known_edges,
        ).for_samples(found.samples)
        verdict = require_identifiable(problem, deadline, is_given=given is not None)
        for number, (label, values) in enumerate(zip(found.labels(), found.samples, strict=True)):
            with located(label) if found.interventions else nullcontext():
                require_usable(values, found.names, 0 if number else len(problem.graph.arcs))
        job = partial(assess, problem, found, level, verdict)
        result = run_job(job, seconds=problem.longest_step, deadline=deadline)
    for caution in result.warnings:
        warnings.warn(caution, stacklevel=2)
    return result


def _given_graph(graph: GraphLike | None, hidden: Names, reading: ReadingOptions) -> Graph | None:
    if graph is not None:
        return read_model(read_graph(graph, **reading), hidden=hidden).graph
    if hidden:
        raise InputError(
            f"A hidden node needs a graph that says where it acts. Give {option('graph')}, or "
            f"leave out {option('hidden')}."
        )
    return None


def _complete_graph(names: tuple[str, ...]) -> Graph:
    size = len(names)
    require_room(size**4, "The covariance of the estimate", "Give a graph, or fewer columns.")
    return Graph(names, tuple(all_arcs(size)))
