"""One graph, as each program would write it, and the ways in which each format can mislead."""

import io
import json

import networkx as nx
import pytest

import identifiability as idf
from identifiability import InputError, InputWarning, TooLargeError

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")


def read(text, **options):
    return idf.read_graph(text, self_loops="listed", **options)


def edges(text, **options):
    return {f"{source}>{target}" for source, target in read(text, **options).edges}


def yed(nodes, links):
    return (
        '<?xml version="1.0"?><graphml xmlns:y="urn:y"><graph edgedefault="directed">'
        + "".join(
            f'<node id="{key}"><data key="d"><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel> x'
            "</y:LabelModel></y:NodeLabel></y:ShapeNode></data></node>"
            for key, label in nodes.items()
        )
        + "".join(
            f'<edge source="{a}" target="{b}"><data key="e"><y:Line>'
            f'<y:Arrows source="{tail}" target="{head}"/></y:Line></data></edge>'
            for a, b, tail, head in links
        )
        + "</graph></graphml>"
    )


SAME_GRAPH = [
    ("graph text", "raf -> IL-6 -> p44/42; raf -> p44/42  # note\nNA"),
    ("graph text", "raf → “IL-6”, p44/42 <- 'IL-6', raf --> p44/42,\n\"NA\""),
    ("CSV edge list", "from,to\nraf,IL-6\nIL-6,p44/42\nraf,p44/42\nNA,"),
    ("TSV edge list", "raf\tIL-6\t1\nIL-6\tp44/42\t-2\nraf\tp44/42\t1e-400\nNA\traf\t0"),
    ("DOT", 'strict digraph G {raf -> {IL-6 "p44/42"}; "IL-6" -> p44/42 [color=red]; NA}'),
    ("dagitty", 'dag {\nbb="0,0,1,1"\nraf [exposure,pos="1,2"]\nraf -> {IL-6 p44/42 <- IL-6} NA}'),
    ("SIF", "raf 1 IL-6 p44/42\nIL-6 -1 p44/42\nNA"),
    ("SIF", "raf\tactivates\tIL-6\nraf\tactivates\tp44/42\nIL-6\tinhibits\tp44/42\nNA"),
    ("bnlearn", "[raf][IL-6|raf]\n  [p44/42|raf:IL-6][NA]"),
    ("bnlearn", '[1] "[raf][IL-6|raf][p44/42|raf:IL-6][NA]"'),
    ("bnlearn", 'net <- model2network("[raf][IL-6|raf][p44/42|raf:IL-6][NA]")'),
    ("Macaulay2", 'G = digraph {{raf,{"IL-6","p44/42"}},{"IL-6",{"p44/42"}},{NA,{}}} -- note'),
    ("Macaulay2", 'digraph({{raf,"IL-6"},{raf,"p44/42"},{"IL-6","p44/42"}}, Singletons=>{NA})'),
    ("Macaulay2", 'Digraph{raf => {"IL-6","p44/42"}, "IL-6" => {"p44/42"}, NA => {}}'),
    (
        "Tetrad",
        "Graph Nodes:\nraf;IL-6;p44/42;NA\n\nGraph Edges:\n1. raf --> IL-6 dd nl\n"
        "2. p44/42 <-- IL-6\n3. raf --> p44/42 [no edge]:0.1;\n\nGraph Attributes:\nBIC: -3.5",
    ),
    (
        "GML",
        'Creator "igraph"\nVersion 1\ngraph\n[ directed 1 node [id 0 name "raf"]\n'
        'node [id 1 name "IL&#45;6"] node [id 2 name "p44/42"] node [id 3 name "NA"]\n'
        "edge [source 0 target 1] edge [source 0 target 2] edge [source 1 target 2] ]",
    ),
    (
        "GraphML",
        yed(
            {"n0": "raf", "n1": "IL-6", "n2": "p44/42", "n3": "NA"},
            [
                ("n0", "n1", "none", "standard"),
                ("n2", "n1", "standard", "none"),
                ("n0", "n2", "none", "t_shape"),
            ],
        ),
    ),
]


@pytest.mark.parametrize(("format", "text"), SAME_GRAPH)
def test_each_format_is_recognised_and_gives_the_same_graph(format, text, tmp_path):
    path = tmp_path / "graph"
    for encoding, line_end in [
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r"),
        ("utf-16-be", "\n"),
        ("utf-32-le", "\r\n"),
    ]:
        path.write_bytes(text.replace("\n", line_end).encode(encoding))
        graph = read(path)
        assert graph.nodes == ("raf", "IL-6", "p44/42", "NA")
        assert graph.edges == (("raf", "IL-6"), ("raf", "p44/42"), ("IL-6", "p44/42"))
        assert graph.origin.format.startswith(format)


def as_graphml(graph):
    stream = io.BytesIO()
    nx.write_graphml(graph, stream)
    return stream.getvalue().decode()


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: graph,
        nx.MultiDiGraph,
        as_graphml,
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
        lambda graph: json.dumps(nx.adjacency_data(graph)),
        lambda graph: json.dumps(nx.cytoscape_data(graph)),
    ],
)
def test_what_networkx_writes_keeps_awkward_names(write):
    names = ["IL-6", "p44/42", "NA", "node", "007", "7", "Größe", "a b", "#1", 'q"&<', "alone"]
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    nx.add_cycle(graph, names[:-1], weight=0.5)
    result = read(write(graph))
    assert (result.nodes, set(result.edges)) == (tuple(names), set(graph.edges))


