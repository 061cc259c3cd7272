"""The geometry is checked by plain sampling, apart from the router's own measure of distance."""

import os
import subprocess
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import identifiability as idf
from identifiability.pictures.hierarchy import hierarchy
from identifiability.pictures.layout import MOST_LINKS, MOST_NODES, layout_of, node_coordinates
from identifiability.pictures.routing import Router

TIMES = np.linspace(0, 1, 150)


def sampled(curve):
    a, b, c, d = curve
    t, s = TIMES, 1 - TIMES
    return s**3 * a + 3 * s * s * t * b + 3 * s * t * t * c + t**3 * d


def gap(points, centre, size):
    """A rounded box is the set of points within a radius of a smaller rectangle."""
    radius = min(11, size.imag / 2)
    half = size / 2 - radius * (1 + 1j)
    offset = points - centre
    nearest = offset.real.clip(-half.real, half.real) + 1j * offset.imag.clip(-half.imag, half.imag)
    return abs(offset - nearest) - radius


def assert_only_a_minimal_feedback_set_is_left(graph, down):
    falling = nx.empty_graph(graph.size, nx.DiGraph)
    falling.add_edges_from(down)
    assert nx.is_directed_acyclic_graph(falling)
    assert all(nx.has_path(falling, b, a) for a, b in set(graph.arcs) - set(down))


def assert_clear(graph, positions=None):
    layout = layout_of(graph, positions)
    if positions is None:
        depth = [centre.imag for centre in layout.centres]
        down = [(a, b) for a, b in graph.arcs if depth[b] > depth[a] + 1]
        assert_only_a_minimal_feedback_set_is_left(graph, down)
    boxes = list(zip(layout.centres, layout.sizes, strict=True))
    for (p, s), (q, t) in combinations(boxes, 2):
        assert abs((p - q).real) > (s + t).real / 2 or abs((p - q).imag) > (s + t).imag / 2
    assert layout.links[: len(graph.arcs)] == graph.arcs
    lines = list(map(sampled, layout.curves))
    for (source, target), line in zip(layout.links, lines, strict=True):
        assert gap(line[0], *boxes[source]) < 2 and gap(line[-1], *boxes[target]) < 2
        assert all(gap(line, *box).min() > 0 for box in boxes)
    for m, n in combinations(range(len(lines)), 2):
        if set(layout.links[m]) == set(layout.links[n]):
            assert abs(lines[m][:, None] - lines[n]).min() > 3


@st.composite
def mixed_graphs(draw):
    size = draw(st.integers(1, 7))
    node = st.integers(0, size - 1)
    names = [str(n) + "w" * draw(st.sampled_from([0, 0, 4, 15, 70])) for n in range(size)]
    arcs = draw(st.lists(st.tuples(node, node), min_size=size, max_size=3 * size))
    blunt = draw(st.lists(st.lists(node, min_size=2, max_size=4), max_size=2))
    return idf.Graph(tuple(names), tuple(arcs), tuple(blunt))


@settings(max_examples=8)
@given(mixed_graphs())
def test_edges_join_their_nodes_and_touch_no_other(graph):
    assert_clear(graph)


@pytest.mark.parametrize(
    "text",
    [
        "a->b, b->a, a |-| b, c",
        ", ".join(f"{a}->{b}" for a in range(6) for b in range(6)),
        "->".join(map(str, range(9))),
    ],
    ids=["parallel", "complete", "chain"],
)
def test_special_shapes_are_clear(text):
    assert_clear(idf.read_graph(text))


@pytest.mark.parametrize("seed", range(10))
def test_the_hierarchy_keeps_every_edge_that_it_can(seed):
    graph = idf.Graph.numbered(14, nx.gnm_random_graph(14, 20 + 6 * seed, seed, True).edges)
    assert_only_a_minimal_feedback_set_is_left(graph, hierarchy(14, graph.arcs).edges)


def test_given_positions_keep_their_shape():
    given = {1: np.array([0, 0]), 2: (0.01, 0), 3: (0.02, 0), 4: (0.01, 0.03)}
    graph = idf.read_graph("1->2->3, 1->3, 3->4, 1 |-| 2 |-| 3")
    found = idf.draw(graph, positions=given).positions
    scale = found["2"][0] / 0.01
    assert np.allclose(list(found.values()), scale * np.array(list(given.values())), atol=0.05)
    assert_clear(graph, (0j, 1 + 0j, 2 + 0j, 1 - 3j))


def test_plain_coordinates_are_those_of_the_picture():
    graph = idf.read_graph("a->b->c, a->c")
    plain, drawn = node_coordinates(graph), idf.draw(graph).positions
    assert plain["a"][1] == 0 and drawn["c"][1] == 0
    assert plain == {name: (x, drawn["a"][1] - y) for name, (x, y) in drawn.items()}


def test_an_edge_bends_around_a_node_in_its_way():
    centres, sizes = np.array([0j, 70, 140]), np.array([22 + 22j, 50 + 22j, 22 + 22j])
    router = Router(centres, sizes, [(0, 2), (0, 1)])
    assert gap(sampled(router.curves[0]), centres[1], sizes[1]).min() > 3
    assert not sampled(router.curves[1]).imag.any()


def test_the_router_admits_when_there_is_no_way_round():
    sizes = np.array([22 + 22j, 22 + 900j, 22 + 22j])
    assert Router(np.array([0j, 70, 140]), sizes, [(0, 2)]).blocked


@pytest.mark.slow
def test_another_process_draws_the_same_picture():
    text = "raf->mek->erk->raf, pka->raf, erk |-| pka |-| mek"
    code = f"import identifiability as idf; print(ascii(idf.draw({text!r}).svg()))"
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.strip() == ascii(idf.draw(text).svg())


@pytest.mark.parametrize(
    "graph",
    [
        idf.Graph.numbered(MOST_NODES + 1, []),
        idf.Graph.numbered(30, list(combinations(range(30), 2))[: MOST_LINKS + 1]),
    ],
)
def test_too_large_a_graph_is_refused_with_a_remedy(graph):
    with pytest.raises(idf.TooLargeError, match="identifiability convert"):
        idf.draw(graph)
