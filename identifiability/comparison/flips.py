"""Gaussian DAGs: turning a super-covered edge round keeps the model.

docs/mathematics/equivalence.md proves that. That flips reach the whole class, when the noise is
known, is a theorem of Améndola, Boege, Hollering and Misra.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from identifiability.model.connectivity import strong_components
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, set_bits
from identifiability.model.model import Model


class Dag(NamedTuple):
    """Each node's parents and children as the bits of an integer. Self-loops are understood."""

    parents: tuple[int, ...]
    children: tuple[int, ...]

    @classmethod
    def of(cls, size: int, arcs: Iterable[Arc]) -> Dag:
        parents, children = [0] * size, [0] * size
        for a, b in arcs:
            if a != b:
                parents[b] |= 1 << a
                children[a] |= 1 << b
        return cls(tuple(parents), tuple(children))

    def arcs(self) -> list[Arc]:
        return [(a, b) for a, ends in enumerate(self.children) for b in set_bits(ends | 1 << a)]

    def super_covered(self) -> Iterator[Arc]:
        """The edges i -> j where every node with a trek to j is a parent of both, or a child of
        both and of all their parents."""
        parents, children = self
        for j, into in enumerate(parents):
            below = children[j]
            for i in set_bits(into):
                above = parents[i]
                if into != above | 1 << i or children[i] != below | 1 << j:
                    continue
                if all(
                    parents[p] | above == above and children[p] & ~into == below | 1 << j
                    for p in set_bits(above)
                ) and all(children[c] | below == below for c in set_bits(below)):
                    yield i, j

    def flipped(self, i: int, j: int) -> Dag:
        parents, children = list(self.parents), list(self.children)
        for masks in (parents, children):
            masks[i] ^= 1 << j
            masks[j] ^= 1 << i
        return Dag(tuple(parents), tuple(children))

    def flip_class(self) -> Iterator[Dag]:
        """Every DAG that flips reach, the nearest first."""
        found, seen = [self], {self}
        yield self
        for dag in found:
            for edge in dag.super_covered():
                if (other := dag.flipped(*edge)) not in seen:
                    seen.add(other)
                    found.append(other)
                    yield other


def is_acyclic(graph: Graph) -> bool:
    return len(strong_components(graph.size, graph.arcs)) == graph.size


def allows_flips(model: Model) -> bool:
    graph, plain = model.graph, model.orders == (2,) and not model.design.interventions
    diagonal = all(len(index) > 2 for index in graph.blunt)
    return plain and diagonal and not graph.missing_self_loops()


def flips_into(source: Model, target: Graph) -> list[Arc] | None:
    """Flips that make a graph a subgraph of the target, each of an edge that the target lacks.

    Cycles elsewhere do no harm to a flip, so the graph need not be acyclic.
    """
    if not allows_flips(source):
        return None
    allowed = set(target.arcs)
    wrong = set(source.graph.arcs) - allowed
    if any((b, a) not in allowed for a, b in wrong):
        return None
    dag, flips = Dag.of(source.size, source.graph.arcs), []
    while wrong:
        edge = next((edge for edge in dag.super_covered() if edge in wrong), None)
        if edge is None:
            return None
        dag = dag.flipped(*edge)
        wrong.remove(edge)
        flips.append(edge)
    return flips


def all_dags(size: int) -> Iterator[Dag]:
    """Every labelled DAG once: a last node joins each smaller one in every way without a cycle."""
    if size == 0:
        yield Dag((), ())
        return
    new = 1 << size - 1
    for parents, children in all_dags(size - 1):
        descendants = list(children)
        for middle in range(size - 1):
            descendants = [d | descendants[middle] if d >> middle & 1 else d for d in descendants]
        for out in range(new):
            below = out
            for child in set_bits(out):
                below |= descendants[child]
            widened = tuple(p | new * (out >> node & 1) for node, p in enumerate(parents))
            for into in range(new):
                if not into & below:
                    ends = (c | new * (into >> node & 1) for node, c in enumerate(children))
                    yield Dag((*widened, into), (*ends, out))


def dag_classes(size: int) -> Iterator[list[Dag]]:
    """The classes of all labelled DAGs on this many nodes, for order 2 and known noise."""
    met: set[Dag] = set()
    for dag in all_dags(size):
        if dag in met:
            met.remove(dag)
        else:
            members = list(dag.flip_class())
            met.update(members[1:])
            yield members
