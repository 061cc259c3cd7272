"""Exact parameters and cumulants."""
