"""The paper's three proofs for one graph, as prose that needs no package but amsmath."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.report import page
from identifiability.report.algebra import paper_proofs as tables
from identifiability.report.algebra.extent import Extent
from identifiability.report.algebra.labels import edge_label, row_label
from identifiability.report.document import Formula
from identifiability.report.proofs import steps
from identifiability.report.proofs.frame import PAPER, step
from identifiability.report.proofs.notation import Notation

if TYPE_CHECKING:
    from identifiability.symbolic.proofs.components import ComponentsProof
    from identifiability.symbolic.proofs.known_noise import KnownNoiseProof
    from identifiability.symbolic.proofs.zeta_result import ZetaProof

_MOST_NODES_FOR_ENTRIES, _MOST_NODES_FOR_DEGREES = 3, 5
_A_OFF = r"$A_{\mathrm{off}}$"
_BLOCKS = {
    "R1": "the rows $(i,j)$ for the edges $i \\to j$ of $T$",
    "R2": "the rows $(i,\\dots,i,j)$ of order $r$ for those edges",
    "R3": "the other rows $(i,j)$ with $i$ before $j$",
    "R4": "the rows $(i,j,\\dots,j)$ of order $r$ with $i$ before $j$",
    "C1": "the edges of $T$",
    "C2": "the remaining self-loops",
    "C3": "the other columns $i \\to j$ with $i$ before $j$",
    "C4": "the columns $j \\to i$ with $i$ before $j$",
}


def _framed(model: Model, claim: str, proof: Sequence[str]) -> list[str]:
    notation = Notation.of(model.graph, max(model.orders))
    lines = [
        r"\noindent\textbf{Proposition.}",
        *steps.graph_setting(model.graph, notation),
        *steps.noise_setting(model, notation),
        f"Then {claim} generically identifiable from {steps.observed(model)}{steps.up_to(model)}.",
        "\n" + rf"\medskip\noindent\textbf{{Proof.}} We follow {PAPER}, with $d = {model.size}$ "
        f"nodes and $r = {model.orders[-1]}$. Write $C$ for the entries of the noise, and "
        r"$\mathcal{K}$ for the cumulants of the steady state, or $\Sigma$ at order 2. They solve",
        steps.LYAPUNOV + r". \]",
        *proof,
    ]
    # MathJax, as in a notebook, reads these brackets and need not read dollar signs.
    text = re.sub(r"(\\.)|\$((?:\\.|[^$\\])*)\$", _bracketed, "\n".join(lines), flags=re.DOTALL)
    return [page.folded(line) for line in text.split("\n")]


def _labelled(model: Model) -> tuple[Graph, dict[str, str]]:
    """The graph under the labels that the proof uses, and each name's label."""
    labels = Notation.of(model.graph, max(model.orders)).labels
    return replace(model.graph, nodes=labels), dict(zip(model.graph.nodes, labels, strict=True))


def _bracketed(match: re.Match[str]) -> str:
    return match[1] or rf"\({match[2]}\)"


def _off_diagonal(model: Model) -> str:
    return (
        f"Off the diagonal $C$ is zero, and these equations are linear in $M$. Let {_A_OFF} be "
        f"their matrix, with a column $a \\to b$ for each of the {model.size**2:,} entries "
        "$M_{ba}$. Two drift matrices with the same cumulants both lie in its kernel."
    )


def _inline(labels: Sequence[Formula], extent: Extent, most: int = 12) -> str:
    return extent.joined([f"${{{label.latex}}}$" for label in labels], most)


