"""Find a valid parameter among the solutions of the equations, or prove that there is none.

With a positive definite covariance, M is stable as soon as C_2 is positive definite. So with order
2 the question is one of linear inequalities. Without it, it is sure to be settled only when
the solutions, up to scale, are a point or a line.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import NamedTuple

from flint import fmpq_mat

from identifiability.algebra.rational_kernel import Vector, primitive, rational_kernel, shortened
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.equations.assembly import a_matrix, implied_noise
from identifiability.fibres.parameter import Entries, Parameter, drift_rows, make_parameter
from identifiability.fibres.validity import noise_fault, non_positive_direction, second_order
from identifiability.model.indices import MultiIndex, index_label, is_diagonal
from identifiability.model.model import Model
from identifiability.model.verdict import Verdict
from identifiability.points.inequalities import dot, make_positive
from identifiability.points.stability_boundary import stretches
from identifiability.stability import is_stable

Form = list[Fraction]
_CUTS, _GUESSES = 60, 200


class Failure(NamedTuple):
    """No fit was found. `proved` says that there is none."""

    proved: bool
    reason: str

    @property
    def verdict(self) -> str:
        return "no_fit" if self.proved else Verdict.UNDECIDED.value


def no_fit(reason: str) -> Failure:
    return Failure(True, reason)


def undecided(reason: str) -> Failure:
    return Failure(False, reason)


def _solution_basis(model: Model, cumulants: Entries, known: Entries) -> list[Vector]:
    rows = model.fixed_rows()
    matrix = a_matrix(model.size, cumulants, rows, model.graph.arcs)
    if model.known_noise:
        matrix = [[*row, known.get(i, 0)] for row, i in zip(matrix, rows, strict=True)]
    return shortened(rational_kernel(matrix, len(model.graph.arcs) + bool(model.known_noise)).basis)


class Solutions:
    """The solutions as a linear space. A last coordinate multiplies the known noise, if any."""

    def __init__(
        self, model: Model, cumulants: Entries, known: Entries, basis: list[Vector] | None = None
    ) -> None:
        self.graph, self.is_scaled = model.graph, not model.known_noise
        self.basis = basis or _solution_basis(model, cumulants, known)
        drifts = [self._drift(vector) for vector in self.basis]
        support = [index for order in model.orders for index in model.graph.noise_support(order)]
        noises = [implied_noise(drift, cumulants, support) for drift in drifts]
        # Each quantity as a linear form in the coordinates on the basis.
        self.noise: dict[MultiIndex, Form] = {i: [noise[i] for noise in noises] for i in support}
        self.decay: Form = [-Fraction(sum(m[i][i] for i in range(model.size))) for m in drifts]
        self.scale: Form = self.decay if self.is_scaled else [Fraction(v[-1]) for v in self.basis]

    def _drift(self, vector: Vector | Form) -> list[list[Fraction]]:
        return drift_rows(
            self.graph.size, dict(zip(self.graph.arcs, map(Fraction, vector), strict=False))
        )

    def drift(self, point: Sequence[int | Fraction]) -> list[list[Fraction]]:
        return self._drift([dot(column, point) for column in zip(*self.basis, strict=True)])

    def parameter(self, point: Sequence[int | Fraction]) -> Parameter | None:
        """The valid parameter on this ray, with the known noise or with trace -d, if it has one."""
        if (scale := dot(self.scale, point)) <= 0:
            return None
        point = [x * (self.graph.size if self.is_scaled else 1) / scale for x in point]
        drift = self.drift(point)
        noise = {index: dot(form, point) for index, form in self.noise.items()}
        if noise_fault(self.graph.nodes, noise) or not is_stable(drift):
            return None
        return make_parameter(self.graph.nodes, drift, noise)


def find_fit(solutions: Solutions) -> Parameter | Failure:
    """A covariance among the cumulants must already be known to be positive definite."""
    nodes = solutions.graph.nodes
    if not solutions.is_scaled and not any(solutions.scale):
        return no_fit("the equations with the known noise contradict each other")
    if not solutions.basis:
        return no_fit("only M = 0 solves the equations")
    for index, form in solutions.noise.items():
        if is_diagonal(index) and not any(form):
            return no_fit(f"every solution makes C_{len(index)}{index_label(nodes, index)} zero")
    if make_positive([solutions.scale, solutions.decay]) is None:
        return no_fit("no solution has a negative trace, so none is stable")
    if (0, 0) in solutions.noise:
        return _with_positive_noise(solutions)
    for point in _guesses(solutions):
        if found := solutions.parameter(point):
            return found
        if len(solutions.basis) == 1:
            return no_fit("the only solution with a negative trace, up to scale, is not stable")
    if len(solutions.basis) == 2:
        return _on_a_line(solutions)
    return undecided("no stable solution was found, and without order 2 none is ruled out")


def _on_a_line(solutions: Solutions) -> Parameter | Failure:
    """Try each stretch of the line, at more places than its noise entries have zeros."""
    start = solutions.scale
    direction = [-start[1], start[0]]
    places = len(solutions.noise) + 1
    for low, high in stretches(solutions.drift(start), solutions.drift(direction)):
        for place in range(1, places + 1):
            t = low + (high - low) * place / (places + 1)
            if found := solutions.parameter(
                [x + t * y for x, y in zip(start, direction, strict=True)]
            ):
                return found
    return no_fit("no solution is stable")


def _with_positive_noise(solutions: Solutions) -> Parameter | Failure:
    """Ask that z' C_2 z > 0 for the unit vectors z, then for each z at which an answer fails."""
    size = solutions.graph.size
    covariance = {index: form for index, form in solutions.noise.items() if len(index) == 2}
    forms = [solutions.scale, *(covariance[i, i] for i in range(size))]
    identity = [int(is_diagonal(index)) for index in covariance]
    point: Form | None = _least_squares(list(covariance.values()), identity)
    for _ in range(_CUTS):
        if point is None:
            return no_fit("no solution has a positive definite noise covariance C_2")
        values: Entries = {index: dot(form, point) for index, form in covariance.items()}
        direction = non_positive_direction(second_order(size, values))
        if direction is None and dot(solutions.scale, point) > 0:
            return _off_the_zeros(solutions, point)
        if direction is not None:
            z = _rounded(direction, values)
            weights = [z[i] * z[j] * (1 if i == j else 2) for i, j in covariance]
            forms.append(
                [dot(weights, column) for column in zip(*covariance.values(), strict=True)]
            )
        point = make_positive(forms)
    return undecided("a positive definite C_2 was neither found nor ruled out")


