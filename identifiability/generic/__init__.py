"""Verdicts that hold for almost every parameter of a model, and their proofs."""
