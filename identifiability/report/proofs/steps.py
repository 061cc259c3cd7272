"""The steps that several proofs share: the setting, the equations, a parameter, and a minor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from identifiability.algebra.expression import Expression
from identifiability.algebra.minors import Minor
from identifiability.algebra.rationals import exact
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.report import page
from identifiability.report.algebra.formula_latex import polynomial_latex
from identifiability.report.proofs.frame import CERTIFICATE, PAPER, step
from identifiability.report.proofs.notation import (
    MOST_LISTED,
    Notation,
    equalities,
    is_printable,
    labelled_matrix,
)

if TYPE_CHECKING:
    from identifiability.appendix.spectra import Spectrum
    from identifiability.fibres.parameter import Parameter

_LONGEST_IN_A_SENTENCE = 30
MOST_IN_A_STATEMENT = 100
PROCESS = (
    r"Consider the steady state of $\mathrm{d}X_t = M X_t \,\mathrm{d}t + \mathrm{d}Z_t$, where "
    r"$M$ is stable and $M_{ba} = 0$ unless $a \to b$ is an edge"
)
LYAPUNOV = (
    r"\[ C_{i_1 \dots i_k} + \sum_{s=1}^k \, \sum_{a \to i_s} M_{i_s a} \,"
    r" \mathcal{K}_{i_1 \dots i_{s-1} \, a \, i_{s+1} \dots i_k} = 0"
)


def edges_in_words(graph: Graph, notation: Notation) -> str:
    if graph.missing_self_loops():
        return f"exactly the edges {notation.edges(graph.arcs)}" if graph.arcs else "no edge"
    others = [arc for arc in graph.arcs if arc[0] != arc[1]]
    named = f"the edge{'s' * (len(others) > 1)} {notation.edges(others)}"
    return f"all self-loops and {named if others else 'no other edge'}"


def graph_setting(graph: Graph, notation: Notation) -> list[str]:
    if max(graph.size, len(graph.arcs) - graph.size) > MOST_IN_A_STATEMENT:
        which = f"with {graph.size:,} nodes and {len(graph.arcs):,} edges given in {CERTIFICATE}"
    else:
        nodes = f"node{'s' * (graph.size > 1)} {notation.key()}"
        which = f"on the {nodes} with {edges_in_words(graph, notation)}"
    return [f"Let $G$ be the directed graph {which}.", f"{PROCESS} of $G$."]


def noise_shape(graph: Graph, order: int, notation: Notation) -> str:
    blunt = graph.noise_support(order)[graph.size :]
    entries = "entries" if len(blunt) > 1 else "entry"
    return f"diagonal apart from the {entries} {notation.rows(blunt)}" if blunt else "diagonal"


def noise_setting(model: Model, notation: Notation, known: str = "known") -> list[str]:
    """One clause for all the orders of which the same is assumed."""
    alike: dict[str, list[str]] = {}
    for order in model.orders:
        state = known if order in model.known_noise else "unknown"
        shape = f" and {noise_shape(model.graph, order, notation)}" if order > 1 else ""
        alike.setdefault(state + shape, []).append(rf"$\mathcal{{C}}_{{{order}}}$")
    clauses = [f"{listed(names)} be {assumed}" for assumed, names in alike.items()]
    return [
        r"Write $\mathcal{C}_k$ for the cumulant of order $k$ of $Z_1$, which has no zero on its "
        f"diagonal. Let {'; let '.join(clauses)}."
    ]


def observed(model: Model) -> str:
    return f"the cumulants of {orders_phrase(model.orders)} of the steady state"


def equations(model: Model) -> list[str]:
    rows, edges = counted(model.fixed_row_count, "row"), counted(len(model.graph.arcs), "column")
    return [
        step("The equations"),
        r"Write $C_{i_1 \dots i_k}$ for the entries of $\mathcal{C}_k$, and $\mathcal{K}$ "
        r"for the cumulants of the steady state, or $\Sigma$ at order 2. For a stable $M$ they are "
        "the one solution of the Lyapunov equations",
        LYAPUNOV + r" \]",
        f"({PAPER}). An equation whose entry of $C$ is unknown only determines that entry. The "
        f"others are linear in $M$. Their matrix $A$ has {rows}, and {edges} for the edges; its "
        "entries are multiples of cumulants. So two parameters have the same cumulants exactly "
        "when their drift matrices differ by a vector in the kernel of $A$, and their unknown "
        "noise is what the equations then give.",
        *_scalings(model),
    ]


def _scalings(model: Model) -> list[str]:
    if model.scalings == 1:
        return ["The entries of $C$ in these rows are zero, so $M$ itself is in the kernel."]
    if model.scalings:
        return [
            "The entries of $C$ in these rows are zero, and so is every cumulant that joins two "
            f"components of $G$. Hence the parts of $M$ on the {model.scalings:,} components are "
            "in the kernel."
        ]
    return []


def parameter_values(parameter: Parameter, notation: Notation, mark: str = "") -> list[str]:
    """M and the noise. `mark` is a prime for a second parameter."""
    noise = [
        (f"C{mark}" + notation.entry("C", index).removeprefix("C"), exact(value))
        for index, value in sorted(parameter._entries.items(), key=lambda e: (len(e[0]), e[0]))
    ]
    return [
        notation.matrices({f"M{mark}": parameter.drift}),
        "and the noise with the non-zero entries",
        equalities(noise),
    ]


def can_print(parameter: Parameter) -> bool:
    drift = [value for row in parameter.drift for value in row if value]
    return is_printable([*drift, *parameter._entries.values()])


def why_stable(spectra: Sequence[Spectrum], notation: Notation, name: str = "M") -> list[str]:
    cyclic = [block for block in spectra if len(block.nodes) > 1]
    if not cyclic:
        return [
            f"With the nodes in a suitable order ${name}$ is triangular, and its diagonal is "
            "negative, so it is stable."
        ]
    numbers = [value for block in cyclic for value in block.coefficients + block.hurwitz]
    is_short = all(len(exact(value)) <= _LONGEST_IN_A_SENTENCE for value in numbers)
    if not (is_short and all(block.coefficients for block in cyclic) and is_printable(numbers)):
        return [f"${name}$ is stable, by Routh's test of its characteristic polynomial."]
    lines = []
    if len(spectra) > 1:
        single = " Those of size one are negative." if len(cyclic) < len(spectra) else ""
        lines.append(f"${name}$ is block triangular, so it is stable if its blocks are.{single}")
    for block in cyclic:
        subject = f"The block on {notation.nodes(block.nodes)}" if lines else f"${name}$"
        powers = zip(range(len(block.nodes), -1, -1), map(exact, block.coefficients), strict=True)
        polynomial = polynomial_latex(Expression.power_series("s", powers).text(), None, True)
        minors = listed([f"${exact(minor)}$" for minor in block.hurwitz])
        reason = "coefficients" if len(block.nodes) == 2 else f"Hurwitz determinants {minors}"
        lines.append(
            f"{subject} has the characteristic polynomial ${polynomial}$, whose {reason} are "
            "positive, so it is stable."
        )
    return lines


def cumulant_values(
    cumulants: Mapping[MultiIndex, Fraction], notation: Notation, environment: int = 0
) -> list[str]:
    """To follow "the non-zero cumulants are"."""
    ordered = sorted(cumulants, key=lambda index: (len(index), index))
    shown = [index for index in ordered if cumulants[index]]
    return [equalities([(notation.cumulant(i, environment), exact(cumulants[i])) for i in shown])]


def rows_in_symbols(rows: Mapping[MultiIndex, str], notation: Notation) -> list[str]:
    """Some equations, given the sum in each."""
    pairs = [(notation.entry("-C", row), notation.polynomial(text)) for row, text in rows.items()]
    return ["The rows of $A$ are read from equations such as", equalities(pairs)]


def minor_values(minor: Minor, rows: Sequence[str], columns: Sequence[str]) -> list[str]:
    """The minor's entries and its determinant. `rows` and `columns` label the whole matrix."""
    cells = [list(map(exact, row)) for row in minor.entries]
    table = labelled_matrix(
        [rows[r] for r in minor.rows], [columns[c] for c in minor.columns], cells
    )
    total = exact(minor.determinant)
    if len(minor.blocks) == 1:
        return [table, f"Its determinant is {page.running(total)}, which is not zero."]
    factors = [f"({exact(value)})" if value < 0 else exact(value) for _, value in minor.blocks]
    product = " \\cdot ".join(factors)
    shape = "triangular"
    if len(minor.blocks) < len(minor.rows):
        sizes = listed([str(size) for size, _ in minor.blocks], MOST_LISTED)
        shape = f"block triangular, with diagonal blocks of sizes {sizes}"
    return [
        table,
        f"It is {shape}, so its determinant is",
        page.display(f"{product} = {total} \\neq 0."),
    ]


def kernel_in_words(model: Model) -> str:
    """What a full rank leaves of the kernel."""
    if model.scalings > 1:
        return "the kernel is spanned by the parts of $M$"
    return "the kernel is spanned by $M$" if model.scalings else "the kernel is zero"


def up_to(model: Model) -> str:
    if model.scalings > 1:
        return ", up to one positive factor for each connected component"
    return ", up to a common positive factor" if model.scalings else ""


def positive_factors(model: Model) -> str:
    if not model.scalings:
        return ""
    return " A multiple of a stable matrix is stable only if the factor is positive."
