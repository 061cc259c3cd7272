"""Decide every connected pattern on D nodes on its own, and have the verifier recheck each answer.

Too long for the test suite. Run: python tests/census/recheck_stability.py 5 [SEED]
"""

import random
import sys
from collections import Counter

from rechecking import verify_stability

from identifiability.census.patterns import patterns_on, representatives
from identifiability.model.graph import Graph
from identifiability.model.indices import set_bits
from identifiability.stability import decide_stability


def recheck(size, seed=0):
    patterns, rng, counts = patterns_on(size), random.Random(seed), Counter()
    for mask in filter(patterns.is_connected, representatives(size)):
        for loops in set_bits(patterns.loop_choices(mask)):
            name = rng.sample(range(size), size)
            graph = Graph.numbered(
                size, [(name[a], name[b]) for a, b in patterns.arcs(mask, loops)]
            )
            answer = decide_stability(graph, seed=seed)
            verify_stability(graph, answer.stable, answer.evidence)
            counts[answer.stable, *sorted(answer.evidence.keys() - {"component"})] += 1
    return counts


if __name__ == "__main__":
    for key, count in recheck(*map(int, sys.argv[1:])).most_common():
        print(*key, f"{count:,}")
