"""The verifier's short cuts to the rank on all columns, against plain elimination."""

import random

import pytest
from reference import sparse_cyclic_graph

from identifiability.certificates.checks.all_columns import contracted_bound, nullity_on_all_columns
from identifiability.certificates.checks.modular import nullity
from identifiability.certificates.statement import all_columns, informative_rows
from identifiability.generic.random_points import sample_point
from identifiability.model.graph import Graph
from identifiability.model.model import Model


def both_ways(graph, orders, known=()):
    model = Model.of(graph, orders, known)
    point = sample_point(model, random.Random(0)).for_verifier()
    columns = [[arc] for arc in all_columns(graph.size)]
    plain = nullity(point, graph.size, informative_rows(model), columns, -1)
    assert nullity_on_all_columns(model, point) == plain
    return contracted_bound(model, point), plain


@pytest.mark.parametrize(
    ("orders", "known"), [((2, 3), ()), ((2, 3), (2,)), ((3,), (3,)), ((2, 4), ()), ((2,), ())]
)
def test_contraction_reaches_the_scalings(orders, known):
    bound, plain = both_ways(sparse_cyclic_graph(8 if 4 in orders else 12), orders, known)
    assert bound == (None if orders == (2,) else plain)


def test_contraction_never_bounds_a_larger_kernel_too_low():
    arcs = [(i, i) for i in range(13)] + [(i, i + 1) for i in range(0, 8, 2)]
    blunt = [(0, 1), (0, 0, 1), (0, 1, 1), (2, 3, 4), (2, 3)]
    bound, plain = both_ways(Graph.numbered(13, arcs, blunt), (2, 3))
    assert bound >= plain > len(Model(Graph.numbered(13, arcs, blunt)).components)


def test_vanishing_cumulants_are_no_short_cut():
    model = Model(sparse_cyclic_graph(12))
    point = sample_point(model, random.Random(0)).for_verifier()
    assert (
        contracted_bound(model, point._replace(cumulants=dict.fromkeys(point.cumulants, 0))) is None
    )
