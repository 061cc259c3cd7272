import re
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy

import identifiability as idf
from identifiability.algebra.expression import Expression
from identifiability.model.errors import InputError
from identifiability.report.algebra.formula_latex import name_latex

COMPLETE_3 = "1->2, 2->1, 1->3, 3->1, 2->3, 3->2"
AWKWARD = r'"a_b" -> "50% #&$" -> "NF-κB + \end{x} = ^~"'


def test_a_power_of_a_noise_symbol_has_one_superscript():
    assert r"\left(c^{(3)}_{1}\right)^{2}" in idf.known_noise_proof("1->2").latex()


def test_node_12_and_the_blunt_edge_1_2_look_different():
    assert name_latex("c2_1_2") == "c^{(2)}_{12}"
    assert name_latex("c2_12") == "c^{(2)}_{12,12}"


def test_a_long_formula_keeps_every_term_on_short_lines():
    formulas = idf.cumulants(COMPLETE_3, order=3, entries=[(1, 2, 3)])
    text, latex = formulas.to_dict()["entries"][0]["formula"], formulas.latex()
    assert max(map(len, latex.splitlines())) < 1_100 and r"\par" in latex
    body = latex.partition(r"\mathcal{K}_{123} = ")[2]
    body = re.sub(r"\\par|\\allowbreak|\\end\{flushleft\}|\^\{\(3\)\}", "", body)
    assert re.sub(r"[\s${}_]", "", body) == re.sub(r"[ *_]", "", text.replace("c3", "c"))


def test_a_shortened_matrix_says_so_on_the_page():
    matrix = idf.a_off("1->2->3->4->5")
    assert matrix.latex(whole=False).splitlines()[-1].startswith(r"\[ \text{This is a summary")
    assert "summary" not in matrix.latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_formulas_stay_on_the_page(tmp_path):
    def log(*results):
        body = "\n".join(result.latex() for result in results)
        start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
        (tmp_path / "all.tex").write_text(f"{start}\n{body}\n\\end{{document}}\n", "utf-8")
        command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "all.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60)
        assert done.returncode == 0, done.stdout[-2000:]
        return done.stdout

    proofs = idf.known_noise_proof(AWKWARD), idf.zeta_determinant(AWKWARD, full=True)
    log(*proofs, idf.a_off(AWKWARD), idf.cumulants(AWKWARD), idf.zero_pattern(AWKWARD))
    long = idf.cumulants(COMPLETE_3, order=3, entries=[(1, 2, 3)])
    assert rb"Overfull \hbox" not in log(long, idf.trek_rule("1->2->3", [2, 3]))


def test_the_notebook_legend_uses_the_typeset_symbols():
    for result in idf.cumulants("1->2", order=3), idf.a_off("1->2"):
        assert not re.search("m_b_a|c3_a|Sigma_a_b|A_off", result._repr_html_())
    assert "m_b_a" in str(idf.cumulants("1->2"))


def test_the_zeta_rule_explains_no_absent_noise_symbol():
    assert "c2_a" not in str(idf.trek_rule("1->2", [1, 2], rule="zeta"))
    assert "c2_a" in str(idf.trek_rule("1->2", [1, 2], rule="series"))


def test_a_float_is_its_shortest_decimal():
    assert idf.cumulants("1->2", values={"m_2_1": 0.1}).values == {"m_2_1": Fraction(1, 10)}
    for value in float("nan"), float("inf"), True:
        with pytest.raises(InputError, match="not an exact number"):
            idf.cumulants("1->2", values={"m_2_1": value})


def test_expressions_are_those_that_sympy_would_build():
    text = "-x^2*y + 1/2*x*y - 7/3*x*z + 12*y*z - 5*y^3*z + 2/3*x*y*z + x*y^2 - z + y^2 + x - 1"
    built, parsed = Expression(above=((text, 1),)).sympy(), sympy.sympify(text)
    assert built == parsed and hash(built) == hash(parsed) and built - parsed == 0
    assert (str(built), sympy.latex(built)) == (str(parsed), sympy.latex(parsed))
    assert built.subs("x", 2) == parsed.subs("x", 2)
    assert sympy.simplify(built) == sympy.simplify(parsed)


def test_the_zero_pattern_keeps_the_time_limit(cli):
    path = "->".join(map(str, range(1, 1401)))
    assert "time limit" in cli("treks", path, "--time-limit", 0.05).err


def test_verify_shows_polynomials(cli, tmp_path):
    def shown(*arguments):
        cli("zeta", *arguments, "--certificate", tmp_path / "proof.json")
        return " ".join(cli("verify", tmp_path / "proof.json").out.split())

    assert "polynomial: 3/4*zeta^4 - 3*zeta^5 - 3*zeta^7" in shown("1->2", "--full")
    assert "terms, of degree up to" in shown("1->2->3->4", "--full")
    assert "lowest terms: 3/4*zeta^4 and 1" in shown("1->2, 3", "--proof", "components")
