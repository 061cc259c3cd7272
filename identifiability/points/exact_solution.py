"""The Lyapunov equation at one matrix, solved exactly for users."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from math import lcm
from numbers import Integral
from random import Random
from typing import Any

from flint import fmpz, fmpz_mat

from identifiability.algebra.prime_fields import from_rows, random_prime
from identifiability.equations.assembly import b_matrix
from identifiability.equations.block_solver import solve_rational
from identifiability.equations.eigenvalue_sums import has_unique_solution
from identifiability.equations.modular_solver import solve_modular
from identifiability.formats.parameters.exact_values import (
    ExactReader,
    checked_nodes,
    count_rows,
    frame_names,
)
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.indices import MultiIndex, count_multi_indices
from identifiability.model.tensors import named_cumulants
from identifiability.points.question import longest_bits
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job

MAX_DENSE_UNKNOWNS = 3_000
MAX_MODULAR_UNKNOWNS = 500_000


def solve_lyapunov(
    drift: Any,
    noise: Any,
    *,
    order: int,
    modulus: int | None = None,
    nodes: Sequence[str] | None = None,
    time_limit: float | None = None,
) -> dict[tuple[str, ...], Fraction | int]:
    """Solve K x_1 M + ... + K x_k M + C = 0 over the rationals, or modulo a prime.

    Parameters
    ----------
    drift : matrix
        M by rows. It need not be stable.
    noise : array or mapping
        The diagonal of C, its full array, or a dictionary from tuples of node names.
    order : int
        The order k of K and C.
    modulus : int, optional
        A prime below 2^63. By default the solution is rational.
    nodes : sequence of str, optional
        The names of the rows. By default "1", "2", ...
    time_limit : float, optional
        Seconds after which to give up.

    Returns
    -------
    dict
        Each distinct entry of K, under the names of its nodes in any order.

    Raises
    ------
    InputError
        If the solution is not unique, which is when k eigenvalues of M add up to zero.
    OutOfTimeError
        At the time limit.

    Examples
    --------
    >>> solve_lyapunov([[-2, 1], [1, -2]], [1, 1], order=3)["2", "1", "1"]
    Fraction(1, 21)
    >>> solve_lyapunov([[-2, 1], [1, -2]], [1, 1], order=3, modulus=101)["1", "1", "2"]
    77
    """
    order, deadline, size = checked_order(order), Deadline(time_limit), count_rows(drift, "M")
    names = checked_nodes(nodes or frame_names(drift) or range(1, size + 1))
    if modulus is not None and not (
        isinstance(modulus, Integral) and 1 < modulus < 2**63 and fmpz(int(modulus)).is_prime()
    ):
        raise InputError(f"The modulus {modulus!r} is not a prime below 2^63. Choose one that is.")
    unknowns = count_multi_indices(size, order)
    dense = modulus is None or modulus <= unknowns + order
    if unknowns > (MAX_DENSE_UNKNOWNS if dense else MAX_MODULAR_UNKNOWNS):
        raise TooLargeError(
            f"The equation has {unknowns:,} unknowns. The limit is {MAX_MODULAR_UNKNOWNS:,} modulo "
            f"a prime above that number, and otherwise {MAX_DENSE_UNKNOWNS:,}. Lower the order."
        )
    reader = ExactReader(names)
    matrix, tensor = reader.drift(drift), reader.noise(noise, order)
    if modulus is None:
        job: Callable[[], Mapping[MultiIndex, Fraction | int]] = partial(
            _solve_uniquely, matrix, tensor, order
        )
    else:
        prime = int(modulus)
        residues = [[_residue(value, prime) for value in row] for row in matrix]
        reduced = {index: _residue(value, prime) for index, value in tensor.items()}
        job = partial(solve_modular, residues, reduced, order, prime)
    # A hundred unknowns take up to a second when the entries have 64 bits.
    seconds = (unknowns / 100) ** 3 * max(1.0, longest_bits(chain(*matrix)) / 64) ** 2
    try:
        solution = run_job(job, seconds=seconds, deadline=deadline)
    except ZeroDivisionError:
        raise InputError(
            f"The equation has no unique solution: {order} eigenvalues of M add up to zero"
            + (
                ". Use a stable matrix."
                if modulus is None
                else f" modulo {modulus}. Change either."
            )
        ) from None
    return named_cumulants(names, solution)[order]


def _residue(value: Fraction, prime: int) -> int:
    if value.denominator % prime == 0:
        raise InputError(f"{value} has no value modulo {prime}. Choose another prime.")
    return value.numerator * pow(value.denominator, -1, prime) % prime


def _solve_uniquely(
    drift: list[list[Fraction]], noise: dict[MultiIndex, Fraction], order: int
) -> dict[MultiIndex, Fraction]:
    scale = lcm(*(value.denominator for row in drift for value in row))
    whole = [[int(value * scale) for value in row] for row in drift]
    # Invertible modulo one prime is invertible; only the converse needs the determinant.
    invertible = has_unique_solution(from_rows(whole, random_prime(Random(0))), order)
    if not invertible and fmpz_mat(b_matrix(whole, order)).det() == 0:
        raise ZeroDivisionError
    return solve_rational(drift, noise, order)
