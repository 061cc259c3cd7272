"""The census: the verdict of `check` for every small graph, or for each graph of a stream."""

import math
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from numbers import Real
from typing import IO, Any

from identifiability.census.classify import Question
from identifiability.census.patterns import MAX_SIZE, representatives
from identifiability.census.result import CensusResult, Totals
from identifiability.census.shard import CensusSelection, count_extensions, count_lines
from identifiability.census.stream import LINES_PER_SHARD, open_stream
from identifiability.generic.check import PROOF_SECONDS
from identifiability.model.arguments import whole_number
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError, TooLargeError
from identifiability.runtime.deadline import Deadline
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
    time_limit: float | None = None,
) -> CensusResult:
    """Count the verdicts of every weakly connected graph on `source` nodes, up to isomorphism.

    Parameters
    ----------
    source : int, Path, str or file
        A number of nodes from 1 to 6. Or digraph6, whose graphs are then checked as they stand.
    orders, known_noise : iterable of int
        The orders of the cumulants that are observed, and those whose noise is known.
    self_loops : str, optional
        "any" tries every set of them, and is the default for a number of nodes; "all" takes all.
        A stream also takes "listed" and "auto", its default, as `read_graph` does.
    non_simple : bool
        Keep only the graphs with a 2-cycle.
    max_edges : int, optional
        Keep only the graphs with at most this many edges, self-loops included.
    seed, proof_time
        As in `check`. The proof time is for each graph.
    out : path, optional
        A JSON Lines file that keeps the results as they come. The same call resumes from it.
    jobs : int, optional
        The number of worker processes. By default, one for each core.
    scheduler : str, optional
        The address of a dask cluster to run on instead.
    time_limit : float, optional
        Seconds after which to stop.

    Returns
    -------
    CensusResult

    Raises
    ------
    OutOfTimeError
        At the time limit, with how much was done. Partial counts are never returned, because the
        shards are no random sample; they are kept in `out`.

    Examples
    --------
    >>> census = run_census(3)
    >>> census.graphs, census.verdicts["up_to_scale"], census.verdicts["empty_model"]
    (86, 37, 49)
    """
    deadline, assumptions = Deadline(time_limit), Assumptions.of(orders, known_noise)
    if not (isinstance(proof_time, Real) and 0 <= proof_time < math.inf):
        raise InputError(f"The proof time is {proof_time!r}. Give seconds, or 0 for no search.")
    question = Question(assumptions, whole_number(seed, "The seed", 0), float(proof_time))
    size = _size(source) if isinstance(source, Real) else None
    selection = CensusSelection(
        _self_loop_rule(self_loops, size),
        bool(non_simple),
        None if max_edges is None else whole_number(max_edges, "The most edges", 0),
    )
    settings = asdict(assumptions) | asdict(selection)
    settings |= {"seed": question.seed, "proof_time": question.proof_time}
    totals = Totals()
    with ExitStack() as stack:
        job: Callable[[Any], dict[str, object]]
        shards: Iterable[object]
        if size is not None:
            job = partial(count_extensions, size, selection, question)
            shards = representatives(size - 1)
            total, settings = len(shards), {"size": size, **settings}
            # Starting workers takes longer than the whole census on three nodes.
            jobs = 1 if size <= 3 and jobs is None and scheduler is None else jobs
        else:
            stream = stack.enter_context(
                open_stream(source, selection.self_loops == "any", deadline)
            )
            job, shards = partial(count_lines, selection, question), stream.shards()
            total = math.ceil(stream.length / LINES_PER_SHARD)
            settings = {"stream_sha256": stream.digest, **settings}
        run_shards(
            job,
            shards,
            totals.add,
            kind="census",
            settings=settings,
            version=FORMAT,
            total=total,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            deadline=deadline,
        )
    return totals.result(size, assumptions, selection)


def _size(value: object) -> int:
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
