"""Near relatives of the usual pastes: each is read rightly, warned about, or refused."""

import pytest

import identifiability as idf
from identifiability import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")


def edges(source, **options):
    return {a + b for a, b in idf.read_graph(source, **options).edges if a != b}


@pytest.mark.parametrize(
    "text",
    [
        "parents = {'b': ['a'], 'c': ['b']}",
        '{"parents": {"b": ["a"], "c": ["b"]}}',
        '{"network": {"a": ["b"], "b": ["c"]}}',
        "G.pred = {'a': {}, 'b': {'a': {}}, 'c': {'b': {}}}",
        '{"graph": {"nodes": ["a", "b", "c"], "edges": [["a", "b"], ["b", "c"]]}}',
        '{"edges": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]}',
        "node,children\na,b\nb,c\nc,",
        "V = {a, b, c}, E = {(a, b), (b, c)}",
        "G = nx.DiGraph()\nG.add_edges_from([('a', 'b'), ('b', 'c')])",
        "[(‘a’, ‘b’), (“b”, “c”)]",
        "[(u'a', u'b'), (:b, :c)]",
        "[('to', 'from'), ('b', 'a'), ('c', 'b')]",
        "graph_from_edgelist(rbind(c('a', 'b'), c('b', 'c')))",
        'dagify(b ~ a, c ~ b, exposure = "a", outcome = "c")',
        "from,to,edge\na,b,T\nb,c,T\nc,a,F",
        "from,to,present\na,b,Y\nb,c,Y\nc,a,N",
        "digraph {a -> b\nc -> b\n[dir=back]}",
        "digraph {a -> b; edge [dir=back]; c -> b;}",
        "digraph {a -> b\n-> c;}",
    ],
)
def test_edges(text):
    assert edges(text) == {"ab", "bc"}


@pytest.mark.parametrize(
    "text",
    [
        r"$$\mathbf{M} = \begin{pmatrix} -1 & 0 \\ 2 & -1 \end{pmatrix}$$",
        "[[–1, 0], [2, –1]]",
        "> M\n     [,1] [,2]\n[1,]   -1    0\n[2,]    2   -1\n> ",
        "##      [,1] [,2]\n## [1,]   -1    0\n## [2,]    2   -1",
        ">>> M = np.array([[-1, 0],\n...               [2, -1]])",
        "> M <- matrix(c(-1, 2,\n+ 0, -1), 2)",
        "digraph({1,2}, matrix {{0,0},{1,0}})",
    ],
)
def test_drift_matrices(text):
    assert edges(text, matrix="drift") == {"12"}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[[-1, 2] [0, -1]]", "columns in Julia"),
        ("[[-1; 2] [0; -1]]", "columns in Julia"),
        ("[[-1, 0], [0f0, -1]]", "does not say whether"),
        ('{"a": {"parents": []}, "b": {"parents": ["a"]}}', "neither a list of nodes"),
        ("[-1 0; NA_real_ -1]", "does not say whether"),
        ("{{-1, 0}, {Indeterminate, -1}}", "does not say whether"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(InputError, match=reason):
        idf.read_graph(text, matrix="drift")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("a -> b, b -> c.", "full stop"),
        ("a->b，b->c", "another notation"),
        (r"a -> b\nb -> c", "another notation"),
        ("from,to\n'a','b'\n'b','c'", "another notation"),
        ("node,parents\na,None\nb,a", "no source"),
        ("a-.->b", "another notation"),
        ("a:b\nb:c", "read as one node"),
        ("CF\nCU\nCV", "graph6"),
        ("b from a\nc from b", "cause stands last"),
        ("# columns: target, source\nb a\nc b", "targets stand first"),
        ("from,to,direction\na,b,out\nc,b,in", "'in' were read as edges"),
        ("from,to,effect\na,b,activation\nc,a,none", "'none' were read as edges"),
        ("edge_index = tensor([[0, 1, 2], [1, 2, 0]])", "one row holds the sources"),
    ],
)
def test_doubts(text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        idf.read_graph(text)
