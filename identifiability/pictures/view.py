"""What a user adds to the picture of a graph: positions, labels and weights."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import cast

from identifiability.formats.graphs.loading import read_graph
from identifiability.formats.parameters.exact_values import ExactReader
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, all_arcs, arc_label
from identifiability.model.keywords import option
from identifiability.model.phrases import listed
from identifiability.pictures.lettering import shortened

_LARGEST = 10**150


@dataclass(frozen=True)
class View:
    """The options of `draw`, as they were given. Each is checked against the graph when used."""

    highlight: object = None
    legend: bool = True
    positions: object = None
    edge_labels: object = None
    weights: object = None
    show_self_loops: bool = True

    def refuse_graph_options(self, reason: str) -> None:
        given = [k for k in ("positions", "edge_labels", "weights") if getattr(self, k) is not None]
        named = [
            *map(option, given),
            *[option("show_self_loops", False)] * (not self.show_self_loops),
        ]
        if named:
            raise InputError(f"{named[0]} has no effect {reason}")

    def places(self, graph: Graph) -> tuple[complex, ...] | None:
        """The positions in the order of the nodes, with y turned to grow downwards."""
        if self.positions is None:
            return None
        if not isinstance(self.positions, Mapping):
            raise InputError(f"In {option('positions')}, give each node's name with its x and y.")
        found: dict[int, complex] = {}
        for name, pair in self.positions.items():
            node = _node(graph, name, "positions")
            numbers = (
                list(pair) if isinstance(pair, Iterable) and not isinstance(pair, Mapping) else []
            )
            if len(numbers) != 2 or not all(map(_is_finite, numbers)):
                raise InputError(f"In {option('positions')}, give {name} two numbers, x and y.")
            found[node] = complex(float(numbers[0]), -float(numbers[1]))
        if missing := [name for node, name in enumerate(graph.nodes) if node not in found]:
            raise InputError(
                f"{option('positions')} leaves out {listed(missing, 6)}. Place every node."
            )
        return tuple(found[node] for node in range(graph.size))

    def labels(self, graph: Graph) -> dict[Arc, str]:
        if self.edge_labels is None:
            return {}
        labels = _by_arc(graph, self.edge_labels, "edge_labels")
        return {arc: shortened(str(label)) for arc, label in labels.items()}

    def values(self, graph: Graph) -> dict[Arc, Fraction]:
        if self.weights is None:
            return {}
        reader = ExactReader(graph.nodes)
        if isinstance(self.weights, Mapping):
            values = {
                arc: reader.number(value, f"The weight of {arc_label(graph.nodes, arc)}")
                for arc, value in _by_arc(graph, self.weights, "weights").items()
            }
        else:
            rows = reader.drift(self.weights)
            values = {(a, b): rows[b][a] for a, b in graph.arcs}
            for a, b in all_arcs(graph.size):
                if rows[b][a] and (a, b) not in values:
                    raise InputError(
                        f"{option('weights')} has a weight for {arc_label(graph.nodes, (a, b))}, "
                        "which is no edge. The rows of M are the targets and its columns the "
                        f"sources, in the order {listed(graph.nodes)}. Transpose or reorder M."
                    )
        if not all(map(_is_finite, values.values())):
            raise InputError(f"A number in {option('weights')} is too large. Change the unit.")
        return values


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and abs(cast(float, value)) < _LARGEST


def _node(graph: Graph, name: object, keyword: str) -> int:
    try:
        return graph.position(str(name))
    except InputError as error:
        raise InputError(f"In {option(keyword)}: {error}") from None


def _by_arc(graph: Graph, given: object, keyword: str) -> dict[Arc, object]:
    """Keys are pairs (from, to), or graph text."""
    if not isinstance(given, Mapping):
        raise InputError(f"In {option(keyword)}, map each edge (from, to) to its value.")
    found, present = {}, set(graph.arcs)
    for key, value in given.items():
        pairs = (
            read_graph(key, format="text", self_loops="listed").edges
            if isinstance(key, str)
            else [key]
        )
        if not pairs or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
            raise InputError(
                f"In {option(keyword)}, {key!r} is no directed edge. Write it as a->b."
            )
        for source, target in pairs:
            arc = _node(graph, source, keyword), _node(graph, target, keyword)
            if arc not in present:
                raise InputError(
                    f"The graph has no edge {arc_label(graph.nodes, arc)}. Remove it from "
                    f"{option(keyword)}."
                )
            found[arc] = value
    return found
