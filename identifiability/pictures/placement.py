"""Where the nodes stand: on a lattice, apart from each other, with causes above their effects.

Stress majorisation gives a rough shape. Each node then moves in turn to its cheapest lattice
point, at first with some noise, paying for crossings and for edges that run into nodes. No
move takes a node level with a cause or an effect of it in the hierarchy.
"""

import random
from collections.abc import Sequence
from math import ceil, sqrt

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from identifiability.pictures.hierarchy import hierarchy
from identifiability.runtime.progress import report_progress

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]
Link = tuple[int, int]

_GAP = 30.0
_CROSSING, _COLLISION, _UPWARDS, _LEVEL, _LENGTH = 0.7, 1.6, 0.3, 0.08, 0.12
_NEARLY_COMPLETE = 0.8
_STEPS = np.array([complex(x, y) for y in range(-2, 3) for x in range(-5, 6)])


def place(sizes: Sequence[complex], arrows: Sequence[Link], ties: Sequence[Link]) -> Points:
    """The centres of boxes of these sizes. `arrows` have a direction and `ties` have none."""
    centres, all_sizes = np.zeros(len(sizes), complex), np.array(sizes)
    skeleton = nx.empty_graph(len(sizes))
    skeleton.add_edges_from([*arrows, *ties])
    groups = sorted(map(sorted, nx.connected_components(skeleton)), key=len, reverse=True)
    for group in groups:
        at = {node: position for position, node in enumerate(group)}
        inner = [[(at[a], at[b]) for a, b in links if a in at] for links in (arrows, ties)]
        if len(group) > 1:
            centres[group] = _Component(all_sizes[group], *inner).arranged()
    _pack(centres, all_sizes, groups)
    return centres


def _pack(centres: Points, sizes: Points, groups: list[list[int]]) -> None:
    """Put the components on shelves, the largest first."""
    extents = []
    for group in groups:
        low, high = centres[group] - sizes[group] / 2, centres[group] + sizes[group] / 2
        corner = complex(low.real.min(), low.imag.min())
        centres[group] -= corner
        extents.append(complex(high.real.max(), high.imag.max()) - corner + 1.4 * _GAP * (1 + 1j))
    area = sum(extent.real * extent.imag for extent in extents)
    width = max(1.4 * sqrt(area), 360.0, *(extent.real for extent in extents))
    left = top = bottom = 0.0
    for group, extent in zip(groups, extents, strict=True):
        if left + extent.real > width:
            left, top = 0.0, bottom
        centres[group] += complex(left, top)
        left, bottom = left + extent.real, max(bottom, top + extent.imag)


def _side(a: Points, b: Points, point: Points) -> Reals:
    return ((b - a).conj() * (point - a)).imag


def _crosses(a: Points, b: Points, c: Points, d: Points) -> NDArray[np.bool_]:
    return (_side(a, b, c) * _side(a, b, d) < -1e-3) & (_side(c, d, a) * _side(c, d, b) < -1e-3)


def _intrusion(a: Points, b: Points, centre: Points, size: Points) -> Reals:
    """How far the segment from a to b cuts into the room around a box, from 0 to 1."""
    across, down = size.real * 0.55 + 10, size.imag * 0.55 + 10
    x, y = (a.real - centre.real) / across, (a.imag - centre.imag) / down
    dx, dy = (b - a).real / across, (b - a).imag / down
    along = np.clip(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-9), 0, 1)
    return np.clip(2 * (1 - (x + along * dx) ** 2 - (y + along * dy) ** 2), 0, 1)


