"""What proofs say of models with several environments, or with more known or less observed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import starmap

from identifiability.algebra.rationals import exact
from identifiability.model.design import Kind
from identifiability.model.environments import Quantity, Role, edge
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.report.proofs import steps
from identifiability.report.proofs.frame import PAPER
from identifiability.report.proofs.notation import MOST_LISTED, Notation, equalities

Values = Mapping[Quantity, int | Fraction]
Written = Mapping[str, str]
"""A polynomial as a certificate holds it: the coefficient of each monomial."""
_ACTIONS = {
    Kind.SHIFT: "the mean of the noise at {} is a new unknown",
    Kind.NOISE: "the noise at {} is a new unknown",
    Kind.CUT: "the edges into {} from other nodes are removed",
    Kind.HARD: "the edges into {} from other nodes are removed, and the self-loop and the noise "
    "there are new unknowns",
}


def design_setting(model: Model, notation: Notation) -> list[str]:
    design, lines = model.design, []
    for order in design.equal_noise:
        lines.append(rf"Let the diagonal entries of $\mathcal{{C}}_{{{order}}}$ be equal.")
    if design.known_edges:
        weights = "weights" if design.known_edges[1:] else "weight"
        lines.append(f"Let the {weights} of {notation.edges(design.known_edges)} be known.")
    if model.graph.hidden:
        verb = "are" if model.graph.hidden[1:] else "is"
        lines.append(
            f"Suppose that {notation.nodes(model.graph.hidden)} {verb} hidden, so that no cumulant "
            "with such an index is observed."
        )
    if design.measurement_error:
        lines.append(
            "Suppose that independent errors are added to the measurements of "
            f"{notation.nodes(design.measurement_error)}, so that the cumulants "
            r"$(v,\dots,v)$ of order 2 and up are not observed there."
        )
    if design.interventions:
        more = counted(len(design.interventions), "more environment")
        lines.append(f"Besides the untouched system we observe {more}, with a stable matrix too.")
    for number, action in enumerate(design.interventions, 1):
        change = _ACTIONS[action.kind].format(notation.nodes(action.nodes))
        lines.append(f"In environment {number}, {change}.")
    return lines


def equations(model: Model) -> list[str]:
    means = r" or $\mu$ at order 1," * (1 in model.orders)
    lines = [
        r"Write $C_{i_1 \dots i_k}$ for the entries of $\mathcal{C}_k$, and $\mathcal{K}$ for the "
        rf"cumulants of the steady state,{means} or $\Sigma$ at order 2. For a stable $M$ they are "
        "the one solution of the Lyapunov equations",
        steps.LYAPUNOV + r" \]",
        f"({PAPER}). Call the left side $E_{{i_1 \\dots i_k}}$.",
    ]
    if model.design.interventions:
        lines.append(
            "Each environment has such equations. A superscript marks what belongs to it; all "
            "else it shares with the untouched system."
        )
    return lines


def symbol(quantity: Quantity, notation: Notation, mark: str = "") -> str:
    latex = notation.polynomial(quantity.symbol)
    return latex[0] + mark + latex[1:]


def symbols(quantities: Iterable[Quantity], notation: Notation) -> str:
    return listed([f"${symbol(quantity, notation)}$" for quantity in quantities], MOST_LISTED)


def equation_name(row: Quantity, notation: Notation) -> str:
    """Of the equation in which this cumulant is on the diagonal of B."""
    return notation.entry(f"E{row.environment or ''}", row.where)


def parameter_values(model: Model, values: Values, notation: Notation, mark: str = "") -> list[str]:
    nodes = range(model.size)
    drift = [[values.get(edge((a, b)), 0) for a in nodes] for b in nodes]
    others = [q for q in model.parameters if q.environment or q.role is Role.NOISE]
    listing = equalities([(symbol(q, notation, mark), exact(values[q])) for q in others])
    return [notation.matrices({f"M{mark}": drift}), "with", listing]


def cumulant_values(values: Values, notation: Notation) -> str:
    """To follow "the cumulants are". A zero is listed where it might be taken as shared."""
    cumulants = {q: value for q, value in values.items() if q.role is Role.CUMULANT}
    shown = [q for q, value in cumulants.items() if value or q.environment]
    shared = ", or are those of the untouched system" * any(q.environment for q in cumulants)
    listing = equalities([(symbol(q, notation), exact(values[q])) for q in shown])
    return f"{listing}\nThose not listed are zero{shared}."


def stable_everywhere(model: Model) -> str:
    """For the environments that remove edges, where the untouched matrix does not show it."""
    if not any(action.kind.removes_edges for action in model.design.interventions):
        return ""
    return "The same test shows that it stays stable in the other environments."


def from_written(polynomial: Written) -> str:
    def term(monomial: str, value: str) -> str:
        if monomial == "1":
            return value
        return value[:-1] + monomial if value in ("1", "-1") else f"{value}*{monomial}"

    return " + ".join(starmap(term, polynomial.items())).replace("+ -", "- ") or "0"
