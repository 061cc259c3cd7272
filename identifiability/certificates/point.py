"""Evidence of kind "point": the ranks and the verdict at one exact parameter."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mat

from identifiability.certificates.equations import Equations, informative_rows
from identifiability.certificates.fields import (
    agrees,
    confirm,
    integer,
    read_assumptions,
    read_graph,
    record,
    require,
    sequence,
)
from identifiability.certificates.parameters import (
    Point,
    read_cumulants,
    read_numbers,
    read_point,
    require_distinct,
    require_within_limits,
)
from identifiability.certificates.verifier import verify
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, all_arcs
from identifiability.model.model import Model

_QUESTION = ("nodes", "edges", "blunt_edges", "orders", "known_noise")
_GENERIC = ("verdict", "proof", "rank", "rank_all_columns")
_CLAIM = (
    *_QUESTION,
    *("parameter", "verdict", "proof", "components", "rank", "rank_all_columns"),
    *("exceptional", "exceptional_all_columns", *(f"generic_{key}" for key in _GENERIC)),
)


def verify_point(claim: dict[str, Any], evidence: dict[str, Any]) -> None:
    record(claim, "The claim", _CLAIM)
    record(
        evidence, "The evidence", ("kind", "cumulants", "graph_columns", "all_columns", "generic")
    )
    graph, assumptions = read_graph(claim), read_assumptions(claim)
    require_within_limits(Model(graph, assumptions))
    cumulants = read_cumulants(evidence["cumulants"], Model(graph, assumptions))
    point = read_point(claim["parameter"], "the parameter", Model(graph, assumptions), cumulants)
    components = len(graph.components(assumptions.orders))
    scalings = 0 if assumptions.known_noise else components

    own, every = (
        _nullity(evidence[key], Model(graph, assumptions), point, cumulants, arcs, scalings)
        for key, arcs in (("graph_columns", graph.arcs), ("all_columns", all_arcs(graph.size)))
    )
    best = {0: "identifiable", 1: "up_to_scale"}.get(scalings, "up_to_component_scales")
    found: dict[str, Any] = {
        "verdict": best if own == scalings else "not_identifiable",
        "proof": "exact",
        "rank": len(graph.arcs) - own,
        "rank_all_columns": graph.size**2 - every,
    }
    for key, value in {**found, "components": components}.items():
        confirm(claim, key, value)

    # A point whose kernel holds only the scalings has the largest rank that there can be.
    generic = found
    if every == scalings:
        require(evidence["generic"] is None, "No generic verdict belongs with the largest rank.")
    else:
        generic = _generic_claim(evidence["generic"], claim)
    for key in _GENERIC:
        confirm(claim, f"generic_{key}", generic[key])
    for suffix in ("", "_all_columns"):
        rank, most = found[f"rank{suffix}"], generic[f"rank{suffix}"]
        require(most is None or rank <= most, "The point's rank is above the generic rank.")
        confirm(claim, f"exceptional{suffix}", None if most is None else rank < most)


def _nullity(
    evidence: Any,
    model: Model,
    point: Point,
    cumulants: Mapping[MultiIndex, Any],
    columns: Any,
    scalings: int,
) -> int:
    """Kernel vectors bound the rank from above, and the rank modulo a prime from below."""
    record(evidence, "The evidence for a rank", ("prime", "kernel", "alternative"))
    prime = integer(evidence["prime"], "The prime", 2, 2**62)
    require(fmpz(prime).is_prime(), "The modulus is not a prime.")
    equations, width = Equations(model.size, columns), len(columns)
    rows = [equations.coefficients(row, cumulants) for row in informative_rows(model)]
    listed = sequence(evidence["kernel"], "The kernel")
    rank = _rank([[row.get(arc, 0) for arc in columns] for row in rows], prime)
    require(rank + len(listed) == width, "The rank and the kernel do not add up to the columns.")
    kernel = [read_numbers(vector, "a kernel vector", width) for vector in listed]
    require(_rank(kernel, prime) == len(kernel), "The kernel vectors are not independent.")
    for vector in (dict(zip(columns, entries, strict=True)) for entries in kernel):
        solves = all(sum(c * vector[arc] for arc, c in row.items()) == 0 for row in rows)
        require(solves, "A listed vector is not in the kernel.")

    if len(kernel) == scalings:
        require(evidence["alternative"] is None, "No alternative exists at this rank.")
    else:
        wider = Graph(model.graph.nodes, columns, model.graph.blunt)
        other = read_point(evidence["alternative"], "the alternative", model.on(wider), cumulants)
        require_distinct(point, other, model)
    return len(kernel)


def _rank(rows: list[list[Any]], prime: int) -> int:
    """The rank modulo a prime, after scaling each row to coprime integers."""
    scaled = []
    for row in rows:
        integers = fmpq_mat([row]).numer_denom()[0].entries()
        divisor = reduce(fmpz.gcd, integers, fmpz(0)) or 1
        scaled.append([entry // divisor % prime for entry in integers])
    return int(nmod_mat(fmpz_mat(scaled), prime).rank()) if scaled else 0


def _generic_claim(certificate: Any, claim: dict[str, Any]) -> dict[str, Any]:
    if certificate is None:
        return dict.fromkeys(_GENERIC)
    record(certificate, "The generic certificate", ("format", "claim", "evidence"))
    inner = certificate["evidence"]
    is_verdict = isinstance(inner, dict) and inner.get("kind") == "verdict"
    require(is_verdict, "The generic certificate must be of the kind 'verdict'.")
    generic = verify(certificate)
    same = all(agrees(generic[key], claim[key]) for key in _QUESTION)
    require(same, "The generic certificate is about another graph or other orders.")
    return generic
