"""How the command behaves towards terminals, pipes, full disks and mistakes."""

import os
import re
import subprocess
import sys
import warnings

import pytest

import identifiability as idf
from identifiability.cli.main import COMMAND_GROUPS, COMMANDS
from identifiability.cli.output import echo_text, warnings_shown
from identifiability.report.document import Heading, Matrices, Matrix, Table
from identifiability.report.render import Screen, as_html, as_text

COMMAND = [sys.executable, "-m", "identifiability"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, limits or a terminal")


def run(*arguments, environment=None, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*COMMAND, *arguments], env=os.environ | (environment or {}), **options)


def on_a_terminal(*arguments, columns, **environment):
    import termios

    reader, writer = os.openpty()
    termios.tcsetwinsize(writer, (24, columns))
    run(*arguments, environment={"TERM": "xterm"} | environment, stdout=writer, stderr=writer)
    os.close(writer)
    with open(reader, "rb", buffering=0) as screen:
        return screen.read(1 << 16).decode().replace("\r\x1b[K", "").replace("\r\n", "\n")


def test_redirected_output_is_utf_8_whatever_the_code_page():
    done = run("convert", "κB->é", environment={"PYTHONIOENCODING": "cp1252"})
    assert idf.read_graph(done.stdout.decode("utf-8")).nodes == ("κB", "é")


@linux
@pytest.mark.parametrize("arguments", [["check", "1->2"], ["check", "1->2", "--json"], ["-h"]])
def test_a_full_disk_is_an_error_but_not_a_refusal(arguments):
    with open("/dev/full", "w") as full:
        done = run(*arguments, stdout=full)
    assert done.returncode == 2
    assert done.stderr.startswith(b"error: Cannot write the output: No space left")
    assert done.stderr.count(b"\n") == 1


@linux
def test_a_notice_that_cannot_be_written_does_not_cost_the_answer():
    with open("/dev/full", "w") as full:
        done = run("convert", "a->b", stderr=full)
    assert (done.returncode, b"a -> b" in done.stdout) == (0, True)


@linux
def test_a_closed_pipe_is_quiet_and_not_a_refusal():
    reader, writer = os.pipe()
    os.close(reader)
    done = run("check", "1->2", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@linux
@pytest.mark.parametrize(("name", "rows"), [("a.npy", 100), ("a.npy", 5000), ("a.csv", 100)])
def test_a_file_size_limit_leaves_the_old_file(cli, tmp_path, name, rows):
    """A hundred rows fit in one buffer, so that only the last write fails."""
    import resource

    (target := tmp_path / name).write_text("old")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, before[1]))
    try:
        outcome = cli("simulate", "--paper", "3,10,0.2", "-n", rows, "--out", target)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (outcome.status, "File too large" in outcome.err) == (2, True)
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


@linux
def test_a_terminal_gets_its_width_and_colour_unless_that_is_declined():
    coloured = on_a_terminal("check", "first-figure", columns=50)
    plain = on_a_terminal("check", "first-figure", columns=50, NO_COLOR="1")
    assert "\x1b[1" in coloured and "\x1b" not in plain
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == plain
    assert 40 < max(map(len, plain.splitlines())) <= 50


def test_colour_reaches_neither_pipes_nor_json_nor_files(cli, monkeypatch, tmp_path):
    assert "\x1b" not in cli("zeta", "1->2").out
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b" in cli("zeta", "1->2", "--out", tmp_path / "proof.txt").out
    assert "\x1b" not in (tmp_path / "proof.txt").read_text("utf-8")
    assert "u001b" not in cli("zeta", "1->2", "--json").out
    assert "\x1b" not in str(idf.check("1->2"))


def test_matrices_stand_side_by_side_where_they_fit():
    first = Matrix("M", [["-1", "0"], ["1/2", "-2"]], ["a", "<b>"])
    document = [Matrices([first, Matrix("N", [["-3"]])])]
    assert as_text(document).splitlines() == [
        "  M                   N",
        "          a  <b>      [ -3 ]",
        "  a   [  -1    0 ]",
        "  <b> [ 1/2   -2 ]",
    ]
    assert as_text(document, Screen(20)).splitlines()[-3:] == ["", "  N", "  [ -3 ]"]
    assert "<th>&lt;b&gt;</th><td>1/2</td><td>-2</td>" in as_html(document)


def test_a_table_aligns_wide_letters_and_wraps_its_prose():
    table = Table([], [["遺伝", "x"], ["abcd", "word " * 8]])
    assert as_text([table], Screen(30)).splitlines() == [
        "  遺伝  x",
        "  abcd  word word word word",
        "        word word word word",
    ]


def test_each_tone_has_a_colour_of_its_own():
    headings = [[Heading("Answer", tone)] for tone in (None, "good", "bad", "neutral")]
    assert len({as_text(heading, Screen(colour=True)) for heading in headings}) == 4
    assert len({as_html(heading) for heading in headings}) == 4
    assert {as_text(heading) for heading in headings} == {"Answer"}


def test_the_help_lists_each_command_once_in_its_group(cli):
    text = cli("--help").out
    assert re.findall(r"^  ([a-z][a-z-]+)  +[A-Z]", text, re.M) == list(COMMANDS)
    assert all(f"{title}:" in text for title in COMMAND_GROUPS)


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ("chek", "Did you mean 'check'?"),
        ("check_point", "Did you mean 'check-point'?"),
        ("SIM", "Did you mean 'simulate'?"),
        ("a->b", "identifiability check 'a->b'"),
        ("first-figure", "identifiability check first-figure"),
        ("help", "lists the commands"),
    ],
)
def test_an_unknown_command_gets_advice(cli, given, advice):
    outcome = cli(given)
    assert (outcome.status, advice in outcome.err) == (2, True)


@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize("as_json", [False, True])
def test_each_warning_is_shown_once(capsys, as_json):
    with warnings_shown(as_json):
        for _ in range(2):
            warnings.warn("Odd input.", idf.InputWarning, stacklevel=1)
            warnings.warn("A poor fit.", idf.PoorFitWarning, stacklevel=1)
            warnings.warn("An outlier.", idf.OutlierWarning, stacklevel=1)
        echo_text("The report says: A poor\n  fit.")
    expected = ["Odd input.", *["A poor fit."] * as_json, "An outlier."]
    assert capsys.readouterr().err.splitlines() == [f"warning: {text}" for text in expected]
