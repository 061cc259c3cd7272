"""The paper's proof for a known noise cumulant of a higher order."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any, Unpack

from identifiability.algebra.expression import Expression
from identifiability.algebra.rationals import exact
from identifiability.certificates.checks.proof import verdict_fields
from identifiability.certificates.fields import FORMAT
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import Assumptions
from identifiability.model.graph import Graph
from identifiability.model.indices import (
    all_arcs,
)
from identifiability.model.model import Model
from identifiability.model.symbols import (
    drift_name,
    naming_for,
    noise_name,
)
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.paper_proofs import explain_known_noise
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.document import Block
from identifiability.report.proofs.paper import known_noise_prose
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
)
from identifiability.symbolic.nodes import Label, names_at
from identifiability.symbolic.proofs.diagonal_minor import Pivot, diagonal_minor
from identifiability.symbolic.proofs.requirements import higher_order, require_theorem

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class KnownNoiseProof(AlgebraResult):
    """A minor of A_r on the graph's edges that is diagonal and non-zero when M is diagonal.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    order : int
        The higher order r.
    symbols : str
        Whether symbols show "positions" or "names".
    rows, columns : tuple of tuples of str
        The minor's multi-indices and edges, by node names.
    determinant : sympy.Expr
        Its determinant, in the diagonals of M and of the noise.
    certificate : dict
        What `verify` rechecks.
    """

    graph: Graph
    order: int
    _pivots: tuple[Pivot, ...] = field(repr=False)
    _witness_determinant: Fraction = field(repr=False)
    symbols: str = "positions"

    @property
    def rows(self) -> tuple[Label, ...]:
        return tuple(names_at(self.graph, pivot.row) for pivot in self._pivots)

    @property
    def columns(self) -> tuple[Label, ...]:
        return tuple(names_at(self.graph, pivot.column) for pivot in self._pivots)

    @property
    def determinant(self) -> sympy.Expr:
        return self._determinant().sympy()

    @property
    def certificate(self) -> dict[str, Any]:
        claim = {
            **verdict_fields(Model(self.graph, Assumptions((self.order,), (self.order,)))),
            "witness_determinant": exact(self._witness_determinant),
        }
        return {
            "format": FORMAT,
            "claim": claim,
            "evidence": {"kind": "proof", "proof": "known_noise"},
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.certificate["claim"],
            "order": self.order,
            "rows": list(map(list, self.rows)),
            "columns": list(map(list, self.columns)),
            "determinant": self._determinant().text(),
        }

    def _determinant(self) -> Expression:
        powers = Counter(pivot.column[0] for pivot in self._pivots).items()
        constant = prod(Fraction(-pivot.count, self.order) for pivot in self._pivots)
        above = tuple((noise_name((node,) * self.order), power) for node, power in powers)
        below = tuple((drift_name((node, node)), power) for node, power in powers)
        return Expression(exact(constant), above, below, naming_for(self.graph, self.symbols))

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_known_noise(self, extent)

    def _latex_parts(self, extent: Extent, with_prose: bool) -> list[str]:
        return known_noise_prose(self, extent)


def known_noise_proof(
    graph: GraphLike,
    *,
    order: int = 3,
    symbols: str = "positions",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> KnownNoiseProof:
    """Prove that one order r >= 3 identifies M when C_r is known, diagonal and without zeros there.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The higher order r.
    symbols : {"positions", "names"}
        Write the edge a->b as m_2_1, by position from 1, or as m[b,a], by node name.
    time_limit : float or None
        Seconds for each computation, past which `OutOfTimeError` is raised.
    memory_limit : float or None
        Gigabytes, past which `TooLargeError` is raised. With both limits None, the work is done
        in the calling process.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    KnownNoiseProof

    Raises
    ------
    InputError
        If a hypothesis fails. The message names each that does.

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".

    Examples
    --------
    >>> known_noise_proof("1->2").determinant
    -c3_1**2*c3_2/(3*m_1_1**2*m_2_2)
    """
    limits, order = Limits(time_limit, memory_limit), higher_order(order)
    read = read_graph(graph, **reading)
    naming_for(read, symbols)
    require_theorem(Model.of(read, order, order), "known_noise")
    job = partial(_by_diagonal_minor, read, order, symbols)
    return limits.run(job, small=read.size <= 100, remedy="Use `check`")


def _by_diagonal_minor(graph: Graph, order: int, symbols: str) -> KnownNoiseProof:
    # At M = -I/r with identity noise, every diagonal cumulant is 1.
    on_all_columns = prod(pivot.count for pivot in diagonal_minor(all_arcs(graph.size), order))
    pivots = diagonal_minor(graph.arcs, order)
    return KnownNoiseProof(graph, order, pivots, Fraction(on_all_columns), symbols)
