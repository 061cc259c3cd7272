"""Solve the Lyapunov equation block by block, over the rationals or modulo a prime.

A cumulant depends only on cumulants of its nodes' parents. Grouping multi-indices by the strongly
connected components of their nodes therefore makes B_k(M) block triangular. A block that no
noise reaches is zero and is never built, which separates the connected components.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, combinations_with_replacement, groupby, product
from typing import Any

from flint import fmpq_mat, nmod, nmod_mat

from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.equations.assembly import Drift, arcs_in, parents_in
from identifiability.equations.pattern import Tensor, row_entries
from identifiability.model.connectivity import strong_components
from identifiability.model.indices import MultiIndex, multi_indices


def solve_rational(
    drift: Drift, noise: Mapping[MultiIndex, int | Fraction], order: int
) -> dict[MultiIndex, Fraction]:
    """The cumulants of one order, given B_order(M) invertible, as it is when M is stable.

    Absent noise entries are zero. A singular block that is met raises ZeroDivisionError.
    """
    solution = _solve(drift, noise, order, to_fmpq, fmpq_mat)
    return {index: to_fraction(value) for index, value in solution.items()}


def solve_modular_by_blocks(
    drift: Drift, noise: Mapping[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int]:
    """As `solve_rational`, modulo a prime."""
    solution = _solve(
        drift,
        noise,
        order,
        lambda value: nmod(value, prime),
        lambda rows, columns, entries: nmod_mat(rows, columns, entries, prime),
    )
    return {index: int(value) for index, value in solution.items()}


def triangular_blocks(components: list[list[int]], order: int) -> Iterator[list[MultiIndex]]:
    """The diagonal blocks of B_order(M), each after the blocks that it depends on."""
    for chosen in multi_indices(len(components), order):
        parts = [
            combinations_with_replacement(components[component], len(list(repeats)))
            for component, repeats in groupby(chosen)
        ]
        yield [tuple(sorted(chain(*pieces))) for pieces in product(*parts)]


def _solve(
    drift: Drift,
    noise: Mapping[MultiIndex, Any],
    order: int,
    number: Callable[[Any], Any],
    matrix: Callable[[int, int, list[Any]], Any],
) -> Tensor:
    parents = parents_in(drift)
    weight = {(a, b): number(drift[b][a]) for a, b in arcs_in(drift)}
    solution: Tensor = dict.fromkeys(multi_indices(len(drift), order), number(0))
    for block in triangular_blocks(strong_components(len(drift), weight), order):
        place = {index: position for position, index in enumerate(block)}
        size = len(block)
        inside, right = [], []
        for row, index in enumerate(block):
            known = number(noise.get(index, 0))
            for arc, count, cumulant in row_entries(index, parents):
                if cumulant in place:
                    inside.append((row * size + place[cumulant], count * weight[arc]))
                else:
                    known += count * weight[arc] * solution[cumulant]
            right.append(-known)
        if all(value == 0 for value in right):
            continue
        entries: list[Any] = [0] * size**2
        for position, value in inside:
            entries[position] += value
        values = matrix(size, size, entries).solve(matrix(size, 1, right)).entries()
        solution.update(zip(block, values, strict=True))
    return solution
