"""What `check_point` and `recover` share: nodes, graph, and the way a job is run."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from identifiability.algebra.rationals import exact
from identifiability.fibres.parameter import Entries
from identifiability.formats.graphs.loading import read_graph
from identifiability.formats.parameters.exact_values import ExactReader, checked_nodes
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    MultiIndex,
    count_cumulants,
    index_label,
    is_diagonal,
)
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.report.document import Block, Paragraph
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.isolation import run_isolated

T = TypeVar("T")
# Up to this many cumulants, no single call into flint keeps Ctrl-C waiting for long.
_CUMULANTS_IN_PROCESS = 300


def nodes_and_graph(
    size: int | None, nodes: Any, graph: Any, self_loops: str
) -> tuple[tuple[str, ...], Graph | None]:
    """The names of the rows, and the graph, if one is given, with its nodes in that order."""
    given = None if graph is None else read_graph(graph, self_loops=self_loops)
    if nodes is not None:
        names = checked_nodes(nodes)
    else:
        names = given.nodes if given else Graph.numbered(size or 0, ()).nodes
    if size not in (None, len(names)):
        raise InputError(
            f"The numbers are for {counted(size or 0, 'node')}, but there are {len(names)}: "
            f"{listed(names)}. List every node once, also one without edges."
        )
    if given is None:
        return names, None
    place = {given.position(name): position for position, name in enumerate(names)}
    if len(place) < given.size:
        extra = [name for name in given.nodes if name not in names]
        raise InputError(f"The numbers leave out {listed(extra)} of the graph. Use the same nodes.")
    arcs = tuple((place[a], place[b]) for a, b in given.arcs)
    blunt = tuple(tuple(place[i] for i in index) for index in given.blunt)
    return names, replace(given, nodes=names, arcs=arcs, blunt=blunt)


def blunt_support(noise: Entries) -> tuple[MultiIndex, ...]:
    return tuple(index for index, value in noise.items() if value and not is_diagonal(index))


def require_blunt_edges(graph: Graph, noise: Entries) -> None:
    for index in sorted(set(blunt_support(noise)) - set(graph.blunt)):
        raise InputError(
            f"C_{len(index)}{index_label(graph.nodes, index)} is not zero, but the graph lacks "
            f"{' |-| '.join(graph.nodes[i] for i in index)}. Add that blunt edge, or make it zero."
        )


def float_readings(reader: ExactReader) -> tuple[tuple[str, str], ...]:
    return tuple((text, exact(value)) for text, value in reader.floats.items())


def describe_floats(readings: Sequence[tuple[str, str]]) -> list[Block]:
    if not readings:
        return []
    examples = listed([f"{text} as {value}" for text, value in readings], most=4)
    return [
        Paragraph(
            f"Each float was read as the shortest decimal that rounds to it: {examples}. For any "
            'other value, give a fraction such as "1/3".'
        )
    ]


def describe_orders(orders: Iterable[int], known_noise: Iterable[int]) -> str:
    known = tuple(known_noise)
    noise = f"the noise of {orders_phrase(known)} is known" if known else "the noise is unknown"
    return f"Cumulants of {orders_phrase(tuple(orders))} are used, and {noise}."


def run_job(job: Callable[..., T], model: Model, *more: Any, deadline: Deadline) -> T:
    """Call job(graph, assumptions, *more), in a child process if it may have to be ended."""
    count = count_cumulants(model.size, model.orders)
    if deadline.seconds is None and count <= _CUMULANTS_IN_PROCESS:
        return job(model, *more)
    return run_isolated(job, model, *more, deadline=deadline)
