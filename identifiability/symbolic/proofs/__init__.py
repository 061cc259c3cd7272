"""The paper's three proofs, carried out on one graph."""
