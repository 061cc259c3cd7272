"""The verifier refuses whatever is no longer true, and never crashes."""

import copy
import json
from functools import cache
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DenseModel

import identifiability as idf
from identifiability.certificates.schema.claims import read_graph
from identifiability.certificates.schema.verdict import CLAIM_KEYS
from identifiability.equations.modular_solver import solve_modular
from identifiability.generic.random_points import ModularPoint

SAMPLES = Path(__file__).parent.parent / "samples"
GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
CASES = {
    "scalings": ("first-figure", {}),
    "rows": ("1->2, 2->1", GAUSSIAN),
    "cover": ("1->2, 2->1, 3", GAUSSIAN),
    "kernel": ("gaussian-counterexample", GAUSSIAN),
    "sampling": ("gaussian-counterexample", GAUSSIAN | {"proof_time": 0}),
    "lemmas": ("1->2, 3->4, 1|-|3, 2|-|4", {"orders": (2,)}),
    "loops": ("missing-two-loops", {}),
    "theorem": ("1->2, 3", {"method": "theorem"}),
    "empty": ("1->2, 2->2", {}),
}


@cache
def result_of(case):
    graph, options = CASES[case]
    return idf.check(graph, **options)


def refusal(certificate):
    with pytest.raises(idf.CertificateError) as caught:
        idf.verify(certificate)
    return str(caught.value)


@pytest.mark.parametrize("method", ["scalings", "rows", "cover", "kernel", "sampling"])
def test_each_kind_of_upper_bound_is_used_and_accepted(method):
    certificate = result_of(method).certificate
    assert certificate["evidence"]["rank"]["by"] == method
    assert idf.verify(certificate) == certificate["claim"]


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("verdict-*.json")), ids=lambda p: p.stem)
def test_stored_certificates_still_open(sample):
    certificate = json.loads(sample.read_text())
    assert idf.verify(certificate) == certificate["claim"]


def alterations(key, value):
    if key in ("verdict", "proof", "method"):
        words = ["identifiable", "up_to_scale", "up_to_component_scales", "not_identifiable"]
        words += ["empty_model", "undecided", "exact", "probabilistic", "theorem", "computation"]
        return [word for word in words if word != value]
    if key == "stable":
        return [other for other in (True, False, None) if other is not value] + [1]
    if key in ("orders", "known_noise"):
        return [[*value, 5]] if value == [] or key == "known_noise" else [[], [1, *value]]
    if key == "blunt_edges":
        return [[["1", "nobody"]]]
    if isinstance(value, list):
        return [value[1:], value + value[:1]] if value else [[["1", "2"]]]
    return [3] if value is None else [value + 1, value - 1, value / 2 + 1e-40, str(value)]


@pytest.mark.parametrize(
    ("case", "key"),
    # An empty model stays empty with fewer edges, so that alteration leaves the claim true.
    [pair for pair in product(CASES, CLAIM_KEYS) if pair != ("empty", "edges")],
)
def test_every_key_of_the_claim_is_checked(case, key):
    for altered in alterations(key, result_of(case).certificate["claim"][key]):
        certificate = result_of(case).certificate
        certificate["claim"][key] = altered
        assert refusal(certificate)


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        (("prime",), str(2**61 + 1), "not prime"),
        (("prime",), "7", "must exceed"),
        (("drift", 0, 1), "1", "off the graph"),
        (("drift", 0, 0), "1", "fails at the point"),
        (("noise", "3", 0), "1", "fails at the point"),
        (("cumulants", "2", 3), "1", "fails at the point"),
        (("cumulants", "2", 3), 1, "strings"),
    ],
)
def test_a_damaged_point_is_refused_with_the_reason(path, value, reason):
    certificate = result_of("scalings").certificate
    replace(certificate["evidence"]["point"], path, value)
    assert reason in refusal(certificate)


def test_a_solution_that_is_not_the_only_one_is_refused():
    certificate = idf.check("1, 2", orders=(2,)).certificate
    minus = str(int(certificate["evidence"]["point"]["prime"]) - 1)
    certificate["evidence"]["point"] |= {
        "drift": [["1", "0"], ["0", minus]],
        "noise": {"2": ["0", "0"]},
        "cumulants": {"2": ["0", "1", "0"]},
    }
    assert "no unique solution" in refusal(certificate)


