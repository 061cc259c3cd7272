"""Theorems B, C and D and the parts that fail, against the dense reference."""

import random
from collections import Counter
from itertools import combinations
from math import inf

import pytest
from flint import nmod_mat
from reference import PRIME, DenseModel, kronecker_solve, sparse_cyclic_graph

import identifiability as idf
from identifiability.generic import check as checking
from identifiability.generic.cost import Cost
from identifiability.generic.parts.excess import edges_in_excess
from identifiability.generic.parts.pieces import Pieces
from identifiability.model.errors import InconsistencyError
from identifiability.model.model import Model
from identifiability.runtime.deadline import Deadline

KNOWN, UNKNOWN = {"orders": (2,), "known_noise": (2,)}, {"orders": (2,)}
SIZES = pytest.mark.parametrize("count", [25, pytest.param(150, marks=pytest.mark.slow)])


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(checking, "estimate_cost", lambda _: Cost(inf, obstacle="it is large"))


def verified(graph, **options):
    result = idf.check(graph, **options)
    assert idf.verify(result.certificate)["verdict"] == result.verdict
    return result


def status(result, key):
    return next(theorem for theorem in result.to_dict()["theorems"] if theorem["key"] == key)


def random_graph(rng, loopless=0.0):
    size, arcs = rng.randint(4, 7), []
    density, both = rng.choice([0.25, 0.4, 0.6]), rng.choice([0, 0.2, 0.5])
    for pair in combinations(range(size), 2):
        if rng.random() < density:
            arcs += [pair, pair[::-1]] if rng.random() < both else [pair[:: rng.choice([1, -1])]]
    loops = [(a, a) for a in range(size) if a == 0 or rng.random() >= loopless]
    return idf.Graph.numbered(size, arcs + loops)


def tree(size, both_ways=False):
    rng = random.Random(size)
    arcs = [(rng.randrange(max(0, node - 9), node), node) for node in range(1, size)]
    return arcs + [(b, a) for a, b in arcs if both_ways] + [(a, a) for a in range(size)]


def test_a_tree_that_lacks_a_self_loop():
    graph = idf.Graph.numbered(300, set(tree(300, both_ways=True)) - {(7, 7)})
    for orders, key in [((2, 3), "theorem_b"), ((2, 5), "theorem_c")]:
        result = verified(graph, orders=orders)
        assert (result.verdict, result.stable, result.proof) == ("up_to_scale", True, "exact")
        assert result.certificate["evidence"]["theorem"] == key and status(result, key)["applies"]
        assert "not peer-reviewed" in str(result) and "not peer-reviewed" in result.latex()
    assert verified(graph, known_noise=(2,)).verdict == "identifiable"


def test_unsettled_stability_gives_the_conditional_verdict():
    arcs = [(i, (i + 1) % 300) for i in range(300)] + [(0, 300), (300, 0), (300, 300)]
    result = verified(idf.Graph.numbered(301, arcs + [(i, i) for i in range(297)]))
    assert (result.verdict, result.stable) == ("up_to_scale", None)
    assert "if the graph has a stable matrix" in str(result)
    assert [h["holds"] for h in status(result, "theorem_b")["hypotheses"]] == [True, True, None]


@SIZES
def test_theorems_b_and_c_give_the_ranks_of_the_reference(count):
    rng, used = random.Random(1), Counter()
    for _ in range(count):
        graph, orders = sparse_cyclic_graph(4, rng.random()), rng.choice([(2, 3), (2, 4)])
        known = rng.choice([(), (2,), orders[1:]])
        result = verified(graph, orders=orders, known_noise=known, method="theorem")
        if result.stable:
            used[result.certificate["evidence"]["theorem"]] += 1
            assert (result.rank, result.rank_all_columns) == DenseModel(
                graph, orders, known
            ).ranks()
    assert used.keys() == {"theorem_b", "theorem_c"}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"orders": [2, 4]}, "needs order 3"),
        ({"orders": [3]}, "needs order 2"),
        ({"blunt_edges": [["1", "2"]]}, "diagonal noise"),
    ],
)
def test_theorem_b_needs_its_hypotheses(change, reason):
    certificate = idf.check("missing-one-loop", method="theorem").certificate
    certificate["claim"] |= change
    with pytest.raises(idf.CertificateError, match=reason):
        idf.verify(certificate)


