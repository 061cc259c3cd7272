"""Recompute the paper's checkable statements."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from identifiability.model.errors import IdentifiabilityError
from identifiability.model.phrases import counted
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.result import Result
from identifiability.reproduction import algebra, identification, numerics
from identifiability.reproduction.comparison import Comparison
from identifiability.reproduction.theorems import statements
from identifiability.runtime.progress import listening, report_progress

_TOPICS: dict[str, Callable[[], Iterator[Comparison]]] = {
    "The two-node example": identification.two_node_example,
    "The main theorem, and the graphs with missing self-loops": identification.main_theorem,
    "The Gaussian counterexample": identification.gaussian_counterexample,
    "The components corollary": identification.components_corollary,
    "The proposition for known noise": identification.known_noise_proposition,
    "The lowest term of the proof's determinant": algebra.lowest_term,
    "The trek rules, beside the solution of the equation": algebra.trek_rules,
    "The two-point construction": numerics.two_point_construction,
    "The covariance in the simulation study": numerics.study_model,
    "The corollary for the asymptotic covariance": identification.covariance_corollary,
    "The limit theorem, beside a simulation": numerics.asymptotics,
}
_MARKS = {"agrees": "ok", "misprint": "MISPRINT", "differs": "DIFFERS"}


@dataclass(frozen=True)
class Reproduction(Result):
    """The paper's statements by topic.

    Each has `statement`, `published`, `computed`, `note` and a `status`: "agrees", "misprint" or
    "differs". `passed` is true when none differs. With `theorems`, the statements are the
    finite parts of the package's own theorems, and `published` is what the manual states.
    """

    topics: Mapping[str, tuple[Comparison, ...]]
    theorems: bool = False

    @property
    def passed(self) -> bool:
        return not self._counts()["differs"]

    def _counts(self) -> Counter[str]:
        return Counter(item.status for items in self.topics.values() for item in items)

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "counts": {status: self._counts()[status] for status in _MARKS},
            "statements": [
                {"topic": topic, **asdict(item)}
                for topic, items in self.topics.items()
                for item in items
            ],
        }

    def _document(self) -> Document:
        source = "Recke and Hansen, Identifiability and Estimation in Continuous Lyapunov Models"
        if self.theorems:
            source = "The finite parts of this package's own theorems, which are not peer-reviewed"
        header = ("", "statement", "stated" if self.theorems else "published", "computed")
        blocks: list[Block] = [Paragraph(source)]
        for topic, items in self.topics.items():
            rows = [(_MARKS[i.status], i.statement, i.published, i.computed) for i in items]
            blocks += [Heading(topic), Table(header, rows)]
            if notes := list(dict.fromkeys(item.note for item in items if item.note)):
                blocks.append(Bullets(notes))
        counts = self._counts()
        summary = (
            f"{counted(counts['agrees'], 'statement')} confirmed, "
            f"{counted(counts['misprint'], 'known misprint')}, "
            f"{counted(counts['differs'], 'other difference')}."
        )
        return [*blocks, Paragraph(summary)]


def reproduce(*, theorems: bool = False) -> Reproduction:
    """Recompute each checkable statement of Recke and Hansen, beside its published value.

    A known misprint is marked as such only if the computation gives its correction. With
    `theorems`, recompute instead the finite parts of the theorems that this package adds.

    >>> reproduce().passed  # doctest: +SKIP
    True
    """
    topics, chosen = {}, statements.TOPICS if theorems else _TOPICS
    for done, (topic, compare) in enumerate(chosen.items()):
        report_progress("recomputing the statements", done, len(chosen))
        found: list[Comparison] = []
        try:
            with listening(None):
                found.extend(compare())
        except IdentifiabilityError as error:
            found.append(
                Comparison("the rest of this topic", "", "an error", "differs", str(error))
            )
        topics[topic] = tuple(found)
    return Reproduction(topics, theorems)
