"""Treks: which exist, their listing, and the trek rules."""
