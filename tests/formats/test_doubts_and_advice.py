"""What is not read is named, what is doubtful is said, and the advice works when followed."""

import re
import shlex
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import identifiability as idf
from identifiability import InputError, InputWarning, TooLargeError
from identifiability.formats.graphs import counting
from identifiability.formats.tokens import Tokens

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

PRINTED = Path(__file__).with_name("printed")
PATH = nx.DiGraph([("raf", "mek"), ("mek", "erk")])
STACKED = nx.to_pandas_adjacency(PATH).stack()


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "file.txt").write_text(text, encoding="utf-8")
        return tmp_path / "file.txt"

    return write


def edges(source, **options):
    return set(idf.read_graph(source, self_loops="listed", **options).edges)


@pytest.mark.parametrize("path", sorted(PRINTED.glob("unread-*")), ids=lambda path: path.stem)
def test_what_real_programs_write_is_named(path):
    with pytest.raises(InputError, match=f"(?i)looks like.*{path.stem[7:]}.*not read"):
        idf.read_graph(path)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("targets, factors\nmek, raf\nraf, !erk", "Boolean rules"),
        ("mek, raf\nakt, erk & mek", "Boolean rules"),
        ("mek* = raf\nraf* = not erk", "Boolean rules"),
        ("# raf\nmek 0.5\n# mek\nerk 2", "LGL"),
        ("graph TD\n  A[Raf] --> B[Mek]", "Mermaid"),
        ("flowchart LR; a --> b", "Mermaid"),
        ("@startuml\na -> b\n@enduml", "PlantUML"),
        ("\\draw[->] (a) -- (b);", "TikZ"),
        ("dx/dt = -x + y\ndy/dt = -y", "differential equations"),
        ("raf:\n  - mek\nmek:\n  - erk", "YAML"),
        ("p edge 3 2\ne 1 2\ne 2 3", "DIMACS"),
        ("9\na b\n1.0\n0.5 1.0\n", "covariance"),
        ("diagraph {\na -> b;\n}", "'digraph'"),
        (str(PATH), "networkx"),
        ("\n".join(nx.generate_network_text(PATH)), "networkx"),
        ("\n".join(nx.generate_edgelist(nx.grid_2d_graph(2, 2), ",", data=False)), "tuples"),
        (str(sparse.csr_array(np.eye(2))), "sparse"),
    ],
)
def test_other_notations_are_named(file, text, name):
    with pytest.raises(InputError, match=name):
        idf.read_graph(file(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("raf -> mek, b1, NA", "labels or values"),
        ("raf -> mek, up\nmek -> erk, down", "labels or values"),
        ("a -> b:0.5", "another notation"),
        ("G=a->b", "another notation"),
        ("A[Raf] --> B[Mek]", "another notation"),
        ("a -> b, a+b -> c", "another notation"),
        ("a\t!b\nb\ta", "another notation"),
        ('"M = [-1 0"\n"2 -1]"', "No edge"),
        ("010\n001\n000", "No edge"),
        ("first\n# second\nthird", "No edge"),
        ("4 3\n0 1\n1 2\n2 0", "count the nodes"),
        ("wer,wen,weight\na,b,1\nb,c,2", "their direction"),
        ("node,parents\nb,a\nc,a;b", "lists several"),
        ("b regulated_by a\nc regulated_by b", "cause stands last"),
        ("[[1, 2], [3]]", "children"),
    ],
)
def test_doubts_are_voiced(file, text, message):
    with pytest.warns(InputWarning, match=message):
        idf.read_graph(file(text))


@pytest.mark.parametrize("separator", [" -> ", ",", "\t", " "])
def test_real_names_raise_no_doubt(file, separator):
    names = ["IL-6", "p44/42", "CD3(+)", "[Ca]", "NF-κB", "HLA-A*02:01", "x_{1}", "glc[c]", "Ca2+"]
    names += ["5'UTR", "x(1)", "a.b", "CD4+CD8-", "GO:0001", "IL-6"]
    for start in range(len(names) - 2):
        one, two, three = names[start : start + 3]
        text = f"{one}{separator}{two}\n{two}{separator}{three}\n"
        assert edges(text if ">" in text else file(text)) == {(one, two), (two, three)}


@pytest.mark.parametrize(
    "header", ["outcome,x", "y,regulator", "Wirkung,Ursache", "protein,activated by", "child,dad"]
)
@pytest.mark.parametrize("stated", [None, True])
def test_a_header_that_puts_targets_first_is_not_read_backwards(file, header, stated):
    with pytest.raises(InputError, match="which way"):
        idf.read_graph(file(f"{header}\nmek,raf\nerk,mek"), header=stated)


