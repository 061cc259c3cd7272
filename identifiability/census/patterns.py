"""Small directed graphs as bit masks, and their enumeration up to isomorphism.

A `mask` holds the edges between distinct nodes, and `loops` has bit v set if node v has a
self-loop. A `family` is a set of values of `loops`, again as bits, so that one integer operation
treats every choice of self-loops at once.
"""

from collections.abc import Iterable
from functools import cache
from itertools import permutations

import numpy as np

from identifiability.model.connectivity import linked_groups
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, set_bits

MAX_SIZE = 6


class Patterns:
    """The graphs on a fixed number of nodes.

    The edges at the last node take the lowest bits, and the representative of an isomorphism class
    is its largest mask. Removing the last node of a representative therefore leaves one, so each
    class is met exactly once by extending smaller ones, and nothing needs to be remembered.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.pairs = [
            arc for b in reversed(range(size)) for a in range(b) for arc in ((a, b), (b, a))
        ]
        self.bit = {arc: 1 << place for place, arc in enumerate(self.pairs)}
        self.last_node_bits = 2 * (size - 1)
        self.all_loops = (1 << size) - 1
        choices = range(1 << size)
        # supersets[loops] is the family of the choices that include these self-loops.
        self.supersets = [sum(1 << c for c in choices if c & loops == loops) for loops in choices]
        relabellings = list(permutations(range(size)))
        self._arc_images = np.array(
            [[self.bit[p[a], p[b]] for p in relabellings] for a, b in self.pairs], dtype=np.int64
        ).reshape(len(self.pairs), len(relabellings))
        self._loop_images = _subset_sums(1 << np.array(relabellings).T)
        self._last_node_images = _subset_sums(self._arc_images[: self.last_node_bits])

    def arcs(self, mask: int, loops: int = 0) -> list[Arc]:
        return [self.pairs[place] for place in set_bits(mask)] + [(v, v) for v in set_bits(loops)]

    def graph(self, mask: int, loops: int) -> Graph:
        return Graph.numbered(self.size, self.arcs(mask, loops))

    def encode(self, arcs: Iterable[Arc]) -> tuple[int, int]:
        mask = loops = 0
        for source, target in arcs:
            if source == target:
                loops |= 1 << source
            else:
                mask |= self.bit[source, target]
        return mask, loops

    def is_connected(self, mask: int) -> bool:
        return len(linked_groups(self.size, self.arcs(mask))) == 1

    def extensions(self, parent: int) -> list[int]:
        """The representatives that leave `parent` when their last node is removed."""
        start = parent << self.last_node_bits
        images = self._last_node_images + self._images(start)
        # The first relabelling is the identity.
        return images[images.max(axis=1) == images[:, 0], 0].tolist()

    def loop_choices(self, mask: int) -> int:
        """The family with one choice of self-loops from each orbit of the graph's automorphisms."""
        images = self._loop_images[:, self._images(mask) == mask]
        return sum(1 << c for c in np.flatnonzero(images.min(axis=1) == images[:, 0]).tolist())

    def _images(self, mask: int) -> np.ndarray:
        return self._arc_images[list(set_bits(mask))].sum(axis=0)


@cache
def patterns_on(size: int) -> Patterns:
    return Patterns(size)


def representatives(size: int) -> list[int]:
    """One mask for each directed graph without self-loops, connected or not."""
    if size == 0:
        return [0]
    extend = patterns_on(size).extensions
    return [mask for parent in representatives(size - 1) for mask in extend(parent)]


def _subset_sums(rows: np.ndarray) -> np.ndarray:
    """Row s of the result sums the rows whose bits are set in s."""
    sums = np.zeros((1, rows.shape[1]), dtype=np.int64)
    for row in rows:
        sums = np.vstack([sums, sums + row])
    return sums
