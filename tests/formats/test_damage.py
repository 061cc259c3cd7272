"""Damaged files give a reading or the package's own error, never a crash."""

import json
import os
import random
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import identifiability as idf
from identifiability import InputError

pytestmark = pytest.mark.filterwarnings("ignore::identifiability.InputWarning")

ROUNDS = int(os.environ.get("DAMAGE_ROUNDS", "120"))
GRAPH = idf.read_graph("first-figure")
NETWORK = nx.DiGraph(GRAPH.edges)
GRAPH_FILES = [
    *(idf.format_graph("blunt-edges", format) for format in ("text", "dot", "graphml")),
    idf.format_graph(GRAPH, "digraph6"),
    "\n".join(nx.generate_gml(NETWORK)),
    json.dumps(nx.node_link_data(NETWORK, edges="edges")),
    json.dumps(nx.adjacency_data(NETWORK)),
    "[[0, 1], [1, 0.5]]",
    'Title\n,from,to,weight\n0,a,"b c",1\n1,b,a,0\n',
    "a b 1\nb c 0.5\n",
    ",a,b\na,0,1\nb,1,0\n",
    "0 1 0\n1 0 1\n0 1 0\n",
    "a\t1\tb\tc\nd\n",
    "dag { a [latent] a -> {b c} <- d }",
    "Graph Nodes:\na;b\n\nGraph Edges:\n1. a --> b\n",
    "[a][b|a][c|a:b]\n",
    "digraph({a,b}, {{a,{b}}}, Singletons=>{c})",
    "M = matrix(c(-1, 2, 0, -1), nrow = 2);",
    r"\begin{pmatrix} -1 & 0 \\ \frac{1}{2} & -1 \end{pmatrix}",
    "{'a': {'b': {'weight': 1}}, 'b': {}}",
    "Graph[{1 -> 2, 2 -> 3}]",
    "y ~ x + 2*z\nx ~~ z",
    "h [hidden] -> a -| b",
]
TABLE_FILES = [
    "Title\n\n,a,b\n0,1.5,2\n1,3,NA\n2,5,6\n",
    "a;b\n(s);(s)\n1,5;2\n3;4\n",
    "# a b\n1 2\n3.5 4\n",
]
PIECES = [*"\n\n\t ,,;\"'#<>{}[]()|-=&\\:.019aé\0", "->", "null", "[]", "{}", "\n\n", ",,", "1e999"]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 2, 5, 20, 10_000])
        new = rng.choice([b"", rng.choice(PIECES).encode(), data[start:end] * 2, rng.randbytes(1)])
        data = data[:start] + new + data[end:]
    return data


@pytest.mark.parametrize("text", GRAPH_FILES, ids=lambda text: text[:10])
def test_graph_files(text, tmp_path):
    rng, path, refused = random.Random(0), tmp_path / "graph", 0
    intact = idf.read_graph(text, matrix="drift" if text.startswith(("[[", "M =", "\\")) else None)
    assert len(intact.arcs) > 1
    for _ in range(ROUNDS):
        path.write_bytes(damaged(text.encode(), rng))
        options = rng.choice([{}, {}, {"header": True}, {"header": False}, {"matrix": "drift"}])
        try:
            graphs = idf.read_graphs(path, **options)
        except InputError:
            refused += 1
        else:
            assert all(idf.read_graph(idf.format_graph(graph)) == graph for graph in graphs)
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize("format", ["dot", "graphml", "digraph6"])
def test_a_file_cut_short_never_loses_edges_silently(format):
    text = idf.format_graph(GRAPH, format).rstrip()
    for length in range(len(text)):
        with pytest.raises(InputError):
            idf.read_graph(text[:length], format=format)


@pytest.mark.parametrize(
    "format",
    ["text", "edges", "matrix", "dot", "graphml", "gml", "json", "tetrad", "sif", "bnlearn"],
)
def test_the_wrong_format_is_no_crash(format):
    outcomes = []
    for text in GRAPH_FILES:
        with suppress(InputError):
            outcomes.append(idf.read_graph(text, format=format, undirected="cycle"))
    assert 0 < len(outcomes) < len(GRAPH_FILES)


@pytest.mark.parametrize("source", [*TABLE_FILES, "npy", "xlsx"], ids=lambda text: text[:5])
def test_tables(source, tmp_path):
    rng, path = random.Random(0), tmp_path / f"data.{source if source.isalpha() else 'csv'}"
    if source == "npy":
        np.save(path, np.eye(3))
    elif source == "xlsx":
        pd.DataFrame(np.eye(3), columns=list("abc")).to_excel(path)
    else:
        path.write_text(source)
    intact = path.read_bytes()
    header = False if source.startswith("#") else None
    assert len(idf.read_table(path, drop_missing=True, header=header).values) >= 2
    for _ in range(ROUNDS):
        path.write_bytes(damaged(intact, rng))
        with suppress(InputError):
            table = idf.read_table(path, drop_missing=True, header=rng.choice([None, True, False]))
            assert table.values.shape[1] == len(set(table.names))
            assert np.isfinite(table.values).all()
