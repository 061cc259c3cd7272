"""The paper's trek rules, summed by dynamic programming.

All rest on one sequence. T_n is the sum of the monomials of the treks of total length n, each
times the multinomial coefficient of its walks' lengths. It is the noise after n applications of
the sum of mode products, so no trek is listed. A rule only says which edges count and what
multiplies T_n.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from math import factorial
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from identifiability.algebra.rationals import to_fmpq
from identifiability.certificates.fields import graph_fields
from identifiability.equations.pattern import row_entries
from identifiability.formats.graphs.loading import GraphLike, read_graph
from identifiability.model.assumptions import checked_order
from identifiability.model.connectivity import strong_components
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import Arc, MultiIndex, is_diagonal
from identifiability.model.phrases import listed
from identifiability.report.document import Block, Formula, Heading, Paragraph
from identifiability.report.reading import describe_reading
from identifiability.runtime.progress import report_progress
from identifiability.symbolic.expression import Expression, number_text
from identifiability.symbolic.formulas.rational_functions import Polynomial
from identifiability.symbolic.limits import MEMORY_LIMIT, TIME_LIMIT, Limits
from identifiability.symbolic.presentation import (
    AlgebraResult,
    Extent,
    cumulant_label,
    names_at,
    symbol_legend,
    values_field,
)
from identifiability.symbolic.symbols import (
    checked_values,
    drift_name,
    exact_number,
    noise_name,
    parameter_names,
    trek_ends,
)
from identifiability.symbolic.treks.ancestry import Ancestry
from identifiability.symbolic.treks.spectral_radius import Weight, radius_is_below
from identifiability.symbolic.treks.walks import DEFAULT_LENGTH, checked_length, has_endless_treks

RULES = ("series", "shift", "zeta", "unit")


@dataclass(frozen=True)
class TrekSum(AlgebraResult):
    """One cumulant by a trek rule. `expression` is the sum in sympy.

    `complete` says that no trek was left out. For the shift rule, `converges` is True when the
    spectral radius condition was shown to hold, and None when that depends on symbols.
    """

    graph: Graph
    ends: tuple[str, ...]
    rule: str
    order: int | None
    shift: Fraction | None
    values: Mapping[str, Fraction]
    max_length: int | None
    complete: bool
    converges: bool | None
    _sum: Expression = field(repr=False)

    @property
    def expression(self) -> Any:
        return self._sum.sympy()

    def to_dict(self) -> dict[str, Any]:
        return {
            **graph_fields(self.graph),
            "ends": list(self.ends),
            "rule": self.rule,
            "order": self.order,
            "shift": None if self.shift is None else number_text(self.shift),
            "values": values_field(self.values),
            "max_length": self.max_length,
            "complete": self.complete,
            "converges": self.converges,
            "formula": self._sum.text(),
        }

    def _blocks(self, extent: Extent) -> list[Block]:
        label = cumulant_label(self.graph, tuple(map(self.graph.position, self.ends)))
        if self.rule == "series":
            label = Formula(label.text + "(s)", label.latex + "(s)")
        equation = extent.equation(label, self._sum)
        scope = "Every trek is in the sum."
        if not self.complete:
            scope = f"The sum stops at total length {self.max_length} (--max-length)."
            equation = Formula(equation.text + " + ...", equation.latex + r" + \cdots")
        k = len(self.ends)
        # The rules in zeta leave no symbol for the diagonal noise.
        names_noise = self.order is None or any(name.startswith("c") for name in self.values)
        orders = [k] if names_noise or any(len(top) == k for top in self.graph.blunt) else []
        return [
            Heading(f"The trek rule '{self.rule}' for {label.text}"),
            Paragraph(describe_reading(self.graph)),
            Paragraph(f"{self._statement()} {scope}"),
            symbol_legend(self.graph, orders, self.values, extent),
            equation,
        ]

    def _statement(self) -> str:
        k = len(self.ends)
        adds = "A trek whose walks have lengths l1, l2, ... with total n adds its monomial times"
        if self.rule == "series":
            return (
                "The cumulant at time s of the process started at zero; it tends to the "
                f"stationary one if M is stable. {adds} s^(n+1) / ((n+1) l1! l2! ...)."
            )
        if self.shift is not None:
            s = number_text(self.shift)
            condition = (
                f"The spectral radius of Lambda is below {s}, as was checked exactly."
                if self.converges
                else f"The rule holds if the spectral radius of Lambda is below {s}, which "
                "depends on the symbols; give M values (--set) to have it checked."
            )
            return (
                f"Write M = Lambda - s I with s = {s}, and let l_a_a be m_a_a + s. Treks are those "
                f"of Lambda. {adds} n! / (({k} s)^(n+1) l1! l2! ...). {condition}"
            )
        rate = "zeta" if self.order == k else f"({self.order} zeta / {k})"
        weights = " Every other edge has weight 1." if self.rule == "unit" else ""
        return (
            f"Every self-loop is -1/({self.order} zeta), and treks do not step along them."
            f"{weights} The diagonal noise is 1 unless given. {adds} "
            f"{rate}^(n+1) n! / (l1! l2! ...)."
        )


def trek_rule(
    graph: GraphLike,
    nodes: Sequence[str | int],
    *,
    rule: str = "series",
    max_length: int | None = None,
    shift: Any = None,
    order: int | None = None,
    values: Mapping[Any, Any] | None = None,
    self_loops: str = "auto",
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
) -> TrekSum:
    """The cumulant of some nodes as a sum over treks, by one of the paper's four rules.

    "series" is the power series in s of the cumulant at time s. "shift" is the rule for
    M = Lambda - shift * I, in the symbols l_a_a for Lambda's diagonal; it is refused if the
    spectral radius of Lambda is not below the shift (1 by default). "zeta" is the finite rule for
    a DAG with M[i,i] = -1/(r * zeta). "unit" is its corollary for edges of weight 1. An endless
    sum stops at `max_length`, 6 by default.

    The cumulant's order k is len(nodes). `order` is the r above, as in `zeta_determinant`, and is
    max(k, 3) by default.

    >>> trek_rule("1->2", ["2", "2", "2"], rule="zeta").expression
    6*m_2_1**3*zeta**4 + zeta
    >>> trek_rule("1->2", ["1", "2"], rule="series", max_length=1).expression
    c2_1*m_2_1*s**2/2
    """
    limits, max_length = Limits(time_limit, memory_limit), checked_length(max_length)
    if rule not in RULES:
        raise InputError(f"There is no trek rule {rule!r}. {suggest(rule, RULES)}")
    read = read_graph(graph, self_loops=self_loops)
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
    if rule == "shift":
        shift = exact_number(1 if shift is None else shift, "The shift")
        if shift <= 0:
            raise InputError("The shift is not positive. Give one above Lambda's spectral radius.")
    given = checked_values(values, names)
    longest = DEFAULT_LENGTH if max_length is None else max_length
    return limits.run(
        _sum_treks,
        *(read, ends, rule, order, shift, given, max_length),
        small=read.size <= 4 and len(ends) <= 4 and longest <= DEFAULT_LENGTH,
        remedy="Lower --max-length, give some parameters exact values (--set)",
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
            f"{listed(names_at(graph, missing))}. Add them with --self-loops all."
        )


def _edge_weights(
    graph: Graph, rule: str, shift: Fraction | None, values: Mapping[str, Fraction]
) -> dict[Arc, Weight]:
    """The non-zero weights of the edges that this rule's treks walk along."""
    weights: dict[Arc, Weight] = {
        arc: Fraction(1) if rule == "unit" else values.get(drift_name(arc), drift_name(arc))
        for arc in graph.arcs
        if arc[0] != arc[1] or rule in ("series", "shift")
    }
    if shift is not None:
        for node in range(graph.size):
            own = weights.get((node, node), Fraction(0))
            weights[node, node] = "l" + own[1:] if isinstance(own, str) else own + shift
    return {arc: weight for arc, weight in weights.items() if weight != 0}


