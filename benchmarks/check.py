"""`check` beside dense elimination modulo a prime, and the start-up time of the command.

Run with: python benchmarks/check.py
"""

import random
import subprocess
import sys
import tempfile
from math import log
from pathlib import Path

from flint import nmod_mat
from timing import best_time, print_table

import identifiability as idf
from identifiability.algebra.prime_fields import random_prime
from identifiability.equations.pattern import row_entries
from identifiability.generic.kernels import coefficient_matrix
from identifiability.generic.random_points import ModularPoint
from identifiability.model.connectivity import neighbour_lists
from identifiability.model.indices import all_arcs, multi_indices
from identifiability.model.model import Model

SIZES = {3: (12, 24, 36, 50, 64), 4: (8, 12, 24, 36)}


def sparse_cyclic_graph(size):
    """A cycle through all nodes, as many random edges, and a quarter of the self-loops missing."""
    rng = random.Random(size)
    arcs = [(i, (i + 1) % size) for i in range(size)]
    arcs += [tuple(rng.sample(range(size), 2)) for _ in range(size)]
    arcs += [(i, i) for i in rng.sample(range(size), size - size // 4)]
    return idf.Graph.numbered(size, arcs)


def dense_ranks(graph, orders):
    """Solve B_k(M) K = -C and take both ranks of A_off, all by flint's dense elimination."""
    rng = random.Random(0)
    prime, nodes = random_prime(rng), range(graph.size)
    drift = [[rng.randrange(prime) * ((a, b) in graph.arcs) for a in nodes] for b in nodes]
    parents, cumulants = neighbour_lists(graph.size, graph.arcs)[1], {}
    for order in orders:
        place = {index: i for i, index in enumerate(multi_indices(graph.size, order))}
        operator, right = nmod_mat(len(place), len(place), prime), nmod_mat(len(place), 1, prime)
        for index, row in place.items():
            for (source, target), count, cumulant in row_entries(index, parents):
                operator[row, place[cumulant]] += count * drift[target][source]
        for index in graph.noise_support(order):
            right[place[index], 0] = rng.randrange(prime)
        cumulants.update(zip(place, map(int, operator.solve(right).entries()), strict=True))
    point, rows = ModularPoint(prime, drift, {}, cumulants), Model.of(graph, orders).fixed_rows()
    return tuple(
        coefficient_matrix(point, rows, c).rank() for c in (graph.arcs, all_arcs(graph.size))
    )


def timed(job, repeats):
    results = []
    return best_time(lambda: results.append(job()), repeats), results[0]


def peak_megabytes(size):
    """The larger of the command and the child that computes for it."""
    program = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True, "
        "check=True); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.txt"
        idf.write_graph(sparse_cyclic_graph(size), path)
        command = [
            sys.executable,
            "-m",
            "identifiability",
            "check",
            str(path),
            "--method=computation",
        ]
        kilobytes = int(subprocess.check_output([sys.executable, "-c", program, *command]))
    return kilobytes / (1024**2 if sys.platform == "darwin" else 1024)


def growth():
    rows = []
    for order, sizes in SIZES.items():
        previous = None
        for size in sizes:
            graph, orders = sparse_cyclic_graph(size), (2, order)
            seconds, result = timed(
                lambda g=graph, k=orders: idf.check(g, orders=k, method="computation"), 3
            )
            assert result.method == "computation" and result.proof == "exact"
            dense = ratio = "not run"
            if size <= (24 if order == 3 else 12):
                baseline, ranks = timed(lambda g=graph, k=orders: dense_ranks(g, k), 1)
                assert ranks == (result.rank, result.rank_all_columns)
                dense, ratio = f"{baseline:.2f}", f"{baseline / seconds:.0f}"
            power = (
                f"{log(seconds / previous[1]) / log(size / previous[0]):.1f}" if previous else ""
            )
            stable = {True: "shown", None: "unsettled"}[result.stable]
            rows.append([f"2,{order}", size, stable, f"{seconds:.3f}", power, dense, ratio])
            previous = size, seconds
    header = ["orders", "d", "stability", "check (s)", "local exponent", "dense (s)", "ratio"]
    print_table(header, rows)


def start_up():
    def run(*arguments):
        return best_time(lambda: subprocess.check_output([sys.executable, *arguments]), 9)

    baseline = run("-c", "import flint, networkx")
    rows = [['`python -c "import flint, networkx"`', f"{baseline:.3f}", "1"]]
    for graph in ("1->2, 2->3, 3->1", "missing-one-loop", "missing-two-loops"):
        seconds = run("-m", "identifiability", "check", graph)
        rows.append([f'`check "{graph}"`', f"{seconds:.3f}", f"{seconds / baseline:.2f}"])
    print_table(["command", "seconds", "ratio"], rows)


if __name__ == "__main__":
    print(f"Peak memory of the command at d = 50: {peak_megabytes(50):.0f} MB\n")
    start_up()
    growth()
