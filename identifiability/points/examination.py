"""The ranks, the alternatives and the certificate at a valid parameter."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from identifiability.algebra.rational_kernel import RationalKernel, height, shortened
from identifiability.algebra.rationals import exact
from identifiability.certificates.fields import FORMAT, graph_fields
from identifiability.fibres.fibre import find_alternative, kernel_at
from identifiability.fibres.parameter import (
    Entries,
    Parameter,
    cumulant_evidence,
    cumulants_of,
    parameter_evidence,
)
from identifiability.model.errors import InconsistencyError, TooLargeError
from identifiability.model.indices import Arc, all_arcs
from identifiability.model.limits import MAX_DIGITS
from identifiability.model.model import Model
from identifiability.model.tensors import named_cumulants
from identifiability.model.verdict import Certainty, Verdict
from identifiability.points.point_result import PointResult, kernel_matrices
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import report_progress

_CLAIMED = (
    *("verdict", "proof", "rank", "rank_all_columns"),
    *("generic_verdict", "generic_proof", "generic_rank", "generic_rank_all_columns"),
    *("exceptional", "exceptional_all_columns", "components"),
)
_PROOF_SECONDS = 3.0


class _Fibre(NamedTuple):
    """What the cumulants of the point leave free on some columns."""

    columns: Sequence[Arc]
    kernel: RationalKernel
    alternative: Parameter | None

    @property
    def rank(self) -> int:
        return len(self.columns) - len(self.kernel.basis)


class _Generic(NamedTuple):
    """What holds at almost every parameter of the graph, as far as that is within reach."""

    verdict: str | None = None
    proof: str | None = None
    rank: int | None = None
    rank_all_columns: int | None = None
    certificate: dict[str, Any] | None = None


def examine(model: Model, parameter: Parameter, deadline: Deadline) -> PointResult:
    report_progress("solving for the exact cumulants")
    cumulants, columns = cumulants_of(parameter), all_arcs(model.size)
    own = every = _fibre(model, parameter, cumulants, model.graph.arcs)
    if len(own.columns) < len(columns):
        every = _fibre(model, parameter, cumulants, columns)
    verdict = Verdict.NOT_IDENTIFIABLE if own.alternative else Verdict.best(model.scalings)
    # No point has a higher rank than one whose kernel holds only the scalings.
    here = _Generic(verdict.value, Certainty.EXACT.value, own.rank, every.rank)
    generic = _generic(model, deadline) if every.alternative else here
    result = PointResult(
        verdict=verdict.value,
        proof=Certainty.EXACT.value,
        graph=model.graph,
        components=len(model.components),
        orders=model.orders,
        known_noise=model.known_noise,
        parameter=parameter,
        cumulants=named_cumulants(model.graph.nodes, cumulants),
        rank=own.rank,
        rank_all_columns=every.rank,
        kernel=kernel_matrices(model.size, own.columns, own.kernel.basis),
        kernel_all_columns=kernel_matrices(model.size, columns, every.kernel.basis),
        alternative=own.alternative,
        alternative_all_columns=every.alternative,
        exceptional=_is_below(own.rank, generic.rank),
        exceptional_all_columns=_is_below(every.rank, generic.rank_all_columns),
        generic_verdict=generic.verdict,
        generic_proof=generic.proof,
        generic_rank=generic.rank,
        generic_rank_all_columns=generic.rank_all_columns,
        certificate=None,
    )
    return replace(result, certificate=_certificate(result, cumulants, own, every, generic))


def _fibre(
    model: Model, parameter: Parameter, cumulants: Entries, columns: Sequence[Arc]
) -> _Fibre:
    report_progress(f"computing the exact kernel on {len(columns)} columns")
    basis, prime = kernel_at(model, cumulants, columns)
    basis = shortened(basis)
    other = find_alternative(parameter, model, cumulants, columns, basis)
    if (other is None) != (len(basis) == model.scalings):
        raise InconsistencyError("The kernel at the point does not hold the scalings.")
    return _Fibre(columns, RationalKernel(basis, prime), other)


def _generic(model: Model, deadline: Deadline) -> _Generic:
    from identifiability.generic.check import decide

    try:
        found = decide(model, deadline=deadline, proof_time=_PROOF_SECONDS, twins=False)
    except TooLargeError:
        return _Generic()
    deadline.check()
    return _Generic(
        found.verdict, found.proof, found.rank, found.rank_all_columns, found.certificate
    )


def _is_below(rank: int, generic: int | None) -> bool | None:
    if generic is not None and rank > generic:
        raise InconsistencyError("The rank at the point is above the generic rank.")
    return None if generic is None else rank < generic


def _certificate(
    result: PointResult, cumulants: Entries, own: _Fibre, every: _Fibre, generic: _Generic
) -> dict[str, Any] | None:
    """None if a number is too long for the verifier to read."""

    def rank_evidence(fibre: _Fibre) -> dict[str, Any]:
        return {
            "prime": fibre.kernel.prime,
            "kernel": [list(map(exact, vector)) for vector in fibre.kernel.basis],
            "alternative": fibre.alternative
            and parameter_evidence(fibre.alternative, result.graph),
        }

    if any(height(vector) > 4 * MAX_DIGITS for vector in every.kernel.basis):
        return None  # A digit holds under four bits, and writing these out would take long.
    claim = {
        **{key: getattr(result, key) for key in _CLAIMED},
        **graph_fields(result.graph),
        "orders": list(result.orders),
        "known_noise": list(result.known_noise),
        "parameter": parameter_evidence(result.parameter, result.graph),
    }
    evidence = {
        "kind": "point",
        "cumulants": cumulant_evidence(cumulants),
        "graph_columns": rank_evidence(own),
        "all_columns": rank_evidence(every),
    }
    if not _fits([claim["parameter"], evidence]):
        return None
    return {
        "format": FORMAT,
        "claim": claim,
        "evidence": {**evidence, "generic": generic.certificate},
    }


def _fits(content: object) -> bool:
    """Whether every number is short enough for the verifier to read."""
    if isinstance(content, dict | list):
        return all(map(_fits, content.values() if isinstance(content, dict) else content))
    return not isinstance(content, str) or max(map(len, content.split("/"))) <= MAX_DIGITS
