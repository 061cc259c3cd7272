"""`learn` and the lasso on the flow cytometry data of Sachs et al. (2005).

Run as `python benchmarks/sachs.py DATA GRAPH`, with the table of nine conditions and the consensus
graph from github.com/cmu-phil/example-causal-datasets.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from lasso import adjacency, average_precision, between_nodes, lasso_scores
from timing import print_table

import identifiability as idf

TARGETS = {
    "aktinhib": "akt",
    "g0076": "pkc",
    "psitect": "pip2",
    "u0126": "mek",
    "ly": "pip3",
    "pma": "pkc",
    "b2camp": "pka",
}


def row(name, truth, scores, chosen, fit):
    right, turned = (chosen & truth).sum(), (chosen & ~truth & truth.T).sum()
    return [name, chosen.sum(), right, turned, f"{average_precision(truth, scores):.2f}", fit]


def main(data, graph):
    table, consensus = pd.read_csv(data, sep="\t"), idf.read_graph(Path(graph))
    nodes = list(consensus.nodes)
    truth = adjacency(consensus.edges, nodes)
    reference = table[(table[[*TARGETS, "icam2"]] == 0).all(axis=1)]
    runs = {"`learn`, reference condition": (reference, {})}
    for kind in ("noise", "hard"):
        # ICAM-2 has no measured target, so it may change the noise of any node.
        marks = {"icam2": ("noise", nodes)} | {c: (kind, node) for c, node in TARGETS.items()}
        runs[f"`learn`, nine conditions, `{kind}`"] = (table, marks)
    rows = []
    for name, (rows_used, marks) in runs.items():
        found = idf.learn(rows_used, columns=nodes, indicators=marks)
        print(found, end="\n\n", flush=True)
        test = found.estimate and found.estimate.fit_test
        fit = "not tested"
        if test:
            fit = f"χ² = {test.statistic:,.0f} on {test.degrees_of_freedom:,.0f}"
        rows.append(row(name, truth, found.scores, adjacency(found.edges, nodes), fit))
    for name, rows_used in {"reference condition": reference, "all rows pooled": table}.items():
        scores = lasso_scores(rows_used[nodes].to_numpy()) * (1 - np.eye(len(nodes)))
        chosen = scores >= np.sort(between_nodes(scores))[-truth.sum()]
        rows.append(row(f"lasso, {name}", truth, scores, chosen & (scores > 0), ""))
    print_table(["method", "edges", "in the consensus", "reversed", "precision", "fit"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", idf.EstimationWarning)
    main(*sys.argv[1:])