def zeta_prose(proof: ZetaProof, extent: Extent) -> list[str]:
    model, r, rank = Model.of(proof.graph, (2, proof.order)), proof.order, len(proof.rows)
    graph, label = _labelled(model)
    proof = replace(
        proof,
        graph=graph,
        node_order=tuple(label[name] for name in proof.node_order),
        polytree=tuple((label[source], label[target]) for source, target in proof.polytree),
        dropped=label[proof.dropped],
    )
    order = _inline([edge_label([name]) for name in proof.node_order], extent, 30)
    dropped = edge_label([proof.dropped] * 2).latex
    lines = [
        _off_diagonal(model),
        f"So it is enough to show that it has generic rank $d^2 - 1 = {rank}$.",
        step("A family of parameters"),
        "Let $T$ be the spanning polytree with "
        f"{_inline(list(map(edge_label, proof.polytree)), extent, 30)}, and order the nodes as "
        f"{order}, so that its edges point forwards. Give these edges weight 1, the self-loops "
        rf"weight $-1/({r}\zeta)$ with $\zeta > 0$, and all other edges weight 0. This $M$ is "
        "triangular and stable. With every diagonal entry of the noise equal to 1, the trek rule "
        "gives",
        r"\[ \mathcal{K}_{i_1 \dots i_k} = \sum_t \frac{n!}{\ell_1! \cdots \ell_k!}"
        r" \left(\frac{r \zeta}{k}\right)^{n+1}, \]",
        r"where $t$ runs over the nodes with a path in $T$ to each of $i_1, \dots, i_k$, these "
        r"paths have lengths $\ell_1, \dots, \ell_k \geq 0$, and $n$ is their sum. So every entry "
        rf"of {_A_OFF} is a polynomial in $\zeta$.",
        step("A minor"),
        f"Leave out the column ${dropped}$. Let $A$ be the minor with these rows and columns:",
        *_block_list(proof, extent),
        *_entries(proof, extent),
        step("The lowest term of its determinant"),
        *_lowest_term(proof, extent),
        step("Conclusion"),
        r"So $\det A$ is not zero for some $\zeta > 0$. It is a rational function of $M$ and the "
        "noise, and so is not zero outside a proper algebraic subset of the parameters. There the "
        f"kernel of {_A_OFF} is spanned by $M$, and the diagonal equations give the noise.",
    ]
    return _framed(model, "$M$ and the noise cumulants are", lines)


def _block_list(proof: ZetaProof, extent: Extent) -> list[str]:
    items = []
    for name, members in proof.blocks.items():
        labels = list(map(row_label if name.startswith("R") else edge_label, members))
        shown = _inline(labels, extent)
        items.append(rf"\item[$\mathbf{{{name[0]}}}_{name[1]}$] {_BLOCKS[name]}: {shown}.")
    return [r"\begin{itemize}\setlength{\itemsep}{0pt}", *items, r"\end{itemize}"]


def _entries(proof: ZetaProof, extent: Extent) -> list[str]:
    size, lines = proof.graph.size, []
    if size <= _MOST_NODES_FOR_ENTRIES:
        lines += ["In full, $A$ is", page.table_latex(tables.minor_table(proof, extent))]
    elif size <= tables.MOST_NODES_FOR_ENTRIES and extent.fits(size, _MOST_NODES_FOR_ENTRIES):
        lines += ["Its non-zero entries are", page.table_latex(tables.entry_table(proof, extent))]
    if size <= _MOST_NODES_FOR_DEGREES:
        degrees = page.table_latex(tables.degree_table(proof))
        lines += ["The lowest degrees of its entries, with a dot for zero, are", degrees]
    return lines


def _lowest_term(proof: ZetaProof, extent: Extent) -> list[str]:
    lines = [
        "In Leibniz's formula, each permutation takes one entry from every row and column. The "
        f"least sum of lowest degrees that it can take is {proof.lowest_degree:,}, as a matching "
        "of least weight shows."
    ]
    if proof.permutations is not None:
        lines += [
            f"Exactly {counted(len(proof.permutations), 'permutation')} reach it. Each matches "
            r"$\mathbf{R}_3$ with $\mathbf{C}_3$ and $\mathbf{R}_4$ with $\mathbf{C}_4$. The other "
            "rows take the columns below, and the coefficient includes the permutation's sign, for "
            "rows sorted by order and index and columns sorted by source and target.",
            page.table_latex(tables.permutation_table(proof, proof.permutations, extent)),
        ]
    lines += [
        "The terms of that degree do not cancel. They add up to",
        page.display(tables.lowest_term(proof, extent).latex + ","),
        r"which agrees with the general value $\pm (r/2)^{d(d-1)/2} (r/2 - 1)^{d-1} "
        r"\zeta^{(d-1)(d+2)}$.",
    ]
    if proof._terms is not None:
        whole = page.display(tables.whole_determinant(proof, extent).latex + ".")
        lines += [f"The whole determinant has {counted(len(proof._terms), 'term')}:", whole]
    return lines


