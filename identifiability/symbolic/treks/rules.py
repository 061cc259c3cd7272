"""The paper's four trek rules, as users ask for them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from identifiability.algebra.expression import Expression
from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.connectivity import strong_components
from identifiability.model.errors import InputError
from identifiability.model.exact_numbers import exact_number
from identifiability.model.graph import Graph, suggest
from identifiability.model.keywords import option
from identifiability.model.phrases import listed
from identifiability.model.symbols import (
    drift_name,
    naming_for,
    parameter_names,
)
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.algebra.treks import explain_sum
from identifiability.report.document import Block
from identifiability.symbolic.limits import (
    MEMORY_LIMIT,
    TIME_LIMIT,
    Limits,
)
from identifiability.symbolic.nodes import names_at, trek_ends
from identifiability.symbolic.treks.sums import sum_treks
from identifiability.symbolic.treks.walks import DEFAULT_LENGTH, checked_length
from identifiability.symbolic.values import Given, values_by_symbol, values_field
from identifiability.symbolic.zeta_values import Value

if TYPE_CHECKING:
    import sympy

RULES = ("series", "shift", "zeta", "unit")


@dataclass(frozen=True)
class TrekSum(AlgebraResult):
    """One cumulant by a trek rule.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    ends : tuple of str
        The nodes of the cumulant.
    rule : str
        "series", "shift", "zeta" or "unit".
    order : int or None
        For the rules in zeta, r in M[i,i] = -1/(r * zeta).
    shift : Fraction or None
        For the shift rule, s in M = Lambda - s * I.
    values : mapping
        The values given, by the symbols that number the nodes by position.
    max_length : int or None
        The total length at which the sum stops, if it has one.
    complete : bool
        Whether no trek was left out.
    converges : bool or None
        None if the shift rule's condition on the spectral radius depends on symbols, else True.
    symbols : str
        Whether symbols show "positions" or "names".
    expression : sympy.Expr
        The sum.
    """

    graph: Graph
    ends: tuple[str, ...]
    rule: str
    order: int | None
    shift: Fraction | None
    values: Mapping[str, Value]
    max_length: int | None
    complete: bool
    converges: bool | None
    _sum: Expression = field(repr=False)
    symbols: str = "positions"

    @property
    def expression(self) -> sympy.Expr:
        return self._sum.sympy()

    def to_dict(self) -> dict[str, Any]:
        return {
            **graph_fields(self.graph),
            "ends": list(self.ends),
            "rule": self.rule,
            "order": self.order,
            "shift": None if self.shift is None else exact(self.shift),
            "values": self._given(),
            "max_length": self.max_length,
            "complete": self.complete,
            "converges": self.converges,
            "formula": self._sum.text(),
        }

    def _given(self) -> dict[str, str]:
        return values_field(self.values, self._sum.naming)

    def _blocks(self, extent: Extent) -> list[Block]:
        return explain_sum(self, extent)


def trek_rule(
    graph: GraphLike,
    nodes: Sequence[str | int],
    *,
    rule: str = "series",
    max_length: int | None = None,
    shift: Fraction | float | str | None = None,
    order: int | None = None,
    values: Given | None = None,
    symbols: str = "positions",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> TrekSum:
    """The cumulant of some nodes as a sum over treks, by one of the paper's four rules.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    nodes : sequence of node names
        The k ends, with repeats.
    rule : {"series", "shift", "zeta", "unit"}
        "series" is the power series in s of the cumulant at time s. "shift" is the rule for
        M = Lambda - shift * I, in the symbols l_a_a for Lambda's diagonal. "zeta" is the finite
        rule for a DAG with M[i,i] = -1/(r * zeta). "unit" is its corollary for edges of weight 1.
    max_length : int, optional
        The total length at which the sum stops. An endless sum stops at 6 by default.
    shift : number, optional
        The shift of the rule "shift", 1 by default.
    order : int, optional
        The r above, as in `zeta_determinant`; max(k, 3) by default.
    values : mapping, optional
        Exact values for some parameters, as in `cumulants`.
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
    TrekSum

    Raises
    ------
    InputError
        If the spectral radius of Lambda is not below the shift, or if a rule in zeta meets a
        cycle or a missing self-loop.

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".

    Examples
    --------
    >>> trek_rule("1->2", ["2", "2", "2"], rule="zeta").expression
    6*m_2_1**3*zeta**4 + zeta
    >>> trek_rule("1->2", ["1", "2"], rule="series", max_length=1).expression
    c2_1*m_2_1*s**2/2
    """
    limits, max_length = Limits(time_limit, memory_limit), checked_length(max_length)
    if rule not in RULES:
        raise InputError(f"There is no trek rule {rule!r}. {suggest(rule, RULES)}")
    read = read_graph(graph, **reading)
    ends, in_zeta = trek_ends(read, nodes), rule in ("zeta", "unit")
    if shift is not None and rule != "shift":
        raise InputError("A shift belongs to the rule 'shift'. Choose that rule or leave it out.")
    if order is not None and not in_zeta:
        raise InputError("Only the rules 'zeta' and 'unit' take an order. Leave it out.")
    names = parameter_names(read, [len(ends)])
    if in_zeta:
        _require_dag(read)
        order = max(len(ends), 3) if order is None else checked_order(order)
        fixed = {drift_name((a, b)) for a, b in read.arcs if a == b or rule == "unit"}
        names = [name for name in names if name not in fixed]
    exact_shift = None
    if rule == "shift":
        exact_shift = exact_number(1 if shift is None else shift, "The shift")
        if exact_shift <= 0:
            raise InputError("The shift is not positive. Give one above Lambda's spectral radius.")
    naming = naming_for(read, symbols)
    given = values_by_symbol(values, read, names, naming)
    longest = DEFAULT_LENGTH if max_length is None else max_length
    found = limits.run(
        partial(sum_treks, read, ends, rule, order, exact_shift, given, max_length),
        small=read.size <= 4 and len(ends) <= 4 and longest <= DEFAULT_LENGTH,
        remedy=f"Lower {option('max_length')}, give parameters exact values ({option('values')})",
    )
    return TrekSum(
        graph=read,
        ends=names_at(read, ends),
        rule=rule,
        order=order,
        shift=exact_shift,
        values=given,
        max_length=found.max_length,
        complete=found.complete,
        converges=found.converges,
        _sum=found.total.named(naming),
        symbols=symbols,
    )


def _require_dag(graph: Graph) -> None:
    cycle = max(strong_components(graph.size, graph.arcs), key=len)
    if len(cycle) > 1:
        raise InputError(
            f"The rules in zeta need a DAG, and {listed(names_at(graph, cycle))} lie on cycles. "
            "The rules 'series' and 'shift' hold for every graph."
        )
    if missing := graph.missing_self_loops():
        raise InputError(
            f"The rules in zeta need every self-loop, and there is none at "
            f"{listed(names_at(graph, missing))}. Add them with {option('self_loops', 'all')}."
        )
