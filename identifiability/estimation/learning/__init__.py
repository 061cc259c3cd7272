"""Learning a sparse graph from data."""