def _rounded(direction: Form, covariance: Entries) -> Vector:
    """A short vector near the direction that fails as well; exact ones double in length."""
    largest = max(map(abs, direction))
    for bits in (4, 8, 16, 32, 64):
        z = [round(x / largest * 2**bits) for x in direction]
        if sum(z[i] * z[j] * (1 if i == j else 2) * c for (i, j), c in covariance.items()) <= 0:
            return z
    return primitive(direction)


def _off_the_zeros(solutions: Solutions, point: Form) -> Parameter:
    """Move along a curve that lies in no hyperplane, by ever less, until no diagonal is zero."""
    found, step = solutions.parameter(point), Fraction(1, 2)
    largest = max(map(abs, point))
    while found is None:
        found = solutions.parameter([x + largest * step ** (i + 1) for i, x in enumerate(point)])
        step /= 2 * step.denominator if step.denominator > 2**32 else 2
    return found


def _least_squares(forms: list[Form], targets: Sequence[int]) -> Form:
    """A point at which the forms are nearest to the targets."""
    matrix = fmpq_mat([list(map(to_fmpq, form)) for form in forms])
    augmented = fmpq_mat([[*map(to_fmpq, f), t] for f, t in zip(forms, targets, strict=True)])
    echelon, rank = (matrix.transpose() * augmented).rref()
    point = [Fraction(0)] * matrix.ncols()
    for row in echelon.tolist()[:rank]:
        point[next(j for j, value in enumerate(row) if value)] = to_fraction(row[-1])
    return point


def _guesses(solutions: Solutions) -> Iterator[Form]:
    """The solution nearest to -I, then those nearest to random matrices around it."""
    if len(solutions.basis) == 1:
        yield solutions.scale
        return
    random, arcs = Random(0), solutions.graph.arcs
    forms = [list(map(Fraction, column)) for column in zip(*solutions.basis, strict=True)]
    for guess in range(_GUESSES):
        spread = min(guess, 20)
        targets = [-8 * (a == b) + random.randint(-spread, spread) for a, b in arcs]
        point = _least_squares(forms, targets if solutions.is_scaled else [*targets, 8])
        yield point if dot(solutions.scale, point) > 0 else [-x for x in point]
