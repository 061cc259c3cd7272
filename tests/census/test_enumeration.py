import itertools
from fractions import Fraction
from math import factorial

import networkx as nx
import pytest

from identifiability.census.patterns import patterns_on, representatives
from identifiability.census.screening import screen
from identifiability.model.indices import set_bits
from identifiability.stability import decide_stability


def burnside(size):
    """The number of directed graphs with self-loops up to isomorphism."""
    total = 0
    for p in itertools.permutations(range(size)):
        moves = nx.Graph(((a, b), (p[a], p[b])) for a in range(size) for b in range(size))
        total += 2 ** nx.number_connected_components(moves)
    return total // factorial(size)


def connected_counts(most):
    """Invert the Euler transform: every graph is a multiset of connected ones."""
    every, logs, connected = [burnside(n) for n in range(most + 1)], {}, {}
    for n in range(1, most + 1):
        logs[n] = n * every[n] - sum(logs[k] * every[n - k] for k in range(1, n))
        divisors = sum(k * connected[k] for k in range(1, n) if n % k == 0)
        connected[n] = Fraction(logs[n] - divisors, n)
    return connected


@pytest.mark.parametrize(("size", "digraphs"), [(1, 1), (2, 3), (3, 16), (4, 218), (5, 9608)])
def test_the_classes_are_counted_as_burnside_counts_them(size, digraphs):
    patterns, masks = patterns_on(size), representatives(size)
    choices = {mask: patterns.loop_choices(mask).bit_count() for mask in masks}
    assert len(masks) == digraphs  # OEIS A000273
    assert sum(choices.values()) == burnside(size)
    connected = sum(count for mask, count in choices.items() if patterns.is_connected(mask))
    assert connected == connected_counts(size)[size]


def test_no_two_graphs_on_three_nodes_are_isomorphic():
    patterns, graphs = patterns_on(3), []
    for mask in representatives(3):
        for loops in set_bits(patterns.loop_choices(mask)):
            graphs.append(nx.DiGraph(patterns.arcs(mask, loops)))
            graphs[-1].add_nodes_from(range(3))
    assert not any(nx.is_isomorphic(*pair) for pair in itertools.combinations(graphs, 2))


def test_every_pattern_on_four_nodes_is_settled_and_agrees_with_the_screening():
    patterns = patterns_on(4)
    for mask in representatives(4):
        screening = screen(4, mask)
        for loops in set_bits(patterns.loop_choices(mask)):
            answer = decide_stability(patterns.graph(mask, loops))
            assert answer.stable is not None
            assert answer.stable or not screening.stable >> loops & 1
            assert ("coefficient" in answer.evidence) != bool(screening.possible >> loops & 1)
