"""What `verify` takes, and what it says of a valid certificate."""

import json
from pathlib import Path

import pytest

import identifiability as idf
from identifiability.report.render import as_text
from identifiability.report.verify import explain

SAMPLES = Path(__file__).parents[1] / "samples"


def sample(name):
    return json.loads((SAMPLES / f"{name}.json").read_text("utf-8"))


def report(certificate):
    return " ".join(as_text(explain(certificate, str)).split())


def test_it_takes_a_result_a_path_text_or_a_dictionary(tmp_path):
    result = idf.check("a->b")
    (path := tmp_path / "proof.json").write_text(json.dumps(result.certificate))
    for given in (result, result.certificate, path, str(path), path.read_text()):
        assert idf.verify(given) == result.certificate["claim"]


def test_what_is_no_certificate_at_all_is_not_a_false_proof(tmp_path):
    (tmp_path / "cut.json").write_text('{"format": 1, "cl')
    for given in (tmp_path / "none.json", "none.json", tmp_path / "cut.json", idf.a_off("1->2")):
        with pytest.raises(idf.InputError):
            idf.verify(given)


def test_a_false_proof_in_a_file_is_refused(tmp_path):
    certificate = sample("verdict-1-scalings")
    certificate["claim"]["rank"] += 1
    (tmp_path / "false.json").write_text(json.dumps(certificate))
    with pytest.raises(idf.CertificateError):
        idf.verify(tmp_path / "false.json")


@pytest.mark.parametrize("name", ["verdict-1-scalings", "verdict-1-theorem", "proof_zeta"])
def test_a_positive_claim_reads_as_one(name):
    text = report(sample(name))
    assert "M is identifiable up to" in text and "Every edge is determined" in text
    assert "none" not in text


def test_exact_arithmetic_is_credited_only_with_what_it_shows():
    point, unsettled = sample("point"), sample("verdict-1-scalings")
    assert "Exact arithmetic confirms" in report(point)
    assert "Exact arithmetic confirms" in report(unsettled)
    point["evidence"]["generic"] = sample("verdict-1-sampling")
    point["claim"]["generic_proof"] = "probabilistic"
    unsettled["claim"]["stable"] = None
    for certificate, opening in [
        (point, "generic ranks are probabilistic, with a chance of error of at most 2^-143"),
        (unsettled, "only if the graph has a stable matrix"),
        (sample("verdict-1-sampling"), "it is probabilistic"),
        (sample("verdict-1-theorem"), "by a theorem"),
    ]:
        assert opening in report(certificate).partition("Claim")[0]
        assert "Exact" not in report(certificate)


def test_no_part_of_a_claim_is_hidden():
    certificate = sample("verdict-1-cover")
    certificate["claim"]["further_nodes"] = ["u", "v"]
    assert "Further nodes: [u, v]." in report(certificate)
    certificate["evidence"]["kind"] = "another"
    assert "Rank all columns: 6." in report(certificate)
