"""Stability from cycle covers alone, for every choice of self-loops of one graph at once."""

from dataclasses import dataclass
from functools import cache
from itertools import permutations

from identifiability.census.patterns import patterns_on
from identifiability.model.connectivity import strong_components
from identifiability.model.indices import set_bits


@dataclass(frozen=True)
class Screening:
    """Two families of self-loops: `stable` ones, within those that are not plainly empty."""

    stable: int
    possible: int


def screen(size: int, mask: int) -> Screening:
    """Apply the two combinatorial criteria to each strongly connected component.

    A component is stable if its nodes can be ordered so that disjoint cycles cover every initial
    segment. It is empty if, for some k, they cover no k of its nodes.
    """
    patterns = patterns_on(size)
    everything = patterns.supersets[0]
    # covered[nodes] is the family of self-loops with which disjoint cycles cover these nodes.
    covered = [0] * (1 << size)
    for derangements, completions in _cycle_systems(size):
        if any(mask & edges == edges for edges in derangements):
            for nodes, family in completions:
                covered[nodes] |= family

    stable = possible = everything
    for component in strong_components(size, patterns.arcs(mask)):
        whole = sum(1 << node for node in component)
        by_count = [everything] + [0] * len(component)
        chained = {0: everything}
        for nodes, smaller in _subsets(whole):
            by_count[len(smaller)] |= covered[nodes]
            reached = 0
            for fewer in smaller:
                reached |= chained[fewer]
            chained[nodes] = reached & covered[nodes]
        stable &= chained[whole]
        for family in by_count:
            possible &= family
    return Screening(stable, possible)


@cache
def _cycle_systems(size: int) -> list[tuple[list[int], list[tuple[int, int]]]]:
    """For each set of nodes: its covers without self-loops, and what self-loops extend it to."""
    patterns = patterns_on(size)
    covers: dict[int, list[int]] = {}
    for permutation in permutations(range(size)):
        mask, fixed = patterns.encode(enumerate(permutation))
        covers.setdefault(patterns.all_loops ^ fixed, []).append(mask)
    return [
        (masks, [(moved | c, f) for c, f in enumerate(patterns.supersets) if not c & moved])
        for moved, masks in covers.items()
    ]


@cache
def _subsets(whole: int) -> list[tuple[int, list[int]]]:
    """The subsets that are not empty, in rising order, each with those of one node fewer."""
    subsets = (nodes for nodes in range(1, whole + 1) if nodes & whole == nodes)
    return [(nodes, [nodes ^ (1 << node) for node in set_bits(nodes)]) for nodes in subsets]
