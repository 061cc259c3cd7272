import random
from itertools import combinations, permutations, product

import networkx as nx
import pytest
from dense_comparison import lies_in, random_question

import identifiability as idf
from identifiability.comparison.flips import Dag, all_dags, dag_classes
from identifiability.comparison.sides import Side
from identifiability.model.model import Model

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
# Labelled DAGs, their classes, and the DAGs that are alone in theirs.
COUNTS = {3: (25, 17, 13), 4: (543, 461, 423), 5: (29281, 27697, 26761)}
SIZES = [3, 4, pytest.param(5, marks=pytest.mark.slow)]


def is_acyclic(edges):
    return nx.is_directed_acyclic_graph(nx.DiGraph(list(edges)))


@pytest.mark.parametrize("size", SIZES)
def test_the_counts_of_classes_of_dags(size):
    sizes = [len(members) for members in dag_classes(size)]
    assert (sum(sizes), len(sizes), sizes.count(1)) == COUNTS[size]
    assert len(set(all_dags(size))) == COUNTS[size][0]


@pytest.mark.parametrize("size", SIZES)
def test_flips_give_the_classes_that_ranks_give(size):
    """Up to relabelling, a DAG has its edges run upwards. Ranks try all DAGs on its skeleton."""
    rng, by_skeleton = random.Random(0), {}
    for dag in all_dags(size):
        skeleton = frozenset((min(arc), max(arc)) for arc in dag.arcs())
        by_skeleton.setdefault(skeleton, []).append(dag)
    for skeleton, dags in by_skeleton.items():
        sides = [Side(Model.of(idf.Graph.numbered(size, dag.arcs()), 2, 2)) for dag in dags]
        upward = Dag.of(size, skeleton)
        point = sides[dags.index(upward)].random_point(rng)
        by_ranks = {
            dag
            for dag, side in zip(dags, sides, strict=True)
            if side.system.spans_regular(side.system.solutions(point), point.prime, rng)
        }
        assert by_ranks == set(upward.flip_class())


def brute_force(graph, acyclic, options):
    pairs = list(permutations(range(graph.size), 2))
    loops = [(a, b) for a, b in graph.arcs if a == b]
    counts = range(len(pairs) + 1) if acyclic else [len(graph.arcs) - len(loops)]
    for edges in (edges for count in counts for edges in combinations(pairs, count)):
        other = idf.Graph.numbered(graph.size, [*loops, *edges], graph.blunt)
        if (acyclic and not is_acyclic(edges)) or not has_stable_matrices(other):
            continue
        if all(lies_in(*pair, *options.values()) for pair in ((graph, other), (other, graph))):
            yield other


def has_stable_matrices(graph):
    if not graph.missing_self_loops():
        return True
    return idf.check(graph, self_loops="listed").verdict != "empty_model"


def agrees_with_brute_force(seeds, size):
    methods = set()
    for seed in seeds:
        graph, _, options = random_question(random.Random(seed), size)
        if not has_stable_matrices(graph):
            continue
        if graph.missing_self_loops():
            options["interventions"] = []
        acyclic = seed % 2 == 0 and is_acyclic((a, b) for a, b in graph.arcs if a != b)
        result = idf.equivalent_graphs(graph, acyclic=acyclic, **options)
        expected = set(brute_force(graph, acyclic, options))
        assert result.complete and result.graphs[0] == graph
        assert (set(result.graphs), len(result.graphs)) == (expected, len(expected)), seed
        assert set(result.shared_edges) == set.intersection(*(set(g.edges) for g in expected))
        methods.add(result.method)
    return methods


def test_classes_on_three_nodes_agree_with_brute_force():
    assert {"theorem", "rank", "search"} <= agrees_with_brute_force(range(30), 3)


@pytest.mark.slow
def test_classes_on_four_nodes_agree_with_brute_force():
    questions = {seed: random_question(random.Random(seed), 4)[2] for seed in range(100, 130)}
    gaussian = [seed for seed, options in questions.items() if options["orders"] == (2,)]
    assert "search" in agrees_with_brute_force(gaussian[:6], 4)


