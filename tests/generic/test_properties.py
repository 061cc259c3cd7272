import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DenseModel, assumption_sets, graphs, sparse_cyclic_graph

import identifiability as idf
from identifiability.generic.kernels import coefficient_matrix, kernel_on_all_columns
from identifiability.generic.pencil import kernel_candidates
from identifiability.generic.random_points import sample_point
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import all_arcs
from identifiability.model.model import Model

AS_GIVEN = {"self_loops": "listed", "method": "computation", "proof_time": 0.3}


@settings(max_examples=150)
@given(graphs(), assumption_sets)
def test_agrees_with_a_dense_computation_and_with_the_verifier(graph, assumptions):
    result = idf.check(graph, **AS_GIVEN, **assumptions)
    assert idf.verify(result.certificate)["verdict"] == result.verdict
    if result.verdict == "empty_model":
        assert graph.missing_self_loops()
        return
    model, arc = DenseModel(graph, **assumptions), dict(zip(graph.edges, graph.arcs, strict=True))
    assert (result.rank, result.rank_all_columns) == model.ranks()
    assert list(result.identified_edges) == [e for e in arc if model.implies({arc[e]: 1})]
    class_of = {edge: edges for edges in result.ratio_classes for edge in edges}
    for e, f in itertools.combinations(graph.edges, 2):
        assert (f in class_of[e]) == model.fixes_ratio(arc[e], arc[f])


@given(graphs(most=5), assumption_sets, st.randoms(use_true_random=False))
def test_relabelling_changes_nothing(graph, assumptions, rng):
    names = rng.sample(graph.nodes, graph.size)
    at = [names.index(name) for name in graph.nodes]
    shuffled = idf.Graph(
        tuple(names),
        tuple((at[a], at[b]) for a, b in graph.arcs),
        tuple(tuple(at[i] for i in index) for index in graph.blunt),
    )

    def essentials(candidate, seed):
        r = idf.check(candidate, **AS_GIVEN | {"proof_time": 0}, **assumptions, seed=seed)
        classes = set(map(frozenset, r.ratio_classes))
        return r.verdict, r.rank, r.rank_all_columns, set(r.identified_edges), classes

    assert essentials(graph, 0) == essentials(shuffled, 1)


@given(graphs(most=6, blunt=False), st.sampled_from([(), (2,), (3,)]))
def test_theorems_and_computation_make_the_same_claim(graph, known):
    if graph.size > 1:
        claims = [
            idf.verify(idf.check(graph, self_loops="all", known_noise=known, method=m).certificate)
            for m in ("theorem", "computation")
        ]
        assert [claim.pop("method") for claim in claims] == ["theorem", "computation"]
        assert claims[0] == claims[1]


@given(graphs(most=5), st.sampled_from([(2, 3), (3,), (2, 4), (4,), (3, 5)]), st.booleans())
def test_the_pencil_holds_the_whole_kernel(graph, orders, known):
    # Blunt edges on every entry of a few nodes make the kernel large, and the test sharp.
    blunt = [i for k in orders for i in itertools.combinations_with_replacement(range(2), k)]
    graph = idf.Graph.numbered(graph.size + 1, graph.arcs, [*graph.blunt, *blunt])
    graph, assumptions = graph.with_self_loops("all"), Assumptions(orders, orders[:known])
    point = sample_point(Model(graph, assumptions), random.Random(0))
    matrix = coefficient_matrix(point, Model(graph, assumptions).fixed_rows(), all_arcs(graph.size))
    candidates = kernel_candidates(Model(graph, assumptions), point)
    assert candidates.rank() - (matrix * candidates).rank() == graph.size**2 - matrix.rank()


@pytest.mark.parametrize("seed", range(4))
def test_the_fast_path_finds_the_rank_of_the_whole_matrix(seed):
    rng = random.Random(seed)
    arcs = [arc for arc in sparse_cyclic_graph(12, seed).arcs if rng.random() < 0.5]
    graph = idf.Graph.numbered(12, arcs, [(0, 11), (1, 2, 3)]).with_self_loops("all")
    assumptions = Assumptions()
    point = sample_point(Model(graph, assumptions), rng)
    matrix = coefficient_matrix(point, Model(graph, assumptions).fixed_rows(), all_arcs(12))
    assert kernel_on_all_columns(Model(graph, assumptions), point).rank == matrix.rank()
