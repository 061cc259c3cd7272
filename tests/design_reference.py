"""The Jacobian of all that a design observes, from the definitions and by dense elimination.

It shares nothing with the package but the Graph: it solves for the derivative of every cumulant
by every parameter, where the package takes the kernel of one sparse system.
"""

import random
from itertools import combinations_with_replacement

from flint import nmod_mat

PRIME = 2**61 - 1


class DenseDesign:
    def __init__(
        self,
        graph,
        orders,
        known_noise=(),
        hidden=(),
        measurement_error=(),
        interventions=(),
        known_edges=(),
        equal_noise=(),
        seed=1,
    ):
        at, self.graph, rng = graph.position, graph, random.Random(seed)
        unseen = {at(name) for name in hidden}
        blurred = range(graph.size) if measurement_error is True else map(at, measurement_error)
        blurred = set(blurred)
        drift = {arc: ("m", arc) for arc in graph.arcs}
        noise = {
            index: ("c", "equal", k) if k in equal_noise and len(set(index)) == 1 else ("c", index)
            for k in orders
            for index in [(v,) * k for v in range(graph.size)] + [*graph.blunt]
            if len(index) == k
        }
        environments = [(drift, noise)]
        for number, (kind, names) in enumerate(interventions):
            own_drift, own_noise = dict(drift), dict(noise)
            for v in map(at, names):
                if kind in ("cut", "hard"):
                    own_drift = {(a, b): p for (a, b), p in own_drift.items() if b != v or a == v}
                if kind == "hard":
                    own_drift[v, v] = ("m", (v, v), number)
                for index in noise:
                    if v in index and kind != "cut" and (kind != "shift" or len(index) == 1):
                        own_noise[index] = ("c", index, number)
            environments.append((own_drift, own_noise))
        names = list(dict.fromkeys(p for pair in environments for d in pair for p in d.values()))
        self.value = {name: rng.randrange(1, PRIME) for name in names}
        known = {("m", (at(a), at(b))) for a, b in known_edges}
        known |= {name for index, name in noise.items() if len(index) in known_noise}
        self.column = {name: n for n, name in enumerate(p for p in names if p not in known)}
        rows = [
            row
            for environment in environments
            for k in orders
            for index, row in self._derivatives(*environment, k)
            if not unseen & set(index)
            and not (k > 1 and len(set(index)) == 1 and index[0] in blurred)
        ]
        self.matrix = nmod_mat(len(rows), len(self.column), [x for r in rows for x in r], PRIME)

    def _derivatives(self, drift, noise, order):
        indices = list(combinations_with_replacement(range(self.graph.size), order))
        place = {index: n for n, index in enumerate(indices)}
        terms = [
            (place[index], name, place[tuple(sorted((*index[:slot], a, *index[slot + 1 :])))])
            for index in indices
            for slot in range(order)
            for (a, b), name in drift.items()
            if b == index[slot]
        ]
        operator = nmod_mat(len(indices), len(indices), PRIME)
        for row, name, column in terms:
            operator[row, column] += self.value[name]
        right = [-self.value[noise[i]] if i in noise else 0 for i in indices]
        cumulants = operator.solve(nmod_mat(len(indices), 1, right, PRIME))
        change = nmod_mat(len(indices), len(self.column) + 1, PRIME)  # The last takes the known.
        for row, name, column in terms:
            change[row, self.column.get(name, len(self.column))] -= cumulants[column, 0]
        for index in set(noise) & set(indices):
            change[place[index], self.column.get(noise[index], len(self.column))] -= 1
        return zip(indices, (row[:-1] for row in operator.solve(change).tolist()), strict=True)

    def relative_changes(self):
        """dM / M on each edge, by names, under a basis of the kernel."""
        basis, nullity = self.matrix.nullspace()
        return {
            edge: tuple(
                int(basis[self.column["m", arc], n] / self.value["m", arc])
                if ("m", arc) in self.column
                else 0
                for n in range(nullity)
            )
            for edge, arc in zip(self.graph.edges, self.graph.arcs, strict=True)
        }

    def answer(self):
        """The dimension in which M moves, the edges that stay, and the classes of ratios."""
        changes, classes = self.relative_changes(), {}
        for edge, change in changes.items():
            classes.setdefault(change, []).append(edge)
        rows = [list(change) for change in changes.values()]
        dimension = nmod_mat(rows, PRIME).rank() if rows[0] else 0
        fixed = tuple(edge for edge, change in changes.items() if not any(change))
        return dimension, fixed, tuple(map(tuple, classes.values()))