@pytest.mark.parametrize(
    "proof",
    [{"by": "scalings"}, {"by": "rows"}, {"by": "cover", "rows": []}, {"by": "sampling"}],
    ids=lambda proof: proof["by"],
)
def test_an_exceptional_point_cannot_pass_for_a_generic_one(proof):
    certificate = idf.check("1->2, 2->1").certificate
    prime = int(certificate["evidence"]["point"]["prime"])
    drift, noise, cumulants = [[prime - 2, 1], [1, prime - 2]], {}, {}
    for order in (2, 3):
        ones = {(0,) * order: 1, (1,) * order: 1}
        noise, cumulants = noise | ones, cumulants | solve_modular(drift, ones, order, prime)
    certificate["evidence"] |= {
        "point": ModularPoint(prime, drift, noise, cumulants).evidence(),
        "rank": proof,
        "classes": {"by": "sampling"},
        "rank_all_columns": None,
    }
    certificate["claim"] |= {"verdict": "not_identifiable", "rank": 2, "rank_all_columns": None}
    reason = refusal(certificate)
    assert "fresh random point" in reason if proof["by"] == "sampling" else "upper bound" in reason


def test_a_probabilistic_claim_cannot_be_relabelled_exact():
    certificate = result_of("sampling").certificate
    certificate["claim"] |= {"proof": "exact", "error_bound": 0}
    assert "proof" in refusal(certificate)


def test_kernel_vectors_and_lemmas_are_identities():
    certificate = result_of("kernel").certificate
    certificate["evidence"]["rank"]["vectors"][0][0][2]["1"] = "1"
    assert "not shown to lie in the kernel" in refusal(certificate)
    certificate = result_of("kernel").certificate
    certificate["evidence"]["rank"]["vectors"] = [[]]
    assert "upper bound" in refusal(certificate)
    for part, value, reason in [
        ("statement", {"1": "1"}, "does not follow"),
        ("multiplier", {}, "is 0 at the point"),
        ("combination", [[10**6, {"1": "1"}]], "does not precede"),
    ]:
        certificate = result_of("lemmas").certificate
        certificate["evidence"]["rank"]["lemmas"][0][part] = value
        assert reason in refusal(certificate)


def test_a_theorem_needs_its_hypotheses():
    certificate = result_of("theorem").certificate
    assert "connected" in refusal(
        certificate | {"evidence": certificate["evidence"] | {"theorem": "main"}}
    )
    certificate["claim"]["blunt_edges"] = [["1", "2"]]
    assert "diagonal noise" in refusal(certificate)


def test_a_later_format_asks_for_an_upgrade():
    assert "upgrade" in refusal(result_of("rows").certificate | {"format": 2})


def test_the_work_that_a_certificate_may_demand_is_limited():
    certificate = idf.check(", ".join(f"{i}->{i + 1}" for i in range(300))).certificate
    small = result_of("scalings").certificate["evidence"]
    certificate["claim"]["method"], certificate["evidence"] = "computation", small
    with pytest.raises(idf.TooLargeError):
        idf.verify(certificate)


def paths(value, prefix=()):
    yield prefix
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 3)):
            yield from paths(value[key], (*prefix, key))


def replace(value, path, new):
    for key in path[:-1]:
        value = value[key]
    if new == "delete":
        del value[path[-1]]
    else:
        value[path[-1]] = copy.deepcopy(new)


JUNK = [
    "delete",
    None,
    True,
    0,
    -1,
    2,
    10**30,
    0.5,
    "",
    "0",
    "1",
    "-1/0",
    "²",
    [],
    [[]],
    {},
    {"1": []},
]


@settings(max_examples=600)
@given(st.sampled_from(sorted(CASES)), st.data())
def test_a_damaged_certificate_is_refused_or_still_true(case, data):
    certificate = result_of(case).certificate
    path = data.draw(st.sampled_from(list(paths(certificate))[1:]))
    replace(certificate, path, data.draw(st.sampled_from(JUNK)))
    try:
        claim = idf.verify(certificate)
    except (idf.CertificateError, idf.TooLargeError):
        return
    graph = read_graph(claim)
    if claim["verdict"] == "empty_model":
        assert idf.check(graph, self_loops="listed").verdict == "empty_model"
    else:
        model = DenseModel(graph, claim["orders"], claim["known_noise"])
        assert (claim["rank"], claim["rank_all_columns"]) == model.ranks()


@pytest.mark.parametrize("name", ["steps", "crowded", "joins", "ties", "excess"])
def test_evidence_for_any_size_of_the_wrong_kind_is_refused_wherever_it_stands(name):
    text = (SAMPLES / f"verdict-1-{name}.json").read_text()
    for path in list(paths(json.loads(text)["evidence"]))[1:]:
        for junk in (True, -1, "x", {"a": 1}, [[None]]):
            certificate = json.loads(text)
            replace(certificate["evidence"], path, junk)
            assert refusal(certificate), (path, junk)


def test_a_product_of_polynomials_may_not_exhaust_memory():
    certificate = result_of("lemmas").certificate
    large = {f"m_1_1^{i}*m_2_2^{j}*k_1_1^{k}": "1" for i, j, k in product(range(1, 21), repeat=3)}
    certificate["evidence"]["rank"]["lemmas"][0] |= {"statement": large, "multiplier": large}
    with pytest.raises(idf.TooLargeError):
        idf.verify(certificate)
