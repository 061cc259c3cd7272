from contextlib import nullcontext

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import identifiability as idf
from identifiability import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

NAMES = ["IL-6", "NA", "p44/42"]
ADJACENCY = np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]])
ARCS = ((0, 1), (0, 2), (1, 2))
REVERSED = ((1, 0), (2, 0), (2, 1))


@pytest.fixture
def read(tmp_path):
    def from_file(text, **options):
        path = tmp_path / "graph.csv"
        path.write_text(text, encoding="utf-8")
        return idf.read_graph(path, self_loops="listed", **options)

    return from_file


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nb,c",
        "a b\nb  c # note",
        "a|b\nb|c",
        " a ; b ;;\n;;\n b ; c ;;",
        "sep=;\nSource;Target\na;b\nb;c",
        '"Cause","Effect"\n"a" ,"b"\n"b", "c"',
        "to,from\nb,a\nc,b",
        "id,Target node,Source node\n0,b,a\n1,c,b",
        ",source,target\n0,a,b\n1,b,c",
        ",x,y\n0,a,b\n1,b,c",
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"',
        '"","V1","V2"\n"1","a","b"\n"2","b","c"',
        "V1,V2\na,b\nb,c",
        "0,1\na,b\nb,c",
        "A network, 2024\n\nfrom,to\na,b\nb,c",
        "Edges a -> b\nfrom,to\na,b\nfrom,to\nb,c",
        "# target source\nb a\nc b",
        ",,\n,from,to\n,a,b\n,b,c",
        "a;b;0,5\nb;c;-1,5\nc;a;0,0",
        "x,y,w\na,b,0.1\nb,c,2",
        "from,to,edge\na,b,TRUE\nb,c,TRUE\nc,a,FALSE",
        "from,to,name\na,b,a->b\nb,c,b->c",
        "source,effect,target\na,inhibits,b\nb,activates,c",
        "a,b,+\nb,c,-",
        "a,b,activation\nb,c,activation",
        "a,->,b\nc,<-,b",
        "a b {'weight': 0.5}\nb c {}",
    ],
)
def test_edge_lists(read, text):
    graph = read(text)
    assert (graph.nodes, graph.edges) == (("a", "b", "c"), (("a", "b"), ("b", "c")))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1,2\n2,1", "12 21"),
        ("1,2", "12"),
        ("0 1\n1 2", "01 12"),
        ("0,1\n1,2\n2,0", "01 12 20"),
        ("1,2\n2,3\n3,1", "12 23 31"),
        ("i,j\n1,2\n2,1", "12 21"),
        ("from,to\n0,1\n1,0", "01 10"),
        ("1,2,1\n2,3,1\n3,1,0", "12 23"),
        ("1,2,0.5\n2,3,1\n3,1,2\n1,3,0", "12 23 31"),
        ("a,b\nc,d", "ab cd"),
        ("a,b,1\nb,a,1", "ab ba"),
        ("a,b,1", "ab"),
        ("a,b\nstart,end\nend,a", "ab startend enda"),
        ("from,to,sign\na,b,+\nb,c,-\nc,a,0", "ab bc"),
        ("1 1 2\n2 -1 3\n3 1 1\n3 -1 2", "12 23 31 32"),
        ("T,F\nF,N\nN,T", "TF FN NT"),
    ],
)
def test_small_edge_lists_are_not_matrices(read, text, edges):
    assert {source + target for source, target in read(text).edges} == set(edges.split())


