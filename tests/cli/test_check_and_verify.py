import json
import signal
import subprocess
import sys

import pytest

import identifiability as idf
from identifiability.certificates.schema.verdict import CLAIM_KEYS

LONG_PATH = ", ".join(f"{i}->{i + 1}" for i in range(200))


def test_check_then_verify(cli, tmp_path):
    path = tmp_path / "proof.json"
    checked = cli("check", "first-figure", "--certificate", path, "--json")
    assert (checked.status, checked.json["rank"]) == (0, 8)
    assert {key: checked.json[key] for key in CLAIM_KEYS} == json.loads(path.read_text())["claim"]
    assert "valid" in cli("verify", path).out
    path.write_text(path.read_text().replace('"rank": 8', '"rank": 9'))
    refused = cli("verify", path, "--json")
    assert (refused.status, refused.json["valid"]) == (1, False)
    assert "the evidence shows 8" in refused.err


def test_the_report_is_short_unless_the_full_one_is_asked_for(cli):
    short, full = (cli("check", "raf->mek->erk->raf", *flag).out for flag in ([], ["--full"]))
    assert short.startswith("Verdict: identifiable up to scale (exact")
    assert len(short.splitlines()) <= 10
    assert short.index("Read as") < short.index("Assumed") < short.index("Reason")
    assert "prime" in full and "prime" not in short
    assert full.index("Evidence") < full.index("Main theorem")


def test_a_no_shows_what_is_undetermined_and_the_twins_as_matrices(cli):
    question = ("1->2, 2->1, 3", "--orders", "2", "--known-noise", "2")
    text, twins = cli("check", *question).out, cli("check", *question, "--json").json["twins"]
    assert "Determined: the value of 3->3" in text and "Undetermined: 1->1" in text
    rows = [line.replace("[", " ").replace("]", " ").split() for line in text.splitlines()]
    for node, one, other in zip(
        "123", twins["first"]["drift"], twins["second"]["drift"], strict=True
    ):
        assert [node, *one, node, *other] in rows


def test_a_file_of_several_graphs(cli, tmp_path):
    path = tmp_path / "graphs.d6"
    path.write_text("&AO\n&AW\n")
    outcome = cli("check", path, "--json", "--certificate", tmp_path / "c.json")
    assert [result["rank"] for result in outcome.json["results"]] == [2, 3]
    assert sorted(file.name for file in tmp_path.glob("c*")) == ["c-1.json", "c-2.json"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["check", "1->2\n2->"], 2, "line 2"),
        (["check", "1->2", "--orders", "two"], 2, "like 2,3"),
        (["check", "1->2", "--certificate", "no/such/folder/c.json"], 2, "Create it first"),
        (["verify", "no-such-file.json"], 2, "no-such-file.json"),
        (["check", LONG_PATH, "--method", "computation", "--time-limit", "0.05"], 3, "undecided"),
    ],
)
def test_exit_statuses(cli, arguments, status, message):
    outcome = cli(*arguments)
    assert outcome.status == status
    assert message in (outcome.err + outcome.out).lower() or message in outcome.err


def test_names_stay_text():
    result = idf.check(idf.Graph.from_names([("<b>$x", "\x1b[2J\\input")]), orders=(2,))
    assert "<b>" not in result._repr_html_()
    assert "\x1b" not in str(result)
    assert r"\input" not in result.latex()
    assert r"\textless{}b\textgreater{}\$x" in result.latex()


def test_a_small_check_loads_no_heavy_library():
    program = (
        "import sys; from identifiability.cli.main import run; run(['check', '1->2->3->1']); "
        "print(*{'numpy', 'scipy', 'sympy', 'pandas', 'networkx'} & set(sys.modules), end='.')"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).endswith("\n.")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_long_job_shows_progress_and_stops_on_ctrl_c():
    command = [sys.executable, "-m", "identifiability", "check", LONG_PATH, "--method=computation"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        # A test runner in the background passes on that it ignores the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as job:
        assert " s] " in job.stderr.readline()
        job.send_signal(signal.SIGINT)
        assert job.stderr.read().strip() == "Interrupted."
    assert job.returncode == 130
