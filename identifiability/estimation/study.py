"""The simulation study of Recke and Hansen, run in parallel and resumable from a file."""

from __future__ import annotations

import os
import warnings
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from numbers import Real
from typing import Any

import numpy as np

from identifiability.estimation.asymptotics import asymptotic_covariance
from identifiability.estimation.fitting import Fit
from identifiability.estimation.problem import METHODS, Problem
from identifiability.estimation.study_result import (
    FOURTH_ORDER,
    StudyResult,
    StudyRow,
    Tally,
)
from identifiability.model.arguments import whole_number
from identifiability.model.errors import InputError, InputWarning, TooLargeError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import all_arcs
from identifiability.model.phrases import listed
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.shards import run_shards
from identifiability.simulation.arrays import real_array
from identifiability.simulation.noise import PAPER_JUMPS, PAPER_RATE, Noise
from identifiability.simulation.population import paper_drift
from identifiability.simulation.steady_state import Sampler

_FORMAT = 1
# Of the estimators that weigh their equations. A shard without the key has revision 1.
_REVISION, _REVISED_METHODS = 2, ("weighted", "efficient")
_STUDY_METHODS = ("paper", FOURTH_ORDER, *(name for name in METHODS if name != "paper"))
_DEFAULT_METHODS = ("paper", FOURTH_ORDER, "weighted", "efficient")
_PRESETS: dict[str, dict[str, Any]] = {
    "paper": {"d": (3, 6, 12), "n": (1000, 2000, 4000, 8000), "gamma": (5, 10, 15), "runs": 100},
    "quick": {"d": (3,), "n": (1000, 4000), "gamma": (5, 15), "runs": 10},
}
_RHO = (0.2, 0.8)

PaperModel = tuple[int, float, float]


@dataclass(frozen=True)
class _Shard:
    """One replication of one model at every sample size, or else its asymptotic variance."""

    model: PaperModel
    replication: int | None
    settings: dict[str, Any]


def run_study(
    preset: str = "paper",
    *,
    d: Iterable[int] | None = None,
    n: Iterable[int] | None = None,
    gamma: Iterable[float] | None = None,
    rho: Iterable[float] | None = None,
    replications: int | None = None,
    methods: Iterable[str] | None = None,
    jumps: str = PAPER_JUMPS,
    rate: float = PAPER_RATE,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
) -> StudyResult:
    """Simulate from M(d, γ, ρ) over a grid, and measure each method's error on the same samples.

    Parameters
    ----------
    preset : {"paper", "quick"}
        "paper" is the grid of Recke and Hansen with 100 replications, and "quick" takes seconds.
        The next five options replace parts of it.
    d, n : iterable of int, optional
        The dimensions and the sample sizes.
    gamma, rho : iterable of float, optional
        The asymmetries and the correlations, as for `paper_drift`.
    replications : int, optional
        The samples in each setting.
    methods : iterable of str, optional
        Those of `estimate`, or "paper-4" for the paper's estimator on orders 2, 3 and 4. The
        default is "paper", "paper-4", "weighted" and "efficient".
    jumps : str, default "beta:0.8,1"
        The jump law of every node.
    rate : float, default 0.5
        Jumps per unit of time.
    seed : int, default 0
        A sample depends only on this, its setting and its replication.
    out : path, optional
        Keeps finished work. The same call resumes it, and one with more replications extends it.
    jobs : int, optional
        Worker processes. The default is one for each core.
    scheduler : str, optional
        The address of a dask.distributed cluster to run on.
    time_limit : float, optional
        Seconds after which to give up with `OutOfTimeError`. Finished work stays in `out`.

    Returns
    -------
    StudyResult

    Raises
    ------
    InputError
        If a setting cannot be run, or `out` holds a study with other settings.

    Examples
    --------
    >>> study = run_study("quick", n=[1000], methods=["paper"], replications=2, jobs=1)
    >>> len(study.rows), study.rows[0].d
    (4, 3)

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".
    """
    deadline = Deadline(time_limit)
    if preset not in _PRESETS:
        raise InputError(f"There is no preset {preset!r}. {suggest(preset, list(_PRESETS))}")
    grid = _PRESETS[preset]
    runs = whole_number(grid["runs"] if replications is None else replications, "replications", 2)
    noise = Noise.of(1, jumps, rate, 0.0)
    settings: dict[str, Any] = {
        "d": sorted(whole_number(value, "d", 2) for value in _distinct(d, grid["d"], "d")),
        "n": sorted(whole_number(value, "n", 10) for value in _distinct(n, grid["n"], "n")),
        "gamma": sorted(real_array(_distinct(gamma, grid["gamma"], "gamma"), "gamma").tolist()),
        "rho": sorted(real_array(_distinct(rho, _RHO, "rho"), "rho").tolist()),
        "methods": _distinct(methods, _DEFAULT_METHODS, "methods"),
        "jumps": str(noise.laws[0]),
        "rate": float(noise.rates[0]),
        "seed": whole_number(seed, "The seed", 0),
    }
    models: list[PaperModel] = list(product(settings["d"], settings["gamma"], settings["rho"]))
    _require_feasible(models, settings)
    # Replications come last in the numbering, so that more of them only add shards.
    shards = (_Shard(model, run, settings) for run in (None, *range(runs)) for model in models)
    limits: dict[PaperModel, float | None] = {}
    tallies = {key: Tally() for key in product(models, settings["n"], settings["methods"])}
    revisions: set[int] = set()

    def collect(number: int, result: Any) -> None:
        round_, place = divmod(number, len(models))
        model = models[place]
        if round_ == 0:
            limits[model] = result["asymptotic_error"]
        elif round_ <= runs:
            revisions.add(result.get("revision", 1))
            for size, method in product(settings["n"], settings["methods"]):
                tallies[model, size, method].add(round_, result["drift"][str(size)][method])

    run_shards(
        _run_shard,
        shards,
        collect,
        kind="study",
        settings=settings,
        version=_FORMAT,
        total=len(models) * (runs + 1),
        out=out,
        jobs=jobs,
        scheduler=scheduler,
        deadline=deadline,
        shard_seconds=max(_problem(settings["d"][-1], m).longest_step for m in settings["methods"]),
    )
    if len(revisions) > 1 and (mixed := [m for m in _REVISED_METHODS if m in settings["methods"]]):
        warnings.warn(
            f"{out} holds replications from release 1.0, whose estimates by {listed(mixed)} differ "
            "from today's, and the figures average both. Name a new file to have today's alone.",
            InputWarning,
            stacklevel=2,
        )
    rows = []
    for (model, size, method), tally in tallies.items():
        rmse, bias = tally.summary(paper_drift(*model))
        limit = limits[model] if method == "paper" else None
        rows.append(StudyRow(model[0], model[1], model[2], size, method, rmse, bias, limit))
    return StudyResult(tuple(rows), runs, settings["jumps"], settings["rate"], settings["seed"])


