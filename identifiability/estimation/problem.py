"""Which equations an estimate uses, on which columns, after checking what was asked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from identifiability.equations.proof_rows import proof_rows
from identifiability.estimation.system import System
from identifiability.estimation.unweighted import ESTIMATORS
from identifiability.estimation.weighted import MOST_ROWS
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import MultiIndex, count_multi_indices
from identifiability.model.model import Model
from identifiability.simulation.arrays import Array, per_node, real_array, require_room

METHODS = ("efficient", "weighted", *ESTIMATORS)
_MOST_CUMULANTS = 1_000_000


@dataclass(frozen=True)
class Problem:
    model: Model
    method: str
    minimal: bool
    known: Mapping[MultiIndex, float]
    """The entries of the known noise cumulants that may be non-zero."""

    @classmethod
    def of(
        cls,
        graph: Graph,
        method: str,
        orders: Iterable[int] = (2, 3),
        rows: str = "all",
        known_noise: Mapping[int, Any] | None = None,
    ) -> Problem:
        if method not in METHODS:
            raise InputError(f"There is no method {method!r}. {suggest(method, METHODS)}")
        if rows not in ("all", "minimal"):
            raise InputError(f"rows cannot be {rows!r}. Use 'all' or 'minimal'.")
        given: Any = {} if known_noise is None else known_noise
        if isinstance(given, tuple | list) and not given:
            given = {}
        if not isinstance(given, Mapping):
            raise InputError("Known noise needs its values. Give them by order, as in {2: [1, 1]}.")
        model = Model.of(graph, orders, list(given))
        count = count_multi_indices(graph.size + 1, model.orders[-1])
        if count > _MOST_CUMULANTS:
            raise TooLargeError(
                f"Order {model.orders[-1]} on {graph.size:,} columns takes {count:,} "
                f"cumulants, and the limit is {_MOST_CUMULANTS:,}. Use fewer columns or orders."
            )
        known: dict[MultiIndex, float] = {}
        for order, value in given.items():
            known |= _known_entries(graph, order, value)
        problem = cls(model, method, rows == "minimal", known)
        problem._require_suited_method()
        return problem

    def _require_suited_method(self) -> None:
        graph, orders = self.graph, self.model.orders
        is_plain = orders[0] == 2 and len(orders) > 1 and not graph.blunt
        is_complete = len(graph.arcs) == graph.size**2
        if self.method.startswith("two-step") and not (is_plain and is_complete and not self.known):
            raise InputError(
                f"The method {self.method} solves the order-2 equations for a full matrix, so it "
                "takes no graph or known noise, and needs order 2 and a higher one. "
                "Use another method."
            )
        if self.minimal and not (is_plain and len(orders) == 2 and not graph.missing_self_loops()):
            raise InputError(
                "The minimal rows are those of Recke and Hansen's proof, which needs order 2 and "
                "one higher order, every self-loop and no blunt edge. Use all rows."
            )

    @property
    def graph(self) -> Graph:
        return self.model.graph

    @property
    def is_weighted(self) -> bool:
        return self.method not in ESTIMATORS

    @cached_property
    def rows(self) -> list[MultiIndex]:
        rows = self.model.fixed_rows()
        if not self.minimal:
            return rows
        needed = {*proof_rows(self.graph, self.model.orders[-1]), *self.known}
        return [index for index in rows if len(index) == 2 or index in needed]

    def parts(self) -> list[tuple[list[int], Problem]]:
        """The connected components, each with its nodes' positions. They share no equation."""
        groups = self.model.components
        return [(nodes, self if len(groups) == 1 else self._on(nodes)) for nodes in groups]

    def _on(self, nodes: list[int]) -> Problem:
        at = {node: position for position, node in enumerate(nodes)}

        def moved(indices: Iterable[Any]) -> dict[Any, Any]:
            return {tuple(at[i] for i in old): old for old in indices if at.keys() >= set(old)}

        names = tuple(self.graph.nodes[node] for node in nodes)
        graph = Graph(names, tuple(moved(self.graph.arcs)), tuple(moved(self.graph.blunt)))
        known = {new: self.known[old] for new, old in moved(self.known).items()}
        return Problem(self.model.on(graph), self.method, self.minimal, known)

    def can_be_weighted(self) -> bool:
        pairs = self.graph.size * (self.graph.size - 1) // 2
        return len(self.rows) + 4 * pairs * (self.method == "efficient") <= MOST_ROWS

    @property
    def longest_step(self) -> float:
        """About how many seconds the largest factorisation takes, which nothing can interrupt."""
        rows, unknowns = len(self.rows) + 2 * self.graph.size**2, len(self.graph.arcs)
        weighing = rows**3 if self.can_be_weighted() else 0
        return max(weighing, 4 * rows * unknowns**2, 20 * unknowns**3) / 1e10

    def system(self, values: Array, *, weighted: bool) -> System:
        if weighted and not self.can_be_weighted():
            raise TooLargeError(
                f"There are more than {MOST_ROWS:,} equations, too many to weigh. Use fewer "
                "columns or orders, the minimal rows, or the method paper."
            )
        return System(
            values,
            self.graph,
            self.rows,
            self.known,
            standardise=weighted,
            characteristic=self.method == "efficient",
        )


def _known_entries(graph: Graph, order: int, value: Any) -> dict[MultiIndex, float]:
    what = f"The known noise of order {order}"
    if isinstance(value, Mapping) or (hasattr(value, "reindex") and np.ndim(value) == 1):
        by_name = {graph.position(str(name)): number for name, number in value.items()}
        for node, name in enumerate(graph.nodes):
            if node not in by_name:
                raise InputError(f"{what} has no value for {name!r}. Give one for every node.")
        value = [by_name[node] for node in range(graph.size)]
    array, support = real_array(value, what), graph.noise_support(order)
    if array.shape == (graph.size,) * order:
        require_room(2 * array.size, what, "Give its diagonal.")
        allowed = set(support)
        is_symmetric = all(np.allclose(array, array.swapaxes(0, k), atol=0) for k in range(order))
        if not is_symmetric or any(tuple(sorted(i)) not in allowed for i in np.argwhere(array)):
            raise InputError(
                f"{what} must be symmetric, and zero off the diagonal except at blunt edges. "
                "Correct it, or add the blunt edges to the graph."
            )
        entries = {index: float(array[index]) for index in support}
    elif len(support) > graph.size:
        raise InputError(f"{what} has entries at blunt edges too. Give the whole tensor.")
    else:
        entries = dict(zip(support, per_node(array, graph.size, what).tolist(), strict=True))
    diagonal = [entries[index] for index in support[: graph.size]]
    if 0 in diagonal or (order % 2 == 0 and min(diagonal) < 0):
        needed = "non-zero" if order % 2 else "positive"
        raise InputError(f"{what} must be {needed} for every node. Correct it, or leave it out.")
    return entries
