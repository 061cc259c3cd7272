import copy
import itertools
import json
import pickle
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st
from rechecking import verify_stability
from reference import sparse_cyclic_graph

from identifiability.model.errors import CertificateError, OutOfTimeError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.runtime.deadline import Deadline
from identifiability.stability import decide_stability, is_stable
from identifiability.stability.hurwitz import hurwitz_minors


def pattern(text):
    """Each pair of digits is an edge, so that 12 is 1->2."""
    return Graph.from_names([tuple(pair) for pair in text.split()])


def complete(size):
    return Graph.numbered(size, itertools.product(range(size), repeat=2))


def dense(graph, drift):
    return [[drift.get((a, b), 0) for a in range(graph.size)] for b in range(graph.size)]


def settled(graph, **options):
    """Decide, recheck the evidence as JSON, and hold a witness against numpy's eigenvalues."""
    answer = decide_stability(graph, **options)
    verify_stability(graph, answer.stable, json.loads(json.dumps(answer.evidence)))
    if answer.drift:
        assert set(answer.drift) <= set(graph.arcs)
        assert is_stable(dense(graph, answer.drift))
        if graph.size < 100:
            assert np.linalg.eigvals(np.array(dense(graph, answer.drift), float)).real.max() < 1e-9
    return answer


def accepts(graph, stable, evidence):
    try:
        verify_stability(graph, stable, evidence)
    except (CertificateError, TooLargeError):
        return False
    return True


def as_witness(rows):
    entries = [[a, b, str(value)] for b, row in enumerate(rows) for a, value in enumerate(row)]
    return complete(len(rows)), True, {"entries": entries}


VANISHING_MINOR = pattern("13 31 14 42 23 22")
SIGN_CLASH = pattern("12 13 21 25 33 34 42 51")
NEEDS_A_SQUARE = pattern("11 12 13 25 33 34 42 51")
UNEQUAL_TIME_SCALES = pattern("13 24 25 32 33 41 44 51 55")


def test_both_exact_tests_agree_with_eigenvalues():
    rng, answers = random.Random(1), []
    for _ in range(400):
        size = rng.randint(1, 7)
        rows = [
            [Fraction(rng.randint(-9, 9), rng.randint(1, 3)) - 7 * (i == j) for j in range(size)]
            for i in range(size)
        ]
        rightmost = np.linalg.eigvals(np.array(rows, float)).real.max()
        if abs(rightmost) > 1e-6:
            answers.append(rightmost < 0)
            assert is_stable(rows) == accepts(*as_witness(rows)) == answers[-1]
    assert 100 < sum(answers) < 300


@pytest.mark.parametrize("shift", [-1, 0, 1])
@pytest.mark.parametrize(
    "rows", [[[0]], [[0, 1], [-1, 0]], [[-1, 1], [1, -1]], [[0, 1, 0], [0, 0, 1], [-1, -1, -1]]]
)
def test_the_imaginary_axis_is_told_apart_exactly(rows, shift):
    tiny = Fraction(shift, 10**40)
    moved = [[v + tiny * (i == j) for j, v in enumerate(row)] for i, row in enumerate(rows)]
    assert is_stable(moved) == accepts(*as_witness(moved)) == (shift < 0)


def hurwitz_minor(coefficients, rows, columns):
    at = dict(enumerate(coefficients))
    return fmpz_mat([[at.get(2 * j - i + 1, 0) for j in columns] for i in rows]).det()


def test_rouths_scheme_gives_the_leading_hurwitz_minors():
    rng = random.Random(2)
    for size in (3, 4, 5, 6) * 3:
        a = [1, *(rng.randint(1, 10**4) for _ in range(size))]
        leading = [hurwitz_minor(a, range(k), range(k)) for k in range(1, size + 1)]
        assert list(hurwitz_minors(a)) == leading


@pytest.mark.parametrize(
    ("graph", "stable", "words"),
    [
        (pattern("12 21 23 22 33"), True, "no self-loop at 1"),
        (pattern("12 21 23 31 33"), True, "no self-loop at 1 and 2"),
        (pattern("12 11"), False, "node 2 has no self-loop"),
        (pattern("12 21 33"), False, "sum to 0"),
        (pattern("12 21 13 31 11"), False, "cover all nodes"),
        (pattern("12 23 31 11"), False, "exactly 2 nodes"),
        (VANISHING_MINOR, False, "Hurwitz determinant of"),
        (SIGN_CLASH, False, "positive together"),
        (NEEDS_A_SQUARE, False, "positive together"),
        (UNEQUAL_TIME_SCALES, True, "exact test"),
    ],
)
def test_each_kind_of_answer(graph, stable, words):
    answer = settled(graph)
    assert answer.stable is stable
    assert words in answer.explanation
    assert pickle.loads(pickle.dumps(answer)) == answer == decide_stability(graph)


@given(st.data())
def test_answers_verify_and_survive_relabelling(data):
    size = data.draw(st.integers(2, 5))
    node = st.integers(0, size - 1)
    arcs = data.draw(st.sets(st.tuples(node, node), min_size=size))
    arcs |= {(i, (i + 1) % size) for i in range(size)}
    moved = data.draw(st.permutations(range(size)))
    first = settled(Graph.numbered(size, arcs))
    second = settled(Graph.numbered(size, [(moved[a], moved[b]) for a, b in arcs]), seed=1)
    assert first.stable is second.stable is not None


@pytest.mark.parametrize(
    ("size", "seed"), [(24, 0), (24, 1), pytest.param(50, 0, marks=pytest.mark.slow)]
)
def test_a_matrix_is_found_on_request_for_sparse_graphs_that_miss_loops(size, seed):
    assert settled(sparse_cyclic_graph(size, seed), explicit=True).drift


