"""`learn`: from a table to a sparse graph, a score for each edge, and the refitted estimate."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from identifiability.estimation.diagnostics import (
    EstimationWarning,
    GaussianDataWarning,
    gaussian_warnings,
    require_usable,
)
from identifiability.estimation.estimate import estimate
from identifiability.estimation.estimate_result import Estimate
from identifiability.estimation.learning.learned_graph import LearnedGraph
from identifiability.estimation.learning.loss import Loss
from identifiability.estimation.learning.selection import Constraints, Selection, select
from identifiability.estimation.observations import (
    Assignments,
    Observations,
    read_observations,
    wanted_columns,
)
from identifiability.formats.messages import located
from identifiability.formats.models import Edges, Interventions, read_arcs, read_interventions
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import all_arcs
from identifiability.model.keywords import option
from identifiability.report.learn import gaussian_notice
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array, per_node, whole_number
from identifiability.simulation.threads import one_thread

_FEWEST_ROWS = 50


def learn(
    data: object,
    *,
    required: Edges | Graph = (),
    forbidden: Edges | Graph = (),
    penalty: float | None = None,
    resamples: int = 0,
    split: bool = False,
    level: float = 0.95,
    seed: int = 0,
    environments: Assignments = (),
    indicators: Assignments = (),
    interventions: Interventions = (),
    log: bool = False,
    nodes: Iterable[str] | None = None,
    columns: Iterable[str] | None = None,
    drop_missing: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    transpose: bool = False,
    time_limit: float | None = None,
) -> LearnedGraph:
    """Learn a sparse graph from independent observations of the steady state.

    The graph minimises the weighted misfit of equations for each pair of nodes, plus a penalty
    for each edge. It may have cycles, and has every self-loop. The noise coordinates are assumed
    to be independent, and every node to be measured without error.

    Parameters
    ----------
    data : array_like, data frame, path or DataTable
        One observation in each row, of the untouched system unless an indicator says otherwise.
    required, forbidden : str, iterable of (source, target) or Graph, optional
        Edges that the graph must have, and must not have, as in ``"a->b, b->c"``.
    penalty : float, optional
        The fall in χ² that an edge must bring. By default it is chosen from the data.
    resamples : int, default 0
        How many random halves of the rows to learn from again, for `stability`.
    split : bool, default False
        Whether to choose the graph on a random half of the rows and to estimate on the other
        half, so that the choice does not bias the intervals and the test of fit.
    level : float, default 0.95
        Of the intervals.
    seed : int, default 0
        For `resamples` and `split`. Nothing else is random.
    environments, indicators, interventions, log, nodes, columns
        Further samples and what was done in them, the logarithm, and the names and choice of the
        columns, all as for `estimate`.
    drop_missing, sheet, decimal, header, encoding, transpose
        How to read the data, as for `read_table`.
    time_limit : float, optional
        Seconds after which to give up with `OutOfTimeError`.

    Returns
    -------
    LearnedGraph

    Raises
    ------
    InputError
        If the data cannot be used, or an edge is both required and forbidden.

    Warns
    -----
    GaussianDataWarning
        If the data look Gaussian, so that directions may not be identified.
    EstimationWarning
        For each reason not to rely on the refitted estimate.

    Examples
    --------
    >>> from identifiability import simulate
    >>> data = simulate([[-1, 0, 0], [1, -1, 0], [0, -1, -2]], 2000, seed=1)
    >>> learn(data).edges
    (('1', '2'), ('2', '3'))
    """
    if not 0 < (level := float(per_node(level, 1, "The level")[0])) < 1:
        raise InputError(f"The level is {level:g}. Give a probability, such as 0.95.")
    if penalty is not None and not (penalty := float(per_node(penalty, 1, "The penalty")[0])) > 0:
        raise InputError(f"The penalty is {penalty:g}. Give a positive number, such as 10.")
    resamples = whole_number(resamples, "The number of resamples", 0)
    rng, deadline = np.random.default_rng(whole_number(seed, "The seed", 0)), Deadline(time_limit)
    with deadline.enforced():
        whole = read_observations(
            data,
            wanted_columns(None, columns),
            nodes=nodes,
            environments=environments,
            indicators=indicators,
            interventions=interventions,
            log=log,
            drop_missing=drop_missing,
            sheet=sheet,
            decimal=decimal,
            header=header,
            encoding=encoding,
            transpose=transpose,
        )
        _require_enough(whole, 2 ** (bool(split) + bool(resamples)))
        constraints = _constraints(whole.names, required, forbidden, penalty)
        choosing, fitting = _halves(whole, rng) if split else (whole, whole)
        is_gaussian = _looks_gaussian(choosing)
        found = _select(choosing, constraints, is_gaussian)
        stability = _stability(choosing, constraints, is_gaussian, resamples, rng)
        graph = Graph(whole.names, _arcs(found.chosen))
        fit, cautions = _refit(fitting, graph, level, deadline)
    if is_gaussian:
        others = (caution for caution in cautions if not isinstance(caution, GaussianDataWarning))
        cautions = (GaussianDataWarning(gaussian_notice(bool(whole.interventions))), *others)
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return LearnedGraph(
        graph=graph,
        scores=found.scores,
        estimate=fit,
        penalty=found.penalty,
        dispersion=found.dispersion,
        stability=stability,
        resamples=resamples,
        split=bool(split),
        looks_gaussian=is_gaussian,
        required=Graph(whole.names, _arcs(constraints.required)).edges,
        forbidden=Graph(whole.names, _arcs(constraints.forbidden)).edges,
        n=sum(map(len, choosing.samples)),
        warnings=cautions,
        _is_penalty_given=penalty is not None,
        _reading=whole.description,
    )


def _arcs(matrix: Array) -> tuple[tuple[int, int], ...]:
    return tuple((source, target) for source, target in np.argwhere(matrix.T).tolist())


def _require_enough(data: Observations, parts: int) -> None:
    if len(data.names) < 2:
        raise InputError("One variable has no edges to learn. Give at least two columns.")
    needed = parts * max(_FEWEST_ROWS, 2 * len(data.names))
    for label, values in zip(data.labels(), data.samples, strict=True):
        with located(label) if data.interventions else nullcontext():
            if len(values) < needed:
                raise InputError(
                    f"There are too few rows: {len(values):,}, where learning a graph on "
                    f"{len(data.names):,} variables needs at least {needed:,}"
                    f"{' when the rows are halved' * (parts > 1)}, and thousands to do it well. "
                    f"Add rows, or choose fewer {option('columns')}."
                )
            require_usable(values, data.names, 0)


def _constraints(
    names: tuple[str, ...], required: Edges | Graph, forbidden: Edges | Graph, penalty: float | None
) -> Constraints:
    size = len(names)
    complete = Graph(names, tuple(all_arcs(size)))

    def marked(given: Edges | Graph, keyword: str) -> Array:
        if isinstance(given, Graph):
            given = [(source, target) for source, target in given.edges if source != target]
        matrix = np.zeros((size, size), bool)
        for source, target in read_arcs(complete, given, keyword):
            matrix[target, source] = True
        return matrix

    wanted, barred = marked(required, "required"), marked(forbidden, "forbidden")
    loops = np.eye(size, dtype=bool)
    for source, target in _arcs(barred & (wanted | loops))[:1]:
        cause = "Every node keeps its self-loop" if source == target else "It is also required"
        raise InputError(
            f"The edge {names[source]}->{names[target]} cannot be forbidden. {cause}, so take it "
            f"out of {option('forbidden')}."
        )
    return Constraints(wanted & ~loops, barred, penalty)


def _halves(data: Observations, rng: np.random.Generator) -> tuple[Observations, Observations]:
    shuffled = [rng.permutation(values) for values in data.samples]
    first, second = (replace(data, samples=tuple(s[i::2] for s in shuffled)) for i in (0, 1))
    for values in first.samples:
        with located("In a random half of the rows"):
            require_usable(values, data.names, 0)
    return first, second


def _looks_gaussian(data: Observations) -> bool:
    everything: Sequence[list[int]] = [[*range(len(data.names))]]
    return all(any(gaussian_warnings(s, data.names, everything, (3, 4))) for s in data.samples)


@one_thread()
def _select(data: Observations, constraints: Constraints, is_gaussian: bool) -> Selection:
    interventions = read_interventions(Graph(data.names), data.interventions)
    return select(Loss(data.samples, interventions, is_gaussian), constraints)


def _stability(
    data: Observations,
    constraints: Constraints,
    is_gaussian: bool,
    resamples: int,
    rng: np.random.Generator,
) -> Array | None:
    """Each half starts afresh and chooses its own penalty, so nothing favours the first answer."""
    chosen = []
    for done in range(resamples):
        report_progress("Resampling", done, resamples)
        chosen.append(_select(_halves(data, rng)[0], constraints, is_gaussian).chosen)
    return np.mean(chosen, axis=0) if chosen else None


def _refit(
    data: Observations, graph: Graph, level: float, deadline: Deadline
) -> tuple[Estimate | None, tuple[EstimationWarning, ...]]:
    """A graph that is too large to estimate is still an answer."""
    try:
        with warnings.catch_warnings(action="ignore", category=EstimationWarning):
            fit = estimate(data, graph, level=level, time_limit=max(deadline.remaining(), 1e-9))
    except (InputError, TooLargeError) as error:
        return None, (EstimationWarning(f"The graph could not be refitted. {error}"),)
    return fit, fit.warnings
