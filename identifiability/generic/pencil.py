"""A space of dimension about 4d that holds the whole kernel of A on all d² columns.

Contract all but two modes of an equation with a random vector u. A kernel matrix V then satisfies

    V G + G Vᵀ = R,    G = K(u, ..., u, ·, ·),

where R lies in the span of d slices of K and of the free noise entries. Take two such equations,
and put W = V G₁ and P = G₁⁻¹ G₂. Then W P = Pᵀ W + (R₂ - Pᵀ R₁), which fixes W on the basis
x, Px, P²x, ... once W x is chosen. So the d² unknowns shrink to W x and the coordinates of R₁
and R₂. The true rows then cut this space down to the kernel.
"""

from itertools import permutations
from math import factorial, prod
from random import Random

from flint import nmod_mat

from identifiability.algebra.prime_fields import from_rows, krylov_basis
from identifiability.equations.pattern import with_node
from identifiability.generic.random_points import ModularPoint
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import MultiIndex, multi_indices
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress


def _pair_of_orders(assumptions: Assumptions) -> tuple[int, ...]:
    return (assumptions.orders * 2)[:2]


def candidate_count(model: Model) -> int:
    """How many matrices `kernel_candidates` spans, or d² if the method does not apply."""
    if model.orders == (2,):
        return model.size**2
    return model.size + sum(
        model.size * (order > 2)
        + len(model.graph.noise_support(order)) * (order not in model.known_noise)
        for order in _pair_of_orders(model.assumptions)
    )


def kernel_candidates(model: Model, point: ModularPoint) -> nmod_mat | None:
    """Columns, in the order of vec(M), that span a space with the kernel in it.

    None if this point's pencil is degenerate. The columns need not be independent.
    """
    size, prime, rng = model.size, point.prime, Random(0)
    (first, first_span), (second, second_span) = (
        _contracted_equation(model, point, order, rng)
        for order in _pair_of_orders(model.assumptions)
    )
    try:
        first_inverse = first.inv()
        pencil = first_inverse * second
        basis = krylov_basis(pencil, rng)
        basis_inverse = basis.inv()
    except ZeroDivisionError:
        return None

    # `back` sends each Krylov vector to the one before it, so W = Σ (Pᵀ)^i Y back^i.
    shift = nmod_mat(size, size, prime)
    for j in range(size - 1):
        shift[j, j + 1] = 1
    back, left = basis * shift * basis_inverse, pencil.transpose()
    seeds = [left * right * back for right in first_span] + [right * back for right in second_span]
    for row in range(size):
        start = nmod_mat(size, size, prime)
        start[row, 0] = 1
        seeds.append(start * basis_inverse)

    doublings = [(left, back)]
    while 2 ** len(doublings) < size:
        doublings.append((doublings[-1][0] ** 2, doublings[-1][1] ** 2))
    candidates = nmod_mat(len(seeds), size * size, prime)
    for row, total in enumerate(seeds):
        report_progress("reducing the unknowns", row, len(seeds))
        for left_power, back_power in doublings:
            total += left_power * total * back_power
        for column, value in enumerate((total * first_inverse).transpose().entries()):
            candidates[row, column] = value
    return candidates.transpose()


def _contracted_equation(
    model: Model, point: ModularPoint, order: int, rng: Random
) -> tuple[nmod_mat, list[nmod_mat]]:
    """G, and matrices that span every possible right side R."""
    size, prime = model.size, point.prime
    nodes = range(size)
    vector = [rng.randrange(prime) for _ in nodes]
    tensor = point.cumulants
    for lower in range(order - 1, 2, -1):
        tensor = {
            rest: sum(u * tensor[with_node(rest, node)] for node, u in enumerate(vector)) % prime
            for rest in multi_indices(size, lower)
        }

    def matrix(fixed: MultiIndex) -> nmod_mat:
        return from_rows([[tensor[with_node((*fixed, i), j)] for j in nodes] for i in nodes], prime)

    if order == 2:
        contracted, span = matrix(()), []
    else:
        span = [matrix((node,)) for node in nodes]
        contracted = nmod_mat(size, size, prime)
        for part, u in zip(span, vector, strict=True):
            contracted += part * u
    if order not in model.known_noise:
        span += [
            _contracted_unit(index, vector, prime) for index in model.graph.noise_support(order)
        ]
    return contracted, span


def _contracted_unit(index: MultiIndex, vector: list[int], prime: int) -> nmod_mat:
    """The symmetric tensor that is 1 at one multi-index, contracted down to a matrix."""
    matrix = nmod_mat(len(vector), len(vector), prime)
    for pair in set(permutations(index, 2)):
        rest = list(index)
        for node in pair:
            rest.remove(node)
        arrangements = factorial(len(rest)) // prod(factorial(rest.count(i)) for i in set(rest))
        matrix[pair] = arrangements * prod(vector[node] for node in rest) % prime
    return matrix
