"""The noise that an estimate implies, and the equations that it was not fitted to."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from identifiability.estimation.cumulant_rows import CumulantRows, Pattern
from identifiability.estimation.moments import cumulants_of, moments_on
from identifiability.model.indices import Arc, MultiIndex
from identifiability.simulation.arrays import Array


def implied_noise(
    values: Array,
    drift: Mapping[Arc, float],
    rows: Sequence[MultiIndex],
    blurred: Collection[int],
    errors: Mapping[MultiIndex, float],
) -> dict[MultiIndex, float]:
    """The noise entries of these rows. NaN where one needs a cumulant of the errors not given."""
    mean, weights = values.mean(axis=0), np.array(list(drift.values()))
    pattern = Pattern.of(len(mean), tuple(rows), tuple(drift))
    cumulants = cumulants_of(moments_on(pattern.basis, values - mean), pattern.basis)
    equations = CumulantRows(pattern, cumulants, mean, blurred)
    terms = equations.errors
    sizes = np.array([errors.get(label, np.nan) for label in terms.labels])[terms.unknown]
    added = np.bincount(terms.row, terms.factor * weights[terms.column] * sizes, len(rows))
    return dict(zip(rows, (added - equations.matrix @ weights).tolist(), strict=True))


def covariance_residuals(values: Array, arcs: Sequence[Arc], drift: Array, spread: Array) -> Array:
    """MΣ + ΣMᵀ in standard errors, where `spread` is the covariance of M on the arcs."""
    centred, n = values - values.mean(axis=0), len(values)
    pulls = centred @ drift.T
    covariance, half = centred.T @ centred / n, pulls.T @ centred / n
    mixed = pulls * centred
    squares = (pulls**2).T @ centred**2 / n + mixed.T @ mixed / n
    # Skewed products understate their own variance whenever they fall short of their mean.
    if_independent = np.outer(pulls.var(axis=0), np.diag(covariance)) + np.outer(
        *[np.diag(half)] * 2
    )
    sampling = np.maximum(squares + squares.T, if_independent + if_independent.T) / n
    sources, targets = np.array(arcs).T
    fitting = np.zeros((2, *covariance.shape))
    for node in np.unique(targets):
        own = np.flatnonzero(targets == node)
        slopes, row = covariance[sources[own]], drift[node, sources[own]]
        at_fixed_speed = slopes - np.outer(row, row @ slopes) / (row @ row)
        for kind, each in enumerate((slopes, at_fixed_speed)):
            fitting[kind, node] = np.einsum("ij,ij->j", each, spread[np.ix_(own, own)] @ each)
    # The speeds of far nodes compare poorly, but no speeds make two terms of one sign cancel.
    unsure = np.where(half * half.T > 0, fitting[1], fitting[0])
    return (half + half.T) / np.sqrt(sampling + 2 * (unsure + unsure.T))
