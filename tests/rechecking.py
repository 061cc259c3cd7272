"""The verifier on one part of a certificate, given as JSON."""

from identifiability.certificates.checks.exact_parameters import require_twins
from identifiability.certificates.checks.stability import shown_stable
from identifiability.certificates.schema.exact_parameters import read_twins
from identifiability.certificates.schema.stability import read_stability


def verify_stability(graph, stable, evidence):
    assert shown_stable(graph, read_stability(graph, stable, evidence)) is stable


def verify_twins(model, evidence):
    require_twins(model, read_twins(evidence, model))
