import pytest

import identifiability as idf
from identifiability.equations.proof_rows import proof_rows, spanning_polytree


@pytest.mark.parametrize("text", ["3->1, 1->2, 3->4", "c->a, b->a, a->b", "4->3->2->1->4"])
@pytest.mark.parametrize("order", [3, 4])
def test_these_are_the_rows_of_the_minor_that_the_verifier_accepts(text, order):
    proof = idf.zeta_determinant(text, order=order)
    assert idf.verify(proof.certificate)["verdict"] == "up_to_scale"
    rows = [tuple(sorted(map(proof.graph.position, row))) for row in proof.rows]
    assert sorted(proof_rows(proof.graph, order)) == sorted(rows)


def test_each_component_gets_a_tree():
    assert spanning_polytree(5, [(0, 0), (1, 0), (0, 1), (4, 2)]) == [(0, 1), (4, 2)]
