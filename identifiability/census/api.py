"""The census: the verdict of `check` for every small graph, or for each graph of a stream."""

import math
import os
from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from numbers import Real
from typing import IO, Any

from identifiability.census.classify import Question
from identifiability.census.patterns import MAX_SIZE, representatives
from identifiability.census.result import CensusResult, Totals
from identifiability.census.shard import Selection, count_extensions, count_lines
from identifiability.census.stream import LINES_PER_SHARD, open_stream
from identifiability.generic.check import PROOF_SECONDS
from identifiability.model.arguments import whole_number
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError, TooLargeError
from identifiability.runtime.shards import run_shards

__all__ = ["CensusResult", "run_census"]

# Raise this whenever the records change, or the graphs that a shard's number stands for.
FORMAT = 1


def run_census(
    source: int | str | os.PathLike[str] | IO[Any],
    *,
    orders: Iterable[int] = (2, 3),
    known_noise: Iterable[int] = (),
    self_loops: str | None = None,
    non_simple: bool = False,
    max_edges: int | None = None,
    seed: int = 0,
    proof_time: float = PROOF_SECONDS,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> CensusResult:
    """Count the verdicts of every weakly connected graph on `source` nodes, up to isomorphism.

    `source` may instead be digraph6: a `Path`, a `str` of lines, or an open file. `self_loops` is
    "any" (every set of them; the default for a number of nodes) or "all". A stream also takes
    "listed" and "auto", its default, as `read_graph` does. `non_simple` keeps the graphs with a
    2-cycle, and `max_edges` counts self-loops. `proof_time` applies to each graph, as in `check`.

    Results stream to the JSON Lines file `out`, and the same call resumes from it. The work runs
    in `jobs` processes, by default one for each core, or on the dask cluster at `scheduler`.

    >>> census = run_census(3)
    >>> census.graphs, census.verdicts["up_to_scale"], census.verdicts["empty_model"]
    (86, 37, 49)
    """
    assumptions = Assumptions.of(orders, known_noise)
    if not (isinstance(proof_time, Real) and 0 <= proof_time < math.inf):
        raise InputError(f"The proof time is {proof_time!r}. Give seconds, or 0 for no search.")
    question = Question(assumptions, whole_number(seed, "The seed", 0), float(proof_time))
    size = _size(source) if isinstance(source, Real) else None
    selection = Selection(
        _self_loop_rule(self_loops, size),
        bool(non_simple),
        None if max_edges is None else whole_number(max_edges, "The most edges", 0),
    )
    settings = asdict(assumptions) | asdict(selection)
    settings |= {"seed": question.seed, "proof_time": question.proof_time}
    totals = Totals()
    run = partial(run_shards, kind="census", version=FORMAT, out=out, scheduler=scheduler)
    if size is not None:
        parents = representatives(size - 1)
        # Starting workers takes longer than the whole census on three nodes.
        jobs = 1 if size <= 3 and jobs is None and scheduler is None else jobs
        job = partial(count_extensions, size, selection, question)
        settings = {"size": size, **settings}
        run(job, parents, totals.add, settings=settings, total=len(parents), jobs=jobs)
    else:
        with open_stream(source, selection.self_loops == "any") as stream:
            run(
                partial(count_lines, selection, question),
                stream.shards(),
                totals.add,
                settings={"stream_sha256": stream.digest, **settings},
                total=math.ceil(stream.length / LINES_PER_SHARD),
                jobs=jobs,
            )
    return totals.result(size, assumptions, selection)


def _size(value: Any) -> int:
    size = whole_number(value, "The number of nodes", 1)
    if size > MAX_SIZE:
        raise TooLargeError(
            f"A census lists the graphs on {MAX_SIZE} nodes at most; on 7 there are about 10^11. "
            "Give the larger graphs that you need as a digraph6 stream."
        )
    return size


def _self_loop_rule(rule: str | None, size: int | None) -> str:
    allowed = ("auto", "any", "all", "listed") if size is None else ("any", "all")
    if rule is not None and rule not in allowed:
        what = "a stream" if size is None else "a number of nodes"
        raise InputError(
            f"The self-loop rule cannot be {rule!r} for {what}. Use {' or '.join(allowed)}."
        )
    return rule or allowed[0]
