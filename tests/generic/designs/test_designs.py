"""Hidden nodes, measurement error, interventions, known edges and equal noise."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from design_reference import PRIME, DenseDesign

import identifiability as idf
from identifiability.generic.designs import decide
from identifiability.generic.designs.msolve import find_msolve
from identifiability.model.indices import all_arcs

needs_msolve = pytest.mark.skipif(not find_msolve(), reason="the extra 'groebner' is missing")
HIDDEN, ERRORS = {"hidden": ["h"]}, {"measurement_error": True}
GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def checked(graph, **options):
    result = idf.check(graph, **options)
    assert idf.verify(result)["verdict"] == result.verdict
    return result


def tied(classes):
    return {frozenset(a + b for a, b in edges) for edges in classes if len(edges) > 1}


def sets(text):
    return {frozenset(part.split()) for part in text.split("|") if part}


def complete(size):
    return idf.Graph.numbered(size, all_arcs(size))


DIMENSIONS = {
    2: (3, {"shift": [2, 1], "noise": [1, 1], "cut": [1, 1], "hard": [2, 1]}),
    3: (6, {"shift": [4, 2, 1], "noise": [1, 1, 1], "cut": [1, 1, 1], "hard": [2, 1, 1]}),
    4: (10, {"shift": [7, 4, 1, 1], "noise": [1] * 4, "cut": [1] * 4, "hard": [2, 1, 1, 1]}),
    "gaussian-counterexample": (
        4,
        {"shift": [4, 1, 1, 1], "noise": [4, 1, 1, 1], "cut": [2, 1, 1, 1], "hard": [4, 1, 1, 1]},
    ),
}


@pytest.mark.parametrize("kind", ["shift", "noise", "cut", "hard"])
@pytest.mark.parametrize("name", DIMENSIONS)
def test_dimensions_after_one_intervention_on_each_of_the_first_nodes(name, kind):
    graph = complete(name) if isinstance(name, int) else idf.read_graph(name)
    untouched, after = DIMENSIONS[name]
    for count, dimension in enumerate([untouched, *after[kind]]):
        done = [(kind, node) for node in graph.nodes[:count]]
        result = checked(graph, orders=(1, 2), interventions=done, proof_time=0)
        assert result.free_dimensions + 1 == dimension
        assert result.verdict == ("up_to_scale" if dimension == 1 else "not_identifiable")
        assert (result.twins is None) == (dimension == 1)
        assert result.ratio_classes == result.local_ratio_classes


@pytest.mark.parametrize(
    ("graph", "done"),
    [(complete(2), "hard:1"), (complete(3), "shift:1"), (complete(3), "hard:1")],
)
def test_a_linear_no_is_exact(graph, done):
    result = checked(graph, orders=(1, 2), interventions=[done])
    assert (result.verdict, result.proof) == ("not_identifiable", "exact")


def test_one_cut_in_each_strong_component_reveals_the_whole_matrix():
    """Salehkaleybar, arXiv 2609.19955, for components that form a graph with one root."""
    graph = "a->b->c->a, c->d, d->e, e->d, b->f"
    result = checked(graph, orders=(1, 2), interventions=["cut:a", "cut:d", "cut:f"])
    assert (result.verdict, result.rank_all_columns) == ("up_to_scale", 35)


# The graph, its options, the local classes, those that linear stages prove, and the unique ones.
PARTLY_OBSERVED = [
    ("h->x->y, h->y", HIDDEN, "", "", ""),
    ("h->x->y, h->y", HIDDEN | {"orders": (2, 3, 4)}, "", "", ""),
    ("x->m->y, h->x, h->y", HIDDEN, "xx xm mm my yy hh|hx hy", "", None),
    ("h->x, h->y, h->z", HIDDEN, "hh xx yy zz|hx hy hz", "", None),
    ("x->y->z->h->x", HIDDEN, "xx xy yy yz zz hh", "xy yy yz zz", None),
    ("z->x->y, h->x, h->y", HIDDEN, "zz zx xx xy yy", "zz zx xx xy yy", None),
    (
        "z->x->y, h->x, h->y",
        HIDDEN | {"orders": (2, 4)},
        "zz zx xx xy yy hh|hx hy",
        "zz zx xx xy yy",
        "zz zx xx xy yy",
    ),
    ("x->h->y", HIDDEN, "xx hh yy", "", ""),
    ("x->y->h", HIDDEN, "xx xy yy", "xx xy yy", None),
    ("x->y", ERRORS, "", "", ""),
    ("x->y->z", ERRORS, "xx xy yy yz zz", "xx xy yy yz zz", None),
    ("x->y->z->x", ERRORS, "", "", ""),
    ("x->y->z->x", ERRORS | {"orders": (2, 4)}, "xx xy yy yz zz zx", "xx xy yy yz zz zx", None),
    ("x->y->z->w->x", ERRORS, "xx xy yy yz zz zw ww wx", "xx xy yy yz zz zw ww wx", None),
]


@pytest.mark.parametrize(("graph", "options", "local", "linear", "_"), PARTLY_OBSERVED)
def test_local_classes_and_those_that_linear_stages_prove(graph, options, local, linear, _):
    result = checked(graph, **options, proof_time=0)
    assert (tied(result.local_ratio_classes), tied(result.ratio_classes)) == (
        sets(local),
        sets(linear),
    )
    assert result.identifiable == (result.free_dimensions == 0 and local == linear)
    if result.free_dimensions == 0:
        assert result.proof == "exact"


@needs_msolve
@pytest.mark.slow
@pytest.mark.parametrize(("graph", "options", "local", "_", "unique"), PARTLY_OBSERVED)
def test_unique_classes(graph, options, local, _, unique):
    result = checked(graph, **options, proof_time=300)
    assert tied(result.ratio_classes) == sets(local if unique is None else unique)
    if result.free_dimensions == 0:
        assert result.identifiable == (result.solutions == 1) == (unique is None)


@needs_msolve
def test_a_product_through_a_hidden_node_is_unique_and_labelled_probabilistic():
    result = checked("x->y->z->h->x", **HIDDEN)
    assert (result.verdict, result.proof, result.solutions) == ("up_to_scale", "probabilistic", 1)
    assert result.identified_products == (
        {"numerator": [["z", "h"], ["h", "x"]], "denominator": [["h", "h"], ["h", "h"]]},
    )
    assert "verdict" in idf.verify(result)["unchecked_parts"]


def test_without_msolve_the_verdict_stays_local_and_says_how_to_go_further(monkeypatch):
    monkeypatch.setattr(decide, "find_msolve", lambda: None)
    result = checked("x->y->z->h->x", **HIDDEN)
    assert (result.verdict, result.proof, result.solutions) == (
        "locally_identifiable",
        "exact",
        None,
    )
    assert not result.identifiable
    assert "[groebner]" in str(result)


@pytest.mark.parametrize("proof_time", [0, 20])
def test_two_rates_of_a_hidden_mediator_can_be_exchanged(proof_time):
    result = checked("x->h->y", **HIDDEN, proof_time=proof_time)
    first, second = result.twins
    assert result.verdict == "locally_identifiable"
    assert first.drift[1][1] == second.drift[2][2] != first.drift[2][2] == second.drift[1][1]
    for order in (2, 3):
        one, other = (
            idf.solve_lyapunov(p.drift, p.noise[order], order=order) for p in result.twins
        )
        assert all(one[index] == other[index] for index in one if "2" not in index)
    assert result.solutions is None or result.solutions > 1


def test_errors_leave_the_noise_of_a_path_open():
    assert checked("x->y->z", **ERRORS).noise_identified is False
    assert checked("x->y->z->w->x", **ERRORS).noise_identified is True


@pytest.mark.parametrize(("instruments", "found"), [("z1->x", False), ("z1->x, z2->x", True)])
def test_two_instruments_identify_a_confounded_edge(instruments, found):
    """Garcez Vicente and Salehkaleybar, arXiv 2610.31310, Theorem 3."""
    result = checked(f"x->y, h->x, h->y, {instruments}", **HIDDEN, **GAUSSIAN, proof_time=0)
    assert (("x", "y") in result.identified_edges) == found
    assert (("x", "y") in result.locally_identified_edges) == found


def test_a_shift_is_an_instrument_by_linear_equations_alone():
    result = checked(
        "h->x->y, h->y", **HIDDEN, orders=(1, 2), interventions="shift:x", proof_time=0
    )
    assert tied(result.ratio_classes) == sets("xy yy")


def test_known_noise_fixes_the_unit_of_a_hidden_node_but_not_its_sign():
    result = checked("x->y->z->h->x", **HIDDEN, orders=(2, 3), known_noise=(2,))
    assert result.verdict == "locally_identifiable"
    assert ("h", "x") in result.locally_identified_edges
    assert ("h", "x") not in result.identified_edges
    assert "only up to sign" in " ".join(str(result).split())
    assert result.twins[0].drift[0][3] == -result.twins[1].drift[0][3]


def test_a_known_edge_or_equal_noise_fixes_what_it_should():
    assert checked("x->y", known_edges=[("x", "x")]).verdict == "identifiable"
    assert checked("x->y, z", known_edges="x->x").verdict == "up_to_component_scales"
    assert checked("x->y, z").verdict == "up_to_component_scales"
    assert checked("x->y, z", equal_noise=(2,)).verdict == "up_to_scale"
    assert checked("x->y", orders=(2,), equal_noise=(2,)).verdict == "up_to_scale"


def test_cutting_can_make_a_model_empty():
    graph = "a->b, b->a, a->a"
    assert checked(graph, interventions=["noise:b"]).stable is True
    assert checked(graph, interventions=["cut:b"]).verdict == "empty_model"
    assert checked(graph, interventions=["hard:b"]).stable is True


def random_design(rng):
    size = rng.randint(2, 5)
    arcs = [(a, b) for a, b in all_arcs(size) if rng.random() < (0.9 if a == b else 0.35)]
    orders = rng.choice([(2,), (1, 2), (2, 3), (1, 2, 3), (3,), (1,), (2, 4)][: 7 - (size > 3)])
    blunt = [
        [rng.randrange(size) for _ in range(rng.choice((2, 3)))] for _ in range(rng.randrange(2))
    ]
    graph = idf.Graph.numbered(size, arcs or [(0, 0)], blunt).with_self_loops("listed")
    names = rng.sample(graph.nodes, size)
    unseen = rng.choice((0, 0, 1, 1, min(2, size - 1)))
    known, equal = ([k for k in orders if rng.random() < 0.15] for _ in "12")
    return graph, {
        "orders": orders,
        "known_noise": known,
        "equal_noise": [order for order in equal if order not in known],
        "hidden": names[:unseen],
        "measurement_error": [name for name in names[unseen:] if rng.random() < 0.2],
        "known_edges": [edge for edge in graph.edges if rng.random() < 0.05],
        "interventions": [
            (rng.choice(["shift", "noise", "cut", "hard"]), rng.sample(names, rng.randint(1, 2)))
            for _ in range(rng.choice((0, 1, 1, 2)))
        ],
    }


def agrees_with_the_jacobian(graph, options, proof_time):
    result = checked(graph, **options, proof_time=proof_time)
    if result.verdict in ("empty_model", "undecided"):
        return result
    dense = DenseDesign(graph, **options)
    found = (
        len(graph.arcs) - result.rank,
        result.locally_identified_edges,
        result.local_ratio_classes,
    )
    assert found == dense.answer()
    changes = dense.relative_changes()
    for product in result.locally_identified_products:
        above, below = ([changes[tuple(edge)] for edge in side] for side in product.values())
        negated = [[-value for value in change] for change in below]
        assert not any(sum(column) % PRIME for column in zip(*above, *negated, strict=True))
    return result


@pytest.mark.parametrize("seed", range(40))
def test_random_designs_agree_with_a_dense_jacobian_and_with_the_verifier(seed):
    agrees_with_the_jacobian(*random_design(random.Random(seed)), proof_time=0)


def test_a_large_graph_is_refused_and_not_answered_by_a_theorem():
    path = idf.Graph.numbered(5000, [(i, i + 1) for i in range(4999)])
    assert idf.check(path).method == "theorem"
    for graph, options in ((path, {"hidden": ["7"]}), (replace(path, hidden=(7,)), {})):
        with pytest.raises(idf.TooLargeError, match="No theorem covers"):
            idf.check(graph, **options)
    with pytest.raises(idf.InputError, match="has measurement error"):
        idf.check("x->y", **ERRORS, method="theorem")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--hidden hh", "Did you mean 'h'"),
        ("--hidden x,h --hidden y", "Measure at least one"),
        ("--hidden h --measurement-error h", "Keep one"),
        ("--intervene cutt:x", "Did you mean 'cut'"),
        ("--intervene x", "as in --intervene cut:x"),
        ("--intervene cut:", "as in --intervene cut:x"),
        ("--intervene cut:q", "no node 'q'"),
        ("--known-edges y->x", "Add it to the graph"),
        ("--known-edges x", "not a list of directed edges"),
        ("--equal-noise 4", "Add 4 to the orders"),
        ("--equal-noise 2 --known-noise 2", "Remove 2 from"),
    ],
)
def test_bad_assumptions_name_the_remedy(cli, flags, message):
    outcome = cli("check", "x->h->y", *flags.split())
    assert outcome.status == 2
    assert message in " ".join(outcome.err.split())


def test_the_assumptions_come_back_as_keywords(cli):
    flags = "--hidden h --measurement-error all --intervene cut:x,y --intervene shift:x"
    answer = cli("check", "x->h->y", *flags.split(), "--known-edges", "x->x", "--json").json
    assert answer["orders"] == [1, 2, 3]
    assert answer["interventions"] == [["cut", ["x", "y"]], ["shift", ["x"]]]
    keys = ("hidden", "measurement_error", "interventions", "known_edges", "equal_noise")
    assert idf.check("x->h->y", **{key: answer[key] for key in keys}).to_dict() == answer


def test_twins_of_an_experiment_agree_in_every_environment():
    result = checked(complete(2), orders=(1, 2), interventions=["hard:1"])
    pair = result.to_dict()["twins"]
    for environment in (pair, *pair["environments"]):
        one, other = (environment[key] for key in ("first", "second"))
        covariances = [
            idf.solve_lyapunov(p["drift"], p["noise"]["2"], order=2) for p in (one, other)
        ]
        assert covariances[0] == covariances[1]
    first, second = result.twins
    assert (
        len(
            {
                Fraction(a) / b
                for r, s in zip(first.drift, second.drift, strict=True)
                for a, b in zip(r, s, strict=True)
            }
        )
        > 1
    )
