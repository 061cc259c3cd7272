"""The commands that write proofs, and that the documents compile and stay on the page."""

import re
import shutil
import subprocess

import printed
import pytest

import identifiability as idf

GAUSSIAN = {"orders": (2,), "known_noise": (2,)}
AWKWARD = r'"a_b" -> "50% #&$" -> "NF-κB + \end{x} = ^~" -> "中ą«é" -> "a_b"'
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def cycle(size, loops=None):
    arcs = [(node, (node + 1) % size) for node in range(size)]
    return idf.Graph.numbered(size, arcs + [(node, node) for node in range(loops or size)])


def complete(size):
    return idf.Graph.numbered(size, [(a, b) for a in range(size) for b in range(size)])


def test_check_writes_a_document_beside_its_report(cli, tmp_path):
    outcome = cli("check", "1->2", "--proof", tmp_path / "proof.tex", "--json")
    document = (tmp_path / "proof.tex").read_text()
    assert outcome.json["verdict"] == "up_to_scale" and "proof.tex" in outcome.err
    assert document == idf.check("1->2").proof_document()
    assert document.startswith(r"\documentclass") and "tikzpicture" in document
    assert idf.check("1->2").latex().split("\n", 3)[3] in document


def test_several_graphs_get_numbered_documents(cli, tmp_path):
    cli("check", "digraph {a -> b} digraph {a -> b; a -> a}", "--proof", tmp_path / "p.tex")
    assert "is generically" not in (tmp_path / "p-2.tex").read_text()
    assert "are generically identifiable" in (tmp_path / "p-1.tex").read_text()


def test_check_point_writes_a_document(cli, tmp_path):
    assert cli("check-point", "two-node", "--proof", tmp_path / "p.tex").status == 0
    assert "do not determine this parameter" in (tmp_path / "p.tex").read_text()


def test_a_proof_overwrites_no_other_kind_of_file(cli, tmp_path):
    (path := tmp_path / "graph.txt").write_text("1->2")
    outcome = cli("check", path, "--proof", path)
    assert outcome.status == 2 and "end in .tex" in outcome.err and path.read_text() == "1->2"


def test_an_undecided_verdict_writes_no_proof(cli, tmp_path):
    graph = "->".join(map(str, [*range(40), 0]))
    options = "--method", "computation", "--time-limit", 1e-9, "--proof", tmp_path / "p.tex"
    assert cli("check", graph, *options).status == 3 and not (tmp_path / "p.tex").exists()


def test_a_large_graph_cites_its_theorem_and_draws_nothing():
    document = idf.check(cycle(500)).proof_document()
    assert "main theorem" in document and "500 nodes" in document
    assert "tikzpicture" not in document and len(document) < 3000


def test_a_sampled_verdict_is_not_called_a_proof():
    result = idf.check(SAMPLED, proof_time=0, **GAUSSIAN)
    assert "verdict" in result.to_dict()["probabilistic_parts"]
    assert "[Probabilistic argument]" in result.latex() and "chance of error" in result.latex()


def long_path_beside(text):
    return idf.check(f"{text}, {'->'.join(f'n{node}' for node in range(1500))}", **GAUSSIAN)


def test_a_theorem_of_our_own_is_not_credited_to_the_paper():
    text = " ".join(idf.check("1->2->1, 1->1", method="theorem").latex().split())
    assert "Theorem B of the manual" in text and "not peer-reviewed" in text
    assert "Recke" not in text


def test_a_small_component_that_fails_gets_its_own_proof():
    lemma, whole = long_path_beside("1->2->1").latex().split(r"\begin{proposition}")[1:]
    drift, cumulants = printed.matrix(lemma, "M'"), printed.values(lemma, "K")
    assert printed.solves(drift, printed.values(lemma, "C"), cumulants, [2])
    assert drift != printed.matrix(lemma, "M") and "by the proposition above" in whole


