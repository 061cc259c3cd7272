"""Floating point: the noise, the steady state's cumulants, and draws from it."""
