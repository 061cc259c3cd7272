"""Certificates of `check`."""

from typing import NamedTuple

from identifiability.certificates.schema.claims import MODEL_KEYS, read_model
from identifiability.certificates.schema.exact_parameters import TwinParameters, read_twins
from identifiability.certificates.schema.parts import StatedParts, cut_graph, read_parts
from identifiability.certificates.schema.ranks import RANK_KEYS, RankEvidence, read_ranks
from identifiability.certificates.schema.stability import StabilityEvidence, read_stability
from identifiability.certificates.schema.values import Json, choice, record
from identifiability.model.model import Model

GIVEN = MODEL_KEYS
CLAIM_KEYS = (
    *("verdict", "proof", "error_bound", "method", "nodes", "edges", "blunt_edges", "components"),
    *("orders", "known_noise", "stable", "rank", "rank_all_columns"),
    *("identified_edges", "ratio_classes"),
)
THEOREMS = ("main", "components", "known_noise", "theorem_b", "theorem_c")


class VerdictEvidence(NamedTuple):
    """`argument` is a computation, small parts, a theorem's name, or None for an empty model."""

    model: Model
    stability: StabilityEvidence
    argument: RankEvidence | StatedParts | str | None
    twins: TwinParameters | None = None


def read(claim: Json, evidence: Json) -> VerdictEvidence:
    record(claim, "The claim", CLAIM_KEYS)
    model, stable = read_model(claim), claim["stable"]
    by_theorem = "theorem" in evidence
    if "parts" in evidence and stable is not False:
        record(evidence, "The evidence", ("kind", "stability", "parts", *["theorem"] * by_theorem))
        choice(evidence.get("theorem", "theorem_d"), ["theorem_d"], "Parts go with Theorem D.")
        pieces = read_parts(model, evidence)
        cut = cut_graph(model.graph, pieces)
        return VerdictEvidence(model, read_stability(cut, stable, evidence["stability"]), pieces)
    parts = () if stable is False else ("theorem",) if by_theorem else (*RANK_KEYS, "twins")
    what = "The evidence for an empty model" if stable is False else "The evidence"
    record(evidence, what, ("kind", "stability", *parts))
    stability = read_stability(model.graph, stable, evidence["stability"])
    if stable is False:
        return VerdictEvidence(model, stability, None)
    if by_theorem:
        theorem = choice(evidence["theorem"], THEOREMS, "The theorem is unknown.")
        return VerdictEvidence(model, stability, theorem)
    ranks = read_ranks(model, evidence)
    twins = None if evidence["twins"] is None else read_twins(evidence["twins"], model)
    return VerdictEvidence(model, stability, ranks, twins)
