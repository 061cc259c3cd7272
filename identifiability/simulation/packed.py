"""Symmetric tensors stored as their distinct entries, in the order of `multi_indices`."""

from functools import lru_cache

import numpy as np

from identifiability.model.indices import count_multi_indices, multi_indices
from identifiability.simulation.arrays import Array


@lru_cache(maxsize=64)
def index_table(size: int, order: int) -> Array:
    """One row for each sorted multi-index."""
    table = np.array(list(multi_indices(size, order)), dtype=np.intp)
    return table.reshape(count_multi_indices(size, order), order)


def positions(size: int, indices: Array) -> Array:
    """Where sorted multi-indices, given along the last axis, stand in the packed order."""
    order = indices.shape[-1]
    found = np.full(indices.shape[:-1], count_multi_indices(size, order) - 1)
    for place in range(order):
        later = [count_multi_indices(size - 1 - node, order - place) for node in range(size - 1)]
        found -= np.array([*later, 0])[indices[..., place]]
    return found


def unpack(size: int, order: int, packed: Array) -> Array:
    if order == 1:
        return packed
    lower = unpack(size, order - 1, np.arange(count_multi_indices(size, order - 1)))
    rest = index_table(size, order - 1)
    slices = (np.sort(np.insert(rest, 0, node, axis=1)) for node in range(size))
    return np.stack([packed[positions(size, indices)][lower] for indices in slices])


def pack(tensor: Array) -> Array:
    return tensor[tuple(index_table(len(tensor), tensor.ndim).T)]


def degree_starts(size: int, top: int) -> list[int]:
    """Where each degree from 0 to top + 1 starts, when all degrees are stacked."""
    return [0] + [count_multi_indices(size + 1, degree) for degree in range(top + 1)]


def monomials(columns: Array, top: int) -> Array:
    """All monomials of degree 0 to top, one in each row, of variables given in rows."""
    size = len(columns)
    starts = degree_starts(size, top)
    stacked = np.empty((starts[-1], columns.shape[1]))
    stacked[0] = 1
    for degree in range(1, top + 1):
        at = starts[degree]
        for node in range(size):
            count = count_multi_indices(size - node, degree - 1)
            lower = stacked[starts[degree] - count : starts[degree]]
            np.multiply(lower, columns[node], out=stacked[at : at + count])
            at += count
    return stacked
