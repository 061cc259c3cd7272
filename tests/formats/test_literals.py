"""Pasted matrices, lists and graphs, for graphs, drift matrices and parameters alike."""

import json
import re
import warnings
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy

import identifiability as idf
from identifiability import InputError, InputWarning
from identifiability.formats.parameters.drift_file import read_drift

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

PRINTED = Path(__file__).with_name("printed")
HALF = Fraction(1, 2)
DRIFT = [[-1, 0, 0], [HALF, -2, 0], [0, 3, -1]]
ARRAY, EXACT = np.array(DRIFT, dtype=float), sympy.Matrix(DRIFT)
EDGES = {("1", "2"), ("2", "3"), ("3", "1"), ("3", "4")}
NETWORK = nx.DiGraph([(1, 2), (2, 3), (3, 1), (3, 4)])
WEIGHTED = nx.DiGraph()
WEIGHTED.add_edges_from(NETWORK.edges, weight=0.5, sign="+", note="a -> b, c")


def edges(source, **options):
    return set(idf.read_graph(source, self_loops="listed", **options).edges)


MATRICES = [
    *(write(ARRAY) for write in (str, repr)),
    repr(ARRAY.astype("float32")),
    repr([list(row) for row in ARRAY]),
    repr(DRIFT),
    repr(tuple(map(tuple, ARRAY.tolist()))),
    np.array2string(ARRAY, max_line_width=12),
    *(write(EXACT) for write in (repr, sympy.srepr, sympy.latex, sympy.octave_code)),
    *(write(EXACT) for write in (sympy.julia_code, sympy.mathematica_code, sympy.maple_code)),
    *(sympy.pretty(EXACT, use_unicode=unicode) for unicode in (True, False)),
    sympy.latex(EXACT, mat_str="array", mode="equation"),
    *(path.read_text() for path in sorted(PRINTED.glob("drift-*"))),
    # Typed, since these programs were not at hand.
    "M = [-1 0 0; 0.5 -2 0; 0 3 -1];  % the drift",
    "M = [-1, 0, ...\n 0\n .5, -2, 0\n 0, 3, -1]",
    ">> M\n\nM =\n\n   -1.0000    0    0\n    0.5000   -2.0000    0\n    0    3.0000   -1.0000\n",
    "-1 0 0; 0.5 -2 0; 0 3 -1",
    "julia> M\n3×3 Matrix{Rational{Int64}}:\n"
    " -1//1  0//1  0//1\n 1//2  -2//1  0//1\n 0//1 3//1 -1//1",
    "3×3 SparseMatrixCSC{Float64, Int64} with 5 stored entries:\n"
    " -1.0 ⋅ ⋅\n 0.5 -2.0 ⋅\n ⋅ 3.0 -1.0",
    "Float64[-1 0 0; 0.5 -2 0; 0 3 -1]",
    "import numpy as np\nM = np.array([[-1, 0, 0],  # raf\n [0.5, -2, 0],\n [0, 3, -1],\n])",
    "M <- matrix(c(-1, .5, 0, 0, -2, 3, 0, 0, -1), nrow = 3)",
    "matrix(c(-1L, 0, 0, 1/2, -2, 0, 0, 3, -1), 3, 3, byrow = TRUE)",
    "rbind(c(-1, 0, 0), c(.5, -2, 0), c(0, 3, -1))",
    "cbind(c(-1, .5, 0), c(0, -2, 3), c(0, 0, -1))",
    "sage: matrix(QQ, 3, 3, [-1, 0, 0, 1/2, -2, 0, 0, 3, -1])",
    "[ -1   0   0]\n[1/2  -2   0]\n[  0   3  -1]",
    "Out[3]= {{-1, 0, 0}, {5.*^-1, -2, 0}, {0, 3, -1}} // MatrixForm",
    "M := Matrix(3, 3, [[-1, 0, 0], [1/2, -2, 0], [0, 3, -1]]):",
    "matrix([-1, 0, 0], [1/2, -2, 0], [0, 3, -1])",
    r"\[ M = \begin{pmatrix} -1 & 0 & 0 \\ \tfrac12 & -2 & 0 \\ 0 & 3 & -1 \\ \end{pmatrix}. \]",
    '"1" -1 0 0\n"2" 0.5 -2 0\n"3" 0 3 -1',
]


