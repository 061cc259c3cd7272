"""How well `learn` finds sparse graphs, beside the Direct Lyapunov Lasso on the same samples.

Run as `python benchmarks/learning.py [SUITE ...]`; the suites are small, medium, large and split.
The method's constants were chosen on other seeds than these.
"""

import resource
import sys
import warnings

import numpy as np
from lasso import adjacency, average_precision, f1, lasso_scores
from scipy.linalg import solve_continuous_lyapunov
from timing import cpu_seconds, print_table

import identifiability as idf

NOISE = {
    "jumps": {},
    "3 jumps per unit of time": {"rate": 3},
    "15 jumps per unit of time": {"rate": 15},
    "symmetric jumps": {"jumps": "two-point:1,-1,0.5"},
    "time scales 1 to 10": {},
}
SUITES = {
    "small": [
        (10, 1000, "jumps", 20),
        (10, 1000, "Gaussian", 20),
        (10, 1000, "symmetric jumps", 20),
        (10, 1000, "time scales 1 to 10", 20),
        (10, 5000, "15 jumps per unit of time", 5),
    ],
    "medium": [
        (30, 5000, "jumps", 2),
        (30, 5000, "3 jumps per unit of time", 3),
        (30, 5000, "Gaussian", 2),
    ],
    "large": [(100, 5000, "jumps", 2), (100, 5000, "Gaussian", 1)],
}


def sparse_model(size, n, noise, replication):
    """About two parents for each node, and self-loops that outweigh them."""
    rng = np.random.default_rng([2026, size, replication])
    weights = rng.uniform(0.3, 1, (size, size)) * rng.choice([-1, 1], (size, size))
    drift = weights * (rng.random((size, size)) < 2 / (size - 1)) * (1 - np.eye(size))
    drift -= np.diag(np.abs(drift).sum(axis=1) + rng.uniform(0.3, 1, size))
    if noise == "time scales 1 to 10":
        drift *= rng.permutation(np.geomspace(1, 10, size))[:, None]
    if noise == "Gaussian":
        covariance = solve_continuous_lyapunov(drift, -np.eye(size))
        return drift, rng.multivariate_normal(np.zeros(size), covariance, n)
    return drift, idf.simulate(drift, n, seed=rng, tolerance=1e-4, **NOISE[noise])


def timed(function, data):
    start = cpu_seconds()
    return function(data), cpu_seconds() - start


def compare(size, n, noise, replications):
    found = []
    for replication in range(replications):
        drift, data = sparse_model(size, n, noise, replication)
        (ours, seconds), (lasso, baseline) = timed(idf.learn, data), timed(lasso_scores, data)
        truth, chosen = drift != 0, adjacency(ours.edges, ours.nodes)
        precisions = (average_precision(truth, scores) for scores in (ours.scores, lasso))
        found.append((*precisions, f1(truth, chosen), seconds, baseline))
    *quality, seconds, baseline = np.mean(found, axis=0)
    figures = [*(f"{figure:.3f}" for figure in quality), f"{seconds:.1f} s", f"{baseline:.2f} s"]
    return [size, f"{n:,}", noise, replications, *figures]


def coverage(split, replications=20):
    """Of the intervals at the chosen edges, for the true matrix on the estimate's scale."""
    covered = []
    for replication in range(replications):
        drift, data = sparse_model(6, 4000, "jumps", replication)
        found = idf.learn(data, split=split)
        for component in map(list, found.graph.components((2, 3))):
            drift[component] *= np.sqrt(len(component) / 6) / np.linalg.norm(drift[component])
        lower, upper = found.estimate.intervals
        covered += list(((lower <= drift) & (drift <= upper))[adjacency(found.edges, found.nodes)])
    return [split, len(covered), f"{np.mean(covered):.1%}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore", idf.EstimationWarning)
    idf.learn(sparse_model(3, 500, "jumps", 0)[1])  # Imports are not part of learning.
    for suite in sys.argv[1:] or [*SUITES, "split"]:
        if suite == "split":
            print_table(["split", "intervals", "coverage"], map(coverage, (False, True)))
            continue
        header = ["d", "rows", "noise", "models", "precision", "lasso's", "F1", "time", "lasso's"]
        print_table(header, [compare(*setting) for setting in SUITES[suite]])
    for who in ("SELF", "CHILDREN"):
        peak = resource.getrusage(getattr(resource, f"RUSAGE_{who}")).ru_maxrss
        print(f"Peak memory ({who.lower()}): {peak / 1e6:.2f} GB")
