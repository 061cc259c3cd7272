"""The proof of a verdict that rests on Theorem B, C or D, or on a part that fails."""

from __future__ import annotations

from typing import TYPE_CHECKING

from identifiability.model.hypotheses import Theorem
from identifiability.model.phrases import listed
from identifiability.report import parts
from identifiability.report.proofs.frame import CERTIFICATE
from identifiability.report.proofs.notation import prose

if TYPE_CHECKING:
    from identifiability.generic.findings import Findings


def by_own_theorem(findings: Findings, theorem: Theorem | None) -> list[str]:
    assert findings.stability is not None
    model, lines = findings.model, [prose(findings.stability.explanation)]
    if findings.parts:
        lines += map(prose, parts.sentences(model, findings.parts))
        if findings.parts.refutes:
            lines.append(
                "So the Lyapunov equations leave a direction $V$ free that is no rescaling, and "
                "$M + tV$ is stable and has the same covariance for small $t$."
            )
        return [*lines, f"The details are in {CERTIFICATE}."]
    assert theorem is not None
    checked = listed([prose(h.statement) for h in theorem.hypotheses if not h.assumed])
    scale = "" if model.known_noise else ", up to a factor for each component"
    return [
        *lines,
        f"The model has {checked}. So {theorem.name} in the manual of the package "
        r"\texttt{identifiability} applies; that theorem is not peer-reviewed. By it, the Lyapunov "
        f"equations whose noise entry is zero or known generically determine $M${scale}.",
        "The other equations then give the unknown noise.",
    ]
