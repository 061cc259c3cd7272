"""The fibre through an exact point: all parameters that have its cumulants.

The equations are linear in M, so the fibre is the valid part of a translated kernel.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, count, islice

from flint import fmpq_mat, fmpz_mat

from identifiability.algebra.prime_fields import primes
from identifiability.algebra.rational_kernel import (
    RationalKernel,
    Vector,
    primitive,
    rational_kernel,
    shortened,
)
from identifiability.equations.assembly import a_matrix, implied_noise
from identifiability.fibres.parameter import (
    Entries,
    Parameter,
    drift_rows,
    make_parameter,
    noise_entries,
)
from identifiability.fibres.validity import (
    is_surely_realisable,
    moment_fault,
    noise_fault,
    second_order,
)
from identifiability.model.indices import Arc, MultiIndex, is_diagonal
from identifiability.model.model import Model
from identifiability.stability import is_stable

# Noise on the edge of what a Lévy process can have may leave it in both directions.
_TRIES_FOR_MOMENTS = 60
# On fewer columns elimination is instant, and lattice reduction then finds the shortest basis.
_FEWEST_FOR_FORMULA = 64


def kernel_at(model: Model, cumulants: Entries, columns: Sequence[Arc]) -> RationalKernel:
    """The changes of M, on these columns, that keep the cumulants and the fixed noise entries."""
    integral: dict[MultiIndex, int] = {}
    for order in model.orders:
        indices = [index for index in cumulants if len(index) == order]
        integral.update(zip(indices, primitive([cumulants[i] for i in indices]), strict=True))
    if model.orders == (2,) and len(columns) == model.size**2 >= _FEWEST_FOR_FORMULA:
        covariance = fmpz_mat([list(map(int, row)) for row in second_order(model.size, integral)])
        if covariance.det():
            return _kernel_of_covariance(model, covariance, columns)
    matrix = a_matrix(model.size, integral, model.fixed_rows(), columns)
    return rational_kernel(matrix, len(columns))


def _kernel_of_covariance(
    model: Model, covariance: fmpz_mat, columns: Sequence[Arc]
) -> RationalKernel:
    """With order 2 alone and every edge allowed, the kernel has a formula.

    A change X of M changes the noise by -(XΣ + ΣX'), which for X = TΣ⁻¹ is -(T + T'). So T is
    any skew matrix plus one on the free noise entries. The same holds modulo each odd prime that
    does not divide det Σ.
    """
    inverse = fmpq_mat(covariance).inv().numer_denom()[0].tolist()
    rows = [list(map(int, row)) for row in inverse]
    negated, zero = [[-value for value in row] for row in rows], [0] * model.size
    changes = [{i: rows[j], j: negated[i]} for i, j in combinations(range(model.size), 2)]
    changes += [{i: rows[j]} for i, j in model.free_noise()]
    basis = [primitive([change.get(b, zero)[a] for a, b in columns]) for change in changes]
    determinant = covariance.det()
    return RationalKernel(basis, next(prime for prime in primes() if determinant % prime))


def is_scaling(change: dict[Arc, int], parameter: Parameter, groups: list[list[int]]) -> bool:
    """Whether a change of M only multiplies each group's rows by a number."""
    size = len(parameter.nodes)
    rows = drift_rows(size, change)
    for group in groups:
        pairs = [pair for b in group for pair in zip(rows[b], parameter.drift[b], strict=True)]
        factor = next(new / old for new, old in pairs if old)
        if any(new != factor * old for new, old in pairs):
            return False
    return bool(groups)


def find_alternative(
    parameter: Parameter,
    model: Model,
    cumulants: Entries,
    columns: Sequence[Arc],
    kernel: list[Vector],
) -> Parameter | None:
    """Another valid parameter with these cumulants, or None if the kernel holds only scalings.

    It keeps every edge of the parameter and the sign of every diagonal noise entry.
    """
    groups = model.scaling_groups
    changes = (dict(zip(columns, vector, strict=True)) for vector in shortened(kernel))
    change = next((c for c in changes if not is_scaling(c, parameter, groups)), None)
    if change is None:
        return None
    support = [index for order in model.orders for index in model.graph.noise_support(order)]
    direction = drift_rows(model.size, change)
    noise, noise_change = noise_entries(parameter), implied_noise(direction, cumulants, support)

    def valid_moves() -> Iterator[Parameter]:
        # Every condition is open, so all small enough steps pass.
        largest = max(abs(value) for row in parameter.drift for value in row)
        for step in round_steps(2 * largest / max(map(abs, change.values()))):
            moved = {i: noise.get(i, 0) + step * noise_change[i] for i in support}
            if any(moved[i] * noise[i] <= 0 for i in support if is_diagonal(i)):
                continue
            if any(parameter.drift[b][a] == -step * v != 0 for (a, b), v in change.items()):
                continue
            drift = [
                [old + step * new for old, new in zip(*rows, strict=True)]
                for rows in zip(parameter.drift, direction, strict=True)
            ]
            if noise_fault(model.graph.nodes, moved) is None and is_stable(drift):
                yield make_parameter(model.graph.nodes, drift, moved)

    if is_surely_realisable(parameter):
        return next(moved for moved in valid_moves() if is_surely_realisable(moved, parameter))
    if moment_fault(parameter) is None:
        for moved in islice(valid_moves(), _TRIES_FOR_MOMENTS):
            if moment_fault(moved) is None:
                return moved
    return next(valid_moves())


def round_steps(largest: Fraction) -> Iterator[Fraction]:
    """Round steps of either sign that shrink without end, whole ones first if they fit."""
    bits = largest.denominator.bit_length() - largest.numerator.bit_length()
    for digits in count(max(0, bits * 3 // 10 - 1)):
        for divisor in (1, 2, 5):
            if (step := Fraction(1, divisor * 10**digits)) <= largest:
                yield from (step, -step)
