"""Nodes that a file marks as not measured."""

import json

import networkx as nx
import pytest

import identifiability as idf
from identifiability import Graph, InputError

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

EXPECTED = {("h", "x"), ("h", "y")}


def marked(**attributes):
    network = nx.DiGraph(sorted(EXPECTED))
    network.nodes["h"].update(attributes)
    network.nodes["x"].update(latent=False)
    return network


@pytest.mark.parametrize(
    "source",
    [
        "h -> x, h -> y, h [hidden]",
        "x <- h[latent] -> y",
        'h -> x\n"h" [unobserved] -> y',
        'dag {h [latent, pos="1,2"] h -> {x y}}',
        "dag {h [u] h -> {x y}}",
        "digraph {h [unobserved=true]; x [latent=false]; h -> {x y}}",
        "digraph {x; {node [observed=no]; h; x} h -> {x y}}",
        "digraph {0 [name=h, latent=1]; 1 [name=x]; 2 [name=y]; 0 -> {1 2}}",
        "Graph Nodes:\nx;(h);y\nGraph Edges:\n1. h --> x\n2. (h) --> y",
        '{"nodes": ["x", "y", "h"], "edges": [["h", "x"], ["h", "y"]], "hidden": ["h"]}',
        "h =~ x + y",
        marked(hidden=True),
        marked(observed=False),
        marked(type="latent"),
        "\n".join(nx.generate_graphml(marked(latent=True))),
        "\n".join(nx.generate_gml(marked(latent=True))),
        json.dumps(nx.node_link_data(marked(unobserved=True), edges="edges")),
        json.dumps(nx.cytoscape_data(marked(hidden=True))),
    ],
)
def test_marks(source):
    graph = idf.read_graph(source, self_loops="listed")
    assert (set(graph.edges), graph.hidden_nodes) == (EXPECTED, ("h",))


def test_the_mark_follows_a_node_into_numeric_order(cli):
    assert idf.read_graph("3 [hidden] -> 1 -> 2").hidden_nodes == ("3",)
    assert "3 nodes (1 hidden)" in cli("convert", "3 [hidden] -> 1 -> 2").err
    assert idf.read_graph('a -> [hidden], "b[hidden]"').hidden == ()


@pytest.mark.parametrize(
    "text", ["b -> 2 [hidden] -> a, b |-| a, c", "1 -> 1 -> 2, 3 [hidden]", "a, b [hidden]"]
)
@pytest.mark.parametrize("rule", ["auto", "listed"])
def test_every_writer_keeps_the_mark_or_refuses(text, rule):
    graph = idf.read_graph(text, self_loops=rule)
    assert graph.hidden
    for format in ("text", "dot", "graphml"):
        assert idf.read_graph(idf.format_graph(graph, format)) == graph
    assert idf.read_graph(graph.to_networkx()) == idf.read_graph(graph.to_frame()) == graph
    as_json = json.dumps(nx.node_link_data(graph.to_networkx(), edges="edges"))
    assert idf.read_graph(as_json) == graph
    with pytest.raises(InputError, match="digraph6 cannot"):
        idf.format_graph(graph, "digraph6")


def test_networkx_and_pandas_get_the_directed_edges():
    graph = Graph.from_names([("a", "b")], blunt_edges=[("a", "a", "b")])
    assert list(graph.to_networkx().edges) == [("a", "b")]
    assert graph.to_frame().to_dict("list") == {"source": ["a"], "target": ["b"]}
    for converted in (graph.to_networkx(), graph.to_frame()):
        assert idf.read_graph(converted, self_loops="listed") == graph
