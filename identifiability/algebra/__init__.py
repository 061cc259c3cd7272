"""Typed helpers over python-flint: prime fields, rationals, kernels and interpolation."""
