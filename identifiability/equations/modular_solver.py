"""Solve modulo a prime by the cheapest route, one connected component at a time."""

from collections.abc import Mapping, Sequence

from flint import nmod_mat

from identifiability.algebra.prime_fields import from_rows
from identifiability.equations.assembly import Drift, arcs_in, b_matrix
from identifiability.equations.block_solver import solve_modular_by_blocks
from identifiability.equations.cyclic_solver import solve_by_cyclic_vector
from identifiability.equations.eigenvalue_sums import has_unique_solution
from identifiability.model.connectivity import linked_groups, strong_components
from identifiability.model.indices import Arc, MultiIndex, count_multi_indices, multi_indices

# Rough seconds for one multiplication inside flint and for one step of interpreted code. They
# are constants, not measurements, so that every machine takes the same route.
PRODUCT_SECONDS = 1e-9
STEP_SECONDS = 1e-6


def solve_modular(
    drift: Drift, noise: Mapping[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int]:
    """The cumulants of one order. Raises ZeroDivisionError unless B_order(M) is invertible."""
    size = len(drift)
    if prime <= count_multi_indices(size, order) + order:
        return _solve_densely(drift, noise, order, prime)  # The series need a larger prime.
    if not has_unique_solution(from_rows(drift, prime), order):
        raise ZeroDivisionError("the Lyapunov operator is singular")
    solution = dict.fromkeys(multi_indices(size, order), 0)
    for nodes in linked_groups(size, [*arcs_in(drift), *noise]):
        local = {node: place for place, node in enumerate(nodes)}
        part = _solve_connected(
            [[drift[target][source] for source in nodes] for target in nodes],
            {tuple(local[i] for i in index): v for index, v in noise.items() if index[0] in local},
            order,
            prime,
        )
        if len(nodes) == size:
            return part
        solution.update((tuple(nodes[i] for i in index), value) for index, value in part.items())
    return solution


def solving_seconds(size: int, arcs: Sequence[Arc], order: int) -> float:
    """An estimate for `solve_modular`, from the pattern alone."""
    return min(_block_seconds(size, arcs, order), _cyclic_seconds(size, order))


def _solve_connected(
    drift: Drift, noise: Mapping[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int]:
    if _cyclic_seconds(len(drift), order) < _block_seconds(len(drift), arcs_in(drift), order):
        solution = solve_by_cyclic_vector(drift, noise, order, prime)
        if solution is not None:
            return solution
    return solve_modular_by_blocks(drift, noise, order, prime)


def _solve_densely(
    drift: Drift, noise: Mapping[MultiIndex, int], order: int, prime: int
) -> dict[MultiIndex, int]:
    rows = list(multi_indices(len(drift), order))
    right = nmod_mat(len(rows), 1, [-noise.get(index, 0) for index in rows], prime)
    values = from_rows(b_matrix(drift, order), prime).solve(right).entries()
    return dict(zip(rows, map(int, values), strict=True))


def _block_seconds(size: int, arcs: Sequence[Arc], order: int) -> float:
    # cubes[k] sums the cubed sizes of the diagonal blocks of B_k.
    cubes = [1] + [0] * order
    for component in strong_components(size, arcs):
        own = [count_multi_indices(len(component), k) ** 3 for k in range(order + 1)]
        cubes = [sum(own[j] * cubes[k - j] for j in range(k + 1)) for k in range(order + 1)]
    steps = count_multi_indices(size, order) * (8 + 2 * order * len(arcs) / size)
    return steps * STEP_SECONDS + cubes[order] * PRODUCT_SECONDS


def _cyclic_seconds(size: int, order: int) -> float:
    lead, rest = order // 2, order - order // 2
    heads, tails = count_multi_indices(size, lead), count_multi_indices(size, rest)
    rows, columns = (count_multi_indices(size, k) for k in (rest // 2, rest - rest // 2))
    products = (tails + 2 * heads) * rows * columns * columns + heads**2 * (2 * heads + tails)
    steps = 200 + 20 * tails + heads * (heads + tails) / 2 + count_multi_indices(size, order)
    return steps * STEP_SECONDS + products * PRODUCT_SECONDS
