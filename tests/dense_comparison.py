"""Inclusion of models by dense linear algebra on whole tensors, with no code of the package."""

import itertools
import random

from flint import nmod_mat
from reference import PRIME, kronecker_solve, mode_sum

from identifiability import Graph


def layout(graph, orders, known, interventions):
    """For each environment, the name of each entry of M and of the noise. Known names are ints."""
    for number, (kind, names) in enumerate([("none", ()), *interventions]):
        hit = {graph.nodes.index(name) for name in names}
        drift = {(a, b): ("m", a, b) for a, b in graph.arcs}
        if kind in ("cut", "hard"):
            drift = {(a, b): name for (a, b), name in drift.items() if a == b or b not in hit}
        if kind == "hard":
            drift |= {(v, v): ("m", v, v, number) for v in hit}
        noise = {}
        for order in orders:
            diagonal = [(v,) * order for v in range(graph.size)]
            for index in diagonal + [i for i in graph.blunt if len(i) == order]:
                new = hit & set(index) and (
                    kind in ("noise", "hard") or (kind, order) == ("shift", 1)
                )
                noise[index] = (
                    ("new", index, number) if new else ("known" if order in known else "c", index)
                )
        yield drift, noise


def matrix_of(size, drift, values):
    return [
        [values[drift[a, b]] if (a, b) in drift else 0 for a in range(size)] for b in range(size)
    ]


def lies_in(first, second, orders, known=(), interventions=()):
    rng, size = random.Random(99), first.size
    own, other = (list(layout(g, orders, known, interventions)) for g in (first, second))
    values = {
        name: rng.randrange(PRIME) for parts in own for part in parts for name in part.values()
    }
    names = list(dict.fromkeys(name for parts in other for part in parts for name in part.values()))
    if any(name[0] == "known" and name not in names for name in values):
        return False
    columns = [name for name in names if name[0] != "known"] + ["t"] * bool(known)
    rows = []
    for (drift, noise), (allowed, allowed_noise) in zip(own, other, strict=True):
        for order in orders:
            given = {index: values[name] for index, name in noise.items()}
            tensor = kronecker_solve(matrix_of(size, drift, values), given, order)
            for index in itertools.combinations_with_replacement(range(size), order):
                row = {
                    name: mode_sum(matrix_of(size, {arc: 1}, {1: 1}), tensor, index)
                    for arc, name in allowed.items()
                }
                if name := allowed_noise.get(index):
                    row |= {"t": values.get(name, 0)} if name[0] == "known" else {name: 1}
                rows.append([row.get(column, 0) for column in columns])
    kernel, nullity = nmod_mat(rows, PRIME).nullspace()
    weights = nmod_mat([[rng.randrange(PRIME) * (n < nullity)] for n in range(len(columns))], PRIME)
    solution = dict(zip(columns, map(int, (kernel * weights).entries()), strict=True))
    try:
        for (allowed, _), order in itertools.product(other, orders):
            kronecker_solve(matrix_of(size, allowed, solution), {}, order)
    except ZeroDivisionError:
        return False
    return solution.get("t") != 0


def random_question(rng, size):
    """Two graphs that differ a little or much, and assumptions of every kind."""
    pairs = list(itertools.permutations(range(size), 2))
    density = rng.uniform(0.15, 0.7)
    edges = {pair for pair in pairs if rng.random() < density}
    changed = {(b, a) if rng.random() < 0.4 else (a, b) for a, b in edges}
    changed ^= set(rng.sample(pairs, rng.choice((0, 0, 1, 2))))

    def graph(arcs):
        loops = [(v, v) for v in range(size) if v == 0 or rng.random() < 0.93]
        blunt = [rng.choice(pairs)] * (rng.random() < 0.2) + [(0, 0, 1)] * (rng.random() < 0.05)
        return Graph.numbered(size, [*loops, *arcs], blunt)

    orders = rng.choice([(2,), (2,), (2,), (2,), (1, 2), (2, 3), (3,), (2, 4), (1, 2, 3), (1,)])
    kinds = rng.choices(["shift", "noise", "cut", "hard"], k=rng.choice((0, 0, 0, 1, 1, 2)))
    options = {
        "orders": orders,
        "known_noise": tuple(order for order in orders if rng.random() < 0.5),
        "interventions": [(kind, (str(rng.randint(1, size)),)) for kind in kinds],
    }
    return graph(edges), graph(changed), options
