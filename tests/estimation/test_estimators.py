"""The estimators against their definitions, written out again with whole tensors."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from identifiability import Graph, estimate, paper_drift, sample_cumulants, simulate, true_cumulants
from identifiability.estimation.asymptotics import asymptotic_covariance, cumulant_covariance
from identifiability.estimation.fitting import Fit
from identifiability.estimation.problem import METHODS, Problem
from identifiability.estimation.system import System
from identifiability.model.indices import all_arcs
from identifiability.simulation.packed import pack

pytestmark = pytest.mark.filterwarnings("ignore::identifiability.IdentifiabilityWarning")

DRIFT = paper_drift(3, 5, 0.2)
DATA = simulate(DRIFT, 3000, seed=11)
COMPLETE = Graph.numbered(3, all_arcs(3))


def unit(matrix):
    return -np.sign(np.trace(matrix)) * matrix / np.linalg.norm(matrix)


def off_diagonal(size, orders):
    rows = (i for k in orders for i in combinations_with_replacement(range(size), k))
    return [index for index in rows if len(set(index)) > 1]


def residuals(drift, tensors, rows):
    sums = {
        k: sum(np.moveaxis(np.tensordot(drift, t, (1, mode)), 0, mode) for mode in range(k))
        for k, t in tensors.items()
    }
    return np.array([sums[len(index)][index] for index in rows])


def a_off(tensors, rows, size=3):
    """Columns in the order of vec(M)."""
    basis = np.eye(size * size).reshape(-1, size, size).swapaxes(1, 2)
    return np.column_stack([residuals(matrix, tensors, rows) for matrix in basis])


def tensors_of(data, orders):
    return {order: sample_cumulants(data, order=order) for order in orders}


@pytest.mark.parametrize("orders", [(2, 3), (2, 4), (2, 3, 4)])
def test_paper_method_is_the_least_singular_vector(orders):
    data = DATA * [1, 3, 0.5] + 7
    tensors = tensors_of(data, orders)
    vector = np.linalg.svd(a_off(tensors, off_diagonal(3, orders)))[2][-1]
    fit = estimate(data, method="paper", orders=orders)
    assert fit.drift == pytest.approx(unit(vector.reshape(3, 3).T), abs=1e-9)
    for order in orders:
        diagonal = [(node,) * order for node in range(3)]
        assert fit.noise[order] == pytest.approx(-residuals(fit.drift, tensors, diagonal))


def test_a_graph_drops_columns_and_a_blunt_edge_drops_a_row():
    fit = estimate(DATA, "1->2->3, 1 |-| 3", method="paper")
    rows = [index for index in off_diagonal(3, (2, 3)) if index != (0, 2)]
    tensors, columns = tensors_of(DATA, (2, 3)), [0, 1, 4, 5, 8]
    vector = np.zeros(9)
    vector[columns] = np.linalg.svd(a_off(tensors, rows)[:, columns])[2][-1]
    assert fit.drift == pytest.approx(unit(vector.reshape(3, 3).T), abs=1e-9)
    assert fit.blunt_noise == {
        ("1", "3"): pytest.approx(-residuals(fit.drift, tensors, [(0, 2)])[0])
    }


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("edges", [[(0, 1), (1, 2), (2, 3)], [(3, 0), (1, 0), (2, 1)]])
def test_minimal_rows_determine_the_papers_polytree_matrices(edges, order):
    drift = -np.eye(4)
    for source, target in edges:
        drift[target, source] = 1
    graph = Graph.numbered(4, [*edges, *((i, i) for i in range(4))])
    rows = Problem.of(graph, "paper", (2, order), "minimal").layout.environments[0].rows
    tensors = {k: true_cumulants(drift, order=k, noise=1) for k in (2, order)}
    assert len(rows) == np.linalg.matrix_rank(a_off(tensors, rows, 4)) == 15


def test_minimal_rows_are_solved_exactly_and_leave_nothing_to_test():
    fit = estimate(DATA, method="paper", rows="minimal")
    rows = Problem.of(COMPLETE, "paper", rows="minimal").layout.environments[0].rows
    assert residuals(fit.drift, tensors_of(DATA, (2, 3)), rows) == pytest.approx(0, abs=1e-12)
    assert (fit.equations, fit.fit_test) == (8, None)


def test_trace_method_is_least_squares_with_a_trace_row():
    matrix = np.vstack(
        [np.eye(3).ravel(), a_off(tensors_of(DATA, (2, 3)), off_diagonal(3, (2, 3)))]
    )
    vector = np.linalg.lstsq(matrix, -np.eye(len(matrix))[0])[0]
    assert estimate(DATA, method="trace").drift == pytest.approx(unit(vector.reshape(3, 3).T))


@pytest.mark.parametrize("method", ["two-step", "two-step-shrunk"])
def test_two_step_methods_follow_their_definitions(method):
    data = simulate(paper_drift(4, 5, 0.2), 1000, seed=2)
    tensors, basis = tensors_of(data, (2, 3)), []
    for i, j in [*((i, i) for i in range(4)), *off_diagonal(4, [2])]:
        factor = np.zeros((4, 4))
        factor[i, j], factor[j, i] = 1, -1
        basis.append(factor @ np.linalg.inv(tensors[2]))
    rows = np.column_stack([residuals(m, tensors, off_diagonal(4, [3])) for m in basis])
    unknowns = np.linalg.svd(rows)[2][-1]
    if method == "two-step-shrunk":
        pulled = np.vstack([np.eye(4, 10), rows])
        unknowns = np.linalg.lstsq(pulled, np.arange(len(pulled)) < 4)[0]
    expected = unit(np.tensordot(unknowns, basis, 1))
    assert estimate(data, method=method).drift == pytest.approx(expected, abs=1e-8)


def long_form(tensors, omega, drift):
    """The theorem's (vec(M)ᵀ ⊗ A⁺) 𝒜 Ω 𝒜ᵀ (vec(M) ⊗ A⁺ᵀ)."""
    rows, columns = off_diagonal(3, (2, 3)), []
    for order in (2, 3):
        places = np.sort(np.indices((3,) * order), axis=0)
        for index in combinations_with_replacement(range(3), order):
            single = {k: np.zeros((3,) * k) for k in (2, 3)}
            single[order] += (np.moveaxis(places, 0, -1) == index).all(axis=-1)
            columns.append(a_off(single, rows).ravel(order="F"))
    left, values, right = np.linalg.svd(a_off(tensors, rows), full_matrices=False)
    inverse = right[:8].T / values[:8] @ left[:, :8].T
    jacobian = np.kron(drift.T.ravel(), inverse) @ np.column_stack(columns)
    return jacobian @ omega @ jacobian.T


