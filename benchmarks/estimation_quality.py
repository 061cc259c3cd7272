"""Accuracy, coverage and the size of the fit test, on the paper's models and on others.

python benchmarks/estimation_quality.py coverage|beyond|designs [--replications N] [--out FILE]
python benchmarks/estimation_quality.py prior [--replications N]

The accuracy on the paper's whole grid comes from `identifiability study`. `prior` runs that grid
in one process, with the default's prior and without it.
"""

import argparse
import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np
import pandas as pd
from timing import print_table

from identifiability import Graph, estimate, paper_drift, random_drift, run_study, simulate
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


@dataclass(frozen=True)
class Study:
    """A matrix drawn on a graph, and samples under assumptions that the fit is told, or not."""

    label: str
    graph: str
    n: int
    assumptions: dict
    noise: dict = field(default_factory=dict)
    orders: tuple | None = None


CYCLE, GAUSSIAN = "a->b->c->d->a", {"rate": 0, "brownian": 1}
STUDIES = [
    Study("errors of 30% everywhere", CYCLE, 4000, {"measurement_error": True}),
    Study("errors of 30% at b", "a->b->c", 4000, {"measurement_error": "b"}),
    Study("h hidden", "a->b->c, h->b, h->c", 4000, {"hidden": "h"}),
    Study("a->a known", CYCLE, 2000, {"known_edges": "a->a=-1.5"}),
    Study("cut:b and hard:d", CYCLE, 1000, {"interventions": ["cut:b", "hard:d"]}),
    Study("Gaussian, noise:a", CYCLE, 4000, {"interventions": ["noise:a"]}, GAUSSIAN, (1, 2)),
]


def replicate_study(number, rng):
    """The default with the assumptions, and on the pooled rows without them."""
    study = STUDIES[number]
    drift = random_drift(study.graph, known_edges=study.assumptions.get("known_edges"), seed=rng)
    data = simulate(drift, study.n, seed=rng, tolerance=1e-4, **study.assumptions, **study.noise)
    with warnings.catch_warnings(action="ignore"):
        fits = {"told": estimate(data, study.graph, orders=study.orders, **study.assumptions)}
        pooled = pd.concat(data) if isinstance(data, list) else data
        fits["ignored"] = estimate(pooled, Graph.from_names(fits["told"].edges))
    results = {}
    for name, fit in fits.items():
        table = fit.to_frame()
        truth = np.array([drift.loc[b, a] for a, b in fit.edges])
        truth /= 1 if fit.scale == "absolute" else np.linalg.norm(truth)
        covered = ((table.lower <= truth) & (truth <= table.upper))[table.standard_error > 0]
        results[name] = outcome(
            fit, np.sum((table.estimate - truth) ** 2) / (truth @ truth), covered
        )
    return results


def outcome(fit, squared_error, covered):
    is_weak = any(isinstance(warning, WeakIdentificationWarning) for warning in fit.warnings)
    return [float(squared_error), float(covered.mean()), fit.fit_test.p_value < 0.05, is_weak]


def replicate(shard):
    suite, number, replication = shard
    rng = np.random.default_rng([SEED, len(suite), number, replication])
    if suite == "designs":
        return replicate_study(number, rng)
    _, draw_drift, n, noise, known = SUITES[suite][number]
    drift = draw_drift(rng)
    data, truth = simulate(drift, n, seed=rng, **noise), drift / np.linalg.norm(drift)
    free = truth != 0 if known else np.ones(truth.shape, dtype=bool)
    graph = Graph.numbered(len(drift), np.argwhere(free.T).tolist()) if known else None
    results = {}
    for method in METHODS:
        with warnings.catch_warnings(action="ignore"):
            fit = estimate(data, graph, method=method)
        lower, upper = fit.intervals
        covered = ((lower <= truth) & (truth <= upper))[free]
        results[method] = outcome(fit, np.sum((fit.drift - truth) ** 2), covered)
    return results


def compare_priors(replications):
    """The prior is exactly true on the paper's grid, so this shows how much it flatters it."""

    def errors(method):
        study = run_study(methods=[method], replications=replications, jobs=1)
        return {row.setting: row.rmse for row in study.rows}

    baseline, found = errors("paper"), [errors("weighted"), errors("efficient")]
    with patch("identifiability.estimation.weighted._PENALTY", 0.0):
        found.append(errors("efficient"))
    groups = {f"all {len(baseline)}": list(baseline)}
    groups |= {f"d = {d}": [key for key in baseline if key[0] == d] for d in (3, 6, 12)}
    groups |= {f"n = {n}": [key for key in baseline if key[3] == n] for n in (1000, 8000)}
    rows = []
    for label, settings in groups.items():
        ratios = [[error[key] / baseline[key] for key in settings] for error in found]
        rows.append((label, *(f"{geometric_mean(r):.2f} ({max(r):.2f})" for r in ratios)))
    print(f"{replications} replications; each error over that of paper.\n")
    print_table(("settings", "`weighted`", "`efficient`", "`efficient` without its prior"), rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=[*SUITES, "designs", "prior"])
    parser.add_argument("--replications", type=int, default=100)
    parser.add_argument("--out", help="keep finished work here, and resume from it")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    if options.suite == "prior":
        if options.out or options.jobs:
            parser.error("prior runs in one process and keeps no file")
        compare_priors(options.replications)
        return
    is_designs, found = options.suite == "designs", defaultdict(list)
    if is_designs:
        cases = [(f"`{study.graph}`, {study.label}", None, study.n) for study in STUDIES]
    else:
        cases = SUITES[options.suite]

    def collect(number, result):
        if number < options.replications * len(cases):
            found[number % len(cases)].append(list(result.values()))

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
        # The entries of one fit are dependent, so the Monte Carlo error is between replications.
        own = 0 if is_designs else -1
        shares = np.array(found[number])[:, own, 1]
        cells = [f"{100 * share:.1f}" for share in covered]
        cells[own] += f" (± {100 * shares.std(ddof=1) / len(shares) ** 0.5:.1f})"
        coverage = " / ".join(cells)
        error, *others = errors = np.sqrt(squares)
        if is_designs:
            rows.append(
                (label, n, " / ".join(f"{e:.2f}" for e in errors), coverage, percent(rejected))
            )
        else:
            ratios = " / ".join(f"{other / error:.2f}" for other in others)
            rows.append(
                (label, n, f"{error:.2f}", ratios, coverage, percent(rejected[1:]), percent(weak))
            )
    if is_designs:
        print(f"{options.replications} replications; told of the assumptions / ignoring them.\n")
        print_table(("study", "n", "error", "coverage", "rejected"), rows)
        return
    print(f"{options.replications} replications; P, W and E are paper, weighted and efficient.\n")
    header = ("model", "n", "error P", "ratio W / E", "coverage P / W / E")
    print_table((*header, "rejected W / E", "called weak P / W / E"), rows)


if __name__ == "__main__":
    # Worker processes find `replicate` by its module, which must not be __main__.
    import estimation_quality

    estimation_quality.main()
