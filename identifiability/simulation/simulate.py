"""`simulate`: from a matrix or a graph to samples."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from identifiability.formats.graphs.draft import Reading
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.formats.graphs.matrices import align
from identifiability.formats.models import Interventions, Names, read_model
from identifiability.formats.numbers import is_number
from identifiability.formats.parameters.drift_file import read_drift
from identifiability.formats.parameters.edge_weights import EdgeWeights, read_edge_weights
from identifiability.model.assumptions import checked_orders
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import arc_label
from identifiability.model.keywords import option
from identifiability.runtime.deadline import Deadline
from identifiability.simulation.arrays import Array, generator, real_array, stable_drift
from identifiability.simulation.experiment import DEFAULT_ERROR, DEFAULT_STRENGTH, Experiment
from identifiability.simulation.noise import PAPER_JUMPS, PAPER_RATE, Jumps, Noise
from identifiability.simulation.random_drifts import drift_on
from identifiability.simulation.steady_state import DEFAULT_TOLERANCE

NamedMatrix = tuple[Sequence[str], Array]


def simulate(
    drift: ArrayLike | GraphLike,
    n: int,
    *,
    jumps: Jumps = PAPER_JUMPS,
    rate: ArrayLike = PAPER_RATE,
    brownian: ArrayLike = 0.0,
    hidden: Names = (),
    measurement_error: Names | bool = (),
    interventions: Interventions = (),
    known_edges: EdgeWeights = (),
    equal_noise: Iterable[int] = (),
    error_size: ArrayLike = DEFAULT_ERROR,
    strength: float = DEFAULT_STRENGTH,
    seed: int | np.random.Generator = 0,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Any:
    """n independent rows from the steady state of dX = M X dt + dZ.

    Each coordinate of Z is an independent compound Poisson process plus a Brownian motion. The
    defaults are those of Recke and Hansen's study.

    Parameters
    ----------
    drift : array_like, data frame or graph-like
        The stable matrix M, with the edge a -> b in row b and column a. The nodes of an array are
        called "1", "2", .... On a graph, a matrix is drawn as by `random_drift`, and a blunt edge
        becomes a shared Brownian motion.
    n : int
        The number of rows, in each environment.
    jumps : jump law, str or a list of d of them, default "beta:0.8,1"
        The law of a jump.
    rate : float or d floats, default 0.5
        Jumps per unit of time.
    brownian : float or d floats, default 0
        The variance of the Brownian part per unit of time.
    hidden : iterable of str, optional
        Nodes to leave out of the sample, besides those that the graph marks.
    measurement_error : iterable of str or True, optional
        The nodes to whose values independent Gaussian errors are added.
    interventions : list of (kind, nodes), optional
        One more sample each. The kinds are "shift", "noise", "cut" and "hard", as for `check`.
    known_edges : mapping, optional
        Weights that a matrix drawn on a graph must have, as in ``{("x", "x"): -1}``.
    equal_noise : iterable of int, optional
        Orders at which the noise must be the same for every node, as it is by default.
    error_size : float or d floats, default 0.3
        The standard deviation of an error, as a share of its node's in the untouched system.
    strength : float, default 2
        Of the interventions. "shift" pushes a node by this many standard deviations, before any
        feedback. "noise" multiplies its rate and Brownian variance by 1 + strength. "hard" does
        that, cuts its edges, and multiplies its self-loop by 1 + strength / 2.
    seed : int or numpy.random.Generator, default 0
        The source of the random draws.
    tolerance : float, default 1e-8
        Jumps older than a horizon are replaced by their mean. In every column, the root mean
        square of that error is at most this many standard deviations.
    time_limit : float, optional
        Seconds after which to give up with `OutOfTimeError`.
    **reading
        How to read a graph, as for `read_graph`. With ``matrix="adjacency"``, an array is one.

    Returns
    -------
    ndarray or pandas.DataFrame, or a list of them
        A column for each observed node: an array for an array, and else a frame. For a graph,
        its ``attrs["drift"]`` has M by rows and ``attrs["nodes"]`` their names. With
        `interventions`, a list of the untouched sample and one for each, as `estimate` takes it.

    Raises
    ------
    InputError
        If M is not stable in some environment, there is no noise, or the sample is too large.

    Examples
    --------
    >>> simulate([[-1, 0], [1, -1]], 500, jumps="gamma:2,1", seed=1).shape
    (500, 2)
    >>> untouched, cut = simulate("h->x->y, h->y", 500, hidden="h", interventions=["cut:x"])
    >>> list(cut.columns)
    ['x', 'y']
    """
    with Deadline(time_limit).enforced():
        source, rng = _source(drift, reading), generator(seed)
        experiment = plan(
            source,
            rng,
            (jumps, rate, brownian),
            tolerance=tolerance,
            strength=strength,
            error_size=error_size,
            known_edges=known_edges,
            hidden=hidden,
            measurement_error=measurement_error,
            interventions=interventions,
            equal_noise=equal_noise,
        )
        samples: list[Any] = experiment.draw(n, rng)
    is_graph = isinstance(source, Graph)
    if is_graph or isinstance(drift, str | os.PathLike) or _is_frame(drift):
        import pandas

        is_labelled = _is_frame(drift) and not is_graph
        labels = drift.columns[experiment.observed] if is_labelled else experiment.names  # type: ignore[union-attr]
        samples = [pandas.DataFrame(sample, columns=labels) for sample in samples]
    for frame in samples if is_graph else ():
        frame.attrs.update(
            nodes=list(experiment.model.graph.nodes), drift=experiment.drift.tolist()
        )
    return samples if len(samples) > 1 else samples[0]


def plan(
    source: Graph | NamedMatrix,
    rng: np.random.Generator,
    noise: tuple[Jumps, ArrayLike, ArrayLike],
    *,
    tolerance: float,
    strength: float,
    error_size: ArrayLike,
    known_edges: EdgeWeights,
    equal_noise: Iterable[int],
    **design: Any,
) -> Experiment:
    """`design` has the other keywords of `read_model`."""
    if isinstance(source, Graph):
        graph, matrix = source, None
    else:
        matrix = stable_drift(source[1])
        graph = Graph(tuple(source[0]), tuple((a, b) for a, b in np.argwhere(matrix.T).tolist()))
    equal = checked_orders(equal_noise, least=1)
    model = read_model(graph, {2, *equal}, equal_noise=equal, **design)
    known = read_edge_weights(graph, known_edges)
    if matrix is None:
        matrix = drift_on(model, known, rng)
    for (a, b), weight in known.items():
        if weight is not None and not np.isclose(weight, matrix[b, a], atol=0):
            raise InputError(
                f"The matrix has {matrix[b, a]:g} at {arc_label(graph.nodes, (a, b))}, but "
                f"{option('known_edges')} says {weight:g}. Correct one of the two."
            )
    return Experiment(model, matrix, Noise.of(model.size, *noise), tolerance, strength, error_size)


def _is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "index")


def _source(drift: Any, reading: ReadingOptions) -> Graph | NamedMatrix:
    """Numbers are a matrix, unless an option says that they are a graph."""
    if isinstance(drift, str | os.PathLike):
        return matrix_or_graph(drift, lambda: read_graph(drift, **reading), reading)
    if (
        reading.get("matrix") == "adjacency"
        or reading.get("format")
        or isinstance(drift, Graph)
        or hasattr(drift, "adj")
    ):
        return read_graph(drift, **reading)
    if _is_frame(drift) and {"source", "target"} <= set(drift.columns) - set(drift.index):
        return read_graph(drift, **reading)
    Reading(**reading)
    matrix = real_array(drift, "The drift matrix")
    if not _is_frame(drift) or matrix.shape[0] != matrix.shape[1]:
        return [str(node + 1) for node in range(len(stable_drift(matrix)))], matrix
    columns, rows = [*map(str, drift.columns)], [*map(str, drift.index)]
    is_counted = rows == [*map(str, range(len(rows)))] and set(rows) != set(columns)
    names, places = align(
        None if is_counted or set(rows).isdisjoint(columns) else rows, columns, len(columns)
    )
    return names, matrix[np.argsort(places)]


def matrix_or_graph(
    text: str | os.PathLike[str], as_graph: Callable[[], Graph], reading: ReadingOptions
) -> Graph | NamedMatrix:
    """Whatever reads as a matrix is one. A damaged matrix is never taken for a list of edges."""
    if reading.get("matrix") == "adjacency" or reading.get("format"):
        return as_graph()
    try:
        names, exact = read_drift(os.fspath(text), reading.get("encoding"))
        return names, real_array(exact, "The drift matrix")
    except InputError as not_a_matrix:
        if text == "-":
            raise
        try:
            graph = as_graph()
        except InputError as not_a_graph:
            is_graph_like = any(mark in os.fspath(text) for mark in ("->", "<-", "|-|"))
            raise (not_a_graph if is_graph_like else not_a_matrix) from None
        if "list" in graph.origin.format and any(is_number(name, ".") for name in graph.nodes):
            raise
        return graph
