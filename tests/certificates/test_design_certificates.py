"""The verifier refuses what a design's evidence does not prove, and says what it leaves open."""

import copy
import json
from functools import cache
from pathlib import Path

import pytest

import identifiability as idf

SAMPLES = Path(__file__).parent.parent / "samples"
HIDDEN = {"hidden": ["h"], "proof_time": 0}
NOISE = {"orders": (2,), "interventions": ["noise:2"]}
CASES = {
    "scalings": ("x->y->z->w->x", {"measurement_error": True}),
    "local": ("x->h->y", HIDDEN),
    "cover": ("z->x->y, h->x, h->y", HIDDEN),
    "kernel": ("1->2, 1->3", NOISE),
    "sampling": ("1->2, 1->3", NOISE | {"proof_time": 0}),
    "empty": ("a->b, b->a, a->a", {"interventions": ["cut:b"]}),
    "joint": ("a->b, b->a, a->a", {"interventions": ["hard:b"]}),
}


@cache
def _certificate(case):
    graph, options = CASES[case]
    return idf.check(graph, **options).certificate


def certificate_of(case):
    return copy.deepcopy(_certificate(case))


def refusal(certificate):
    with pytest.raises(idf.CertificateError) as caught:
        idf.verify(certificate)
    return str(caught.value)


@pytest.mark.parametrize("method", ["scalings", "cover", "kernel", "sampling"])
def test_each_argument_for_the_rank_is_used_and_accepted(method):
    certificate = certificate_of(method)
    assert certificate["evidence"]["rank"]["by"] == method
    assert idf.verify(certificate) == certificate["claim"]


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("design-*.json")), ids=lambda p: p.stem)
def test_stored_certificates_still_open(sample):
    certificate = json.loads(sample.read_text())
    assert idf.verify(certificate) == certificate["claim"]


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("local", {"verdict": "up_to_scale"}),
        ("local", {"verdict": "up_to_scale", "solutions": 1}),
        ("local", {"noise_identified": True}),
        ("local", {"hidden": []}),
        ("local", {"identified_products": [{"numerator": [["x", "h"]], "denominator": []}]}),
        ("cover", {"free_dimensions": 0}),
        ("cover", {"identified_edges": [["x", "y"]]}),
        ("cover", {"measurement_error": ["z"]}),
        ("cover", {"known_edges": [["x", "y"]]}),
        ("scalings", {"rank_all_columns": 15}),
        ("scalings", {"equal_noise": [2]}),
        ("kernel", {"interventions": [["cut", ["1"]]]}),
        ("sampling", {"proof": "exact", "error_bound": 0, "probabilistic_parts": []}),
        ("empty", {"interventions": [["hard", ["b"]]]}),
        ("joint", {"interventions": [["cut", ["b"]]]}),
    ],
)
def test_a_changed_claim_is_refused(case, changes):
    certificate = certificate_of(case)
    certificate["claim"] |= changes
    assert refusal(certificate)


def test_local_stages_do_not_pass_for_linear_ones():
    certificate = certificate_of("local")
    claim, evidence = certificate["claim"], certificate["evidence"]
    evidence["unique"], evidence["twins"] = evidence["classes"]["chains"], None
    claim |= {
        "verdict": "up_to_scale",
        "solutions": 1,
        "ratio_classes": claim["local_ratio_classes"],
    }
    assert "do not determine it" in refusal(certificate)


def test_uniqueness_on_the_word_of_a_groebner_basis_must_be_marked_as_unchecked(cli, tmp_path):
    certificate = certificate_of("local")
    claim, evidence = certificate["claim"], certificate["evidence"]
    claim |= {
        "verdict": "up_to_scale",
        "solutions": 1,
        "ratio_classes": claim["local_ratio_classes"],
    }
    evidence["groebner"] = {"points": 2}
    assert "Twins contradict" in refusal(certificate)
    evidence["twins"] = None
    assert "proof" in refusal(certificate)
    parts = ["verdict", "solutions", "ratio_classes"]
    claim |= {"proof": "probabilistic", "error_bound": None}
    claim |= {"probabilistic_parts": parts, "unchecked_parts": parts}
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    assert "NOT rechecked: verdict" in " ".join(cli("verify", tmp_path / "c.json").out.split())


def test_a_special_point_does_not_prove_a_no():
    """With equal self-loops the rank falls, and no argument for that rank can hold."""
    from identifiability.formats.models import read_model
    from identifiability.generic.designs import arguments
    from identifiability.generic.designs.findings import DesignFindings
    from identifiability.generic.designs.system import DesignSystem
    from identifiability.generic.designs.tangent import tangent_at
    from identifiability.stability.joint import decide_joint_stability

    model = read_model(idf.read_graph("1->2, 2->1"), (2, 3), known_edges="1->1")
    prime = 2**61 - 1
    loops = {q: prime - 2 for q in model.parameters if q.role == "m" and len(set(q.where)) == 1}
    tangent = tangent_at(DesignSystem(model), dict.fromkeys(model.parameters, 1) | loops, prime)
    answer = arguments._at_point(tangent)
    findings = DesignFindings(model, (), decide_joint_stability(model), answer)
    certificate = idf.CheckResult._of(findings).certificate
    assert certificate["claim"]["verdict"] == "not_identifiable"
    assert "fresh random point" in refusal(certificate)
    for cover in ([], list(certificate["evidence"]["point"]["values"])):
        certificate["evidence"]["rank"] = {"by": "cover", "gauge": [], "columns": cover}
        assert "upper bound" in refusal(certificate)


@pytest.mark.parametrize(
    ("case", "path", "value", "reason"),
    [
        ("cover", ("point", "values", "k_1_2"), "5", "equation fails"),
        ("cover", ("point", "prime"), str(2**61 + 1), "not prime"),
        ("cover", ("rank", "gauge"), ["m_1_1", "m_2_2"], "No scaling"),
        ("cover", ("classes", "chains"), [], "not shown"),
        ("cover", ("rank",), None, "needs an argument"),
        ("cover", ("classes",), {"by": "scalings"}, "more than scalings"),
        ("kernel", ("rank", "vectors", 0, "m_1_1"), {"m_2_2": "7"}, "not shown to lie"),
        ("kernel", ("rank", "vectors"), [], "upper bound"),
        ("local", ("twins", "second", "m_1_1"), "-77", "not those of"),
        (
            "local",
            ("twins", "invariant"),
            {"numerator": [["x", "h"]], "denominator": []},
            "changes",
        ),
        ("joint", ("stability", "matrix", "entries"), [], "real part"),
        ("empty", ("stability", "environment"), 0, ""),
    ],
)
def test_changed_evidence_is_refused(case, path, value, reason):
    certificate = certificate_of(case)
    holder = certificate["evidence"]
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    assert reason in refusal(certificate)
