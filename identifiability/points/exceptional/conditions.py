"""The polynomial conditions of a small graph's exceptional set."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import graph_fields
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError, OutOfTimeError, TooLargeError
from identifiability.model.graph import Graph, require_observed
from identifiability.model.indices import all_arcs, count_cumulants
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.model.symbols import noise_name, parameter_names
from identifiability.points.exceptional.minors import FactoredMinor, Minors, factored_minors
from identifiability.report.document import Document
from identifiability.report.exceptional import conditions_document
from identifiability.report.result import Result
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.stability import decide_stability
from identifiability.symbolic.values import numbers_by_symbol

if TYPE_CHECKING:
    from sympy import Expr

Names = tuple[tuple[str, ...], ...]
MAX_CONDITION_NODES, MAX_CONDITION_CUMULANTS = 6, 100
DEFAULT_TIME_LIMIT = 60


@dataclass(frozen=True, repr=False)
class ExceptionalConditions(Result):
    """Where the rank falls below the generic `rank`, among the valid parameters of a graph.

    That is where one polynomial of `any_of` is zero, or where `all_of` is not empty and all of its
    polynomials are zero. Polynomials are factored sympy expressions in m_2_1 = M[2,1] and
    c3_1 = C_3[1,1,1], by position from 1, without the factors that are known never to vanish.

    Attributes
    ----------
    graph : Graph
        The graph as it was read.
    orders, known_noise : tuple of int
        The orders of the cumulants, and those whose noise is known.
    all_columns : bool
        Whether the rank is that on all possible edges.
    values : dict
        The parameters that were fixed.
    rank : int
        The generic rank with those values.
    any_of, all_of : tuple of sympy expressions
        The conditions.
    minors : tuple of (rows, columns, polynomial)
        The minors that they come from.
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
    def _expressions(self) -> dict[str, "Expr"]:
        import sympy

        symbols = sympy.symbols(self._found.variables)
        return {
            key: sympy.Poly.from_dict(dict(terms), *symbols).as_expr()
            for key, terms in self._found.factors.items()
        }

    def _product(self, powers: Mapping[str, int]) -> "Expr":
        import sympy

        return sympy.Mul(*(self._expressions[key] ** power for key, power in powers.items()))

    @property
    def any_of(self) -> tuple["Expr", ...]:
        return tuple(self._expressions[key] for key in self._split[0])

    @property
    def all_of(self) -> tuple["Expr", ...]:
        return tuple(self._product(dict.fromkeys(keys, 1)) for keys in self._split[1])

    @property
    def minors(self) -> tuple[tuple[Names, Names, "Expr"], ...]:
        return tuple((*self._names(m), self._product(m.powers)) for m in self._found.minors)

    def _names(self, minor: FactoredMinor) -> tuple[Names, Names]:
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
        return conditions_document(self)


def _by_length(text: str) -> tuple[int, str]:
    return len(text), text


def exceptional_conditions(
    graph: GraphLike,
    *,
    orders: Iterable[int] = (2, 3),
    known_noise: Iterable[int] = (),
    all_columns: bool = False,
    values: Mapping[str, Any] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> ExceptionalConditions:
    """The polynomials whose zeros are the exceptional points of a small graph.

    They are the factored minors of the equations for M.

    Parameters
    ----------
    graph : graph
        Up to 6 nodes, none of them hidden.
    orders, known_noise : iterable of int
        The orders of the cumulants that are observed, and those whose noise is known.
    all_columns : bool
        Take the columns of every possible edge, in place of the graph's.
    values : mapping, optional
        Parameters to fix, by name, as in {"c2_*": 1, "m_2_1": "1/2"}. That brings larger graphs
        within reach. The rank is then the generic one with those values, and can be below the
        graph's.
    time_limit : float or None
        Seconds after which to give up.
    **reading
        How to read `graph`: the keywords of `read_graph`, such as `self_loops`.

    Returns
    -------
    ExceptionalConditions

    Raises
    ------
    InputError
        If the graph has no stable matrix or has hidden nodes, or a value is not valid.
    TooLargeError, OutOfTimeError
        If there are too many minors, or at the time limit.

    Examples
    --------
    >>> exceptional_conditions("1->2").any_of
    (m_2_1,)
    """
    deadline, assumptions = Deadline(time_limit), Assumptions.of(orders, known_noise)
    pattern = read_graph(graph, **reading)
    require_observed(pattern, "exceptional_conditions")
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
    fixed = numbers_by_symbol(values, pattern, parameter_names(pattern, assumptions.orders))
    variances = {noise_name((node, node)) for node in range(pattern.size)}
    for name, value in fixed.items():
        if value == 0:
            raise InputError(f"{name} is set to zero. Give another value, or remove its edge.")
        if value < 0 and name in variances:
            raise InputError(f"The variance {name} is set to {value}. Give a positive value.")
    columns = all_arcs(pattern.size) if all_columns else pattern.arcs
    try:
        # No size predicts how the minors swell, so the job comes without an estimate.
        job = partial(factored_minors, Model(pattern, assumptions), columns, fixed)
        found = run_job(job, deadline=deadline)
    except OutOfTimeError as error:
        raise OutOfTimeError(f"{error} Or fix some parameters with {option('values')}.") from None
    return ExceptionalConditions(
        pattern, assumptions.orders, assumptions.known_noise, all_columns, fixed, found.rank, found
    )
