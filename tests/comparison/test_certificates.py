"""The verifier accepts the stored comparisons, and refuses them once they are false."""

import copy
import json
from pathlib import Path

import pytest

import identifiability as idf
from identifiability.certificates.verifier import verify

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
SAMPLES = {
    path.stem.removeprefix("comparison-1-"): json.loads(path.read_text("utf-8"))
    for path in sorted((Path(__file__).parents[1] / "samples").glob("comparison-1-*.json"))
}


def test_the_samples_are_valid_and_show_every_argument_and_example():
    claims = [
        verify(sample)[key]
        for sample in SAMPLES.values()
        for key in ("first_in_second", "second_in_first")
    ]
    assert len({claim["by"] for claim in claims}) == 9
    assert all(
        any(claim[part] for claim in claims) for part in ("pair", "polynomial", "negative_variance")
    )


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path, value


def altered(certificate, path, value):
    result = place = copy.deepcopy(certificate)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return result


@pytest.mark.parametrize("name", ["minor", "count", "resonance", "flips"])
def test_no_number_of_the_evidence_can_be_changed(name):
    numbers = [
        (path, text)
        for path, text in leaves(SAMPLES[name]["evidence"], ("evidence",))
        if isinstance(text, str) and text.lstrip("-").replace("/", "").isdigit()
    ]
    assert len(numbers) > 20
    for path, text in numbers:
        with pytest.raises(idf.CertificateError):
            verify(altered(SAMPLES[name], path, text.lstrip("-") + "7"))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_value_of_the_wrong_kind_is_refused_without_a_crash(name):
    everything = list(leaves(SAMPLES[name]))
    for path, value in everything[:: len(everything) // 25 + 1]:
        with pytest.raises(idf.CertificateError):
            verify(altered(SAMPLES[name], path, [{"x": value}]))


def forged(first, second, argument, holds, **options):
    """The true certificate, with another argument and answer for the first direction."""
    certificate = idf.compare(first, second, **options).certificate
    claim, evidence = certificate["claim"], certificate["evidence"]["first_in_second"]
    evidence |= {"argument": argument, "pair": None, "negative_variance": None, "polynomial": None}
    claim["first_in_second"] = dict.fromkeys(claim["first_in_second"], False)
    claim["first_in_second"] |= {"holds": holds, "by": argument["by"]}
    relations = [["distinguishable", "second_in_first"], ["first_in_second", "equivalent"]]
    claim["relation"] = relations[holds][claim["second_in_first"]["holds"]]
    return certificate


def identity(holds, vectors=(), resonance=None):
    return {
        "by": "identity",
        "holds": holds,
        "vectors": list(vectors),
        "lemmas": [],
        "resonance": resonance,
    }


ALL = ["m_1_1", "m_1_2", "m_2_2", "c"]


@pytest.mark.parametrize(
    ("first", "second", "options", "argument", "holds", "reason"),
    [
        ("1->2", "2->1", {}, {"by": "subgraph"}, True, "an edge that the other lacks"),
        ("1->2, 1|-|2", "1->2", {}, {"by": "subgraph"}, True, "an edge that the other lacks"),
        ("1->2, 1|-|2", "1->2", GAUSSIAN, {"by": "count"}, True, "cannot have the known noise"),
        ("1->2", "2->1", {}, {"by": "flips", "edges": [["1", "2"]]}, True, "order 2 alone"),
        (
            "1->2->3",
            "2->1, 2->3",
            GAUSSIAN,
            {"by": "flips", "edges": [["1", "2"]]},
            True,
            "cannot be",
        ),
        ("1->2", "2->1", {}, {"by": "count"}, True, "No solution at the point"),
        ("1->2->3", "3->2->1", GAUSSIAN, {"by": "sampling", "holds": True}, True, "fresh random"),
        ("1->2", "2->1", {}, identity(True), True, "give no parameter"),
        ("1->2", "2->1", {}, identity(True, [{"m_1_1": {"1": "1"}}]), True, "not shown to solve"),
        ("1->2", "2->1", GAUSSIAN, {"by": "theorem"}, False, "a higher order"),
        ("1->2", "1->2->1", {}, {"by": "theorem"}, False, "is a subgraph"),
        ("1->2", "2->1, 1|-|2", {}, {"by": "theorem"}, False, "diagonal noise"),
        ("1->2", "2->1", GAUSSIAN, {"by": "known_noise"}, False, "allows the known noise"),
        ("1->2", "2->1", GAUSSIAN, {"by": "minor", "unknowns": ALL}, False, "need not vanish"),
        ("1->2", "2->1", GAUSSIAN, {"by": "minor", "unknowns": ["c"]}, False, "need not vanish"),
        ("1, 2", "2->1", {}, {"by": "minor", "unknowns": ["m_1_2"]}, False, "can have the zeros"),
        ("1->2", "2->1", GAUSSIAN, {"by": "sampling", "holds": False}, False, "fresh random"),
        ("1->2", "2->1", GAUSSIAN, {"by": "polynomial"}, False, "polynomial is missing"),
        ("1->2", "2->1", GAUSSIAN, identity(False, resonance="k_1_2"), False, "do not span"),
    ],
)
def test_a_false_answer_is_refused_whatever_its_argument(
    first, second, options, argument, holds, reason
):
    with pytest.raises(idf.CertificateError, match=reason):
        verify(forged(first, second, argument, holds, **options))


def test_an_unstable_point_is_not_accepted_as_stable():
    """The negative of a parameter has the same cumulants."""
    certificate = copy.deepcopy(SAMPLES["minor"])
    point = certificate["evidence"]["first_in_second"]["point"]
    point["parameter"] = {name: str(-int(value)) for name, value in point["parameter"].items()}
    with pytest.raises(idf.CertificateError, match="real part 0 or more"):
        verify(certificate)


def test_noise_that_is_not_positive_definite_is_refused():
    certificate = idf.compare("1, 2, 1|-|2", "1, 2", **GAUSSIAN).certificate
    point = certificate["evidence"]["first_in_second"]["point"]
    point["parameter"] = {"m_1_1": "-1", "m_2_2": "-1", "c_1_1": "2", "c_2_2": "2", "c_1_2": "4"}
    point["cumulants"] = ["1", "2", "1"]
    with pytest.raises(idf.CertificateError, match="not positive definite"):
        verify(certificate)
