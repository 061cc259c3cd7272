"""The result of `recover`."""

from dataclasses import dataclass
from typing import Any

from identifiability.certificates.fields import graph_fields
from identifiability.fibres.parameter import Parameter
from identifiability.model.graph import Graph
from identifiability.points.point_result import Matrix, matrices_as_text
from identifiability.report.document import Document
from identifiability.report.points import recovery_document
from identifiability.report.result import Result

Edge = tuple[str, str]


@dataclass(frozen=True, repr=False)
class Recovery(Result):
    """The parameters of a graph that have given cumulants.

    The drift matrices that fit are `parameter.drift` plus the combinations of `kernel` that leave
    the parameter valid.

    Attributes
    ----------
    verdict : str
        One of those of `check_point`, or "no_fit" or "undecided".
    graph : Graph
        The graph that was given, or the complete one.
    orders, known_noise : tuple of int
        The orders of the cumulants, and those whose noise is known.
    rank : int
        The rank of the equations for M on the graph's edges.
    kernel : tuple
        A basis of their kernel. Each vector is an integer matrix laid out like M.
    parameter, alternative : Parameter or None
        One fit, and another beyond the allowed scalings, as far as they exist.
    identified_edges : tuple of (str, str)
        The edges whose value is the same in all fits.
    ratio_classes : tuple of tuple of (str, str)
        Sets of edges whose ratios are the same in all fits.
    reason : str or None
        Why there is no `parameter`.
    floats : tuple of (str, str)
        Each float in the input, with the fraction that it became.

    Examples
    --------
    >>> import identifiability as idf
    >>> idf.recover({2: [[1, 2], [2, 1]]}).reason
    'the covariance is not positive definite'
    """

    verdict: str
    graph: Graph
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    rank: int
    kernel: tuple[Matrix, ...]
    parameter: Parameter | None = None
    alternative: Parameter | None = None
    identified_edges: tuple[Edge, ...] = ()
    ratio_classes: tuple[tuple[Edge, ...], ...] = ()
    reason: str | None = None
    floats: tuple[tuple[str, str], ...] = ()

    def __repr__(self) -> str:
        return f"Recovery(verdict={self.verdict!r}, rank={self.rank}, parameter={self.parameter!r})"

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            **graph_fields(self.graph),
            "orders": list(self.orders),
            "known_noise": list(self.known_noise),
            "rank": self.rank,
            "parameter": self.parameter.to_dict() if self.parameter else None,
            "alternative": self.alternative.to_dict() if self.alternative else None,
            "kernel": matrices_as_text(self.kernel),
            "identified_edges": list(map(list, self.identified_edges)),
            "ratio_classes": [list(map(list, edges)) for edges in self.ratio_classes],
            "floats": dict(self.floats),
        }

    def _document(self) -> Document:
        return recovery_document(self)
