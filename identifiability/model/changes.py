"""Single changes to a model: to what is observed, known or done, or to the graph."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import IntEnum, auto
from typing import NamedTuple

from identifiability.model.assumptions import Assumptions
from identifiability.model.design import Intervention, Kind
from identifiability.model.indices import Arc
from identifiability.model.model import Model

_USUAL_ORDERS = (2, 3, 4)


class Action(IntEnum):
    """In the order of what they cost a study: more use of the data first, a new graph last."""

    ADD_LOOP = auto()
    USE_ORDER = auto()
    KNOW_NOISE = auto()
    MEASURE = auto()
    MEASURE_EXACTLY = auto()
    INTERVENE = auto()
    KNOW_EDGE = auto()
    DROP_BLUNT = auto()
    DROP_EDGE = auto()


class Change(NamedTuple):
    """`where` is an order, a node, an edge or a blunt edge. `kind` is that of an intervention."""

    action: Action
    where: tuple[int, ...]
    kind: Kind | None = None

    @property
    def cost(self) -> tuple[int, int, tuple[int, ...]]:
        return self.action, list(Kind).index(self.kind) if self.kind else 0, self.where


def possible_changes(model: Model, spared: Arc | None = None) -> Iterator[Change]:
    """Every single change but a new self-loop, cheapest first. None touches `spared`."""
    graph, design = model.graph, model.design
    wanted = {*_USUAL_ORDERS, *([1] if design.interventions else [])}
    yield from (Change(Action.USE_ORDER, (k,)) for k in sorted(wanted.difference(model.orders)))
    settled = {1, *model.known_noise, *design.equal_noise}
    yield from (Change(Action.KNOW_NOISE, (k,)) for k in model.orders if k not in settled)
    yield from (Change(Action.MEASURE, (node,)) for node in graph.hidden)
    yield from (Change(Action.MEASURE_EXACTLY, (node,)) for node in design.measurement_error)
    fed = {target for source, target in graph.arcs if source != target}
    for kind in Kind:
        for node in range(graph.size):
            # What cannot be measured can seldom be reached, and a cut needs an edge to cut.
            useful = node not in graph.hidden and (node in fed or kind is not Kind.CUT)
            if useful and Intervention(kind, (node,)) not in design.interventions:
                yield Change(Action.INTERVENE, (node,), kind)
    unknown = [arc for arc in graph.arcs if arc != spared and arc not in design.known_edges]
    yield from (Change(Action.KNOW_EDGE, arc) for arc in unknown)
    yield from (Change(Action.DROP_BLUNT, i) for i in graph.blunt if len(i) in model.orders)
    yield from (Change(Action.DROP_EDGE, arc) for arc in unknown if arc[0] != arc[1])


def changed(model: Model, changes: Iterable[Change]) -> Model:
    """An experiment brings its means with it, so order 1 comes with any intervention."""
    listed = sorted(changes, key=lambda change: change.cost)
    graph, design = model.graph, model.design

    def at(action: Action) -> set[tuple[int, ...]]:
        return {change.where for change in listed if change.action is action}

    def single(action: Action) -> set[int]:
        return {where[0] for where in at(action)}

    dropped, unblunted = at(Action.DROP_EDGE), at(Action.DROP_BLUNT)
    loops = [(node, node) for node in single(Action.ADD_LOOP)]
    arcs = (*(arc for arc in graph.arcs if arc not in dropped), *loops)
    blunt = tuple(index for index in graph.blunt if index not in unblunted)
    hidden = tuple(set(graph.hidden) - single(Action.MEASURE))
    experiments = [Intervention(c.kind, c.where) for c in listed if c.kind]
    orders = {*model.orders, *single(Action.USE_ORDER), *([1] if experiments else [])}
    known = {*model.known_noise, *single(Action.KNOW_NOISE)}
    known_edges = {(a, b) for a, b in at(Action.KNOW_EDGE) - dropped}.union(design.known_edges)
    errors = set(design.measurement_error) - single(Action.MEASURE_EXACTLY)
    return Model(
        replace(graph, arcs=arcs, blunt=blunt, hidden=hidden),
        Assumptions(tuple(sorted(orders)), tuple(sorted(known))),
        replace(
            design,
            measurement_error=tuple(sorted(errors)),
            interventions=(*design.interventions, *experiments),
            known_edges=tuple(sorted(known_edges)),
        ),
    )
