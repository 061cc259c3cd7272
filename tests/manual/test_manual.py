"""The README, the pages under docs/ and the commands' help say only what works."""

import os
import re
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

import pytest

import identifiability as idf
from identifiability.cli.main import COMMANDS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
ENVIRONMENT = os.environ | {
    "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
    "MPLBACKEND": "agg",
}


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    found = re.findall(rf"^ *```{language}\n(.*?)^ *```", page.read_text("utf-8"), re.M | re.S)
    return "".join(map(textwrap.dedent, found))


def run(command, folder):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "(?:sh|python)")], ids=name_of)
def test_the_examples_of_a_page_run(page, tmp_path):
    """```sh and ```python blocks run in an empty folder; ```console blocks are only shown.

    Outside the reference and the mathematics, ```text blocks are excerpts of what was printed.
    """
    after_installing = re.findall(r"\.venv/bin/(identifiability .*\n)", blocks(page, "console"))
    script = "".join(after_installing) + blocks(page, "sh")
    printed = " ".join(run(["bash", "-euo", "pipefail", "-c", script], tmp_path).split())
    if page.parent.name not in ("reference", "mathematics"):
        shown = [" ".join(line.split()) for line in blocks(page, "text").splitlines()]
        assert [line for line in shown if line != "..." and line not in printed] == []
    run([sys.executable, "-c", blocks(page, "python")], tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs(path, tmp_path):
    import nbformat
    from nbclient import NotebookClient

    client = NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": tmp_path}})
    cells = [cell for cell in client.execute().cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in cells)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_its_output_and_keeps_to_the_public_interface(path):
    import nbformat

    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    source = "\n".join(cell.source for cell in cells)
    assert all(cell.execution_count for cell in cells)
    assert set(re.findall(r"\bidf\.(\w+)", source)) <= set(idf.__all__)
    assert not re.search(r"(from|import) identifiability\.|\._[a-z]", source)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_an_example_and_json(cli, command):
    text = cli(command, "--help").out
    assert f"identifiability {command}" in text.partition("Example")[2]
    assert "--json" in text


def test_every_public_name_loads_and_is_documented():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    for name in idf.__all__:
        assert getattr(idf, name).__doc__, name
        assert f"`{name}`" in reference


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        page = waiting.pop().resolve()
        if page not in reached:
            reached.add(page)
            targets = re.findall(r"\]\((?!https?:)([^)#]+\.md)", page.read_text("utf-8"))
            waiting += [page.parent / target for target in targets]
    assert [name_of(page) for page in PAGES if page.resolve() not in reached] == []