def _sum_treks(
    graph: Graph,
    ends: MultiIndex,
    rule: str,
    order: int | None,
    shift: Fraction | None,
    values: Mapping[str, Fraction],
    max_length: int | None,
) -> TrekSum:
    weights, noise = _edge_weights(graph, rule, shift, values), {}
    for top in graph.noise_support(len(ends)):
        default = Fraction(1) if order and is_diagonal(top) else noise_name(top)
        if (weight := values.get(noise_name(top), default)) != 0:
            noise[top] = weight
    converges = True if shift is None else radius_is_below(graph.size, weights, shift)
    if converges is False:
        raise InputError(
            "The rule does not apply: the spectral radius of Lambda = M + s I is not below "
            f"s = {number_text(shift or 0)}. If M is stable, a larger --shift will do."
        )
    ancestry = Ancestry(graph.size, weights, noise)
    if max_length is None and has_endless_treks(ancestry, list(weights), ends):
        max_length = DEFAULT_LENGTH
    layers = _layers(ancestry, tuple(sorted(ends)), weights, noise)
    terms = list(islice(layers, None if max_length is None else max_length + 1))
    if shift is not None:
        rate = 1 / to_fmpq(len(ends) * shift)
        total = Expression.power_series("", [(0, sum(t * rate**n for n, t in enumerate(terms, 1)))])
    elif order is not None:
        rate = fmpq(order, len(ends))
        total = Expression.power_series("zeta", ((n, t * rate**n) for n, t in enumerate(terms, 1)))
    else:
        total = Expression.power_series(
            "s", ((n, t / factorial(n)) for n, t in enumerate(terms, 1))
        )
    complete = next(layers, None) is None
    named = names_at(graph, ends)
    return TrekSum(graph, named, rule, order, shift, values, max_length, complete, converges, total)


def _layers(
    ancestry: Ancestry,
    index: MultiIndex,
    weights: Mapping[Arc, Weight],
    noise: Mapping[MultiIndex, Weight],
) -> Iterator[Polynomial]:
    """T_0, T_1, ..., for as long as a trek of that length or more remains."""
    above = set().union(*map(ancestry.ancestors, index))
    used: dict[Any, Weight] = {top: w for top, w in noise.items() if above.issuperset(top)}
    edges = {arc: weight for arc, weight in weights.items() if arc[1] in above}
    names = [weight for weight in (*used.values(), *edges.values()) if isinstance(weight, str)]
    ring = fmpq_mpoly_ctx.get(names, "lex")
    symbols = dict(zip(names, ring.gens(), strict=True))

    def element(weight: Weight) -> Polynomial:
        return symbols[weight] if isinstance(weight, str) else ring.constant(to_fmpq(weight))

    tops = {top: element(weight) for top, weight in used.items()}
    steps = {arc: element(weight) for arc, weight in edges.items()}
    # The walks are traced backwards: each multi-index carries the weight of getting there.
    front, length = {index: ring.constant(1)} if ancestry.has_trek(index) else {}, 0
    while front:
        report_progress("summing treks of length", length)
        yield sum(
            (tops[at] * weight for at, weight in front.items() if at in tops), ring.constant(0)
        )
        following: dict[MultiIndex, Polynomial] = {}
        for at, weight in front.items():
            for arc, count, earlier in row_entries(at, ancestry.parents):
                if ancestry.has_trek(earlier):
                    following[earlier] = following.get(earlier, 0) + count * steps[arc] * weight
        front, length = following, length + 1
