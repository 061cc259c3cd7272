"""Which equations an estimate uses, on which columns, after checking what was asked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from identifiability.equations.proof_rows import proof_rows
from identifiability.estimation.layout import Layout
from identifiability.estimation.reach import determined_part
from identifiability.estimation.selection import MOST_ROWS, everything, layout_of, weighable
from identifiability.estimation.unweighted import ESTIMATORS
from identifiability.formats.models import Interventions, Names, read_model
from identifiability.formats.parameters.edge_weights import EdgeWeights, read_edge_weights
from identifiability.model.environments import Quantity, Role, edge
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import Arc, MultiIndex, arc_label, count_multi_indices
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.simulation.arrays import per_node, real_array, require_room

METHODS = ("efficient", "weighted", *ESTIMATORS)
_MOST_CUMULANTS = 1_000_000


@dataclass(frozen=True)
class Problem:
    model: Model
    method: str
    minimal: bool
    known: Mapping[Quantity, float]
    """The known edges, and the entries of the known noise that may be non-zero."""
    n: float = math.inf
    """The observations in the smallest sample, which limit how many equations help."""

    @classmethod
    def of(
        cls,
        graph: Graph,
        method: str,
        orders: Iterable[int] | None = None,
        rows: str = "all",
        known_noise: Mapping[int, Any] | None = None,
        *,
        measurement_error: Names | bool = (),
        interventions: Interventions = (),
        known_edges: EdgeWeights = (),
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
        weights = _known_weights(graph, known_edges)
        model = read_model(
            graph,
            orders,
            list(given),
            measurement_error=measurement_error,
            interventions=interventions,
            known_edges=[(graph.nodes[a], graph.nodes[b]) for a, b in weights],
        )
        known = {
            Quantity(Role.NOISE, index): number
            for order, value in given.items()
            for index, number in _known_entries(graph, order, value).items()
        }
        known |= {edge(arc): weight for arc, weight in weights.items()}
        problem = cls(model, method, rows == "minimal", known)
        problem._require_suited_method()
        return problem

    def _require_suited_method(self) -> None:
        graph, orders = self.graph, self.model.orders
        design = self.model.design
        if design.measurement_error and not self.is_weighted:
            raise InputError(
                f"The method {self.method} cannot allow for measurement error. Use "
                f"{option('method', 'efficient')} or {option('method', 'weighted')}."
            )
        is_paper = not (graph.hidden or design.measurement_error or design.interventions)
        is_plain = is_paper and orders[0] == 2 and len(orders) > 1 and not graph.blunt
        is_complete = len(graph.arcs) == graph.size**2
        if self.method.startswith("two-step") and not (is_plain and is_complete and not self.known):
            raise InputError(
                f"The method {self.method} solves the order-2 equations for a full matrix, so it "
                "takes no graph, experiment or known value, and needs order 2 and a higher "
                "one. Use another method."
            )
        if self.minimal and not (is_plain and len(orders) == 2 and not graph.missing_self_loops()):
            raise InputError(
                "The minimal rows are those of Recke and Hansen's proof, which needs order 2 and "
                "one higher order, every self-loop, no blunt edge, and one environment that is "
                "measured in full. Use all rows."
            )

    @property
    def graph(self) -> Graph:
        return self.model.graph

    @property
    def is_weighted(self) -> bool:
        return self.method not in ESTIMATORS

    def for_samples(self, samples: Iterable[Sized]) -> Problem:
        n = min(map(len, samples))
        return self if n == self.n else replace(self, n=n)

    def weighted(self) -> Problem:
        return replace(self, method="weighted")

    @cached_property
    def observed(self) -> list[int]:
        """The nodes that the data's columns stand for."""
        return sorted(set(range(self.graph.size)) - set(self.graph.hidden))

    @cached_property
    def _unlimited(self) -> Layout:
        if not self.graph.hidden:
            return self._chosen()
        layout = determined_part(self.model, self._chosen())
        if not layout.groups:
            raise InputError(
                f"With {listed(self.graph.hidden_nodes)} hidden, no ratio of edges is determined "
                "by rows that need no hidden cumulant, so there is nothing to estimate. "
                "`check` can identify more than that, from equations that are not linear. An "
                "instrument or a shift at the source of an edge often brings it within reach."
            )
        return layout

    def _chosen(self) -> Layout:
        model, characteristic = self.model, self.method == "efficient"
        if self.is_weighted and not self.minimal:
            return weighable(model, self.known, self.n, characteristic=characteristic)
        count = count_multi_indices(model.size + 1, model.orders[-1])
        if count > _MOST_CUMULANTS:
            raise TooLargeError(
                f"Order {model.orders[-1]} on {model.size:,} columns takes {count:,} "
                f"cumulants, and the limit is {_MOST_CUMULANTS:,}. Use fewer columns or orders."
            )
        choice = everything(model, characteristic)
        if self.minimal:
            needed = {*proof_rows(model.graph, model.orders[-1]), *(q.where for q in self.known)}
            choice = replace(choice, rows=[i for i in choice.rows if len(i) == 2 or i in needed])
        return layout_of(model, choice, self.known)

    @property
    def can_be_weighted(self) -> bool:
        return self._unlimited.count <= MOST_ROWS

    @property
    def layout(self) -> Layout:
        if self.is_weighted and not self.can_be_weighted:
            raise TooLargeError(
                f"There are more than {MOST_ROWS:,} equations, too many to weigh. Use fewer "
                "columns, edges or orders, the minimal rows, or the method paper."
            )
        return self._unlimited

    @property
    def longest_step(self) -> float:
        """About how many seconds the largest factorisation takes, which nothing can interrupt."""
        rows, unknowns = self.layout.count, len(self.layout.entries)
        weighing = min(rows, MOST_ROWS) ** 3
        return max(weighing, 4 * rows * unknowns**2, 20 * unknowns**3) / 1e10


def _known_weights(graph: Graph, given: EdgeWeights) -> dict[Arc, float]:
    weights = {}
    for arc, weight in read_edge_weights(graph, given).items():
        if weight is None:
            label = arc_label(graph.nodes, arc)
            raise InputError(
                f"The known edge {label} needs its value, as in "
                f"{option('known_edges', label + '=-1')}."
            )
        weights[arc] = weight
    return weights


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
