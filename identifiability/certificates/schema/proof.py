"""Certificates of the paper's proofs."""

from collections.abc import Mapping
from fractions import Fraction
from math import comb
from typing import NamedTuple

from identifiability.certificates.refusal import require
from identifiability.certificates.schema import limits
from identifiability.certificates.schema.claims import MODEL_KEYS, named_nodes, read_model
from identifiability.certificates.schema.limits import limit_proof
from identifiability.certificates.schema.values import (
    Json,
    choice,
    integer,
    rational,
    record,
    sequence,
)
from identifiability.certificates.schema.verdict import CLAIM_KEYS
from identifiability.model.indices import Arc
from identifiability.model.model import Model

GIVEN = (*MODEL_KEYS, "polynomial")
_TREE_KEYS = ("node_order", "polytree", "dropped")
_OWN_KEYS = {
    "zeta": ("lowest_degree", "lowest_coefficient", "polynomial"),
    "components": ("lowest_terms", "mixed_rank"),
    "known_noise": ("witness_determinant",),
}


class Polytree(NamedTuple):
    """`dropped` is the node whose self-loop column is left out of the minor."""

    node_order: tuple[int, ...]
    edges: list[Arc]
    dropped: int


class ByZeta(NamedTuple):
    tree: Polytree
    polynomial: dict[int, Fraction] | None


class ByComponents(NamedTuple):
    trees: list[Polytree]


class ProofEvidence(NamedTuple):
    """The proof with known noise needs no evidence, and is None."""

    model: Model
    proof: ByZeta | ByComponents | None


def read(claim: Json, evidence: Json) -> ProofEvidence:
    reason = f"The proof must be one of {', '.join(_OWN_KEYS)}."
    name = choice(evidence.get("proof"), _OWN_KEYS, reason)
    record(claim, "The claim", (*CLAIM_KEYS, *_OWN_KEYS[name]))
    model = read_model(claim)
    limit_proof(model.size, limits.MAX_PROOF_NODES, "nodes")
    at = {node: position for position, node in enumerate(model.graph.nodes)}
    if name == "zeta":
        tree = _read_tree(record(evidence, "The evidence", ("kind", "proof", *_TREE_KEYS)), at)
        return ProofEvidence(model, ByZeta(tree, _read_polynomial(claim["polynomial"], model)))
    if name == "components":
        blocks = record(evidence, "The evidence", ("kind", "proof", "blocks"))["blocks"]
        trees = [
            _read_tree(record(b, "A block", _TREE_KEYS), at) for b in sequence(blocks, "blocks")
        ]
        return ProofEvidence(model, ByComponents(trees))
    record(evidence, "The evidence", ("kind", "proof"))
    return ProofEvidence(model, None)


def _read_tree(fields: Json, at: Mapping[str, int]) -> Polytree:
    nodes = named_nodes(fields["node_order"], "node_order", at)
    (dropped,) = named_nodes([fields["dropped"]], "dropped", at)
    listed = sequence(fields["polytree"], "polytree")
    pairs = (named_nodes(edge, "An edge of the polytree", at, 2) for edge in listed)
    return Polytree(nodes, [(source, target) for source, target in pairs], dropped)


def _read_polynomial(value: object, model: Model) -> dict[int, Fraction] | None:
    if value is None:
        return None
    terms = {}
    for term in sequence(value, "polynomial"):
        exponent, coefficient = sequence(term, "A term of the polynomial", 2)
        power = integer(exponent, "A power of zeta", 0, 10**6)
        require(power not in terms, "The polynomial lists a power twice.")
        terms[power] = rational(coefficient, "A coefficient")
    size, r = model.size, model.orders[-1]
    limit_proof(size, limits.MAX_POLYNOMIAL_NODES, "nodes in a whole determinant")
    limit_proof(comb(size + r - 1, r), limits.MAX_POLYNOMIAL_CUMULANTS, "cumulants")
    return terms
