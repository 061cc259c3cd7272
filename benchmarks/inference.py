"""Speed of the numerical layer, each figure against a baseline in the same run, on one thread.

python benchmarks/inference.py [--skip-large]
"""

import argparse
import tracemalloc
import warnings
from unittest.mock import patch

import numpy as np
from scipy.linalg import expm
from threadpoolctl import threadpool_limits
from timing import best_time, print_table

from identifiability import estimate, paper_drift, sample_cumulants, simulate
from identifiability.estimation.system import System
from identifiability.model.indices import count_multi_indices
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

    with patch.object(System, "residual_covariance", counting):
        fit = estimate(data)
    n, d = data.shape
    monomials, rows = count_multi_indices(d + 1, 3), fit.equations
    waves = rows - len(systems[0].rows)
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-large", action="store_true")
    large = not parser.parse_args().skip_large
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
