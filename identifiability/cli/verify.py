"""`identifiability verify`."""

import click

from identifiability.cli.options import json_option, time_limit_option
from identifiability.cli.output import echo_document, echo_json, echo_notice
from identifiability.model.errors import CertificateError

_REFUSED = 1


@click.command("verify")
@click.argument("certificate")
@time_limit_option
@json_option
def command(certificate: str, time_limit: float | None, as_json: bool) -> int:
    """Recheck a certificate with independent code.

    CERTIFICATE is a file that --certificate wrote, or - for standard input. The exit
    status is 1 if the evidence does not prove the claim.

    \b
    Example:
      identifiability check first-figure --certificate proof.json
      identifiability verify proof.json
    """
    from identifiability.formats.decoding import read_json
    from identifiability.report.verify import explain
    from identifiability.runtime.deadline import Deadline
    from identifiability.verification import verify_foreign

    deadline, content = Deadline(time_limit), read_json(certificate)
    try:
        claim = verify_foreign(content, deadline)
    except CertificateError as error:
        echo_notice(f"The certificate is refused. {error}")
        if as_json:
            echo_json({"valid": False, "error": str(error)})
        return _REFUSED
    if as_json:
        echo_json({"valid": True, **claim})
    else:
        echo_document(explain(content, _polynomial))
    return 0


def _polynomial(terms: list[tuple[int, str]]) -> str:
    from identifiability.algebra.expression import Expression

    return Expression.power_series("zeta", terms).text()
