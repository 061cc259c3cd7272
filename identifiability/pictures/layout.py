"""The geometry of a graph's picture: a box for each node and a curve for each edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, count

import numpy as np

from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.keywords import option
from identifiability.pictures.lettering import name_lines, text_width
from identifiability.pictures.placement import Link, Points, place
from identifiability.pictures.routing import CORNER, Curve, Router

MOST_NODES, MOST_LINKS = 150, 300
NAME_SIZE, LEADING, NOTE_SIZE, NOTE_LEADING, JUNCTION = 9.0, 10.5, 6.0, 7.5, 11 + 11j
_GAP, _LONGEST_SIDE = 34.0, 14_000.0  # A page of PDF ends at 14,400 points.
_REMEDY = (
    "Draw a part of it, or write it as DOT, with `identifiability convert` or `write_graph`, for a "
    "viewer of large networks."
)


@dataclass(frozen=True)
class GraphLayout:
    """Boxes are the nodes, then one junction for each blunt edge of order 3 or more.

    `curves` has a curve for each directed edge, and then those of each blunt edge: one between
    its two nodes, or one from its junction to each of its distinct nodes.
    """

    centres: tuple[complex, ...]
    sizes: tuple[complex, ...]
    links: tuple[Link, ...]
    curves: tuple[Curve, ...]


def require_drawable(graph: Graph) -> None:
    boxes = graph.size + sum(len(index) > 2 for index in graph.blunt)
    links = sum(a != b for a, b in graph.arcs) + len(_blunt_links(graph))
    if boxes > MOST_NODES or links > MOST_LINKS:
        raise TooLargeError(
            f"A picture holds at most {MOST_NODES} nodes and {MOST_LINKS} lines between them, and "
            f"this graph needs {boxes:,} and {links:,}. {_REMEDY}"
        )


def _blunt_links(graph: Graph) -> list[Link]:
    links, junction = [], graph.size
    for index in graph.blunt:
        if len(index) == 2:
            links.append((index[0], index[1]))
        else:
            links += [(junction, node) for node in dict.fromkeys(index)]
            junction += 1
    return links


def node_size(name: str, notes: Sequence[str] = ()) -> complex:
    lines = name_lines(name)
    widths = [text_width(line, NAME_SIZE) for line in lines]
    width = max([*widths, *(1.14 * text_width(note, NOTE_SIZE) for note in notes)])
    height = 2 * CORNER + LEADING * (len(lines) - 1) + NOTE_LEADING * len(notes)
    return complex(2 * CORNER if width < 15 else width + 12, height)


def _box_sizes(graph: Graph, notes: Sequence[Sequence[str]] = ()) -> list[complex]:
    junctions = (JUNCTION for index in graph.blunt if len(index) > 2)
    return [*map(node_size, graph.nodes, notes or [()] * graph.size), *junctions]


@lru_cache(maxsize=8)
def _centres(graph: Graph) -> tuple[complex, ...]:
    require_drawable(graph)
    arrows = [(a, b) for a, b in graph.arcs if a != b]
    return tuple(map(complex, place(_box_sizes(graph), arrows, _blunt_links(graph))))


def node_coordinates(graph: Graph) -> dict[str, tuple[float, float]]:
    """The centre of each node in points, with y growing downwards. No edge is routed for it."""
    centres = np.array(_centres(graph)[: graph.size])
    centres -= complex(centres.real.min(), centres.imag.min())
    return {
        name: (round(centre.real, 2), round(centre.imag, 2))
        for name, centre in zip(graph.nodes, centres.tolist(), strict=True)
    }


@lru_cache(maxsize=8)
def layout_of(
    graph: Graph,
    positions: tuple[complex, ...] | None = None,
    notes: tuple[tuple[str, ...], ...] = (),
    roomy: bool = False,
) -> GraphLayout:
    """Without `positions`, the graph alone gives the arrangement, so its pictures can be compared.

    `notes` enlarge the nodes, and `roomy` leaves space for labels. Both only change the scale.
    """
    require_drawable(graph)
    sizes = _box_sizes(graph, notes)
    if positions is None:
        centres = np.array(_centres(graph))
        centres *= max(1.0, _least_scale(centres, sizes, _GAP - 10))
    else:
        centres = _fitted(graph, np.array(positions), sizes)
    links = (*graph.arcs, *_blunt_links(graph))
    # Long edges run down between the nodes, so they need width sooner than height.
    for across, down in ((1.0, 1.0), (1.6, 1.0), (2.4, 1.2), (3.2, 2.0), (4.0, 3.0)):
        spread = centres.real * across + 1j * centres.imag * (down if positions is None else across)
        router = Router(spread * (1.3 if roomy else 1), np.array(sizes), links)
        if not router.blocked:
            curves = tuple(router.curves[n] for n in range(len(links)))
            return GraphLayout(tuple(map(complex, router.centres)), tuple(sizes), links, curves)
    if positions is not None:
        raise InputError(f"An edge finds no way around the nodes. Change {option('positions')}.")
    raise TooLargeError(f"The graph is too dense to draw with no edge through a node. {_REMEDY}")


def _least_scale(centres: Points, sizes: Sequence[complex], gap: float) -> float:
    """The factor by which the distances must grow to leave this gap between any two boxes."""
    first, second = np.triu_indices(len(centres), 1)
    apart, boxes = centres[first] - centres[second], np.array(sizes)
    needed = (boxes[first] + boxes[second]) / 2 + gap * (1 + 1j)
    share = np.maximum(abs(apart.real) / needed.real, abs(apart.imag) / needed.imag)
    return 1 / max(float(share.min(initial=np.inf)), 1e-12)


def _fitted(graph: Graph, positions: Points, sizes: Sequence[complex]) -> Points:
    """The given arrangement at the least scale that keeps the nodes apart, then the junctions."""
    centres = positions - positions[0]
    centres /= max(abs(centres.real).max(), abs(centres.imag).max()) or 1.0
    centres *= _least_scale(centres, sizes[: graph.size], _GAP)
    crowded = len(set(centres.tolist())) < graph.size
    if crowded or max(np.ptp(centres.real), np.ptp(centres.imag)) > _LONGEST_SIDE:
        pairs = combinations(range(graph.size), 2)
        a, b = min(pairs, key=lambda pair: abs(centres[pair[0]] - centres[pair[1]]))
        raise InputError(
            f"In {option('positions')}, {graph.nodes[a]} and {graph.nodes[b]} are too near to be "
            "drawn apart. Move one of them."
        )
    for index in (index for index in graph.blunt if len(index) > 2):
        middle = centres[list(set(index))].mean()
        spiral = (middle + 3 * step * 1j ** (1 + step / 3) for step in count())
        spot = next(at for at in spiral if _least_scale(np.append(centres, at), sizes, 22) <= 1)
        centres = np.append(centres, spot)
    return centres.round(3)
