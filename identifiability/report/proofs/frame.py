"""A proposition with its proof: to paste into a document, or as a document of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log2

from identifiability.report import page

PAPER = r"Recke and Hansen, \emph{Identifiability and Estimation in Continuous Lyapunov Models}"
OWN_THEOREMS = r"the manual of the \texttt{identifiability} package (not peer-reviewed)"
CERTIFICATE = r"the certificate, which \texttt{identifiability verify} rechecks"


@dataclass(frozen=True)
class Proposition:
    """Each part is a list of lines. A line that starts with `step` opens a paragraph."""

    statement: Sequence[str]
    proof: Sequence[str]
    remarks: Sequence[str] = ()
    probabilistic: bool = False


def step(title: str) -> str:
    return f"\n\\medskip\\noindent\\emph{{{title}.}}"


def chance_of_error(bound: float) -> str:
    return f"The chance of error is at most $2^{{{ceil(log2(bound))}}}$."


def _body(proposition: Proposition) -> list[str]:
    remarks = proposition.remarks
    first, *rest = proposition.proof
    return [
        r"\begin{proposition}",
        *proposition.statement,
        r"\end{proposition}",
        r"\begin{proof}" + ("[Probabilistic argument]" if proposition.probabilistic else ""),
        first.removeprefix("\n\\medskip\\noindent"),
        *rest,
        r"\end{proof}",
        *([r"\noindent\emph{Remark.}", *remarks] if remarks else []),
    ]


def _joined(lines: Sequence[str]) -> str:
    return "\n".join(page.folded(line) for text in filter(None, lines) for line in text.split("\n"))


def as_fragment(*propositions: Proposition) -> str:
    needs = [
        r"% Needs \usepackage[T1]{fontenc}, \usepackage{amsmath,amsthm}",
        r"% and \newtheorem{proposition}{Proposition}.",
        "% Names in scripts other than Latin and Greek need LuaLaTeX or XeLaTeX.",
    ]
    return _joined([*needs, *(line for each in propositions for line in _body(each))])


def as_document(title: str, figures: Sequence[str], *propositions: Proposition) -> str:
    drawn = "\\qquad\n".join(filter(None, figures))
    lines = [
        rf"\section*{{\raggedright {title}}}",
        f"\\begin{{center}}\n{drawn}\\end{{center}}" if drawn else "",
        *(line for each in propositions for line in _body(each)),
    ]
    preamble = r"\usepackage{amsthm,tikz}", r"\newtheorem{proposition}{Proposition}"
    return page.standalone(_joined(lines), *preamble) + "\n"
