"""The public `verify`: find the certificate in what was given, and recheck it within limits."""

import math
import os
from functools import partial
from typing import Any, Protocol

from identifiability.formats.decoding import parse_json, read_json
from identifiability.model.errors import InputError
from identifiability.report.result import Result
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.jobs import run_job
from identifiability.runtime.progress import report_progress

_SECONDS_PER_STEP = 2e-9  # One multiplication in an elimination modulo a prime.
_SECONDS_PER_EDGE = 1e-5


class Certified(Protocol):
    @property
    def certificate(self) -> dict[str, Any] | None: ...


def verify(
    certificate: dict[str, Any] | Certified | str | os.PathLike[str],
    *,
    time_limit: float | None = None,
) -> dict[str, Any]:
    """Recheck a certificate, and return the claim that it proves.

    The verifier shares no solver with the code that wrote the certificate. For a probabilistic
    claim it draws fresh random points of its own.

    Parameters
    ----------
    certificate : result, path, str or dict
        A result that has a certificate, such as that of `check`; the name of a certificate file;
        or the certificate itself, as a dictionary or as JSON text.
    time_limit : float, optional
        Give up after this many seconds.

    Returns
    -------
    dict
        The claim. Compare its graph and assumptions with those that you meant: a valid
        certificate for another graph is still valid.

    Raises
    ------
    CertificateError
        If the evidence does not prove the claim.
    InputError
        If the file is missing or is not JSON, or the result has no certificate. That says nothing
        about any claim, and neither does `TooLargeError` or `OutOfTimeError`.

    Examples
    --------
    >>> import identifiability as idf
    >>> idf.verify(idf.check("1->2, 2->1"))["verdict"]
    'up_to_scale'
    """
    deadline = Deadline(time_limit)
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        return verify_foreign(parse_json(certificate), deadline)
    if isinstance(certificate, str | os.PathLike):
        return verify_foreign(read_json(certificate), deadline)
    content = _certificate_of(certificate) if isinstance(certificate, Result) else certificate
    return _run(content, _seconds(content), deadline)


def verify_foreign(content: object, deadline: Deadline) -> dict[str, Any]:
    """Anyone may have written a file, so its size says nothing of the work that it demands."""
    return _run(content, math.inf, deadline)


def _run(content: Any, seconds: float, deadline: Deadline) -> dict[str, Any]:
    return run_job(partial(_recheck, content), seconds=seconds, deadline=deadline)


def _recheck(content: Any) -> dict[str, Any]:
    # Imported here, so that a parent that only waits does not load flint.
    from identifiability.certificates.verifier import verify as recheck

    report_progress("verifying")
    return recheck(content)


def _certificate_of(result: Result) -> object:
    content = getattr(result, "certificate", None)
    if content is None:
        raise InputError(
            f"This {type(result).__name__} has no certificate. Give a result that is decided, "
            "such as a verdict of `check`."
        )
    return content


def _seconds(content: Any) -> float:
    """The time of a dense elimination on all entries of M, or of a pass over the edges."""
    try:
        claim, evidence = content["claim"], content["evidence"]
        sizes, order = [len(claim["nodes"])], max(claim["orders"])
        if evidence["kind"] == "verdict" and "point" not in evidence:
            parts = evidence.get("parts", {})
            sizes = [len(p["nodes"]) for key in ("failing", "blocks") for p in parts.get(key, ())]
        steps = sum(math.comb(size + order - 1, order) * size**4 for size in sizes)
        return steps * _SECONDS_PER_STEP + len(claim["edges"]) * _SECONDS_PER_EDGE
    except (TypeError, AttributeError, LookupError, ValueError, OverflowError):
        return 0.0  # The verifier refuses it at once.