@pytest.mark.parametrize(
    ("graph", "options", "name"),
    [("missing-one-loop", {}, "Theorem B"), ("1->2, 2->1, 2->3, 3->4", KNOWN, "Theorem D")],
)
def test_a_theorem_is_held_against_the_computation(monkeypatch, graph, options, name):
    deficient = idf.check("1->2, 2->1", **UNKNOWN)._findings.ranks
    monkeypatch.setattr(checking, "compute_ranks", lambda *_: deficient)
    with pytest.raises(InconsistencyError, match=name):
        idf.check(graph, **options)


@SIZES
@pytest.mark.parametrize(
    ("options", "loopless", "means"),
    [(KNOWN, 0, "joins"), (UNKNOWN, 0, "ties"), (KNOWN, 0.2, "blocks")],
    ids=["known", "unknown", "loopless"],
)
def test_parts_agree_with_the_reference(as_if_large, options, loopless, means, count):
    rng, used = random.Random(5), Counter()
    for _ in range(count):
        graph = random_graph(rng, loopless)
        try:
            result = verified(graph, **options, proof_time=0)
        except idf.TooLargeError:
            continue
        if result.stable is False:
            continue
        used.update(key for key, value in result.certificate["evidence"]["parts"].items() if value)
        reference = DenseModel(graph, **options)
        rank, scalings = reference.rank(graph.arcs), Model.of(graph, **options).scalings
        assert result.identifiable == (rank + scalings == len(graph.arcs))
        assert result.rank == rank or (result.rank is None and not result.identifiable)
        named = dict(zip(graph.edges, graph.arcs, strict=True))
        for edges in result.ratio_classes[:2]:
            tied = {arc for arc in graph.arcs if reference.fixes_ratio(named[edges[0]], arc)}
            assert tied == {named[edge] for edge in edges}
    assert used[means] and used["failing"]


@SIZES
@pytest.mark.parametrize("options", [KNOWN, UNKNOWN], ids=["known", "unknown"])
def test_edges_in_excess_carry_a_kernel_vector(options, count):
    rng, found = random.Random(3), 0
    for graph in (random_graph(rng) for _ in range(count)):
        model = Model.of(graph, **options)
        for nodes in model.components:
            for edges, equations in edges_in_excess(Pieces(model, 0, Deadline()), nodes):
                assert DenseModel(graph, **options).rank(edges) <= equations < len(edges)
                found += 1
    assert found


def test_a_failing_component_is_named_and_the_rest_is_settled():
    graph = idf.Graph.numbered(1202, [*tree(1200), (1200, 1201), (1201, 1200)])
    result = verified(graph.with_self_loops("all"), **KNOWN)
    assert (result.verdict, result.proof) == ("not_identifiable", "exact")
    assert (result.rank, result.rank_all_columns) == (len(result.edges) - 1, None)
    assert len(result.identified_edges) == len(result.edges) - 4
    assert "component of 1201 and 1202" in " ".join(str(result).split())
    assert "$1201$ and $1202$" in result.latex()


def test_a_fault_inside_a_large_component_leaves_the_ranks_null():
    graph = idf.Graph.numbered(1202, [*tree(1200), (5, 1200), (1201, 1200)])
    result = verified(graph.with_self_loops("all"), **UNKNOWN)
    assert (result.verdict, result.proof, result.rank) == ("not_identifiable", "exact", None)
    assert (result.free_dimensions, result.ratio_classes) == (None, ())
    assert "1202->1201" in str(result) and "no rank" in result.report(full=True)


@pytest.mark.parametrize(
    ("both_ways", "options"), [(True, KNOWN), (True, UNKNOWN), (False, UNKNOWN)]
)
def test_large_trees_are_identifiable(both_ways, options):
    result = verified(idf.Graph.numbered(1100, tree(1100, both_ways)), **options)
    assert result.identifiable and result.method == "theorem"


def test_an_open_component_is_refused_with_its_nodes():
    graph = idf.Graph.numbered(1100, set(tree(1100, both_ways=True)) - {(0, 0)})
    with pytest.raises(idf.TooLargeError, match="Theorem D: no such blocks were found at 1, 2"):
        idf.check(graph, **UNKNOWN)


