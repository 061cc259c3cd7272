"""What other programs write is read rightly, read with a warning, or refused."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import identifiability as idf
from identifiability import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

PATH = nx.DiGraph([(1, 2), (2, 3)])


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "file.txt"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "text",
    [
        str(PATH.edges),
        "{('1', '2'), ('2', '3')}",
        "(1,2)\n(2,3)",
        nx.to_pandas_edgelist(PATH).to_json(orient="records"),
        pd.DataFrame(list(PATH.edges) * 2).to_csv(),
        "children,parents\n2,1\n3,2",
        "to_var,from_var\n2,1\n3,2",
        "targetGene,regulatoryGene\n2,1\n3,2",
        "from,to,dir\n1,2,forward\n3,2,back",
        "from,to,side\n1,2,front\n2,3,back",
        '     from to\n[1,] "1"  "2"\n[2,] "2"  "3"',
        r'dagitty("dag{\"1\" -> 2 -> 3}")',
    ],
)
def test_the_path_is_read(file, text):
    assert idf.read_graph(file(text), self_loops="listed").edges == (("1", "2"), ("2", "3"))


def test_numbered_names_without_a_corner(file):
    path = file(nx.to_pandas_adjacency(PATH).to_string())
    assert idf.read_graph(path, matrix="adjacency") == idf.read_graph(PATH)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1, 2]", "brackets"),
        ("(0, 0) (0, 1)\n(0, 1) (1, 1)", "names are tuples"),
        ("#x.py\n# GMT Sun\n#\n1 2 3\n2 3 4\n3 4 1\n4 1 2", "adjacency list"),
        ("%%MatrixMarket matrix coordinate pattern general\n4 4 2\n1 2\n2 3", "Matrix Market"),
        ("*vertices 2\n1 a\n2 b\n*arcs\n1 2", "Pajek"),
        ("1 raf\n2 mek\n#\n1 2", "Trivial Graph Format"),
        ("1: 2\n2: 3", "neighbours"),
        ("1 \\to 2\n2 \\to 3", "another notation"),
        ("name,x,y,to\na,1,2,b\nb,2,3,NA", "which way"),
        ("SUID,interaction,name,selected\n80,pd,a (pd) b,false\n81,pd,b (pd) c,false", "which way"),
        ("row,col\n2,1\n3,2\n4,3", "which way"),
        ("lhs,op,rhs,est\ny,~,x,0.5\nz,~,y,0.2", "direction open"),
        ("from,to,type\na,b,<=>", "direction open"),
        ("from,to,type\na,b,<-->", "bidirected"),
        (",c,d\na,1,0\nb,1,1\ne,0,2", "not square"),
        ("0,2,3\n1,3,4\n2,0,5\n3,5,2\n4,0,3", "index or the sources"),
        ("0,-1,0\n1,0,-1\n0,1,0", "causal-learn"),
        ("1,2,0.5,0.1\n2,3,0.7,0.2\n3,4,0.2,0.1\n4,1,3,0.1", "matrix or a list of edges"),
        ("1⇄2, 2->3", "not an arrow"),
        ("a-->b", "dash touches an arrow"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        idf.read_graph(file(text))


@pytest.mark.parametrize(
    ("text", "message", "count"),
    [
        ("source,target,key\na,b,0\nb,c,0\na,b,1", "are read as edges", 2),
        ("from,to,strength\na,b,0\nb,c,1e-20", "p-value", 1),
        ("source,interaction,target\na,pp,b", "undirected", 1),
        ("from,to\na,b\nc,NA", "no target", 2),
        ("from,to\n1,2.0\n2,3.0\n4,", "look alike", 2),
        ("0,1\n5,6\n6,7\n7,8", "pandas", 4),
        ("1->2, 2->1.", "look alike", 2),
        ("a -> b, c\nc -> d", "comma ends an edge", 2),
        ("a-b, b-c, x -> y", "one node", 1),
    ],
)
def test_doubts_are_voiced(file, text, message, count):
    with pytest.warns(InputWarning, match=message):
        assert len(idf.read_graph(file(text), self_loops="listed").edges) == count


def test_codes_for_edge_ends_are_not_two_cycles():
    marks = np.array([[0, 2, 0], [3, 0, 2], [0, 3, 0]])
    with pytest.raises(InputError, match="pcalg"):
        idf.read_graph(marks)
    with pytest.warns(InputWarning, match="both directions"):
        idf.read_graph(marks, matrix="adjacency")


def test_a_frame_whose_first_column_is_the_target():
    frame = pd.DataFrame({"outcome": ["b", "c"], "exposure": ["a", "b"]})
    with pytest.raises(InputError, match="which way"):
        idf.read_graph(frame)
    assert ("b", "a") in idf.read_graph(frame, format="edges").edges


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: graph,
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: "\n".join(nx.generate_graphml(graph)),
        lambda graph: "\n".join(nx.generate_edgelist(graph)),
        lambda graph: json.dumps(nx.node_link_data(graph)),
        lambda graph: json.dumps(nx.adjacency_data(graph)),
    ],
)
def test_weights_from_networkx(write):
    graph = PATH.copy()
    graph[2][3]["weight"] = 0.0
    with pytest.warns(InputWarning, match="weight 0"):
        assert idf.read_graph(write(graph)) == idf.read_graph(PATH)
    graph[2][3]["weight"] = float("nan")
    with pytest.raises(InputError, match=r"(?i)nan"):
        idf.read_graph(write(graph))


def test_measurements_called_id_are_a_variable(file):
    frame = pd.DataFrame({"Id": [0.5, -1.5], "Iq": [1.5, 2.5]})
    for source in (frame, file(frame.to_csv(index=False))):
        assert idf.read_table(source).names == ("Id", "Iq")


@pytest.mark.parametrize("names", [("2", "3"), ("1.5", "x"), ("NA", "None")])
def test_quoted_names_above_bare_numbers(file, names):
    table = idf.read_table(file('"{}","{}"\n0.5,1\n2,3\n'.format(*names)))
    assert (table.names, len(table.values)) == (names, 2)


def test_a_shuffled_index_is_noticed(file):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 2)))
    with pytest.warns(InputWarning, match="like an index"):
        idf.read_table(file(frame.sample(frac=1, random_state=0).to_csv(header=False)))


def test_ordinary_input_raises_no_doubt():
    assert idf.read_graph("1, 2, 1 -> 2, 3").size == 3
    huge = np.random.default_rng(0).normal(size=(30, 2)) * [1e200, 1]
    assert idf.read_table(huge).names == ("1", "2")
