"""The totals of a census."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from identifiability.census.classify import STABILITY_UNKNOWN
from identifiability.census.shard import GAUSSIAN, LISTED, CensusSelection
from identifiability.census.stream import parse_line
from identifiability.model.assumptions import Assumptions
from identifiability.model.verdict import Verdict
from identifiability.report.census import census_document
from identifiability.report.document import Document
from identifiability.report.result import Result

MAX_EXAMPLES = 100
_VERDICTS = tuple(
    verdict.value
    for verdict in (
        *(Verdict.IDENTIFIABLE, Verdict.UP_TO_SCALE, Verdict.UP_TO_COMPONENT_SCALES),
        *(Verdict.NOT_IDENTIFIABLE, Verdict.EMPTY_MODEL, Verdict.UNDECIDED),
    )
)


@dataclass(frozen=True)
class CensusResult(Result):
    """How many graphs have each verdict of `check`.

    Attributes
    ----------
    size : int or None
        The number of nodes; None for a stream.
    orders, known_noise, self_loops, non_simple, max_edges
        What was asked.
    graphs : int
        The sum of `verdicts` and `stability_unknown`.
    verdicts : dict
        A count for each verdict.
    stability_unknown : int
        The graphs that have no verdict, because their stability was not settled.
    probabilistic : dict
        Within `verdicts`, the answers that are not exact.
    recoverable : int
        The graphs whose rank on all d² columns is full, so that their edges need not be known.
    by_self_loops : dict
        The counts that are not zero, by the number of self-loops.
    failures_passing_trek_count : int or None
        For order 2 with known noise, the graphs that are not identifiable though they have no
        more edges than non-zero covariances.
    examples : dict
        In digraph6, up to 100 graphs each that are not identifiable, undecided, or of unknown
        stability.

    Examples
    --------
    >>> from identifiability import run_census
    >>> run_census(2).by_self_loops[1]
    {'up_to_scale': 1, 'empty_model': 2}
    """

    size: int | None
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    self_loops: str
    non_simple: bool
    max_edges: int | None
    graphs: int
    verdicts: dict[str, int]
    stability_unknown: int
    probabilistic: dict[str, int]
    recoverable: int
    by_self_loops: dict[int, dict[str, int]]
    failures_passing_trek_count: int | None
    examples: dict[str, tuple[str, ...]]

    def to_dict(self) -> dict[str, Any]:
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}

    def _document(self) -> Document:
        return census_document(self, parse_line)


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    return list(value) if isinstance(value, tuple) else value


class Totals:
    """Sums the records of shards. The result does not depend on their order."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[int, str]] = Counter()
        self._probabilistic: Counter[str] = Counter()
        self._recoverable = self._passing = 0
        self._examples: dict[str, list[str]] = {key: [] for key in LISTED}

    def add(self, number: int, record: Mapping[str, Any]) -> None:
        for row in record["counts"]:
            self._counts[row["self_loops"], row["verdict"]] += row["graphs"]
            self._probabilistic[row["verdict"]] += row["graphs"] * (not row["exact"])
            self._recoverable += row["graphs"] * row["recoverable"]
        self._passing += record["failures_passing_trek_count"]
        for key, kept in self._examples.items():
            kept[:] = sorted({*kept, *record[key]}, key=_fewest_edges_first)[:MAX_EXAMPLES]

    def result(
        self, size: int | None, assumptions: Assumptions, selection: CensusSelection
    ) -> CensusResult:
        totals: Counter[str] = Counter()
        keys = (*_VERDICTS, STABILITY_UNKNOWN)
        by_self_loops: dict[int, dict[str, int]] = {}
        for loops in sorted({loops for loops, _ in self._counts}):
            by_self_loops[loops] = {k: n for k in keys if (n := self._counts[loops, k])}
            totals.update(by_self_loops[loops])
        return CensusResult(
            size=size,
            orders=assumptions.orders,
            known_noise=assumptions.known_noise,
            self_loops=selection.self_loops,
            non_simple=selection.non_simple,
            max_edges=selection.max_edges,
            graphs=totals.total(),
            verdicts={key: totals[key] for key in _VERDICTS},
            stability_unknown=totals[STABILITY_UNKNOWN],
            probabilistic={key: self._probabilistic[key] for key in _VERDICTS},
            recoverable=self._recoverable,
            by_self_loops=by_self_loops,
            failures_passing_trek_count=self._passing if assumptions == GAUSSIAN else None,
            examples={key: tuple(lines) for key, lines in self._examples.items()},
        )


def _fewest_edges_first(line: str) -> tuple[int, int, str]:
    return len(line), sum((ord(character) - ord("?")).bit_count() for character in line[2:]), line
