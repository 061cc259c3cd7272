import json
import random
import re
from fractions import Fraction

import pytest
import sympy
from dense_comparison import lies_in, random_question

import identifiability as idf

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def verified(first, second, **options):
    result = idf.compare(first, second, **options)
    assert idf.verify(json.loads(json.dumps(result.certificate)))["relation"] == result.relation
    assert result.relation in json.dumps(result.to_dict()) and "Relation: " in str(result)
    return result


def cumulants(parameter):
    point = idf.check_point(parameter)
    return {index: value for tensor in point.cumulants.values() for index, value in tensor.items()}


@pytest.mark.parametrize(
    ("first", "second", "options", "relation", "reasons"),
    [
        ("x->y", "y->x", {}, "distinguishable", "minor minor"),
        ("x->y", "y->x", GAUSSIAN, "equivalent", "flips flips"),
        ("x->y, a->b->c->a", "y->x, a->b->c->a", GAUSSIAN, "equivalent", "flips flips"),
        ("x->y, a->b->c->a", "y->x, a->b->c->a", {"orders": (3,)}, "equivalent", "count count"),
        ("x->y", "x->y->x", GAUSSIAN, "equivalent", "subgraph count"),
        ("x->y", "x->y->x", {}, "first_in_second", "subgraph minor"),
        ("x->y->z", "z, x->y", {}, "second_in_first", "minor subgraph"),
        # Markov equivalent, and yet told apart by the covariance.
        ("x->y->z", "z->y->x", GAUSSIAN, "distinguishable", "minor minor"),
        ("x->y->z", "z->y->x, z->x", GAUSSIAN, "first_in_second", "count minor"),
        # The collider is a limit of the chain's model, where two self-loops cancel.
        ("x->z, y->z", "x->z->y", {"orders": (2,)}, "distinguishable", "identity polynomial"),
        ("x->y, x|-|y", "x->y", GAUSSIAN, "second_in_first", "known_noise subgraph"),
        ("x->y->x, x->x", "x->y->x, y->y", {}, "distinguishable", "minor minor"),
        ("x->y", "y->x", {**GAUSSIAN, "interventions": ["cut:y"]}, "distinguishable", None),
    ],
)
def test_known_relations(first, second, options, relation, reasons):
    result = verified(first, second, **options)
    assert (result.relation, result.proof, result.stable) == (relation, "exact", True)
    assert reasons in (None, f"{result.first_in_second.reason} {result.second_in_first.reason}")


def agrees_with_dense_ranks(seeds, sizes):
    relations = set()
    for seed in seeds:
        rng = random.Random(seed)
        first, second, options = random_question(rng, rng.choice(sizes))
        try:
            result = verified(first, second, proof_time=seed % 2, **options)
        except idf.InputError as error:
            assert "is empty" in str(error)
            continue
        expected = (
            lies_in(first, second, *options.values()),
            lies_in(second, first, *options.values()),
        )
        assert (result.first_in_second.holds, result.second_in_first.holds) == expected, seed
        relations.add(result.relation)
    assert len(relations) == 4


def test_random_pairs_agree_with_dense_ranks():
    agrees_with_dense_ranks(range(40), (2, 3))


@pytest.mark.slow
def test_many_random_pairs_agree_with_dense_ranks():
    agrees_with_dense_ranks(range(40, 160), (3, 4))


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [("1->2", "2->1", {}), ("1->2->3", "3->2->1", GAUSSIAN), ("1->2->3", "1->2, 3->2", GAUSSIAN)],
)
def test_the_polynomial_vanishes_on_one_model_and_not_on_the_other(first, second, options):
    result = idf.compare(first, second, **options)

    def value(text, parameter):
        named = {"k_" + "_".join(index): v for index, v in cumulants(parameter).items()}
        named |= {f"c_{i}_{i}": v for i, v in enumerate(parameter.noise[2], 1)}
        return sympy.sympify(text).subs(named)

    (own,), (other,) = result.first_in_second.parameter, result.second_in_first.parameter
    polynomial = result.first_in_second.polynomial
    assert value(polynomial, own).is_nonzero and value(polynomial, other) == 0