@pytest.mark.parametrize("text", MATRICES, ids=lambda text: text[:20])
def test_a_matrix_is_the_same_as_a_graph_and_as_a_drift(text, tmp_path):
    (path := tmp_path / "m.txt").write_text(text, encoding="utf-8")
    expected = {("1", "1"), ("2", "2"), ("3", "3"), ("1", "2"), ("2", "3")}
    for source in (text, path):
        assert edges(source, matrix="drift") == expected
        assert edges(source, matrix="adjacency") == {(b, a) for a, b in expected}
        assert read_drift(str(source), None) == (["1", "2", "3"], DRIFT)
        with pytest.raises(InputError):
            idf.read_graph(source)


@pytest.mark.parametrize(
    "text",
    [
        *(write(NETWORK.edges) for write in (str, repr)),
        str(WEIGHTED.edges(data=True)),
        str(WEIGHTED.edges(data="weight")),
        repr(WEIGHTED.adj),
        str(nx.to_dict_of_lists(NETWORK)),
        json.dumps(nx.to_dict_of_lists(NETWORK)),
        str(nx.node_link_data(NETWORK, edges="edges")),
        str(np.array(NETWORK.edges)),
        repr(np.array(NETWORK.edges)),
        nx.to_pandas_edgelist(NETWORK).to_json(),
        str(nx.to_pandas_edgelist(NETWORK).to_dict("list")),
        str(nx.to_pandas_edgelist(NETWORK).to_dict("records")),
        *("\n".join(nx.generate_edgelist(WEIGHTED, mark)) for mark in " ,\t"),
        *(path.read_text() for path in sorted(PRINTED.glob("graph-*"))),
        "G = nx.DiGraph([(1, 2), (2, 3), (3, 1), (3, 4)])",
        "ig.Graph(edges=[(1, 2), (2, 3), (3, 1), (3, 4)], directed=True)",
        "DiGraph({1: [2], 2: [3], 3: [1, 4]}, loops=True)",
        "[(1, 2, None), (2, 3, None), (3, 1, None), (3, 4, None)]",
        'Graph[{1 -> 2, 2 -> 3, 3 -> 1, 3 -> 4}, VertexLabels -> "Name"]',
        r"Graph[Range[4], {DirectedEdge[1, 2], 2 \[DirectedEdge] 3, 3 -> 1, 3 -> 4}]",
        "{1 -> 2 -> 3; 3 -> {1, 4}}",
        "Digraph(4, {[1, 2], [2, 3], [3, 1], [3, 4]})",
        "s = [1 2 3 3]; t = [2 3 1 4];\nG = digraph(s, t);",
        "[1 2; 2 3; 3 1; 3 4]",
        "[1 => 2, 2 => 3, 3 => 1, 3 => 4]",
        "g <- make_graph(c(1,2, 2,3, 3,1, 3,4))",
        "data.frame(to = c(2, 3, 1, 4), from = c(1, 2, 3, 3))",
        'needsPackage "Graphs"; G = digraph(toList(1..4), {{1,2},{2,3},{3,1},{3,4}}) -- a cycle',
        "nodes = [1, 2, 3, 4]\nedges = [(1, 2), (2, 3), (3, 1), (3, 4)]",
        "| from | to |\n|:---|---:|\n| 1 | 2 |\n| 2 | 3 |\n| 3 | 1 |\n| 3 | 4 |",
        "1 -| 2, 2--|3, 1 |- 3, 3 ⊣ 4",
        "1-|2\n2-|3\n3-|1\n3-|4",
        "1\t2\t+\n2\t3\t+-\n3\t1\t?\n3\t4\t-",
        "gene,regulator\n2,1\n3,2\n1,3\n4,3",
        "node,depends on\n2,1\n3,2\n1,3\n4,3",
    ],
    ids=lambda text: text[:20],
)
def test_listed_edges(text, tmp_path, cli):
    (path := tmp_path / "g.txt").write_text(text, encoding="utf-8")
    assert edges(text) == edges(path) == EDGES
    assert idf.read_graph(cli("convert", "--", text).out) == idf.read_graph(text)
    with pytest.raises((InputError, InputWarning), match=r"(?i)matrix|entry"):
        idf.read_graph(text, matrix="drift")


