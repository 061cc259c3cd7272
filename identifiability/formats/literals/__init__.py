"""Matrices, lists and graphs as programs print them and as people type them."""
