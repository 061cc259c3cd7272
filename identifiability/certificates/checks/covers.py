"""What the zeros forced by missing treks prove about the kernel."""

from collections.abc import Collection, Iterable, Sequence

from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.checks.modular import nullity
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.certificates.statement import informative_rows, is_homogeneous, noise_entries
from identifiability.model.connectivity import linked_groups, neighbour_lists
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model


def trek_support(graph: Graph, orders: Iterable[int]) -> set[MultiIndex]:
    """The cumulants that have a trek: noise entries, with any node moved along any edges."""
    children = neighbour_lists(graph.size, graph.arcs)[0]
    found = {index for order in orders for index in noise_entries(graph, order)}
    stack = list(found)
    while stack:
        index = stack.pop()
        for place, node in enumerate(index):
            for child in children[node]:
                moved = tuple(sorted((*index[:place], child, *index[place + 1 :])))
                if moved not in found:
                    found.add(moved)
                    stack.append(moved)
    return found


class TrekZeros:
    """For each informative row of A, the columns in which it can be non-zero."""

    def __init__(self, model: Model, columns: Sequence[Arc]) -> None:
        support, equations = trek_support(model.graph, model.orders), Equations(model.size, columns)
        self.graph, self.columns, self._blunt = model.graph, columns, set(model.graph.blunt)
        place = {arc: position for position, arc in enumerate(columns)}
        self.reach = {
            row: [place[arc] for arc, index in equations.products(row) if index in support]
            for row in informative_rows(model)
        }

    def rank_bound(self, cover: Collection[MultiIndex]) -> int:
        """Each row of the cover adds at most 1 to the rank of the other rows.

        Those fall into blocks that share no column. A block has at most the rank of its columns,
        less one if it has no row, or if it annihilates its own non-zero part of M.
        """
        rest = {row: reach for row, reach in self.reach.items() if reach and row not in cover}
        used = {column for reach in rest.values() for column in reach}
        pinned = {reach[0] for row, reach in rest.items() if not is_homogeneous(row, self._blunt)}
        edges, bound = set(self.graph.arcs), len(cover)
        for block in linked_groups(len(self.columns), rest.values()):
            has_no_row = block[0] not in used
            holds_an_edge = any(self.columns[column] in edges for column in block)
            annihilates_m = holds_an_edge and pinned.isdisjoint(block)
            bound += len(block) - 1 if has_no_row or annihilates_m else len(block)
        return bound

    def determines(self, point: FieldPoint, edges: Sequence[Arc], up_to_scale: bool) -> bool:
        """Whether the rows that involve only these edges fix them, or fix their ratios."""
        if up_to_scale and len(edges) == 1:
            return True
        inside = set(edges)
        rows = [
            row
            for row, reach in self.reach.items()
            if reach
            and all(self.columns[column] in inside for column in reach)
            and (not up_to_scale or is_homogeneous(row, self._blunt))
        ]
        least = int(up_to_scale)
        return nullity(point, self.graph.size, rows, [[edge] for edge in edges], least) == least
