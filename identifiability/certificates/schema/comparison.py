"""Certificates of `compare`: for each of two graphs, whether its model lies in the other's."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, cast

from flint import fmpq

from identifiability.certificates.matching import UNIT, Matching
from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema import limits
from identifiability.certificates.schema.claims import named_nodes, read_graph
from identifiability.certificates.schema.design_stability import (
    JointStability,
    read_joint_stability,
)
from identifiability.certificates.schema.exact_parameters import read_numbers
from identifiability.certificates.schema.polynomials import (
    Deduction,
    Terms,
    read_lemmas,
    read_polynomial,
)
from identifiability.certificates.schema.values import (
    Json,
    agrees,
    choice,
    mapping,
    prime_modulus,
    record,
    residues,
    sequence,
)
from identifiability.model.assumptions import Assumptions
from identifiability.model.design import Design, Intervention, Kind
from identifiability.model.environments import Quantity
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.inclusion import DIRECTIONS, Reason
from identifiability.model.indices import Arc
from identifiability.model.model import Model

GIVEN = ("nodes", "first", "second", "orders", "known_noise", "interventions")
_PARTS = ("stability", "point", "argument", "pair", "negative_variance", "polynomial")
_DETAILS = {
    Reason.FLIPS: ("edges",),
    Reason.MINOR: ("unknowns",),
    Reason.IDENTITY: ("holds", "vectors", "lemmas", "resonance"),
    Reason.SAMPLING: ("holds",),
}

Exact = dict[Quantity, fmpq]


class ModelPoint(NamedTuple):
    """Integer parameters, and their cumulants modulo a prime."""

    prime: int
    values: dict[Quantity, int]
    stable: bool


class InclusionArgument(NamedTuple):
    by: Reason
    holds: bool | None
    edges: list[Arc]
    unknowns: set[Quantity]
    vectors: list[dict[Quantity, Terms]]
    lemmas: list[Deduction]
    resonance: Quantity | None


class Pair(NamedTuple):
    source: Exact
    target: Exact
    cumulants: Exact


class NegativeVariance(NamedTuple):
    source: Exact
    cumulants: Exact
    weights: Exact


class StatedDirection(NamedTuple):
    """`polynomial` is one cumulant, or lemmas of which the last states it."""

    source: Model
    target: Model
    stability: JointStability
    point: ModelPoint | None
    argument: InclusionArgument
    pair: Pair | None
    negative_variance: NegativeVariance | None
    polynomial: Quantity | list[Deduction] | None


def read(claim: Json, evidence: Json) -> list[StatedDirection]:
    record(claim, "The claim", (*GIVEN, *DIRECTIONS, "relation", "proof", "error_bound", "stable"))
    record(evidence, "The evidence", ("kind", *DIRECTIONS))
    first, second = _read_model(claim, "first"), _read_model(claim, "second")
    return [
        _read_direction(evidence[key], source, target)
        for key, source, target in zip(DIRECTIONS, (first, second), (second, first), strict=True)
    ]


def _read_model(claim: Json, which: str) -> Model:
    fields = record(claim[which], f"The {which} graph", ("edges", "blunt_edges"))
    graph = read_graph({"nodes": claim["nodes"], **fields})
    orders, known = (cast(list[int], sequence(claim[k], k)) for k in ("orders", "known_noise"))
    try:
        assumptions = Assumptions.of(orders, known, least=1)
    except InputError as error:
        refuse(f"The claim's orders are not valid. {error}")
    canonical = [list(assumptions.orders), list(assumptions.known_noise)]
    require(agrees([orders, known], canonical), "Orders must be listed once each, and rising.")
    at, actions = {name: place for place, name in enumerate(graph.nodes)}, []
    for item in sequence(claim["interventions"], "interventions"):
        kind, names = sequence(item, "An intervention", 2)
        nodes = named_nodes(names, "An intervention", at)
        require(nodes, "An intervention has no node.")
        actions.append(
            Intervention(Kind(choice(kind, list(Kind), "An intervention is unknown.")), nodes)
        )
    return replace(Model(graph, assumptions), design=Design(interventions=tuple(actions)))


def _read_direction(value: object, source: Model, target: Model) -> StatedDirection:
    parts = record(value, "The evidence for a direction", _PARTS)
    shown = parts["stability"]
    stability = [] if shown is None else read_joint_stability(source, True, shown)
    if parts["point"] is None:
        require(all(parts[key] is None for key in _PARTS[3:]), "The direction lacks its point.")
        argument = _read_argument(parts["argument"], source, [], [])
        return StatedDirection(source, target, stability, None, argument, None, None, None)
    if not limits.can_compare(source, target):
        raise TooLargeError("The certificate demands more work than the verifier's limits allow.")
    own, other = Matching(source), Matching(target)
    return StatedDirection(
        source,
        target,
        stability,
        _read_point(parts["point"], own),
        _read_argument(parts["argument"], source, other.unknowns, other.rows),
        _read_pair(parts["pair"], own, other),
        _read_negative_variance(parts["negative_variance"], own, other),
        _read_invariant(parts["polynomial"], own),
    )


def _read_point(value: object, own: Matching) -> ModelPoint:
    fields = record(value, "The point", ("prime", "parameter", "stable", "cumulants"))
    prime = prime_modulus(fields["prime"])
    least = 2 * own.model.size ** max(own.model.orders)
    require(prime > least, f"The modulus must exceed {least} for the test of uniqueness.")
    require(type(fields["stable"]) is bool, "A point's stable must be true or false.")
    parameter = _read_parameter(fields["parameter"], own)
    require(all(v.q == 1 for v in parameter.values()), "The point's parameter must be integers.")
    cumulants = residues(fields["cumulants"], "The point's cumulants", len(own.rows), prime)
    values = {q: int(v.p) for q, v in parameter.items()} | dict(
        zip(own.rows, cumulants, strict=True)
    )
    return ModelPoint(prime, values | {UNIT: 1}, fields["stable"] is True)


def _read_parameter(value: object, matching: Matching) -> Exact:
    fields = record(value, "A parameter", {q.symbol for q in matching.parameters})
    texts = [fields[q.symbol] for q in matching.parameters]
    return dict(
        zip(matching.parameters, read_numbers(texts, "a parameter", len(texts)), strict=True)
    )


def _read_cumulants(value: object, own: Matching) -> Exact:
    limits.require_within_limits(own.model)
    limits.limit(len(own.rows), limits.MAX_POINT_CUMULANTS, "The number of exact cumulants")
    # One at a time, as each environment and order has a denominator of its own.
    texts = sequence(value, "The cumulants", len(own.rows))
    return {
        q: read_numbers([t], "the cumulants", 1)[0] for q, t in zip(own.rows, texts, strict=True)
    }


def _named(name: object, among: Iterable[Quantity]) -> Quantity:
    found = next((q for q in among if q.symbol == name), None)
    return found or refuse(f"{str(name)[:40]!r} is not a symbol that belongs here.")


def _read_argument(
    value: object, source: Model, unknowns: list[Quantity], rows: list[Quantity]
) -> InclusionArgument:
    by = Reason(
        choice(mapping(value, "An argument").get("by"), list(Reason), "An argument is unknown.")
    )
    fields = record(value, f"The argument by {by}", ("by", *_DETAILS.get(by, ())))
    holds = fields.get("holds")
    require("holds" not in fields or type(holds) is bool, "holds must be true or false.")
    at = {name: place for place, name in enumerate(source.graph.nodes)}
    flipped = sequence(fields.get("edges", []), "The flipped edges")
    limits.limit(len(flipped) * len(source.graph.arcs), limits.MAX_FLIP_WORK, "The list of flips")
    by_symbol = {q.symbol: q for q in unknowns}

    def unknown(name: object) -> Quantity:
        return by_symbol[
            choice(name, by_symbol, "An argument names no unknown of the other graph.")
        ]

    vectors = sequence(fields.get("vectors", []), "The vectors")
    require(len(vectors) <= len(unknowns), "There are more vectors than unknowns.")
    return InclusionArgument(
        by,
        cast(bool | None, holds),
        [cast(Arc, named_nodes(edge, "A flipped edge", at, 2)) for edge in flipped],
        set(map(unknown, sequence(fields.get("unknowns", []), "The unknowns"))),
        [
            {unknown(q): read_polynomial(p) for q, p in mapping(v, "A vector").items()}
            for v in vectors
        ],
        read_lemmas(fields.get("lemmas", [])),
        None if fields.get("resonance") is None else _named(fields["resonance"], rows),
    )


def _read_pair(value: object, own: Matching, other: Matching) -> Pair | None:
    if value is None:
        return None
    fields = record(value, "The pair", ("parameter", "match", "cumulants"))
    return Pair(
        _read_parameter(fields["parameter"], own),
        _read_parameter(fields["match"], other),
        _read_cumulants(fields["cumulants"], own),
    )


def _read_negative_variance(
    value: object, own: Matching, other: Matching
) -> NegativeVariance | None:
    if value is None:
        return None
    fields = record(value, "The negative variance", ("parameter", "cumulants", "weights"))
    weights = mapping(fields["weights"], "The weights")
    numbers = read_numbers(list(weights.values()), "the weights", len(weights))
    return NegativeVariance(
        _read_parameter(fields["parameter"], own),
        _read_cumulants(fields["cumulants"], own),
        {_named(name, other.unknowns): v for name, v in zip(weights, numbers, strict=True)},
    )


def _read_invariant(value: object, own: Matching) -> Quantity | list[Deduction] | None:
    if value is None:
        return None
    if isinstance(value, str):
        return _named(value, own.rows)
    lemmas = read_lemmas(value)
    require(lemmas, "A polynomial needs a lemma that states it.")
    return lemmas
