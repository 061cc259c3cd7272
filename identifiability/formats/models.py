"""From the assumptions as a user names them to a Model, and back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import TypeAlias

from identifiability.model.arguments import split_names
from identifiability.model.assumptions import Assumptions, checked_orders
from identifiability.model.design import Design, Intervention, Kind
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import Arc, arc_label
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_INTERVENTIONS
from identifiability.model.model import Model
from identifiability.model.phrases import listed

Names: TypeAlias = str | int | Iterable[str | int]
"""One node, several nodes, or names with commas between them."""
Interventions: TypeAlias = str | Iterable[str | Sequence[Names]]
"""Pairs (kind, nodes), or texts such as "cut:x,y"."""
Edges: TypeAlias = str | Iterable[str | Sequence[str | int]]
"""Pairs (from, to), or graph text."""


def read_model(
    graph: Graph,
    orders: Iterable[int] | int | None = None,
    known_noise: Iterable[int] | int = (),
    *,
    hidden: Names = (),
    measurement_error: Names | bool = (),
    interventions: Interventions = (),
    known_edges: Edges = (),
    equal_noise: Iterable[int] | int = (),
) -> Model:
    """Validate every assumption against the graph and against the others."""
    if unseen := node_positions(graph, hidden, "hidden"):
        graph = replace(graph, hidden=graph.hidden + unseen)
    if len(graph.hidden) == graph.size:
        raise InputError("Every node is hidden, so nothing is observed. Measure at least one node.")
    experiments = read_interventions(graph, interventions)
    if orders is None:
        orders = (1, 2, 3) if experiments else (2, 3)
    assumptions = Assumptions.of(orders, known_noise, least=1)
    design = Design(
        _with_error(graph, measurement_error),
        experiments,
        read_arcs(graph, known_edges),
        _equal_orders(assumptions, equal_noise),
    )
    return Model(graph, assumptions, design)


def node_positions(graph: Graph, names: Names | None, keyword: str) -> tuple[int, ...]:
    if names is None:
        return ()
    if isinstance(names, str):
        names = _names_in(graph, names, keyword)
    elif isinstance(names, Integral) and not isinstance(names, bool):
        names = [str(names)]
    if not isinstance(names, Iterable) or isinstance(names, bytes | dict):
        raise InputError(f"{option(keyword)} is {names!r}. Give the names of nodes.")
    try:
        return tuple(sorted({graph.position(str(name)) for name in names}))
    except InputError as error:
        raise InputError(f"In {option(keyword)}: {error}") from None


def _names_in(graph: Graph, text: str, keyword: str) -> list[str]:
    if text not in graph.nodes:
        return [name for name in split_names(text) if name]
    parts = [name.strip() for name in text.split(",")]
    if len(parts) > 1 and set(graph.nodes).issuperset(parts):
        raise InputError(
            f"In {option(keyword)}, {text!r} may mean the node of that name or {listed(parts)}. "
            "Put double quotes around the one name, or a comma after the last of several."
        )
    return [text]


def _with_error(graph: Graph, names: Names | bool) -> tuple[int, ...]:
    if isinstance(names, str) and names == "all" and "all" in graph.nodes:
        raise InputError(
            f"In {option('measurement_error')}, 'all' may mean every node or the node of that "
            "name. List the nodes, with a comma after the last."
        )
    if names is True or (isinstance(names, str) and names == "all"):
        return tuple(sorted(set(range(graph.size)) - set(graph.hidden)))
    nodes = () if names is False else node_positions(graph, names, "measurement_error")
    if both := [graph.nodes[node] for node in nodes if node in graph.hidden]:
        raise InputError(
            f"A hidden node is not measured at all, so {listed(both)} cannot also be measured "
            "with error. Keep one of the two assumptions."
        )
    return nodes


def read_interventions(graph: Graph, given: Interventions | None) -> tuple[Intervention, ...]:
    if given is None:
        return ()
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise _not_an_intervention(given)
    items = [given] if isinstance(given, str) else list(given)
    if len(items) == 2 and isinstance(items[0], str) and items[0] in list(Kind):
        return (_intervention(graph, items),)  # One pair, not in a list.
    if len(items) > MAX_INTERVENTIONS:
        raise InputError(f"There may be {MAX_INTERVENTIONS:,} interventions at most. Give fewer.")
    return tuple(_intervention(graph, item) for item in items)


def _intervention(graph: Graph, item: object) -> Intervention:
    parts = item.split(":", 1) if isinstance(item, str) else item
    if not isinstance(parts, Sequence) or len(parts) != 2 or not isinstance(parts[0], str):
        raise _not_an_intervention(item)
    kinds = [kind.value for kind in Kind]
    if (kind := parts[0].strip()) not in kinds:
        raise InputError(f"{kind!r} is not a kind of intervention. {suggest(kind, kinds)}")
    if not (nodes := node_positions(graph, parts[1], "interventions")):
        raise _not_an_intervention(item)
    return Intervention(Kind(kind), nodes)


def _not_an_intervention(item: object) -> InputError:
    return InputError(
        f"{item!r} is not an intervention. Give a kind ({', '.join(Kind)}) and its nodes, as in "
        f"{option('interventions', ['cut:x'])}."
    )


def read_arcs(graph: Graph, given: Edges | None, keyword: str = "known_edges") -> tuple[Arc, ...]:
    if given is not None and not isinstance(given, Iterable):
        raise _not_an_edge(given, keyword)
    if isinstance(given, dict) and 0 in given.values():
        raise InputError(
            f"{option(keyword)} gives an edge the weight zero, but the answer is for almost every "
            "weight. Remove that edge from the graph instead."
        )
    arcs = set()
    for item in [given] if isinstance(given, str) else () if given is None else given:
        for pair in _edges_in(item, keyword) if isinstance(item, str) else [item]:
            if not isinstance(pair, Sequence) or len(pair) != 2:
                raise _not_an_edge(pair, keyword)
            (source,), (target,) = (node_positions(graph, [end], keyword) for end in pair)
            arcs.add((source, target))
    if absent := sorted(arcs.difference(graph.arcs)):
        raise InputError(
            f"The graph has no edge {arc_label(graph.nodes, absent[0])}. "
            f"Add it to the graph, or remove it from {option(keyword)}."
        )
    return tuple(sorted(arcs))


def _edges_in(text: str, keyword: str) -> Sequence[tuple[str, str]]:
    from identifiability.formats.graphs.loading import read_graph

    if not text.strip():
        return ()
    try:
        part = read_graph(text, format="text", self_loops="listed")
    except InputError as error:  # Its remedies are options for reading the graph itself.
        raise _not_an_edge(text, keyword) from error
    if part.blunt or part.hidden or len({node for arc in part.arcs for node in arc}) < part.size:
        raise _not_an_edge(text, keyword)
    return part.edges


def _not_an_edge(item: object, keyword: str) -> InputError:
    example = option(keyword, "x->y")
    return InputError(f"{item!r} is not a list of directed edges. Write it as in {example}.")


def _equal_orders(assumptions: Assumptions, given: Iterable[int] | int) -> tuple[int, ...]:
    orders = checked_orders(given, least=1)
    for order in orders:
        if order not in assumptions.orders:
            raise InputError(
                f"The noise of order {order} is declared equal, but that order is not used. "
                f"Add {order} to the orders or remove it from {option('equal_noise')}."
            )
        if order in assumptions.known_noise:
            raise InputError(
                f"Equal noise is one unknown number, but the noise of order {order} is declared "
                f"known too. Remove {order} from {option('equal_noise')} or from "
                f"{option('known_noise')}."
            )
    return orders
