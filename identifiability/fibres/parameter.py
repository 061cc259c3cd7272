"""One exact parameter value: a drift matrix and the cumulants of the noise."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar, cast

from identifiability.algebra.rationals import exact
from identifiability.equations.block_solver import solve_rational
from identifiability.model.environments import Quantity
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex, is_diagonal
from identifiability.model.model import Model
from identifiability.report.document import Document
from identifiability.report.parameters import side_by_side
from identifiability.report.result import Result

Entries = dict[MultiIndex, Fraction]
"""Entries of symmetric tensors of one or more orders, by sorted positions."""
NamedEntries = dict[tuple[str, ...], Fraction]
Number = TypeVar("Number", bound=int | Fraction)


@dataclass(frozen=True, repr=False)
class Parameter(Result):
    """A drift matrix M and noise cumulants C_k, in exact fractions.

    Attributes
    ----------
    nodes : tuple of str
        The names of the rows and columns.
    drift : tuple of tuple of Fraction
        M by rows. `drift[b][a]` belongs to the edge a -> b.
    orders : tuple of int
        The orders at which the noise is given.
    noise : dict
        `noise[k]` is the diagonal of C_k or, if C_k is not diagonal, a dictionary from tuples of
        node names to its non-zero entries.

    Examples
    --------
    >>> import identifiability as idf
    >>> other = idf.check_point([[-2, 1], [1, -2]], noise={2: [1, 1], 3: [1, 1]}).alternative
    >>> idf.check_point(other.drift, noise=other.noise).cumulants[2]["1", "2"]
    Fraction(1, 6)
    """

    nodes: tuple[str, ...]
    drift: tuple[tuple[Fraction, ...], ...]
    _entries: Entries = field(hash=False)

    @property
    def orders(self) -> tuple[int, ...]:
        return tuple(sorted({len(index) for index in self._entries}))

    @property
    def noise(self) -> dict[int, tuple[Fraction, ...] | NamedEntries]:
        return {order: self._noise_of(order) for order in self.orders}

    def _noise_of(self, order: int) -> tuple[Fraction, ...] | NamedEntries:
        entries = {i: value for i, value in sorted(self._entries.items()) if len(i) == order}
        if all(map(is_diagonal, entries)):
            return tuple(entries.values())
        return {tuple(self.nodes[i] for i in index): value for index, value in entries.items()}

    def to_dict(self) -> dict[str, Any]:
        """The content of a parameter file."""
        return {
            "nodes": list(self.nodes),
            "drift": [[exact(value) for value in row] for row in self.drift],
            "noise": {
                str(order): records(noise) if isinstance(noise, dict) else list(map(exact, noise))
                for order, noise in self.noise.items()
            },
        }

    def _document(self) -> Document:
        return side_by_side({"value": self})

    def __repr__(self) -> str:
        return f"Parameter({self.to_dict()})"


def make_parameter(
    nodes: Sequence[str],
    drift: Iterable[Iterable[int | Fraction]],
    noise: Mapping[MultiIndex, int | Fraction],
) -> Parameter:
    """Diagonal noise entries are kept even when zero, so that validation can name them."""
    rows = tuple(tuple(map(Fraction, row)) for row in drift)
    entries = {i: Fraction(value) for i, value in noise.items() if value or is_diagonal(i)}
    return Parameter(tuple(nodes), rows, entries)


def by_environment(
    model: Model, value: Callable[[Quantity], int | Fraction]
) -> tuple[Parameter, ...]:
    """One parameter for each environment, the untouched system first."""
    return tuple(
        make_parameter(
            model.graph.nodes,
            drift_rows(model.size, {arc: value(q) for arc, q in each.drift.items()}),
            {index: value(q) for index, q in each.noise.items()},
        )
        for each in model.environments
    )


def noise_entries(parameter: Parameter) -> Entries:
    return parameter._entries


def drift_rows(size: int, weights: Mapping[Arc, Number]) -> list[list[Number]]:
    zero = cast(Number, 0)
    return [
        [weights.get((source, target), zero) for source in range(size)] for target in range(size)
    ]


def cumulants_of(parameter: Parameter) -> Entries:
    """The steady-state cumulants of every order of a stable parameter."""
    found: Entries = {}
    for order in parameter.orders:
        found.update(solve_rational(parameter.drift, noise_entries(parameter), order))
    return found


def records(entries: Mapping[tuple[str, ...], Fraction]) -> list[dict[str, Any]]:
    return [{"index": list(names), "value": exact(value)} for names, value in entries.items()]


def parameter_evidence(parameter: Parameter, graph: Graph) -> dict[str, Any]:
    """The form in certificates: each order's noise lists the diagonal, then the blunt edges."""
    entries = noise_entries(parameter)
    return {
        "drift": [[exact(value) for value in row] for row in parameter.drift],
        "noise": {
            str(order): [exact(entries.get(index, 0)) for index in graph.noise_support(order)]
            for order in parameter.orders
        },
    }


def cumulant_evidence(cumulants: Entries) -> dict[str, list[str]]:
    """The form in certificates: each order's entries by sorted multi-index."""
    found: dict[str, list[str]] = {}
    for index in sorted(cumulants, key=lambda index: (len(index), index)):
        found.setdefault(str(len(index)), []).append(exact(cumulants[index]))
    return found
