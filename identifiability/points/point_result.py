"""The result of `check_point`, and its report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from identifiability.algebra.rational_kernel import Vector
from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import graph_fields
from identifiability.fibres.parameter import Parameter, drift_rows, records, shown, side_by_side
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.phrases import counted
from identifiability.model.tensors import Cumulants
from identifiability.points.question import describe_floats, describe_orders
from identifiability.report.document import Block, Document, Heading, Paragraph, Table
from identifiability.report.reading import describe_reading
from identifiability.report.result import Result

Matrix = tuple[tuple[int, ...], ...]
_MOST_CUMULANTS_SHOWN, _MOST_VECTORS_SHOWN = 40, 6
DETERMINED = {
    "identifiable": "",
    "up_to_scale": " up to scale",
    "up_to_component_scales": " up to one scale for each component",
}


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


def kernel_blocks(graph: Graph, kernel: Sequence[Matrix]) -> list[Block]:
    if not kernel:
        return []
    first = kernel[:_MOST_VECTORS_SHOWN]
    rest = f", of which {len(first)} are shown" if len(first) < len(kernel) else ""
    return [
        Heading(f"Kernel on the graph's columns: {counted(len(kernel), 'basis vector')}{rest}"),
        Table(
            ["edge", *(f"v{number + 1}" for number in range(len(first)))],
            [
                [f"{graph.nodes[a]} -> {graph.nodes[b]}", *(shown(v[b][a]) for v in first)]
                for a, b in graph.arcs
            ],
        ),
    ]


@dataclass(frozen=True, repr=False)
class PointResult(Result):
    """What the cumulants of one exact parameter say about it.

    `verdict`, `rank`, `kernel`, `alternative` and `exceptional` take the graph as known. The names
    that end in `_all_columns` allow every edge. A point is exceptional when its rank is below the
    generic one; a graph that fails generically has alternatives at points that are not.
    `cumulants[k]` maps tuples of node names to fractions. `certificate` is None only if a number
    is too long for one, and `floats` pairs each float in the input with the fraction it became.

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

    def _document(self) -> Document:
        columns = {"given": self.parameter}
        if other := self.alternative or self.alternative_all_columns:
            columns["alternative" if self.alternative else "with other edges"] = other
        size = self.graph.size
        ranks = [
            ["the graph's edges", len(self.graph.arcs), self.rank, self.generic_rank],
            ["all possible edges", size**2, self.rank_all_columns, self.generic_rank_all_columns],
        ]
        return [
            Paragraph(self._headline()),
            *map(Paragraph, filter(None, [self._cause(), self._other_graphs()])),
            Paragraph(
                f"{describe_reading(self.graph)} {describe_orders(self.orders, self.known_noise)} "
                "M is stable; its row b, column a is the edge a -> b."
            ),
            *describe_floats(self.floats),
            *side_by_side(columns),
            Heading("Rank of the equations for M"),
            Table(
                ["unknowns", "columns", "at this point", "generically"],
                [["unknown" if cell is None else str(cell) for cell in row] for row in ranks],
            ),
            *kernel_blocks(self.graph, self.kernel),
            *self._cumulant_blocks(),
        ]

    def _headline(self) -> str:
        if self.alternative is None:
            return (
                f"Identifiable{DETERMINED[self.verdict]} at this point (exact): no other parameter "
                "of the graph has these cumulants."
            )
        beyond = "" if self.known_noise else ", and is not a rescaling of the given parameter"
        return (
            "Not identifiable at this point (exact): the alternative below is a stable parameter "
            f"of the same graph with exactly the same cumulants{beyond}."
        )

    def _cause(self) -> str | None:
        if self.alternative is None:
            return None
        if self.generic_verdict in DETERMINED:
            cut = len(self._support_components()) > self.components
            return (
                "The point is exceptional. Almost every other one of this graph is identifiable"
                f"{DETERMINED[self.generic_verdict]}. "
                + ("Its zeros cut the graph apart." if cut else "No zero cuts the graph apart.")
            )
        if self.exceptional is None:
            return "Whether the graph fails generically was not settled; see `check`."
        fails = f"the graph is not identifiable at any parameter ({self.generic_proof})"
        if self.exceptional:
            return f"The point is exceptional, as its rank is below the generic one, but {fails}."
        return f"The point is not exceptional: {fails}."

    def _support_components(self) -> list[list[int]]:
        arcs = tuple((a, b) for a, b in self.graph.arcs if self.parameter.drift[b][a])
        tied = (noise for noise in self.parameter.noise.values() if isinstance(noise, dict))
        blunt = tuple(tuple(map(self.graph.position, names)) for noise in tied for names in noise)
        return Graph(self.nodes, arcs, blunt).components(self.orders)

    def _other_graphs(self) -> str | None:
        if self.alternative_all_columns is None:
            if len(self.graph.arcs) == self.graph.size**2:
                return None
            return "No parameter with other edges has them either, so they determine the edges."
        if self.alternative:
            return None
        how = {
            True: " In that sense the point is exceptional: generically the rank is higher.",
            False: " That is so at every parameter of this graph.",
            None: "",
        }[self.exceptional_all_columns]
        return (
            f"If the graph is not taken as known, a parameter with other edges has them too.{how}"
        )

    def _cumulant_blocks(self) -> list[Block]:
        rows = [
            [f"{'Sigma' if order == 2 else 'K'}[{','.join(names)}]", shown(value)]
            for order, values in self.cumulants.items()
            for names, value in values.items()
        ]
        blocks: list[Block] = [
            Heading("Cumulants of the steady state (Sigma is the covariance)"),
            Table([], rows[:_MOST_CUMULANTS_SHOWN]),
        ]
        if len(rows) > _MOST_CUMULANTS_SHOWN or any("~" in value for _, value in rows):
            blocks.append(Paragraph(f"--json and to_dict() give all {len(rows):,} exactly."))
        return blocks