@pytest.mark.parametrize(
    "text",
    [STACKED.to_csv(), *(STACKED.reset_index().to_csv(index=index) for index in (True, False))],
)
def test_the_entries_of_a_matrix_follow_its_direction(file, text):
    with pytest.warns(InputWarning, match="row -> column"):
        assert edges(file(text)) == set(PATH.edges)
    assert edges(file(text), matrix="adjacency") == set(PATH.edges)
    assert edges(file(text), matrix="drift") == set(PATH.reverse().edges)


@pytest.mark.parametrize(
    ("text", "outcomes"),
    [
        ("3 2\n1 2\n2 3", {"--header": "12 23", "--no-header": "12 23 32"}),
        (
            "array([[0, 1], [0, 0]])",
            {"--matrix adjacency": "12", "--matrix drift": "21", "--format edges": "00 01"},
        ),
        ("[-1 2; 0 0]", {"--matrix adjacency": "11 12", "--matrix drift": "11 21"}),
        ("Graph([(1, 2)])", {"--undirected cycle": "12 21", "--undirected blunt": ""}),
        (
            "row,col\n2,1\n3,2\n4,3",
            {"--format edges": "21 32 43", "--matrix adjacency": "21 32 43"},
        ),
        ("a\tb=c\nb=c\td", {"--format edges": "ab=c b=cd"}),
        ("01\n10", {"--format text": ""}),
    ],
)
def test_each_flag_that_a_message_offers_settles_the_matter(cli, file, text, outcomes):
    warnings.simplefilter("always")
    command = ("convert", file(text), "--self-loops", "listed", "--json")
    offered = re.findall(r"--(?:(?:no-)?header|\w+ \w+)", " ".join(cli(*command).err.split()))
    assert set(offered) == set(outcomes)
    for flag, expected in outcomes.items():
        outcome = cli(*command, *shlex.split(flag))
        assert (outcome.status, outcome.err) == (0, "")
        assert {a + b for a, b in outcome.json["graphs"][0]["edges"]} == set(expected.split())


@pytest.mark.parametrize("text", ["[1, 2]", "[[2], [1, 3], []]", "a: b\nb: c", "foo([[1]])"])
def test_each_literal_that_a_message_offers_is_read(text):
    with pytest.raises(InputError) as refusal:
        idf.read_graph(text)
    offered = re.findall(r"\[[\[(].*?[\])]\]|\{.*?\}", str(refusal.value))
    assert offered
    for example in offered:
        assert edges(example, matrix="drift" if "-1" in example else None)


def test_the_exports_that_messages_offer_are_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid, matrix = nx.DiGraph([((0, 0), (0, 1))]), sparse.csr_array([[0, 0.5], [0, 0]])
    names = {"networkx": nx, "numpy": np, "G": grid, "M": matrix}
    for text, options in (("(0, 0) (0, 1) {}", {}), (str(matrix), {"matrix": "drift"})):
        with pytest.raises(InputError) as refusal:
            idf.read_graph(text)
        call, name = re.search(r" with (\w+\.\w+\(.*?'(.*?)'.*?\))\. ", str(refusal.value)).groups()
        eval(call, names)
        assert len(edges(Path(name), **options)) == 1


@pytest.mark.parametrize("arguments", [["1-"], ["raf--"], ["1-", "2-"], ["a", "-"]])
def test_what_the_shell_leaves_of_an_arrow_gets_the_advice_to_quote(cli, arguments):
    outcome = cli("check", *arguments)
    assert outcome.status == 2 and "quotes" in outcome.err


def test_a_tokeniser_cannot_stand_still():
    with pytest.raises(InputError, match="cannot be read"):
        Tokens(re.compile(r"(?P<bare>a*)"), "b")


@pytest.mark.parametrize(
    ("format", "start", "piece"),
    [
        ("digraph6", "", "&@?\n"),
        ("bnlearn", "", "[a]\n"),
        ("dot", "", "digraph {a}"),
        ("dot", "digraph {", "a -> b;"),
        ("text", "", "a -> b\n"),
        ("gml", "graph [", "node [id 1]"),
        ("graphml", "<graphml><graph>", '<edge source="a" target="b"/>'),
        ("table", "a,b\na,b\na,b\n", "a,b\n"),
    ],
)
def test_counts_are_refused_before_reading(monkeypatch, format, start, piece):
    for limit in ("MAX_GRAPHS", "MAX_NODES", "MAX_EDGES"):
        monkeypatch.setattr(counting, limit, 10)
    counting.check_counts(start + piece * 9, format)
    with pytest.raises(TooLargeError):
        counting.check_counts(start + piece * 11, format)


def test_a_million_and_one_graphs_are_refused_unread():
    with pytest.raises(TooLargeError, match="1,000,000 graphs"):
        idf.read_graphs("&@?\n&broken\n" + "&@?\n" * 999_999)


def test_a_symmetric_matrix_follows_the_option_for_undirected_edges():
    graph = idf.read_graph(pd.DataFrame([[0, 1], [1, 0]]), format="matrix", undirected="blunt")
    assert (len(graph.arcs), graph.blunt) == (2, ((0, 1),))
