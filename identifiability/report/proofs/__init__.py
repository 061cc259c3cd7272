"""Propositions with their proofs, in LaTeX. Every string here is LaTeX, not plain text."""
