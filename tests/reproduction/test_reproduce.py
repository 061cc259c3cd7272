import pytest

from identifiability.reproduction import api, identification
from identifiability.reproduction.comparison import closely, exactly, in_every_case, misprint


@pytest.mark.slow
def test_the_paper_is_reproduced_apart_from_its_known_misprints(cli):
    outcome = cli("reproduce", "--json")
    assert [item for item in outcome.json["statements"] if item["status"] == "differs"] == []
    assert (outcome.status, outcome.json["counts"]["misprint"]) == (0, 10)


def test_a_wrong_computation_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(api, "_TOPICS", {"example": identification.two_node_example})
    monkeypatch.setattr(identification, "at_zeta", lambda *_: identification.ZETA)
    outcome = cli("reproduce")
    assert outcome.status == 1
    assert "DIFFERS" in outcome.out


def test_every_kind_of_comparison_can_fail():
    failures = [
        exactly("", [1, 2], [1, 3]),
        closely("", 1.0, 1.001),
        in_every_case("", [True, False]),
        misprint("", printed=1, corrected=2, computed=3, note=""),
        misprint("", printed=1, corrected=2, computed=1, note=""),
    ]
    assert {failure.status for failure in failures} == {"differs"}
