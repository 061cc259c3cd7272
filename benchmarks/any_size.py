"""Graphs of thousands of nodes: `check` and `verify` together, beside one dense check at d = 24.

Run with: python benchmarks/any_size.py [FILE]
FILE is a gene network that is not identifiable at order 2 with all self-loops and known noise, such
as GeneNetWeaver's E. coli network from RegulonDB 6.7.
"""

import random
import sys
import tracemalloc
from collections import Counter
from pathlib import Path

from check import dense_ranks, sparse_cyclic_graph
from timing import best_time, print_table

import identifiability as idf
from identifiability.model.connectivity import strong_components
from identifiability.stability import decide_stability

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
SAMPLES = {100: 100, 1000: 20, 10_000: 5}


def without_a_quarter(size, arcs, rng):
    loops = [(i, i) for i in rng.sample(range(size), size - size // 4)]
    return idf.Graph.numbered(size, [*arcs, *loops])


def random_edges(size, count, rng):
    return [tuple(rng.sample(range(size), 2)) for _ in range(count)]


def cycle_with_random_edges(size, rng):
    cycle = [(i, (i + 1) % size) for i in range(size)]
    return without_a_quarter(size, cycle + random_edges(size, size, rng), rng)


def ring_with_short_edges(size, rng):
    cycle = [(i, (i + 1) % size) for i in range(size)]
    back = [(i, (i - rng.randint(1, 5)) % size) for i in range(size)]
    return without_a_quarter(size, cycle + back, rng)


def tree_in_both_directions(size, rng):
    arcs = [(rng.randrange(node), node) for node in range(1, size)]
    return without_a_quarter(size, arcs + [(b, a) for a, b in arcs], rng)


def strong_core(size, rng):
    """The largest strong component among 3 random edges a node, of about this many nodes."""
    larger = round(size / 0.885)
    arcs = random_edges(larger, 3 * larger, rng)
    at = {node: i for i, node in enumerate(max(strong_components(larger, arcs), key=len))}
    return without_a_quarter(len(at), [(at[a], at[b]) for a, b in arcs if a in at and b in at], rng)


def gene_network(size, rng, pairs=12):
    """A tenth of the nodes regulate the others, and some pairs of them regulate each other."""
    regulators = size // 10
    arcs = [(rng.randrange(min(b, regulators)), b) for b in range(1, size) for _ in range(2)]
    for a, b in zip(*[iter(rng.sample(range(regulators), 2 * pairs))] * 2, strict=True):
        arcs += [(a, b), (b, a)]
    return idf.Graph.numbered(size, arcs).with_self_loops("all")


def check_and_verify(graph, options):
    result = idf.check(graph, **options)
    assert idf.verify(result)["verdict"] == result.verdict and result.stable
    return result.verdict


def megabytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def speed(files):
    baseline = best_time(lambda: dense_ranks(sparse_cyclic_graph(24), (2, 3)), 2)
    jobs = [
        (make.__name__.replace("_", " "), [make(size // n, random.Random(1)) for n in (10, 1)], how)
        for make, size, how in [
            (cycle_with_random_edges, 10_000, {}),
            (ring_with_short_edges, 10_000, {}),
            (gene_network, 5000, GAUSSIAN),
        ]
    ]
    jobs += [(f.name, [idf.read_graph(f, self_loops="all")], GAUSSIAN) for f in files]
    rows = []
    for name, graphs, options in jobs:
        runs = [lambda g=graph, o=options: check_and_verify(g, o) for graph in graphs]
        verdict, seconds = runs[-1](), [best_time(run) for run in runs]
        memory = [megabytes(run) for run in runs]
        growth = [f"{v[1] / v[0]:.0f}" if len(v) > 1 else "" for v in (seconds, memory)]
        figures = f"{seconds[-1]:.2f}", f"{seconds[-1] / baseline:.2f}", f"{memory[-1]:.0f}"
        rows.append([name, f"{graphs[-1].size:,}", f"`{verdict}`", *figures, *growth])
    print(f"The dense check at d = 24 takes {baseline:.2f} s.\n")
    header = ["graph", "nodes", "verdict", "seconds", "ratio", "MB"]
    print_table([*header, "time over a tenth", "memory over a tenth"], rows)


def verifying():
    rows, graph = [], sparse_cyclic_graph(50)
    for method in ("computation", "auto"):
        certificate = idf.check(graph, method=method).certificate
        checking = best_time(lambda m=method: idf.check(graph, method=m).certificate, 5)
        seconds = best_time(lambda c=certificate: idf.verify(c), 5)
        rows.append(
            [f"`{method}`", f"{checking:.4f}", f"{seconds:.4f}", f"{seconds / checking:.2f}"]
        )
    print_table(["method at d = 50", "check (s)", "verify (s)", "ratio"], rows)


def shares():
    rows = []
    families = cycle_with_random_edges, strong_core, ring_with_short_edges, tree_in_both_directions
    for make in families:
        rows.append([make.__name__.replace("_", " ")])
        for size, count in SAMPLES.items():
            graphs = (make(size, random.Random(seed)) for seed in range(count))
            found = Counter(decide_stability(graph).stable for graph in graphs)
            rows[-1].append(f"{found[True]} / {found[False]} / {found[None]}")
    print("Stable / empty / unsettled:\n")
    print_table(["family", *(f"{size:,} nodes" for size in SAMPLES)], rows)


if __name__ == "__main__":
    speed([Path(name) for name in sys.argv[1:]])
    verifying()
    shares()
