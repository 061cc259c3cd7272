"""Verdicts under hidden nodes, measurement error, interventions and other knowledge."""