def test_graph_text_keeps_order_and_blunt_edges():
    assert read("10 -> 9, 007").nodes == ("007", "9", "10")
    assert read("b <- a, 3").nodes == ("b", "a", "3")
    assert read('"a # b" -> 5\'UTR -> CD4- -> x_{1}').nodes == ("a # b", "5'UTR", "CD4-", "x_{1}")
    assert read("a |-| a |-| b, b|-|a").blunt_edges == (("a", "b"), ("a", "a", "b"))
    assert read("a, b").nodes == ("a", "b")
    assert edges("-1->-2, 1 <- -2") == {"-1>-2", "-2>1"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("digraph {subgraph cluster_0 {a -> b; subgraph {b -> c}}}", {"a>b", "b>c"}),
        ('digraph {a:out:s -> b:n; "c:d" -> a}', {"a>b", "c:d>a"}),
        ("digraph {a -> b [dir=back]; b -> c}", {"b>a", "b>c"}),
        ("digraph {{edge [dir=back]; a -> b; a -> c [dir=forward]} c -> d}", {"b>a", "a>c", "c>d"}),
        ("digraph {a -> b; edge [dir=back]; b -> c}", {"a>b", "c>b"}),
        ("digraph {{a b} -> {c -> d}}", {"a>c", "a>d", "b>c", "b>d", "c>d"}),
        ("digraph {subgraph s {a} subgraph s {b} -> c}", {"a>c", "b>c"}),
        ("digraph {a, b -> c}", {"a>c", "b>c"}),
        ("digraph { {rank=same; a; b} a -> b }", {"a>b"}),
        ('/* -> */ DiGraph "g" {\n# x -> y\n"a" + "b" -> <<b>c</b>> // -> d\n}', {"ab>c"}),
        ('digraph {"node" -> "edge"; node [shape=box]; rankdir=LR}', {"node>edge"}),
        ("digraph {0 [label=raf]; 1 [label=mek]; 1 -> 0}", {"mek>raf"}),
        ("digraph {a [label=raf]; a -> b}", {"a>b"}),
        ("digraph {a -> b [dir=both, arrowtail=none, arrowhead=normal]}", {"a>b"}),
        ("graph {a -- b [dir=forward]}", {"a>b"}),
        ("g <- dagitty('dag {x -> m <- y; node -> x}')", {"x>m", "y>m", "node>x"}),
        ("digraph {{1,2},{2,3}}", {"1>2", "2>3"}),
        ("digraph({x_1, x_(2,3)}, {{x_(2,3), x_1}})", {"x_(2,3)>x_1"}),
        # The example in nauty's description of the format, with nodes counted from 1.
        ("&DI?AO?", {"1>3", "1>5", "4>2", "4>5"}),
        (">>digraph6<<&DI?AO?\n", {"1>3", "1>5", "4>2", "4>5"}),
        ("source, target\nsource -> target, x -> y", {"source>target", "x>y"}),
        ("[Ca] -> graph", {"[Ca]>graph"}),
    ],
)
def test_edges(text, expected):
    assert edges(text) == expected


def test_groups_in_yed_are_not_nodes():
    group = '<node id="g" yfiles.foldertype="group"><graph edgedefault="directed"><node id="n0"'
    text = yed({"n0": "a", "n1": "b"}, [("n0", "n1", "none", "standard")])
    text = text.replace('<node id="n0"', group).replace("</node>", "</node></graph></node>", 1)
    assert read(text).nodes == ("a", "b")
    with pytest.raises(InputError, match="ends at a group"):
        read(text.replace('source="n0"', 'source="g"'))


TWO_WAY = [
    ("undirected", "a -- b"),
    ("undirected", "graph {a -- b}"),
    ("undirected", "digraph {a -> b [dir=none]}"),
    ("undirected", "digraph {a -> b [arrowhead=none]}"),
    ("undirected", "pdag {a -- b}"),
    ("undirected", "Graph Nodes:\na;b\nGraph Edges:\n1. a --- b"),
    ("undirected", "Source,Target,Type\na,b,Undirected\n"),
    ("undirected", "a pp b\na pp b"),
    ("undirected", nx.Graph([("a", "b")])),
    ("undirected", as_graphml(nx.Graph([("a", "b")]))),
    ("undirected", "\n".join(nx.generate_gml(nx.Graph([("a", "b")])))),
    ("undirected", json.dumps(nx.node_link_data(nx.Graph([("a", "b")]), edges="edges"))),
    ("bidirected", "a <-> b"),
    ("bidirected", "dag {a <-> b}"),
    ("bidirected", "digraph {a -> b [dir=both]}"),
    ("bidirected", "Graph Nodes:\na;b\nGraph Edges:\n1. a <-> b"),
    ("bidirected", "from,to,e\na,b,<->"),
    ("bidirected", yed({"n0": "a", "n1": "b"}, [("n0", "n1", "standard", "standard")])),
]


