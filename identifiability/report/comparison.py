"""The report of `compare`: the relation, then each direction with its evidence."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from math import log2
from typing import TYPE_CHECKING

from identifiability.model.inclusion import Reason, Relation
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.report.document import Block, Bullets, Document, Formula, Heading, Paragraph
from identifiability.report.parameters import side_by_side
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.comparison.evidence import Direction
    from identifiability.comparison.results import GraphComparison, Inclusion
    from identifiability.fibres.parameter import Parameter
    from identifiability.model.graph import Graph

RELATIONS = {
    Relation.EQUIVALENT: "the graphs are equivalent",
    Relation.FIRST_IN_SECOND: "the first model lies inside the second",
    Relation.SECOND_IN_FIRST: "the second model lies inside the first",
    Relation.DISTINGUISHABLE: "the graphs are distinguishable",
}
ARGUMENTS = {
    Reason.SUBGRAPH: "being a subgraph",
    Reason.FLIPS: "flips of super-covered edges",
    Reason.COUNT: "a solution at a point of largest rank",
    Reason.KNOWN_NOISE: "its known noise",
    Reason.THEOREM: "the package's own Theorems B and C, which are not peer-reviewed",
    Reason.MINOR: "a minor that is not zero",
    Reason.POLYNOMIAL: "a polynomial",
    Reason.IDENTITY: "polynomial identities",
    Reason.SAMPLING: "random points",
}
BY_THEOREM = (
    "With order 2, a higher order and diagonal noise, generic cumulants reveal every edge, by "
    "Theorems B and C of the manual. Those are this package's own, and are not peer-reviewed."
)
_INSIDE = (
    "Generic cumulants of the {0} graph also solve the equations of the {1}. Generic cumulants of "
    "the {1} rule out the {0}."
)
_MEANINGS = {
    Relation.EQUIVALENT: "Generic cumulants of either graph also solve the equations of the other.",
    Relation.FIRST_IN_SECOND: _INSIDE.format("first", "second"),
    Relation.SECOND_IN_FIRST: _INSIDE.format("second", "first"),
    Relation.DISTINGUISHABLE: "Generic cumulants of either graph rule out the other.",
}
_LONGEST_POLYNOMIAL, _MOST_EDGES_SHOWN = 700, 60


def certainty(error_bound: float) -> str:
    return (
        f"probabilistic, chance of error below 2^{log2(error_bound) // 1 + 1:.0f}"
        if error_bound
        else "exact"
    )


def observations(model: Model) -> Iterator[str]:
    noise = f"known at {orders_phrase(model.known_noise)}" if model.known_noise else "unknown"
    yield f"Observed: the cumulants of {orders_phrase(model.orders)}. The noise is {noise}."
    names = model.graph.nodes
    actions = [
        f"intervention {number}, {each.kind.value} at {listed([names[v] for v in each.nodes])}"
        for number, each in enumerate(model.design.interventions, 1)
    ]
    if actions:
        yield f"The untouched system is observed, and {'; '.join(actions)}."


def same_noise(model: Model) -> str:
    """With other noise, a graph may well give cumulants that it cannot give with the known."""
    return " with the same known noise" * bool(model.known_noise)


def explain_comparison(result: GraphComparison) -> Document:
    relation = Relation(result.relation)
    inclusions = result.first_in_second, result.second_in_first
    meaning = _MEANINGS[relation]
    if sizes := [len(d.matches.negative.found) for d in result._directions if d.matches.negative]:
        needed = "a negative variance" if max(sizes) > 1 else "a variance of 0"
        meaning += f" But at some parameters the solution needs {needed}: see below."
    elif any(each.holds and not each.always_valid for each in inclusions):
        meaning += " That solution is not shown always to be a valid process: see below."
    if not result.stable:
        meaning += " This assumes that both graphs have a stable matrix, which is not settled."
    meaning += _uneven_self_loops(result.first, result.second)
    tone = "good" if relation is Relation.DISTINGUISHABLE else "neutral"
    blocks: list[Block] = [
        Heading(f"Relation: {RELATIONS[relation]} ({certainty(result.error_bound)})", tone),  # type: ignore[arg-type]
        Paragraph(meaning),
    ]
    for inclusion, direction, names in zip(
        inclusions, result._directions, (("first", "second"), ("second", "first")), strict=True
    ):
        blocks += _direction(inclusion, direction, *names)
    readings = [
        f"First graph. {describe_reading(result.first)}",
        f"Second graph. {describe_reading(result.second)}",
    ]
    return [*blocks, Heading("Assumptions"), Bullets([*readings, *observations(result._model)])]


def _uneven_self_loops(first: Graph, second: Graph) -> str:
    """Listing one self-loop takes the others away, which is easily done to one graph alone."""
    for filled, bare, names in (
        (first, second, ("first", "second")),
        (second, first, ("second", "first")),
    ):
        if filled.origin.added_self_loops and (missing := len(bare.missing_self_loops())):
            return (
                f" Note that the {names[0]} graph was given every self-loop, while the "
                f"{names[1]} has only those that it lists, and lacks {missing:,}."
            )
    return ""


def _direction(found: Inclusion, direction: Direction, own: str, other: str) -> Iterator[Block]:
    model = direction.source.model
    yield Heading(f"The {own} {'lies' if found.holds else 'does not lie'} in the {other}")
    yield Paragraph(_argument(direction, own, other))
    if found.polynomial:
        yield from _polynomial(found.polynomial, model, own, other)
    if found.parameter and found.match:
        yield Paragraph("These two stable parameters have exactly the same cumulants.")
        yield from _table({own: found.parameter, other: found.match})
    elif found.parameter:
        yield Paragraph(
            f"The {other} graph cannot give the cumulants of this stable parameter of the {own}"
            f"{same_noise(model)}."
        )
        yield from _table({own: found.parameter})
    if found.holds:
        yield from _validity(found, direction, own, other)


def _validity(found: Inclusion, direction: Direction, own: str, other: str) -> Iterator[Block]:
    """Whether the match of an inclusion is a process."""
    model = direction.source.model
    if found.unmatched:
        nodes = listed(found.negative_nodes)
        yield Paragraph(
            f"At the next parameter of the {own} graph, the {other} matches only with a variance "
            "that is not positive, at "
            f"{'one of the nodes' if found.negative_nodes[1:] else 'node'} "
            f"{nodes}. With positive variances, the {other} graph cannot give these cumulants"
            f"{same_noise(model)}."
        )
        yield from _table({own: found.unmatched})
    elif not found.always_valid:
        matches = direction.matches
        tried = (
            "No exact parameter was tried: that takes small graphs, a known stable matrix and time."
        )
        if matches.tried:
            tried = (
                f"A valid match was found at {matches.matched} of "
                f"{counted(matches.tried, 'random parameter')}."
            )
        yield Paragraph(
            "The match might be unstable, or need a negative variance, on part of the model. "
            f"{tried}"
        )
    elif direction.finding.reason is not Reason.SUBGRAPH and (
        higher := tuple(k for k in model.orders if k > 2 and k not in model.known_noise)
    ):
        yield Paragraph(
            "The match is stable and keeps the variances. Its noise of "
            f"{orders_phrase(higher)} is not shown always to be that of a process."
        )


def _argument(direction: Direction, own: str, other: str) -> str:
    found = direction.finding
    match found.reason:
        case Reason.SUBGRAPH:
            return f"The {other} graph has all its edges, so the same parameter serves."
        case Reason.FLIPS:
            edges = listed(["->".join(edge) for edge in found.details["edges"]])  # type: ignore[attr-defined]
            return (
                f"Turning round {edges} leads into the {other} graph. Each such edge is "
                "super-covered when it is turned, which keeps the covariance and the noise."
            )
        case Reason.KNOWN_NOISE:
            return f"Its known noise is not zero on a blunt edge that the {other} graph lacks."
        case Reason.THEOREM:
            return f"It has an edge that the {other} lacks. {BY_THEOREM}"
        case Reason.COUNT:
            return (
                f"The equations of the {other} graph are linear in its parameters. At one point "
                "they have the largest rank that their zeros allow, and a solution with invertible "
                "operators. So they have one at almost every point."
            )
        case Reason.MINOR:
            return (
                f"The equations of the {other} graph are linear in its parameters. A minor of them "
                "is non-zero at one point, and so at almost every point. That leaves no solution "
                "that is a parameter."
            )
        case Reason.POLYNOMIAL:
            return (
                "One polynomial proves it. It is non-zero at one point, and so at almost every "
                "point."
            )
        case Reason.IDENTITY if found.holds:
            return (
                f"Polynomials in the cumulants solve the equations of the {other} graph, "
                f"identically on the {own} model."
            )
        case Reason.IDENTITY:
            return (
                f"Polynomials in the cumulants give all solutions of the equations of the {other} "
                f"graph, identically on the {own} model. None of them is a parameter."
            )
    outcome = "a solution" if found.holds else "no solution"
    return (
        f"At random points the equations of the {other} graph have {outcome} with invertible "
        f"operators ({certainty(direction.error_bound)}). No identity that proves it was found."
    )


def _polynomial(text: str, model: Model, own: str, other: str) -> Iterator[Block]:
    if len(text) > _LONGEST_POLYNOMIAL:
        terms = text.count(" + ") + text.count(" - ") + 1
        yield Paragraph(
            f"A polynomial with {terms:,} terms vanishes on the {other} model and not on the "
            f"{own}. "
            "It is in the JSON and in the certificate."
        )
        return
    symbols = ["k_i_j... is a cumulant"] + ["c_i_j... is known noise"] * ("c_" in text)
    symbols += ["_e1 marks intervention 1"] * ("_e" in text)
    nodes = model.graph.nodes
    if nodes != tuple(str(place + 1) for place in range(len(nodes))):
        symbols.append("the nodes are numbered in the order " + ", ".join(nodes))
    yield Paragraph(
        f"This polynomial vanishes on the {other} model and not on the {own}. Here "
        f"{listed(symbols)}."
    )
    yield Formula(text, polynomial_latex(text))


def polynomial_latex(text: str) -> str:
    r"""k_1_2_e1^2 becomes {\mathcal{K}_{1,2}^{(1)}}^{2}."""

    def symbol(match: re.Match[str]) -> str:
        letter, places, environment, power = match.groups()
        name = rf"\mathcal{{{letter.upper()}}}_{{{places[1:].replace('_', ',')}}}"
        name += f"^{{({environment})}}" if environment else ""
        return f"{{{name}}}^{{{power}}}" if power else name

    return re.sub(r"([kc])((?:_\d+)+)(?:_e(\d+))?(?:\^(\d+))?", symbol, text).replace("*", " ")


def _table(examples: Mapping[str, Sequence[Parameter]]) -> list[Block]:
    columns = {
        f"{name}, intervention {number}" if number else name: parameter
        for name, parameters in examples.items()
        for number, parameter in enumerate(parameters)
    }
    first = next(iter(columns.values()))
    if sum(map(bool, (value for row in first.drift for value in row))) > _MOST_EDGES_SHOWN:
        return [Paragraph("The values are in the JSON and in the certificate.")]
    return side_by_side(columns)
