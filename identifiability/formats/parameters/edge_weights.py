"""Edges with their weights, as a user gives them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import isfinite
from typing import TypeAlias

from identifiability.formats.messages import shown
from identifiability.formats.models import read_arcs
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, arc_label
from identifiability.model.keywords import option

EdgeWeights: TypeAlias = str | Mapping[object, object] | Iterable[str | Sequence[object]]
"""{("x", "y"): 0.5}, {"x->y": 0.5}, [("x", "y", 0.5)] or "x->x=-1, x->y=0.5"."""

_WEIGHTED = re.compile(r"=\s*([^\s,;=]+)\s*(?:[,;]|$)")


def read_edge_weights(graph: Graph, given: EdgeWeights | None) -> dict[Arc, float | None]:
    """An edge that is only named has the weight None."""
    items = given.items() if isinstance(given, Mapping) else () if given is None else given
    weights: dict[Arc, float | None] = {}
    for item in [items] if isinstance(items, str) or not isinstance(items, Iterable) else items:
        for edges, value in _parts(item, isinstance(given, Mapping)):
            arcs = read_arcs(graph, [edges])  # type: ignore[list-item]
            if value is not None and len(arcs) != 1:
                raise InputError(
                    f"{shown(edges)} is not one edge. Give each its own weight, as in "
                    f"{option('known_edges', 'x->x=-1, x->y=0.5')}."
                )
            for arc in arcs:
                label = arc_label(graph.nodes, arc)
                if arc in weights:
                    raise InputError(f"The known edge {label} is given twice. Give it once.")
                weights[arc] = None if value is None else _weight(value, label)
    return weights


def _parts(item: object, is_pair: bool) -> list[tuple[object, object]]:
    if isinstance(item, str):
        *pieces, rest = _WEIGHTED.split(item)
        return [*zip(pieces[::2], pieces[1::2], strict=True), (rest, None)]
    if isinstance(item, tuple) and is_pair:
        return [(item[0], item[1])]
    is_triple = isinstance(item, Sequence) and len(item) == 3
    return [(item[:2], item[2]) if is_triple else (item, None)]  # type: ignore[index]


def _weight(value: object, label: str) -> float:
    try:
        weight = float(Fraction(value) if isinstance(value, str) and "/" in value else value)  # type: ignore[arg-type]
    except (TypeError, ValueError, ArithmeticError):
        weight = float("nan")
    if not isfinite(weight):
        raise InputError(f"The weight of {label} is {shown(value)}. Give a finite number.")
    if not weight:
        raise InputError(
            f"The weight of {label} is zero. Leave that edge out of the graph instead."
        )
    return weight