@pytest.mark.parametrize("options", [GAUSSIAN, {"orders": (2,)}])
def test_an_inclusion_shows_a_pair_with_equal_cumulants(options):
    found = idf.compare("x->y->z->x", "x->y->z, x->z", **options).first_in_second
    (parameter,), (match,) = found.parameter, found.match
    assert cumulants(parameter) == cumulants(match)
    assert match.drift[0][2] == 0 != parameter.drift[0][2]
    assert "known_noise" not in options or parameter.noise == match.noise


def test_a_match_that_needs_a_negative_variance_is_shown():
    result = verified("x->y->z->x", "x->y->z", orders=(2,))
    found = result.first_in_second
    assert (found.holds, found.always_valid) == (True, False)
    assert "negative variance" in str(result)

    entries = cumulants(found.unmatched[0])
    sigma = sympy.Matrix(3, 3, lambda i, j: entries["xyz"[min(i, j)], "xyz"[max(i, j)]])
    a, b, c, d, e = unknowns = sympy.symbols("a:e")
    drift = sympy.Matrix([[a, 0, 0], [b, c, 0], [0, d, e]])
    noise = -(drift * sigma + sigma * drift.T)
    variances = sympy.symbols("v:3")
    (solution,) = sympy.solve(
        list(noise - sympy.diag(*variances)), [*unknowns, *variances], dict=True
    )
    first, second, third = (sympy.expand(solution.get(v, v)) for v in variances)
    assert {v for v in variances if v not in solution} == set(variances[1:])
    assert all(first.coeff(v) < 0 for v in (second, third))


def test_with_known_variances_every_match_is_valid():
    found = idf.compare("x->y->z->x", "x->y->z, x->z", **GAUSSIAN).first_in_second
    assert (found.always_valid, found.unmatched) == (True, None)


def test_an_identity_replaces_sampling():
    graphs = "gaussian-counterexample", "2->1, 3->1, 2->4, 3->4, 2->3"
    sampled, proved = verified(*graphs, proof_time=0, **GAUSSIAN), verified(*graphs, **GAUSSIAN)
    assert sampled.relation == proved.relation
    assert (sampled.proof, proved.proof) == ("probabilistic", "exact")
    assert 0 < sampled.error_bound < 2**-100 and proved.error_bound == 0


def test_each_environment_of_an_example_is_stable():
    graph = "x->y->z->x, y->x, x->x, z->z"
    result = verified(graph, "x->y->z->x", interventions=[("cut", "z")])
    untouched, cut = result.first_in_second.parameter
    assert cut.drift[:2] == untouched.drift[:2] and cut.drift[2][1] == 0
    for each in (untouched, cut):
        assert max(sympy.re(root) for root in sympy.Matrix(each.drift).charpoly().nroots()) < 0


def test_stability_is_certified_without_a_point():
    spring = "a->b->a, " + "->".join("bcdefghi") + ", " + ", ".join(f"{v}->{v}" for v in "bcdefghi")
    result = verified(spring, f"{spring}, i->c", orders=(2, 9), interventions=["cut:d"])
    assert (result.relation, result.stable) == ("first_in_second", True)
    certificate = result.certificate
    certificate["evidence"]["first_in_second"]["stability"] = None
    with pytest.raises(idf.CertificateError, match="stable"):
        idf.verify(certificate)


def test_nodes_are_matched_by_name():
    assert verified("a->b->c", "c, b->c, a->b").relation == "equivalent"


def test_large_graphs_are_compared_by_the_theorem_or_by_flips():
    path = "->".join(map(str, range(500)))
    result = verified(f"{path}, a->b", f"{path}, b->a")
    assert (result.relation, result.first_in_second.reason) == ("distinguishable", "theorem")
    result = verified(f"{path}, a->b", f"{path}, b->a", **GAUSSIAN)
    assert (result.relation, result.proof) == ("equivalent", "exact")
    with pytest.raises(idf.TooLargeError, match="one component at a time"):
        idf.compare(f"{path}, a->b", f"{path}, b->a", orders=(3,))


