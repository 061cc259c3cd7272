"""How the verifier says no."""

from typing import NoReturn

from identifiability.model.errors import CertificateError


def refuse(reason: str) -> NoReturn:
    raise CertificateError(reason)


def require(condition: object, reason: str) -> None:
    if not condition:
        refuse(reason)