@pytest.mark.parametrize(
    "text",
    [
        pd.DataFrame(ADJACENCY, NAMES, NAMES).to_csv(),
        pd.DataFrame(ADJACENCY, NAMES, NAMES).to_csv(index=False),
        pd.DataFrame(ADJACENCY, NAMES, NAMES).to_csv(header=False),
        pd.DataFrame(ADJACENCY, NAMES, NAMES).to_csv(index_label="from/to", sep="\t"),
        pd.DataFrame(ADJACENCY, columns=NAMES).to_csv(),
        pd.DataFrame(ADJACENCY, index=NAMES).to_csv(),
        pd.DataFrame(ADJACENCY > 0, NAMES, NAMES).to_csv(),
        pd.DataFrame(ADJACENCY * -0.25, NAMES, NAMES).to_csv(sep=";", decimal=","),
        pd.DataFrame(ADJACENCY, NAMES, NAMES).iloc[[2, 0, 1]].to_csv(),
        pd.DataFrame(ADJACENCY, NAMES, NAMES).to_string(),
        "My network\n\n" + pd.DataFrame(ADJACENCY, NAMES, NAMES).to_csv(),
        '"IL-6" "NA" "p44/42"\n"IL-6" 0 1 1\n"NA" 0 0 1\n"p44/42" 0 0 0',
        '"","IL.6","NA.","p44.42"\n"IL-6",0,1,1\n"NA",0,0,1\n"p44/42",0,0,0',
        "# IL-6,NA,p44/42\n0,1,1\n0,0,1\n0,0,0",
    ],
)
def test_named_matrices(read, text):
    graph = read(text, matrix="adjacency")
    assert (graph.nodes, graph.arcs) == (tuple(NAMES), ARCS)
    with pytest.warns(InputWarning, match="'from/to'") if "from/to" in text else nullcontext():
        assert read(text, matrix="drift").arcs == REVERSED
    with pytest.raises(InputError, match=r"matrix='adjacency'.*matrix='drift'"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "0 1 1\n0 0 1\n0 0 0",
        "0.0e+00 1.0e+00 1/2\n0.0e+00 -0.0 *\n0 0 0/3",
        "[[0, 1, 1], [0, 0, 1], [0, 0, 0]]",
        "     [,1] [,2] [,3]\n[1,]    0    1    1\n[2,]    0    0    1\n[3,]    0    0    0",
        '"","V1","V2","V3"\n"1",0,1,1\n"2",0,0,1\n"3",0,0,0',
        pd.DataFrame(ADJACENCY).to_csv(),
        pd.DataFrame(ADJACENCY).to_csv(index=False),
    ],
)
def test_unnamed_matrices(read, text):
    graph = read(text, matrix="adjacency")
    assert (graph.size, graph.arcs) == (3, ARCS)
    with pytest.raises(InputError, match="matrix='drift'"):
        read(text)


@given(st.data())
def test_a_matrix_is_never_misread_whatever_its_size_and_layout(tmp_path_factory, data):
    size = data.draw(st.integers(2, 5))
    values = data.draw(st.sampled_from([[0, 1], [0, 0, -2, 3], [0, 0.5, -1.0]]))
    entries = st.lists(st.sampled_from(values), min_size=size**2, max_size=size**2)
    drift = np.reshape(data.draw(entries), (size, size))
    names = data.draw(st.sampled_from([None, list("abcde")[:size], list(range(1, size + 1))]))
    text = pd.DataFrame(drift, names, names).to_csv(
        index=(header := data.draw(st.booleans())) and data.draw(st.booleans()), header=header
    )
    path = tmp_path_factory.getbasetemp() / "matrix.csv"
    path.write_text(text)
    graph = idf.read_graph(path, matrix="drift", self_loops="listed")
    assert (graph.size, set(graph.arcs)) == (size, {(a, b) for b, a in np.argwhere(drift)})


