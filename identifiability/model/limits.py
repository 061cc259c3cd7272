"""Limits that hold for every graph and every number, wherever they come from."""

MAX_NODES = 1_000_000
MAX_EDGES = 5_000_000
MAX_ORDER = 12
MAX_INTERVENTIONS = 1_000
# Below the 4,300 digits at which Python refuses to convert an integer to or from text.
MAX_DIGITS = 4_000
