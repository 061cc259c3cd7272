"""What all kinds share: the envelope, the model that a claim is about, and its confirmation."""

from collections.abc import Collection, Mapping
from typing import cast

from identifiability.certificates.fields import FORMAT
from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema.values import Json, agrees, mapping, record, sequence
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.model import Model

MODEL_KEYS = ("nodes", "edges", "blunt_edges", "orders", "known_noise")


def read_envelope(certificate: object) -> tuple[Json, Json]:
    """The claim and the evidence."""
    require(
        isinstance(certificate, dict),
        "A certificate is a JSON object: in Python, a result's `certificate` dictionary.",
    )
    parts = record(certificate, "A certificate", ("format", "claim", "evidence"))
    require(
        agrees(parts["format"], FORMAT),
        f"This release reads certificate format {FORMAT}, and the file has another. "
        "If a later release wrote it, upgrade the package.",
    )
    return mapping(parts["claim"], "The claim"), mapping(parts["evidence"], "The evidence")


def read_model(claim: Json, least: int = 2) -> Model:
    graph = read_graph(claim)
    # Assumptions.of refuses whatever is not a whole number.
    orders, known = (cast(list[int], sequence(claim[k], k)) for k in ("orders", "known_noise"))
    try:
        assumptions = Assumptions.of(orders, known, least=least)
    except InputError as error:
        refuse(f"The claim's orders are not valid. {error}")
    _confirm_key(claim, "orders", list(assumptions.orders))
    _confirm_key(claim, "known_noise", list(assumptions.known_noise))
    return Model(graph, assumptions)


def read_graph(claim: Json) -> Graph:
    """The graph in a claim's nodes, edges and blunt_edges, which must be in canonical order."""
    listed = sequence(claim["nodes"], "nodes")
    nodes = tuple(name for name in listed if isinstance(name, str))
    require(len(nodes) == len(listed), "Node names must be strings.")
    at = {name: position for position, name in enumerate(nodes)}
    pairs = (named_nodes(edge, "An edge", at, 2) for edge in sequence(claim["edges"], "edges"))
    arcs = tuple((source, target) for source, target in pairs)
    groups = sequence(claim["blunt_edges"], "blunt_edges")
    blunt = tuple(named_nodes(edge, "An edge", at) for edge in groups)
    try:
        graph = Graph(nodes, arcs, blunt)
    except InputError as error:
        refuse(f"The claim's graph is not valid. {error}")
    canonical = (graph.arcs, graph.blunt) == (arcs, blunt)
    require(canonical, "Edges must be listed once each, sorted by the positions of their nodes.")
    return graph


def named_nodes(
    value: object, what: str, at: Mapping[str, int], length: int | None = None
) -> tuple[int, ...]:
    """The positions of a list of node names."""
    names = sequence(value, what, length)
    found = tuple([at[name] for name in names if isinstance(name, str) and name in at])
    if len(found) != len(names):
        refuse(f"{what} names a node that the claim does not list.")
    return found


def confirm(claim: Json, shown: Json, given: Collection[str]) -> None:
    """Refuse the claim unless it states what the evidence shows, and nothing else."""
    record(claim, "The claim", [*shown, *(key for key in given if key in claim)])
    for key, value in shown.items():
        _confirm_key(claim, key, value)


def _confirm_key(claim: Json, key: str, found: object) -> None:
    if not agrees(claim[key], found):
        try:
            stated, shown = repr(claim[key])[:200], repr(found)[:200]
        except (ValueError, RecursionError):
            refuse(f"The claim's {key} is not what the evidence shows.")
        refuse(f"The claim gives {key} as {stated}; the evidence shows {shown}.")
