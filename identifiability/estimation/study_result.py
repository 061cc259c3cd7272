"""The result of `run_study`."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from statistics import geometric_mean
from typing import Any

import numpy as np

from identifiability.model.phrases import counted
from identifiability.report.document import Block, Document, Heading, Paragraph, Table
from identifiability.report.result import Result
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

    `asymptotic_error` is the limit of √n · `rmse`, given for the method "paper" only.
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
    """The errors of a simulation study, with one of `rows` for each setting and method."""

    rows: tuple[StudyRow, ...] = field(repr=False)
    replications: int
    jumps: str
    rate: float
    seed: int

    @property
    def methods(self) -> tuple[str, ...]:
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
        cells: dict[tuple[int, float, float, int], dict[str, str]] = {}
        for row in self.rows:
            line = cells.setdefault(row.setting, {})
            line[row.method] = f"{row.rmse:.3f}"
            if row.asymptotic_error is not None:
                line["paper, in theory"] = f"{row.asymptotic_error / row.n**0.5:.3f}"
        columns = list(dict.fromkeys(name for line in cells.values() for name in line))
        blocks: list[Block] = [
            Heading(f"Study of {counted(len(cells), 'setting')}, {self.replications} runs each"),
            Paragraph(
                f"Jumps {self.jumps} at rate {self.rate:g}, seed {self.seed}. The table gives the "
                "root mean squared error of the drift matrix, scaled to norm 1. A matrix "
                "unrelated to the truth would have an error near 1.4."
            ),
            Table(
                ("d", "gamma", "rho", "n", *columns),
                [
                    (str(d), f"{gamma:g}", f"{rho:g}", str(n), *(line.get(c, "") for c in columns))
                    for (d, gamma, rho, n), line in cells.items()
                ],
            ),
        ]
        if comparison := self._comparison():
            ratios = [(m, *(f"{v:.2f}" for v in found.values())) for m, found in comparison.items()]
            blocks += [
                Heading("Error relative to the paper's estimator, on the same samples"),
                Table(("method", "geometric mean", "worst setting"), ratios),
            ]
        return blocks