def _diagonal_cumulants(order: int) -> str:
    return (
        "Let $M$ be diagonal, with negative entries. No trek then joins two nodes, so the only "
        rf"cumulants of order {order} that are not zero are $\mathcal{{K}}_{{a \dots a}} = "
        rf"-C_{{a \dots a}} / ({order} M_{{aa}})$."
    )


def components_prose(proof: ComponentsProof, extent: Extent) -> list[str]:
    model = Model.of(proof.graph, (2, proof.order))
    graph, label = _labelled(model)
    components = tuple(tuple(label[name] for name in names) for names in proof.components)
    proof = replace(proof, graph=graph, components=components)
    lines = [
        _off_diagonal(model),
        f"No trek joins two components of $G$, so {_A_OFF} is block diagonal: it has a block for "
        "each component, and a mixed block whose rows and columns meet more than one.",
        step("The block of a component"),
        "The component's part of $M$ is in the kernel, so on $n$ nodes the rank is at most "
        "$n^2 - 1$. Give the edges of a spanning polytree weight 1, the self-loops weight "
        r"$-1/(r\zeta)$, and take the identity for the noise. As in the proof of the main theorem, "
        r"a minor of size $n^2 - 1$ is then a polynomial in $\zeta$. Its lowest term is not zero:",
        page.table_latex(tables.component_table(proof, extent)),
    ]
    if proof._mixed:
        lines += [
            step("The mixed block"),
            _diagonal_cumulants(proof.order),
            r"Take the row $(t,\dots,t,s)$ for each column $t \to s$ between two components. This "
            f"minor is diagonal, so the block has full rank {proof.mixed_rank:,}:",
            page.table_latex(tables.pivot_table(proof.graph, proof._mixed, extent)),
        ]
    ranks = listed([f"{rank:,}" for rank in (*proof.block_ranks, proof.mixed_rank)], 12)
    lines += [
        step("Conclusion"),
        "Each of these minors is a rational function of the parameters that is not zero, so "
        f"generically none is. The ranks {ranks} add up to $d^2 - {model.scalings} = "
        f"{proof.rank_all_columns}$, and the kernel is spanned by the parts of $M$. The diagonal "
        "equations give the noise.",
    ]
    return _framed(model, "$M$ and the noise cumulants are", lines)


def known_noise_prose(proof: KnownNoiseProof, extent: Extent) -> list[str]:
    model, edges = Model.of(proof.graph, proof.order, proof.order), len(proof.graph.arcs)
    proof = replace(proof, graph=_labelled(model)[0])
    lines = [
        "As $C$ is known, these equations are linear in $M$. It is enough to show that their "
        f"matrix has generic rank {edges:,} on the graph's {counted(edges, 'edge')}.",
        step("A diagonal minor"),
        _diagonal_cumulants(proof.order),
        r"Take the row $(t,\dots,t,s)$ for each edge $t \to s$. This minor is diagonal, with the "
        "entries",
        page.table_latex(tables.pivot_table(proof.graph, proof._pivots, extent)),
    ]
    if extent.fits(proof.graph.size, 20):
        numbered = " and nodes are numbered in the order above" * (proof.symbols != "names")
        determinant = extent.equation(Formula("det", r"\det"), proof._determinant())
        lines += [
            rf"Where $m$ is $M$, $c^{{({proof.order})}}$ is the diagonal of $C${numbered},",
            page.display(determinant.latex + "."),
        ]
    lines += [
        step("Conclusion"),
        "The minor is a rational function of $M$ and is not zero at these matrices. So it is not "
        "zero outside a proper algebraic subset, and there the equations have one solution.",
    ]
    return _framed(model, "$M$ is", lines)
