"""The kernel of A at one point, on the graph's columns and on all d² columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from random import Random

from flint import nmod_mat

from identifiability.algebra.prime_fields import from_rows, null_basis, pivot_columns
from identifiability.equations.assembly import a_matrix_modulo
from identifiability.generic.pencil import candidate_count, kernel_candidates
from identifiability.generic.random_points import ModularPoint
from identifiability.model.indices import (
    Arc,
    MultiIndex,
    all_arcs,
    multi_indices,
)
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress

_SMALLEST_BATCH = 64


@dataclass(frozen=True)
class Kernel:
    """A basis of the kernel: `rows[i]` holds each basis vector's entry at `columns[i]`."""

    columns: Sequence[Arc]
    rows: list[list[int]]
    dimension: int

    @property
    def rank(self) -> int:
        return len(self.columns) - self.dimension

    def vanishing(self) -> list[Arc]:
        """The columns whose value the equations determine."""
        return [arc for arc, row in zip(self.columns, self.rows, strict=True) if not any(row)]

    def ratio_classes(self, point: ModularPoint) -> list[list[Arc]]:
        """Edges e and f share a class when every kernel vector has v_e / M_e = v_f / M_f."""
        classes: dict[object, list[Arc]] = {}
        for arc, row in zip(self.columns, self.rows, strict=True):
            weight = point.drift[arc[1]][arc[0]]
            if weight:
                inverse = pow(weight, -1, point.prime)
                classes.setdefault(tuple(v * inverse % point.prime for v in row), []).append(arc)
            elif any(row):
                classes[object()] = [arc]
        return list(classes.values())


def coefficient_matrix(
    point: ModularPoint, rows: Sequence[MultiIndex], columns: Sequence[Arc]
) -> nmod_mat:
    return a_matrix_modulo(len(point.drift), point.cumulants, rows, columns, point.prime)


def kernel_on_graph(model: Model, point: ModularPoint) -> Kernel:
    return _kernel(model, point, model.graph.arcs, None)


def kernel_on_all_columns(model: Model, point: ModularPoint) -> Kernel:
    columns, start = all_arcs(model.size), None
    if 2 * candidate_count(model) < len(columns):
        start = kernel_candidates(model, point)
    return _kernel(model, point, columns, start)


def has_independent_rows(model: Model, point: ModularPoint) -> bool:
    """True at order 2 alone when Σ is invertible: V = R Σ⁻¹ / 2 then reaches every symmetric R."""
    if model.orders != (2,):
        return False
    nodes = range(model.size)
    covariance = [[point.cumulants[min(i, j), max(i, j)] for j in nodes] for i in nodes]
    return bool(from_rows(covariance, point.prime).det() != 0)


def _kernel(
    model: Model,
    point: ModularPoint,
    columns: Sequence[Arc],
    start: nmod_mat | None,
) -> Kernel:
    """Cut a space that holds the kernel by batches of rows, until only the scalings are left."""
    least, total = model.scalings, model.fixed_row_count
    rows, done = _telling_rows_first(model), 0
    basis = start
    if basis is None:
        batch = list(islice(rows, max(2 * len(columns), _SMALLEST_BATCH)))
        basis, done = null_basis(coefficient_matrix(point, batch, columns)), len(batch)
    independent = start is None
    while basis.ncols() > least and done < total:
        report_progress(f"computing the rank on {len(columns):,} columns", done, total)
        batch = list(islice(rows, max(basis.ncols(), _SMALLEST_BATCH, model.size * 4)))
        done += len(batch)
        image = coefficient_matrix(point, batch, columns) * basis
        if image.rank():
            basis = basis * null_basis(image)
        if not independent:
            basis, independent = _independent_columns(basis), True
    entries = [[int(value) for value in row] for row in basis.tolist()]
    return Kernel(columns, entries, basis.ncols())


def _independent_columns(matrix: nmod_mat) -> nmod_mat:
    kept = pivot_columns(matrix)
    chooser = nmod_mat(matrix.ncols(), len(kept), matrix.modulus())
    for column, pivot in enumerate(kept):
        chooser[pivot, column] = 1
    return matrix * chooser


def _telling_rows_first(model: Model) -> Iterator[MultiIndex]:
    """Every fixed row once. Those on two nodes, adjacent ones first, mostly settle the rank."""
    free = set(model.free_noise())
    adjacent = {(min(arc), max(arc)) for arc in model.graph.arcs}
    pairs = list(combinations(range(model.size), 2))
    Random(0).shuffle(pairs)
    pairs.sort(key=lambda pair: pair not in adjacent)
    for order in model.known_noise:
        yield from ((node,) * order for node in range(model.size))
    for i, j in pairs:
        for order in model.orders:
            on_pair = ((i,) * count + (j,) * (order - count) for count in range(1, order))
            yield from (index for index in on_pair if index not in free)
    for order in model.orders:
        for index in multi_indices(model.size, order):
            if len(set(index)) > 2 and index not in free:
                yield index
