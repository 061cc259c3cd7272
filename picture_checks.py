"""What a picture shows, read back from its shapes."""

import numpy as np

from identifiability.pictures.layout import layout_of
from identifiability.pictures.scene import Box, Line, Text


def shapes(picture, kind):
    return [shape for shape in picture._scene.shapes if isinstance(shape, kind)]


def texts(picture):
    return [shape.text for shape in shapes(picture, Text)]


def lines_by_edge(picture, graph):
    """Read a picture without a legend back: the lines that start where each edge does."""
    layout = layout_of(graph)
    shift = next(box for box in shapes(picture, Box)).centre - layout.centres[0]
    return {
        edge: [line for line in shapes(picture, Line) if abs(line.points[0] - shift - c[0]) < 1e-6]
        for edge, c in zip(graph.edges, layout.curves, strict=False)
    }


def made_up_estimate(size, scale=1.0):
    drift = scale * np.arange(1, size * size + 1).reshape(size, size) / size**2
    nodes = [f"x{n}" for n in range(size)]
    return {
        "nodes": nodes,
        "edges": [[a, b] for a in nodes for b in nodes],
        "drift": drift.tolist(),
        "intervals": [(drift - 0.3 * scale).tolist(), (drift + 0.3 * scale).tolist()],
        "level": 0.9,
        "scale": "absolute",
        "method": "paper",
        "n": 100,
        "warnings": [{"name": "PoorFitWarning", "message": "The model does not fit. Advice."}],
    }