def test_a_single_pair():
    assert edges("(a, b)") == edges('{"edges": [["a", "b"]]}') == {("a", "b")}


def test_python_objects():
    assert edges(nx.to_dict_of_lists(NETWORK)) == edges(nx.to_dict_of_dicts(WEIGHTED)) == EDGES
    assert edges([("to", "from"), ("b", "a")]) == {("a", "b")}


@pytest.mark.parametrize(
    "source",
    [NETWORK, "two-cycle", "1->2", "digraph {{1,2},{2,3}}", "{(1, 2), (2, 3)}", "to,from\nb,a"],
)
def test_a_direction_for_what_cannot_be_a_matrix_changes_nothing(source):
    with pytest.warns(InputWarning, match="matrix='drift'.* has no effect"):
        assert idf.read_graph(source, matrix="drift") == idf.read_graph(source)


@pytest.mark.parametrize("source", [[[1, 2], [2, 3], [3, 1]], "0110\n1001", "-1"])
def test_a_direction_for_what_may_be_a_damaged_matrix_is_refused(source):
    with pytest.raises(InputError, match="matrix"), warnings.catch_warnings(action="ignore"):
        idf.read_graph(source, matrix="drift")


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{pmatrix} m_{11} & 0 \\ m_{21} & -\lambda \end{pmatrix}",
        "Matrix([[a, 0], [b, -c]])",
        "[* 0; * *]",
        "rbind(c(T, F), c(T, T))",
    ],
)
def test_symbols_are_free_entries(text):
    assert edges(text, matrix="drift") == {("1", "1"), ("1", "2"), ("2", "2")}


def test_names_around_a_matrix():
    for text in (
        'matrix(c(-1, 2, 0, -1), 2, dimnames = list(c("a", "b"), c("a", "b")))',
        "rbind(a = c(-1, 0), b = c(2, -1))",
        "pd.DataFrame([[2, -1], [-1, 0]], index=['b', 'a'], columns=['a', 'b'])",
        "{'nodes': ['a', 'b'], 'drift': [[-1, 0], [2, -1]]}",
    ):
        assert edges(text, matrix="drift") == {("a", "a"), ("a", "b"), ("b", "b")}
        assert read_drift(text, None) == (["a", "b"], [[-1, 0], [2, -1]])


def test_a_pasted_two_cycle_gets_its_own_verdict(cli):
    options = ("--matrix", "drift", "--orders", 2, "--known-noise", 2, "--json")
    assert cli("check", "[-1 1; 1 -1]", *options).json["verdict"] == "not_identifiable"


