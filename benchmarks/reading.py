"""How the time to read a graph grows with its size.

Run as `python benchmarks/reading.py [SMALL LARGE]`; the sizes are 100,000 and 1,000,000.
"""

import json
import random
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pydot
from timing import best_time, print_table

import identifiability as idf


def random_edges(count):
    """Distinct edges, ten from each node."""
    rng, nodes = random.Random(0), [f"v{i}" for i in range(count // 10)]
    return nodes, [(source, target) for source in nodes for target in rng.sample(nodes, 10)]


def lines(template, items):
    return "".join(template.format(*item) + "\n" for item in items)


def graph_files(count):
    nodes, edges = random_edges(count)
    named = [(node,) for node in nodes]
    parents = {node: [] for node in nodes}
    for source, target in edges:
        parents[target].append(source)
    yield "graph text", lines("{} -> {}", edges)
    yield "graph text, quoted names", lines('"{}" -> "{}"', edges)
    yield "CSV with weights", "from,to,weight\n" + lines("{},{},0.5", edges)
    yield "SIF", lines("{}\t1\t{}", edges)
    yield "DOT", "digraph {\n" + lines("{} -> {};", edges) + "}"
    yield "dagitty", "dag {\n" + lines("{} -> {}", edges) + "}"
    graphml = lines('<node id="{}"/>', named) + lines('<edge source="{}" target="{}"/>', edges)
    yield "GraphML", f'<graphml><graph edgedefault="directed">{graphml}</graph></graphml>'
    gml = lines('node [id "{}"]', named) + lines('edge [source "{}" target "{}"]', edges)
    yield "GML", f"graph [directed 1\n{gml}]"
    links = [{"source": source, "target": target} for source, target in edges]
    yield "JSON", json.dumps({"nodes": [{"id": node} for node in nodes], "edges": links})
    tetrad = lines("{0}. {1[0]} --> {1[1]}", enumerate(edges, 1))
    yield "Tetrad", f"Graph Nodes:\n{';'.join(nodes)}\n\nGraph Edges:\n{tetrad}"
    yield "bnlearn", "".join(f"[{n}|{':'.join(p)}]" if p else f"[{n}]" for n, p in parents.items())
    yield "Macaulay2", "digraph {" + ",".join(f"{{{a},{b}}}" for a, b in edges) + "}"
    # These two spell out every entry, so they get a dense graph with about as many edges.
    dense = np.random.default_rng(0).integers(2, size=(int((2 * count) ** 0.5),) * 2)
    yield "CSV matrix", pd.DataFrame(dense).to_csv()
    yield "digraph6", idf.format_graph(idf.read_graph(dense, matrix="drift"), "digraph6")


def networkx_time(count, path):
    path.write_text(lines("{} {}", random_edges(count)[1]))
    return best_time(lambda: nx.read_edgelist(path, create_using=nx.DiGraph), 1)


def time_graphs(count, path):
    times = {"baseline: networkx.read_edgelist": networkx_time(count, path)}
    for format, text in graph_files(count):
        path.write_text(text)
        matrix = "drift" if "matrix" in format else None
        times[format] = best_time(partial(idf.read_graph, path, matrix=matrix), 1)
    return times


def compare(measure, unit, sizes, path):
    measure(1000, path)  # Imports are not part of reading.
    small, large = (measure(size, path) for size in sizes)
    baseline = next(iter(large.values()))
    print_table(
        ["format", *(f"{size:,} {unit}" for size in sizes), "growth", "ratio to baseline"],
        [
            [
                name,
                f"{small[name]:.3f} s",
                f"{t:.2f} s",
                f"{t / small[name]:.1f}",
                f"{t / baseline:.2f}",
            ]
            for name, t in large.items()
        ],
    )


def compare_with_pydot():
    cases = {
        "1,000 edges": "digraph {" + lines("{} -> {};", random_edges(1000)[1]) + "}",
        **{f"{d} nested subgraphs": "digraph " + "{" * d + "{a -> b}" + "}" * d for d in (4, 8)},
    }
    rows = []
    for name, text in cases.items():
        ours = best_time(partial(idf.read_graph, text))
        with warnings.catch_warnings(action="ignore"):
            theirs = best_time(partial(pydot.graph_from_dot_data, text), 1)
        rows.append([name, f"{ours:.4f} s", f"{theirs:.2f} s", f"{theirs / ours:,.0f}"])
    print_table(["DOT", "read_graph", "pydot", "ratio"], rows)


if __name__ == "__main__":
    sizes = [int(size) for size in sys.argv[1:]] or [100_000, 1_000_000]
    with tempfile.TemporaryDirectory() as folder:
        compare(time_graphs, "edges", sizes, Path(folder, "graph"))
    compare_with_pydot()
