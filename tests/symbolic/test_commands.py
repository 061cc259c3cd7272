import json
import sys

import pytest

import identifiability as idf
from identifiability.model.indices import all_arcs

COMPLETE_3 = "1->2, 2->1, 1->3, 3->1, 2->3, 3->2"
COMPLETE_6 = ", ".join(f"{a}->{b}" for a, b in all_arcs(6))


def test_cumulants_as_text_latex_and_json(cli):
    arguments = ("cumulants", "1->2", "--entry", "2, 1, 1")
    assert "K[1,1,2] = c3_1*m_2_1/(3*m_1_1*(2*m_1_1 + m_2_2))" in cli(*arguments).out
    assert (
        r"\mathcal{K}_{112} = \frac{c^{(3)}_{1} m_{21}}{3 m_{11} \left(2 m_{11} + m_{22}\right)}"
        in cli(*arguments, "--latex").out
    )
    (entry,) = cli(*arguments, "--set", "m_*=-1, m_2_1=1/2", "--json").json["entries"]
    assert (entry["index"], entry["formula"]) == (["1", "1", "2"], "c3_1/18")


def test_long_output_is_summarised_and_written_whole(cli, tmp_path):
    outcome = cli("cumulants", COMPLETE_3, "--order", 3, "--out", tmp_path / "all.txt")
    whole = (tmp_path / "all.txt").read_text()
    assert "terms]" in outcome.out and "summary" in outcome.out and len(outcome.out) < 10_000
    assert "terms]" not in whole and "summary" not in whole
    for entry in cli("cumulants", COMPLETE_3, "--order", 3, "--json").json["entries"]:
        assert entry["formula"] in whole


def test_the_time_limit_suggests_a_smaller_job(cli):
    outcome = cli("cumulants", COMPLETE_6, "--order", 3, "--time-limit", 0.3)
    assert outcome.status == 3 and "--entry" in outcome.err and "--set" in outcome.err


@pytest.mark.skipif(sys.platform != "linux", reason="needs an enforced address space limit")
def test_the_memory_limit_suggests_a_smaller_job(cli):
    outcome = cli("cumulants", COMPLETE_6, "--order", 3, "--memory-limit", 0.01)
    assert outcome.status == 2 and "memory" in outcome.err and "--set" in outcome.err


@pytest.mark.parametrize(
    "arguments",
    [
        ("equations", "->".join(map(str, range(20)))),
        ("equations", "->".join(map(str, range(40))), "--show", "b"),
        ("zeta", "->".join(map(str, range(300))), "--proof", "known-noise"),
        ("zeta", "->".join(map(str, range(300))), "--proof", "components"),
        ("reproduce",),
    ],
)
def test_every_command_keeps_its_time_limit(cli, arguments):
    outcome = cli(*arguments, "--time-limit", 0.01)
    assert outcome.status == 3 and "time limit" in outcome.err


def test_the_proofs_refuse_a_hidden_node():
    graph = idf.Graph.from_names([("h", "a"), ("h", "b")], hidden=["h"])
    for proof in idf.zeta_determinant, idf.components_proof, idf.known_noise_proof:
        with pytest.raises(idf.InputError, match="marks h as hidden"):
            proof(graph)


def test_a_child_process_returns_formulas_and_errors(cli):
    chain = ", ".join(f"{n}->{n + 1}" for n in range(1, 60))
    assert "Sigma[1,2] = c2_1*m_2_1/" in cli("cumulants", chain, "--entry", "1,2").out
    assert "singular" in cli("cumulants", chain, "--entry", "1,2", "--set", "m_1_1=0").err


def test_names_stay_text_in_latex(cli):
    graph = '"a_1%" -> "$b,c"'
    for arguments in (
        ("cumulants", graph, "--entry", 'a_1%,"$b,c"'),
        ("zeta", graph),
        ("equations", graph),
        ("treks", graph, "a_1%", "$b,c"),
    ):
        lines = cli(*arguments, "--latex").out.splitlines()
        body = "\n".join(line for line in lines if not line.startswith("%"))
        assert r"a\_1\%" in body and "a_1%" not in body
        assert body.count("$") == body.count(r"\$")


def test_treks_are_listed_summed_or_absent(cli):
    listing = cli("treks", "1->3, 4->2, 3->4, 2->3, 3->2, 1 |-| 2", 1, 2, "--max-length", 2)
    assert all(trek in listing.out for trek in ("1 |-| 2 ", "1 -> 3 -> 2", "1 |-| 2 -> 3 -> 2"))
    found = cli("treks", "1->2, 2->1", 1, 2, "--json").json
    assert (found["endless"], found["max_length"], found["count"]) == (True, 6, len(found["treks"]))
    assert "Sigma[1,3] = 0" in cli("treks", "1->2, 3->2", 1, 3).out
    assert cli("treks", "1->2, 3->2", "--json").json["zeros"] == [["1", "3"]]
    total = cli("treks", "1->2", 2, 2, "--rule", "unit", "--json").json
    assert (total["formula"], total["complete"]) == ("3/2*zeta + 27/4*zeta^3", True)


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        (("1->2, 2->3", "--full", "--drop", "2", "--polytree", "1->2->3"), "up_to_scale"),
        (("1->2, 3", "--proof", "components"), "up_to_component_scales"),
        (("1->2, 2->1", "--proof", "known-noise", "--order", "4"), "identifiable"),
    ],
)
def test_each_proof_writes_a_certificate(cli, tmp_path, arguments, verdict):
    path = tmp_path / "proof.json"
    assert "Conclusion" in cli("zeta", *arguments, "--certificate", path).out
    assert json.loads(path.read_text())["claim"]["verdict"] == verdict
    assert cli("zeta", *arguments, "--json").json["verdict"] == verdict
    assert cli("verify", path).status == 0


def test_equations(cli):
    assert cli("equations", "1->2", "--show", "b", "--json").json["matrix"][2] == [
        "0",
        "2*m_2_1",
        "2*m_2_2",
    ]
    found = cli("equations", "1->2", "--show", "a", "--set", "m_*=-1, c*=2", "--json").json
    assert found["matrix"][0] == ["2", "0", "-1", "0"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cumulants", "1->2", "--set", "m_2_1"), "NAME=VALUE"),
        (("cumulants", "1->2", "--set", "m_2_1=1,m_2_1=2"), "two values"),
        (("cumulants", "raf->mek", "--entry", "raf,mekk"), "Did you mean 'mek'"),
        (("cumulants", "1->2", "--entry", ""), "has 2 nodes"),
        (("treks", "1->2", "1"), "2 to 12 ends"),
        (("treks", "1->2", "1", "2", "--set", "m_2_1=1"), "no effect"),
        (("equations", "1->2", "--order", "3"), "--orders"),
        (("zeta", "1->2", "--proof", "components", "--full"), "no effect"),
        (("zeta", "1->2, 3"), "check"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
