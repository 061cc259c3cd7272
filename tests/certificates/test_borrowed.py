"""What the engine borrows from the verifier has no second implementation, so it is tested here
against the dense reference. So is the verifier's own reading of a model."""

import ast
from fractions import Fraction
from itertools import product
from math import comb, log2
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import PRIME, DenseModel, assumption_sets, graphs, kronecker_solve, mode_sum

import identifiability as idf
from identifiability import certificates
from identifiability.certificates import statement
from identifiability.certificates.checks.covers import TrekZeros, trek_support
from identifiability.certificates.checks.identities import Symbols, obligations
from identifiability.certificates.checks.proof import verdict_fields
from identifiability.certificates.checks.redraw import trials_and_bound
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.model.model import Model

few = settings(max_examples=40)


def dense(graph, options):
    try:
        return Model.of(graph, **options), DenseModel(graph, **options)
    except ZeroDivisionError:
        return assume(False)


def point_of(model, reference):
    noise, cumulants = {}, {}
    for order in model.orders:
        noise |= {i: pow(7, 99 + n, PRIME) for n, i in enumerate(model.graph.noise_support(order))}
        tensor = kronecker_solve(reference.drift, noise, order)
        cumulants |= {i: value for i, value in tensor.items() if list(i) == sorted(i)}
    drift = {(a, b): reference.drift[b][a] for a, b in model.graph.arcs}
    return FieldPoint(PRIME, drift, noise, cumulants)


@few
@given(graphs(), assumption_sets)
def test_a_cumulant_has_a_trek_unless_it_is_zero(graph, options):
    model, reference = dense(graph, options)
    non_zero = {index for index, value in point_of(model, reference).cumulants.items() if value}
    support = trek_support(graph, model.orders)
    assert non_zero <= support
    assert non_zero == support or graph.missing_self_loops()


@few
@given(graphs(), assumption_sets, st.data())
def test_no_cover_bounds_a_rank_too_low(graph, options, data):
    model, reference = dense(graph, options)
    rows = statement.informative_rows(model)
    assert len(rows) == len(reference.rows)
    for columns in (graph.arcs, statement.all_columns(graph.size)):
        pattern, rank = TrekZeros(model, columns), reference.rank(columns)
        cover = data.draw(st.sets(st.sampled_from(rows), max_size=3)) if rows else set()
        assert rank <= pattern.rank_bound(cover)
        assert rank <= pattern.rank_bound(set()) <= len(columns) - statement.scalings(model)


def test_a_cover_can_be_tight_where_counting_is_not():
    graph = idf.read_graph("1->2, 2->1, 3, 4")
    pattern = TrekZeros(Model.of(graph, 2, 2), graph.arcs)
    assert (
        pattern.rank_bound({(0, 0), (0, 1), (1, 1)}) == DenseModel(graph, [2], [2]).ranks()[0] == 5
    )


@few
@given(graphs(), assumption_sets, st.data())
def test_edges_that_a_subsystem_determines_are_determined(graph, options, data):
    model, reference = dense(graph, options)
    pattern, point = TrekZeros(model, graph.arcs), point_of(model, reference)
    some = data.draw(st.lists(st.sampled_from(graph.arcs), min_size=1, unique=True))
    for edges in (some, graph.arcs):
        if pattern.determines(point, edges, up_to_scale=True):
            assert all(reference.fixes_ratio(edges[0], edge) for edge in edges)
        if pattern.determines(point, edges, up_to_scale=False):
            assert all(reference.implies({edge: 1}) for edge in edges)
    full = reference.rank(graph.arcs) == len(graph.arcs)
    assert pattern.determines(point, graph.arcs, up_to_scale=False) == full


@few
@given(graphs(most=3), assumption_sets)
def test_the_obligations_of_a_vector_are_its_image_under_a(graph, options):
    model, reference = dense(graph, options)
    point = point_of(model, reference)
    symbols, nodes = Symbols(model, point), range(graph.size)
    assert not any(map(symbols.value, symbols.equations.values()))
    matrix = [[3 + a + 5 * b * b for a in nodes] for b in nodes]
    vector = {(a, b): symbols.zero + matrix[b][a] for a in nodes for b in nodes}
    tensor = {
        index: point.cumulants[tuple(sorted(index))]
        for order in model.orders
        for index in product(nodes, repeat=order)
    }
    image = [mode_sum(matrix, tensor, row) % PRIME for row in symbols.rows]
    values = map(symbols.value, obligations(symbols, vector, []))
    assert list(filter(None, values)) == list(filter(None, image))


@pytest.mark.parametrize(("size", "orders"), [(1, (2,)), (4, (2, 3)), (64, (2,)), (9, (2, 6))])
def test_the_stated_chance_covers_the_derivation_in_the_manual(size, orders):
    n, k, model = size**2, max(orders), Model.of(idf.Graph.numbered(size, []), orders)
    degree = (n + 1) * (sum(comb(size + order - 1, order) for order in orders) + 1)
    height = n * log2(k * n**2) + degree * log2(k * size + 1)
    one_trial = Fraction(degree, 2**60) + Fraction(height) / 60 / 2**53
    trials, bound = trials_and_bound(model, n)
    assert 2 * one_trial**trials <= bound <= 2**-100


@few
@given(graphs(blunt=False), st.sampled_from([((2, 3), ()), ((3,), (3,))]))
def test_the_claim_of_the_papers_proofs(graph, assumptions):
    graph = graph.with_self_loops("all")
    claim, reference = (
        verdict_fields(Model.of(graph, *assumptions)),
        DenseModel(graph, *assumptions),
    )
    assert (claim["rank"], claim["rank_all_columns"]) == reference.ranks()
    named = dict(zip(graph.edges, graph.arcs, strict=True))
    classes = [{named[tuple(edge)] for edge in edges} for edges in claim["ratio_classes"]]
    for edges in classes:
        assert edges == {arc for arc in graph.arcs if reference.fixes_ratio(min(edges), arc)}


def test_the_verifier_reads_only_the_statement_of_a_model():
    statement_only = {"graph", "size", "orders", "known_noise", "on", "nodes", "arcs", "blunt"}
    statement_only |= {"edges", "blunt_edges", "hidden", "hidden_nodes", "assumptions"}
    # What the assumptions of a design mean. That its scalings are symmetries is checked.
    statement_only |= {"design", "environments", "parameters", "is_given", "all_scalings"}
    derived = {name for name in [*dir(Model), *dir(idf.Graph)] if name[0] != "_"} - statement_only
    assert {"scalings", "fixed_rows", "components", "noise_support"} <= derived
    for path in Path(certificates.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Attribute) and node.attr in derived:
                assert not ast.unparse(node.value).endswith(("model", "graph")), path
