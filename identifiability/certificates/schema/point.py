"""Certificates of `check_point`."""

from typing import NamedTuple

from flint import fmpq, fmpz

from identifiability.certificates.refusal import require
from identifiability.certificates.schema import verdict
from identifiability.certificates.schema.claims import MODEL_KEYS, read_envelope, read_model
from identifiability.certificates.schema.exact_parameters import (
    ExactParameter,
    Tensors,
    read_cumulants,
    read_numbers,
    read_parameter,
)
from identifiability.certificates.schema.values import Json, integer, record, sequence
from identifiability.model.model import Model

GIVEN = (*MODEL_KEYS, "parameter")
GENERIC_KEYS = ("verdict", "proof", "rank", "rank_all_columns")
_CLAIM_KEYS = (
    *GIVEN,
    *("verdict", "proof", "components", "rank", "rank_all_columns"),
    *("exceptional", "exceptional_all_columns", *(f"generic_{key}" for key in GENERIC_KEYS)),
)


class ExactKernel(NamedTuple):
    """A basis, a prime modulo which the rank shows that it is one, and another parameter."""

    basis: list[list[fmpq]]
    prime: int
    alternative: ExactParameter | None


class GenericCertificate(NamedTuple):
    claim: Json
    evidence: verdict.VerdictEvidence


class PointEvidence(NamedTuple):
    model: Model
    parameter: ExactParameter
    cumulants: Tensors
    graph_columns: ExactKernel
    all_columns: ExactKernel
    generic: GenericCertificate | None


def read(claim: Json, evidence: Json) -> PointEvidence:
    record(claim, "The claim", _CLAIM_KEYS)
    keys = ("kind", "cumulants", "graph_columns", "all_columns", "generic")
    record(evidence, "The evidence", keys)
    model = read_model(claim)
    cumulants = read_cumulants(evidence["cumulants"], model)
    return PointEvidence(
        model,
        read_parameter(claim["parameter"], "the parameter", model),
        cumulants,
        _read_kernel(evidence["graph_columns"], model, len(model.graph.arcs)),
        _read_kernel(evidence["all_columns"], model, model.size**2),
        None if evidence["generic"] is None else _read_generic(evidence["generic"]),
    )


def _read_kernel(value: object, model: Model, width: int) -> ExactKernel:
    fields = record(value, "The evidence for a rank", ("prime", "kernel", "alternative"))
    prime = integer(fields["prime"], "The prime", 2, 2**62)
    require(fmpz(prime).is_prime(), "The modulus is not a prime.")
    vectors, other = sequence(fields["kernel"], "The kernel"), fields["alternative"]
    return ExactKernel(
        [read_numbers(vector, "a kernel vector", width) for vector in vectors],
        prime,
        None if other is None else read_parameter(other, "the alternative", model),
    )


def _read_generic(value: object) -> GenericCertificate:
    record(value, "The generic certificate", ("format", "claim", "evidence"))
    claim, evidence = read_envelope(value)
    is_verdict = evidence.get("kind") == "verdict"
    require(is_verdict, "The generic certificate must be of the kind 'verdict'.")
    return GenericCertificate(claim, verdict.read(claim, evidence))
