"""The entry point of the verifier.

A kind of certificate is a name in `KINDS` and two modules of that name:

- `schema/<kind>.py` has `read(claim, evidence)`, which returns typed evidence, and `GIVEN`, the
  keys of the claim that state the problem and go into that evidence.
- `checks/<kind>.py` has `conclusions(evidence)`, which refuses the evidence or returns what it
  proves, by the keys of the claim.

A key of the claim that is neither given nor concluded is refused, so none can go unchecked.
"""

from importlib import import_module
from typing import Any

from identifiability.certificates.refusal import require
from identifiability.certificates.schema.claims import confirm, read_envelope

KINDS = ("verdict", "proof", "point", "comparison", "design")


def verify(certificate: dict[str, Any]) -> dict[str, Any]:
    """Recheck a certificate, and return its claim.

    The verifier shares no solver with the code that wrote the certificate. For a probabilistic
    claim it draws fresh random points of its own.

    Parameters
    ----------
    certificate : dict
        The `certificate` of a result, or the JSON of a certificate file.

    Returns
    -------
    dict
        The claim, every key of which the evidence proves. Compare its graph and assumptions with
        those that you meant: a valid certificate for another graph is still valid.

    Raises
    ------
    CertificateError
        If the certificate is malformed, or its evidence does not prove its claim.
    TooLargeError
        If it demands more work than the verifier's limits allow. This says nothing of the claim.

    Examples
    --------
    >>> import identifiability as idf
    >>> idf.verify(idf.check("1->2, 2->1").certificate)["verdict"]
    'up_to_scale'
    """
    claim, evidence = read_envelope(certificate)
    kind = evidence.get("kind")
    require(kind in KINDS, f"The kind of the evidence must be one of {', '.join(KINDS)}.")
    schema = import_module(f"identifiability.certificates.schema.{kind}")
    checks = import_module(f"identifiability.certificates.checks.{kind}")
    confirm(claim, checks.conclusions(schema.read(claim, evidence)), schema.GIVEN)
    return dict(claim)