def _distinct(given: Any, default: Iterable[Any], what: str) -> list[Any]:
    chosen = default if given is None else [given] if isinstance(given, str | Real) else given
    if not (values := list(dict.fromkeys(chosen))):
        raise InputError(f"The study has no value of {what}. Give at least one.")
    return values


def _problem(size: int, method: str) -> Problem:
    if method not in _STUDY_METHODS:
        raise InputError(f"There is no method {method!r}. {suggest(method, _STUDY_METHODS)}")
    graph = Graph.numbered(size, all_arcs(size))
    if method == FOURTH_ORDER:
        return Problem.of(graph, "paper", (2, 3, 4))
    return Problem.of(graph, method)


def _require_feasible(models: list[PaperModel], settings: dict[str, Any]) -> None:
    """Fail before the file is written and the long job starts."""
    size, least = settings["d"][-1], settings["n"][0]
    if least <= size * size:
        raise InputError(f"n = {least} is too few rows for d = {size}. Use more than {size**2}.")
    for model in models:
        paper_drift(*model)
    for method in settings["methods"]:
        problem = _problem(size, method)
        if problem.is_weighted and not problem.can_be_weighted:
            raise TooLargeError(f"d = {size} is too large for the method {method}. Leave it out.")


def _run_shard(shard: _Shard) -> dict[str, Any]:
    settings, (size, gamma, rho) = shard.settings, shard.model
    drift = paper_drift(size, gamma, rho)
    label = {"d": size, "gamma": gamma, "rho": rho}
    if shard.replication is None:
        try:
            limit = asymptotic_covariance(drift, jumps=settings["jumps"], rate=settings["rate"])
        except InputError:  # Too large, or no limit exists.
            return label | {"asymptotic_error": None}
        return label | {"asymptotic_error": float(np.sqrt(np.trace(limit)))}
    sampler = Sampler.of(drift, Noise.of(size, settings["jumps"], settings["rate"], 0.0))
    problems = {method: _problem(size, method) for method in settings["methods"]}
    estimates = {}
    for n in settings["n"]:
        # A sample depends on its own setting alone, not on the rest of the grid.
        key = zlib.crc32(f"{size} {gamma!r} {rho!r} {n}".encode())
        data = sampler.draw(n, np.random.default_rng([settings["seed"], shard.replication, key]))
        estimates[str(n)] = {
            method: Fit(problem, [data]).drift.round(6).tolist()
            for method, problem in problems.items()
        }
    return label | {"replication": shard.replication, "drift": estimates, "revision": _REVISION}
