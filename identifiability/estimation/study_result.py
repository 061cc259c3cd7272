"""The result of `run_study`."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from statistics import geometric_mean
from typing import Any

import numpy as np

from identifiability.report.document import Document
from identifiability.report.result import Result
from identifiability.report.study import study_document
from identifiability.simulation.arrays import Array

FOURTH_ORDER = "paper-4"


class Tally:
    """The estimates of one method in one setting. They may arrive in any order."""

    def __init__(self) -> None:
        self._estimates: dict[int, Array] = {}

    def add(self, replication: int, drift: list[list[float]]) -> None:
        self._estimates[replication] = np.array(drift)

    def summary(self, truth: Array) -> tuple[float, float]:
        """The root mean squared error and the norm of the bias."""
        estimates = np.array([drift for _, drift in sorted(self._estimates.items())])
        errors = estimates - truth / np.linalg.norm(truth)
        rmse = np.linalg.norm(errors) / np.sqrt(len(errors))
        return float(rmse), float(np.linalg.norm(errors.mean(axis=0)))


@dataclass(frozen=True)
class StudyRow:
    """One method in one setting. Errors are Frobenius distances between matrices of norm 1.

    Attributes
    ----------
    d, gamma, rho
        The model, as for `paper_drift`.
    n : int
        The rows in each sample.
    method : str
        A method of `estimate`, or "paper-4".
    rmse : float
        The root mean squared error over the replications.
    bias : float
        The distance of the mean estimate from the truth.
    asymptotic_error : float or None
        The limit of √n · `rmse`, for the method "paper" only.
    """

    d: int
    gamma: float
    rho: float
    n: int
    method: str
    rmse: float
    bias: float
    asymptotic_error: float | None

    @property
    def setting(self) -> tuple[int, float, float, int]:
        return self.d, self.gamma, self.rho, self.n


@dataclass(frozen=True)
class StudyResult(Result):
    """The errors of a simulation study.

    Attributes
    ----------
    rows : tuple of StudyRow
        One for each setting and method, with `d`, `gamma`, `rho`, `n`, `method`, `rmse`, `bias`
        and `asymptotic_error`.
    replications : int
        The samples in each setting.
    jumps, rate, seed
        As given to `run_study`.
    """

    rows: tuple[StudyRow, ...] = field(repr=False)
    replications: int
    jumps: str
    rate: float
    seed: int

    @property
    def methods(self) -> tuple[str, ...]:
        """The estimators that were compared, in the order of the rows."""
        return tuple(dict.fromkeys(row.method for row in self.rows))

    def ratios(self, method: str) -> dict[tuple[int, float, float, int], float]:
        """A method's error over that of the paper's estimator, by (d, γ, ρ, n)."""
        paper = {row.setting: row.rmse for row in self.rows if row.method == "paper"}
        rows = (row for row in self.rows if row.method == method and row.setting in paper)
        return {row.setting: row.rmse / paper[row.setting] for row in rows}

    def _comparison(self) -> dict[str, dict[str, float]]:
        return {
            method: {"geometric_mean": geometric_mean(found), "largest": max(found)}
            for method in self.methods
            if method != "paper" and (found := self.ratios(method).values())
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "replications": self.replications,
            "jumps": self.jumps,
            "rate": self.rate,
            "seed": self.seed,
            "rows": [asdict(row) for row in self.rows],
            "ratios": self._comparison(),
        }

    def _document(self) -> Document:
        return study_document(self, self._comparison())
