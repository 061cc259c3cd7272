"""Speed of the numerical layer, each figure against a baseline in the same run, on one thread.

python benchmarks/inference.py [--skip-large] [--only-size]
"""

import argparse
import tracemalloc
import warnings
from unittest.mock import patch

import numpy as np
from scipy.linalg import expm
from threadpoolctl import threadpool_limits
from timing import best_time, print_table

from identifiability import Graph, estimate, paper_drift, sample_cumulants, simulate
from identifiability.estimation.assessment import assess
from identifiability.estimation.observations import read_observations
from identifiability.estimation.problem import Problem
from identifiability.estimation.system import System
from identifiability.model.indices import all_arcs, count_multi_indices
from identifiability.simulation.noise import Noise
from identifiability.simulation.steady_state import Sampler

RNG = np.random.default_rng(0)


def seconds_per_operation():
    """Of a large square product, which is BLAS at its best."""
    square = RNG.random((1200, 1200))
    other = square.copy()
    return best_time(lambda: square @ other, 5) / (2 * 1200**3)


def peak_megabytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.1f}"


def cumulant_rows(speed, large):
    """The baselines multiply the d(d + 1)/2 products of pairs by the d columns."""
    for n, d in [(10**6, 20), (10**6, 24), *[(10**7, 20)] * large]:
        data, pairs = RNG.random((n, d)), count_multi_indices(d, 2)
        left, right = RNG.random((pairs, 1000)), RNG.random((1000, d))
        took = best_time(lambda data=data: sample_cumulants(data, order=3), 3 if n < 10**7 else 1)
        shaped = best_time(lambda a=left, b=right: [a @ b for _ in range(200)]) * n / 200_000
        square = 2 * pairs * d * n * speed
        memory = peak_megabytes(lambda data=data: sample_cumulants(data, order=3))
        yield f"{n:,}", d, f"{took:.2f}", f"{took / shaped:.1f}", f"{took / square:.1f}", memory


def loop(drift, n, horizon, flow):
    """One observation and one jump at a time, with the paper's noise."""
    size = len(drift)
    sample = np.zeros((n, size))
    for row in sample:
        for _ in range(RNG.poisson(0.5 * size * horizon)):
            row += RNG.beta(0.8, 0.2) * flow(RNG.uniform(0, horizon), RNG.integers(size))
    return sample


def simulation_rows(large):
    for n, d in [(8000, 3), (8000, 12), (8000, 24), *[(80_000, 12)] * large]:
        drift = paper_drift(d, 10, 0.8)
        horizon = Sampler.of(drift, Noise.of(d, "beta", 0.5, 0)).horizon
        values, vectors = np.linalg.eig(drift)
        inverse = np.linalg.inv(vectors)

        def by_eigenvectors(time, node, values=values, vectors=vectors, inverse=inverse):
            return (vectors @ (np.exp(time * values) * inverse[:, node])).real

        def by_exponential(time, node, drift=drift):
            return expm(time * drift)[:, node]

        took = best_time(lambda drift=drift, n=n: simulate(drift, n))
        loops = (
            best_time(lambda job=(drift, rows, horizon, flow): loop(*job), 2) * n / rows
            for rows, flow in ((200, by_eigenvectors), (30, by_exponential))
        )
        yield f"{n:,}", d, f"{took:.3f}", *(f"{slow / took:.0f}" for slow in loops)


def needed_operations(data):
    """The products over all observations in a default fit, counted from the fit's own shapes."""
    real, systems = System.residual_covariance, []

    def counting(system, parameter):
        systems.append(system)
        return real(system, parameter)

    n, d = data.shape
    problem = Problem.of(Graph.numbered(d, all_arcs(d)), "efficient").for_samples([data])
    with patch.object(System, "residual_covariance", counting):
        fit = assess(problem, read_observations(data), 0.95, None)
    monomials, rows = count_multi_indices(d + 1, 3), fit.equations
    waves = rows - systems[0].is_cumulant.sum()
    weighings = monomials**2 + len(systems) * (2 * monomials * waves + waves**2)
    standard_errors = rows**2 + 2 * rows * d**2 + d**4
    return n * (weighings + standard_errors), rows, len(systems)


def fit_rows(speed, large):
    for n, d in [(8000, 3), (8000, 12), *[(80_000, 12), (8000, 24)] * large]:
        data = simulate(paper_drift(d, 10, 0.2), n)
        operations, equations, weighings = needed_operations(data)
        took = best_time(lambda data=data: estimate(data), 3 if n * d < 10**5 else 1)
        paper = best_time(lambda data=data: estimate(data, method="paper"), 1)
        ratio = f"{took / (operations * speed):.1f}"
        yield f"{n:,}", d, equations, weighings, f"{took:.2f}", ratio, f"{paper:.2f}"


def sparse_graph(size):
    """A random tree and as many edges again, so that a node has about two parents."""
    rng = np.random.default_rng(size)
    tree = {(int(rng.integers(v)), v)[:: rng.choice([1, -1])] for v in range(1, size)}
    others = {tuple(rng.choice(size, 2, replace=False).tolist()) for _ in range(size)}
    return Graph.numbered(size, [*tree, *others, *((v, v) for v in range(size))])


def size_rows(n=5000):
    """Whole calls of `estimate`, against one with no graph on 24 variables."""
    baseline = None
    for d, is_given in [(24, False), (24, True), (50, True), (100, True)]:
        graph, fits = sparse_graph(d), []
        data = simulate(graph, n, tolerance=1e-3)
        truth = np.array(data.attrs["drift"]) / np.linalg.norm(data.attrs["drift"])
        given = graph if is_given else None
        took = best_time(lambda job=(data, given), fits=fits: fits.append(estimate(*job)), 1)
        (fit,), baseline = fits, baseline or took
        error = f"{np.linalg.norm(fit.drift - truth):.2f}"
        yield d, len(fit.edges), fit.equations, f"{took:.1f}", f"{took / baseline:.2f}", error


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-large", action="store_true")
    parser.add_argument("--only-size", action="store_true")
    options = parser.parse_args()
    large = not options.skip_large
    if large:
        print("Sparse graphs, 5,000 rows (target: 100 variables in the time of 24 with no graph)\n")
        print_table(
            ("d", "unknowns", "equations", "seconds", "÷ first row", "error"), list(size_rows())
        )
    if options.only_size:
        return
    speed = seconds_per_operation()
    print(f"A square BLAS product runs at {1e-9 / speed:.0f} GFLOP/s.\n")
    print("Third cumulants (target: within 3 times a BLAS product of the same operation count)\n")
    print_table(
        ("rows", "d", "seconds", "÷ product of the same shape", "÷ square product", "extra MB"),
        list(cumulant_rows(speed, large)),
    )
    print("Simulation (target: 20 times faster than a loop; the loops run on fewer rows)\n")
    print_table(
        ("rows", "d", "seconds", "speed-up on a loop with eigenvectors", "on a loop with expm"),
        list(simulation_rows(large)),
    )
    print("Default fit, with intervals and tests (target at d = 12: within 5 times its products)\n")
    print_table(
        ("rows", "d", "equations", "weighings", "seconds", "÷ BLAS products", "seconds for paper"),
        list(fit_rows(speed, large)),
    )


if __name__ == "__main__":
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        main()
