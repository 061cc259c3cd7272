"""Lemma C1 for one order at a time: ranks of system (3), with Fourier noise t = 1.

Everything is modulo a prime. What is not zero there is not zero in the complex numbers, so a row
that is safe there is safe, and a rank there is a lower bound.
"""

from collections.abc import Iterator
from itertools import islice
from math import gcd
from random import Random

from flint import nmod, nmod_mat

from identifiability.equations.assembly import a_entries
from identifiability.model.indices import MultiIndex, all_arcs, multi_indices
from identifiability.reproduction.theorems.cycle_rows import (
    cleared_row,
    roots_modulo,
    splitting_primes,
    twists,
)

# Enough for full rank on every cycle of the lemma. Too few could only fail, never mislead.
_ROWS_PER_UNKNOWN, _DRAWS_PER_UNKNOWN = 4, 100


def _safe_rows(roots: list[nmod], order: int, twist: int) -> Iterator[list[nmod]]:
    """Rows of random tuples of product 1/u that no change of one entry makes resonant."""
    length, rng, seen = len(roots), Random(order), set()
    negatives = {int(-root) for root in roots}
    for _ in range(_DRAWS_PER_UNKNOWN * length):
        start = rng.choices(range(length), k=order - 1)
        entries = tuple(sorted([*start, (-twist - sum(start)) % length]))
        total = sum(roots[a] for a in entries)
        if entries not in seen and not any(int(total - roots[a]) in negatives for a in entries):
            seen.add(entries)
            yield cleared_row(roots, twist, [(a, roots[0]) for a in entries])


def reduced_kernel(length: int, order: int) -> int:
    """An upper bound on the dimension of the reduced kernel, from order r alone. S gives 1."""
    prime = next(splitting_primes(length, above=2**30))
    roots = roots_modulo(length, prime)
    dimension = 0
    for twist in twists(length):
        rows = list(islice(_safe_rows(roots, order, twist), _ROWS_PER_UNKNOWN * length))
        rank = nmod_mat(rows, prime).rank() if rows else 0
        conjugates = sum(gcd(k, length) == gcd(twist, length) for k in range(length))
        dimension += conjugates * (length + 1 - rank)
    return dimension


def whole_reduced_kernel(length: int, order: int) -> int:
    """The same bound from all safe rows of (2), at orders 2 and r and random data; m ≥ 3.

    The unknowns are V_ab, and then the right sides: one for each order and product.
    """
    prime = next(splitting_primes(length, above=2**30))
    roots, rng = roots_modulo(length, prime), Random(length)
    tame = [pair for pair in multi_indices(length, 2) if not roots[pair[0]] + roots[pair[1]]]
    rows = []
    for place, size in enumerate((2, order)):
        noise = [rng.randrange(prime) for _ in range(length)]
        cumulants: dict[MultiIndex, nmod] = {}
        for pair in tame if size == 2 else ():
            noise[sum(pair) % length], cumulants[pair] = 0, nmod(rng.randrange(prime), prime)
        for entries in multi_indices(length, size):
            if total := sum(roots[a] for a in entries):
                cumulants[entries] = nmod(noise[sum(entries) % length], prime) / total
        for entries in multi_indices(length, size):
            terms = list(a_entries(length, [entries], all_arcs(length)))
            if all(cumulant in cumulants for *_, cumulant in terms):
                row = [nmod(0, prime)] * (length + 2) * length
                for _, column, times, cumulant in terms:
                    row[column] = times * cumulants[cumulant]
                row[(length + place) * length + sum(entries) % length] = -roots[0]
                rows.append(row)
    return (length + 2) * length - nmod_mat(rows, prime).rank()