def test_a_symmetric_pattern_needs_no_direction(read):
    assert read(",a,b\na,-1,2\nb,3,0").edges == (("a", "a"), ("a", "b"), ("b", "a"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n1,0", "could be a matrix or a list of edges"),
        (",a,b\na,0,NaN\nb,1,0", "row 'a', column 'b' is 'NaN'"),
        (",a,b\na,0,\nb,1,0", "row 'a', column 'b' is empty"),
        (",a,b\na,0,inf\nb,1,0", "row 'a', column 'b' is 'inf'"),
        (",raf,mek\nraf,0,1\nmekk,1,0", "Did you mean 'mek'"),
        (",a,a\na,0,1\nb,1,0", "Two columns"),
        ("0,1,0,0\n0,0,1,0\n0,0,0,1", "not square"),
        (",a,b,c\na,0,1,0\nb,0,0,1", "not square"),
        ("a,b,c\n0,1,0\n0,0,1", "not square"),
        ("0,-1,0\n0,0\n1,0,0", "empty"),
        ("x,y\n0.1,2.5\n0.7,1.5\n0.2,0.1", "table of numbers"),
        ("a,b,1\nb,c,NaN", "Line 2.*'NaN'"),
        ("from,to,weight\na,b,1\nb,c,", "Line 3.*missing"),
        ("from,to\na,b\n,c", "Line 3.*no source"),
        ("from,to\na,b,c\nb,c", "Line 2 has 3 cells"),
        ('from,to\n"a,b\nb,c', "line 2 is not closed"),
        ("a b c\nb c d\nc a b", "more than a source and a target"),
        ("a - b\nb - c", "not clear"),
        ("from,to,mark\na,b,o->", "leaves a direction open"),
        ("a\nb", "one column"),
        ("from,to\n", "header but no edge"),
        (",a,b\na,0,1\nb,0,0\n\n,a,b\na,0,0\nb,1,0", "not square"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message", "count"),
    [
        ("Ursache,Wirkung\nraf,mek", "header=True", 2),
        ("from,to,lag\na,b,0\nb,c,2", "read as edges", 2),
        ("from,to,gold\na,b,0\nb,c,1", "not read as edges", 1),
        ("x,y\na,b\nb,c", "header=True", 3),
        ("Exported,today\nfrom,to\na,b", "lines above it", 1),
        ("a,b\n5,2\n3,9", "If it is a matrix", 2),
        ("a,b\n#1,b", "skipped as a comment", 1),
        ("Network\na,b\nb,c", "If it is a title", 2),
        ("My network\na,b\nb,c", "skipped as a title", 2),
        ("source,target\ntarget,x", "header=False", 1),
    ],
)
def test_doubts_are_voiced(read, text, message, count):
    with pytest.warns(InputWarning, match=message):
        assert len(read(text).edges) == count


def test_the_header_flag_settles_it(read):
    assert read("Ursache,Wirkung\nraf,mek", header=True).edges == (("raf", "mek"),)
    with pytest.warns(InputWarning, match="skipped as the header"):
        assert read("a,b\nb,c", header=True).edges == (("b", "c"),)
    assert read("source,target", header=False).edges == (("source", "target"),)


@pytest.mark.parametrize(
    "source",
    [
        ADJACENCY,
        ADJACENCY > 0,
        ADJACENCY.tolist(),
        ADJACENCY.astype(object),
        sparse.csr_array(ADJACENCY),
        sparse.coo_matrix(ADJACENCY),
        pd.DataFrame(ADJACENCY),
        pd.DataFrame(ADJACENCY, columns=NAMES),
        pd.DataFrame(ADJACENCY, NAMES, NAMES).iloc[::-1],
        pd.DataFrame(ADJACENCY, NAMES, NAMES).reset_index(),
    ],
)
def test_python_matrices_need_their_orientation(source):
    assert idf.read_graph(source, matrix="adjacency", self_loops="listed").arcs == ARCS
    assert idf.read_graph(source, matrix="drift", self_loops="listed").arcs == REVERSED
    with pytest.raises(InputError, match="direction matters"):
        idf.read_graph(source)


def test_python_edge_lists_and_missing_values():
    frame = pd.DataFrame({"target": ["b", "a"], "source": ["a", "b"], "weight": [1.5, 0]})
    assert idf.read_graph(frame, self_loops="listed").edges == (("a", "b"),)
    assert idf.read_graph([("a", "b")], self_loops="listed").edges == (("a", "b"),)
    assert idf.read_graph([(1, 2), (2, 1)], self_loops="listed").arcs == ((0, 1), (1, 0))
    with pytest.raises(InputError, match="keep_default_na"):
        idf.read_graph(frame.replace("b", None))
    for array in (np.array([[0, np.nan], [1, 0]]), np.ma.masked_equal([[0, 9], [1, 0]], 9)):
        with pytest.raises(InputError, match="row '1', column '2'"):
            idf.read_graph(array, matrix="drift")


def test_binary_files(tmp_path):
    np.save(tmp_path / "m.npy", ADJACENCY)
    assert idf.read_graph(tmp_path / "m.npy", matrix="drift", self_loops="listed").arcs == REVERSED
    book = openpyxl.Workbook()
    for row in (["Edges"], [], ["from", "to"], [1, "007"]):
        book.active.append(row)
    book.save(tmp_path / "e.xlsx")
    assert idf.read_graph(tmp_path / "e.xlsx", self_loops="listed").edges == (("1", "007"),)
