"""The curves of edges: each as straight as it can be while it keeps clear of nodes and edges."""

import cmath
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, product

import numpy as np

from identifiability.pictures.placement import Link, Points, Reals
from identifiability.pictures.scene import bezier_point
from identifiability.runtime.progress import report_progress

Curve = tuple[complex, ...]
"""The four control points of a cubic Bézier curve."""

CORNER = 11.0
_CLEARANCE, _BLOCKED = 3.5, 1000.0
_TRIED_IN_BATCH = 4
_MIDDLES = np.linspace(0.1, 0.9, 12)
_FELT = 9.0  # A box further from an edge than this costs it nothing.
_STRETCH = 8  # Points of a curve that are tested against a box together.
_OFFSETS = (0, 7, -7, 14, -14, 22, -22, 32, -32, 44, -44, 60, -60, 80, -80, 110, -110, 150, -150)


def _efforts(bends: Reals) -> Reals:
    """A straight line is best, then an even arc, and an S is worst."""
    first, second = bends.T
    shape = abs(first - second) / 25 + (first * second < 0)
    return (0.7 * bends.any(axis=1) + abs(bends).sum(axis=1) / 30 + shape).round(6)


# How far each of a curve's two inner control points lies beside the chord.
_BENDS = np.array(list(product(_OFFSETS, repeat=2)), float)
_BENDS = _BENDS[np.argsort(_efforts(_BENDS), kind="stable")]
_BATCHES = np.split(_BENDS, [1, 9, 25, *range(60, len(_BENDS), 60)])
_BATCH_EFFORTS = [_efforts(bends) for bends in _BATCHES]


def outside(points: Points, centres: Points, sizes: Points) -> Reals:
    """The distance from points to boxes with round corners; negative inside."""
    radius = np.minimum(np.minimum(sizes.real, sizes.imag) / 2, CORNER)
    x = abs(points.real - centres.real) - (sizes.real / 2 - radius)
    y = abs(points.imag - centres.imag) - (sizes.imag / 2 - radius)
    beyond = np.sqrt(np.maximum(x, 0) ** 2 + np.maximum(y, 0) ** 2)  # np.hypot is much slower.
    return beyond + np.minimum(np.maximum(x, y), 0) - radius


def along(curves: Sequence[Curve] | Points, times: Reals) -> Points:
    """One row of points for each curve."""
    controls = np.asarray(curves).T[..., None]
    return np.asarray(bezier_point(controls, times))  # type: ignore[arg-type]


def portion(curve: Curve, start: float, stop: float) -> Curve:
    def blossom(*times: float) -> complex:
        points = list(curve)
        for t in times:
            points = [a + t * (b - a) for a, b in pairwise(points)]
        return complex(points[0])

    return tuple(blossom(*[start] * (3 - n), *[stop] * n) for n in range(4))


def traced(curve: Curve, spacing: float = 3.0) -> Points:
    """Points along a curve, about this far apart at most."""
    length = sum(abs(b - a) for a, b in pairwise(curve))
    return along([curve], _times(int(length / spacing) + 3))[0]


@cache
def _times(count: int) -> Reals:
    return np.linspace(0, 1, count)


