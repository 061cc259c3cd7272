"""The report of a simulation study."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from identifiability.model.phrases import counted
from identifiability.report.document import Block, Document, Heading, Paragraph, Table

if TYPE_CHECKING:
    from identifiability.estimation.study_result import StudyResult


def study_document(study: StudyResult, comparison: Mapping[str, Mapping[str, float]]) -> Document:
    """`comparison` has each method's mean and worst error relative to the paper's estimator."""
    cells: dict[tuple[int, float, float, int], dict[str, str]] = {}
    for row in study.rows:
        line = cells.setdefault(row.setting, {})
        line[row.method] = f"{row.rmse:.3f}"
        if row.asymptotic_error is not None:
            line["paper, in theory"] = f"{row.asymptotic_error / row.n**0.5:.3f}"
    columns = list(dict.fromkeys(name for line in cells.values() for name in line))
    blocks: list[Block] = [
        Heading(f"Study of {counted(len(cells), 'setting')}, {study.replications} runs each"),
        Paragraph(
            f"Jumps {study.jumps} at rate {study.rate:g}, seed {study.seed}. The table gives the "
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
    if comparison:
        ratios = [(m, *(f"{v:.2f}" for v in found.values())) for m, found in comparison.items()]
        blocks += [
            Heading("Error relative to the paper's estimator, on the same samples"),
            Table(("method", "geometric mean", "worst setting"), ratios),
        ]
    return blocks
