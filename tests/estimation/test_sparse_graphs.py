"""On a sparse graph the equations follow the edges."""

import numpy as np
import pytest

from identifiability import Graph, PoorFitWarning, estimate, random_drift, simulate, true_cumulants
from identifiability.equations.assembly import a_entries
from identifiability.estimation.problem import Problem
from identifiability.estimation.system import System
from identifiability.model.indices import all_arcs

pytestmark = pytest.mark.filterwarnings("ignore::identifiability.IdentifiabilityWarning")


def chain(size, extra=()):
    return Graph.numbered(
        size, [*((a, b) for a in range(size) for b in (a, a + 1) if b < size), *extra]
    )


def test_the_equations_grow_with_the_edges():
    counts = [Problem.of(chain(size), "efficient").layout.count for size in (100, 200)]
    assert counts[1] < 2.1 * counts[0] < 6000


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_the_rows_of_adjacent_nodes_determine_the_drift(seed, order):
    extra = np.random.default_rng(seed).integers(14, size=(12, 2)).tolist()
    graph = chain(14, [*extra, (1, 0)])
    problem = Problem.of(graph, "efficient", (2, order)).for_samples([range(100)])
    rows = [
        index
        for index in problem.layout.environments[0].rows
        if any({*index} == {*arc} for arc in graph.arcs)
    ]
    tensors = {k: true_cumulants(random_drift(graph, seed=seed), order=k) for k in (2, order)}
    matrix = np.zeros((len(rows), len(graph.arcs)))
    for row, column, count, index in a_entries(14, rows, graph.arcs):
        matrix[row, column] = count * tensors[len(index)][index]
    assert np.linalg.matrix_rank(matrix, 1e-9) == len(graph.arcs) - 1


def test_near_rows_are_those_of_the_whole_system():
    data, graph = np.random.default_rng(0).gamma(2, size=(60, 16)), chain(16)
    near = Problem.of(graph, "weighted").layout
    whole = Problem.of(Graph.numbered(16, all_arcs(16)), "paper").layout
    rows = [whole.environments[0].rows.index(index) for index in near.environments[0].rows]
    columns = [16 * source + target for source, target in graph.arcs]
    small, large = (System(layout, [data], standardise=True) for layout in (near, whole))
    assert len(rows) < len(large.matrix) / 2
    assert np.allclose(small.matrix, large.matrix[np.ix_(rows, columns)])
    parameter = np.zeros(256)
    parameter[columns] = np.cos(columns)
    ((first, own),), ((second, _),) = (
        small.influences(parameter[columns]),
        large.influences(parameter),
    )
    assert np.allclose(first, second[rows])
    (change,) = small.changes(np.ones((1, 60)) * np.arange(60))
    assert np.allclose(own(np.outer(rows, np.arange(60.0))), 60 * np.array(rows) @ change)


@pytest.mark.slow
def test_a_missing_edge_between_far_nodes_is_noticed():
    drift = -np.eye(40) + 0.8 * np.eye(40, k=-1)
    right = estimate(simulate(drift, 1500, tolerance=0.02), chain(40))
    assert not any(isinstance(warning, PoorFitWarning) for warning in right.warnings)
    assert (np.abs(right.drift - drift / np.linalg.norm(drift)) <= 4 * right.standard_errors).all()
    drift[30, 5] = 2
    wrong = estimate(simulate(drift, 1500, tolerance=0.02), chain(40))
    assert "far apart in the graph" in " ".join(map(str, wrong.warnings))
