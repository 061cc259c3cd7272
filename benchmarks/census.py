"""The census beside a dense modular check of each graph: time, memory, and the cost of six nodes.

Run from the root of a clone: python benchmarks/census.py
"""

import random
import statistics
import subprocess
import sys
from contextlib import suppress

from flint import nmod_mat
from timing import best_time, print_table

from identifiability import run_census
from identifiability.algebra.prime_fields import from_rows
from identifiability.census.classify import Question
from identifiability.census.patterns import patterns_on, representatives
from identifiability.census.shard import CensusSelection, count_extensions
from identifiability.equations.assembly import a_matrix, b_matrix
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import all_arcs, multi_indices, set_bits
from identifiability.model.model import Model

PRIME = 2**61 - 1
ASSUMPTIONS = Assumptions((2, 3))
BASELINE_GRAPHS, SIX_NODE_SHARDS = 3000, 40
PEAK_MEMORY = """
import resource, sys
from identifiability import run_census
import scipy.optimize  # Five nodes need it and four do not, which would pass for growth.
graphs = run_census({arguments}, jobs=1).graphs
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(graphs, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


def dense_check(graph, rng):
    """One point, dense solves and one rank. Stability is left out, in the baseline's favour."""
    size, cumulants = graph.size, {}
    drift = [[0] * size for _ in range(size)]
    for source, target in graph.arcs:
        drift[target][source] = rng.getrandbits(60)
    with suppress(ZeroDivisionError):
        for order in ASSUMPTIONS.orders:
            rows = list(multi_indices(size, order))
            noise = [rng.getrandbits(60) * (row[0] == row[-1]) for row in rows]
            operator = from_rows(b_matrix(drift, order), PRIME)
            solution = operator.solve(nmod_mat(len(rows), 1, noise, PRIME)).entries()
            cumulants.update(zip(rows, map(int, solution), strict=True))
        matrix = a_matrix(size, cumulants, Model(graph, ASSUMPTIONS).fixed_rows(), all_arcs(size))
        from_rows(matrix, PRIME).rank()


def five_nodes():
    patterns, rng = patterns_on(5), random.Random(0)
    masks = filter(patterns.is_connected, representatives(5))
    every = [(mask, loops) for mask in masks for loops in set_bits(patterns.loop_choices(mask))]
    sample = [patterns.graph(*pair) for pair in rng.sample(every, BASELINE_GRAPHS)]
    dense = best_time(lambda: [dense_check(g, rng) for g in sample]) * len(every) / len(sample)
    fast = best_time(lambda: run_census(5, jobs=1), repeats=2)
    print_table(
        [
            "graphs on five nodes",
            "census",
            f"dense, from {len(sample):,} graphs",
            "ratio",
            "target",
        ],
        [[f"{len(every):,}", f"{fast:.1f} s", f"{dense:.0f} s", f"{dense / fast:.1f}", "10"]],
    )


def memory():
    rows = []
    for arguments in ("4", "5, max_edges=9", "5, max_edges=12", "5"):
        command = [sys.executable, "-c", PEAK_MEMORY.format(arguments=arguments)]
        graphs, peak = subprocess.check_output(command, text=True).split()
        rows.append([f"`run_census({arguments})`", f"{int(graphs):,}", float(peak)])
    print_table(
        ["call", "graphs", "peak memory", "ratio to the first"],
        [[*row[:2], f"{row[2]:.0f} MB", f"{row[2] / rows[0][2]:.2f}"] for row in rows],
    )


def six_nodes():
    parents, question = representatives(5), Question(ASSUMPTIONS, 0, 20.0)
    counts, seconds = [], []

    def run(parent):
        counts.extend(count_extensions(6, CensusSelection("any"), question, parent)["counts"])

    for parent in random.Random(0).sample(parents, SIX_NODE_SHARDS):
        seconds.append(best_time(lambda parent=parent: run(parent), repeats=1))
    hours = [time * len(parents) / 3600 for time in seconds]
    error = statistics.stdev(hours) / len(hours) ** 0.5

    def graphs(*verdicts):
        return f"{sum(r['graphs'] for r in counts if not verdicts or r['verdict'] in verdicts):,}"

    cells = {
        "six-node shards": f"{len(seconds)} of {len(parents):,}",
        "graphs": graphs(),
        "not identifiable": graphs("not_identifiable"),
        "stability unknown": graphs("stability_unknown"),
        "time": f"{sum(seconds):.0f} s",
        "the whole, ± standard error": f"{statistics.mean(hours):.1f} ± {error:.1f} core hours",
    }
    print_table(list(cells), [cells.values()])


if __name__ == "__main__":
    # First, while this process is small: a child's peak starts at its parent's.
    memory()
    five_nodes()
    six_nodes()