def claim_for(text, options, **parts):
    """The certificate that these parts would be, if the graph were identifiable."""
    certificate = idf.check(text, **options).certificate
    claim, known = certificate["claim"], options is KNOWN
    claim |= {"verdict": "identifiable" if known else "up_to_scale", "method": "theorem"}
    claim |= {"proof": "exact", "error_bound": 0, "rank_all_columns": None}
    claim |= {"rank": len(claim["edges"]) - (not known), "ratio_classes": [claim["edges"]]}
    claim["identified_edges"] = claim["edges"] if known else []
    parts = {"failing": [], "blocks": [], "joins": [], "ties": []} | parts
    stability = certificate["evidence"]["stability"]
    evidence = {"kind": "verdict", "stability": stability, "theorem": "theorem_d", "parts": parts}
    return certificate | {"evidence": evidence}


def assert_accepted_unless(reason, certificate):
    if reason is None:
        assert idf.verify(certificate) == certificate["claim"]
    else:
        with pytest.raises(idf.CertificateError, match=reason):
            idf.verify(certificate)


def block(text, options):
    result = idf.check(text, **options)
    computed = {key: result.certificate["evidence"][key] for key in ("point", "rank", "classes")}
    return {"nodes": list(range(len(result.nodes))), **computed}


STAR = "1->2, 1->3, 1->4"


@pytest.mark.parametrize(
    ("text", "joins", "reason"),
    [
        ("1->2, 2->1, 1->3", [[1, [[0, 2]]]], None),
        ("1->2, 2->1, 1->3", [], "2-cycle joins"),
        ("1->2, 2->1, 1->3", [[1, []]], "witness of its own"),
        ("1->2, 2->1, 1->3", [[1, [[0, 0]]]], "out of place"),
        ("1->2, 2->1, 1->3, 2->3", [[1, [[0, 2]]]], "out of place"),
        ("1->2, 2->1, 3", [[1, [[0, 2]]]], "out of place"),
        ("1->2, 2->1, 1->3, 3->1", [[1, [[0, 2]]], [2, [[0, 1]]]], "out of place"),
        ("1->2, 2->1, 3->2, 2->3, 1->4, 3->4", [[1, [[0, 3], [2, 3]]]], "witness of its own"),
        ("1->2, 2->1, 1->3, 2->2, 3->3", [[1, [[0, 2]]]], "every self-loop"),
    ],
)
def test_joins_are_checked(text, joins, reason):
    certificate = claim_for(text, KNOWN, joins=joins)
    assert_accepted_unless(reason, certificate)


@pytest.mark.parametrize(
    ("more", "ties", "reason"),
    [
        ("5->1", [[4, 0, 1]], None),
        ("2->5", [[4, 1, 0]], None),
        ("2->5", [], "two time scales"),
        ("5->2", [[4, 1, 0]], "collider"),
        ("2->5, 1->5", [[4, 1, 0]], "collider"),
        ("2->5, 5->6", [[1, 4, 5]], "collider"),
        ("2->5, 5->2", [[4, 1, 0]], "2-cycle joins"),
        ("2->5, 1|-|5", [[4, 1, 0]], "diagonal noise"),
    ],
)
def test_ties_are_checked(more, ties, reason):
    certificate = claim_for(f"{STAR}, {more}", UNKNOWN, blocks=[block(STAR, UNKNOWN)], ties=ties)
    assert_accepted_unless(reason, certificate)


@pytest.mark.parametrize(
    ("more", "witnesses", "reason"),
    [
        ("1->5, 5->1", [[0, 1], [0, 2]], None),
        ("2->5, 5->2", [[1, 0], [0, 2]], None),
        ("1->5, 5->1", [[0, 1]], "witness of its own"),
        ("1->5, 5->1", [[0, 1], [0, 1]], "out of place"),
        ("1->5, 5->1", [[0, 1], [1, 2]], "out of place"),
        ("1->5, 5->1, 3->5", [[0, 1], [0, 2]], "out of place"),
        ("1->5, 5->1, 6->2", [[0, 1], [1, 5]], "out of place"),
        ("1->5, 5->1, 1->6", [[0, 1], [0, 5]], "one group"),
    ],
)
def test_joins_with_unknown_noise_are_checked(more, witnesses, reason):
    parts = {"blocks": [block(STAR, UNKNOWN)], "joins": [[4, witnesses]]}
    certificate = claim_for(f"{STAR}, {more}", UNKNOWN, **parts)
    assert_accepted_unless(reason, certificate)