class _Component:
    def __init__(self, sizes: Points, arrows: list[Link], ties: list[Link]) -> None:
        count, self.sizes = len(sizes), sizes
        self.flow = np.zeros((count, count))
        for a, b in arrows:
            self.flow[a, b] += 1
            self.flow[b, a] -= 1
        self.links = np.array(sorted({(min(link), max(link)) for link in arrows + ties}))
        self.hops = nx.floyd_warshall_numpy(nx.Graph(arrows + ties), nodelist=range(count))
        above = hierarchy(count, arrows)
        self.from_top = list(nx.lexicographical_topological_sort(above))
        self.causes = [list(above.pred[node]) for node in range(count)]
        self.effects = [list(above.succ[node]) for node in range(count)]
        self.weights = (self.hops > 0) / np.maximum(self.hops, 1) ** 2
        # Dense graphs and hubs need longer edges, to leave room between the nodes.
        degree = (self.hops == 1).sum(axis=1).max()
        room = _GAP * max(1.0, 0.2 + 0.45 * len(arrows + ties) / count, min(degree / 18, 2)) + 4
        self.unit = complex(np.median(sizes.real) + room + 10, sizes.imag.max() + room)
        # Where the hierarchy is deeper than the graph is wide, edges pass many rows of nodes.
        depth = nx.dag_longest_path_length(above)
        widening = min(max(1.0, 0.7 * depth / self.hops.max()), 2.5) if count > 6 else 1.0
        self.unit = complex(self.unit.real * widening, self.unit.imag)
        self.random = random.Random(0)

    def arranged(self) -> Points:
        count = len(self.sizes)
        if count >= 5 and len(self.links) >= _NEARLY_COMPLETE * count * (count - 1) / 2:
            return self._circle()
        starts = sorted((self._rough() for _ in range(12)), key=self._total)
        attempts = map(self._refined, starts[: max(1, min(6, 130 // count))])
        best = min(attempts, key=self._total)
        # Of two mirror images, take the one whose names run from left to right.
        leaning = round(float(np.dot(best.real - best.real.mean(), np.arange(count))), 3)
        return best if leaning >= 0 else -best.conj()

    def _circle(self) -> Points:
        count = len(self.sizes)
        # Right and left in turn, each place a little lower than the one before.
        steps = np.argsort(self.from_top)
        angles = np.pi * (steps + 0.5) / count * (-1) ** (steps + 1)
        turns = -1j * np.exp(1j * angles) / (2 * np.sin(np.pi / count))
        room = 35 + 7 * count
        across, down = self.sizes.real.max() + room, self.sizes.imag.max() + room
        return (turns.real * across + 1j * turns.imag * down).round(3)

    def _noise(self, count: int) -> Reals:
        return np.array([self.random.random() for _ in range(count)])

    def _rough(self) -> Points:
        report_progress("placing nodes")
        count = len(self.sizes)
        points = self._noise(count) + 1j * self._noise(count)
        for _ in range(60):
            points = self._relaxed(points)
        heading = complex((self.flow * points).sum())
        heading = heading if abs(heading) > 1e-3 else 1j * (points[1] - points[0])
        points = (points - points[0]) * 1j * abs(heading) / heading
        for _ in range(30):
            points = self._relaxed(points)
            points = points.real + 1j * self._levelled(points.imag)
        return points.real * self.unit.real + 1j * points.imag * self.unit.imag

    def _relaxed(self, points: Points) -> Points:
        apart = points[:, None] - points
        wanted = points + self.hops * apart / (abs(apart) + 1e-9)
        return (points + 3 * (self.weights * wanted).sum(1) / self.weights.sum(1)) / 4

    def _levelled(self, depths: Reals) -> Reals:
        """Each effect a row below its causes: the mean of pushing down and of pushing up."""
        lowered, raised = depths.tolist(), depths.tolist()
        for node in self.from_top:
            lowered[node] = max([lowered[node], *(lowered[a] + 1 for a in self.causes[node])])
        for node in reversed(self.from_top):
            raised[node] = min([raised[node], *(raised[b] - 1 for b in self.effects[node])])
        return (np.array(lowered) + np.array(raised)) / 2

    def _refined(self, points: Points) -> Points:
        count, cell = len(points), complex(self.unit.real / 2, self.unit.imag)
        steps = _STEPS.real * cell.real + 1j * _STEPS.imag * cell.imag
        wanted = np.round(points.real / cell.real) * cell.real
        wanted = wanted + 1j * np.round(points.imag / cell.imag) * cell.imag
        # Enough lattice points, the nearest first, that one of them is free.
        reach = ceil(sqrt(count * (self.sizes.real.max() + _GAP) / cell.real)) + 2
        span = np.arange(-reach, reach + 1)
        around = (span * cell.real + 1j * span[:, None] * cell.imag).ravel()
        around = around[np.argsort(abs(around).round(3), kind="stable")]
        # Until a node has been placed, it waits far away.
        points = 1e6 * np.arange(1, count + 1) + 0j
        for node in self.from_top:
            ceiling = points.imag[self.causes[node]].max(initial=-np.inf)
            depth = max(wanted[node].imag, ceiling + cell.imag)
            spots = complex(wanted[node].real, depth) + around
            spots = spots[spots.imag > ceiling + 1]
            points[node] = spots[np.argmax(self._free(points, node, spots))]
        sweeps = max(4, min(20, 1500 // len(self.links)))
        for heat in [*np.linspace(2.0, 0.1, sweeps), 0, 0]:
            report_progress("placing nodes")
            for node in range(count):
                spots = points[node] + steps
                spots = spots[self._free(points, node, spots) & self._ordered(points, node, spots)]
                costs = self._costs(points, node, spots) + heat * self._noise(len(spots))
                points[node] = spots[np.argmin(costs.round(6))]
        return points.round(3)

    def _free(self, points: Points, node: int, spots: Points) -> NDArray[np.bool_]:
        apart = spots[:, None] - points
        least = (self.sizes.real + self.sizes[node].real) / 2 + _GAP
        clash = (abs(apart.real) < least) & (abs(apart.imag) < 1)
        clash[:, node] = False
        return ~clash.any(axis=1)

    def _ordered(self, points: Points, node: int, spots: Points) -> NDArray[np.bool_]:
        ceiling = points.imag[self.causes[node]].max(initial=-np.inf)
        floor = points.imag[self.effects[node]].min(initial=np.inf)
        return (ceiling + 1 < spots.imag) & (spots.imag < floor - 1)

    def _total(self, points: Points) -> float:
        costs = (self._costs(points, node, points[[node]])[0] for node in range(len(points)))
        return round(float(sum(costs)), 4)

    def _costs(self, points: Points, node: int, spots: Points) -> Reals:
        """What it costs to put the node at each of these spots."""
        apart = points - spots[:, None]
        distance = np.hypot(apart.real / self.unit.real, apart.imag / self.unit.imag)
        costs = 0.5 * ((distance - self.hops[node]) ** 2 * self.weights[node]).sum(1)
        near = np.flatnonzero(self.hops[node] == 1)
        fall = apart.imag[:, near] * self.flow[node, near]
        level = np.where(self.flow[node, near], abs(fall) < 1, abs(apart.imag[:, near]) > 1)
        costs += (_LENGTH * distance[:, near] + _UPWARDS * (fall < -1) + _LEVEL * level).sum(1)

        first, second = points[self.links[(self.links != node).all(axis=1)].T]
        starts, ends = spots[:, None, None], points[near, None]
        costs += _CROSSING * _crosses(starts, ends, first, second).sum((1, 2))
        others = np.arange(len(points))
        in_the_way = (others != node) & (others != near[:, None])
        hits = (_intrusion(starts, ends, points, self.sizes) * in_the_way).sum((1, 2))
        hits += _intrusion(first, second, spots[:, None], self.sizes[[node]]).sum(1)
        return costs + _COLLISION * hits