def test_a_parameter_is_shown_at_thirty_nodes():
    cycle = "->".join(map(str, [*range(30), 0]))
    (parameter,) = verified(
        cycle, "<-".join(cycle.split("->")), **GAUSSIAN
    ).first_in_second.parameter
    assert all(-row[i] > sum(map(abs, row)) + row[i] for i, row in enumerate(parameter.drift))
    assert isinstance(parameter.drift[1][0], Fraction) and parameter.drift[1][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a->b->c", "a->d, a->b"], "only the first has 'c', and only the second has 'd'"),
        (["a->b", "a->b, a->a"], "second graph is empty"),
        (["a->b->a, a->a", "a->b", "--intervene", "cut:b"], "Under intervention 1"),
        (["a->b", "b->a", "--intervene", "cut:q"], "no node 'q'"),
        (["-", "-"], "standard input"),
    ],
)
def test_what_cannot_be_compared_is_refused(cli, arguments, words):
    outcome = cli("compare", *arguments)
    assert outcome.status == 2 and words in outcome.err


def test_hidden_nodes_are_refused():
    hidden = idf.Graph.from_names([("a", "b")], hidden=["a"])
    for job in (lambda: idf.compare("a->b", hidden), lambda: idf.equivalent_graphs(hidden)):
        with pytest.raises(idf.InputError, match="hidden"):
            job()


def test_the_command_writes_a_certificate_that_verify_explains(cli, tmp_path):
    outcome = cli("compare", "x->y", "y->x", "--json", "--certificate", tmp_path / "c.json")
    assert outcome.json["relation"] == "distinguishable"
    assert idf.read_graph(outcome.json["second"]).edges == (("x", "x"), ("y", "x"), ("y", "y"))
    checked = cli("verify", tmp_path / "c.json")
    assert checked.status == 0 and "does not lie in the second" in checked.out


def report(result):
    return " ".join(str(result).split())


def test_a_match_that_always_needs_a_variance_of_zero_is_shown():
    """Without a self-loop at y, its variance is a multiple of a covariance that is zero."""
    result = verified("x, y", "x->y->x, x->x", orders=(2,))
    found = result.first_in_second
    assert (found.holds, found.always_valid, found.negative_nodes) == (True, False, ("y",))
    assert "needs a variance of 0" in report(result) and "this variance" in result.latex()


@pytest.mark.parametrize("options", [GAUSSIAN, {"orders": (2,)}])
def test_the_written_count_leaves_out_the_components_that_agree(options):
    graphs = "x->y->z->x, a->b->c->d->e", "x->y->z, x->z, a->b->c->d->e"
    found = verified(*graphs, **options)
    assert found.first_in_second.reason == "count"
    text = " ".join(found.latex().split())
    unknowns, rows, dimension = map(
        int, re.search(r"Take (\d+) unk.*? only (\d+) eq.*? at least (-?\d+)", text).groups()
    )
    # Six edges, and the factor of the known noise or three variances, in six covariances.
    assert (unknowns, rows, dimension) == ((7, 6, 1) if "known_noise" in options else (9, 6, 3))
    assert "serves there" in text


def test_a_refutation_says_when_it_rests_on_the_known_noise():
    """With other noise, y->x gives every covariance of two nodes."""
    assert "of the first with the same known noise." in report(
        idf.compare("x->y, x|-|y", "y->x", **GAUSSIAN)
    )
    assert "same known noise" not in report(idf.compare("x->y", "y->x"))


def test_known_variances_do_not_vouch_for_the_higher_noise():
    blunt = [tuple(nodes) for nodes in ("xxxy", "xxyy", "xyyy")]
    second = idf.Graph.from_names([tuple(e) for e in ("yx", "xx", "yy")], blunt_edges=blunt)
    result = verified("x->y", second, orders=(2, 4), known_noise=(2,))
    assert result.first_in_second.always_valid
    assert "noise of order 4 is not shown" in report(result)


def test_self_loops_added_to_one_graph_alone_are_pointed_out():
    note = "the second graph was given every self-loop, while the first has only those"
    assert note in report(idf.compare("x->y->x, x->x", "x->y->x"))
    assert "given every self-loop" not in report(idf.compare("x->y, x->x, y->y", "y->x"))
