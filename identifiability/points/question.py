"""What `check_point` and `recover` share: nodes, graph, and the cost of a job."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from identifiability.algebra.rationals import exact
from identifiability.fibres.parameter import Entries
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.formats.parameters.exact_values import ExactReader, checked_nodes
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph, require_observed
from identifiability.model.indices import (
    MultiIndex,
    index_label,
    is_diagonal,
)
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed


def observed_graph(graph: GraphLike | None, reading: ReadingOptions, task: str) -> Graph | None:
    if graph is None:
        for keyword in sorted(reading.keys() - ReadingOptions.__optional_keys__):
            raise TypeError(f"{task}() got an unexpected keyword argument {keyword!r}")
        return None
    given = read_graph(graph, **reading)
    require_observed(given, task)
    return given


def nodes_and_graph(
    size: int | None, nodes: Iterable[str] | None, given: Graph | None
) -> tuple[tuple[str, ...], Graph | None]:
    """The names of the rows, and the graph, if one is given, with its nodes in that order."""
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


def longest_bits(numbers: Iterable[Fraction]) -> int:
    return max(
        number.numerator.bit_length() + number.denominator.bit_length() for number in numbers
    )


def point_seconds(model: Model, bits: float) -> float:
    """An estimate for exact work at a parameter whose numbers have this many bits.

    With short numbers, 300 cumulants take up to a second. So does a kernel of 80 vectors on 45
    rows, and that grows faster, because the vectors lengthen with the rows.
    """
    rows = model.fixed_row_count
    nullity = max(0, model.size**2 - rows)
    short = (model.cumulant_count / 300) ** 3 + nullity / 80 * (rows / 45) ** 4
    return short * max(1.0, bits / 8) ** 2
