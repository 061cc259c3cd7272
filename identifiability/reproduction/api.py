"""Recompute the paper's checkable statements."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from identifiability.model.errors import IdentifiabilityError
from identifiability.report.document import Document
from identifiability.report.reproduction import explain_reproduction
from identifiability.report.result import Result
from identifiability.reproduction import algebra, identification, numerics
from identifiability.reproduction.comparison import Comparison
from identifiability.reproduction.theorems import statements
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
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
_STATUSES = ("agrees", "misprint", "differs")


@dataclass(frozen=True)
class Reproduction(Result):
    """The paper's statements by topic.

    Attributes
    ----------
    topics : mapping
        The statements of each topic. Each has `statement`, `published`, `computed`, `note` and a
        `status`: "agrees", "misprint" or "differs".
    theorems : bool
        Whether the statements are the finite parts of the package's own theorems. Then `published`
        is what the manual states.
    passed : bool
        Whether none differs.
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
            "counts": {status: self._counts()[status] for status in _STATUSES},
            "statements": [
                {"topic": topic, **asdict(item)}
                for topic, items in self.topics.items()
                for item in items
            ],
        }

    def _document(self) -> Document:
        return explain_reproduction(self)


def reproduce(*, theorems: bool = False, time_limit: float | None = None) -> Reproduction:
    """Recompute each checkable statement of Recke and Hansen, beside its published value.

    A known misprint is marked as such only if the computation gives its correction.

    Parameters
    ----------
    theorems : bool
        Recompute instead the finite parts of the theorems that this package adds.
    time_limit : float, optional
        Seconds, past which `OutOfTimeError` is raised.

    Returns
    -------
    Reproduction

    Examples
    --------
    >>> reproduce().passed  # doctest: +SKIP
    True
    """
    # Every step is short, so Ctrl-C needs no child process, and only a time limit does.
    if time_limit is None:
        return _compare_all(theorems)
    job = partial(_compare_all, theorems)
    return run_job(job, deadline=Deadline(time_limit), memory_limit=None)


def _compare_all(theorems: bool) -> Reproduction:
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
