"""A verdict as a LaTeX proposition with its proof."""

from __future__ import annotations

from math import log2
from typing import TYPE_CHECKING

from identifiability.model.errors import InputError
from identifiability.model.indices import Arc
from identifiability.model.phrases import listed, orders_phrase
from identifiability.model.verdict import Verdict
from identifiability.report.check import evidence_sentences
from identifiability.report.escaping import latex_text

if TYPE_CHECKING:
    from identifiability.generic.findings import Findings

_MOST_LISTED = 200
_CONCLUSIONS = {
    Verdict.IDENTIFIABLE: "$M$ is generically identifiable from {data}",
    Verdict.UP_TO_SCALE: "$M$ and the noise cumulants are generically identifiable from {data}, "
    "up to a common positive factor",
    Verdict.UP_TO_COMPONENT_SCALES: "$M$ and the noise cumulants are generically identifiable from "
    "{data}, up to one positive factor for each connected component",
    Verdict.NOT_IDENTIFIABLE: "$M$ is not generically identifiable from {data}, "
    "even up to the scalings that the assumptions allow",
}


def latex_statement(findings: Findings) -> str:
    if findings.undecided:
        raise InputError(f"An undecided verdict has no statement. {findings.undecided}")
    sampled = findings.ranks is not None and bool(findings.ranks.sampled)
    proof = [latex_text(sentence) for sentence in evidence_sentences(findings)]
    if sampled:
        exponent = log2(findings.ranks.error_bound) if findings.ranks else 0
        proof.append(f"The chance of error is at most $2^{{{exponent:.0f}}}$.")
    source = (
        r"Recke and Hansen, \emph{Identifiability and Estimation in Continuous Lyapunov Models}"
    )
    proof.append(f"The equations{' and the theorem' if findings.theorem else ''} are in {source}.")
    return "\n".join(
        [
            r"% Needs \usepackage[T1]{fontenc}, \usepackage{amsmath,amsthm}",
            r"% and \newtheorem{proposition}{Proposition}.",
            "% Names in scripts other than Latin and Greek need LuaLaTeX or XeLaTeX.",
            r"\begin{proposition}",
            *_setting(findings),
            *_conclusion(findings),
            r"\end{proposition}",
            r"\begin{proof}" + ("[Probabilistic argument]" if sampled else ""),
            *proof,
            r"\end{proof}",
        ]
    )


def _node(findings: Findings, node: int) -> str:
    return rf"\text{{{latex_text(findings.graph.nodes[node])}}}"


def _edges(findings: Findings, arcs: list[Arc]) -> str:
    arrows = [rf"${_node(findings, a)} \to {_node(findings, b)}$" for a, b in arcs]
    return listed(arrows, _MOST_LISTED)


def _setting(findings: Findings) -> list[str]:
    graph, model = findings.graph, findings.model
    nodes = listed([f"${_node(findings, node)}$" for node in range(graph.size)], _MOST_LISTED)
    if graph.missing_self_loops():
        edges = (
            f"exactly the edges {_edges(findings, list(graph.arcs))}" if graph.arcs else "no edge"
        )
    else:
        others = [arc for arc in graph.arcs if arc[0] != arc[1]]
        edges = "all self-loops and " + (
            f"the edges {_edges(findings, others)}" if others else "no other edge"
        )
    lines = [
        f"Let $G$ be the directed graph on the nodes {nodes} with {edges}.",
        r"Consider the steady state of $\mathrm{d}X_t = M X_t \,\mathrm{d}t + \mathrm{d}Z_t$,",
        r"where $M$ is stable and $M_{ba} = 0$ unless $a \to b$ is an edge of $G$.",
    ]
    for order in model.orders if findings.rank is not None else ():
        blunt = [
            "$(" + ", ".join(_node(findings, node) for node in index) + ")$"
            for index in graph.noise_support(order)[graph.size :]
        ]
        state = "known, of generic value," if order in model.known_noise else "unknown"
        apart = f" apart from the entries {listed(blunt, _MOST_LISTED)}" if blunt else ""
        lines.append(rf"Let the cumulant $\mathcal{{C}}_{{{order}}}$ of $Z_1$ be {state}")
        lines.append(f"and diagonal{apart}, with no zero on its diagonal.")
    return lines


def _conclusion(findings: Findings) -> list[str]:
    if findings.rank is None:
        return ["Then no such $M$ exists: the model is empty."]
    data = f"the cumulants of {orders_phrase(findings.model.orders)} of the steady state"
    opening = "If such an $M$ exists, then" if findings.stable is None else "Then"
    lines = [f"{opening} {_CONCLUSIONS[findings.verdict].format(data=data)}."]
    if any(len(index) > 2 for index in findings.graph.blunt):
        lines.append(
            "Here the noise cumulants range over an open set of tensors with these zeros,"
            r" whether or not some L\'evy process has them."
        )
    if findings.verdict == Verdict.NOT_IDENTIFIABLE:
        for arcs in findings.classes:
            if arcs == findings.identified:
                lines.append(f"The weights of {_edges(findings, arcs)} are identifiable.")
            elif len(arcs) > 1:
                lines.append(f"The ratios among {_edges(findings, arcs)} are identifiable.")
    return lines
