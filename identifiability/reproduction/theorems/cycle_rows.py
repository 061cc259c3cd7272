"""System (3) of Lemma C1, on one cycle of length m.

The unknowns are v(a) for each m-th root of unity a, and γ. For a root u, the tuple a_1, ..., a_r
with sum σ gives the row

    sum over s of v(a_s) / (σ + (u - 1) a_s)  =  γ.

Roots of unity are written by their exponents, and `roots` lists their values in some ring.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count
from operator import add, mul
from typing import TypeVar

from flint import fmpz, fmpz_mat, nmod, nmod_poly

Ring = TypeVar("Ring", nmod, nmod_poly, fmpz_mat)


def cleared_row(roots: Sequence[Ring], twist: int, terms: Sequence[tuple[int, Ring]]) -> list[Ring]:
    """The coefficients of v and then of γ, times all denominators.

    `twist` is u, and `terms` holds each entry of the tuple with the number of times it occurs.
    """
    total = reduce(add, (times * roots[a] for a, times in terms))
    denominators = [total + (roots[twist] - roots[0]) * roots[a] for a, _ in terms]
    row = [root * 0 for root in roots]
    for place, (a, times) in enumerate(terms):
        row[a] += reduce(mul, denominators[:place] + denominators[place + 1 :], times)
    row.append(-reduce(mul, denominators))
    return row


def twists(length: int) -> list[int]:
    """One u of each multiplicative order, u = 1 first. Conjugate u give conjugate systems."""
    return [0, *(step for step in range(1, length) if length % step == 0)]


def splitting_primes(length: int, above: int = 0) -> Iterator[int]:
    """The primes modulo which there are m distinct m-th roots of unity."""
    candidates = count((above // length + 1) * length + 1, length)
    return (p for p in candidates if fmpz(p).is_prime())


def roots_modulo(length: int, prime: int) -> list[nmod]:
    """The powers of a primitive root: the image of the complex ones under a ring homomorphism."""
    for base in range(2, prime):
        root = nmod(base, prime) ** ((prime - 1) // length)
        powers = [root**k for k in range(length)]
        if len(set(map(int, powers))) == length:
            return powers
    raise ValueError(f"{prime} is not 1 modulo {length}")