@pytest.mark.parametrize(("option", "source"), TWO_WAY)
def test_two_way_edges_need_their_flag(option, source):
    with pytest.raises(InputError, match=f"{option}='cycle'.*{option}='blunt'"):
        read(source)
    assert edges(source, **{option: "cycle"}) == {"a>b", "b>a"}
    blunt = read(source, **{option: "blunt"})
    assert (blunt.edges, blunt.blunt_edges) == ((), (("a", "b"),))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a -> b\nb ->", "Line 2.*No node follows"),
        ("-> b", "No node stands before"),
        ("my node -> b", "double quotes"),
        ("a => b", "not part of an edge|no arrow"),
        ("C# -> b", "# touches a name"),
        ("CD4-->b", "CD4"),
        ("a -> {b, c}", "do not pair up"),
        ('"a -> b', "not closed"),
        ('"" -> b', "empty name"),
        ("a -> b |-| c", "mixes"),
        ("# nothing", "no nodes"),
        ("digraph {a -> b", "cut short"),
        ("digraph {a -> b} c -> d", "'c' stands where"),
        ("digraph {\n\nnode -> b}", "line 3.*keyword"),
        ("digraph {a -- b}", "written ->"),
        ("digraph {a -> b, b -> c}", "semicolons"),
        ("digraph {a -> b [dir=backwards]}", "forward, back"),
        ("pag {a @-> b}", "circle"),
        ("Graph Nodes:\na;b\nGraph Edges:\n1. a o-> b", "circle"),
        ("Graph Nodes:\nraf;mek\nGraph Edges:\n1. raf --> mekk", "Line 4.*Did you mean 'mek'"),
        ("Graph Nodes:\nraf;mek\n", "Graph Edges"),
        ("[raf][mek|rav]", "Did you mean 'raf'"),
        ('{"nodes": ["raf"], "edges": [["raf", "rav"]]}', "Did you mean 'raf'"),
        ('{"nodes": [1, "1"], "edges": []}', "declared twice"),
        ('{"a": 1}', "node_link_data"),
        ("digraph({raf}, {{raf, rav}})", "Did you mean 'raf'"),
        ("digraph(matrix {{0,1},{0,0}})", "matrix='adjacency'"),
        ("&DI?AO?\n&DI?A", "Line 2.*5 characters"),
        ("&AP", "beyond the matrix"),
        ("<gexf></gexf>", "not GraphML"),
        ('<!DOCTYPE g [<!ENTITY e "x">]><graphml>&e;</graphml>', "never expanded"),
        ("<graphml><graph>\n<node/></graph></graphml>", "Line 2.*lacks its attribute 'id'"),
        (yed({"n0": "a", "n1": "a"}, []), "both labelled 'a'"),
        (nx.DiGraph([(1, "1")]), "both written '1'"),
        (None, "not a graph"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Raf -> mek -> raf", "differ only in case"),
        ("\u00e9 -> e\u0301", "look alike"),
        ("a -> b, b-c", "'b-c' was read as one node"),
        ("a -> b, 'b->c'", "read as one node"),
        ("a, b\nb, c", "If it lists nodes"),
        ("digraph {a -> b [style=invis]}", "invis"),
        ("a 1 and1\nand1 1 b", "logical gate"),
    ],
)
def test_warnings(text, message):
    with pytest.warns(InputWarning, match=message):
        assert read(text).edges


@pytest.mark.parametrize(
    "text",
    [
        "digraph {a -> b}\ndigraph {a -> b -> c}",
        "dag {a -> b} dag {a -> b -> c}",
        "[a][b|a]\n[a][b|a][c|b]",
        "{digraph {{1,2}}, digraph {{1,2},{2,3}}}",
        "&AO\n&BP?\n",
        '[{"nodes": [1, 2], "edges": [[1, 2]]}, {"nodes": [1, 2, 3], "edges": [[1, 2], [2, 3]]}]',
        "Graph Nodes:\na;b\nGraph Edges:\n1. a --> b\n\n"
        "Graph Nodes:\na;b;c\nGraph Edges:\n1. a --> b\n2. b --> c",
    ],
)
def test_several_graphs_in_one_source(text):
    graphs = idf.read_graphs(text, self_loops="listed")
    assert [graph.arcs for graph in graphs] == [((0, 1),), ((0, 1), (1, 2))]
    with pytest.raises(InputError, match="2 graphs"):
        idf.read_graph(text)


@pytest.mark.parametrize(
    "text",
    [
        "digraph {" + "subgraph {" * 5000,
        "digraph(" + "{" * 5000,
        "graph [" + "a [" * 5000,
        "<graphml>" + "<a>" * 5000,
        "[" * 5000,
        "a" * 1001 + " -> b",
        " |-| ".join("abcdefghijklm"),
        "digraph {{N} -> {N}}".replace("N", " ".join(map(str, range(2300)))),
    ],
    ids=lambda text: text[:12],
)
def test_limits(text):
    with pytest.raises(TooLargeError):
        read(text)
