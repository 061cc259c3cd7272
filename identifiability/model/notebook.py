"""The picture in the notebook view of a graph or a result."""

from identifiability.model.errors import TooLargeError

# Past these sizes a picture takes seconds, which nobody expects of looking at a value.
_MOST_NODES, _MOST_EDGES = 30, 90


def with_picture(subject: object, html: str = "") -> str:
    """The picture above the HTML, if the subject's graph is small. It has `graph` or `graphs`."""
    # The public name, found at run time: pictures are built on everything that is shown in them.
    import identifiability

    graphs = getattr(subject, "graphs", None) or [getattr(subject, "graph", subject)]
    edges = {edge for graph in graphs for edge in (*graph.edges, *graph.blunt_edges)}
    if graphs[0].size > _MOST_NODES or len(edges) > _MOST_EDGES:
        return html
    try:
        svg = identifiability.draw(subject).svg()
    except TooLargeError:
        return html
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{svg}</div>\n{html}'
