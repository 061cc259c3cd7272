"""The computed part of Lemma B1: the cyclic shift S at orders 2 and 3, over the integers."""

from random import Random
from typing import NamedTuple

from flint import fmpz_mat

from identifiability.algebra.rational_kernel import rational_kernel
from identifiability.equations.assembly import a_matrix, b_matrix
from identifiability.model.indices import MultiIndex, all_arcs, is_diagonal, multi_indices


class ShiftRanks(NamedTuple):
    solutions: tuple[int, ...]
    """For each order, the dimension of the tensors T with S·T diagonal. Regular means m."""
    kernel: int
    """The dimension of the kernel of A_off at one such pair of tensors."""


def shift_ranks(length: int, orders: tuple[int, ...] = (2, 3)) -> ShiftRanks:
    rng = Random(length)
    shift = [[int(b == (a + 1) % length) for a in range(length)] for b in range(length)]
    tensors: dict[MultiIndex, int] = {}
    dimensions = []
    for order in orders:
        indices = list(multi_indices(length, order))
        rows = zip(indices, b_matrix(shift, order), strict=True)
        basis = rational_kernel([row for i, row in rows if not is_diagonal(i)], len(indices)).basis
        weights = fmpz_mat([[rng.randrange(1, 1000) for _ in basis]])
        tensors.update(zip(indices, map(int, (weights * fmpz_mat(basis)).entries()), strict=True))
        dimensions.append(len(basis))
    off_diagonal = [index for index in tensors if not is_diagonal(index)]
    a_off = a_matrix(length, tensors, off_diagonal, all_arcs(length))
    return ShiftRanks(tuple(dimensions), len(rational_kernel(a_off, length**2).basis))
