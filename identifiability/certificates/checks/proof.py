"""Recheck the paper's three proofs: by zeta, by components, and with known noise.

Each exhibits a non-zero minor of the equations on all d^2 columns, which bounds the rank from
below. With known noise that is the full rank. Otherwise M on each component is a kernel vector,
as no cumulant joins two components, which bounds the rank from above. These vectors lie on the
graph's own columns, so they settle that rank too. Every self-loop is present, so -I is stable.
"""

from itertools import combinations, permutations

from identifiability.certificates.checks.conclusions import scalings_alone, verdict_keys
from identifiability.certificates.checks.proof_minors import (
    ZetaMinor,
    diagonal_determinant,
    is_determinant,
    lowest_term,
)
from identifiability.certificates.fields import graph_fields
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.proof import ByComponents, ByZeta, Polytree, ProofEvidence
from identifiability.certificates.schema.verdict import CLAIM_KEYS
from identifiability.certificates.statement import (
    all_columns,
    components,
    has_diagonal_noise,
    has_every_self_loop,
)
from identifiability.model.connectivity import linked_groups
from identifiability.model.model import Model


def conclusions(evidence: ProofEvidence) -> dict[str, object]:
    model, proof = evidence
    r = model.orders[-1]
    require(r >= 3, "These proofs need an order of at least 3.")
    require(has_every_self_loop(model.graph), "These proofs need every self-loop.")
    require(has_diagonal_noise(model.graph, model.orders), "These proofs need diagonal noise.")
    orders, known = ([r], [r]) if proof is None else ([2, r], [])
    require(
        (list(model.orders), list(model.known_noise)) == (orders, known),
        f"This proof is for orders {orders} and known_noise {known}.",
    )
    match proof:
        case ByZeta():
            return verdict_fields(model) | _by_zeta(model, proof)
        case ByComponents():
            return verdict_fields(model) | _by_components(model, proof)
    determinant = diagonal_determinant(model.size, all_columns(model.size), r)
    require(determinant != 0, "The witness minor is zero.")
    return verdict_fields(model) | {"witness_determinant": str(determinant)}


def verdict_fields(model: Model) -> dict[str, object]:
    """What the proofs establish, in the keys of `check`."""
    shown = verdict_keys(model, scalings_alone(model)) | graph_fields(model.graph)
    shown |= {"orders": list(model.orders), "known_noise": list(model.known_noise)}
    shown |= {"method": "computation", "stable": True}
    return {key: shown[key] for key in CLAIM_KEYS}


def _by_zeta(model: Model, proof: ByZeta) -> dict[str, object]:
    require(model.size >= 2, "The zeta proof needs two nodes or more.")
    minor = _minor_of(model, proof.tree, list(range(model.size)))
    degree, coefficient = lowest_term(minor)
    require(coefficient != 0, "The lowest terms of the minor cancel.")
    require(
        proof.polynomial is None or is_determinant(proof.polynomial, minor),
        "The polynomial is not the minor's determinant.",
    )
    return {"lowest_degree": degree, "lowest_coefficient": str(coefficient)}


def _by_components(model: Model, proof: ByComponents) -> dict[str, object]:
    parts, terms = components(model), []
    require(len(proof.trees) == len(parts), f"blocks must have {len(parts)} entries.")
    for tree, members in zip(proof.trees, parts, strict=True):
        degree, coefficient = lowest_term(_minor_of(model, tree, members))
        require(coefficient != 0, "The lowest terms of a component's minor cancel.")
        terms.append([degree, str(coefficient)])
    mixed = [(t, s) for one, other in permutations(parts, 2) for t in one for s in other]
    determinant = diagonal_determinant(model.size, mixed, model.orders[-1])
    require(determinant != 0, "The mixed minor is zero.")
    return {"lowest_terms": terms, "mixed_rank": len(mixed)}


def _minor_of(model: Model, polytree: Polytree, members: list[int]) -> ZetaMinor:
    """The paper's minor for one component, with its nodes numbered as the polytree lists them."""
    nodes, edges, dropped = polytree
    require(sorted(nodes) == members, "node_order must list each node of the component once.")
    require(dropped in nodes, "dropped must name a node of the component.")
    size, r, at = len(nodes), model.orders[-1], {node: i for i, node in enumerate(nodes)}
    own = {(a, b) for a, b in model.graph.arcs if a in at and b in at}
    require(own.issuperset(edges), "The polytree has an edge that the component lacks.")
    tree = [(at[source], at[target]) for source, target in edges]
    require(len(tree) == size - 1, f"polytree must have {size - 1} entries, not {len(tree)}.")
    require(all(i < j for i, j in tree), "node_order must put parents before their children.")
    require(len(linked_groups(size, tree)) == 1, "The polytree must connect its nodes.")
    pairs = list(combinations(range(size), 2))
    higher = [(i,) + (j,) * (r - 1) for i, j in pairs] + [(i,) * (r - 1) + (j,) for i, j in tree]
    columns = [arc for arc in all_columns(size) if arc != (at[dropped], at[dropped])]
    return ZetaMinor(size, tree, [*pairs, *sorted(higher)], columns, r)
