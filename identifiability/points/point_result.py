"""The result of `check_point`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from identifiability.algebra.rational_kernel import Vector
from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import graph_fields
from identifiability.fibres.parameter import Parameter, drift_rows, records
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.tensors import Cumulants
from identifiability.report.document import Document
from identifiability.report.points import point_document
from identifiability.report.result import Result

Matrix = tuple[tuple[int, ...], ...]


def kernel_matrices(size: int, columns: Sequence[Arc], basis: list[Vector]) -> tuple[Matrix, ...]:
    """Kernel vectors laid out like M, and signed like it: with a trace that is not positive."""
    matrices = []
    for vector in basis:
        rows = drift_rows(size, dict(zip(columns, vector, strict=True)))
        sign = -1 if sum(rows[i][i] for i in range(size)) > 0 else 1
        matrices.append(tuple(tuple(sign * value for value in row) for row in rows))
    return tuple(matrices)


def matrices_as_text(matrices: Sequence[Matrix]) -> list[list[list[str]]]:
    return [[list(map(exact, row)) for row in matrix] for matrix in matrices]


@dataclass(frozen=True, repr=False)
class PointResult(Result):
    """What the cumulants of one exact parameter say about it.

    A point is exceptional when its rank is below the generic one. A graph that fails generically
    has alternatives also at points that are not exceptional.

    Attributes
    ----------
    verdict : str
        "identifiable", "up_to_scale", "up_to_component_scales" or "not_identifiable", at this
        point and with the graph taken as known.
    proof : str
        Always "exact".
    graph : Graph
        The graph that was given, or that of the non-zero entries. `nodes`, `edges` and
        `blunt_edges` are its own.
    components : int
        How many connected components it has.
    orders, known_noise : tuple of int
        The orders of the cumulants, and those whose noise is known.
    parameter : Parameter
        The point, as it was read.
    cumulants : dict
        `cumulants[k]` maps tuples of node names, in any order, to fractions.
    rank, rank_all_columns : int
        The rank of the equations for M, on the graph's edges and on all possible edges.
    kernel, kernel_all_columns : tuple
        Bases of the two kernels. Each vector is an integer matrix laid out like M.
    alternative, alternative_all_columns : Parameter or None
        Another valid parameter with the same cumulants, beyond the allowed scalings: on the
        graph, and with any edges. None if there is none.
    exceptional, exceptional_all_columns : bool or None
        Whether each rank is below the generic one. None if that is out of reach.
    generic_verdict, generic_proof : str or None
        What `check` says of the graph.
    generic_rank, generic_rank_all_columns : int or None
        The ranks that `check` gives.
    certificate : dict or None
        What `verify` rechecks. None only if a number is too long for a certificate.
    floats : tuple of (str, str)
        Each float in the input, with the fraction that it became.
    stable : bool
        Always true: an unstable M is refused.

    Examples
    --------
    >>> import identifiability as idf
    >>> point = idf.check_point([[-1, 0], [1, -1]], noise={2: [2, 2], 3: [3, 3]})
    >>> point.verdict, point.kernel, point.cumulants[2]["2", "1"]
    ('up_to_scale', (((-1, 0), (1, -1)),), Fraction(1, 2))
    """

    verdict: str
    proof: str
    graph: Graph
    components: int
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    parameter: Parameter
    cumulants: dict[int, Cumulants] = field(hash=False)
    rank: int
    rank_all_columns: int
    kernel: tuple[Matrix, ...]
    kernel_all_columns: tuple[Matrix, ...]
    alternative: Parameter | None
    alternative_all_columns: Parameter | None
    exceptional: bool | None
    exceptional_all_columns: bool | None
    generic_verdict: str | None
    generic_proof: str | None
    generic_rank: int | None
    generic_rank_all_columns: int | None
    certificate: dict[str, Any] | None = field(hash=False)
    floats: tuple[tuple[str, str], ...] = ()
    stable: bool = True

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.graph.nodes

    @property
    def edges(self) -> tuple[tuple[str, str], ...]:
        return self.graph.edges

    @property
    def blunt_edges(self) -> tuple[tuple[str, ...], ...]:
        return self.graph.blunt_edges

    def __repr__(self) -> str:
        return (
            f"PointResult(verdict={self.verdict!r}, rank={self.rank}, "
            f"rank_all_columns={self.rank_all_columns}, exceptional={self.exceptional})"
        )

    def to_dict(self) -> dict[str, Any]:
        plain = (
            *("verdict", "proof", "stable", "components", "rank", "rank_all_columns"),
            *("exceptional", "exceptional_all_columns", "generic_verdict", "generic_proof"),
            *("generic_rank", "generic_rank_all_columns"),
        )
        wider = self.alternative_all_columns
        return {
            **{key: getattr(self, key) for key in plain},
            **graph_fields(self.graph),
            "orders": list(self.orders),
            "known_noise": list(self.known_noise),
            **self.parameter.to_dict(),
            "cumulants": {str(order): records(values) for order, values in self.cumulants.items()},
            "kernel": matrices_as_text(self.kernel),
            "kernel_all_columns": matrices_as_text(self.kernel_all_columns),
            "alternative": self.alternative.to_dict() if self.alternative else None,
            "alternative_all_columns": wider.to_dict() if wider else None,
            "floats": dict(self.floats),
        }

    def latex(self) -> str:
        """The verdict as a proposition with its proof, for a document with amsmath and amsthm."""
        from identifiability.appendix.point import point_latex

        return point_latex(self, standalone=False)

    def proof_document(self) -> str:
        """The same with a figure, as a LaTeX document that compiles by itself."""
        from identifiability.appendix.point import point_latex

        return point_latex(self, standalone=True)

    def _document(self) -> Document:
        return point_document(self)
