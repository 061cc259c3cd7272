"""Formulas and the zeta proof, beside sympy's solve_den and plain fraction-free elimination.

Run `python benchmarks/symbolic.py`. The package is timed as users call it, child process included.
"""

import argparse
import multiprocessing
import random
import resource

import sympy
from flint import fmpz_mpoly_ctx
from sympy.polys.matrices import DomainMatrix
from timing import best_time, cpu_seconds, print_table

import identifiability as idf
from identifiability.equations.assembly import b_matrix
from identifiability.model.indices import all_arcs, multi_indices
from identifiability.model.symbols import drift_name, noise_name, parameter_names

COMPLETE = idf.Graph.numbered(3, all_arcs(3))
FIRST_FIGURE = idf.read_graph("1->3, 4->2, 3->4, 2->3, 3->2")


def system(graph, symbols, zero):
    """The rows of [B_3(M) | -C_3]."""
    named, nodes = dict(zip(parameter_names(graph, [3]), symbols, strict=True)), range(graph.size)
    drift = [[named.get(drift_name((a, b)), zero) for a in nodes] for b in nodes]
    return [
        [zero + entry for entry in row] + [-named.get(noise_name(index), zero)]
        for row, index in zip(b_matrix(drift, 3), multi_indices(graph.size, 3), strict=True)
    ]


def plain_elimination(graph):
    """Bareiss elimination and fraction-free back substitution. The answer is not reduced."""
    ring = fmpz_mpoly_ctx.get(parameter_names(graph, [3]), "lex")
    rows = system(graph, ring.gens(), ring.constant(0))
    size, previous = len(rows), ring.constant(1)
    for k, pivot in enumerate(rows):
        for row in rows[k + 1 :]:
            for j in range(k + 1, size + 1):
                row[j] = (pivot[k] * row[j] - row[k] * pivot[j]) / previous
        previous = pivot[k]
    solution = {}
    for k in reversed(range(size)):
        known = sum(rows[k][j] * solution[j] for j in range(k + 1, size))
        solution[k] = (previous * rows[k][size] - known) / rows[k][k]
    return solution, previous


def solve_with_sympy(cap):
    resource.setrlimit(resource.RLIMIT_CPU, (cap, cap))
    domain = sympy.ZZ[sympy.symbols(parameter_names(COMPLETE, [3]))]
    rows = system(COMPLETE, domain.gens, domain.zero)
    both = DomainMatrix(rows, (len(rows), len(rows) + 1), domain)
    both[:, :-1].solve_den(both[:, -1:])


def sympy_time(cap):
    """The processor time, and whether the cap cut it short."""
    start = cpu_seconds()
    child = multiprocessing.get_context("fork").Process(target=solve_with_sympy, args=(cap,))
    child.start()
    child.join()
    if child.exitcode > 0:
        raise RuntimeError("The sympy baseline failed.")
    return cpu_seconds() - start, child.exitcode < 0


def as_text(graph):
    return idf.cumulants(graph, order=3).text()


def as_sympy(graph):
    sympy.core.cache.clear_cache()
    return dict(idf.cumulants(graph, order=3).items())


def trees(size):
    rng = random.Random(0)
    arcs = [(rng.randrange(node), node)[:: rng.choice([1, -1])] for node in range(1, size)]
    yield "random tree", idf.Graph.numbered(size, arcs)
    yield "directed path", idf.Graph.numbered(size, [(n, n + 1) for n in range(size - 1)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=int, default=100, help="seconds allowed to sympy")
    slow, capped = sympy_time(parser.parse_args().cap)
    baselines = {
        "sympy": slow,
        "elimination": best_time(lambda: plain_elimination(COMPLETE)),
        "elimination, first figure": best_time(lambda: plain_elimination(FIRST_FIGURE), repeats=1),
    }
    rows = []

    def measure(name, job, baseline, target="", repeats=3):
        seconds, other = best_time(job, repeats), baselines[baseline]
        above = "> " if capped and baseline == "sympy" else ""
        ratio = f"{above}{other / seconds:,.1f}"
        rows.append([name, f"{seconds:.3f}", baseline, f"{above}{other:.2f}", ratio, target])

    complete, first, plain = "complete on 3 nodes", "first figure", "elimination, first figure"
    measure(f"order 3, {complete}", lambda: as_text(COMPLETE), "sympy", 100)
    measure("the same", lambda: as_text(COMPLETE), "elimination")
    measure("the same, as sympy expressions", lambda: as_sympy(COMPLETE), "sympy", 100)
    measure(f"order 3, {first}", lambda: as_text(FIRST_FIGURE), plain, 10)
    measure("the same, as sympy expressions", lambda: as_sympy(FIRST_FIGURE), plain, repeats=1)
    entry = [("2", "3", "4")]
    measure(
        "one entry of it", lambda: str(idf.cumulants(FIRST_FIGURE, order=3, entries=entry)), plain
    )
    for kind, tree in trees(60):
        measure(
            f"lowest term, {kind} on 60 nodes", lambda t=tree: idf.zeta_determinant(t), plain, 1
        )
    for kind, tree in trees(8):
        name = f"whole determinant, {kind} on 8 nodes"
        measure(name, lambda t=tree: idf.zeta_determinant(t, full=True), plain, 1)
    print_table(["job", "seconds", "baseline", "its seconds", "times faster", "target"], rows)


if __name__ == "__main__":
    main()
