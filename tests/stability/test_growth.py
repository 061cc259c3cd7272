"""Stability from paths alone, against explicit matrices and proofs of emptiness."""

import copy
import random
from collections import Counter

import networkx as nx
import pytest
from rechecking import verify_stability
from reference import sparse_cyclic_graph

from identifiability.model.errors import CertificateError
from identifiability.model.graph import Graph
from identifiability.runtime.deadline import Deadline
from identifiability.stability import decide_stability
from identifiability.stability.cycle_covers import augment_together
from identifiability.stability.evidence import written_steps
from identifiability.stability.growth import growth_steps


def pattern(text):
    return Graph.from_names([tuple(pair) for pair in text.split()])


def grown(graph):
    steps = growth_steps(graph.size, graph.arcs, random.Random(0), Deadline())
    return steps and {"entries": [], "steps": written_steps(steps, range(graph.size))}


def accepts(graph, evidence):
    try:
        verify_stability(graph, True, evidence)
    except CertificateError:
        return False
    return True


def longest(evidence):
    return max(len(step["cycle"]) for step in evidence["steps"])


def chain_with_feedback(rng, chain, looped):
    """A path without self-loops, closed through a random graph that has them."""
    size = chain + looped
    ports = [(a, b) for a in range(chain - 1, size) for b in (0, *range(chain, size))]
    arcs = [(i, i + 1) for i in range(chain - 1)] + [(i, i) for i in range(chain, size)]
    return Graph.numbered(size, arcs + rng.sample(ports, rng.randint(looped + 1, 3 * looped)))


@pytest.mark.parametrize(
    "count", [40, pytest.param(200, marks=pytest.mark.slow)], ids=["quick", "slow"]
)
@pytest.mark.parametrize(("chain", "looped"), [(1, 3), (2, 2), (3, 2)])
def test_what_grows_has_an_explicit_stable_matrix(chain, looped, count):
    rng, lengths = random.Random(chain), Counter()
    for graph in dict.fromkeys(chain_with_feedback(rng, chain, looped) for _ in range(count)):
        if evidence := grown(graph):
            assert accepts(graph, evidence)
            assert decide_stability(graph, explicit=True).drift
            lengths[longest(evidence)] += 1
    assert lengths[chain]


@pytest.mark.parametrize(
    "text",
    [
        "12 21 23 31 33",
        "12 23 31 34 41 35 51 44 55",
        "12 23 34 41 45 51 46 61 47 71 55 66 77",
    ],
)
def test_steps_are_refused_once_a_lost_edge_empties_the_model(text):
    graph, emptied = pattern(text), 0
    evidence = grown(graph)
    assert accepts(graph, evidence) and longest(evidence) == (graph.size + 1) // 2
    for arc in graph.arcs:
        smaller = Graph(graph.nodes, tuple(set(graph.arcs) - {arc}))
        if decide_stability(smaller).stable is False:
            emptied += 1
            assert not accepts(smaller, evidence)
    assert emptied >= graph.size


def test_further_helpers_need_their_own_paths():
    """Both helpers lie on paths from 3 to 1, but they lie on the same one."""
    graph = pattern("12 23 31 34 45 51 44 55")
    assert not grown(graph)
    for second in ([[3, 4], [4, 0]], [[3, 4], [4, 3]], [[3, 4], [4, 0, 3]]):
        helpers = [[[2, 3], [3, 4, 0]], second]
        step = {"cycle": [[0, 1], [1, 2], [2, 0]], "helpers": helpers}
        assert not accepts(graph, {"entries": [], "steps": [step]})


def test_a_cycle_with_a_chord_is_refused():
    graph = pattern("12 23 31 34 41 35 51 44 55")
    assert not accepts(Graph(graph.nodes, (*graph.arcs, (0, 2))), grown(graph))


@pytest.mark.parametrize("size", [30, 64, 100, 1000])
def test_a_cycle_with_random_edges_is_settled(size):
    graph = sparse_cyclic_graph(size)
    answer = decide_stability(graph)
    assert answer.stable and answer.drift is None and accepts(graph, answer.evidence)


def test_steps_stand_beside_explicit_blocks():
    large = sparse_cyclic_graph(40)
    small = [(40, 41), (41, 40), (41, 41), (0, 40)]
    graph = Graph.numbered(42, [*large.arcs, *small])
    evidence = decide_stability(graph).evidence
    assert evidence["entries"] and evidence["steps"] and accepts(graph, evidence)
    assert not accepts(graph, evidence | {"entries": []})
    assert not accepts(graph, evidence | {"entries": [[40, 41, "1"], [41, 40, "1"]]})


def test_every_node_of_every_path_matters():
    graph = sparse_cyclic_graph(100, 1)
    evidence = decide_stability(graph).evidence
    assert longest(evidence) > 1
    for number, step in enumerate(evidence["steps"]):
        steps = evidence["steps"]
        assert not accepts(graph, evidence | {"steps": steps[:number] + steps[number + 1 :]})
        for which in range(len(step["cycle"]) + 2 * len(step["helpers"])):
            altered = copy.deepcopy(evidence)
            own = altered["steps"][number]
            path = [*own["cycle"], *(path for pair in own["helpers"] for path in pair)][which]
            path.insert(1, path[-1])
            assert not accepts(graph, altered)


def test_a_matching_shows_a_large_model_empty_and_names_the_nodes():
    arcs = [*sparse_cyclic_graph(2000).arcs, (0, 2000), (2000, 0), (0, 2001), (2001, 0)]
    graph = Graph.numbered(2002, arcs)
    answer = decide_stability(graph)
    assert answer.stable is False and "2001 and 2002 have too few" in answer.explanation
    verify_stability(graph, False, answer.evidence)


@pytest.mark.parametrize("seed", range(20))
def test_rounds_of_disjoint_paths_reach_a_largest_matching(seed):
    rng, size = random.Random(seed), 60
    children = [rng.sample(range(size), rng.randint(1, 4)) for _ in range(size)]
    predecessor = {}
    while augment_together(children, predecessor):
        assert all(target in children[source] for target, source in predecessor.items())
        assert len(set(predecessor.values())) == len(predecessor)
    pairs = nx.Graph((a, size + b) for a in range(size) for b in children[a])
    assert 2 * len(predecessor) == len(nx.bipartite.maximum_matching(pairs, range(size)))