@pytest.mark.parametrize(
    "text",
    [
        "[-1 0; 2 -1]'",
        "np.array([[-1, 0], [2, -1]]).T",
        "t(matrix(c(-1, 2, 0, -1), 2))",
        "Transpose[{{-1, 0}, {2, -1}}]",
        "{{-1, 0}, {2, -1}} // Transpose",
        "rbind(c(-1, 0), c(2, -1)) %>% t()",
        "[[-1, 0], [2, -1]] + [[0, 1], [0, 0]]",
        r"\begin{pmatrix} -1 & 0 \\ 2 & -1 \end{pmatrix}^T",
        "Matrix([[-1, 0], [2, -1]], scan = columns)",
        "A = [-1 0; 2 -1]; B = [-1 1; 0 -1]",
        "[-1 0; 2 -1",
        "[-1 0; 2]",
        "[1 - 2 0; 2 -1 0; 0 0 1]",
        "[-1 0; NaN -1]",
        "[[1, 2], [2, 3], [3, 1]]",
        "[[1, 0, 1], [2, 0, 0]]",
        "matrix(c(-1, 2, 0), 2, 2)",
        "3×3 Matrix{Int64}:\n -1 0\n 2 -1",
        "M =\n\n   1.0e+03 *\n\n  -1.0000  0\n 0.0000  -2.0000\n",
        str(np.eye(40)),
        repr(np.eye(40)),
    ],
    ids=lambda text: text[:20],
)
def test_a_matrix_is_read_whole_or_not_at_all(text):
    with pytest.raises(InputError):
        idf.read_graph(text, matrix="drift")
    with pytest.raises(InputError):
        read_drift(text, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("array([[1, 2], [2, 1]])", "matrix or a list of edges"),
        ("[(-1, 1), (1, -1)]", "matrix or a list of edges"),
        ("Graph([(1, 2), (2, 3)])", "undirected"),
        ("graph {{1,2},{2,3}}", "undirected"),
        ("Graph[{1 -> 2}, DirectedEdges -> False]", "undirected"),
        ("Digraph([[2, 3], [1, 3], [1, 2]])", "GAP"),
        ("[[2], [3], [1, 4], []]", "children"),
        ("{'x': [1, 2], 'y': [2, 3]}", "columns of a table"),
        (pd.DataFrame(ARRAY).to_json(), "columns of a table"),
        ("[(p38 MAPK, erk)]", "comma is missing"),
        ("{raf -> p38 MAPK}", "comma is missing"),
        ("[((0, 0), (0, 1))]", "should|tuples"),
        ("{1: [2], 1: [3]}", "twice"),
        ("SparseArray[{{1, 2} -> 1}]", "'SparseArray' is not read"),
        ("y ~ a * b\nb ~ a", "no products"),
        ("y ~ a:b", "not a name"),
        ("digraph {a -| b}", "no name and no arrow"),
    ],
)
def test_doubtful_literals_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        idf.read_graph(text)


def test_formulas():
    expected = {("raf", "mek"), ("mek", "erk"), ("raf", "erk")}
    assert edges("mek ~ raf\nerk ~ mek + raf") == edges("mek~raf; erk~mek+raf") == expected
    assert edges("dagify(mek ~ raf, erk ~ 1 + mek +\n raf)") == expected
    model = "model <- '\n # factor\n f =~ x + 0.5*y\n y ~ 0*x\n x ~~ y\n x ~~ x\n'"
    graph = idf.read_graph(model, self_loops="listed")
    assert graph.edges == (("f", "x"), ("f", "y"))
    assert (graph.blunt_edges, graph.hidden_nodes) == ((("x", "y"),), ("f",))
    with pytest.warns(InputWarning, match="label"):
        assert edges("y ~ b1*x") == {("x", "y")}


@pytest.mark.parametrize(
    "text",
    [
        "M = [-2.5 0; 0.1 -1]; C2 = [1 2]; C3 = [1/3; -1];",
        "M =\n\n  -2.5  0\n  0.1  -1\n\nC2 =\n\n  1  2\n\nC_3 = diag([1/3, -1])",
        "{'drift': array([[-2.5, 0.], [0.1, -1.]]), 'noise': {2: (1, 2), 3: [Fraction(1, 3), -1]}}",
        'list(drift = rbind(c(-2.5, 0), c(.1, -1)), noise = list("2" = c(1, 2), "3" = c(1/3, -1)))',
        '{"M": [[-2.5, 0], [0.1, -1]], "C2": [1, 2], "C3": ["1/3", -1]}',
    ],
)
def test_parameters(text, tmp_path, cli):
    (path := tmp_path / "p.txt").write_text(text)
    parameter = idf.check_point(path).parameter
    assert parameter.drift == ((Fraction(-5, 2), 0), (Fraction(1, 10), -1))
    assert parameter.noise == {2: (1, 2), 3: (Fraction(1, 3), -1)}
    assert idf.check_point(text).parameter == parameter
    assert cli("check-point", text, "--json").json == cli("check-point", path, "--json").json


def test_no_pattern_has_a_possessive_group():
    """Python 3.11.2 matches them wrongly. Atomic groups do the same and are safe."""
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{\{?[0-9,]+\}\}?)\+")
    assert possessive.search("(?:a|b)++")
    sources = Path(idf.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if possessive.search(path.read_text("utf-8"))] == []
