"""A stable drift matrix at random on a graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Unpack

import numpy as np

from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.formats.models import Interventions, read_model
from identifiability.formats.parameters.edge_weights import EdgeWeights, read_edge_weights
from identifiability.model.errors import InputError
from identifiability.model.indices import Arc
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array, generator, largest_real_part, require_room
from identifiability.stability.decide import decide_stability

if TYPE_CHECKING:
    import pandas

_SMALLEST, _LARGEST = 0.3, 1.0
_MARGIN = 0.1  # A process that is barely stable takes long to simulate.
_DRAWS = 300


def random_drift(
    graph: GraphLike,
    *,
    interventions: Interventions = (),
    known_edges: EdgeWeights = (),
    seed: int | np.random.Generator = 0,
    **reading: Unpack[ReadingOptions],
) -> pandas.DataFrame:
    """A stable drift matrix on a graph: the one that `simulate` draws with the same arguments.

    An edge gets a size from 0.3 to 1 and either sign. A self-loop is minus the sum of the other
    sizes in its row, less 0.3 to 1 more. If that is not stable, as when self-loops are missing,
    other draws are tried, and then changes of a matrix that is known to be stable.

    Parameters
    ----------
    graph : graph-like
        Every edge gets a weight that is not zero.
    interventions : list of (kind, nodes), optional
        The matrix stays stable when these cut its edges.
    known_edges : mapping, optional
        Weights to use as they are, as in ``{("x", "x"): -1}``.
    seed : int or numpy.random.Generator, default 0
        The source of the random draws.
    **reading
        How to read the graph, as for `read_graph`.

    Returns
    -------
    pandas.DataFrame
        M, with the edge a -> b in row b and column a.

    Raises
    ------
    InputError
        If no stable matrix is found.

    Examples
    --------
    >>> drift = random_drift("x -> y")
    >>> bool(drift.loc["y", "x"]), bool(drift.loc["x", "y"])
    (True, False)
    """
    import pandas

    model = read_model(read_graph(graph, **reading), interventions=interventions)
    drift = drift_on(model, read_edge_weights(model.graph, known_edges), generator(seed))
    return pandas.DataFrame(drift, list(model.graph.nodes), list(model.graph.nodes))


def drift_on(model: Model, known: Mapping[Arc, float | None], rng: np.random.Generator) -> Array:
    size = model.size
    require_room(size * size, "The drift matrix", "Use a smaller graph.")
    masks = [_pattern(size, each.graph.arcs) for each in model.environments]
    fixed = np.full((size, size), np.nan)
    for (source, target), weight in known.items():
        fixed[target, source] = np.nan if weight is None else weight
    best, widest = None, 1e-9
    for drift in _candidates(model, masks[0], fixed, rng):
        report_progress("Drawing a stable matrix")
        margin = -max(largest_real_part(drift * mask) for mask in masks)
        if margin > widest:
            best, widest = drift, margin
        if widest >= _MARGIN:
            break
    if best is None:
        raise InputError(
            "No matrix on this graph was found that is stable in every environment. Add "
            f"self-loops, change {option('known_edges')}, or give the matrix itself."
        )
    return best


def _pattern(size: int, arcs: tuple[Arc, ...]) -> Array:
    mask = np.zeros((size, size), dtype=bool)
    for source, target in arcs:
        mask[target, source] = True
    return mask


def _candidates(
    model: Model, mask: Array, fixed: Array, rng: np.random.Generator
) -> Iterator[Array]:
    def kept(drift: Array) -> Array:
        return np.where(np.isnan(fixed), drift, fixed)

    def weights() -> Array:
        return mask * rng.uniform(_SMALLEST, _LARGEST, mask.shape) * rng.choice([-1, 1], mask.shape)

    diagonal = np.eye(len(mask), dtype=bool)
    for number in range(_DRAWS):
        drift = kept(weights())
        drift = kept(np.where(diagonal & mask, -np.diag(np.abs(drift).sum(axis=1)), drift))
        yield drift + 0.0  # No negative zeros.
        if (
            number == 0
            and (witness := decide_stability(model.graph, explicit=True)).stable is False
        ):
            raise InputError(f"No stable matrix has this graph. {witness.explanation}")
    centre = np.zeros(mask.shape)
    for (source, target), weight in (witness.drift or {}).items():
        centre[target, source] = weight
    for radius in np.geomspace(0.3, 1e-6, 60):
        yield kept(centre + radius * weights() * np.where(centre, np.abs(centre), 1))
