import io

import networkx as nx
import pydot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import identifiability as idf
from identifiability import Graph, InputError, InputWarning

AWKWARD = [
    *("IL-6", "p44/42", "NA", "node", "graph", "digraph", "dag", "007", "7", "-1", "Größe", "表"),
    *("a b", " a", "#", "a#b", "a->b", "a--b", "a-", "|-|", "a,b", ";", '"', "'", "\\", 'a\\"'),
    *("\\N", "\\u0041", "<b>", "&amp;", "{", "[a]", "a:b", "=1+1", "two-cycle", "g.csv", "```"),
    *("Graph Nodes:", "source", "target", "# self-loops: listed", "“a”", "→", "&AO", "restart"),
]
NAMES = st.sampled_from(AWKWARD) | st.text(
    'a\n\r\t\0\x1b\x85\u0301\u2028\ufeff😀\U000e0001\\"[', min_size=1, max_size=4
)
pytestmark = pytest.mark.filterwarnings("ignore::identifiability.InputWarning", "ignore:::pydot")


@st.composite
def graphs(draw, names=NAMES, blunt_order=4):
    nodes = draw(st.lists(names, min_size=1, max_size=5, unique=True))
    node = st.sampled_from(nodes)
    edges = draw(st.lists(st.tuples(node, node), max_size=6))
    blunt = draw(st.lists(st.lists(node, min_size=2, max_size=blunt_order), max_size=2))
    graph = Graph.from_names(edges, nodes=nodes, blunt_edges=blunt)
    return graph.with_self_loops(draw(st.sampled_from(["auto", "listed"])))


def through_a_file(graph, path):
    idf.write_graph(graph, path)
    return idf.read_graph(path)


@given(graphs())
def test_graph_text_keeps_everything(tmp_path_factory, graph):
    text = idf.format_graph(graph)
    assert idf.read_graph(text) == graph
    assert through_a_file(graph, tmp_path_factory.getbasetemp() / "g.txt") == graph
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize("format", ["text", "dot", "graphml"])
def test_each_awkward_name_alone_and_in_an_edge(format):
    for name in AWKWARD:
        for graph in (Graph((name,)), Graph((name, "x")), Graph((name, "x"), ((0, 1),))):
            assert idf.read_graph(idf.format_graph(graph, format), self_loops="listed") == graph


@given(graphs(st.sampled_from(AWKWARD), blunt_order=2))
def test_dot_round_trips(tmp_path_factory, graph):
    assert through_a_file(graph, tmp_path_factory.getbasetemp() / "g.dot") == graph


@given(graphs(st.sampled_from(AWKWARD)))
def test_graphml_round_trips(tmp_path_factory, graph):
    assert through_a_file(graph, tmp_path_factory.getbasetemp() / "g.graphml") == graph


@given(st.sampled_from([1, 2, 3, 5, 62, 63, 64, 130]), st.data())
def test_digraph6_round_trips(size, data):
    node = st.integers(0, size - 1)
    graph = Graph.numbered(size, data.draw(st.lists(st.tuples(node, node))))
    assert idf.read_graph(idf.format_graph(graph, "digraph6"), self_loops="listed") == graph


def test_other_programs_read_what_is_written():
    graph = Graph(tuple(AWKWARD), tuple((i, i + 1) for i in range(len(AWKWARD) - 2)))
    other = nx.read_graphml(io.BytesIO(idf.format_graph(graph, "graphml").encode()))
    assert (tuple(other.nodes), tuple(other.edges)) == (graph.nodes, graph.edges)
    (other,) = pydot.graph_from_dot_data(idf.format_graph(graph, "dot"))
    assert (len(other.get_nodes()), len(other.get_edges())) == (graph.size, len(graph.arcs))
    assert (
        idf.format_graph(Graph.numbered(5, [(0, 2), (0, 4), (3, 1), (3, 4)]), "d6") == "&DI?AO?\n"
    )


def test_what_a_format_cannot_hold_is_never_lost_silently():
    for text, format in [("a |-| b", "digraph6"), ("a |-| b |-| c", "dot"), ('"\\u001b"', "dot")]:
        with pytest.raises(InputError, match="graph text"):
            idf.format_graph(text, format)
    with pytest.warns(InputWarning, match="keeps no names"):
        idf.format_graph("a -> b", "digraph6")
    with pytest.warns(InputWarning, match="self_loops='listed'"):
        idf.format_graph(idf.read_graph("1 -> 2", self_loops="listed"), "digraph6")
    with pytest.raises(InputError, match="does not tell the format"):
        idf.write_graph("a -> b", "graph.png")


def test_the_mark_for_no_self_loops_yields_to_the_flag():
    text = idf.format_graph(idf.read_graph("a -> b", self_loops="listed"))
    assert [len(idf.read_graph(text, self_loops=rule).arcs) for rule in ("auto", "all")] == [1, 3]


DOT_NODES = st.sampled_from(["a", "b", "c", '"d e"', "7", "f:port"])
DOT_GROUPS = st.lists(st.sampled_from("abc"), min_size=1).map(
    lambda names: f"{{{' '.join(names)}}}"
)
DOT_CHAINS = st.lists(DOT_NODES | DOT_GROUPS, min_size=1, max_size=3).map(" -> ".join)
DOT_BODIES = st.recursive(
    DOT_CHAINS,
    lambda inner: st.lists(inner, max_size=3).map(lambda parts: f"subgraph {{{'; '.join(parts)}}}"),
    max_leaves=3,
)


def walk(content, nodes, edges):
    """Collect the nodes and edges in pydot's parse tree, and return the nodes of this part."""
    if isinstance(content, str):
        nodes.add(name := content.strip('"').partition(":")[0])
        return {name}
    members = set()
    for name in content["nodes"]:
        members |= walk(name, nodes, edges)
    for parts in content["subgraphs"].values():
        members = members.union(*(walk(part, nodes, edges) for part in parts))
    for ends in content["edges"]:
        sources, targets = (walk(end, nodes, edges) for end in ends)
        edges.update((source, target) for source in sources for target in targets)
        members |= sources | targets
    return members


@settings(max_examples=20)
@given(DOT_BODIES)
def test_the_dot_parser_agrees_with_pydot(body):
    text, nodes, edges = f"digraph {{ z; {body} }}", set(), set()
    walk(pydot.graph_from_dot_data(text)[0].obj_dict, nodes, edges)
    graph = idf.read_graph(text, self_loops="listed")
    assert (set(graph.nodes), set(graph.edges)) == (nodes, edges)
