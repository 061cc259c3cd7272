"""Small tools for python-flint's matrices modulo a prime."""

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from flint import fmpz, fmpz_mat, nmod_mat


def random_prime(rng: Random, bits: int = 61) -> int:
    """Uniform among the primes of that many bits."""
    while True:
        candidate = rng.randrange(2 ** (bits - 1), 2**bits) | 1
        if fmpz(candidate).is_prime():
            return candidate


def primes(bits: int = 61) -> Iterator[int]:
    """The primes of this many bits from the top, for computations that need no randomness."""
    return (n for n in count(2**bits - 1, -2) if fmpz(n).is_prime())


def primes_with_product_above(bound: int, bits: int = 61) -> list[int]:
    found, product, stream = [], 1, primes(bits)
    while product <= bound:
        found.append(next(stream))
        product *= found[-1]
    return found


def from_rows(rows: Sequence[Sequence[int]], prime: int) -> nmod_mat:
    return nmod_mat(fmpz_mat(rows), prime)


def identity(size: int, prime: int) -> nmod_mat:
    matrix = nmod_mat(size, size, prime)
    for i in range(size):
        matrix[i, i] = 1
    return matrix


def null_basis(matrix: nmod_mat) -> nmod_mat:
    """A matrix whose columns are a basis of the kernel."""
    padded, nullity = matrix.nullspace()
    size = matrix.ncols()
    entries = [padded[i, j] for i in range(size) for j in range(nullity)]
    return nmod_mat(size, nullity, entries, matrix.modulus())


def pivot_columns(matrix: nmod_mat) -> list[int]:
    """The first independent columns, from the left."""
    reduced, rank = matrix.rref()
    pivots, column = [], 0
    for row in range(rank):
        while reduced[row, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def krylov_basis(matrix: nmod_mat, rng: Random) -> nmod_mat:
    """The columns v, Av, A²v, ... for a random v. Invertible when v is a cyclic vector."""
    size, prime = matrix.nrows(), matrix.modulus()
    vector = nmod_mat(size, 1, [rng.randrange(prime) for _ in range(size)], prime)
    entries = []
    for _ in range(size):
        entries += vector.entries()
        vector = matrix * vector
    return nmod_mat(size, size, entries, prime).transpose()
