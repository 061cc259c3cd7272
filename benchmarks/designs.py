"""Hidden nodes beside a dense Jacobian modulo a prime, and `advise` beside `check`.

Run with: python benchmarks/designs.py [GRAPH], where GRAPH is a file for the advice, such as the
consensus graph of Sachs et al.
"""

import random
import sys
from math import log
from pathlib import Path

from timing import best_time, print_table

import identifiability as idf

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from design_reference import DenseDesign

SIZES, DENSE_SIZE = (12, 24, 36, 50), 24
GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def sparse_graph(size):
    """A cycle through all nodes, as many random edges, and every self-loop."""
    rng = random.Random(size)
    arcs = [(i, (i + 1) % size) for i in range(size)] + [(i, i) for i in range(size)]
    arcs += [tuple(rng.sample(range(size), 2)) for _ in range(size)]
    graph = idf.Graph.numbered(size, arcs)
    return graph, rng.sample(graph.nodes, 3)


def local_verdicts():
    graph, hidden = sparse_graph(DENSE_SIZE)
    answers = []
    dense = best_time(lambda: answers.append(DenseDesign(graph, (2, 3), hidden=hidden).answer()), 1)
    assert idf.check(graph, hidden=hidden, proof_time=0).local_ratio_classes == answers[0][2]
    before = None
    for size in SIZES:
        graph, hidden = sparse_graph(size)
        result = idf.check(graph, hidden=hidden, proof_time=0)
        seconds = best_time(lambda g=graph, h=hidden: idf.check(g, hidden=h, proof_time=0))
        verify = best_time(lambda r=result: idf.verify(r), 1)
        growth = f"d^{log(seconds / before[1], size / before[0]):.1f}" if before else ""
        before = size, seconds
        yield (
            size,
            result.verdict,
            f"{seconds:.2f}",
            f"{dense / seconds:.1f}",
            growth,
            f"{verify:.2f}",
        )
    yield DENSE_SIZE, "dense Jacobian", f"{dense:.2f}", "1", "", ""


def advice(graph):
    for name, options in (("known", GAUSSIAN), ("unknown", {"orders": (2,)})):
        plain = best_time(lambda o=options: idf.check(graph, **o), 9)
        for node in graph.nodes:
            found = []
            job = lambda o=options, v=node, f=found: f.append(idf.advise(graph, hidden=[v], **o))  # noqa: E731
            seconds = best_time(job, 1)
            yield (
                name,
                node,
                found[0].verdict,
                len(found[0].remedies),
                f"{seconds:.2f}",
                f"{seconds / plain:.0f}",
            )


if __name__ == "__main__":
    header = ("nodes", "verdict", "seconds", "dense at 24 / this", "growth", "verify")
    print_table(header, list(local_verdicts()))
    graph = idf.read_graph(Path(sys.argv[1])) if sys.argv[1:] else sparse_graph(11)[0]
    print_table(
        (
            "noise",
            "hidden",
            "verdict",
            "remedies",
            "seconds",
            "checks with no hidden node",
        ),
        list(advice(graph)),
    )