class Router:
    """Routes links between boxes. The links between the same two boxes run side by side.

    `blocked` is true if it gave up on a link for which every curve touches another box.
    """

    def __init__(self, centres: Points, sizes: Points, links: Sequence[Link]) -> None:
        self.centres, self.sizes, self.links = centres, sizes, links
        self.curves: dict[int, Curve] = {}
        self.blocked = False
        self._traces: dict[int, Points] = {}
        # What the boxes alone decide is the same in both rounds.
        self._prices: dict[tuple[int, int, int], tuple[Points, Reals]] = {}
        self._clips: dict[tuple[int, int, int, int], list[Curve]] = {}
        bundles: dict[Link, list[int]] = {}
        for n, link in enumerate(links):
            bundles.setdefault((min(link), max(link)), []).append(n)
        # Self-loops come last and take the room that is left; a second round makes more for them.
        order = sorted(bundles, key=lambda p: round(abs(centres[p[0]] - centres[p[1]]), 3) or 1e9)
        for done, (a, b) in enumerate(order * 2):
            report_progress("routing edges", done, 2 * len(order))
            members = bundles[a, b]
            for n in members:
                self._traces.pop(n, None)
            curves = [self._loop(a)] if a == b else self._bundle(a, b, len(members))
            if not curves:
                self.blocked = True
                return
            for n, curve in zip(members, curves, strict=True):
                self.curves[n] = curve if links[n][0] == a else curve[::-1]
                self._traces[n] = traced(self.curves[n])

    def _bundle(self, a: int, b: int, count: int) -> list[Curve]:
        beside = [n for n in self._traces if a in self.links[n] or b in self.links[n]]
        ends = np.array([1e9, *(self._traces[n][end] for n in beside for end in (0, -1))])
        traces = np.concatenate([[1e9], *(self._traces[n] for n in beside)])
        least, best = _BLOCKED, []
        for batch, efforts in enumerate(_BATCH_EFFORTS):
            if efforts[0] >= least:
                break
            if (a, b, batch) not in self._prices:
                wholes = self._fanned(a, b, _BATCHES[batch], count)
                self._prices[a, b, batch] = wholes, efforts + self._closeness(wholes, a, b)
            wholes, costs = self._prices[a, b, batch]
            for choice in np.argsort(costs.round(6), kind="stable")[:_TRIED_IN_BATCH]:
                if costs[choice] >= least:
                    break
                if (key := (a, b, batch, choice)) not in self._clips:
                    self._clips[key] = [self._clipped(tuple(w), a, b) for w in wholes[choice]]
                curves = self._clips[key]
                cost = round(float(costs[choice]) + _crowding(curves, ends, traces), 6)
                if cost < least:
                    least, best = cost, curves
        return best

    def _fanned(self, a: int, b: int, bends: Reals, count: int) -> Points:
        """Control points from centre to centre, by bend and by member of the bundle."""
        chord = self.centres[b] - self.centres[a]
        fan = (np.arange(count) - (count - 1) / 2)[:, None] * np.array([4.5, 13, 13, 4.5])
        # A long edge must bend further to pass a node that stands near its end.
        reach = max(1.0, abs(chord) / 300)
        offsets = np.pad(bends * reach, ((0, 0), (1, 1)))[:, None] + fan
        return self.centres[a] + chord * (np.array([0, 0.3, 0.7, 1]) + 1j * offsets / abs(chord))

    def _closeness(self, wholes: Points, a: int, b: int) -> Reals:
        """For each bend, the price of passing near the other boxes."""
        flat = wholes.reshape(-1, 4)
        longest = abs(np.diff(flat)).sum(axis=1).max()
        times = _times(int(longest / 5) + 3)
        times = np.append(times, np.ones(-len(times) % _STRETCH))
        stretches = along(flat, times).reshape(len(flat), -1, _STRETCH)
        # Few boxes are near a stretch of any of the curves, and only those are measured.
        near = np.ones((stretches.shape[1], len(self.centres)), bool)
        for part in (np.real, np.imag):
            spots, middles, room = part(stretches), part(self.centres), part(self.sizes) / 2 + _FELT
            near &= spots.min(axis=(0, 2))[:, None] < middles + room
            near &= spots.max(axis=(0, 2))[:, None] > middles - room
        near[:, [a, b]] = False
        boxes, stretch = np.nonzero(near.T)
        gaps = outside(stretches[:, stretch], self.centres[boxes, None], self.sizes[boxes, None])
        firsts = np.flatnonzero(np.diff(boxes, prepend=-1))
        gaps = np.minimum.reduceat(gaps.reshape(len(flat), -1), firsts * _STRETCH, axis=1)
        costs = _BLOCKED * (gaps < _CLEARANCE) + np.clip(_FELT - gaps, 0, 6) / 2
        return costs.reshape(len(wholes), -1).sum(axis=1)

    def _clipped(self, whole: Curve, a: int, b: int) -> Curve:
        """The part of a curve between the outlines of its two boxes."""
        points = traced(whole)
        times, ends = _times(len(points)), []
        for node, way in ((a, 1), (b, -1)):
            gaps = outside(points[::way], self.centres[node], self.sizes[node]) - 1.0
            out = int(np.argmax(gaps > 0))
            ends.append(np.interp(0, gaps[out - 1 : out + 1], times[::way][out - 1 : out + 1]))
        return portion(whole, *ends)

    def _loop(self, node: int) -> Curve:
        centre, size = self.centres[node], self.sizes[node]
        others = np.concatenate([[1e9 + 0j], *self._traces.values()])
        others = others[abs(others - centre) < abs(size) + 40]
        near = abs(self.centres - centre) < (abs(self.sizes) + abs(size)) / 2 + 60
        near[node] = False
        curves = [_loop_towards(centre, size, sixteenth) for sixteenth in range(16)]
        # They have one shape, and so one number of points.
        points = along(curves, _times(len(traced(curves[0]))))[..., None]
        gaps = outside(points, self.centres[near], self.sizes[near]).min(axis=(1, 2), initial=12.0)
        room = abs(points - others).min(axis=2, initial=20.0)
        least = room.min(axis=1)
        costs = np.clip(9 - room, 0, None).mean(axis=1) + np.clip(10 - least, 0, None) / 5
        costs += (20 - least) / 50  # Room for a label, if that is to be had.
        costs += 12 - gaps
        # Upwards if there is room, and square to the box rather than aslant.
        turns = np.arange(16)
        costs += 0.01 * np.minimum(turns, 16 - turns) + np.tile([0, 0.2, 0.1, 0.2], 4)
        return curves[np.argmin(costs.round(6))]


def _crowding(curves: Sequence[Curve], ends: Points, traces: Points) -> float:
    """The price of ending beside other links' ends, and of running along other links."""
    tips = np.array(curves)[:, [0, 3], None]
    middles = along(curves, _MIDDLES)[..., None]
    at_ends = (7 - abs(tips - ends).min(axis=-1, initial=7.0)).sum()
    on_the_way = np.minimum(5 - abs(middles - traces).min(axis=-1, initial=5.0), 3).sum()
    return float(0.45 * at_ends + 0.15 * on_the_way) / len(curves)


def _loop_towards(centre: complex, size: complex, sixteenth: int) -> Curve:
    heading = -1j * cmath.exp(2j * cmath.pi * sixteenth / 16)
    # The centre of the corner, or the middle of the side, that faces this way.
    inner = size / 2 - CORNER * (1 + 1j)
    x, y = np.sign(round(heading.real, 6)), np.sign(round(heading.imag, 6))
    pivot = centre + complex(x * inner.real, y * inner.imag)
    foot, spread = cmath.rect(CORNER + 1, 0.36), cmath.rect(23, 0.46)
    controls = (foot.conjugate(), (foot + spread).conjugate(), foot + spread, foot)
    return tuple(complex(pivot + heading * point) for point in controls)
