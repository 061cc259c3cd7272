"""Accuracy, coverage and the size of the fit test, on the paper's models and on others.

python benchmarks/estimation_quality.py coverage|beyond [--replications N] [--out FILE]
python benchmarks/estimation_quality.py prior [--replications N]

The accuracy on the paper's whole grid comes from `identifiability study`. `prior` runs that grid
in one process, with the default's prior and without it.
"""

import argparse
import warnings
from collections import defaultdict
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np
from timing import print_table

from identifiability import Graph, estimate, paper_drift, run_study, simulate
from identifiability.estimation.diagnostics import WeakIdentificationWarning
from identifiability.runtime.shards import run_shards

METHODS = ("paper", "weighted", "efficient")
SEED = 2718


def sparse_cyclic(size, rng, spread=1):
    """A cycle through all nodes plus a few chords, with time scales up to `spread` apart."""
    while True:
        pattern = np.roll(np.eye(size), 1, axis=0)
        pattern[tuple(rng.integers(size, size=(2, size // 2)))] = 1
        drift = pattern * rng.uniform(0.5, 1.5, pattern.shape) * rng.choice([-1, 1], pattern.shape)
        np.fill_diagonal(drift, -rng.uniform(0.8, 2, size))
        drift *= rng.permutation(np.geomspace(1, spread, size))[:, None]
        if np.linalg.eigvals(drift).real.max() < -0.3:
            return drift


def paper(d, gamma, rho, n, **noise):
    label = ", ".join([f"M({d}, {gamma}, {rho})", *(f"{k} {v}" for k, v in noise.items())])
    return label, lambda rng: paper_drift(d, gamma, rho), n, noise, False


def sparse(d, n, *, known, spread=1, **noise):
    """Every replication draws a new graph and new weights."""
    parts = [f"sparse, d = {d}", "graph given" * known, f"time scales 1 to {spread}" * (spread > 1)]
    label = ", ".join([*filter(None, parts), *(f"{k} {v}" for k, v in noise.items())])
    return label, lambda rng: sparse_cyclic(d, rng, spread), n, noise, known


SUITES = {
    "coverage": [paper(3, gamma, rho, 8000) for gamma in (5, 10, 15) for rho in (0.2, 0.8)],
    "beyond": [
        paper(3, 10, 0.8, 1000),
        paper(6, 10, 0.2, 2000),
        paper(3, 10, 0.2, 4000, jumps="gamma:2,1"),
        paper(3, 10, 0.2, 4000, jumps="signed-gamma:2,1,0.8"),
        paper(3, 10, 0.2, 4000, jumps="two-point:1,-1,0.8"),
        paper(3, 10, 0.2, 4000, brownian=0.2),
        sparse(4, 4000, known=False),
        sparse(4, 4000, known=False, jumps="signed-gamma:2,1,0.5"),
        sparse(4, 4000, known=True, spread=10, jumps="gamma:2,1"),
        sparse(4, 4000, known=True, jumps="gamma:0.5,1", rate=3),
        sparse(8, 2000, known=False, jumps="gamma:2,1"),
        sparse(8, 2000, known=True, jumps="two-point:1,-1,0.8"),
        sparse(8, 2000, known=True, jumps="gamma:2,1", brownian=1),
    ],
}


def replicate(shard):
    suite, number, replication = shard
    _, draw_drift, n, noise, known = SUITES[suite][number]
    rng = np.random.default_rng([SEED, len(suite), number, replication])
    drift = draw_drift(rng)
    data, truth = simulate(drift, n, seed=rng, **noise), drift / np.linalg.norm(drift)
    free = truth != 0 if known else np.ones(truth.shape, dtype=bool)
    graph = Graph.numbered(len(drift), np.argwhere(free.T).tolist()) if known else None
    results = {}
    for method in METHODS:
        with warnings.catch_warnings(action="ignore"):
            fit = estimate(data, graph, method=method)
        lower, upper = fit.intervals
        results[method] = [
            float(np.sum((fit.drift - truth) ** 2)),
            float(((lower <= truth) & (truth <= upper))[free].mean()),
            fit.fit_test.p_value < 0.05,
            any(isinstance(warning, WeakIdentificationWarning) for warning in fit.warnings),
        ]
    return results


def compare_priors(replications):
    """The prior is exactly true on the paper's grid, so this shows how much it flatters it."""

    def errors(method):
        study = run_study(methods=[method], replications=replications, jobs=1)
        return {row.setting: row.rmse for row in study.rows}

    baseline, found = errors("paper"), [errors("efficient")]
    with patch("identifiability.estimation.weighted._PENALTY", 0.0):
        found.append(errors("efficient"))
    groups = {f"all {len(baseline)}": list(baseline)}
    groups |= {f"d = {d}": [key for key in baseline if key[0] == d] for d in (3, 6, 12)}
    groups |= {f"n = {n}": [key for key in baseline if key[3] == n] for n in (1000, 8000)}
    rows = []
    for label, settings in groups.items():
        ratios = [[error[key] / baseline[key] for key in settings] for error in found]
        rows.append((label, *(f"{geometric_mean(r):.2f} ({max(r):.2f})" for r in ratios)))
    print(f"{replications} replications; the error of efficient over that of paper.\n")
    print_table(("settings", "ratio with the prior", "without it"), rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=[*SUITES, "prior"])
    parser.add_argument("--replications", type=int, default=100)
    parser.add_argument("--out", help="keep finished work here, and resume from it")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    if options.suite == "prior":
        if options.out or options.jobs:
            parser.error("prior runs in one process and keeps no file")
        compare_priors(options.replications)
        return
    cases, found = SUITES[options.suite], defaultdict(list)

    def collect(number, result):
        if number < options.replications * len(cases):
            found[number % len(cases)].append([result[method] for method in METHODS])

    shards = [(options.suite, k, r) for r in range(options.replications) for k in range(len(cases))]
    settings = {"cases": [case[0] for case in cases], "seed": SEED}
    run_shards(
        replicate,
        shards,
        collect,
        kind="quality benchmark",
        settings=settings,
        out=options.out,
        jobs=options.jobs,
    )

    def percent(shares, digits=0):
        return " / ".join(f"{100 * share:.{digits}f}" for share in shares)

    rows = []
    for number, (label, _, n, *_) in enumerate(cases):
        squares, covered, rejected, weak = np.mean(found[number], axis=0).T
        error, *others = np.sqrt(squares)
        ratios = " / ".join(f"{other / error:.2f}" for other in others)
        shares = percent(covered, 1), percent(rejected[1:]), percent(weak)
        rows.append((label, n, f"{error:.2f}", ratios, *shares))
    print(f"{options.replications} replications; P, W and E are paper, weighted and efficient.\n")
    header = ("model", "n", "error P", "ratio W / E", "coverage P / W / E")
    print_table((*header, "rejected W / E", "called weak P / W / E"), rows)


if __name__ == "__main__":
    main()