@pytest.mark.parametrize("gap", [0, 3])
def test_a_long_path_in_both_directions(gap):
    size = 3000
    arcs = [arc for i in range(size - 1) for arc in ((i, i + 1), (i + 1, i))]
    graph = Graph.numbered(size, arcs + [(i, i) for i in range(size) if not gap or i % gap])
    answer = decide_stability(graph)
    assert answer.stable and (gap or answer.evidence == {"entries": []})
    verify_stability(graph, True, answer.evidence)


def test_a_long_cycle_needs_all_its_loops_but_one():
    cycle = [(i, (i + 1) % 300) for i in range(300)]
    for looped, stable in [(1, False), (298, False), (299, True)]:
        graph = Graph.numbered(300, cycle + [(i, i) for i in range(looped)])
        assert settled(graph).stable is stable
    pendant = [(0, 300), (300, 0), (300, 300)]
    answer = settled(Graph.numbered(301, cycle + pendant + [(i, i) for i in range(297)]))
    assert answer.stable is None
    assert "more than the 100 nodes" in answer.explanation


def test_a_deadline_stops_the_search():
    with pytest.raises(OutOfTimeError):
        decide_stability(sparse_cyclic_graph(50), deadline=Deadline(1e-9))


def test_small_graphs_do_not_import_numpy():
    script = (
        "import sys, itertools\n"
        "from identifiability.stability import decide_stability\n"
        "from identifiability.model.graph import Graph\n"
        "arcs = list(itertools.product(range(3), repeat=2))\n"
        "for keep in itertools.product((0, 1), repeat=9):\n"
        "    graph = Graph.numbered(3, itertools.compress(arcs, keep))\n"
        "    assert decide_stability(graph).stable is not None\n"
        "assert 'numpy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    "graph",
    [
        pattern("12 23 31 11"),
        pattern("12 21 13 31 11"),
        VANISHING_MINOR,
        SIGN_CLASH,
        NEEDS_A_SQUARE,
    ],
)
def test_a_proof_of_emptiness_fails_once_an_edge_makes_the_graph_stable(graph):
    evidence = decide_stability(graph).evidence
    larger = [Graph(graph.nodes, (*graph.arcs, arc)) for arc in complete(graph.size).arcs]
    stable = [other for other in larger if decide_stability(other).stable]
    assert stable
    assert not any(accepts(other, False, evidence) for other in stable)


def term(minors=(), weight="1", squares=()):
    return {"weight": weight, "minors": list(minors), "squares": list(squares)}


@pytest.mark.parametrize(
    ("stable", "evidence"),
    [
        (True, {"entries": []}),
        (True, {"entries": [[0, 0, "-1"]]}),
        (True, {"entries": [[0, 1, "1"], [1, 0, "1"]]}),
        (True, {"entries": [[0, 1, "1"], [1, 0, "1"], [1, 0, "-1"]]}),
        (True, {"entries": [[0, 1, "1"], [1, 0, "-1"]], "note": ""}),
        (1, {"entries": [[0, 1, "1"], [1, 0, "-1"]]}),
        (None, {"entries": []}),
        (False, {"component": [0], "coefficient": 1}),
        (False, {"component": [0, 1], "coefficient": 1}),
        (False, {"component": [0, 1], "coefficient": 2}),
        (False, {"component": [0, 1], "coefficient": 3}),
        (False, {"component": [0, 1], "coefficient": 2, "crowded": []}),
        (False, {"component": [0, 1], "coefficient": 2, "crowded": [0, 0]}),
        (False, {"component": [0, 1], "coefficient": 2, "crowded": [0, 1]}),
        (False, {"component": [0, 1], "identity": []}),
        (False, {"component": [0, 1], "identity": [term(weight="0")]}),
        (False, {"component": [0, 1], "identity": [term(), term(weight="-1")]}),
        (False, {"component": [0, 1], "identity": [term([[[0], [1]]])]}),
        (False, {"component": [0, 1], "identity": [term([[[0, 0], [0, 0]]])]}),
        (False, {"component": [0, 1], "identity": [term(squares=[[0, 0]])]}),
    ],
)
def test_false_evidence_is_refused(stable, evidence):
    graph = pattern("12 21 22")
    assert accepts(graph, True, {"entries": [[0, 1, "1"], [1, 0, "-1"]]})
    with pytest.raises(CertificateError):
        verify_stability(graph, stable, evidence)


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("graph", [pattern("12 21 23 31 33"), pattern("12 11"), NEEDS_A_SQUARE])
def test_a_value_of_the_wrong_kind_is_refused_wherever_it_stands(graph):
    answer = decide_stability(graph)
    for *route, last in list(places([answer.evidence]))[1:]:
        for junk in (None, True, 1.5, -1, 10**30, "x", {"a": 1}, [[None]]):
            holder = altered = copy.deepcopy([answer.evidence])
            for key in route:
                holder = holder[key]
            holder[last] = junk
            assert not accepts(graph, answer.stable, altered[0])


def test_the_verifier_limits_its_work():
    cycle = Graph.numbered(200, [(i, (i + 1) % 200) for i in range(200)])
    for stable, evidence in [
        (False, {"component": list(range(200)), "coefficient": 100}),
        (False, {"component": list(range(200)), "identity": [term()]}),
        (True, {"entries": [[a, b, "1"] for a, b in cycle.arcs]}),
    ]:
        with pytest.raises(TooLargeError):
            verify_stability(cycle, stable, evidence)
