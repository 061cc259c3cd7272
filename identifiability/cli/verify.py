"""`identifiability verify`."""

from math import log2
from typing import Any

import click

from identifiability.cli.options import json_option, time_limit_option
from identifiability.cli.output import echo_json, echo_notice, echo_text
from identifiability.model.errors import CertificateError
from identifiability.model.phrases import counted, listed
from identifiability.report.document import Bullets, Heading
from identifiability.report.render import as_text

_REFUSED = 1
_MEMORY_BYTES = 8 * 10**9


@click.command("verify")
@click.argument("certificate")
@time_limit_option
@json_option
def command(certificate: str, time_limit: float | None, as_json: bool) -> int:
    """Recheck a certificate with independent code.

    CERTIFICATE is a file from check, check-point or zeta, or - for standard input. The exit
    status is 1 if the evidence does not prove the claim.

    \b
    Example:
      identifiability check first-figure --certificate proof.json
      identifiability verify proof.json
    """
    from identifiability.certificates.verifier import verify
    from identifiability.formats.decoding import read_json
    from identifiability.runtime.deadline import Deadline
    from identifiability.runtime.isolation import run_isolated
    from identifiability.runtime.progress import report_progress

    deadline, content = Deadline(time_limit), read_json(certificate)
    report_progress("verifying")
    try:
        # In a child process, so that Ctrl-C and the time limit can stop a long elimination.
        claim = run_isolated(verify, content, deadline=deadline, memory_limit=_MEMORY_BYTES)
    except CertificateError as error:
        echo_notice(f"The certificate is refused. {error}")
        if as_json:
            echo_json({"valid": False, "error": str(error)})
        return _REFUSED
    if as_json:
        echo_json({"valid": True, **claim})
    else:
        headline = _headline(claim, "theorem" in content["evidence"])
        echo_text(as_text([Heading(headline), Bullets(_summary(claim))]))
    return 0


def _headline(claim: dict[str, Any], by_theorem: bool) -> str:
    if claim.get("proof") == "probabilistic":
        chance = f"2^{log2(claim['error_bound']):.0f}"
        return f"The certificate is valid, up to a chance of {chance} at fresh random points:"
    if by_theorem:
        return "The certificate is valid. The graph meets the theorem's hypotheses, and so:"
    return "The certificate is valid. Exact arithmetic confirms its claim:"


def _summary(claim: dict[str, Any]) -> list[str]:
    lines = [f"{key.replace('_', ' ')}: {_shown(key, value)}" for key, value in claim.items()]
    if claim.get("stable", True) is None:
        lines.append("Stability is unsettled, so the verdict holds only if a stable matrix exists.")
    return lines


def _shown(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "not claimed"
    if key == "ratio_classes":
        return counted(len(value), "class", "classes")
    if key == "polynomial":
        return _polynomial(value)
    if key == "lowest_terms":
        return listed([_polynomial([term]) for term in value], 30)
    if isinstance(value, list):
        joint = "->" if key.endswith("edges") and key != "blunt_edges" else " "
        items = [joint.join(map(str, i)) if isinstance(i, list) else str(i) for i in value]
        return listed([item[:200] for item in items], 30) or "none"
    return text if len(text := str(value)) <= 400 else text[:400] + " ..."


def _polynomial(terms: list[list[Any]]) -> str:
    """[power, coefficient] pairs as a polynomial in zeta, lowest power first."""
    from identifiability.symbolic.expression import Expression

    present = [term for term in sorted(terms) if term[1].partition("/")[0].strip("-0")]
    shown = present if len(present) <= 12 else present[:3]
    text = Expression.power_series("zeta", [(n, c) for n, c in shown]).text()
    if len(shown) < len(present):
        text += f" + ... ({len(present):,} terms, of degree up to {present[-1][0]:,})"
    return text
