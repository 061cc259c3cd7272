"""Errors for data that cannot be used, and warnings for estimates that should not be trusted."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np
from scipy.special import factorial, ndtri

from identifiability.estimation.misfit import LEVEL, FitTest
from identifiability.estimation.moments import central_moments, cumulants_of, influence_map
from identifiability.model.connectivity import linked_groups
from identifiability.model.errors import IdentifiabilityWarning, InputError
from identifiability.model.indices import MultiIndex
from identifiability.model.keywords import option
from identifiability.model.phrases import counted, listed
from identifiability.report.estimate import p_text
from identifiability.simulation.arrays import Array, largest_real_part

_LARGEST_SHARE = 0.5


class EstimationWarning(IdentifiabilityWarning):
    """Base class of the reasons to distrust an estimate."""


class PoorFitWarning(EstimationWarning):
    """The surplus equations reject the model at the 1% level."""


class UnstableEstimateWarning(EstimationWarning):
    """The estimated drift matrix has an eigenvalue whose real part is not negative."""


class NegativeVarianceWarning(EstimationWarning):
    """The estimate implies a noise variance that is not positive."""


class GaussianDataWarning(EstimationWarning):
    """No column has a higher cumulant, among those used, that differs clearly from zero."""


class WeakIdentificationWarning(EstimationWarning):
    """The smallest singular values are too close: another matrix fits about as well."""


class OutlierWarning(EstimationWarning):
    """One row supplies much of a column's variance, and so decides its higher cumulants."""


def _named(names: Sequence[str], chosen: Iterable[int]) -> str:
    return listed([repr(names[i]) for i in chosen])


def require_usable(values: Array, names: Sequence[str], unknowns: int) -> None:
    needed = max(unknowns, len(names) + 1, 9) + 1
    if len(values) < needed:
        needers = counted(unknowns, "unknown") if unknowns else counted(len(names), "column")
        raise InputError(
            f"There are too few rows: {len(values):,}, where {needers} need "
            f"at least {needed:,}, and thousands for a useful estimate. Add rows, or give a "
            "graph with fewer edges."
        )
    largest = np.abs(values).max(axis=0)
    if len(constant := np.flatnonzero(np.ptp(values, axis=0) <= 1e-14 * largest)):
        raise InputError(
            f"The data are constant in column {_named(names, constant)}. "
            f"Leave that out of {option('columns')} and of the graph."
        )
    if len(extreme := np.flatnonzero(np.abs(np.log10(largest)) > 20)):
        raise InputError(
            f"The values in column {_named(names, extreme)} are beyond 1e20 or below 1e-20, where "
            "their powers do not fit in floating point. Change their unit."
        )
    spread, directions = np.linalg.eigh(np.atleast_2d(np.corrcoef(values, rowvar=False)))
    if (flat := spread < 1e-10).any():
        involved = np.flatnonzero(np.linalg.norm(directions[:, flat], axis=1) > 1e-4)
        raise InputError(
            f"The columns {_named(names, involved)} are collinear: one is a linear function of "
            f"the others. Leave it out of {option('columns')} and of the graph."
            + "".join(f" Or else the cause is this: {found}." for found in _outliers(values, names))
        )


def _outliers(values: Array, names: Sequence[str]) -> Iterator[str]:
    """Describe the most extreme value, if it is one that its column hinges on."""
    squares = (values - values.mean(axis=0)) ** 2
    shares = squares.max(axis=0) / squares.sum(axis=0)
    column = int(shares.argmax())
    # In a short sample every row has a large share.
    if shares[column] > max(_LARGEST_SHARE, 50 / len(values)):
        yield (
            f"the single value {values[squares[:, column].argmax(), column]:g} in column "
            f"{names[column]!r} makes up {shares[column]:.0%} of that column's variance"
        )


def outlier_warnings(
    values: Array, names: Sequence[str], where: str
) -> Iterator[EstimationWarning]:
    """The test of fit can miss an outlier, since it inflates the noise that it is judged by."""
    for found in _outliers(values, names):
        yield OutlierWarning(
            f"The estimate may hinge on one row{where}: {found}, and the intervals do not allow "
            "for that. Check whether it is a slip or a code for a missing value, and compare a fit "
            "without that row."
        )


