"""Certificates of `check` for a model with hidden nodes, errors, interventions or known edges.

Quantities are named by their symbols: m_2_1 for M[2, 1], c_1_1 and k_1_2 for entries of the noise
and of a cumulant, with _e3 after them if they are environment 3's own.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema.claims import MODEL_KEYS, named_nodes, read_model
from identifiability.certificates.schema.design_stability import (
    JointStability,
    read_joint_stability,
)
from identifiability.certificates.schema.limits import design_obstacle, limit
from identifiability.certificates.schema.polynomials import (
    Deduction,
    Terms,
    read_lemmas,
    read_polynomial,
)
from identifiability.certificates.schema.values import (
    Json,
    choice,
    integer,
    mapping,
    prime_modulus,
    rational,
    record,
    residues,
    sequence,
)
from identifiability.model.design import Design, Intervention, Kind
from identifiability.model.errors import TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.limits import MAX_INTERVENTIONS, MAX_ORDER
from identifiability.model.model import Model
from identifiability.model.rank_arguments import By
from identifiability.model.scalings import Monomial

_DESIGN_KEYS = ("hidden", "measurement_error", "interventions", "known_edges", "equal_noise")
_STATED_KEYS = (
    *("identified_edges", "ratio_classes", "solutions"),
    *("identified_products", "locally_identified_products"),
)
_COMPUTED = ("point", "rank", "classes", "rank_all_columns", "unique", "groebner", "twins")
GIVEN = (*MODEL_KEYS, *_DESIGN_KEYS)
_MOST_CHAINS, _MOST_PRODUCTS = 500, 1000


class StatedChain(NamedTuple):
    gauge: list[str]
    stages: list[list[str]]


class Vectors(NamedTuple):
    vectors: list[dict[str, Terms]]
    lemmas: list[Deduction]


class Subsystems(NamedTuple):
    """Chains that tie edges together, and a cover of the columns that are not entries of M."""

    chains: list[StatedChain]
    rest: list[str]


class Stated(NamedTuple):
    """What the claim says is unique, and the products that it says are locally determined."""

    edges: list[Arc]
    classes: list[list[Arc]]
    products: list[Monomial]
    local_products: list[Monomial]
    solutions: int | None


class ExactTwins(NamedTuple):
    first: dict[str, Fraction]
    second: dict[str, Fraction]
    invariant: Monomial


class Computation(NamedTuple):
    prime: int
    values: dict[str, int]
    rank: By | StatedChain | Vectors | None
    classes: By | Subsystems
    all_columns: bool
    unique: list[StatedChain]
    groebner: bool
    stated: Stated
    twins: ExactTwins | None


class DesignEvidence(NamedTuple):
    """`computation` is None for an empty model."""

    model: Model
    stability: JointStability
    computation: Computation | None


def read(claim: Json, evidence: Json) -> DesignEvidence:
    for key in (*GIVEN, *_STATED_KEYS, "stable"):
        require(key in claim, f"The claim lacks the key {key!r}.")
    model, stable = read_design(claim), claim["stable"]
    record(evidence, "The evidence", ("kind", "stability", *(() if stable is False else _COMPUTED)))
    if stable is not False and design_obstacle(model):
        raise TooLargeError("The certificate demands more work than the verifier's limits allow.")
    stability = read_joint_stability(model, stable, evidence["stability"])
    computation = None if stable is False else _read_computation(model, claim, evidence)
    return DesignEvidence(model, stability, computation)


def read_design(claim: Json) -> Model:
    plain = read_model(claim, least=1)
    at = {name: position for position, name in enumerate(plain.graph.nodes)}

    def nodes(value: object, what: str) -> tuple[int, ...]:
        found = named_nodes(value, what, at)
        require(list(found) == sorted(set(found)), f"{what} must list nodes once each, in order.")
        return found

    graph = replace(plain.graph, hidden=nodes(claim["hidden"], "hidden"))
    require(len(graph.hidden) < graph.size, "No node is observed.")
    interventions = []
    for item in sequence(claim["interventions"], "interventions"):
        kind, targets = sequence(item, "An intervention", 2)
        known_kind = Kind(choice(kind, list(Kind), "An intervention has an unknown kind."))
        interventions.append(Intervention(known_kind, nodes(targets, "An intervention")))
    limit(len(interventions), MAX_INTERVENTIONS, "The number of interventions")
    orders = sequence(claim["equal_noise"], "equal_noise")
    equal = tuple(integer(order, "An order of equal noise", 1, MAX_ORDER) for order in orders)
    unknown = set(plain.orders) - set(plain.known_noise)
    require(unknown.issuperset(equal), "Equal noise must be unknown, and of an order in use.")
    known_edges = tuple(_arcs(graph, claim["known_edges"], "known_edges"))
    errors = nodes(claim["measurement_error"], "measurement_error")
    return Model(graph, plain.assumptions, Design(errors, tuple(interventions), known_edges, equal))


def _read_computation(model: Model, claim: Json, evidence: Json) -> Computation:
    graph, point = model.graph, record(evidence["point"], "The point", ("prime", "values"))
    prime = prime_modulus(point["prime"])
    least = 2 * max(model.size, 2) ** max(model.orders)
    require(prime > least, f"The modulus must exceed {least} for the test of uniqueness.")
    listed = mapping(point["values"], "The point's values")
    require(listed, "The point has no values.")
    numbers = residues(list(listed.values()), "The point's values", len(listed), prime)
    if (wide := evidence["rank_all_columns"]) is not None:
        _plain_argument(wide, "rank_all_columns", [By.SCALINGS])
    if (groebner := evidence["groebner"]) is not None:
        points = record(groebner, "groebner", ("points",))["points"]
        integer(points, "The number of points for the Gröbner bases", 1, 100)
    solutions = claim["solutions"]
    classes = sequence(claim["ratio_classes"], "ratio_classes")
    stated = Stated(
        _arcs(graph, claim["identified_edges"], "identified_edges"),
        [_arcs(graph, members, "A ratio class") for members in classes],
        _products(graph, claim["identified_products"]),
        _products(graph, claim["locally_identified_products"]),
        None if solutions is None else integer(solutions, "solutions", 1, 10**9),
    )
    return Computation(
        prime,
        dict(zip(listed, numbers, strict=True)),
        _read_rank(evidence["rank"], listed),
        _read_classes(evidence["classes"], listed),
        wide is not None,
        _chains(evidence["unique"], listed),
        groebner is not None,
        stated,
        None if evidence["twins"] is None else _read_twins(graph, evidence["twins"], listed),
    )


def _plain_argument(value: object, what: str, allowed: list[By]) -> By:
    by = record(value, f"The argument for {what}", ("by",))["by"]
    return By(choice(by, allowed, f"The argument for {what} has an unknown method."))


def _read_rank(value: object, symbols: Collection[str]) -> By | StatedChain | Vectors | None:
    if value is None:
        return None
    by = mapping(value, "The argument for rank").get("by")
    if by == By.COVER:
        cover = record(value, "A cover", ("by", "gauge", "columns"))
        return StatedChain(_symbols(cover["gauge"], symbols), [_symbols(cover["columns"], symbols)])
    if by != By.KERNEL:
        return _plain_argument(value, "rank", [By.SCALINGS, By.SAMPLING])
    proof = record(value, "A kernel proof", ("by", "vectors", "lemmas"))
    vectors = [mapping(v, "A kernel vector") for v in sequence(proof["vectors"], "The vectors")]
    limit(len(vectors), len(symbols), "The number of kernel vectors")
    entries = [{name: read_polynomial(entry) for name, entry in v.items()} for v in vectors]
    return Vectors(entries, read_lemmas(proof["lemmas"]))


def _read_classes(value: object, symbols: Collection[str]) -> By | Subsystems:
    if mapping(value, "The argument for classes").get("by") != By.SUBSYSTEMS:
        return _plain_argument(value, "classes", [By.SCALINGS, By.SAMPLING])
    proof = record(value, "The argument for classes", ("by", "chains", "rest"))
    return Subsystems(_chains(proof["chains"], symbols), _symbols(proof["rest"], symbols))


def _chains(value: object, symbols: Collection[str]) -> list[StatedChain]:
    listed = sequence(value, "The chains")
    limit(len(listed), _MOST_CHAINS, "The number of chains")
    chains = []
    for item in listed:
        chain = record(item, "A chain", ("gauge", "stages"))
        stages = [_symbols(stage, symbols) for stage in sequence(chain["stages"], "The stages")]
        require(all(stages), "A stage is empty.")
        chains.append(StatedChain(_symbols(chain["gauge"], symbols), stages))
    return chains


def _symbols(value: object, symbols: Collection[str]) -> list[str]:
    reason = "A list of quantities names one that the point does not have."
    names = [choice(name, symbols, reason) for name in sequence(value, "A list of quantities")]
    require(len(set(names)) == len(names), "A list of quantities repeats one.")
    return names


@lru_cache(maxsize=1)
def _arcs_by_names(graph: Graph) -> Mapping[tuple[object, ...], Arc]:
    return dict(zip(graph.edges, graph.arcs, strict=True))


def _arcs(graph: Graph, value: object, what: str) -> list[Arc]:
    listed = sequence(value, what)
    arcs = _arcs_by_names(graph)
    try:
        return [arcs[tuple(sequence(edge, "An edge", 2))] for edge in listed]
    except (KeyError, TypeError):
        refuse(f"{what} names an edge that the graph lacks.")


def _products(graph: Graph, value: object) -> list[Monomial]:
    listed = sequence(value, "The products")
    limit(len(listed), _MOST_PRODUCTS, "The number of products")
    return [_monomial(graph, item) for item in listed]


def _monomial(graph: Graph, value: object) -> Monomial:
    product = record(value, "A product", ("numerator", "denominator"))
    powers = Counter(_arcs(graph, product["numerator"], "A product"))
    powers.subtract(_arcs(graph, product["denominator"], "A product"))
    return dict(powers)


def _read_twins(graph: Graph, value: object, symbols: Collection[str]) -> ExactTwins:
    twins = record(value, "The twins", ("first", "second", "invariant"))
    first, second = (
        {
            name: rational(number, f"{name} in the {key} twin")
            for name, number in record(twins[key], f"The {key} twin", symbols).items()
        }
        for key in ("first", "second")
    )
    invariant = _monomial(graph, twins["invariant"])
    limit(sum(map(abs, invariant.values())), 100, "The degree of the twins' invariant")
    return ExactTwins(first, second, invariant)
