"""Refuse a graph for which one of the paper's three proofs cannot be carried out."""

from identifiability.certificates.schema.limits import MAX_PROOF_NODES
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import require_observed
from identifiability.model.hypotheses import theorem_for
from identifiability.model.keywords import option
from identifiability.model.model import Model

_POINTER = "`check` decides graphs outside the hypotheses."


def higher_order(order: int) -> int:
    if checked_order(order) < 3:
        raise InputError(f"The proof needs an order of at least 3, and this is {order}. {_POINTER}")
    return int(order)


def require_theorem(model: Model, key: str) -> None:
    """Name every hypothesis of this result that fails."""
    require_observed(model.graph, "zeta")
    remedies = {
        "loops": f"; {option('self_loops', 'all')} adds them",
        "connected": "; the proof by components treats them",
    }
    failures = [
        f"It needs {unmet.statement} ({unmet.failure}{remedies.get(unmet.key, '')})."
        for unmet in theorem_for(model, key).unmet
    ]
    if failures:
        raise InputError(f"The proof does not apply. {' '.join(failures)} {_POINTER}")
    if model.size > MAX_PROOF_NODES:
        raise TooLargeError(
            f"The proof is carried out for {MAX_PROOF_NODES} nodes at most, and the graph has "
            f"{model.size:,}. `check` applies the theorem to larger graphs."
        )