def _departure_from_gaussian(column: Array, orders: Sequence[int]) -> float:
    """The largest of these cumulants, in standard errors."""
    standard = (column - column.mean()) / column.std()
    cumulants = cumulants_of(central_moments(standard[:, None], np.zeros(1), max(orders)))
    scores = []
    for order in orders:
        # An even cumulant of Lévy noise vanishes only in the Gaussian case, whose variance is
        # known. An odd one vanishes for every symmetric noise, however heavy its tails.
        variance = factorial(order)
        if order % 2:
            polynomial = influence_map(cumulants, [order]).toarray()[0]
            variance = max(np.polynomial.polynomial.polyval(standard, polynomial).var(), 1e-12)
        scores.append(abs(cumulants[order][0]) * np.sqrt(len(column) / variance))
    return float(max(scores))


def gaussian_warnings(
    values: Array, names: Sequence[str], groups: Iterable[list[int]], orders: Sequence[int]
) -> Iterator[EstimationWarning]:
    for nodes in groups:
        threshold = -ndtri(LEVEL / (2 * len(nodes) * len(orders)))
        scores = (_departure_from_gaussian(values[:, node], orders) for node in nodes)
        if len(nodes) > 1 and all(score < threshold for score in scores):
            is_odd = all(order % 2 for order in orders)
            yield GaussianDataWarning(
                f"The data look Gaussian: in {_named(names, nodes)}, no cumulant of "
                f"order {' or '.join(map(str, orders))} differs clearly from zero, so whatever "
                "the covariance leaves open is not determined."
                + (" If the data are symmetric with heavy tails, use orders 2,4." * is_odd)
            )


def independence_warnings(
    values: Array, names: Sequence[str], components: Iterable[list[int]]
) -> Iterator[EstimationWarning]:
    """Independent groups have a time scale each, whatever edges the graph allows between them."""
    size = len(names)
    centred = values - values.mean(axis=0)
    # Sizes can be correlated where values are not.
    features = np.hstack([centred, np.abs(centred)])
    features -= features.mean(axis=0)
    features /= np.maximum(np.linalg.norm(features, axis=0), 1e-100)
    largest = np.abs(features.T @ features).reshape(2, size, 2, size).max(axis=(0, 2))
    for nodes in components:
        threshold = -ndtri(LEVEL / (4 * len(nodes) ** 2)) / np.sqrt(len(values))
        links = np.argwhere(largest[np.ix_(nodes, nodes)] > threshold).tolist()
        if len(groups := linked_groups(len(nodes), links)) > 1:
            apart = _named(names, (nodes[i] for i in min(groups, key=len)))
            yield WeakIdentificationWarning(
                f"The data show no dependence between {apart} and the other columns, so they do "
                "not say how fast the one moves compared with the others. Compare entries only "
                "within a group, or give a graph with separate components."
            )


def far_pair_warnings(
    names: Sequence[str], scores: Array, used: Container[MultiIndex]
) -> Iterator[EstimationWarning]:
    """On a large sparse graph the test of fit sees only the equations near the edges."""
    pairs = [pair for pair in combinations(range(len(names)), 2) if pair not in used]
    worst = max(pairs, key=lambda pair: abs(scores[pair]), default=None)
    if worst and abs(scores[worst]) > -ndtri(LEVEL / (2 * len(pairs))):
        yield PoorFitWarning(
            f"The model does not fit: it misses the covariance of {_named(names, worst)}, which "
            f"are far apart in the graph, by {abs(scores[worst]):.1f} standard errors. An edge or "
            "a common cause may be missing between them, or between their ancestors."
        )


def estimate_warnings(
    names: Sequence[str],
    drift: Array | None,
    variances: Array,
    weak: Sequence[tuple[list[int], str]],
    fit_test: FitTest | None,
) -> Iterator[EstimationWarning]:
    if fit_test and fit_test.rejects:
        yield PoorFitWarning(
            f"The model does not fit: the surplus equations reject it ({p_text(fit_test.p_value)})"
            ". An edge or a variable may be missing, the noise may be dependent, or the rows may "
            "not be independent draws from one steady state."
        )
    if drift is not None and (largest := largest_real_part(drift)) >= 0:
        yield UnstableEstimateWarning(
            f"The estimate is not stable: an eigenvalue has real part {largest:.3g}, so it is not "
            "the drift of any steady state. There are too few rows, or the model is wrong."
        )
    if len(negative := np.flatnonzero(variances <= 0)):
        yield NegativeVarianceWarning(
            f"The estimate implies a noise variance of zero or less for {_named(names, negative)}"
            ". There are too few rows, or the model is wrong."
        )
    for nodes, reason in weak:
        where = "" if len(nodes) == len(names) else f" of {_named(names, nodes)}"
        yield WeakIdentificationWarning(
            f"The data barely determine the drift{where}: {reason}. Quite different matrices fit "
            "about as well, and the intervals may be too narrow. More rows or fewer edges may help."
        )
