"""Plug-in cumulants of a sample, and the influence of one observation on them."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csr_array

from identifiability.estimation.monomials import Monomials
from identifiability.model.errors import InputError
from identifiability.model.indices import count_multi_indices
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array, real_array
from identifiability.simulation.packed import (
    degree_starts,
    index_table,
    monomials,
    positions,
    unpack,
)
from identifiability.simulation.population import checked_tensor_order

Packed = list[Array]
"""Symmetric tensors of the orders 0, 1, 2, ..., each as its distinct entries.

Where a function takes a `basis`, they may be only the entries at those monomials.
"""
_CACHED_ENTRIES = 100_000


def sample_cumulants(data: ArrayLike, *, order: int) -> Array:
    """The cumulant tensor of the empirical distribution of the rows (divisor n).

    The rows are read in chunks, so extra memory does not grow with n.

    Parameters
    ----------
    data : array_like, n×d
        One observation in each row.
    order : int
        From 1, the mean, to 12.

    Returns
    -------
    ndarray
        A symmetric tensor with `order` axes of length d.

    Raises
    ------
    InputError
        If a value is not a finite number, or the tensor would have over 10⁸ entries.

    Examples
    --------
    >>> sample_cumulants([[0, 1], [0, 1], [3, 1]], order=3)[0, 0, 0].item()
    2.0
    """
    # Checking an array of floats cell by cell would take memory in proportion to n.
    is_ready = isinstance(data, np.ndarray) and data.dtype.kind in "fiu"
    values = np.asarray(data) if is_ready else real_array(data, "The data")
    if values.ndim != 2 or not values.size:
        raise InputError(f"The data have shape {values.shape}. Give one row per observation.")
    size = values.shape[1]
    order = checked_tensor_order(order, size)
    mean = real_array(np.einsum("ij->j", values, dtype=float) / len(values), "The data")
    if order == 1:
        return mean
    return unpack(size, order, cumulants_of(central_moments(values, mean, order))[order])


def centred_chunks(values: Array, mean: Array, rows: int) -> Iterator[Array]:
    """Consecutive observations, centred, with one variable in each row."""
    for start in range(0, len(values), rows):
        report_progress("Computing moments", start, len(values))
        yield np.subtract(values[start : start + rows].T, mean[:, None], order="C")


def central_moments(values: Array, mean: Array, top: int) -> Packed:
    """The moments up to order `top`, from products of monomials of about half that degree.

    A sorted multi-index is a head followed by a tail that starts no lower than the head ends.
    Grouping heads by their end skips most of the products that would repeat an entry.
    """
    size = len(mean) + 1  # A constant variable comes first, and brings in the lower orders.
    short, long = top // 2, top - top // 2
    heads, tails = index_table(size, short), index_table(size, long)
    groups = []
    for nodes in np.array_split(np.arange(size), max(1, size // 7)):
        members = np.flatnonzero((heads[:, -1] >= nodes[0]) & (heads[:, -1] <= nodes[-1]))
        chosen = slice(members[0], members[-1] + 1) if short == 1 else members
        first = int(np.searchsorted(tails[:, 0], nodes[0]))
        groups.append((chosen, first, np.zeros((len(members), len(tails) - first))))
    for columns in centred_chunks(values, mean, max(256, 2 * _CACHED_ENTRIES // len(tails))):
        products = monomials(columns, long)
        for chosen, first, total in groups:
            total += products[chosen] @ products[first:].T
    stacked = np.empty(count_multi_indices(size, top))
    for chosen, first, total in groups:
        head, tail = np.nonzero(heads[chosen][:, -1:] <= tails[first:, 0])
        indices = np.hstack([heads[chosen][head], tails[first + tail]])
        stacked[positions(size, indices)] = total[head, tail] / len(values)
    return np.split(stacked, degree_starts(size - 1, top)[1:-1])


def moments_on(basis: Monomials, centred: Array) -> Packed:
    origin = np.zeros(basis.size)
    if basis.is_complete:
        return central_moments(centred, origin, len(basis.tables) - 1)
    chunks = centred_chunks(centred, origin, max(64, 2 * _CACHED_ENTRIES // basis.starts[-1]))
    total = np.sum([basis.evaluate(columns).sum(axis=1) for columns in chunks], axis=0)
    return np.split(total / len(centred), basis.starts[1:-1])


def _whole(tensors: Packed) -> Monomials:
    return Monomials.up_to(len(tensors[1]), len(tensors) - 1)


def cumulants_of(moments: Packed, basis: Monomials | None = None) -> Packed:
    """Invert m_I = Σ κ_B m_(I − B), a sum over the parts B that hold the first place of I."""
    basis, cumulants = basis or _whole(moments), [np.zeros(1), moments[1]]
    for order in range(2, len(moments)):
        cumulants.append(moments[order] - _products(cumulants, moments, basis, order))
    return cumulants


def moments_of(cumulants: Packed, basis: Monomials | None = None) -> Packed:
    basis, moments = basis or _whole(cumulants), [np.ones(1), cumulants[1]]
    for order in range(2, len(cumulants)):
        moments.append(cumulants[order] + _products(cumulants, moments, basis, order))
    return moments


def _products(cumulants: Packed, moments: Packed, basis: Monomials, order: int) -> Array:
    total = np.zeros(len(basis.tables[order]))
    for part in range(1, order):
        for has_first, taken, left in basis.splits(order, part):
            if has_first:
                total += cumulants[part][taken] * moments[order - part][left]
    return total


def influence_map(
    cumulants: Packed, orders: Sequence[int], basis: Monomials | None = None
) -> csr_array:
    """The sparse matrix that takes the monomials of a centred observation to its influence.

    An observation x moves the cumulant generating function K(t) by exp(t·x − K(t)) − 1. Its
    influence on a cumulant is a Taylor coefficient of that: an Appell polynomial in x.
    """
    basis = basis or _whole(cumulants)
    reciprocal, starts = moments_of([-packed for packed in cumulants], basis), basis.starts
    rows, columns, values, at = [], [], [], 0
    for order in orders:
        for part in range(order + 1):
            for _, taken, left in basis.splits(order, part):
                rows.append(at + np.arange(len(taken)))
                columns.append(starts[part] + taken)
                values.append(reciprocal[order - part][left])
        at += len(basis.tables[order])
    places = np.concatenate(rows), np.concatenate(columns)
    return coo_array((np.concatenate(values), places), shape=(at, starts[-1])).tocsr()