def test_with_a_higher_order_every_graph_is_alone():
    pairs = list(permutations("xyz", 2))
    graphs = [
        idf.read_graph("x->x, y->y, z->z, " + ", ".join(map("->".join, e)))
        for e in combinations(pairs, 2)
    ]
    assert all(idf.equivalent_graphs(graph).graphs == (graph,) for graph in graphs)
    assert all(lies_in(a, b, (2, 3)) == (a == b) for a, b in product(graphs, graphs))


def test_a_large_dag_is_listed_by_flips():
    path = "->".join(f"p{n}" for n in range(2000))
    result = idf.equivalent_graphs(f"{path}, a->b->c, a->c, x->y", acyclic=True, **GAUSSIAN)
    assert (len(result.graphs), result.complete, result.method) == (12, True, "flips")
    assert {"".join(edge) for edge in result.varying_edges} == {
        "ab",
        "ba",
        "bc",
        "cb",
        "ac",
        "ca",
        "xy",
        "yx",
    }


@pytest.mark.parametrize(("acyclic", "total"), [(True, 6), (False, 20)])
def test_a_list_that_is_cut_off_is_not_complete(acyclic, total):
    for most in (total - 1, total):
        result = idf.equivalent_graphs(
            "x->y->z, x->z", acyclic=acyclic, max_graphs=most, **GAUSSIAN
        )
        assert (len(result.graphs), result.complete) == (most, most == total)
        assert ("may be partial" in str(result)) == (most < total)


def test_too_many_candidates_give_a_partial_list(monkeypatch):
    monkeypatch.setattr("identifiability.comparison.class_search._NEIGHBOURS_TIMES_ROWS", 1500)
    result = idf.equivalent_graphs("1->2->3->4->5->6->7->1, a->b", **GAUSSIAN)
    assert (result.method, result.complete) == ("neighbours", False)
    assert set(result.varying_edges) == {("a", "b"), ("b", "a")}


def test_the_command_lists_graph_text_and_draws_the_class(cli, tmp_path):
    flags = "--acyclic", "--orders", "2", "--known-noise", "2"
    outcome = cli(
        "equivalent", "x->y->z, x->z, w->z", *flags, "--json", "--out", tmp_path / "c.svg"
    )
    graphs = [set(idf.read_graph(text).edges) for text in outcome.json["graphs"]]
    assert graphs[0] ^ graphs[1] == {("x", "y"), ("y", "x")} and len(graphs) == 2
    assert "<svg" in (tmp_path / "c.svg").read_text("utf-8")
    refused = cli("equivalent", "x->y->x", *flags)
    assert refused.status == 2 and "has a cycle" in refused.err


def test_a_search_that_stops_does_not_rule_out_the_untested():
    whole, cut = (idf.equivalent_graphs("x->y->z->x", max_graphs=n, **GAUSSIAN) for n in (99, 2))
    assert "Each other one" in str(whole) and "Each other one" not in str(cut)


def test_a_graph_is_called_alone_only_among_its_candidates():
    assert idf.compare("x->y->x", "x->y", **GAUSSIAN).relation == "equivalent"
    assert "alone among those with as many edges" in str(
        idf.equivalent_graphs("x->y->x", **GAUSSIAN)
    )
    assert "alone among DAGs" in str(idf.equivalent_graphs("x->y->z", acyclic=True, **GAUSSIAN))
    assert "alone (exact)" in str(idf.equivalent_graphs("x->y->x"))


def test_the_graph_itself_is_not_counted_among_its_neighbours():
    result = idf.equivalent_graphs("x->y, " + ", ".join("abcdefghijk"), max_graphs=1, **GAUSSIAN)
    assert (result.method, result.candidates, result.stopped) == ("neighbours", 1, True)


def test_the_picture_of_a_partial_list_does_not_call_the_graph_alone(tmp_path):
    idf.draw(idf.equivalent_graphs("x->y", max_graphs=1, **GAUSSIAN), tmp_path / "class.svg")
    picture = (tmp_path / "class.svg").read_text("utf-8")
    assert "One graph found" in picture and "alone" not in picture
