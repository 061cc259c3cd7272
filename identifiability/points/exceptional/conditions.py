"""The polynomial conditions of a small graph's exceptional set."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import read_graph
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError, OutOfTimeError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import all_arcs, count_cumulants
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.points.exceptional.minors import Minor, Minors, factored_minors
from identifiability.points.question import describe_orders
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph
from identifiability.report.reading import describe_reading
from identifiability.report.result import Result
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.isolation import run_isolated
from identifiability.stability import decide_stability
from identifiability.symbolic.symbols import checked_values, noise_name, parameter_names

MAX_CONDITION_NODES, MAX_CONDITION_CUMULANTS = 6, 100
DEFAULT_TIME_LIMIT = 60
_MEMORY_LIMIT = 2 * 2**30
_LONGEST_SHOWN, _MOST_SHOWN = 1_600, 12


@dataclass(frozen=True, repr=False)
class ExceptionalConditions(Result):
    """Where the rank falls below the generic `rank`, among the valid parameters of a graph.

    That is where one polynomial of `any_of` is zero, or where `all_of` is not empty and all of its
    polynomials are zero. `minors` lists (rows, columns, polynomial) for the minors that they come
    from. Polynomials are factored sympy expressions in m_2_1 = M[2,1] and c3_1 = C_3[1,1,1], by
    position from 1, without the factors that are known never to vanish.
    """

    graph: Graph
    orders: tuple[int, ...]
    known_noise: tuple[int, ...]
    all_columns: bool
    values: dict[str, Fraction] = field(hash=False)
    rank: int
    _found: Minors = field(hash=False)

    def __repr__(self) -> str:
        return f"ExceptionalConditions(rank={self.rank}, {len(self._found.minors)} minors)"

    @cached_property
    def _split(self) -> tuple[list[str], list[list[str]]]:
        """The factors of every minor, and what remains of those that no other one implies."""
        sets = {frozenset(minor.powers) for minor in self._found.minors}
        common = frozenset.intersection(*sets)
        least = (own - common for own in sets if not any(other < own for other in sets))
        rest = [sorted(own, key=_by_length) for own in least if own]
        return sorted(common, key=_by_length), sorted(
            rest, key=lambda own: _by_length("".join(own))
        )

    @cached_property
    def _expressions(self) -> dict[str, Any]:
        import sympy

        symbols = sympy.symbols(self._found.variables)
        return {
            key: sympy.Poly.from_dict(dict(terms), *symbols).as_expr()
            for key, terms in self._found.factors.items()
        }

    def _product(self, powers: Mapping[str, int]) -> Any:
        import sympy

        return sympy.Mul(*(self._expressions[key] ** power for key, power in powers.items()))

    @property
    def any_of(self) -> tuple[Any, ...]:
        return tuple(self._expressions[key] for key in self._split[0])

    @property
    def all_of(self) -> tuple[Any, ...]:
        return tuple(self._product(dict.fromkeys(keys, 1)) for keys in self._split[1])

    @property
    def minors(self) -> tuple[tuple[Any, Any, Any], ...]:
        return tuple((*self._names(m), self._product(m.powers)) for m in self._found.minors)

    def _names(self, minor: Minor) -> tuple[Any, Any]:
        rows, columns = (
            tuple(tuple(self.graph.nodes[i] for i in index) for index in side) for side in minor[:2]
        )
        return rows, columns

    def _factor_names(self) -> dict[str, str]:
        ordered = sorted(self._found.factors, key=_by_length)
        return {key: f"f{number + 1}" for number, key in enumerate(ordered)}

    def to_dict(self) -> dict[str, Any]:
        name = self._factor_names()
        return {
            **graph_fields(self.graph),
            "orders": list(self.orders),
            "known_noise": list(self.known_noise),
            "all_columns": self.all_columns,
            "values": {key: exact(value) for key, value in self.values.items()},
            "rank": self.rank,
            "variables": list(self._found.variables),
            "factors": {short: key for key, short in name.items()},
            "any_of": [name[key] for key in self._split[0]],
            "all_of": [[name[key] for key in keys] for keys in self._split[1]],
            "minors": [
                {
                    "rows": list(map(list, self._names(minor)[0])),
                    "columns": list(map(list, self._names(minor)[1])),
                    "factors": {name[key]: power for key, power in minor.powers.items()},
                }
                for minor in self._found.minors
            ],
        }

    def _document(self) -> Document:
        graph, (common, rest) = self.graph, self._split
        width = graph.size**2 if self.all_columns else len(graph.arcs)
        scalings = Model.of(graph, self.orders, self.known_noise).scalings
        kind = "all possible edges" if self.all_columns else "the graph's edges"
        among = " among them" if self.values else ""
        text = f"On the {width} columns of {kind}, the generic rank{among} is {self.rank}. "
        if self.values:
            settings = listed([f"{key} = {exact(value)}" for key, value in self.values.items()])
            text = f"Only parameters with {settings} are considered. {text}"
        if width - self.rank > scalings:
            text += f"That is too low for identifiability anywhere{among}. "
        if common or rest:
            text += "At a valid parameter the rank is lower exactly in the cases below."
        elif self.values:
            text += "It is the same at every one of them that is valid."
        else:
            text += "It is the same at every valid parameter: no point is exceptional."
        if self.values:
            text += " If `check` gives the graph a higher rank, all of them are exceptional."
        blocks: list[Block] = [
            Paragraph(text),
            Paragraph(
                f"{describe_reading(graph)} {describe_orders(self.orders, self.known_noise)}"
            ),
        ]
        long = [key for key in self._factor_names() if " " in key]
        name = {key: key for key in self._found.factors} | {
            k: self._factor_names()[k] for k in long
        }
        if common:
            blocks += [Heading("Any one of these is zero"), Bullets([name[key] for key in common])]
        if rest:
            items = [" * ".join(name[key] for key in keys) for keys in rest[:_MOST_SHOWN]]
            items += [f"and {len(rest) - len(items):,} more"] if len(rest) > len(items) else []
            blocks += [
                Heading(f"{'Or all' if common else 'All'} of these are zero"),
                Bullets(items),
            ]
        used = {*common, *(key for keys in rest[:_MOST_SHOWN] for key in keys)}
        if used.intersection(long):
            lines = [f"{name[key]} = {self._spelt(key)}" for key in long if key in used]
            blocks += [Heading("where"), Bullets(lines)]
        if used:
            blocks.append(
                Paragraph(
                    "m_b_a is the weight of the edge from node a to node b, and ck_a the noise "
                    f"cumulant of order k at node a; nodes are numbered from 1 in the order "
                    f"{', '.join(graph.nodes)}. Factors known never to vanish are left out, but "
                    "one that remains need not have a zero among the valid parameters. --json and "
                    "to_dict() give every minor and every factor in full."
                )
            )
        return blocks

    def _spelt(self, key: str) -> str:
        terms = self._found.factors[key]
        degree = max(sum(exponents) for exponents, _ in terms)
        short = len(key) <= _LONGEST_SHOWN
        return (
            key if short else f"an irreducible polynomial of degree {degree}, {len(terms):,} terms"
        )


def _by_length(text: str) -> tuple[int, str]:
    return len(text), text


def exceptional_conditions(
    graph: Any,
    *,
    orders: Iterable[int] = (2, 3),
    known_noise: Iterable[int] = (),
    all_columns: bool = False,
    values: Mapping[str, Any] | None = None,
    self_loops: str = "auto",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> ExceptionalConditions:
    """The polynomials whose zeros are the exceptional points of a small graph.

    They are the factored minors of the equations for M, on the graph's columns or, with
    `all_columns`, on those of every possible edge. `values` fixes parameters by name, as in
    {"c2_*": 1, "m_2_1": "1/2"}, which brings larger graphs within reach. `rank` is then the
    generic rank with those values, which can be below the graph's.

    >>> exceptional_conditions("1->2").any_of
    (m_2_1,)
    """
    deadline, assumptions = Deadline(time_limit), Assumptions.of(orders, known_noise)
    pattern = read_graph(graph, self_loops=self_loops)
    count = count_cumulants(pattern.size, assumptions.orders)
    if pattern.size > MAX_CONDITION_NODES or count > MAX_CONDITION_CUMULANTS:
        raise TooLargeError(
            f"Polynomial conditions are given for up to {MAX_CONDITION_NODES} nodes and "
            f"{MAX_CONDITION_CUMULANTS} distinct cumulants. Test single values with check-point."
        )
    if decide_stability(pattern).stable is False:
        raise InputError(
            "No matrix on this graph is stable, so it has no valid parameter. Add self-loops."
        )
    fixed = checked_values(values, parameter_names(pattern, assumptions.orders))
    variances = {noise_name((node, node)) for node in range(pattern.size)}
    for name, value in fixed.items():
        if value == 0:
            raise InputError(f"{name} is set to zero. Give another value, or remove its edge.")
        if value < 0 and name in variances:
            raise InputError(f"The variance {name} is set to {value}. Give a positive value.")
    columns = all_arcs(pattern.size) if all_columns else pattern.arcs
    try:
        found = run_isolated(
            factored_minors,
            *(Model(pattern, assumptions), columns, fixed),
            deadline=deadline,
            memory_limit=_MEMORY_LIMIT,
        )
    except OutOfTimeError as error:
        raise OutOfTimeError(f"{error} Or fix some parameters with --set.") from None
    return ExceptionalConditions(
        pattern, assumptions.orders, assumptions.known_noise, all_columns, fixed, found.rank, found
    )
