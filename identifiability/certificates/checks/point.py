"""The ranks and the verdict at one exact parameter, beside the generic ones."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from identifiability.certificates.checks import verdict
from identifiability.certificates.checks.conclusions import verdict_of
from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.checks.exact_parameters import require_distinct, require_valid
from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema.claims import MODEL_KEYS, confirm
from identifiability.certificates.schema.point import GENERIC_KEYS, ExactKernel, PointEvidence
from identifiability.certificates.statement import (
    all_columns,
    components,
    informative_rows,
    scalings,
)
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc


def conclusions(evidence: PointEvidence) -> dict[str, object]:
    model, least = evidence.model, scalings(evidence.model)
    require_valid(model, evidence.parameter, evidence.cumulants)
    own = _nullity(evidence, model.graph.arcs, evidence.graph_columns)
    every = _nullity(evidence, all_columns(model.size), evidence.all_columns)
    ranks = {"": len(model.graph.arcs) - own, "_all_columns": model.size**2 - every}
    shown: dict[str, object] = {"verdict": verdict_of(own, least).value, "proof": "exact"}
    shown |= {f"rank{suffix}": rank for suffix, rank in ranks.items()}

    # A point whose kernel holds only the scalings has the largest rank that there can be.
    if every == least:
        require(evidence.generic is None, "No generic verdict belongs with the largest rank.")
    generic = dict(shown) if every == least else _generic_conclusions(evidence)
    shown |= {f"generic_{key}": generic.get(key) for key in GENERIC_KEYS}
    for suffix, rank in ranks.items():
        shown[f"exceptional{suffix}"] = None
        if isinstance(most := generic.get(f"rank{suffix}"), int):
            require(rank <= most, "The point's rank is above the generic rank.")
            shown[f"exceptional{suffix}"] = rank < most
    return shown | {"components": len(components(model))}


def _nullity(evidence: PointEvidence, columns: Sequence[Arc], kernel: ExactKernel) -> int:
    """Kernel vectors bound the rank from above, and the rank modulo a prime from below."""
    model, cumulants, (basis, prime, alternative) = evidence.model, evidence.cumulants, kernel
    equations = Equations(model.size, columns)
    rows = [equations.coefficients(row, cumulants) for row in informative_rows(model)]
    rank = _rank([[row.get(arc, 0) for arc in columns] for row in rows], prime)
    complete = rank + len(basis) == len(columns)
    require(complete, "The rank and the kernel do not add up to the columns.")
    require(_rank(basis, prime) == len(basis), "The kernel vectors are not independent.")
    for vector in (dict(zip(columns, entries, strict=True)) for entries in basis):
        solves = all(sum(c * vector[arc] for arc, c in row.items()) == 0 for row in rows)
        require(solves, "A listed vector is not in the kernel.")

    if len(basis) == scalings(model):
        require(alternative is None, "No alternative exists at this rank.")
    elif alternative is None:
        refuse("A kernel beyond the scalings needs an alternative parameter.")
    else:
        wider = model.on(Graph(model.graph.nodes, tuple(columns), model.graph.blunt))
        require_valid(wider, alternative, cumulants)
        require_distinct(model, evidence.parameter, alternative)
    return len(basis)


def _rank(rows: Sequence[Sequence[fmpq | int]], prime: int) -> int:
    """The rank modulo a prime, after scaling each row to coprime integers."""
    scaled = []
    for row in rows:
        integers = fmpq_mat([row]).numer_denom()[0].entries()
        divisor = reduce(fmpz.gcd, integers, fmpz(0)) or 1
        scaled.append([entry // divisor % prime for entry in integers])
    return nmod_mat(fmpz_mat(scaled), prime).rank() if scaled else 0


def _generic_conclusions(evidence: PointEvidence) -> dict[str, object]:
    if evidence.generic is None:
        return {}
    claim, inner = evidence.generic
    same = inner.model == evidence.model
    require(same, "The generic certificate is about another graph or other orders.")
    shown = verdict.conclusions(inner)
    confirm(claim, shown, MODEL_KEYS)
    return shown
