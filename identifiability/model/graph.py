"""The mixed graph that gives the zeros of the drift matrix and of the noise cumulants."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from identifiability.model.connectivity import linked_groups
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.indices import Arc, MultiIndex, is_diagonal
from identifiability.model.limits import MAX_EDGES, MAX_NODES, MAX_ORDER
from identifiability.model.notebook import with_picture
from identifiability.model.phrases import listed

if TYPE_CHECKING:
    import networkx
    import pandas

SELF_LOOP_RULES = ("auto", "all", "listed")
_INTEGER = re.compile(r"-?[0-9]{1,100}")


@dataclass(frozen=True)
class Origin:
    """How a graph was read, so that reports can repeat it."""

    format: str = "graph object"
    self_loop_rule: str | None = None
    added_self_loops: int = 0

    @property
    def self_loops(self) -> str:
        """The rule that took effect: "all" or "listed"."""
        return "all" if self.added_self_loops or self.self_loop_rule == "all" else "listed"


@dataclass(frozen=True)
class Graph:
    """A directed graph with named nodes and blunt edges.

    The edge a -> b frees the entry M[b, a]. A blunt edge of k nodes frees that entry of the
    noise cumulant C_k; diagonal entries are always free and are not listed.

    Attributes
    ----------
    nodes : tuple of str
        The names, in the order of the rows and columns of M.
    arcs, edges : tuple of pairs
        The directed edges as (source, target), self-loops included: by position in `nodes`, and
        by name.
    blunt, blunt_edges : tuple of tuples
        The blunt edges, by sorted positions and by name.
    hidden, hidden_nodes : tuple
        The nodes that are not measured, by position and by name.
    origin : Origin
        How the graph was read. Two graphs are equal whatever their origins.
    size : int
        The number of nodes.

    Examples
    --------
    >>> Graph.from_names([("raf", "mek")]).edges
    (('raf', 'mek'),)
    """

    nodes: tuple[str, ...]
    arcs: tuple[Arc, ...] = ()
    blunt: tuple[MultiIndex, ...] = ()
    origin: Origin = field(default=Origin(), compare=False, repr=False)
    hidden: tuple[int, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        blunt = {tuple(sorted(index)) for index in self.blunt}
        if any(not 2 <= len(index) <= MAX_ORDER for index in blunt):
            raise InputError(f"A blunt edge joins 2 to {MAX_ORDER} nodes; shorten or remove it.")
        off_diagonal = sorted((i for i in blunt if not is_diagonal(i)), key=lambda i: (len(i), i))
        object.__setattr__(self, "nodes", tuple(self.nodes))
        object.__setattr__(self, "arcs", _sorted_once(len(self.nodes), self.arcs))
        object.__setattr__(self, "blunt", tuple(off_diagonal))
        object.__setattr__(self, "hidden", tuple(sorted(set(self.hidden))))
        self._validate()

    def _validate(self) -> None:
        size = len(self.nodes)
        if not size:
            raise InputError('The graph has no nodes. Give at least one, as in "1->2, 2->1".')
        if size > MAX_NODES or len(self.arcs) + len(self.blunt) > MAX_EDGES:
            raise TooLargeError(
                f"A graph may have {MAX_NODES:,} nodes and {MAX_EDGES:,} edges at most. "
                "Give its components one at a time."
            )
        if not all(isinstance(name, str) and name for name in self.nodes):
            raise InputError("A node's name is empty or not a string. Give every node a name.")
        if len(set(self.nodes)) != size:
            raise InputError("Two nodes have the same name. Rename one of them.")
        if not all(0 <= i < size for edge in self.blunt for i in edge):
            raise _outside(size)
        if not all(0 <= node < size for node in self.hidden):
            raise InputError(f"A hidden node is not in the graph. Use positions 0 to {size - 1}.")

    @classmethod
    def from_names(
        cls,
        edges: Iterable[Sequence[str]] = (),
        *,
        nodes: Iterable[str] = (),
        blunt_edges: Iterable[Sequence[str]] = (),
        hidden: Iterable[str] = (),
    ) -> Graph:
        """Nodes keep their order of first appearance, or numeric order if all are integers.

        Parameters
        ----------
        edges : iterable of pairs of str
            Each as (source, target). No self-loop is added.
        nodes : iterable of str
            Nodes that come first, with or without edges.
        blunt_edges : iterable of tuples of str
            The entries of the noise cumulants that are free, off their diagonals.
        hidden : iterable of str
            The nodes that are not measured.
        """
        pairs, groups, unseen = list(edges), list(blunt_edges), list(hidden)
        names = list(dict.fromkeys([*nodes, *(name for edge in pairs + groups for name in edge)]))
        names = list(dict.fromkeys(names + unseen))
        if all(isinstance(name, str) and _INTEGER.fullmatch(name) for name in names):
            names.sort(key=int)
        at = {name: position for position, name in enumerate(names)}
        return cls(
            tuple(names),
            tuple((at[source], at[target]) for source, target in pairs),
            tuple(tuple(at[name] for name in group) for group in groups),
            hidden=tuple(at[name] for name in unseen),
        )

    @classmethod
    def numbered(cls, size: int, arcs: Iterable[Arc], blunt: Iterable[MultiIndex] = ()) -> Graph:
        """The graph on nodes named 1 to size, with edges given by positions from 0."""
        return cls(tuple(str(i + 1) for i in range(size)), tuple(arcs), tuple(blunt))

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def edges(self) -> tuple[tuple[str, str], ...]:
        return tuple((self.nodes[source], self.nodes[target]) for source, target in self.arcs)

    @property
    def blunt_edges(self) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(self.nodes[i] for i in index) for index in self.blunt)

    @property
    def hidden_nodes(self) -> tuple[str, ...]:
        return tuple(self.nodes[node] for node in self.hidden)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.nodes)}

    def position(self, name: str) -> int:
        """Where a node stands in `nodes`. A mistyped name is answered with the nearest one."""
        if name not in self._positions:
            raise InputError(f"The graph has no node {name!r}. {suggest(name, self.nodes)}")
        return self._positions[name]

    def _repr_html_(self) -> str | None:
        return with_picture(self) or None

    def missing_self_loops(self) -> list[int]:
        """The positions of the nodes without a self-loop."""
        looped = {source for source, target in self.arcs if source == target}
        return [node for node in range(self.size) if node not in looped]

    def lacks_loops_on_purpose(self) -> bool:
        """Such a graph is written with a mark, or the rule "auto" would add every self-loop."""
        has_rule = self.origin.self_loop_rule is not None
        return has_rule and len(self.missing_self_loops()) == self.size

    def to_networkx(self) -> networkx.DiGraph[str]:
        """The graph as networkx has it, which `read_graph` reads back as the same graph.

        Returns
        -------
        networkx.DiGraph
            With the self-loops. A hidden node has the attribute ``hidden=True``. Blunt edges
            are not directed edges, and stand in the graph's attribute ``blunt_edges``.

        Examples
        --------
        >>> network = Graph.from_names([("h", "x")], hidden=["h"]).to_networkx()
        >>> list(network.edges), network.nodes["h"]
        ([('h', 'x')], {'hidden': True})
        """
        import networkx

        network: networkx.DiGraph[str] = networkx.DiGraph()
        network.add_nodes_from(self.nodes)
        network.add_nodes_from(self.hidden_nodes, hidden=True)
        network.add_edges_from(self.edges)
        network.graph.update(self._annotations())
        return network

    def to_frame(self) -> pandas.DataFrame:
        """The directed edges as a table, which `read_graph` reads back as the same graph.

        Returns
        -------
        pandas.DataFrame
            A row for each edge, self-loops included, under "source" and "target". Its ``attrs``
            hold the ``nodes``, the ``hidden_nodes`` and any ``blunt_edges``. A CSV file does
            not keep those, so use `write_graph` to save a graph.

        Examples
        --------
        >>> Graph.from_names([("raf", "mek")]).to_frame()
          source target
        0    raf    mek
        """
        import pandas

        frame = pandas.DataFrame(list(self.edges), columns=["source", "target"])
        frame.attrs.update(self._annotations(), nodes=self.nodes, hidden_nodes=self.hidden_nodes)
        return frame

    def _annotations(self) -> dict[str, object]:
        found: dict[str, object] = {"blunt_edges": list(self.blunt_edges)} if self.blunt else {}
        return found | {"self_loops": "listed"} if self.lacks_loops_on_purpose() else found

    def noise_support(self, order: int) -> list[MultiIndex]:
        """The entries of C_order that may be non-zero: the diagonal, then the blunt edges."""
        diagonal = [(node,) * order for node in range(self.size)]
        return diagonal + [index for index in self.blunt if len(index) == order]

    def components(self, orders: Collection[int] = ()) -> list[list[int]]:
        """Connected components, counting directed edges and the blunt edges of these orders."""
        links = [*self.arcs, *(index for index in self.blunt if len(index) in orders)]
        return linked_groups(self.size, links)

    def with_self_loops(self, rule: str) -> Graph:
        """Apply a self-loop rule. "auto" leaves alone a graph that has had a rule applied."""
        if rule not in SELF_LOOP_RULES:
            raise InputError(f"Unknown self-loop rule {rule!r}. Use auto, all or listed.")
        if self.origin.self_loop_rule is not None and rule != "all":
            return self
        missing = self.missing_self_loops()
        adds = rule == "all" or (rule == "auto" and len(missing) == self.size)
        loops = tuple((node, node) for node in missing) if adds else ()
        added = self.origin.added_self_loops + len(loops)
        origin = replace(self.origin, self_loop_rule=rule, added_self_loops=added)
        return replace(self, arcs=self.arcs + loops, origin=origin)


def require_observed(graph: Graph, task: str) -> None:
    """Refuse a graph with hidden nodes, for a task that would take them as measured."""
    if graph.hidden:
        raise InputError(
            f"The graph marks {listed(graph.hidden_nodes, 6)} as hidden, and {task} needs every "
            "node to be measured. Remove the mark, or use check, which allows for hidden nodes."
        )


def _outside(size: int) -> InputError:
    return InputError(f"An edge leaves the graph. Positions run from 0 to {size - 1}.")


def _sorted_once(size: int, arcs: Iterable[Arc]) -> tuple[Arc, ...]:
    """Source by source, which stays near linear where sorting a million pairs does not."""
    targets: list[list[int]] = [[] for _ in range(size)]
    for source, target in arcs:
        if not (0 <= source < size and 0 <= target < size):
            raise _outside(size)
        targets[source].append(target)
    return tuple([(a, int(b)) for a, ends in enumerate(targets) if ends for b in sorted(set(ends))])


def suggest(name: str, known: Sequence[str]) -> str:
    """A sentence that offers the known name nearest to a mistyped one."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    more = ", ..." if len(known) > 12 else ""
    return f"Choose from {', '.join(repr(candidate) for candidate in known[:12])}{more}."
