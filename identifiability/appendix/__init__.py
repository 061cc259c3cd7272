"""Proofs for a reader: evidence that is small enough to print, set with a figure."""
