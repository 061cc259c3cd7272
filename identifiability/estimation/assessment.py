"""From a problem and its samples to an Estimate: the fit, its errors, its test and its warnings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from identifiability.estimation.diagnostics import (
    EstimationWarning,
    estimate_warnings,
    far_pair_warnings,
    gaussian_warnings,
    independence_warnings,
    outlier_warnings,
)
from identifiability.estimation.estimate_result import Estimate
from identifiability.estimation.fitting import Fit
from identifiability.estimation.implied_noise import covariance_residuals, implied_noise
from identifiability.estimation.observations import Observations
from identifiability.estimation.problem import Problem
from identifiability.generic.check_result import CheckResult
from identifiability.model.environments import Role, edge
from identifiability.model.indices import MultiIndex
from identifiability.simulation.arrays import Array
from identifiability.simulation.threads import one_thread


@one_thread()
def assess(
    problem: Problem, data: Observations, level: float, verdict: CheckResult | None
) -> Estimate:
    graph, model, layout = problem.graph, problem.model, problem.layout
    fit = Fit(problem, data.samples)
    covariance, weak = fit.uncertainty()
    fit_test, noise = fit.fit_test(), _noise(problem, fit, data.samples[0])
    arcs = [quantity.where for quantity in layout.entries if not quantity.environment]
    lost = [(a, b) for a, b in graph.arcs if edge((a, b)) not in layout.entries]

    def as_matrix(entries: Array) -> Array:
        matrix = fit.as_matrix(entries)
        for source, target in lost:
            matrix[target, source] = np.nan
        return matrix[np.ix_(problem.observed, problem.observed)]

    def diagonal(order: int) -> Array:
        return np.array([noise.get((node,) * order, np.nan) for node in problem.observed])

    drift, errors = as_matrix(fit.entries), as_matrix(np.sqrt(np.diag(covariance).clip(0)))
    covariance = covariance[: len(arcs), : len(arcs)]
    weak = [([problem.observed.index(node) for node in nodes], why) for nodes, why in weak]
    cautions = [
        *estimate_warnings(
            data.names, None if graph.hidden else drift, diagonal(2), weak, fit_test
        ),
        *_data_warnings(problem, data),
    ]
    if (
        problem.is_weighted
        and 2 in model.orders
        and not graph.hidden
        and fit_test
        and not fit_test.rejects
    ):
        scores = covariance_residuals(data.samples[0], graph.arcs, drift, covariance)
        cautions += far_pair_warnings(
            data.names, scores, {*layout.environments[0].rows, *graph.blunt}
        )
    return Estimate(
        nodes=data.names,
        drift=drift,
        standard_errors=errors,
        covariance=covariance,
        level=level,
        noise={order: diagonal(order) for order in model.orders},
        blunt_noise={
            names: noise.get(index, np.nan)
            for names, index in zip(graph.blunt_edges, graph.blunt, strict=True)
            if len(index) in model.orders
        },
        fit_test=fit_test,
        warnings=tuple(cautions),
        method=problem.method,
        orders=model.orders,
        known_noise=model.known_noise,
        rows="minimal" if problem.minimal else "all",
        n=sum(map(len, data.samples)),
        standard_deviations=data.samples[0].std(axis=0),
        dropped_rows=data.dropped_rows,
        equations=fit.equations,
        graph=graph,
        check=verdict,
        sample_sizes=tuple(map(len, data.samples)),
        _model=model,
        _groups=tuple(fit.groups()),
        _reading=data.description,
    )


def _noise(problem: Problem, fit: Fit, values: Array) -> dict[MultiIndex, float]:
    """The entries that the fit determines, by positions in the graph. Known ones are as given."""
    graph, place = problem.graph, {node: at for at, node in enumerate(problem.observed)}

    def moved(index: MultiIndex) -> MultiIndex:
        return tuple(place[node] for node in index)

    entries = zip(fit.layout.entries.items(), fit.entries, strict=True)
    drift = {q.where: value for (q, _), value in entries if not q.environment}
    unsettled = {b for a, b in graph.arcs if (a, b) not in drift} | {*graph.hidden}
    support = (
        i for order in sorted({2, *problem.model.orders}) for i in graph.noise_support(order)
    )
    rows = [index for index in support if unsettled.isdisjoint(index)]
    known = {q.where: value for q, value in problem.known.items() if q.role is Role.NOISE}
    if not rows:
        return known
    found = implied_noise(
        values,
        {(place[a], place[b]): value for (a, b), value in drift.items()},
        [*map(moved, rows)],
        moved(problem.model.design.measurement_error),
        {moved(index): value for index, value in fit.error_cumulants().items()},
    )
    return dict(zip(rows, found.values(), strict=True)) | known


def _data_warnings(problem: Problem, data: Observations) -> Iterator[EstimationWarning]:
    layout, values = problem.layout, data.samples[0]
    for label, sample in zip(data.labels(), data.samples, strict=True):
        yield from outlier_warnings(sample, data.names, f" of {label}" * (len(data.samples) > 1))
    groups = [[problem.observed.index(layout.nodes[v]) for v in group] for group in layout.groups]
    if not problem.known:
        yield from independence_warnings(values, data.names, groups)
    orders = [order for order in problem.model.orders if order > 2]
    if orders and not data.interventions:  # Experiments can make up for Gaussian noise.
        tested = sorted({*orders, 3, 4}) if problem.method == "efficient" else orders
        yield from gaussian_warnings(values, data.names, groups, tested)