SAMPLED = "gaussian-counterexample"
DOCUMENTS = {
    "complete": lambda: idf.check(complete(5)).proof_document(),
    "order 5": lambda: idf.check("raf->mek->erk", orders=(2, 5)).proof_document(),
    "awkward names": lambda: idf.check(AWKWARD).proof_document(),
    "awkward no": lambda: idf.check(AWKWARD, orders=(2,)).proof_document(),
    "long names": lambda: idf.check(f"{'x' * 200} -> {'y' * 90}").proof_document(),
    "one node": lambda: idf.check("1->1").proof_document(),
    "no edge": lambda: idf.check("1, 2", self_loops="listed").proof_document(),
    "modular": lambda: idf.check(cycle(15), **GAUSSIAN).proof_document(),
    "certificate": lambda: idf.check(cycle(50), **GAUSSIAN).proof_document(),
    "theorem": lambda: idf.check(cycle(30), method="theorem").proof_document(),
    "no on 5": lambda: idf.check(complete(5), **GAUSSIAN).proof_document(),
    "no on 9": lambda: idf.check(complete(9), **GAUSSIAN).proof_document(),
    "no on 14": lambda: idf.check(complete(14), **GAUSSIAN).proof_document(),
    "sampled": lambda: idf.check(SAMPLED, proof_time=0, **GAUSSIAN).proof_document(),
    "empty": lambda: idf.check("1->1, 1->2, 1->3, 2->5, 3->3, 3->4, 4->2, 5->1").proof_document(),
    "empty cycle": lambda: idf.check(cycle(30, loops=2)).proof_document(),
    "long point": lambda: idf.check_point(
        [["-7.123456789", "1/3", 0], [2, "-5.987654321", "1e-3"], [1, 1, -3]],
        noise={2: [1, 2, 3], 3: [1, 1, "2/7"]},
    ).proof_document(),
    "Theorem B": lambda: idf.check(cycle(300, loops=299)).proof_document(),
    "blocks": lambda: long_path_beside("1->2->1, 2->3").proof_document(),
    "failing part": lambda: long_path_beside("1->2->1").proof_document(),
    "ties": lambda: idf.check("->".join(map(str, range(1500))), orders=2).proof_document(),
    "hidden": lambda: idf.check("x->m->y, h->x, h->y", hidden=["h"]).proof_document(),
    "hidden no": lambda: idf.check("raf->mek->erk, raf->erk", hidden=["raf"]).proof_document(),
    "errors": lambda: idf.check(cycle(4), measurement_error=True).proof_document(),
    "experiments": lambda: idf.check(
        complete(3), orders=(1, 2), interventions=[("hard", "1"), ("shift", "2")]
    ).proof_document(),
    "emptied": lambda: idf.check("1->2->1, 1->1", interventions=[("cut", "2")]).proof_document(),
    "large design": lambda: idf.check(cycle(12), hidden=["3"], proof_time=0).proof_document(),
    "distinguishable": lambda: idf.compare("raf->mek->erk", "erk->mek->raf").proof_document(),
    "equivalent": lambda: idf.compare("1->2->3, 1->3", "3->2->1, 3->1", orders=2).proof_document(),
    "compared cuts": lambda: idf.compare(
        "1->2", "2->1", orders=(1, 2), interventions=[("cut", "1")]
    ).proof_document(),
    "large pair": lambda: idf.compare(cycle(20), cycle(20, loops=19)).proof_document(),
    "zeta": lambda: idf.zeta_determinant(AWKWARD, full=True).latex(standalone=True),
    "zeta on 6": lambda: idf.zeta_determinant(cycle(6), order=4).latex(standalone=True),
    "components": lambda: idf.components_proof("1->2->3->4->5->6->7->8, 9").latex(standalone=True),
    "known noise": lambda: idf.known_noise_proof(cycle(18)).latex(standalone=True),
    "a_off": lambda: idf.a_off("raf->mek->erk->raf, erk->akt").latex(standalone=True),
    "substituted": lambda: idf.a_off("1->2, 2->1", substitute=True).latex(standalone=True),
    "by name": lambda: idf.cumulants('"a + b" -> "c_1"', symbols="names").latex(standalone=True),
}


def compiled(document, folder):
    (folder / "proof.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "proof.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-2000:]
    return log


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_document_compiles_and_stays_on_the_page(name, tmp_path):
    assert re.findall("Overfull.*", compiled(DOCUMENTS[name](), tmp_path)) == []


@pytest.mark.slow
@needs_tex
def test_a_proposition_fits_the_narrower_page_of_a_plain_article(tmp_path):
    results = idf.check(complete(4)), idf.check(complete(4), **GAUSSIAN), idf.a_off(complete(3))
    preamble = r"\documentclass{article}\usepackage{amsmath,amsthm}\newtheorem{proposition}{P}"
    body = "\n".join(result.latex() for result in results)
    document = f"{preamble}\\sloppy\\begin{{document}}\n{body}\n\\end{{document}}\n"
    assert "Overfull" not in compiled(document, tmp_path)
