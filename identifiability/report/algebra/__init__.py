"""Formulas, treks and the paper's proofs, in words and in LaTeX."""
