"""The dimension of the kernel on all d^2 columns, mostly without eliminating d^2 unknowns.

Contract every mode of an equation with one of m fixed vectors u_1, ..., u_m. If V is in the
kernel, then y_i = Vᵀ u_i and the change L of the unknown noise satisfy

    K(y_i, u_j, u_k) + K(u_i, y_j, u_k) + K(u_i, u_j, y_k) + L(u_i, u_j, u_k) = 0,

and likewise at other orders. These are about m^3/6 equations in about m d unknowns. Suppose that
the vectors K(., u_j, u_k) span all d dimensions. Then only V = 0 has y = 0 and L = 0, as
contracting two modes gives V K(., u_j, u_k) = 0. So the kernel is no larger than the small one.
"""

from itertools import permutations
from math import comb, prod
from operator import getitem
from random import Random

from flint import nmod_mat

from identifiability.certificates.checks.modular import fibres, nullity
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.certificates.statement import (
    all_columns,
    informative_rows,
    noise_entries,
    rows_of_order,
    scalings,
)
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model


def nullity_on_all_columns(model: Model, point: FieldPoint) -> int:
    size, least = model.size, scalings(model)
    if model.orders == (2,):
        # With Σ invertible, V = R Σ⁻¹ / 2 reaches every symmetric R: the rows are independent.
        if fibres(point, size, 2).det() != 0:
            return size**2 - len(informative_rows(model))
    elif contracted_bound(model, point) == least:
        return least
    return nullity(point, size, informative_rows(model), [[a] for a in all_columns(size)], least)


def contracted_bound(model: Model, point: FieldPoint) -> int | None:
    """An upper bound on the nullity, or None where the small system is no help."""
    size, prime, orders = model.size, point.prime, model.orders
    free = [e for k in orders if k not in model.known_noise for e in noise_entries(model.graph, k)]

    def is_enough(m: int) -> bool:
        """Whether there are as many equations as unknowns."""
        return sum(comb(m + k - 1, k) for k in orders) >= m * size + len(free)

    count = next(filter(is_enough, range(2, size - 1)), None)
    if count is None:
        return None
    rng = Random(0)
    u = [[rng.randrange(prime) for _ in range(size)] for _ in range(count)]
    rows = [index for order in orders for index in rows_of_order(count, order)]
    slices = {rest: k for order in orders for rest, k in _contracted(point, size, order, u).items()}
    if nmod_mat(list(slices.values()), prime).rank() < size:
        return None
    system = nmod_mat(len(rows), count * size + len(free), prime)
    for row, index in enumerate(rows):
        for i in set(index):
            at, times = index.index(i), index.count(i)
            for column, value in enumerate(slices[index[:at] + index[at + 1 :]], i * size):
                system[row, column] = times * value % prime
        vectors = [u[i] for i in index]
        for column, entry in enumerate(free, count * size):
            if len(entry) == len(index):
                system[row, column] = _unit_at(entry, vectors) % prime
    return system.ncols() - system.rank()


def _unit_at(entry: MultiIndex, vectors: list[list[int]]) -> int:
    """The symmetric tensor that is 1 at one entry and its rearrangements, at these vectors."""
    if entry[0] == entry[-1]:
        return prod([vector[entry[0]] for vector in vectors])
    return sum(prod(map(getitem, vectors, nodes)) for nodes in set(permutations(entry)))


def _contracted(
    point: FieldPoint, size: int, order: int, u: list[list[int]]
) -> dict[MultiIndex, list[int]]:
    """K(., u_j, u_k, ...) for each sorted (j, k, ...), one mode at a time."""
    prime, vectors = point.prime, nmod_mat(u, point.prime)
    unfolded: dict[MultiIndex, nmod_mat] = {(): fibres(point, size, order)}
    for left in range(order - 1, 0, -1):
        # Each tensor has `left` modes after this contraction, and is listed by sorted index.
        tensors = {
            (*done, i): values
            for done, matrix in unfolded.items()
            for i, values in enumerate((vectors * matrix).tolist())
            if not done or i >= done[-1]
        }
        place = {index: n for n, index in enumerate(rows_of_order(size, left))}
        rests = rows_of_order(size, left - 1)
        places = [place[tuple(sorted((a, *rest)))] for a in range(size) for rest in rests]
        unfolded = {
            done: nmod_mat(size, len(rests), [values[n] for n in places], prime)
            for done, values in tensors.items()
        }
    return {done: list(map(int, matrix.entries())) for done, matrix in unfolded.items()}
