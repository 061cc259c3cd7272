"""The proof of a verdict that rests on Theorem B, C or D, or on a part that fails."""

from __future__ import annotations

from typing import TYPE_CHECKING

from identifiability.model.hypotheses import Theorem
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.report.proofs import kernel, steps
from identifiability.report.proofs.frame import CERTIFICATE, OWN_THEOREMS, chance_of_error, step
from identifiability.report.proofs.generic import GENERIC
from identifiability.report.proofs.notation import Notation, prose

if TYPE_CHECKING:
    from identifiability.generic.findings import Findings
    from identifiability.generic.parts.search import Parts

_MOST_PARTS, _MOST_NODES = 20, 30
_NO_TWO_CYCLE = (
    r"At such a parameter $\Sigma$ is block diagonal. Let $V$ be in the kernel. Within a block, "
    r"$V$ is zero by the rank there. For two blocks $P$ and $Q$ the equation is "
    r"$V_{PQ} \Sigma_Q + \Sigma_P V_{QP}^\top = 0$. No 2-cycle joins them, so $V_{PQ}$ and "
    r"$V_{QP}^\top$ have no non-zero entry in common, and",
    r"\[ 0 = -\langle V_{PQ}, V_{QP}^\top \rangle"
    r" = \langle V_{PQ}, \Sigma_P^{-1} V_{PQ} \Sigma_Q \rangle. \]",
    "That form is positive definite, so $V = 0$.",
)
_ONE_BLOCK = (
    r"It has no 2-cycle, and so is identifiable at every stable parameter: a kernel vector is "
    r"$V = S \Sigma^{-1}$ with $S$ skew, so $\sum_i V_{ii}^2 = \mathrm{tr}\, V^2 = "
    r"-\| \Sigma^{-1/2} S \Sigma^{-1/2} \|^2$, and $S = 0$."
)


def by_own_theorem(findings: Findings, theorem: Theorem) -> list[str]:
    assert findings.stability is not None
    model = findings.model
    checked = listed([prose(h.statement) for h in theorem.hypotheses if not h.assumed])
    scale = ", and the known noise fixes that factor" if model.known_noise else ""
    return [
        prose(findings.stability.explanation),
        f"The model has {checked}. So {theorem.name} of {OWN_THEOREMS} applies. By it, the "
        "Lyapunov equations whose noise entry is zero generically determine $M$ up to a factor for "
        f"each component{scale}. The other equations then give the unknown noise.",
    ]


def by_parts(findings: Findings, parts: Parts, has_lemma: bool, notation: Notation) -> list[str]:
    """`has_lemma` says that the first failing component has a proposition of its own above."""
    model, lines = findings.model, steps.equations(findings.model)
    if not parts.refutes:
        return [*lines, *_by_blocks(model, parts, notation)]
    if parts.failing:
        lines += [step("A component that fails"), *_failing(findings, parts, has_lemma, notation)]
    else:
        edges, equations = parts.excess[0]
        lines += [
            step("Too few equations"),
            r"The edge $a \to b$ enters the row $(b, j)$ with a multiple of $\Sigma_{aj}$, which "
            "is zero unless $a$ and $j$ have a common ancestor. So the columns of the "
            f"{counted(len(edges), 'edge')} {notation.edges(edges)} meet only "
            f"{counted(equations, 'row')}.",
        ]
    beyond = "that is no rescaling" if model.scalings else "other than zero"
    return [
        *lines,
        step("Conclusion"),
        f"So the kernel generically holds a matrix $V$ {beyond}. {kernel.family(model)}",
    ]


def _failing(findings: Findings, parts: Parts, has_lemma: bool, notation: Notation) -> list[str]:
    nodes, ranks = parts.failing[0]
    edges = len(ranks.kernel.columns)
    source = "by the proposition above" if has_lemma else f"as is shown in {CERTIFICATE}"
    lines = [
        "The covariance of two components is zero, so a kernel vector of one component's own "
        "equations is a kernel vector of $A$. Take the component on the nodes "
        f"{notation.nodes(nodes, _MOST_NODES)}. Its {counted(edges, 'edge')} would need rank "
        f"{edges - bool(findings.scalings):,}, and the rank is lower, {source}."
    ]
    if "verdict" in findings.probabilistic_parts:
        lines.append(f"That rests on random points. {chance_of_error(findings.error_bound)}")
    return lines


def _by_blocks(model: Model, parts: Parts, notation: Notation) -> list[str]:
    named = [f"$\\{{{', '.join(map(notation.node, b.nodes))}\\}}$" for b in parts.blocks]
    lines = [step("Blocks")]
    if named:
        lines.append(
            f"Take the block{'s' * (len(named) > 1)} {listed(named, _MOST_PARTS)}. The graph "
            f"induced on each is generically identifiable{' up to scale' * bool(model.scalings)}, "
            f"by a minor in {CERTIFICATE}."
        )
    if model.known_noise and model.graph.missing_self_loops():
        # A node without a self-loop has no stable matrix, and so is no block by itself.
        lines.append(f"Let all {'other ' * bool(named)}nodes form one block. {_ONE_BLOCK}")
    else:
        lines.append(f"Let every {'other ' * bool(named)}node be a block of its own.")
    lines.append(prose(parts.stability.explanation))
    is_elementary = not (
        parts.joins or model.scalings or any(len(i) == 2 for i in model.graph.blunt)
    )
    if is_elementary and not model.graph.missing_self_loops():
        lines += [
            "Give each block a generic stable matrix, and the other edges the weight zero.",
            *_NO_TWO_CYCLE,
        ]
    else:
        means = []
        if parts.joins:
            means.append(
                f"nodes on 2-cycles are joined one at a time ({len(parts.joins):,} in all)"
            )
        if parts.ties:
            means.append(f"the time scales are tied along {counted(len(parts.ties), 'path')}")
        how = f"Then {listed(means)}, as listed in {CERTIFICATE}." if means else ""
        lines += [
            how or "No 2-cycle joins two blocks.",
            f"By Theorem D and its lemmas in {OWN_THEOREMS}, there is a parameter at which "
            f"{steps.kernel_in_words(model)}.",
        ]
    return [
        *lines,
        step("Conclusion"),
        f"The minors of $A$ are rational functions of $M$ and the noise, so the same holds "
        f"{GENERIC}.{steps.positive_factors(model)}",
    ]