def test_the_compact_corollary_equals_the_theorems_long_form():
    tensors = {order: true_cumulants(DRIFT, order=order) for order in range(2, 7)}
    omega = cumulant_covariance([np.zeros(1), np.zeros(3), *map(pack, tensors.values())], (2, 3))
    k2, k3, k4, k6 = (tensors[order][(0,) * order] for order in (2, 3, 4, 6))
    assert omega[0, 0] == pytest.approx(k4 + 2 * k2**2)
    assert omega[6, 6] == pytest.approx(k6 + 9 * k4 * k2 + 9 * k3**2 + 6 * k2**3)
    expected = long_form({2: tensors[2], 3: tensors[3]}, omega, unit(DRIFT))
    assert asymptotic_covariance(DRIFT) == pytest.approx(expected, rel=1e-7, abs=1e-9)


def test_the_estimated_covariance_is_the_long_form_at_the_samples_cumulants():
    tensors = tensors_of(DATA, range(2, 7))
    omega = cumulant_covariance([np.zeros(1), np.zeros(3), *map(pack, tensors.values())], (2, 3))
    fit = estimate(DATA, method="paper")
    expected = long_form({2: tensors[2], 3: tensors[3]}, omega, fit.drift) / len(DATA)
    assert fit.covariance == pytest.approx(expected, rel=1e-6, abs=1e-12)
    assert fit.standard_errors.T.ravel() == pytest.approx(np.sqrt(np.diag(expected)))


