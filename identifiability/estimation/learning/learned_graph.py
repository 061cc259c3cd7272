"""The result of `learn`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from identifiability.estimation.diagnostics import EstimationWarning
from identifiability.estimation.estimate_result import Estimate
from identifiability.generic.check_result import CheckResult
from identifiability.model.graph import Graph
from identifiability.report.document import Document
from identifiability.report.learn import learn_document
from identifiability.report.result import Result
from identifiability.simulation.arrays import Array


@dataclass(frozen=True, eq=False)
class LearnedGraph(Result):
    """A graph chosen from data, the evidence for each edge, and the estimate on that graph.

    Attributes
    ----------
    graph : Graph
        The chosen edges, and every self-loop.
    scores : ndarray, d×d
        `scores[b, a]` belongs to the edge a -> b, and is larger for a likelier edge. It reads like
        the size of a z-score, and is at least √penalty just for the chosen edges. Required edges
        tie for the highest score; forbidden edges and the diagonal have 0.
    estimate : Estimate or None
        The default method's fit on `graph`. None, with a warning, if `estimate` refuses it.
    penalty : float
        The fall in χ² that each edge had to bring.
    dispersion : float
        How much larger than χ² the evidence for absent edges ran, at least 1. It is a factor in
        the penalty, unless that was given.
    stability : ndarray, d×d, or None
        The share of the random halves in which each edge was chosen, arranged like `scores`.
    resamples : int
        The number of those halves.
    split : bool
        Whether `estimate` comes from rows that had no part in the choice. If not, its intervals
        and its test of fit are not valid, since they take the graph for given.
    looks_gaussian : bool
        Whether no column has a third or fourth cumulant that differs clearly from zero.
    required, forbidden : tuple of (str, str)
        As given to `learn`.
    n : int
        The number of observations from which the graph was chosen.
    warnings : tuple of EstimationWarning
        The reasons not to rely on the graph or the estimate.
    """

    graph: Graph
    scores: Array = field(repr=False)
    estimate: Estimate | None = field(repr=False)
    penalty: float
    dispersion: float
    stability: Array | None = field(repr=False)
    resamples: int
    split: bool
    looks_gaussian: bool
    required: tuple[tuple[str, str], ...]
    forbidden: tuple[tuple[str, str], ...]
    n: int
    warnings: tuple[EstimationWarning, ...]
    _is_penalty_given: bool = field(repr=False)
    _reading: str = field(repr=False)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The names of the rows and columns of every matrix here."""
        return self.graph.nodes

    @property
    def edges(self) -> tuple[tuple[str, str], ...]:
        """The chosen edges as (from, to), without the self-loops."""
        return tuple((source, target) for source, target in self.graph.edges if source != target)

    @property
    def check(self) -> CheckResult | None:
        """The verdict of `check` on `graph`, which `estimate` holds too."""
        return self.estimate.check if self.estimate else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "nodes": list(self.nodes),
            "edges": [list(edge) for edge in self.edges],
            "graph": {"nodes": list(self.nodes), "edges": [list(e) for e in self.graph.edges]},
            "scores": self.scores.tolist(),
            "penalty": self.penalty,
            "dispersion": self.dispersion,
            "stability": None if self.stability is None else self.stability.tolist(),
            "resamples": self.resamples,
            "split": self.split,
            "intervals_valid": self.split,
            "looks_gaussian": self.looks_gaussian,
            "required": [list(edge) for edge in self.required],
            "forbidden": [list(edge) for edge in self.forbidden],
            "n": self.n,
            "verdict": self.check.verdict if self.check else None,
            "warnings": [{"name": type(w).__name__, "message": str(w)} for w in self.warnings],
            "estimate": self.estimate.to_dict() if self.estimate else None,
        }

    def _document(self) -> Document:
        return learn_document(self, self._is_penalty_given, self._reading)
