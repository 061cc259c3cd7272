"""Reports name each of the package's own results on which a claim rests, and no other."""

import pytest

import identifiability as idf
from identifiability.report.verify import explain

KNOWN = {"orders": (2,), "known_noise": (2,)}
PATH = ", ".join(f"{i}->{i + 1}" for i in range(300))


def heading(certificate):
    idf.verify(certificate)
    return explain(certificate, str)[0].text


def test_a_conditional_claim_names_its_theorem():
    certificate = idf.check("1->1, 1->2, 2->1", self_loops="listed", method="theorem").certificate
    certificate["claim"]["stable"], certificate["evidence"]["stability"] = None, {}
    assert "only if the graph has a stable matrix. It leans on Theorem B" in heading(certificate)


def test_a_computed_claim_names_the_lemma_that_shows_stability():
    certificate = idf.check("1->2, 2->1, 2->3, 3->1, 3->3", self_loops="listed").certificate
    assert "Exact arithmetic confirms" in heading(certificate)
    step = {"cycle": [[0, 1], [1, 0]], "helpers": [[[1, 2], [2, 0]]]}
    certificate["evidence"]["stability"] = {"entries": [], "steps": [step]}
    assert "a lemma on stable patterns, which is this package's own" in heading(certificate)


@pytest.mark.parametrize(("options", "named"), [(KNOWN, False), ({"orders": (2,)}, True)])
def test_ties_are_lemmas_beyond_theorem_d(options, named):
    text = heading(idf.check(PATH, **options).certificate)
    assert "Theorem D" in text and ("with its lemmas" in text) == named


def test_theorem_d_is_not_said_to_settle_components_that_all_fail():
    pairs = ", ".join(f"a{i}->b{i}, b{i}->a{i}" for i in range(200))
    assert "settles" not in str(idf.check(pairs, **KNOWN))
    assert "as they have no 2-cycle" in " ".join(str(idf.check(f"{pairs}, x->y", **KNOWN)).split())


def test_a_node_without_a_self_loop_is_no_block_by_itself():
    loops = ", ".join(f"{i}->{i}" for i in range(1, 301))
    proof = idf.check(f"{PATH}, 2->0, {loops}", self_loops="listed", **KNOWN).latex()
    assert "nodes form one block" in " ".join(proof.split())
    assert "block of its own" not in " ".join(proof.split())