@pytest.mark.parametrize("interventions", [(), ["hard:2", "shift:1"]])
def test_influences_are_the_derivatives_of_the_equations(interventions):
    layout = Problem.of(COMPLETE, "efficient", interventions=interventions).layout
    samples = [DATA[:2000], DATA[1000:] * 2 + 1, DATA[1500:]][: len(layout.environments)]
    system = System(layout, samples, standardise=False)
    parameter = np.arange(system.matrix.shape[1]) - 4.5
    left = np.cos(np.arange(2.0 * len(system.matrix))).reshape(2, -1)
    chunks = list(system.influences(parameter))
    influences = np.hstack([chunk for chunk, _ in chunks])
    weights = np.zeros((2, system.n))
    weights[0, :2], weights[0, -2:], weights[1, -1] = (1, -1), (-1, 1), 1
    change, of_last = system.changes(weights)
    assert change @ parameter == pytest.approx(influences @ weights[0] / system.n)
    projected = np.hstack(list(system.projected_influences(parameter, left)))
    assert np.allclose(projected, left @ influences)
    assert np.allclose(system.residual_covariance(parameter), influences @ influences.T / system.n)
    chunk, own_change = chunks[-1]
    own = np.zeros_like(chunk)
    own[:, -1] = left[0]
    assert own_change(own) == pytest.approx(left[0] @ of_last * system.n)

    # Replace the second observation by the first, and the last but one by the last.
    samples = [values.copy() for values in samples]
    samples[0][1], samples[-1][-2] = samples[0][0], samples[-1][-1]
    moved = System(layout, samples, standardise=False).matrix - system.matrix
    assert np.linalg.norm(moved - change) < 0.02 * np.linalg.norm(change)


@pytest.mark.parametrize("method", ["efficient", "weighted"])
def test_units_offsets_and_orderings_change_only_what_they_should(method):
    fit, units = estimate(DATA, method=method), np.array([1e3, -1, 1e-2])
    other = estimate((DATA * units + 5)[::-1, ::-1], method=method)
    assert other.drift[::-1, ::-1] == pytest.approx(unit(fit.drift * units[:, None] / units), 1e-6)
    assert other.fit_test.p_value == pytest.approx(fit.fit_test.p_value, rel=1e-5)
    scaled = estimate(DATA[::-1] * 100, method=method)
    assert scaled.standard_errors == pytest.approx(fit.standard_errors, rel=1e-3)


@pytest.fixture(scope="module")
def many_samples():
    return simulate(DRIFT, 30 * 8000, seed=5, tolerance=1e-3).reshape(30, -1, 3)


@pytest.mark.parametrize("method", [m for m in METHODS if m != "efficient"])
def test_standard_errors_match_the_spread_over_samples(method, many_samples):
    problem = Problem.of(COMPLETE, method)
    fits = [Fit(problem, [part]) for part in many_samples]
    entries = np.array([fit.entries for fit in fits])
    claimed = np.mean([np.trace(fit.uncertainty()[0]) for fit in fits[:10]])
    assert 0.75 < np.sqrt(claimed / entries.var(axis=0).sum()) < 1.33
    assert entries.mean(axis=0) == pytest.approx(unit(DRIFT).T.ravel(), abs=0.05)


def test_the_default_beats_the_paper_and_its_intervals_cover():
    truth, errors, covered = unit(DRIFT), {"paper": [], "weighted": [], "efficient": []}, []
    for part in simulate(DRIFT, 12 * 2000, seed=6).reshape(12, -1, 3):
        for method, found in errors.items():
            fit = Fit(Problem.of(COMPLETE, method), [part])
            found.append(fit.drift - truth)
        margin = 1.96 * fit.as_matrix(np.sqrt(np.diag(fit.uncertainty()[0])))
        covered.append(np.abs(found[-1]) < margin)
    paper, weighted, efficient = map(np.linalg.norm, errors.values())
    assert efficient < weighted < 0.8 * paper
    assert efficient < 0.5 * paper
    assert np.mean(covered) > 0.88
