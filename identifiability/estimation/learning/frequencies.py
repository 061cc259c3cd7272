"""Which waves cos ux and sin ux to test each standardised column with."""

import numpy as np

from identifiability.simulation.arrays import Array

_CANDIDATES = np.geomspace(0.7, 2, 10)  # In reciprocal standard deviations.
_SMALLEST_MODULUS = 0.45  # The equations divide by the characteristic function.
_TWO_WAVES = (0.7, 1.4)  # Times the best frequency.
_MOST_NODES_FOR_TWO = 20
_OBSERVATIONS_FOR_TWO = 70  # For each node.
_MOST_ROWS = 5000


def frequencies_for(standard: Array) -> Array:
    """A row for each column. A second wave pays only with many rows for each node."""
    n, size = standard.shape
    sample = standard[:: -(-n // _MOST_ROWS)]
    best = np.array([_most_informative(column) for column in sample.T])
    has_two = size <= _MOST_NODES_FOR_TWO and n >= _OBSERVATIONS_FOR_TWO * size
    return np.outer(best, _TWO_WAVES if has_two else 1)


def _most_informative(column: Array) -> float:
    """The frequency whose waves, with x, catch the most Fisher information."""
    found: list[tuple[float, float]] = []
    for frequency in _CANDIDATES:
        functions = np.array([column, np.cos(frequency * column), np.sin(frequency * column)])
        _, cosine, sine = functions.mean(axis=1)
        if found and np.hypot(cosine, sine) < _SMALLEST_MODULUS:
            break
        slopes = np.array([1, -frequency * sine, frequency * cosine])
        information = slopes @ np.linalg.solve(np.cov(functions) + 1e-6 * np.eye(3), slopes)
        found.append((float(frequency), float(information)))
    return max(found, key=lambda pair: pair[1])[0]