@pytest.mark.parametrize(
    ("edges", "columns", "tied"),
    [
        *((edges, "from p", True) for edges in ("pq", "qp")),
        ("pq", "to p", True),
        ("qp", "to p", False),
        *(
            (edges, "both", True)
            for edges in ("pq pr", "pq rp", "qp rp", "pq qr", "qp qr", "qp rq")
        ),
        ("pq rq", "both", False),
    ],
)
def test_the_small_cases_in_the_proofs_of_ties_and_joins(edges, columns, tied):
    """Whether (mu + M)^-1 z leaves the span of the new node's columns."""
    size = len(set(edges) - {" "})
    drift = [[-(3 + 4 * a * a) * (a == b) for a in range(size)] for b in range(size)]
    for weight, (a, b) in enumerate(edges.split(), 2):
        drift["pqr".index(b)]["pqr".index(a)] = weight
    covariance = kronecker_solve(drift, {(a, a): 5 + a for a in range(size)}, 2)
    into, out = [covariance[a, 0] for a in range(size)], [1] + [0] * (size - 1)
    span = {"from p": [into], "to p": [out], "both": [into, out]}[columns]
    shifted = [[m - 17 * (a == b) for a, m in enumerate(row)] for b, row in enumerate(drift)]
    solved = nmod_mat(shifted, PRIME).solve(nmod_mat(size, 1, span[0], PRIME))
    assert nmod_mat([*span, solved.entries()], PRIME).rank() == len(span) + tied


@pytest.mark.parametrize("count", [4, pytest.param(40, marks=pytest.mark.slow)])
@pytest.mark.parametrize("options", [KNOWN, UNKNOWN], ids=["known", "unknown"])
def test_long_chains_of_two_cycles_agree_with_the_computation(options, count):
    rng, joined = random.Random(2), 0
    for _ in range(count):
        pairs = [(rng.randrange(max(0, b - 3), b), b) for b in range(1, 18)]
        extra = [(b - rng.randint(1, 4), b)[:: rng.choice([1, -1])] for b in range(4, 20)]
        arcs = [*pairs, *((b, a) for a, b in pairs), *rng.sample(extra, rng.randint(0, 16))]
        graph = idf.Graph.numbered(20, arcs).with_self_loops("all")
        try:
            result = verified(graph, **options, method="theorem")
        except idf.InputError:
            continue
        joined += len(result.certificate["evidence"]["parts"]["joins"])
        assert result.rank == idf.check(graph, **options, method="computation").rank
    assert joined


def test_blocks_and_failing_parts_are_checked():
    pair, text = block("1->2, 2->1", KNOWN), "1->2, 2->1, 1->3"
    for parts, reason in [
        ({"blocks": [pair]}, "block is not identifiable"),
        ({"failing": [pair]}, "must be a component"),
        ({"failing": [block(text, KNOWN)]}, "is identifiable"),
        ({"blocks": [block(text, KNOWN)] * 2}, "disjoint"),
    ]:
        with pytest.raises(idf.CertificateError, match=reason):
            idf.verify(claim_for(text, KNOWN, **parts))


def test_blocks_must_be_stable_by_themselves():
    inner = "1->2, 2->1, 1->3, 1->1, 2->2, 3->3"
    certificate = claim_for(f"{inner}, 3->4, 4->1", KNOWN, blocks=[block(inner, KNOWN)])
    with pytest.raises(idf.CertificateError, match="off the pattern"):
        idf.verify(certificate)
    certificate["claim"]["stable"], certificate["evidence"]["stability"] = None, {}
    with pytest.raises(idf.CertificateError, match="stable matrix on each block"):
        idf.verify(certificate)


@pytest.mark.parametrize(
    "excess",
    [[], [[]], [[[0, 0], [0, 1]]], [[[0, 0], [0, 1], [0, 2], [0, 3], [1, 1], [2, 2], [3, 3]]]],
)
def test_an_identifiable_graph_has_no_edges_in_excess(excess):
    certificate = claim_for(STAR, UNKNOWN)
    certificate["claim"] |= {"verdict": "not_identifiable", "method": "computation", "rank": None}
    certificate["claim"]["ratio_classes"] = []
    del certificate["evidence"]["theorem"]
    certificate["evidence"]["parts"] = {"failing": [], "excess": excess}
    with pytest.raises(idf.CertificateError, match=r"excess|No part"):
        idf.verify(certificate)
